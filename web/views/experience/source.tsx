import type { ComponentChildren, JSX } from "preact";
import type { Parameters } from "../../address";
import type { Fault, Outcome } from "../../api";
import { labelOf } from "../../format";
import type { ExperienceField, ExperienceFile } from "../../generated/operations";
import { Problems } from "../../parts/action";
import { Field, wordOptions } from "../../parts/fields";
import { FileButton, FileField } from "../../parts/file-field";
import {
  AS_THE_FILE_SHOWS,
  CommonOptions,
  completeRows,
  FileQuestions,
  optionField,
  WordMapping,
  withOptions,
} from "../../parts/file-options";
import { RowsField } from "../../parts/rows-field";
import { Loading } from "../../parts/status";

/** A file of experience, and how it is read. It stays on the page, and is in no address. */
export type Source = Partial<ExperienceFile>;

export interface PageProps {
  parameters: Parameters;
  source: Source;
  onSource(source: Source): void;
}

const EXAMPLES = {
  insured: { name: "made-up-experience.csv", load: () => import("../../../examples/made-up-experience.csv") },
  population: { name: "made-up-population.csv", load: () => import("../../../examples/made-up-population.csv") },
};

const FIELDS: ExperienceField[] = [
  ...(["age", "issueAge", "year", "duration", "sex", "band", "exposure", "deaths", "rate"] as const),
  ...(["birth", "issue", "exit", "cause", "deathDate", "maturity", "term", "count", "sumInsured", "unread"] as const),
];

export const fileOf = (source: Source): ExperienceFile | undefined =>
  source.file
    ? { ...completeRows(source), fileName: source.file.name, columns: source.columns?.filter(({ column }) => column) }
    : undefined;

export function SourceFields({
  source,
  onSource,
  example,
  hint,
}: PageProps & { example: keyof typeof EXAMPLES; hint: string }): JSX.Element {
  const props = { options: source, onChange: onSource };
  const { file, exposures } = source;
  return (
    <>
      <FileField
        label="Choose a file"
        hint={hint}
        file={file ?? undefined}
        example={EXAMPLES[example]}
        onChoose={(chosen) => onSource({ ...(chosen.name === file?.name && source), file: chosen })}
      />
      {file && (
        <details>
          <summary>How the file is read</summary>
          <div class="grid">
            <Field {...optionField(props, "from")} label="A census's first day" type="date" />
            <Field {...optionField(props, "to")} label="A census's last day" type="date" />
            <Field
              {...optionField(props, "exposureType")}
              label="Exposure"
              options={[AS_THE_FILE_SHOWS, ...wordOptions(["CENTRAL", "INITIAL"])]}
            />
            <Field {...optionField(props, "column")} label="Population's column" hint="In a pair of files, as Male." />
          </div>
          <label class="check">
            <input
              type="checkbox"
              checked={source.pool ?? false}
              onChange={() => onSource({ ...source, pool: !source.pool })}
            />{" "}
            Pool men, women and other populations
          </label>
          <p class="actions">
            <FileButton
              label="Add a second file with the exposures"
              look="link"
              onChoose={(chosen) => onSource({ ...source, exposures: { file: chosen, fileName: chosen.name } })}
            />
            {exposures && (
              <button type="button" class="quiet" onClick={() => onSource({ ...source, exposures: undefined })}>
                Remove {exposures.fileName}
              </button>
            )}
          </p>
          <RowsField
            legend="Columns that are not recognised"
            adding="Name a column"
            fields={[
              { name: "column", label: "The header" },
              { name: "field", label: "Means", options: FIELDS.map((name) => [name, labelOf(name)]) },
            ]}
            rows={source.columns ?? []}
            onChange={(rows) =>
              onSource({
                ...source,
                columns: rows.map(({ column, field }) => ({ column, field: field as ExperienceField })),
              })
            }
          />
          <WordMapping {...props} />
          <CommonOptions {...props} />
        </details>
      )}
    </>
  );
}

/** A file with several sheets or populations offers them as candidates, which are one more question. */
function questionsIn({ questions, candidates = [], message }: Fault): Fault["questions"] {
  const [suggested, ...others] = candidates.map(({ label, sheet, column, filter }) => ({
    label,
    options: { sheet, column, filter },
  }));
  return questions ?? (suggested && [{ subject: "candidate", message, suggested, others, isExample: true }]);
}

/** The result of reading the file, or else what must be answered or mended first. */
export function FromSource<Data>({
  outcome,
  source,
  onSource,
  children,
}: PageProps & { outcome: Outcome<Data> | undefined; children(data: Data): ComponentChildren }): JSX.Element {
  if (!outcome) return <Loading />;
  if (!outcome.fault) return <div>{children(outcome.data)}</div>;
  const questions = questionsIn(outcome.fault);
  if (!questions) return <Problems fault={outcome.fault} />;
  return (
    <FileQuestions
      questions={questions}
      onAnswer={(answers) => onSource(answers.reduce(withOptions<Source>, source))}
    />
  );
}
