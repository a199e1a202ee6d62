import type { JSX } from "preact";
import { picked, request, useQuery } from "../../api";
import {
  ImportTable,
  type ImportTableMutation,
  ReplacedTable,
  type TableImportInput,
} from "../../generated/operations";
import { TableRelease } from "../../parts/table-release";

export type Imported = NonNullable<ImportTableMutation["tableImport"]>;
/** A file, and how it is to be read. */
export type Reading = Omit<TableImportInput, "key" | "reason">;

export const previewOf = (reading: Reading, key = "preview"): { input: TableImportInput } => ({
  input: { ...reading, key, reason: "Preview", dryRun: true },
});

function FarDifferences({ reading, tableKey }: { reading: Reading; tableKey: string }): JSX.Element | null {
  const replaces = useQuery(ReplacedTable, previewOf(reading, tableKey)).outcome?.data?.tableImport?.replaces;
  if (!replaces?.differences.length) return null;
  return (
    <p class="fault">
      {tableKey} holds a very different table. {replaces.differences.join(" ")}
    </p>
  );
}

export function Publish({ reading, preview }: { reading: Reading; preview: Imported | undefined }): JSX.Element {
  const { title, source } = preview?.table ?? {};
  return (
    <TableRelease
      subject={preview && reading}
      suggested={{ title: title === "preview" ? undefined : title, source: source ?? undefined }}
      cautionFor={(key) => <FarDifferences reading={reading} tableKey={key} />}
      inputOf={(heading, own): TableImportInput => ({ ...own, ...heading })}
      publish={async (input) => picked(await request(ImportTable, { input }), ({ tableImport }) => tableImport?.table)}
      changeOf={(tableImport) => ({ tableImport })}
    />
  );
}
