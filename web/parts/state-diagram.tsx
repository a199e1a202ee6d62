import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { useLoaded } from "../api";
import { labelOf, percent } from "../format";
import type { StateModelFragment } from "../generated/operations";
import { useWidth } from "./width";

export interface StateModel {
  states: readonly { key: string; title: string; isFinal: boolean }[];
  moves: readonly { from: string; to: string; label: string }[];
}

const [ACTIVE, DEAD] = ["active", "dead"];

const TWO_LIVES: StateModel = {
  states: [
    { key: ACTIVE, title: "Both alive", isFinal: false },
    { key: "first-alone", title: "First life alone", isFinal: false },
    { key: "second-alone", title: "Second life alone", isFinal: false },
    { key: DEAD, title: "Both dead", isFinal: true },
  ],
  moves: [
    { from: ACTIVE, to: "first-alone", label: "second dies" },
    { from: ACTIVE, to: "second-alone", label: "first dies" },
    { from: "first-alone", to: DEAD, label: "first dies" },
    { from: "second-alone", to: DEAD, label: "second dies" },
  ],
};

/** A plan's states and moves. `reached` are the states of one policy, which lacks those of a rider that was not chosen. */
export function stateModelOf(
  terms: StateModelFragment | null | undefined,
  reached?: readonly string[],
): StateModel | undefined {
  if (!terms?.states?.length) return reached?.includes("first-alone") ? TWO_LIVES : undefined;
  const states = [
    { key: ACTIVE, title: null, endsPolicy: false },
    ...terms.states,
    { key: DEAD, title: null, endsPolicy: true },
  ]
    .filter(({ key }) => reached?.includes(key) ?? true)
    .map(({ key, title, endsPolicy }) => ({ key, title: title ?? labelOf(key), isFinal: endsPolicy ?? false }));
  const declared = (terms.transitions ?? [])
    .filter(({ from, to }) => [from, to].every((end) => states.some(({ key }) => key === end)))
    .map(({ from, to, role }) => ({ from, to, label: role }));
  // A state with no move of its own to death dies by the plan's mortality.
  const deaths = states
    .filter(({ key, isFinal }) => !isFinal && !declared.some(({ from, to }) => from === key && to === DEAD))
    .map(({ key }) => ({ from: key, to: DEAD, label: "mortality" }));
  return states.length > 2 ? { states, moves: [...declared, ...deaths] } : undefined;
}

const [LETTER_PX, BOX_PX, WIDE_PX] = [7.4, 50, 620];

interface Point {
  x: number;
  y: number;
}

/** A smooth curve through every point, so that a move's label lies on its arrow. */
function curveThrough(points: readonly Point[]): string {
  const handle = (index: number, side: number): string => {
    const own = points[index] ?? { x: 0, y: 0 };
    const [before = own, after = own] = [points[index - 1], points[index + 1]];
    return `${own.x + (side * (after.x - before.x)) / 6} ${own.y + (side * (after.y - before.y)) / 6}`;
  };
  return points
    .map(({ x, y }, index) => (index === 0 ? `M${x} ${y}` : `C${handle(index - 1, 1)} ${handle(index, -1)} ${x} ${y}`))
    .join("");
}

/** With `chances`, each state shows its own, and is filled that far. A heavier border marks a state that ends the policy. */
export function StateDiagram({
  model,
  chances,
}: {
  model: StateModel;
  chances?: ReadonlyMap<string, string>;
}): JSX.Element {
  const [box, width] = useWidth();
  const arrow = useId();
  const dagre = useLoaded("dagre", () => import("@dagrejs/dagre"));
  if (!dagre) return <div ref={box} class="diagram" />;
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({
    rankdir: width < WIDE_PX ? "TB" : "LR",
    nodesep: 28,
    edgesep: 26,
    ranksep: width < WIDE_PX ? 48 : 80,
    marginx: 4,
    marginy: 4,
  });
  for (const { key, title } of model.states)
    graph.setNode(key, { width: Math.max(96, title.length * LETTER_PX + 28), height: BOX_PX });
  for (const [index, { from, to, label }] of model.moves.entries())
    graph.setEdge(from, to, { width: label.length * (LETTER_PX - 1) + 8, height: 18, labelpos: "c" }, String(index));
  dagre.layout(graph);
  const size = graph.graph();
  const titleOf = (key: string): string | undefined => model.states.find((state) => state.key === key)?.title;
  const spoken = model.moves.map(({ from, to, label }) => `${titleOf(from)} to ${titleOf(to)} by ${label}`).join(", ");
  return (
    <div ref={box} class="diagram">
      <svg
        role="img"
        aria-label={`States and moves: ${spoken}`}
        width={size.width}
        viewBox={`0 0 ${size.width} ${size.height}`}
      >
        <marker id={arrow} viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">
          <path d="M0 0 8 4 0 8z" />
        </marker>
        {model.moves.map(({ from, to, label }, index) => {
          const { points = [], x, y } = graph.edge(from, to, String(index));
          return (
            <g key={index} class="move">
              <path d={curveThrough(points)} marker-end={`url(#${arrow})`} />
              <text x={x} y={y}>
                {label}
              </text>
            </g>
          );
        })}
        {model.states.map(({ key, title, isFinal }) => {
          const { x = 0, y = 0, width: own } = graph.node(key);
          const chance = chances?.get(key);
          return (
            <g
              key={key}
              class={isFinal ? "state final" : "state"}
              transform={`translate(${x - own / 2} ${y - BOX_PX / 2})`}
            >
              {chance && <rect class="chance" width={own * Number(chance)} height={BOX_PX} rx="3" />}
              <rect width={own} height={BOX_PX} rx="3" />
              <text class="title" x={own / 2} y={chance ? 17 : BOX_PX / 2}>
                {title}
              </text>
              {chance && (
                <text x={own / 2} y={35}>
                  {percent(chance)}
                </text>
              )}
            </g>
          );
        })}
      </svg>
    </div>
  );
}
