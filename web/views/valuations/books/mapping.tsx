import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PortfolioImportInput } from "../../../generated/operations";
import type { Options } from "../../../parts/fields";
import { FileButton } from "../../../parts/file-field";
import { CommonOptions, completeRows, type FileOptions, WordMapping } from "../../../parts/file-options";
import { RowsField } from "../../../parts/rows-field";
import { save } from "../../../parts/save";
import { textOf } from "../../../uploads";

/** How a book's file is read. A saved mapping is the same JSON that `graunt value` saves. */

export type Mapping = FileOptions &
  Pick<PortfolioImportInput, "columns" | "product"> & { constants?: Record<string, string> };

/** What a column can be read as, beside the answers of the book's plans. */
export const BOOK_COLUMNS: Record<string, string> = {
  id: "Policy number",
  product: "Product",
  productVersion: "Product's version",
  startDate: "Start date",
  monthsInForce: "Months in force",
  yearsInForce: "Years in force",
  count: "Count of policies",
  sex: "Sex",
  age: "Age at entry",
  attainedAge: "Age today",
  birthDate: "Date of birth",
  amount: "Amount",
  totalAmount: "Amount of the whole row",
  term: "Term in years",
  termMonths: "Term in months",
  remainingTerm: "Remaining term",
  maturityDate: "Maturity date",
  premiumTerm: "Years of premiums",
  frequency: "Premiums a year",
  instalment: "Instalment",
  annualPremium: "Annual premium",
  monthlyPremium: "Monthly premium",
  totalInstalment: "Instalment of the whole row",
  totalAnnualPremium: "Annual premium of the whole row",
  totalMonthlyPremium: "Monthly premium of the whole row",
  mortalityFactor: "Mortality factor",
  mortalityPercent: "Mortality in per cent",
  extraMortality: "Extra mortality",
  extraMortalityPercent: "Extra mortality in per cent",
  status: "Status",
  exitDate: "Date of exit",
  state: "State",
  stateSince: "In that state since",
  currency: "Currency",
  account: "Account",
  bonus: "Bonus attached",
};

export const completeMapping = (mapping: Mapping): Mapping => ({
  ...completeRows(mapping),
  columns: mapping.columns?.filter(({ name, header }) => name && header),
  constants: Object.fromEntries(
    Object.entries(mapping.constants ?? {}).filter(([name, value]) => name && value !== ""),
  ),
});

interface MappingProps {
  mapping: Mapping;
  /** What a column can be read as. */
  names: Options;
  onChange(mapping: Mapping): void;
}

export function SavedMapping({ mapping, onChange }: Omit<MappingProps, "names">): JSX.Element {
  const [fault, setFault] = useState<string>();
  const load = async (file: File): Promise<void> => {
    try {
      const saved: Mapping = JSON.parse(await textOf(file));
      // This throws where a list is none, before the page depends on it.
      onChange(completeMapping(saved));
      setFault(undefined);
    } catch {
      setFault(`${file.name} is not a saved mapping.`);
    }
  };
  const text = `${JSON.stringify(completeMapping(mapping), null, 2)}\n`;
  return (
    <p class="actions">
      <FileButton label="Use a saved mapping" look="link" onChoose={load} />
      <button
        type="button"
        class="link"
        onClick={() => save("mapping.json", new Blob([text], { type: "application/json" }))}
      >
        Save this mapping
      </button>
      {fault && (
        <span class="fault" role="alert">
          {fault}
        </span>
      )}
    </p>
  );
}

export function MappingFields({ mapping, names, onChange }: MappingProps): JSX.Element {
  const props = { options: mapping, columns: names, onChange };
  // Rows are kept as a list, since two of them may have the same name while one is being typed.
  const [typed, setTyped] = useState<{ rows: Record<"name" | "value", string>[]; constants: Mapping["constants"] }>();
  const stored = Object.entries(mapping.constants ?? {}).map(([name, value]) => ({ name, value: String(value) }));
  return (
    <>
      <WordMapping {...props} />
      <RowsField
        legend="What the file leaves out"
        hint="For example, frequency is 12 in every row."
        adding="Add a constant"
        fields={[
          { name: "name", label: "The column", suggestions: names },
          { name: "value", label: "Is always" },
        ]}
        rows={typed && typed.constants === mapping.constants ? typed.rows : stored}
        onChange={(rows) => {
          const constants = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
          setTyped({ rows, constants });
          onChange({ ...mapping, constants });
        }}
      />
      <details>
        <summary>More on how the file is read</summary>
        <RowsField
          legend="Columns that you have mapped"
          adding="Map a column"
          fields={[
            { name: "header", label: "The header" },
            { name: "name", label: "Is read as", suggestions: names },
          ]}
          rows={mapping.columns ?? []}
          onChange={(columns) => onChange({ ...mapping, columns })}
        />
        <CommonOptions {...props} />
      </details>
    </>
  );
}
