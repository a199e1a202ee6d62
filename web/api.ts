import { useEffect, useRef, useState } from "preact/hooks";
import { forgetPrivate, isPrivateVariable } from "./private-parameters";
import { currentToken, endSession, sessionId } from "./sign-in/session";
import { bodyOf, changedFile, identityOf } from "./uploads";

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

export interface Page<Node> {
  nodes: readonly Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export type Outcome<Data> = { data: Data; fault?: undefined } | { data?: undefined; fault: Fault };

// The key lasts for the tab, and is never put in an address.
const KEY = "graunt-key";
const WRITTEN = "graunt-written";
const KEY_CHANGED = "graunt-key-changed";

/** The key, or for a person who has signed in, an id that stays the same when their token is renewed. */
export const storedKey = (): string | null => sessionStorage.getItem(KEY) ?? sessionId();

export const dropKey = (): void => sessionStorage.removeItem(KEY);

/** GraphiQL gets a copy of the key when the explorer opens it, so the tabs tell each other when a key is forgotten. */
const forgotten = new BroadcastChannel("graunt-forgotten");

export function onForgottenElsewhere(forget: () => void): void {
  forgotten.onmessage = ({ data }) => data === storedKey() && forget();
}

/** A key takes the place of a sign-in, and null ends both. */
export function storeKey(key: string | null): void {
  if (!key && storedKey()) forgotten.postMessage(storedKey());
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

export async function keyHeader(given?: string): Promise<Record<string, string>> {
  const secret = given ?? sessionStorage.getItem(KEY) ?? (await currentToken());
  return secret ? { authorization: `Bearer ${secret.replace(/[^ -~]/g, "?")}` } : {};
}

/** `secret` is a key to try in place of the tab's own. After a write, every view reads again. */
export async function request<Data, Variables>(
  { text }: Operation<Data, Variables>,
  variables: Variables,
  secret?: string,
): Promise<Outcome<Data>> {
  const changed = await changedFile(variables);
  if (changed)
    return {
      fault: {
        code: "FILE_CHANGED",
        message: `${changed.name} has changed since you chose it. Choose the file again.`,
      },
    };
  try {
    const body = bodyOf(text, variables);
    const headers = {
      accept: "application/json",
      ...(await keyHeader(secret)),
      ...(typeof body === "string" && { "content-type": "application/json" }),
    };
    const reply: { data: Data; errors?: { message: string; extensions: Omit<Fault, "message"> }[] } = await (
      await fetch("/graphql", { method: "POST", headers, body })
    ).json();
    const [error] = reply.errors ?? [];
    if (error) return { fault: { message: error.message, ...error.extensions } };
    if (text.startsWith("mutation") && !Object(variables).input?.dryRun) refresh();
    return { data: reply.data };
  } catch {
    return { fault: { code: "UNAVAILABLE", message: "The server does not answer. Try again in a moment." } };
  }
}

/** Every node of a connection. `load` gives the page after a cursor. */
export async function allPages<Node>(
  load: (after?: string) => Promise<Outcome<Page<Node> | null | undefined>>,
): Promise<Outcome<Node[]>> {
  const nodes: Node[] = [];
  for (let after: string | undefined; ; ) {
    const { data, fault } = await load(after);
    if (fault) return { fault };
    nodes.push(...(data?.nodes ?? []));
    if (!data?.pageInfo.hasNextPage) return { data: nodes };
    after = data.pageInfo.endCursor ?? undefined;
  }
}

/** The same outcome, with a part of its data. */
export const picked = <Data, Part>(outcome: Outcome<Data>, pick: (data: Data) => Part): Outcome<Part> =>
  outcome.fault ? { fault: outcome.fault } : { data: pick(outcome.data) };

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
    value instanceof File
      ? null
      : typeof value === "string" && isPrivateVariable(name, value, storedKey() !== null)
        ? ""
        : value;
  return `/graphql?${new URLSearchParams({ query: text, variables: JSON.stringify(variables, shared, 2) })}`;
}

/** Makes every view read again. */
export function refresh(): void {
  dispatchEvent(new Event(WRITTEN));
}

/** A keystroke waits this long for the next. */
const TYPING_MS = 150;

/**
 * Runs `load` again whenever `id`, the key or the data change. A new `id` ends the earlier result at once. A new key or a
 * write leaves the result up until the next has come, so that the forms within it keep their entries.
 */
export function useLoaded<Result>(id: string, load: () => Promise<Result>): Result | undefined {
  const [writes, setWrites] = useState(0);
  const key = useKey();
  const [loaded, setLoaded] = useState<{ id: string; result: Result }>();
  const lastId = useRef(id);
  useEffect(() => {
    let wanted = true;
    const again = (): void => setWrites(writes + 1);
    const timer = setTimeout(
      () => load().then((result) => wanted && setLoaded({ id, result })),
      lastId.current === id ? 0 : TYPING_MS,
    );
    lastId.current = id;
    addEventListener(WRITTEN, again);
    return () => {
      wanted = false;
      clearTimeout(timer);
      removeEventListener(WRITTEN, again);
    };
  }, [id, key, writes]);
  return loaded?.id === id ? loaded.result : undefined;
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
    outcome: useLoaded(identityOf([operation.text, variables]), () => request(operation, variables)),
  };
}
