import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { currentParameters } from "../address";
import { type Outcome, picked, useLoaded } from "../api";
import { exactPercent, placesOf } from "../format";
import type { IllustratedFragment, PlanIllustrationQuery, SavingsFragment } from "../generated/operations";
import { OnBasis } from "./basis";
import { Chart } from "./chart";
import { Field, LiveField } from "./fields";
import { Empty, Loaded, Section } from "./status";
import { type Column, DataTable } from "./tables";

/** What a savings plan may come to. An account and dividends depend on the return, and bonuses on their own rates alone. */

type Year = IllustratedFragment["years"][number];
type Case = IllustratedFragment & { name: string };

/** The returns' parameters, with their first values. No question has such a name. */
export const RETURNS = { "return.low": "0.01", "return.middle": "0.04", "return.high": "0.07" };

const AMOUNTS = {
  premiumsPaid: "Premiums paid",
  account: "Account",
  bonus: "Bonus",
  dividend: "Dividend",
  deathBenefit: "On death",
  surrenderValue: "On surrender",
} as const;

export const hasSavings = (terms: SavingsFragment | null | undefined): terms is SavingsFragment =>
  Boolean(terms?.account ?? terms?.dividend ?? terms?.bonus ?? terms?.terminalBonus);

function Cases({ cases, currency }: { cases: readonly Case[]; currency?: string | null }): JSX.Element {
  const [index, setIndex] = useState(cases.length >> 1);
  const { name, years = [] } = cases[index] ?? {};
  const places = placesOf(currency);
  const longest = cases.toSorted((a, b) => b.years.length - a.years.length)[0]?.years ?? [];
  const amounts = (Object.keys(AMOUNTS) as (keyof typeof AMOUNTS)[]).filter((each) =>
    years.some((year) => year[each] !== null),
  );
  const lapses: Column<Case> = { title: "Lapses in year", figure: ({ lapsesInYear }) => lapsesInYear };
  return (
    <>
      <DataTable
        label="What the policy comes to"
        rows={cases}
        columns={[
          { title: "Case", text: (own) => own.name },
          { title: "Premiums paid", places, figure: (own) => own.years.at(-1)?.premiumsPaid },
          { title: "At maturity", places, figure: (own) => own.maturityBenefit },
          ...(cases.some(({ lapsesInYear }) => lapsesInYear) ? [lapses] : []),
        ]}
      />
      {cases.some(({ lapsesInYear }) => lapsesInYear) && (
        <p class="callout caution">Where the account cannot pay its charges, the policy lapses and its cover ends.</p>
      )}
      <Chart
        title="The surrender value at the end of each year"
        x="Policy year"
        y={currency ?? "Amount"}
        base={0}
        height={320}
        series={[
          ...cases.map((own) => ({
            name: own.name,
            points: own.years.map(({ year, surrenderValue }) => [year, surrenderValue] as const),
          })),
          {
            name: AMOUNTS.premiumsPaid,
            points: longest.map(({ year, premiumsPaid }) => [year, premiumsPaid] as const),
          },
        ]}
      />
      {cases.length > 1 && (
        <div class="row">
          <Field
            name="case"
            label="Year by year"
            value={String(index)}
            options={cases.map((own, place) => [String(place), own.name])}
            onInput={(chosen) => setIndex(Number(chosen))}
          />
        </div>
      )}
      <OnBasis lines={name ? [name] : []}>
        <DataTable
          label="Illustration by year"
          rows={years}
          columns={[
            { title: "Year", figure: ({ year }) => year },
            ...amounts.map((each) => ({ title: AMOUNTS[each], places, figure: (year: Year) => year[each] })),
          ]}
        />
      </OnBasis>
    </>
  );
}

interface IllustrationProps {
  terms: SavingsFragment;
  currency?: string | null;
  load(returns: string[] | undefined): Promise<Outcome<PlanIllustrationQuery["quote"] | undefined>>;
  graphiql?: string;
}

export function Illustration({ terms, currency, load, graphiql }: IllustrationProps): JSX.Element {
  const parameters = currentParameters();
  const takesReturns = Boolean(terms.account ?? terms.dividend);
  const returns = takesReturns
    ? Object.entries(RETURNS).map(([name, first]) => parameters[name] || first)
    : [undefined];
  const outcome = useLoaded(returns.join(), async (): Promise<Outcome<Case[]>> => {
    const outcomes = await Promise.all(
      returns.map(async (rate) =>
        picked(await load(rate ? [rate] : undefined), (quote) =>
          quote?.__typename === "PlanQuote"
            ? [{ ...quote.illustration, name: rate ? `At ${exactPercent(rate)} a year` : "At the plan's bonus rates" }]
            : [],
        ),
      ),
    );
    return outcomes.find(({ fault }) => fault) ?? { data: outcomes.flatMap(({ data }) => data ?? []) };
  });
  return (
    <Section title="Illustration" graphiql={graphiql}>
      <Empty>
        For a life that survives and pays every premium. The {takesReturns ? "returns" : "bonuses"} are assumed, and are
        no promise.
      </Empty>
      {takesReturns && (
        <div class="grid">
          {Object.entries(RETURNS).map(([name, first], index) => (
            <LiveField
              key={name}
              name={name}
              label={`${["Low", "Middle", "High"][index]} return`}
              hint={index === 0 ? "As a fraction." : undefined}
              value={first}
              placeholder={first}
              numeric
            />
          ))}
        </div>
      )}
      <Loaded query={{ outcome }}>{(cases) => <Cases cases={cases} currency={currency} />}</Loaded>
    </Section>
  );
}
