import type { JSX } from "preact";
import { edit, wholeOrNone } from "../../address";
import { graphiqlAddress, request, useLoaded, useQuery } from "../../api";
import { grouped, percent, rounded, today } from "../../format";
import {
  ExpectedTable,
  type ExperienceDimension,
  type ExperienceInput,
  ExperienceStudy,
  type ExperienceStudyQuery,
  type PinFragment,
  StoredBooks,
} from "../../generated/operations";
import { OnBasis, versionInWords } from "../../parts/basis";
import { Chart } from "../../parts/chart";
import { LiveField, titleOptions } from "../../parts/fields";
import { Empty, Notices, Section } from "../../parts/status";
import { TableField } from "../../parts/table-field";
import { type Column, DataTable } from "../../parts/tables";
import { identityOf } from "../../uploads";
import { FromSource, fileOf, type PageProps, SourceFields } from "./source";

type Group = NonNullable<ExperienceStudyQuery["experienceStudy"]>[number];

const DIMENSIONS: Record<ExperienceDimension, string> = {
  AGE: "Age",
  DURATION: "Policy year",
  YEAR: "Calendar year",
  BAND: "Band",
};
const FIRST_TABLE = "sult";
const OF_ONE_BOOK = { bookVersion: undefined, column: undefined, holds: undefined, countedOn: undefined };

const inPercent = (ratio: string | null | undefined): number | null => (ratio ? 100 * Number(ratio) : null);

function Results({
  table,
  groups,
  input,
  graphiql,
}: {
  table: PinFragment | null | undefined;
  groups: readonly Group[];
  input: ExperienceInput;
  graphiql: string;
}): JSX.Element {
  const x = DIMENSIONS[input.groupBy];
  const names = groups.every(({ label }) => /^\d+$/.test(label)) ? undefined : groups.map(({ label }) => label);
  const placed = groups.map((group, index) => ({ ...group, at: names ? index : Number(group.label) }));
  const total = (name: "deaths" | "expectedDeaths" | "exposure"): number =>
    groups.reduce((sum, group) => sum + Number(group[name]), 0);
  const figure = (name: Parameters<typeof total>[0], places: number): string =>
    grouped(rounded(String(total(name)), places));
  const ratio = (title: string, pick: (group: Group) => string | null | undefined): Column<Group> => ({
    title,
    text: pick,
    figure: (group) => pick(group) && percent(pick(group) ?? 0, 1),
  });
  const isCompared = total("expectedDeaths") > 0;
  const events = input.decrement === "LAPSE" ? "Lapses" : "Deaths";
  return (
    <>
      {isCompared && (
        <>
          <p class="muted">
            Actual against expected, on {table?.title}, version {table?.version}
          </p>
          <p class="headline" role="status">
            {percent(total("deaths") / total("expectedDeaths"), 1)}
          </p>
        </>
      )}
      <p>
        {figure("deaths", 0)} {events.toLowerCase()}
        {isCompared && ` against ${figure("expectedDeaths", 1)} expected`}, in {figure("exposure", 0)} years of
        exposure.
      </p>
      <Notices notices={groups[0]?.notices ?? []} />
      <Section title={`By ${x.toLowerCase()}`} graphiql={graphiql}>
        {isCompared && (
          <Chart
            title="Actual against expected"
            x={x}
            y="Per cent"
            base={100}
            height={320}
            names={names}
            series={[
              {
                name: "Actual against expected",
                dots: true,
                points: placed.map((each) => [each.at, inPercent(each.actualToExpected)]),
              },
            ]}
            spreads={[
              {
                name: "95% interval",
                whiskers: true,
                ranges: placed.flatMap(({ at, actualToExpectedInterval: own }) =>
                  own ? [[at, 100 * Number(own.lower), 100 * Number(own.upper)] as const] : [],
                ),
              },
            ]}
          />
        )}
        <Chart
          title={events}
          x={x}
          y={events}
          base={0}
          names={names}
          series={[
            { name: "Actual", dots: true, points: placed.map(({ at, deaths }) => [at, deaths]) },
            {
              name: "Expected",
              points: isCompared ? placed.map(({ at, expectedDeaths }) => [at, expectedDeaths]) : [],
            },
          ]}
        />
        <DataTable
          label={`Experience by ${x.toLowerCase()}`}
          rows={groups}
          columns={[
            { title: x, text: ({ label }) => label },
            { title: "Exposure", places: 0, figure: ({ exposure }) => exposure },
            { title: events, digits: 6, figure: ({ deaths }) => deaths },
            { title: "Crude rate", places: 5, figure: ({ crudeRate }) => crudeRate },
            ...(isCompared
              ? [
                  { title: "Expected", places: 1, figure: ({ expectedDeaths }: Group) => expectedDeaths },
                  ratio("A/E", (group) => group.actualToExpected),
                  ratio("Lower limit", (group) => group.actualToExpectedInterval?.lower),
                  ratio("Upper limit", (group) => group.actualToExpectedInterval?.upper),
                ]
              : []),
            ...(groups.some((group) => group.actualToExpectedByAmounts)
              ? [ratio("A/E by amounts", (group) => group.actualToExpectedByAmounts)]
              : []),
          ]}
        />
      </Section>
    </>
  );
}

