import type { JSX } from "preact";
import { go, under } from "../../address";
import { graphiqlAddress, request, useLatest, useLoaded } from "../../api";
import { grouped, percent, placesOf, rounded } from "../../format";
import {
  ProductForm,
  ProfitSignature,
  type ProfitSignatureQuery,
  type ReserveMethod,
} from "../../generated/operations";
import { answersInWords, ask } from "../../parts/answers";
import { OnBasis, versionInWords } from "../../parts/basis";
import { Chart } from "../../parts/chart";
import { Field, LiveField, wordOptions } from "../../parts/fields";
import { Answers, useTidyAnswers } from "../../parts/questions";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { DataTable, Facts } from "../../parts/tables";
import { Pins } from "../../parts/versions";
import { NoAssumptions, type PageProps } from "./page";

const POLICY = "policy.";
const METHODS: ReserveMethod[] = ["NET", "GROSS", "ZILLMER", "FULL_PRELIMINARY_TERM"];

function Tested({
  test,
  graphiql,
}: {
  test: NonNullable<ProfitSignatureQuery["profitTest"]>;
  graphiql?: string;
}): JSX.Element {
  const places = placesOf(test.currency);
  const money = (amount: string): string => grouped(rounded(amount, places));
  const points = (values: readonly string[]) => values.map((value, year) => [year, value] as const);
  return (
    <>
      <p class="muted">Net present value{test.currency && `. All amounts are in ${test.currency}.`}</p>
      <p class="headline" role="status">
        {money(test.npv)}
      </p>
      <Facts
        facts={{
          Instalment: money(test.instalment),
          Margin: percent(test.margin),
          "Rate of return": test.irr.map((rate) => percent(rate)).join(" and ") || "None from −50% to 1000%",
          "Pays back": test.paybackYear === null ? "Never" : `In year ${test.paybackYear}`,
          "For the target margin": test.instalmentForTarget
            ? `An instalment of ${money(test.instalmentForTarget)}`
            : "No instalment gives it",
        }}
      />
      <Notices notices={test.notices} />
      <Section title="Profit signature" graphiql={graphiql}>
        <Chart
          title="Each year's profit, for a policy sold"
          x="Year"
          y="Amount"
          base={0}
          height={300}
          series={[{ name: "Signature", points: points(test.signature), bars: true }]}
        />
        <DataTable
          label="Profits by year"
          rows={[...test.signature.keys()]}
          columns={[
            { title: "Year", figure: (year) => year },
            { title: "Signature", places, figure: (year) => test.signature[year] },
            { title: "Vector", places, figure: (year) => test.vector[year] },
            { title: "Reserve", places, figure: (year) => test.reserves[year] },
            { title: "Value so far", places, figure: (year) => test.partialNpv[year] },
          ]}
        />
      </Section>
      <Section title="Basis">
        <Pins label="Versions that it used" pins={test.versions} />
      </Section>
    </>
  );
}

function Test({ parameters, sets, plans, product }: PageProps & { product: string }): JSX.Element {
  const { assumptions = sets[0]?.[0] ?? "", rate = "0.08", reserves = "NET", margin = "0.05", instalment } = parameters;
  const loaded = useLoaded(JSON.stringify(parameters), async () => {
    const asked = await ask(
      (answers) => request(ProductForm, { key: product, answers }),
      (form) => form.product?.questions,
      under(POLICY, parameters),
    );
    if (asked.fault) return { outcome: asked };
    const method = METHODS.find((each) => each === reserves);
    const input = {
      product: { key: product },
      answers: asked.data.answers,
      assumptions: { key: assumptions },
      instalment: instalment || undefined,
      reserves: method && { method },
      zeroise: reserves === "ZEROISED",
      riskDiscountRate: rate,
      targetMargin: margin || "0",
    };
    return {
      asked: asked.data,
      graphiql: graphiqlAddress(ProfitSignature, { input }),
      outcome: await request(ProfitSignature, { input }),
    };
  });
  const asked = useLatest(loaded?.asked);
  useTidyAnswers(loaded?.asked, under(POLICY, parameters), POLICY);
  return (
    <div class="split">
      <div>
        <Field
          name="product"
          label="Plan"
          value={product}
          options={plans}
          onInput={(key) => go({ view: "valuations", page: "profit", assumptions, product: key })}
        />
        <LiveField name="assumptions" label="Assumptions" value={assumptions} options={sets} />
        <LiveField
          name="reserves"
          label="Reserves"
          value={reserves}
          options={wordOptions([...METHODS, "ZEROISED", "NONE"])}
        />
        <div class="halves">
          <LiveField name="rate" label="Discount rate" value={rate} numeric />
          <LiveField name="margin" label="Target margin" value={margin} numeric />
        </div>
        <LiveField name="instalment" label="Instalment" hint="Empty for the plan's own price." numeric />
        {asked && <Answers asked={asked} prefix={POLICY} />}
      </div>
      <div>
        <h1>Profit test</h1>
        <Loaded query={{ outcome: loaded?.outcome }}>
          {({ profitTest }) =>
            profitTest &&
            asked && (
              <OnBasis
                stem={product}
                lines={[
                  answersInWords(asked),
                  `Reserves ${reserves}, discount rate ${rate}`,
                  ...profitTest.versions.map(versionInWords),
                ]}
              >
                <Empty>{answersInWords(asked)}.</Empty>
                <Tested test={profitTest} graphiql={loaded?.graphiql} />
              </OnBasis>
            )
          }
        </Loaded>
      </div>
    </div>
  );
}

export function ProfitTest(page: PageProps): JSX.Element {
  const product = page.parameters.product ?? page.plans[0]?.[0] ?? "";
  if (page.sets.length > 0) return <Test key={product} {...page} product={product} />;
  return (
    <>
      <h1>Profit test</h1>
      <NoAssumptions />
    </>
  );
}
