import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { wholeOrNone } from "../../address.js";
import { type Candidate, type Fault, graphiqlAddress, needsKey, request, useLoaded } from "../../api";
import { asWords, labelOf } from "../../format";
import { ImportTable } from "../../generated/operations";
import { Cells } from "../../parts/cells";
import { Field, isAbout } from "../../parts/fields";
import { Empty, Failure, Loading, Notices, Section } from "../../parts/states";
import { Facts } from "../../parts/tables";

import { type Choices, type Imported, inputOf } from "./input.js";
import { Publish } from "./publish.js";

const OVERRIDES = {
  kind: ["MORTALITY", "INCIDENCE", "IMPROVEMENT", "LAPSE", "YIELD", "TRANSITION", "PREMIUM"],
  measure: ["RATE", "MONTHLY_RATE", "SURVIVORS", "FORCE"],
  unit: ["PROBABILITY", "PERCENT", "PER_MILLE", "PER_10000", "PER_100000"],
  ageSteps: ["ABRIDGED", "BAND_START", "CENTRAL"],
  selectAges: ["ISSUE", "ATTAINED"],
  lastDuration: ["ULTIMATE", "SELECT"],
  durationUnit: ["YEAR", "MONTH"],
  years: ["CALENDAR", "BIRTH"],
  closing: ["NEXT_AGE", "LAST_AGE"],
  decimalMark: ["POINT", "COMMA"],
} satisfies { [Name in keyof Choices]: NonNullable<Choices[Name]>[] };

const FEW_CANDIDATES = 8;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

function Overrides({
  choices,
  fault,
  onChange,
}: {
  choices: Choices;
  fault?: Fault;
  onChange(choices: Choices): void;
}): JSX.Element {
  return (
    <details open={fault?.options !== undefined || isAbout(fault, "firstAge") || choices.firstAge != null || undefined}>
      <summary>Override how the file is read</summary>
      <div class="row">
        {Object.entries(OVERRIDES).map(([name, values]) => (
          <Field
            key={name}
            name={name}
            label={labelOf(name)}
            fault={fault}
            value={String(Reflect.get(choices, name) ?? "")}
            options={[["", "As the file shows"], ...values.map((value) => [value, asWords(value)] as const)]}
            onInput={(value) => onChange({ ...choices, [name]: value || undefined })}
          />
        ))}
        <Field
          name="firstAge"
          label="First age"
          hint="For a file with no ages."
          numeric
          fault={fault}
          value={String(choices.firstAge ?? "")}
          onInput={(value) => onChange({ ...choices, firstAge: wholeOrNone(value) })}
        />
      </div>
    </details>
  );
}

function glanceFacts({ rates, lifeExpectancy }: Imported["table"]["glance"]): Record<string, string | null> {
  const rate = ({ age, duration, value }: (typeof rates)[number]): string =>
    `${Number(Number(value).toPrecision(4))} at ${duration ?? age}`;
  return {
    "Some rates": rates.map(rate).join(", "),
    "Life expectancy": lifeExpectancy && `${lifeExpectancy.years} years at age ${lifeExpectancy.age}`,
  };
}

function Preview({ file }: { file: File }): JSX.Element {
  const [choices, setChoices] = useState<Choices>({});
  const [{ wholes, singleYears }, setFound] = useState({ wholes: [] as Candidate[], singleYears: [] as Candidate[] });
  const [showsYears, setShowsYears] = useState(false);
  const candidates = showsYears ? [...wholes, ...singleYears] : wholes;
  const [wanted, setWanted] = useState("");
  const matching = candidates.filter(({ label }) =>
    wordsOf(wanted).every((word) => wordsOf(label).some((own) => own.startsWith(word))),
  );
  const variables = { input: inputOf(file.name, choices) };
  const outcome = useLoaded(JSON.stringify(choices), async () => {
    const result = await request(ImportTable, variables, file);
    const { candidates: offered = [], unread = [], singleYears: years = [] } = result.fault ?? {};
    if (offered.length + unread.length > 0) setFound({ wholes: [...offered, ...unread], singleYears: years });
    return result;
  });
  const { fault } = outcome ?? {};
  const preview = outcome?.data?.tableImport;
  const reading = preview?.table.imported?.reading;

  return (
    <>
      {candidates.length > 0 && (
        <fieldset>
          <legend>
            The file holds {candidates.length} {candidates.length === 1 ? "table" : "tables"}. Pick one.
          </legend>
          {singleYears.length > 0 && (
            <label>
              <input type="checkbox" checked={showsYears} onChange={() => setShowsYears(!showsYears)} /> Show the{" "}
              {singleYears.length} single years too
            </label>
          )}
          {candidates.length > FEW_CANDIDATES && (
            <div class="grid">
              <Field
                name="filter"
                label="Filter"
                type="search"
                value={wanted}
                onInput={setWanted}
                hint={`${matching.length} match.`}
              />
            </div>
          )}
          <div class="choices">
            {matching.map(({ label, sheet, column, filter, reason }) => (
              <label key={JSON.stringify([sheet, column, filter])} title={reason} class={reason && "muted"}>
                <input
                  type="radio"
                  name="candidate"
                  checked={
                    JSON.stringify([sheet, column, filter]) ===
                    JSON.stringify([choices.sheet, choices.column, choices.filter])
                  }
                  onChange={() => setChoices({ ...choices, sheet, column, filter })}
                />
                {label}
              </label>
            ))}
          </div>
        </fieldset>
      )}
      {!needsKey(fault) && <Overrides choices={choices} fault={fault} onChange={setChoices} />}
      {!outcome && <Loading />}
      {fault && !fault.candidates && !fault.options && !isAbout(fault, "firstAge") && <Failure fault={fault} />}
      {preview && (
        <>
          <Facts
            facts={{
              Table: reading?.label,
              "Read as": [reading?.format, reading?.encoding, reading?.unit && asWords(reading.unit).toLowerCase()]
                .filter(Boolean)
                .join(", "),
              ...glanceFacts(preview.table.glance),
              "SHA-256": <code>{preview.table.hash}</code>,
            }}
          />
          <Notices notices={preview.notices} />
          <Cells {...preview.table} />
          <h3>Publish</h3>
          <Publish file={file} choices={choices} preview={preview} />
        </>
      )}
    </>
  );
}

export function Upload(): JSX.Element {
  const [{ file, count }, setChosen] = useState<{ file?: File; count: number }>({ count: 0 });
  const choose = (files: FileList | null | undefined): void => setChosen({ file: files?.[0], count: count + 1 });
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    choose(event.dataTransfer?.files);
  };
  return (
    <Section
      title="From a file"
      graphiql={graphiqlAddress(ImportTable, {
        input: {
          key: "preview",
          reason: "Preview",
          fileName: "table.csv",
          base64: btoa("age,qx\n60,0.011\n61,0.012\n"),
          dryRun: true,
        },
      })}
    >
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the file input inside does the same by keyboard */}
      <div class="drop field" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
        <label for="file">Drop a file here, or choose one</label>
        <input id="file" type="file" onChange={(event) => choose(event.currentTarget.files)} />
        <p class="muted">{file ? `Reading ${file.name}.` : "XTbML, CSV, text, xlsx, xls or ods."}</p>
      </div>
      {file ? <Preview key={count} file={file} /> : <Empty>You will see the table before anything is stored.</Empty>}
    </Section>
  );
}