function Studied({ input, ...page }: PageProps & { input: ExperienceInput }): JSX.Element {
  // The table is pinned first, so that the results name the very version that they were compared with.
  const { table, outcome } =
    useLoaded(identityOf(input), async () => {
      const { data, fault } = input.expected ? await request(ExpectedTable, input.expected) : {};
      const expected = data?.table && { key: data.table.key, version: data.table.version };
      return {
        table: data?.table,
        outcome: fault ? { fault } : await request(ExperienceStudy, { input: { ...input, expected } }),
      };
    }) ?? {};
  const graphiql = graphiqlAddress(ExperienceStudy, { input });
  const { file, portfolio, from, to, filter, fromAge, toAge, minDuration } = input;
  const lines = [
    `Experience of ${file?.fileName ?? `the book ${portfolio?.key}${portfolio?.version ? ` version ${portfolio.version}` : ""}, from ${from} to ${to}`}`,
    filter?.map(({ column, value }) => `${column} is ${value}`).join(", "),
    table && `Expected on ${versionInWords(table)}`,
    fromAge !== undefined && `From age ${fromAge}`,
    toAge !== undefined && `To age ${toAge}`,
    minDuration !== undefined && `From policy year ${minDuration}`,
  ].filter((line) => typeof line === "string");
  return (
    <OnBasis lines={lines}>
      <FromSource {...page} outcome={outcome}>
        {({ experienceStudy: groups }) => (
          <Results table={table} groups={groups ?? []} input={input} graphiql={graphiql} />
        )}
      </FromSource>
    </OnBasis>
  );
}

function BookFields({
  parameters: { book, bookVersion },
  period,
}: PageProps & { period: { from: string; to: string } }): JSX.Element {
  return (
    <>
      <div class="halves">
        <LiveField name="from" label="First day" type="date" value={period.from} />
        <LiveField name="to" label="Last day" type="date" value={period.to} />
        <LiveField name="column" label="Where the column" placeholder="sex" />
        <LiveField name="holds" label="Holds" placeholder="FEMALE" />
      </div>
      <LiveField name="countedOn" label="Months in force count to" type="date" hint="For a book with no start dates." />
      {bookVersion && (
        <Empty>
          This is version {bookVersion} of {book}.
        </Empty>
      )}
    </>
  );
}

export function Study(page: PageProps): JSX.Element {
  const { book, bookVersion, column, holds, countedOn, exits, wholeYears, fromAge, toAge, minDuration } =
    page.parameters;
  const isOfLapses = exits === "LAPSE";
  const lastYear = Number(today().slice(0, 4)) - 1;
  const { from = `${lastYear - 4}-01-01`, to = `${lastYear}-12-31` } = page.parameters;
  const { expected = isOfLapses ? "" : FIRST_TABLE, by = isOfLapses ? "DURATION" : "AGE" } = page.parameters;
  const books = titleOptions(useQuery(StoredBooks, {}).outcome?.data?.portfolios);
  const file = fileOf(page.source);
  const input: ExperienceInput = {
    ...(book
      ? {
          portfolio: { key: book, version: wholeOrNone(bookVersion) },
          from: from || undefined,
          to: to || undefined,
          monthsInForceOn: countedOn || undefined,
          filter: column && holds ? [{ column, value: holds }] : undefined,
        }
      : { file }),
    ...(isOfLapses && { decrement: "LAPSE", wholePolicyYears: wholeYears ? true : undefined }),
    groupBy: by in DIMENSIONS ? (by as ExperienceDimension) : "AGE",
    expected: expected ? { key: expected } : undefined,
    fromAge: wholeOrNone(fromAge),
    toAge: wholeOrNone(toAge),
    minDuration: wholeOrNone(minDuration),
  };
  return (
    <>
      <h1>Actual against expected</h1>
      <Empty>
        Compare the deaths or the lapses among your policies with those that a table predicts. Nothing is stored.
      </Empty>
      {(books.length > 0 || book) && (
        <div class="row">
          <LiveField name="book" label="The policies of" options={[["", "A file"], ...books]} resets={OF_ONE_BOOK} />
        </div>
      )}
      {!book && (
        <SourceFields
          {...page}
          example="insured"
          hint="Deaths and exposures by age, or a census with one policy to a row."
        />
      )}
      {(book || file) && (
        <div class="split working">
          <div>
            <LiveField
              name="exits"
              label="Study"
              options={[
                ["", "Deaths"],
                ["LAPSE", "Lapses and surrenders"],
              ]}
              resets={{ expected: undefined, by: undefined, wholeYears: undefined }}
            />
            <TableField
              name="expected"
              kind={isOfLapses ? "LAPSE" : "MORTALITY"}
              label="Expected by the table"
              hint="Empty for crude rates alone."
              value={expected}
              onInput={(key) => edit("expected", key)}
            />
            <LiveField name="by" label="Group by" value={by} options={Object.entries(DIMENSIONS)} />
            {book && <BookFields {...page} period={{ from, to }} />}
            {isOfLapses && (
              <LiveField
                name="wholeYears"
                label="Count"
                options={[
                  ["", "Every day of the period"],
                  ["true", "Whole policy years alone"],
                ]}
              />
            )}
            <div class="halves">
              <LiveField name="fromAge" label="From age" numeric />
              <LiveField name="toAge" label="To age" numeric />
            </div>
            <LiveField name="minDuration" label="From policy year" hint="6 leaves out five select years." numeric />
          </div>
          <Studied {...page} input={input} />
        </div>
      )}
    </>
  );
}
