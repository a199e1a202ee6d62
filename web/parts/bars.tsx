import type { JSX } from "preact";
import { grouped, rounded } from "../format";

export interface Bar {
  name: string;
  amount: string;
  /** Where the bar starts, for a step of a waterfall. Left out, it starts at zero. */
  from?: number;
  isTotal?: boolean;
}

/** Named amounts as horizontal bars on one scale, which suits long names and narrow screens. */
export function Bars({
  title,
  bars,
  places = 2,
}: {
  title: string;
  bars: readonly Bar[];
  places?: number;
}): JSX.Element {
  const ends = bars.flatMap(({ amount, from = 0 }) => [from, from + Number(amount)]);
  const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const share = (amount: number): string => `${(100 * amount) / (high - low || 1)}%`;
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <ul class="bars">
        {bars.map(({ name, amount, from = 0, isTotal }) => (
          <li key={name} class={isTotal ? "total" : undefined}>
            <span>{name}</span>
            <span class="figure">{grouped(rounded(amount, places))}</span>
            <span class="track" style={{ "--zero": share(-low) }}>
              {Number(amount) !== 0 && (
                <span
                  class={Number(amount) < 0 ? "below" : undefined}
                  style={{
                    marginLeft: share(from + Math.min(0, Number(amount)) - low),
                    width: share(Math.abs(Number(amount))),
                  }}
                />
              )}
            </span>
          </li>
        ))}
      </ul>
    </figure>
  );
}
