import type { JSX } from "preact";
import type { FileQuestion } from "../../../api";
import { listed } from "../../../format";
import { Field, Form } from "../../../parts/fields";
import type { KeptFields } from "../kept";
import type { Mapping } from "./mapping";

/** A later answer about a column takes the place of an earlier one, so two readings of one column cannot both be meant. */
function clashesIn(answers: readonly Mapping[]): string[] {
  const read = answers
    .flatMap(({ columns }) => columns ?? [])
    .filter(({ name, header }) => name !== header && name !== `file.${header}`);
  return [...new Set(read.map(({ header }) => header))].flatMap((header) => {
    const names = [...new Set(read.filter((each) => each.header === header).map(({ name }) => name))];
    return names.length > 1
      ? `The column "${header}" is chosen for ${listed(names)}, and a column can hold only one thing. Change one of the answers.`
      : [];
  });
}

interface BookQuestionsProps {
  questions: readonly FileQuestion[];
  choices: KeptFields;
  onAnswer(answers: Mapping[]): void;
}

/** A question starts blank where the server's suggestion is a guess. */
export function BookQuestions({ questions, choices, onAnswer }: BookQuestionsProps): JSX.Element {
  const fields = questions.map(({ subject, message, suggested, others, isExample }) => {
    const options = [
      ...(isExample ? [["", "Choose an answer"] as const] : []),
      ...[suggested, ...others].map(({ label, options }) => [JSON.stringify(options), label] as const),
    ];
    const own = choices.field(subject + message);
    const [value = ""] = options.find(([each]) => each === own.value) ?? options[0] ?? [];
    return { ...own, value, label: message, options };
  });
  const answers = fields.map(({ value }): Mapping => JSON.parse(value || "{}"));
  const clashes = clashesIn(answers);
  return (
    <div class="callout caution questions">
      <Form onSubmit={() => onAnswer(answers)}>
        <fieldset>
          <legend>Questions about the file</legend>
          {fields.map((field) => (
            <Field key={field.name} {...field} />
          ))}
        </fieldset>
        {clashes.map((clash) => (
          <p key={clash} class="fault" role="alert">
            {clash}
          </p>
        ))}
        <button type="submit" disabled={clashes.length > 0}>
          Use these answers
        </button>
      </Form>
    </div>
  );
}
