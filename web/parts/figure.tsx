import { type PlotOptions, plot } from "@observablehq/plot";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useWidth } from "./width";

interface FigureProps {
  title: string;
  /** What a screen reader hears of the picture. */
  description: string;
  legend?: ComponentChildren;
  options(width: number): PlotOptions;
}

/** A tip is drawn anew under the pointer, with a label that its element may not have. */
export const unlabelled = <Mark extends object>(mark: Mark): Mark => Object.assign(mark, { ariaLabel: null });

/** A plot that fills the width of its place. */
export function Figure({ title, description, legend, options }: FigureProps): JSX.Element {
  const [box, width] = useWidth();
  useEffect(() => {
    if (width === 0) return;
    const chart = plot({
      width,
      marginLeft: 62,
      marginTop: 28,
      marginBottom: 38,
      style: { fontSize: "12px", fontFamily: "inherit" },
      ...options(width),
    });
    // Plot's inline stylesheet would break the content security policy. Ours has its few rules.
    chart.querySelector("style")?.remove();
    for (const group of chart.querySelectorAll("[aria-label]")) group.removeAttribute("aria-label");
    chart.setAttribute("role", "img");
    chart.setAttribute("aria-label", description);
    box.current?.replaceChildren(chart);
  }, [options, width]);
  return (
    <figure>
      <figcaption>{title}</figcaption>
      {legend && <ul class="legend">{legend}</ul>}
      <div ref={box} />
    </figure>
  );
}
