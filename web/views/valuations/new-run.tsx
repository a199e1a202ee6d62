import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go } from "../../address";
import { type FileQuestion, type Outcome, request } from "../../api";
import { today } from "../../format";
import {
  ImportPortfolio,
  type Ref,
  type ScenarioInput,
  StartValuation,
  type StartValuationMutation,
} from "../../generated/operations";
import { Action } from "../../parts/action";
import { Field } from "../../parts/fields";
import type { CheckedBook } from "./book-reading";
import { MappingFields, type MappingTexts, mappingOf, Questions, withMapping } from "./mapping";
import type { PageProps } from "./page";

const SCENARIOS: ScenarioInput[] = [
  { name: "Mortality +10%", mortalityFactor: "1.1" },
  { name: "Mortality −10%", mortalityFactor: "0.9" },
  { name: "Lapses +25%", lapseFactor: "1.25" },
  { name: "Expenses +10%", expenseFactor: "1.1" },
  { name: "Interest +1 point", interestShift: "0.01" },
  { name: "Interest −1 point", interestShift: "-0.01" },
];

function start(
  portfolio: Ref,
  values: Record<string, string>,
  form: FormData,
): Promise<Outcome<StartValuationMutation>> {
  const scenarios = SCENARIOS.filter(({ name }) => form.getAll("scenario").includes(name));
  if (values.other) scenarios.push({ name: `On ${values.other}`, assumptions: { key: values.other } });
  const idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const input = {
    portfolio,
    assumptions: { key: values.assumptions ?? "" },
    date: values.date ?? "",
    lifeCapital: "capital" in values,
    scenarios,
    idempotencyKey,
  };
  return request(StartValuation, { input });
}

export function NewRun({
  sets,
  portfolios,
  plans,
  onChecked,
}: PageProps & { onChecked(book: CheckedBook | undefined): void }): JSX.Element {
  const [portfolio, setPortfolio] = useState("");
  const [texts, setTexts] = useState<MappingTexts>({});
  const [questions, setQuestions] = useState<FileQuestion[]>([]);

  const send = async (
    values: Record<string, string>,
    form: FormData,
  ): Promise<Outcome<Partial<StartValuationMutation>>> => {
    const file = form.get("file");
    if (!(file instanceof File)) return start({ key: portfolio }, values, form);
    const answered = form
      .getAll("answer")
      .reduce((all, answer) => withMapping(all, JSON.parse(String(answer) || "{}")), texts);
    const dryRun = "check" in values;
    const input = {
      ...mappingOf(answered),
      key: values.key ?? "",
      reason: `For a valuation on ${values.date}`,
      fileName: file.name,
      file: null,
      dryRun,
    };
    setTexts(answered);
    onChecked(undefined);
    const { data, fault } = await request(ImportPortfolio, { input }, file);
    setQuestions(fault?.questions ?? []);
    if (fault)
      return {
        fault: fault.questions
          ? { ...fault, message: "Nothing was stored. Answer the questions about the file above, and send it again." }
          : fault,
      };
    if (!dryRun) return start({ key: input.key, version: data.portfolioImport?.version }, values, form);
    onChecked(data.portfolioImport ?? undefined);
    return { data: {} };
  };
  const forgetFile = (): void => {
    setQuestions([]);
    onChecked(undefined);
  };

  return (
    <Action
      column
      send={send}
      onDone={({ valuationStart }) => valuationStart && go({ view: "valuations", id: valuationStart.id })}
    >
      <Field
        name="portfolio"
        label="Book"
        value={portfolio}
        options={[["", "Upload a file"], ...portfolios]}
        onInput={setPortfolio}
      />
      {!portfolio && (
        <>
          <Field
            name="file"
            label="CSV file or workbook"
            type="file"
            required
            hint="For a file above 20 MB, use graunt value."
            onInput={forgetFile}
          />
          <Field name="key" label="Store it under the key" required />
          <MappingFields texts={texts} plans={plans} onChange={setTexts} />
          {questions.length > 0 && <Questions questions={questions} />}
          <p>
            <button type="submit" name="check">
              Check the file
            </button>
          </p>
        </>
      )}
      <Field name="assumptions" label="Assumptions" options={sets} />
      <Field name="date" label="Valuation date" type="date" value={today()} required />
      <fieldset class="choices">
        <legend>Beside the base</legend>
        <label>
          <input type="checkbox" name="capital" /> Life capital
        </label>
        {SCENARIOS.map(({ name }) => (
          <label key={name}>
            <input type="checkbox" name="scenario" value={name} /> {name}
          </label>
        ))}
      </fieldset>
      <Field name="other" label="And on another set" options={[["", "None"], ...sets]} />
      <button type="submit">Value</button>
    </Action>
  );
}
