import type { JSX } from "preact";
import { needsKey, useQuery } from "../../api";
import { asMoney, exactPercent } from "../../format";
import { PlanSchedule, type PlanScheduleQueryVariables, ValuesOnDay } from "../../generated/operations";
import { LiveField } from "../../parts/fields";
import { Reserves, SurrenderValues } from "../../parts/reserves";
import { StateChances } from "../../parts/state-chances";
import { Loaded } from "../../parts/status";
import { Facts } from "../../parts/tables";

/** The parameter that holds the day of a surrender. No question has such a name. */
export const VALUES_ON = "values.on";

export interface PlanProps {
  policy: PlanScheduleQueryVariables;
  currency: string | null;
}

function OnDay({ policy, currency, on }: PlanProps & { on: string }): JSX.Element {
  return (
    <Loaded query={useQuery(ValuesOnDay, { ...policy, on })}>
      {({ quote }) =>
        quote?.__typename === "PlanQuote" && (
          <Facts
            facts={{
              "Surrender value": asMoney(quote.values.surrenderValue, currency),
              "Paid-up sum": asMoney(quote.values.paidUpSum, currency),
              "Premiums paid": asMoney(quote.values.premiumsPaid, currency),
            }}
          />
        )
      }
    </Loaded>
  );
}

/** Asked for apart, as a plan's years can take far longer than its price. A confidential basis shows none of them. */
export function PlanValues({ policy, currency, on }: PlanProps & { on?: string }): JSX.Element | null {
  const query = useQuery(PlanSchedule, policy);
  const { graphiql } = query;
  if (needsKey(query.outcome?.fault)) return null;
  return (
    <Loaded query={query}>
      {({ quote }) =>
        quote?.__typename === "PlanQuote" && (
          <>
            <StateChances
              terms={quote.provenance.product?.planTerms}
              chances={quote.stateProbabilities}
              graphiql={graphiql}
            />
            {quote.provenance.product?.planTerms?.account && (
              <p class="callout">
                The reserves and the values below assume that the account earns{" "}
                {exactPercent(quote.provenance.product.planTerms.interest ?? "0")} a year, which is the plan's own rate.
              </p>
            )}
            <Reserves schedule={quote.schedule} currency={currency} graphiql={graphiql} />
            <SurrenderValues schedule={quote.schedule} currency={currency} graphiql={graphiql}>
              <div class="row">
                <LiveField name={VALUES_ON} label="The values on any day" type="date" />
              </div>
              {on && <OnDay policy={policy} currency={currency} on={on} />}
            </SurrenderValues>
          </>
        )
      }
    </Loaded>
  );
}
