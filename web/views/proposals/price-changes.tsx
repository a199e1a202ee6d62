import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { graphiqlAddress, type Outcome, request, useLoaded } from "../../api";
import { change, signedPercent } from "../../format";
import { ProposalPriceChanges, type ProposalPriceChangesQuery } from "../../generated/operations";
import { HeatMap } from "../../parts/heat-map";
import { cellsOf, yearsLabel } from "../../parts/rate-card";
import { Empty, GraphiqlLink, Loaded } from "../../parts/status";
import { DataTable } from "../../parts/tables";

type Changes = NonNullable<NonNullable<ProposalPriceChangesQuery["proposal"]>["priceChanges"]>;
type Case = Changes["cases"][number];
type Cells = readonly (readonly (string | null)[])[];

interface Proposed {
  id: string;
  key: string;
  version: number;
}

async function allCases(proposed: Proposed): Promise<Outcome<Case[]>> {
  const cases: Case[] = [];
  for (;;) {
    const { data, fault } = await request(ProposalPriceChanges, { ...proposed, skip: cases.length });
    if (fault) return { fault };
    const page = data.proposal?.priceChanges;
    cases.push(...(page?.cases ?? []));
    if (cases.length >= (page?.totalCount ?? 0)) return { data: cases };
  }
}

export function ChangeGrid({
  ages,
  columns,
  before,
  after,
}: {
  ages: readonly number[];
  columns: readonly string[];
  before: Cells;
  after: Cells;
}): JSX.Element {
  const moveAt = (row: number, column: number): string | undefined => {
    const [old, now] = [before[row]?.[column], after[row]?.[column]];
    return change(old, now) || (now ? "new" : old ? "gone" : undefined);
  };
  return (
    <DataTable
      label="Changes in price"
      rows={[...ages.keys()]}
      columns={[
        { title: "Age", figure: (row) => ages[row] },
        ...columns.map((title, column) => ({ title, figure: (row: number) => moveAt(row, column) })),
      ]}
    />
  );
}

function Grids({ own, compares }: { own: Case; compares: boolean }): JSX.Element {
  const columns = own.terms?.map(yearsLabel) ?? ["Price"];
  const answers = Object.entries(Object(own.answers)).map((answer) => answer.join(" "));
  return (
    <>
      <h3>{own.label}</h3>
      <Empty>For {answers.join(", ")}.</Empty>
      {compares && <ChangeGrid ages={own.ages} columns={columns} before={own.before} after={own.after} />}
      {compares && <h3>Its prices as proposed</h3>}
      <HeatMap ages={own.ages} columns={columns} cells={cellsOf({ amounts: own.after, rounded: own.rounded })} />
    </>
  );
}

/** A case that is priced on one version only comes after those with a change, and before those with none. */
const sizeOf = ({ moved, lowestChange, highestChange }: Case): number =>
  moved === 0 ? -1 : Math.max(Math.abs(lowestChange ?? 0), Math.abs(highestChange ?? 0));

function inWords({ priced, moved, lowestChange, highestChange, after }: Case): string {
  if (priced === 0) return "No price";
  if (moved === 0) return "No change";
  if (lowestChange === null || highestChange === null) return after.flat().some(Boolean) ? "New" : "No longer offered";
  if (lowestChange === 0 && highestChange === 0) return "Other ages or terms";
  return [...new Set([lowestChange, highestChange].map(signedPercent))].join(" to ");
}

function Cases({ cases, against }: { cases: readonly Case[]; against?: string }): JSX.Element {
  const sorted = cases.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const [chosen = sorted[0], choose] = useState<Case>();
  const moved = cases.filter((each) => each.moved > 0).length;
  return (
    <>
      <p class="callout" role="status">
        {against
          ? `Against ${against}, prices move in ${moved} of ${cases.length} sample policies. The largest change comes first.`
          : "No version is in force on this version's first day, so every price is new."}
      </p>
      <DataTable
        label="Changes for each sample policy"
        rows={sorted}
        columns={[
          {
            title: "Sample policy",
            text: ({ label }) => label,
            cell: (own) => (
              <button type="button" class="link choice" aria-pressed={own === chosen} onClick={() => choose(own)}>
                {own.label}
              </button>
            ),
          },
          { title: "Change", text: inWords },
          { title: "Prices that move", text: (own) => `${own.moved} of ${own.priced}` },
        ]}
      />
      {chosen && <Grids own={chosen} compares={against !== undefined} />}
    </>
  );
}

/** Every choice, rider, frequency and amount band. `against` names the version that the proposed one replaces. */
export function PriceChanges({ proposed, against }: { proposed: Proposed; against?: string }): JSX.Element {
  const outcome = useLoaded(JSON.stringify(proposed), () => allCases(proposed));
  return (
    <Loaded query={{ outcome }}>
      {(cases) => (
        <>
          <Cases cases={cases} against={against} />
          <GraphiqlLink address={graphiqlAddress(ProposalPriceChanges, proposed)} />
        </>
      )}
    </Loaded>
  );
}
