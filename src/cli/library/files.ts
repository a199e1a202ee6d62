import { readdir, readFile, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { unzipSync } from "fflate";
import { at } from "../../base/lists.js";
import { firstBytes } from "../first-bytes.js";

/** The files of a folder or a zip. */

export interface LibraryFile {
  /** Within the library, with forward slashes. */
  name: string;
  size: number;
  read(): Promise<Uint8Array>;
}

const TABLE_FILE = /\.(xml|xtbml|csv|tsv|txt|dat|prn|xlsx|xlsm|xls|ods)$/i;
/** What file managers and spreadsheets leave beside a file. */
const LITTER = /(^|\/)(\.|~\$|__MACOSX\/)/;
const WORKBOOK_PARTS = ["[Content_Types].xml", "mimetype", "xl/workbook.xml", "content.xml"];

async function inFolder(folder: string): Promise<LibraryFile[]> {
  const files: LibraryFile[] = [];
  for (const name of await readdir(folder, { recursive: true })) {
    const path = join(folder, name);
    // A link that leads nowhere fails when it is read, and is listed then.
    const found = await stat(path).catch(() => undefined);
    if (found?.isFile() ?? true)
      files.push({ name: name.replaceAll(sep, "/"), size: found?.size ?? 0, read: () => readFile(path) });
  }
  return files;
}

function inZip(bytes: Uint8Array): LibraryFile[] | undefined {
  const files: LibraryFile[] = [];
  // Each is unpacked when its turn comes, into no more room than it declares.
  const unpacked = async (name: string): Promise<Uint8Array> =>
    at(Object.values(unzipSync(bytes, { filter: (each) => each.name === name })), 0);
  try {
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!name.endsWith("/")) files.push({ name, size: originalSize, read: () => unpacked(name) });
        return false;
      },
    });
  } catch {
    return undefined;
  }
  return files.some(({ name }) => WORKBOOK_PARTS.includes(name)) ? undefined : files;
}

/** Undefined where the path is one table's file. `others` are files of no table's format. */
export async function libraryAt(path: string): Promise<{ files: LibraryFile[]; others: string[] } | undefined> {
  const isFolder = (await stat(path)).isDirectory();
  const isZip = !isFolder && Buffer.from(await firstBytes(path, 4)).toString("hex") === "504b0304";
  const all = isFolder ? await inFolder(path) : isZip ? inZip(await readFile(path)) : undefined;
  const wanted = all
    ?.filter(({ name }) => !LITTER.test(name))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return (
    wanted && {
      files: wanted.filter(({ name }) => TABLE_FILE.test(name)),
      others: wanted.flatMap(({ name }) => (TABLE_FILE.test(name) ? [] : name)),
    }
  );
}
