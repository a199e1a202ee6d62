import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Parameters } from "../../../address";
import { type Outcome, request } from "../../../api";
import { asMoment, asWords, grouped } from "../../../format";
import { CancelValuation, ValuationProgress, type ValuationProgressQuery } from "../../../generated/operations";
import { Action } from "../../../parts/action";
import { useActorNames } from "../../../parts/people";
import { Loaded } from "../../../parts/status";
import { Facts } from "../../../parts/tables";
import { isOpen } from "../page";
import { Results } from "./results";

const FOLLOW_MS = 400;

export function Run({ id, parameters }: { id: string; parameters: Parameters }): JSX.Element {
  const [outcome, setOutcome] = useState<Outcome<ValuationProgressQuery>>();
  useEffect(() => {
    // A run outlives a server that restarts.
    if (outcome && !isOpen(outcome.data?.valuation?.status) && outcome.fault?.code !== "UNAVAILABLE") return;
    const timer = setTimeout(() => request(ValuationProgress, { id }).then(setOutcome), outcome ? FOLLOW_MS : 0);
    return () => clearTimeout(timer);
  }, [id, outcome]);
  const nameOf = useActorNames();
  return (
    <Loaded query={{ outcome }}>
      {({ valuation: run }) =>
        run && (
          <>
            <h1>
              {run.portfolio.title} on {run.date}
            </h1>
            <Facts
              facts={{
                Status: (
                  <span class={`badge ${run.status.toLowerCase()}`} role="status">
                    {asWords(run.status)}
                  </span>
                ),
                "Rows in the book": grouped(String(run.portfolio.policies)),
                Started: `by ${nameOf(run.startedBy)}, ${asMoment(run.startedAt)}`,
              }}
            />
            {isOpen(run.status) && (
              <Action send={() => request(CancelValuation, { id })}>
                <progress class="long" aria-label="Progress" value={run.progress} />
                <span>{Math.floor(100 * run.progress)}%</span>
                <button type="submit" class="second">
                  Cancel
                </button>
              </Action>
            )}
            {run.error && (
              <p class="callout fault" role="alert">
                {run.error}
              </p>
            )}
            {run.status === "DONE" && <Results id={id} parameters={parameters} />}
          </>
        )
      }
    </Loaded>
  );
}
