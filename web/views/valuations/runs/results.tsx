import type { JSX } from "preact";
import type { Parameters } from "../../../address";
import { useQuery } from "../../../api";
import { grouped, labelOf, rounded } from "../../../format";
import { type AmountsFragment, ValuationResults, ValuationTotals } from "../../../generated/operations";
import { Bars } from "../../../parts/bars";
import { OnBasis, versionInWords } from "../../../parts/basis";
import { Chart } from "../../../parts/chart";
import { Download } from "../../../parts/download";
import { LiveField } from "../../../parts/fields";
import { Empty, Loaded, Notices, Section } from "../../../parts/status";
import { type Column, DataTable, Facts } from "../../../parts/tables";
import { Pins } from "../../../parts/versions";

import { AnalysisOfChange, BookReserves, type Valued } from "./year-end";

const AMOUNTS = ["premiums", "benefits", "expenses", "commissions", "excessReturns", "net"] as const;
const CAUSES = {
  deathBenefits: "Deaths",
  survivalBenefits: "Maturities",
  annuityBenefits: "Annuities",
  incidenceBenefits: "Incidences",
  surrenders: "Surrenders",
} as const;
const RISKS = ["mortality", "longevity", "disability", "expense", "lapse", "catastrophe"] as const;

/** Only linked accounts have excess returns. */
const shownIn = (all: readonly AmountsFragment[]): (typeof AMOUNTS)[number][] =>
  AMOUNTS.filter((name) => name !== "excessReturns" || all.some((own) => Number(own[name]) !== 0));

const amountColumns = <Row,>(rows: readonly Row[], amountsOf: (row: Row) => AmountsFragment): Column<Row>[] =>
  shownIn(rows.map(amountsOf)).map((name) => ({
    title: labelOf(name),
    places: 2,
    figure: (row) => amountsOf(row)[name],
  }));

function CashFlows({ id, run, graphiql }: { id: string; run: Valued; graphiql: string }): JSX.Element {
  const [flows, perYear] = [run.cashFlows ?? [], run.assumptions.values.step === "MONTHLY" ? 12 : 1];
  // Yearly premiums make a saw of the months.
  const byYear = (name: (typeof AMOUNTS)[number] | keyof typeof CAUSES) =>
    Array.from({ length: Math.ceil(flows.length / perYear) }, (_, year) => {
      const total = flows
        .slice(year * perYear, (year + 1) * perYear)
        .reduce((sum, step) => sum + Number(step[name]), 0);
      return [year + 1, total] as const;
    });
  const causes = (Object.keys(CAUSES) as (keyof typeof CAUSES)[]).filter(
    (name) => Number(run.presentValues?.[name]) !== 0,
  );
  return (
    <Section
      title="Cash flows"
      graphiql={graphiql}
      downloads={<Download address={`/export/valuations/${id}/cash-flows.csv`}>CSV</Download>}
    >
      <div class="pair">
        <Chart
          title="Each year's flows, undiscounted"
          x="Year"
          y="Amount"
          base={0}
          series={shownIn(flows)
            .slice(0, -1)
            .map((name) => ({ name: labelOf(name), points: byYear(name) }))}
        />
        <Chart
          title="Each year's net"
          x="Year"
          y="Amount"
          base={0}
          height={282}
          series={[{ name: "Net", points: byYear("net"), bars: true }]}
        />
      </div>
      {causes.length > 1 && (
        <Chart
          title="Each year's benefits, by cause"
          x="Year"
          y="Amount"
          base={0}
          series={causes.map((name) => ({ name: CAUSES[name], points: byYear(name) }))}
        />
      )}
      <DataTable
        label="Cash flows by step"
        rows={flows}
        columns={[
          {
            title: perYear === 12 ? "Month from" : "Year from",
            text: ({ date }) => date,
            cell: ({ date }) => <span class="unbroken">{date}</span>,
          },
          { title: "In force", places: 2, figure: ({ inForce }) => inForce },
          ...amountColumns(flows, (step) => step),
          ...causes.map((name) => ({
            title: CAUSES[name],
            places: 2,
            figure: (step: (typeof flows)[number]) => step[name],
          })),
        ]}
      />
    </Section>
  );
}

