import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Fault, needsKey, type Outcome, useKey } from "../api";
import { Form } from "./fields";
import { Failure, Loading } from "./status";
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

/** A fault's message lists only its first problems, so a longer list gets a table. */
export function Problems({ fault }: { fault: Fault }): JSX.Element {
  const { problems = [] } = fault;
  return (
    <>
      <Failure fault={fault} />
      {problems.length > PROBLEMS_IN_MESSAGE && (
        <DataTable label="Problems" rows={problems} columns={[{ title: "Problem", text: ({ message }) => message }]} />
      )}
    </>
  );
}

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
  // The form that asked for a key goes once there is one.
  useEffect(() => setOutcome((last) => (last !== "waiting" && needsKey(last?.fault) ? undefined : last)), [useKey()]);
  const done = outcome === "waiting" ? undefined : outcome;
  return (
    <>
      <Form inRow={!column} onSubmit={submit}>
        {children}
      </Form>
      {outcome === "waiting" && <Loading />}
      {done?.fault && <Problems fault={done.fault} />}
      {done?.data && said && (
        <p class="callout" role="status">
          {said(done.data)}
        </p>
      )}
    </>
  );
}
