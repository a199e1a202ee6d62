import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Parameters, wholeOrNone } from "../../address";
import { Tabs } from "../../parts/index-list";
import { Build } from "./build";
import { Forecast } from "./forecast";
import { Lineage } from "./lineage";
import type { Source } from "./source";
import { Study } from "./study";

/** A study and a table's construction read the same file. A forecast needs calendar years, and so has a file of its own. */
const PAGES = [
  { page: undefined, title: "Study", Page: Study, reads: "insured" },
  { page: "build", title: "Build a table", Page: Build, reads: "insured" },
  { page: "forecast", title: "Forecast", Page: Forecast, reads: "population" },
] as const;

export function Experience({ parameters }: { parameters: Parameters }): JSX.Element {
  const [sources, setSources] = useState<Record<string, Source>>({});
  const { page, Page, reads } = PAGES.find((each) => each.page === parameters.page) ?? PAGES[0];
  const { built, version } = parameters;
  return (
    <>
      <Tabs label="Experience" view="experience" pages={PAGES} current={built ? "built" : page} />
      {built ? (
        <Lineage tableKey={built} version={wholeOrNone(version)} />
      ) : (
        <Page
          parameters={parameters}
          source={sources[reads] ?? {}}
          onSource={(source) => setSources({ ...sources, [reads]: source })}
        />
      )}
    </>
  );
}
