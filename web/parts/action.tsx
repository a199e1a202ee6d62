import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Outcome } from "../api";
import { Form } from "./fields";
import { Failure, Loading } from "./states";
import { DataTable } from "./tables";

interface ActionProps<Data> {
  send(values: Record<string, string>, form: FormData): Promise<Outcome<Data>>;
  onDone?(data: Data): void;
  /** What is said once it has worked. */
  said?(data: Data): ComponentChildren;
  /** Its fields and buttons. */
  children: ComponentChildren;
  column?: boolean;
}

const PROBLEMS_IN_MESSAGE = 20;

/** A form that writes. It cannot be sent twice at once, and keeps its entries if it is refused. */
export function Action<Data>({ send, onDone, said, children, column }: ActionProps<Data>): JSX.Element {
  const [outcome, setOutcome] = useState<Outcome<Data> | "waiting">();
  const submit = async (values: Record<string, string>, form: FormData): Promise<void> => {
    if (outcome === "waiting") return;
    setOutcome("waiting");
    const result = await send(values, form);
    setOutcome(result);
    if (result.data) onDone?.(result.data);
  };
  const done = outcome === "waiting" ? undefined : outcome;
  const problems = done?.fault?.problems ?? [];
  return (
    <>
      <Form inRow={!column} onSubmit={submit}>
        {children}
      </Form>
      {outcome === "waiting" && <Loading />}
      {done?.fault && <Failure fault={done.fault} />}
      {problems.length > PROBLEMS_IN_MESSAGE && (
        <DataTable label="Problems" rows={problems} columns={[{ title: "Problem", text: ({ message }) => message }]} />
      )}
      {done?.data && said && (
        <p class="callout" role="status">
          {said(done.data)}
        </p>
      )}
    </>
  );
}
