import type { JSX } from "preact";
import { edit, type Parameters, wholeOrNone } from "../../address";
import { graphiqlAddress, type Outcome, picked, request, useLatest, useLoaded } from "../../api";
import {
  BuildTable,
  type BuiltFragment,
  ExperienceAges,
  type ExperienceFile,
  PopulationAges,
  PublishBuiltTable,
  type TableBuildPublishInput,
} from "../../generated/operations";
import { OnBasis } from "../../parts/basis";
import { LiveField, type Options } from "../../parts/fields";
import { RowsField } from "../../parts/rows-field";
import { Empty } from "../../parts/status";
import { TableField } from "../../parts/table-field";
import { TableRelease } from "../../parts/table-release";
import { identityOf } from "../../uploads";
import { BuildResults } from "./build-results";
import { type Ages, recipeOf, segmentsText } from "./recipe";
import { FromSource, fileOf, type PageProps, SourceFields } from "./source";
import { TailFields } from "./tail-fields";

const SOURCES: Options = [
  ["INSURED", "Experience"],
  ["POPULATION", "Population"],
  ["TAIL", "Tail"],
];
/** An edit that moves the sources' ages brings back the usual segments. */
const USUAL_SEGMENTS = { segments: undefined };

const spanOf = (ages: readonly number[]): Ages => ({ from: Math.min(...ages), to: Math.max(...ages) });

type Attempt = Partial<ReturnType<typeof recipeOf>> & { observed?: Ages; outcome: Outcome<BuiltFragment | null> };

async function attempt(file: ExperienceFile, entries: Parameters): Promise<Attempt> {
  const [study, population] = await Promise.all([
    request(ExperienceAges, { input: { file, groupBy: "AGE", minDuration: wholeOrNone(entries.minDuration) } }),
    entries.population ? request(PopulationAges, { key: entries.population }) : undefined,
  ]);
  const fault = study.fault ?? population?.fault;
  if (fault) return { outcome: { fault } };
  const withDeaths =
    study.data?.experienceStudy?.filter(({ label, deaths }) => /^\d+$/.test(label) && Number(deaths) > 0) ?? [];
  if (withDeaths.length === 0)
    return {
      outcome: {
        fault: { code: "BAD_USER_INPUT", message: "A table needs deaths at single ages, and this file has none." },
      },
    };
  const observed = spanOf(withDeaths.map(({ label }) => Number(label)));
  const populationAges = population?.data?.table?.rows.slice(0, -1).map(({ age }) => age);
  const { recipe, rows } = recipeOf(entries, observed, populationAges && spanOf(populationAges));
  const input = { ...recipe, file };
  return {
    recipe: input,
    rows,
    observed,
    outcome: picked(await request(BuildTable, { input }), ({ tableBuild }) => tableBuild),
  };
}

function Building({ file, ...page }: PageProps & { file: ExperienceFile }): JSX.Element {
  const { parameters } = page;
  const loaded = useLoaded(identityOf([file, parameters]), () => attempt(file, parameters));
  const { recipe, outcome } = loaded ?? {};
  const observed = useLatest(loaded?.observed);
  const usualRows = useLatest(loaded?.rows) ?? [];
  const rows =
    parameters.segments === undefined || !observed ? usualRows : recipeOf(parameters, observed, undefined).rows;
  const order = recipe?.safety && parameters.stored !== "SECOND" ? "FIRST" : "SECOND";
  return (
    <div class="split working">
      <div>
        <fieldset class="group">
          <legend>1. Graduate</legend>
          <div class="halves">
            <LiveField
              name="fromAge"
              label="From age"
              placeholder={String(observed?.from ?? "")}
              resets={USUAL_SEGMENTS}
              numeric
            />
            <LiveField
              name="toAge"
              label="To age"
              placeholder={String(observed?.to ?? "")}
              resets={USUAL_SEGMENTS}
              numeric
            />
          </div>
          <LiveField name="minDuration" label="From policy year" hint="6 leaves out five select years." numeric />
          <LiveField
            name="scale"
            label="Smooth and weigh"
            value="LOGARITHMS"
            options={[
              ["LOGARITHMS", "Logarithms, by deaths"],
              ["RATES", "Rates, by exposure"],
            ]}
          />
          <div class="halves">
            <LiveField name="smoothing" label="Smoothing" placeholder="Automatic" numeric />
            <LiveField
              name="order"
              label="Order"
              value="2"
              options={["1", "2", "3", "4"].map((each) => [each, each])}
            />
          </div>
        </fieldset>
        <fieldset class="group">
          <legend>2. Extend to all ages</legend>
          <TableField
            name="population"
            label="Population's table"
            hint="For the ages that the experience lacks."
            value={parameters.population}
            onInput={(key) =>
              edit("population", key, { ...USUAL_SEGMENTS, ...(!key && { populationScale: undefined }) })
            }
          />
          {parameters.population && <LiveField name="populationScale" label="Its scale" placeholder="1" numeric />}
          <TailFields resets={USUAL_SEGMENTS} />
        </fieldset>
        <fieldset class="group">
          <legend>3. Load for safety</legend>
          <LiveField name="deviation" label="For random deviations" hint="As a fraction, such as 0.1." numeric />
          <LiveField name="margins" label="Further margins" hint="Fractions that add up, as 0.1 0.15." />
          {(parameters.deviation || parameters.margins) && (
            <LiveField
              name="stored"
              label="The table to store"
              value="FIRST"
              options={[
                ["FIRST", "With the loadings"],
                ["SECOND", "The best estimate"],
              ]}
            />
          )}
        </fieldset>
      </div>
      <div>
        {rows.length > 0 && (
          <details>
            <summary>Where each age's rate comes from</summary>
            <RowsField
              legend="Segments"
              adding="Add a segment"
              fields={[
                { name: "fromAge", label: "First age", numeric: true },
                { name: "untilAge", label: "Until before age", numeric: true },
                { name: "source", label: "Rates of", options: SOURCES },
                { name: "rampTo", label: "Blending into", options: [["", "Nothing"], ...SOURCES] },
              ]}
              rows={rows}
              onChange={(own) => edit("segments", own.length > 0 ? segmentsText(own) : undefined)}
            />
          </details>
        )}
        <OnBasis lines={[`Experience of ${file.fileName}`, `Recipe ${JSON.stringify({ ...recipe, file: undefined })}`]}>
          <FromSource {...page} outcome={outcome}>
            {(build) =>
              build &&
              recipe && (
                <BuildResults build={build} order={order} graphiql={graphiqlAddress(BuildTable, { input: recipe })} />
              )
            }
          </FromSource>
        </OnBasis>
        <TableRelease
          subject={outcome?.data ? recipe : undefined}
          inputOf={(heading, own): TableBuildPublishInput => ({ ...heading, order, recipe: own })}
          publish={async (input) => picked(await request(PublishBuiltTable, { input }), ({ stored }) => stored?.table)}
          changeOf={(tableBuildPublish) => ({ tableBuildPublish })}
        />
      </div>
    </div>
  );
}

export function Build(page: PageProps): JSX.Element {
  const file = fileOf(page.source);
  return (
    <>
      <h1>Build a table</h1>
      <Empty>
        Graduate your own experience by Whittaker-Henderson, extend it to all ages, and load it for safety. A stored
        table keeps its experience and its recipe.
      </Empty>
      <SourceFields
        {...page}
        example="insured"
        hint="Deaths and exposures by age, or a census with one policy to a row."
      />
      {file && <Building {...page} file={file} />}
    </>
  );
}
