import type { JSX } from "preact";
import { whole, wholeOrNone } from "../../address";
import { picked, request, useQuery } from "../../api";
import {
  type ExperienceFile,
  FitForecast,
  ForecastFan,
  type ForecastInput,
  type ForecastPublishInput,
  PublishForecast,
} from "../../generated/operations";
import { OnBasis } from "../../parts/basis";
import { LiveField } from "../../parts/fields";
import { Empty } from "../../parts/status";
import { TableRelease } from "../../parts/table-release";
import { ForecastResults } from "./forecast-results";
import { tailOf } from "./recipe";
import { FromSource, fileOf, type PageProps, SourceFields } from "./source";
import { TailFields } from "./tail-fields";

const HORIZON = "50";

function Forecasting({ file, ...page }: PageProps & { file: ExperienceFile }): JSX.Element {
  const { model, horizon, jumpOff, quantile, fromAge, toAge, fromYear, toYear, clip } = page.parameters;
  const settings = {
    model: model === "CBD" ? model : "LEE_CARTER",
    horizon: whole(horizon || HORIZON),
    jumpOff: jumpOff === "OBSERVED" ? jumpOff : undefined,
    quantile: quantile || undefined,
    fromAge: wholeOrNone(fromAge),
    toAge: wholeOrNone(toAge),
    fromYear: wholeOrNone(fromYear),
    toYear: wholeOrNone(toYear),
    clip: wholeOrNone(clip),
    tail: tailOf(page.parameters),
  } satisfies ForecastInput;
  const input = { ...settings, file };
  const { outcome, graphiql } = useQuery(FitForecast, { input });
  return (
    <div class="split working">
      <div>
        <fieldset class="group">
          <legend>1. Fit</legend>
          <LiveField
            name="model"
            label="Model"
            value="LEE_CARTER"
            options={[
              ["LEE_CARTER", "Lee-Carter"],
              ["CBD", "Cairns-Blake-Dowd"],
            ]}
          />
          <div class="halves">
            <LiveField name="fromAge" label="From age" numeric />
            <LiveField name="toAge" label="To age" numeric />
            <LiveField name="fromYear" label="From year" numeric />
            <LiveField name="toYear" label="To year" numeric />
          </div>
          <LiveField name="clip" label="Cohorts to leave out" hint="At each end." numeric />
        </fieldset>
        <fieldset class="group">
          <legend>2. Forecast</legend>
          <LiveField name="horizon" label="Years ahead" value={HORIZON} placeholder={HORIZON} numeric />
          <LiveField
            name="jumpOff"
            label="Start from"
            value="FITTED"
            options={[
              ["FITTED", "The fitted rates"],
              ["OBSERVED", "The observed rates"],
            ]}
          />
          <LiveField
            name="quantile"
            label="Quantile"
            hint="Empty for the central forecast. 0.005 is a 99.5% longevity stress."
            numeric
          />
          <TailFields />
        </fieldset>
      </div>
      <div>
        <OnBasis lines={[`Experience of ${file.fileName}`, `Settings ${JSON.stringify(settings)}`]}>
          <FromSource {...page} outcome={outcome}>
            {({ forecast }) =>
              forecast && (
                <ForecastResults
                  forecast={forecast}
                  settings={settings}
                  graphiql={graphiql}
                  fanAt={async (age) => picked(await request(ForecastFan, { input, age }), (data) => data.forecast)}
                />
              )
            }
          </FromSource>
        </OnBasis>
        <TableRelease
          subject={outcome?.data && input}
          inputOf={(heading, forecast): ForecastPublishInput => ({ ...heading, forecast })}
          publish={async (own) => picked(await request(PublishForecast, { input: own }), ({ stored }) => stored?.table)}
          changeOf={(forecastPublish) => ({ forecastPublish })}
        />
      </div>
    </div>
  );
}

export function Forecast(page: PageProps): JSX.Element {
  const file = fileOf(page.source);
  return (
    <>
      <h1>Forecast mortality</h1>
      <Empty>
        Fit a model to the deaths of past years, and carry its trend forward. The result can be stored as a generational
        table.
      </Empty>
      <SourceFields {...page} example="population" hint="Deaths and exposures by age and calendar year." />
      {file && <Forecasting {...page} file={file} />}
    </>
  );
}
