import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { amend, currentParameters, edit, isBeingEdited, type Parameters } from "../address";
import type { Fault } from "../api";
import { grouped } from "../format";
import { type Asked, isRiderChoice, type Question } from "./answers";
import { Field, type FieldProps, type Options } from "./fields";

/** Any product's form, from its own questions. */

const NO_OR_YES: Options = [
  ["false", "No"],
  ["true", "Yes"],
];
/** An amount's limits are worth showing only where the product has set them. */
const UNBOUNDED = 1e15;

function fieldOf(
  { name, label, help, type, required, default: fallback, choices, min, max }: Question,
  value: string,
): FieldProps {
  const limits =
    min !== null && max !== null && Number(max) < UNBOUNDED ? `From ${grouped(min)} to ${grouped(max)}.` : "";
  const listed: Options | undefined = choices?.map((choice) => [String(choice.value), choice.label]);
  const blank: Options = (required && !isRiderChoice(name)) || fallback !== null ? [] : [["", "None"]];
  return {
    name,
    label,
    value,
    hint: [limits, help].filter(Boolean).join(" ") || undefined,
    options: type === "BOOLEAN" ? NO_OR_YES : listed && [...blank, ...listed],
    type: type === "DATE" ? "date" : undefined,
    numeric: type !== "DATE",
  };
}

/** Takes out of the address every entry that no longer applies, and corrects any that has moved. */
export function useTidyAnswers(asked: Asked | undefined, entered: Parameters, prefix = ""): void {
  useEffect(() => {
    const stale = Object.keys(entered).filter((name) => asked && entered[name] !== asked.entries[name]);
    if (asked && stale.length > 0) {
      const names = [...stale, ...Object.keys(asked.answers).filter((name) => !(name in entered))];
      amend(Object.fromEntries(names.map((name) => [prefix + name, asked.entries[name]])));
    }
  }, [asked]);
}

/** Each answer lives in the address, under its name after `prefix`. The first edit fixes the examples there too. */
export function Answers({
  asked: { questions, answers },
  prefix = "",
  fault,
}: {
  asked: Asked;
  prefix?: string;
  fault?: Fault;
}): JSX.Element {
  const parameters = currentParameters();
  const shown = Object.fromEntries(
    Object.entries(answers).map(([name, value]) => [prefix + name, parameters[prefix + name] ?? value]),
  );
  // On the way from 20000 to 200000, an amount may rule a rider out. The next keystroke brings the rider back.
  const beforeTyping = useRef(shown);
  const enter = ({ name, choices }: Question, value: string): void => {
    if (choices || !isBeingEdited(prefix + name)) beforeTyping.current = shown;
    edit(prefix + name, value, beforeTyping.current);
  };
  const fieldsOf = (respondent: Question["askedOf"]): JSX.Element[] =>
    questions
      .filter(({ askedOf }) => askedOf === respondent)
      .map((question) => (
        <Field
          {...fieldOf(question, parameters[prefix + question.name] ?? answers[question.name] ?? "")}
          key={question.name}
          fault={fault}
          onInput={(value) => enter(question, value)}
        />
      ));
  const underwriters = fieldsOf("UNDERWRITER");
  return (
    <>
      {fieldsOf("CUSTOMER")}
      {underwriters.length > 0 && (
        <fieldset class="underwriting">
          <legend>For the underwriter</legend>
          <p class="muted">A customer's form leaves these questions out.</p>
          {underwriters}
        </fieldset>
      )}
    </>
  );
}
