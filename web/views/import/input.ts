import type { ImportTableMutation, TableImportInput } from "../../generated/operations.js";

export type Choices = Partial<TableImportInput>;
export type Imported = NonNullable<ImportTableMutation["tableImport"]>;

export const inputOf = (fileName: string, choices: Choices): TableImportInput => ({
  key: "preview",
  reason: "Preview",
  fileName,
  file: null,
  dryRun: true,
  ...choices,
});
