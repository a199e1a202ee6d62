import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link } from "../../address";
import { type Candidate, type Fault, graphiqlAddress, type Outcome, request, useLoaded } from "../../api";
import { asWords } from "../../format";
import { ImportTable, type ImportTableMutation, type TableImportInput } from "../../generated/operations";
import { Cells } from "../../parts/cells";
import { Field, Form, isAbout } from "../../parts/fields";
import { Empty, Failure, Loading, Notices, Section } from "../../parts/states";
import { Facts } from "../../parts/tables";

type Choices = Partial<TableImportInput>;
type Imported = NonNullable<ImportTableMutation["tableImport"]>;

const OVERRIDES = {
  kind: ["MORTALITY", "INCIDENCE", "IMPROVEMENT", "LAPSE", "YIELD"],
  measure: ["RATE", "MONTHLY_RATE", "SURVIVORS", "FORCE"],
  unit: ["PROBABILITY", "PERCENT", "PER_MILLE", "PER_100000"],
  ageSteps: ["ABRIDGED", "BAND_START", "CENTRAL"],
  selectAges: ["ISSUE", "ATTAINED"],
  closing: ["NEXT_AGE", "LAST_AGE"],
  decimalMark: ["POINT", "COMMA"],
} satisfies { [Name in keyof Choices]: NonNullable<Choices[Name]>[] };

const labelOf = (name: string): string => asWords(name.replace(/[A-Z]/, "_$&").toUpperCase());
const inputOf = (fileName: string, choices: Choices): TableImportInput => ({
  key: "preview",
  reason: "Preview",
  fileName,
  file: null,
  dryRun: true,
  ...choices,
});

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
    <details open={fault?.options !== undefined || undefined}>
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
      </div>
    </details>
  );
}

function Publish({ file, choices, preview }: { file: File; choices: Choices; preview: Imported }): JSX.Element {
  const [outcome, setOutcome] = useState<Outcome<ImportTableMutation> | "waiting">();
  const done = outcome === "waiting" ? undefined : outcome;
  const published = done?.data?.tableImport;
  const fault = done?.fault;
  const publish = async ({ key, title, source, reason }: Record<string, string>): Promise<void> => {
    setOutcome("waiting");
    setOutcome(
      await request(
        ImportTable,
        {
          input: inputOf(file.name, {
            ...choices,
            key,
            title: title || undefined,
            source: source || undefined,
            reason,
            dryRun: false,
          }),
        },
        file,
      ),
    );
  };
  return (
    <Form onSubmit={publish}>
      <div class="row">
        <Field name="key" label="Table key" required fault={fault} />
        <Field
          name="title"
          label="Title"
          value={preview.table.title === "preview" ? "" : preview.table.title}
          fault={fault}
        />
        <Field name="source" label="Source" fault={fault} />
        <Field name="reason" label="Reason" required fault={fault} />
        <button type="submit" disabled={outcome === "waiting"}>
          Publish
        </button>
      </div>
      {fault && !["key", "title", "source", "reason"].some((name) => isAbout(fault, name)) && (
        <p class="callout fault" role="alert">
          {fault.message}
        </p>
      )}
      {published && (
        <p class="callout" role="status">
          {published.created ? "Published as " : "This table is already stored as "}
          <Link to={{ view: "tables", key: published.table.key, version: String(published.table.version) }}>
            {published.table.key}, version {published.table.version}
          </Link>
          .
        </p>
      )}
    </Form>
  );
}

function Preview({ file }: { file: File }): JSX.Element {
  const [choices, setChoices] = useState<Choices>({});
  const [candidates, setCandidates] = useState<Candidate[]>([]);
  const variables = { input: inputOf(file.name, choices) };
  const outcome = useLoaded(JSON.stringify(choices), async () => {
    const result = await request(ImportTable, variables, file);
    if (result.fault?.candidates) setCandidates(result.fault.candidates);
    return result;
  });
  const { fault } = outcome ?? {};
  const preview = outcome?.data?.tableImport;
  const reading = preview?.table.imported?.reading;
  const needsKey = fault?.code === "UNAUTHENTICATED" || fault?.code === "FORBIDDEN";

  return (
    <>
      {candidates.length > 0 && (
        <fieldset>
          <legend>The file holds {candidates.length} tables. Pick one.</legend>
          <div class="choices">
            {candidates.map(({ label, ...pick }) => (
              <label key={JSON.stringify(pick)}>
                <input type="radio" name="candidate" onChange={() => setChoices({ ...choices, ...pick })} />
                {label}
              </label>
            ))}
          </div>
        </fieldset>
      )}
      {!needsKey && <Overrides choices={choices} fault={fault} onChange={setChoices} />}
      {!outcome && <Loading />}
      {fault && !fault.candidates && !fault.options && <Failure fault={fault} />}
      {preview && (
        <>
          <Facts
            facts={{
              Table: reading?.label,
              "Read as": [reading?.format, reading?.encoding, reading?.unit && asWords(reading.unit).toLowerCase()]
                .filter(Boolean)
                .join(", "),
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
