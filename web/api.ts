import { useEffect, useRef, useState } from "preact/hooks";
import { forgetPrivate, isPrivateVariable } from "./private-parameters";
import { currentToken, endSession, sessionId } from "./sign-in/session";

/** A query's text, with the types that the build derives from schema.graphql. */
export interface Operation<Data, Variables> {
  text: string;
  types?: (variables: Variables) => Data;
}

export interface Candidate {
  label: string;
  sheet: string | null;
  column: string | null;
  filter: { column: string; value: string }[];
  /** Why it cannot be read as it stands. */
  reason?: string;
}

interface FileAnswer {
  label: string;
  /** What to add to the request's input. */
  options: object;
}

export interface FileQuestion {
  subject: string;
  message: string;
  suggested: FileAnswer;
  others: FileAnswer[];
  /** Nothing in the file speaks for the suggested answer. */
  isExample: boolean;
}

export interface Fault {
  message: string;
  code: string;
  field?: string;
  problems?: { field?: string; message: string }[];
  candidates?: Candidate[];
  unread?: Candidate[];
  singleYears?: Candidate[];
  options?: string[];
  questions?: FileQuestion[];
}

export type Outcome<Data> = { data: Data; fault?: undefined } | { data?: undefined; fault: Fault };

// The key lasts for the tab, and is never put in an address.
const KEY = "graunt-key";
const WRITTEN = "graunt-written";
const KEY_CHANGED = "graunt-key-changed";

/** The key, or for a person who has signed in, an id that stays the same when their token is renewed. */
export const storedKey = (): string | null => sessionStorage.getItem(KEY) ?? sessionId();

export const dropKey = (): void => sessionStorage.removeItem(KEY);

/** A key takes the place of a sign-in, and null ends both. */
export function storeKey(key: string | null): void {
  endSession();
  if (key) sessionStorage.setItem(KEY, key.trim());
  else {
    dropKey();
    forgetPrivate();
  }
  dispatchEvent(new Event(KEY_CHANGED));
}

export function useKey(): string | null {
  const [key, setKey] = useState(storedKey);
  useEffect(() => {
    const update = (): void => setKey(storedKey());
    addEventListener(KEY_CHANGED, update);
    return () => removeEventListener(KEY_CHANGED, update);
  }, []);
  return key;
}

export async function keyHeader(): Promise<Record<string, string>> {
  const secret = sessionStorage.getItem(KEY) ?? (await currentToken());
  return secret ? { authorization: `Bearer ${secret.replace(/[^ -~]/g, "?")}` } : {};
}

export async function request<Data, Variables>(
  { text }: Operation<Data, Variables>,
  variables: Variables,
  file?: File,
): Promise<Outcome<Data>> {
  const operations = JSON.stringify({ query: text, variables });
  const form = new FormData();
  form.set("operations", operations);
  form.set("map", '{"file": ["variables.input.file"]}');
  if (file) form.set("file", file);
  try {
    const headers = {
      accept: "application/json",
      ...(await keyHeader()),
      ...(!file && { "content-type": "application/json" }),
    };
    const reply: { data: Data; errors?: { message: string; extensions: Omit<Fault, "message"> }[] } = await (
      await fetch("/graphql", { method: "POST", headers, body: file ? form : operations })
    ).json();
    const [error] = reply.errors ?? [];
    return error ? { fault: { message: error.message, ...error.extensions } } : { data: reply.data };
  } catch {
    return { fault: { code: "UNAVAILABLE", message: "The server does not answer. Reload the page to try again." } };
  }
}

export const needsKey = (fault: Fault | undefined): boolean =>
  fault?.code === "UNAUTHENTICATED" || fault?.code === "FORBIDDEN";

export interface Query<Data> {
  /** Undefined while it loads. An answer to earlier variables is never shown as the answer to these. */
  outcome?: Outcome<Data>;
  graphiql: string;
}

/** GraphiQL keeps its variables in its address, so private values are left blank there. */
export function graphiqlAddress<Data, Variables>({ text }: Operation<Data, Variables>, variables: Variables): string {
  const shared = (name: string, value: unknown): unknown =>
    typeof value === "string" && isPrivateVariable(name, value, storedKey() !== null) ? "" : value;
  return `/graphql?${new URLSearchParams({ query: text, variables: JSON.stringify(variables, shared, 2) })}`;
}

/** After a write, so that every view reads again. */
export function refresh(): void {
  dispatchEvent(new Event(WRITTEN));
}

/** A keystroke waits this long for the next. */
const TYPING_MS = 150;

/** Runs `load` again whenever `id`, the key or the data change. From that instant the earlier result is gone. */
export function useLoaded<Result>(id: string, load: () => Promise<Result>): Result | undefined {
  const [writes, setWrites] = useState(0);
  const current = `${useKey()} ${writes} ${id}`;
  const [loaded, setLoaded] = useState<{ id: string; result: Result }>();
  const hasRun = useRef(false);
  useEffect(() => {
    let wanted = true;
    const again = (): void => setWrites(writes + 1);
    const timer = setTimeout(
      () => load().then((result) => wanted && setLoaded({ id: current, result })),
      hasRun.current ? TYPING_MS : 0,
    );
    hasRun.current = true;
    addEventListener(WRITTEN, again);
    return () => {
      wanted = false;
      clearTimeout(timer);
      removeEventListener(WRITTEN, again);
    };
  }, [current]);
  return loaded?.id === current ? loaded.result : undefined;
}

/** The newest value that there has been. A form stays up on it while its next questions load, so the cursor keeps its place. */
export function useLatest<Value>(value: Value | undefined): Value | undefined {
  const latest = useRef(value);
  latest.current = value ?? latest.current;
  return latest.current;
}

export function useQuery<Data, Variables>(operation: Operation<Data, Variables>, variables: Variables): Query<Data> {
  const graphiql = graphiqlAddress(operation, variables);
  return {
    graphiql,
    outcome: useLoaded(JSON.stringify([operation.text, variables]), () => request(operation, variables)),
  };
}