function Capital({
  capital,
  graphiql,
}: {
  capital: NonNullable<Valued["lifeCapital"]>;
  graphiql: string;
}): JSX.Element {
  return (
    <Section title="Life capital" graphiql={graphiql}>
      <Empty>The Solvency II life shocks, on the policies in force. It is a model, and no claim of compliance.</Empty>
      <div class="pair">
        <Bars
          title="By risk, and together"
          bars={[...RISKS, "total" as const].map((name) => ({ name: labelOf(name), amount: capital[name] }))}
        />
        <DataTable
          label="Life capital"
          rows={["bestEstimate", ...RISKS, "lapseUp", "lapseDown", "lapseMass", "total"] as const}
          columns={[
            { title: "Item", text: labelOf },
            { title: "Amount", places: 2, figure: (name) => capital[name] },
          ]}
        />
      </div>
    </Section>
  );
}

function Totals({ id, columns, by = "product" }: { id: string; columns: readonly string[]; by?: string }): JSX.Element {
  const query = useQuery(ValuationTotals, { id, by });
  return (
    <Section title="Totals" graphiql={query.graphiql}>
      <div class="grid">
        <LiveField name="by" label="By the column" value={by} options={columns.map((name) => [name, name])} />
      </div>
      <Loaded query={query}>
        {({ valuation }) => {
          const totals = valuation?.totals ?? [];
          return (
            <DataTable
              label={`Present values by ${by}`}
              rows={totals}
              columns={[
                { title: by, text: ({ value }) => value || "(blank)" },
                { title: "Rows", figure: ({ policies }) => String(policies) },
                ...amountColumns(totals, ({ presentValues }) => presentValues),
                ...(totals[0]?.reserves ?? []).map(({ name }, index) => ({
                  title: `Reserve: ${name}`,
                  places: 2,
                  figure: ({ reserves }: (typeof totals)[number]) => reserves[index]?.total,
                })),
                { title: "Surrender values", places: 2, figure: ({ surrenderValue }) => surrenderValue },
              ]}
            />
          );
        }}
      </Loaded>
    </Section>
  );
}

export function Results({ id, parameters }: { id: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(ValuationResults, { id });
  const { graphiql } = query;
  return (
    <Loaded query={query}>
      {({ valuation: run }) => {
        if (!run?.presentValues) return null;
        const { purgedAt, columns } = run.portfolio;
        const scenarios = [{ name: "Base", presentValues: run.presentValues }, ...(run.scenarios ?? [])];
        const downloads = [
          <Download key="workbook" address={`/export/valuations/${id}.xlsx`}>
            Workbook
          </Download>,
          !purgedAt && (
            <Download key="policies" address={`/export/valuations/${id}.csv`}>
              Each policy
            </Download>
          ),
        ];
        return (
          <OnBasis
            stem={`valuation-${id}`}
            lines={[`Valuation ${id} on ${run.date}`, ...run.versions.map(versionInWords)]}
          >
            <p class="muted">Net present value{run.currency && `. All amounts are in ${run.currency}.`}</p>
            <p class="headline">{grouped(rounded(run.presentValues.net, 2))}</p>
            <Notices notices={run.notices} />
            <Section title="Present values" graphiql={graphiql} downloads={downloads}>
              <DataTable
                label="Present values"
                rows={scenarios}
                columns={[
                  { title: "Scenario", text: ({ name }) => name },
                  ...amountColumns(scenarios, ({ presentValues }) => presentValues),
                ]}
              />
              {run.scenarios?.[0] && (
                <Bars
                  title="Change in the net present value"
                  bars={run.scenarios.map(({ name, change }) => ({ name, amount: change }))}
                />
              )}
            </Section>
            <BookReserves run={run} graphiql={graphiql} />
            <AnalysisOfChange run={run} graphiql={graphiql} />
            <CashFlows id={id} run={run} graphiql={graphiql} />
            {run.lifeCapital && <Capital capital={run.lifeCapital} graphiql={graphiql} />}
            {!purgedAt && <Totals id={id} columns={columns} by={parameters.by} />}
            <Section title="Basis" graphiql={graphiql}>
              <Facts
                facts={{
                  "Exchange rates": run.exchangeRates
                    .map(({ currency, rate }) => `1 ${currency} is ${rate} ${run.currency}`)
                    .join(", "),
                  "Results' SHA-256": <code>{run.hash}</code>,
                  "Policies purged": purgedAt?.slice(0, 10),
                }}
              />
              <Pins label="Versions that it used" pins={run.versions} />
            </Section>
          </OnBasis>
        );
      }}
    </Loaded>
  );
}
