import type { JSX } from "preact";
import { grouped, rounded } from "../format";

export interface Bar {
  name: string;
  amount: string;
  /** Where the bar starts, for a step of a waterfall. Left out, it starts at zero. */
  from?: number;
  isTotal?: boolean;
}

interface BarsProps {
  title: string;
  bars: readonly Bar[];
  places?: number;
  /** Where the scale starts in place of zero. A bar from zero is cut off there. */
  origin?: number;
}

/** Named amounts as horizontal bars on one scale, which suits long names and narrow screens. */
export function Bars({ title, bars, places = 2, origin = 0 }: BarsProps): JSX.Element {
  const endsOf = ({ amount, from }: Bar): number[] => [from ?? origin, (from ?? 0) + Number(amount)];
  const ends = [origin, ...bars.flatMap(endsOf)];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const share = (amount: number): string => `${(100 * amount) / (high - low || 1)}%`;
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <ul class="bars">
        {bars.map((bar) => {
          const [left, right] = [Math.min(...endsOf(bar)), Math.max(...endsOf(bar))];
          return (
            <li key={bar.name} class={bar.isTotal ? "total" : undefined}>
              <span>{bar.name}</span>
              <span class="figure">{grouped(rounded(bar.amount, places))}</span>
              <span class="track" style={{ "--zero": share(origin - low) }}>
                {right > left && (
                  <span
                    class={Number(bar.amount) < 0 ? "below" : undefined}
                    style={{ marginLeft: share(left - low), width: share(right - left) }}
                  />
                )}
              </span>
            </li>
          );
        })}
      </ul>
    </figure>
  );
}
