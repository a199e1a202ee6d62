/** Files among a request's variables, which are sent by the GraphQL multipart convention. */

function filesIn(value: unknown, path = "variables"): [path: string, file: File][] {
  if (value instanceof File) return [[path, value]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, part]) => filesIn(part, `${path}.${name}`));
}

export function bodyOf(query: string, variables: unknown): string | FormData {
  const files = filesIn(variables);
  const operations = JSON.stringify({ query, variables }, (_, value) => (value instanceof File ? null : value));
  if (files.length === 0) return operations;
  const form = new FormData();
  form.set("operations", operations);
  form.set("map", JSON.stringify(Object.fromEntries(files.map(([path], index) => [index, [path]]))));
  for (const [index, [, file]] of files.entries()) form.set(String(index), file);
  return form;
}

/** A browser refuses to read a file that was saved again after it was chosen, and reports that as a failed request. */
export async function changedFile(variables: unknown): Promise<File | undefined> {
  for (const [, file] of filesIn(variables))
    try {
      await file.arrayBuffer();
    } catch {
      return file;
    }
  return undefined;
}

const numbers = new WeakMap<File, number>();
let filesSeen = 0;

/** Text that changes whenever the value does. A file that is chosen again counts as another. */
export const identityOf = (value: unknown): string =>
  JSON.stringify(value, (_, part) => {
    if (!(part instanceof File)) return part;
    if (!numbers.has(part)) numbers.set(part, ++filesSeen);
    return `File ${numbers.get(part)}`;
  });

/** A text file as editors save it: UTF-16 with its mark, UTF-8, or else the Western code page of Windows. */
export async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { 255: "utf-16le", 254: "utf-16be" }[bytes[0] ?? 0];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
