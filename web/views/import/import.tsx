import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { wholeOrNone } from "../../address";
import { type Candidate, type Fault, graphiqlAddress, needsKey, request, useLatest, useLoaded } from "../../api";
import { asWords, labelOf } from "../../format";
import { ImportTable } from "../../generated/operations";
import { Cells } from "../../parts/cells";
import { Field, isAbout } from "../../parts/fields";
import { FileField } from "../../parts/file-field";
import { Empty, Failure, GraphiqlLink, Loading, Notices } from "../../parts/status";
import { Facts } from "../../parts/tables";
import { identityOf } from "../../uploads";
import { type Imported, Publish, previewOf, type Reading } from "./publish";

type Choices = Partial<Reading>;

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
  const year = rates[0]?.year;
  const period = year == null ? "" : `, on the rates of calendar year ${year} alone`;
  return {
    [year == null ? "Some rates" : `Some rates of ${year}`]: rates.map(rate).join(", "),
    "Complete life expectancy": lifeExpectancy && `${lifeExpectancy.years} years at age ${lifeExpectancy.age}${period}`,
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
  const given = { ...choices, fileName: file.name, file };
  const outcome = useLoaded(identityOf(given), async () => {
    const result = await request(ImportTable, previewOf(given));
    const { candidates: offered = [], unread = [], singleYears: years = [] } = result.fault ?? {};
    if (offered.length + unread.length > 0) setFound({ wholes: [...offered, ...unread], singleYears: years });
    return result;
  });
  const { fault } = outcome ?? {};
  const preview = outcome?.data?.tableImport ?? undefined;
  const hasBeenRead = useLatest(preview) !== undefined;
  const reading = preview?.table.imported?.reading;

  return (
    <>
      {candidates.length > 0 && (
        <fieldset>
          <legend>
            {candidates.length > 1
              ? `The file holds ${candidates.length} tables. Pick one.`
              : `Pick the whole table${singleYears.length > 0 ? ", or one of its years" : " to read it"}.`}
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
        </>
      )}
      {hasBeenRead && <Publish reading={given} preview={preview} />}
    </>
  );
}

const EXAMPLE = previewOf({ fileName: "table.csv", base64: btoa("age,qx\n60,0.011\n61,0.012\n") });

export function Import(): JSX.Element {
  const [file, setFile] = useState<File>();
  return (
    <>
      <h1>Import a table</h1>
      <Empty>
        You will see the table, and how the file was read, before anything is stored.{" "}
        <GraphiqlLink address={graphiqlAddress(ImportTable, EXAMPLE)} />
      </Empty>
      <FileField label="Choose a file" hint="XTbML, CSV, text, xlsx, xls or ods." file={file} onChoose={setFile} />
      {/* A file that is mended and chosen again keeps its options and its form. */}
      {file && <Preview key={file.name} file={file} />}
    </>
  );
}
