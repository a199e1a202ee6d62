import type { JSX } from "preact";
import { picked, request, useLatest, useLoaded, useQuery } from "../../../api";
import { ImportPortfolio, PlanQuestions, type PortfolioImportInput } from "../../../generated/operations";
import { Problems } from "../../../parts/action";
import { OnBasis } from "../../../parts/basis";
import { Field, type Options } from "../../../parts/fields";
import { FileField } from "../../../parts/file-field";
import { withOptions } from "../../../parts/file-options";
import { Release } from "../../../parts/release";
import { Empty, Loading, Section } from "../../../parts/status";
import { useKept, useKeptFields } from "../kept";
import { BOOK_COLUMNS, completeMapping, type Mapping, MappingFields, SavedMapping } from "./mapping";
import { BookQuestions } from "./questions";
import { BookTotals, ColumnMap } from "./reading";

const EXAMPLE = { name: "made-up-book.csv", load: () => import("../../../../examples/made-up-book.csv") };

/** The names that a column can have: those of any book, and the further answers of the plan that was chosen or found. */
function useColumnNames(products: readonly string[]): Options {
  const keys = [...new Set(products)].filter(Boolean);
  const plans =
    useLatest(useLoaded(keys.join(), () => Promise.all(keys.map((key) => request(PlanQuestions, { key }))))) ?? [];
  const answers = plans.flatMap(({ data }) => data?.product?.questions.map(({ name, label }) => [name, label]) ?? []);
  return Object.entries({ ...BOOK_COLUMNS, ...Object.fromEntries(answers), ...BOOK_COLUMNS });
}

function Mapped({ file, plans, onDiscard }: { file: File; plans: Options; onDiscard(): void }): JSX.Element {
  const [mapping, setMapping] = useKept<Mapping>("book's mapping", {});
  const choices = useKeptFields("book's answers");
  const naming = useKeptFields("book's heading");
  const discard = (): void => {
    for (const clear of [setMapping, choices.discard, naming.discard, onDiscard]) clear(undefined);
  };
  const reading = { ...completeMapping(mapping), fileName: file.name, file };
  const { outcome } = useQuery(ImportPortfolio, {
    input: { ...reading, key: "preview", reason: "Preview", dryRun: true },
  });
  const [book, fault] = [outcome?.data?.portfolioImport ?? undefined, outcome?.fault];
  // The columns stay up after a choice that the server refuses, so that the choice can be taken back.
  const last = useLatest(book && { book, fileName: file.name });
  const known = last?.fileName === file.name ? last.book.reading : undefined;
  const names = useColumnNames([mapping.product?.key ?? "", ...(known?.totals.map(({ product }) => product) ?? [])]);
  return (
    <OnBasis lines={[`The file ${file.name}`]}>
      <p>
        <button type="button" class="link" onClick={discard}>
          Discard this file and its answers
        </button>
      </p>
      {fault?.questions ? (
        <BookQuestions
          questions={fault.questions}
          choices={choices}
          onAnswer={(answers) => setMapping(answers.reduce(withOptions<Mapping>, mapping))}
        />
      ) : (
        fault && <Problems fault={fault} />
      )}
      <Section title="Columns and values">
        <div class="grid roomy">
          <Field
            name="product"
            label="Product"
            value={mapping.product?.key ?? ""}
            hint={mapping.product?.version ? `The mapping names version ${mapping.product.version}.` : undefined}
            options={[["", "As the file says"], ...plans]}
            onInput={(product) => setMapping({ ...mapping, product: product ? { key: product } : undefined })}
          />
        </div>
        {known && <ColumnMap columns={known.columns} names={names} mapping={mapping} onChange={setMapping} />}
        <MappingFields mapping={mapping} names={names} onChange={setMapping} />
        <SavedMapping mapping={mapping} onChange={setMapping} />
      </Section>
      {!outcome && <Loading />}
      {book && <BookTotals book={book} />}
      <Section title="Store the book">
        {fault && <Empty>The book can be stored once the file has been read. See the note above the columns.</Empty>}
        <Release
          type="Portfolio"
          versionKey={book ? naming.field("key").value.trim() : ""}
          onStored={discard}
          inputOf={(heading, { title }): PortfolioImportInput => ({
            ...reading,
            ...heading,
            title: title || undefined,
          })}
          publish={async (input) =>
            picked(await request(ImportPortfolio, { input }), ({ portfolioImport }) => portfolioImport)
          }
        >
          <div class="grid roomy">
            <Field {...naming.field("key")} label="Book's key" hint="Such as book-2026." required />
            <Field {...naming.field("title")} label="Title" />
          </div>
        </Release>
      </Section>
    </OnBasis>
  );
}

export function BookImport({ plans }: { plans: Options }): JSX.Element {
  const [file, setFile] = useKept<File | undefined>("book's file", undefined);
  return (
    <div>
      <h1>Import a book</h1>
      <Empty>
        A book has one policy, or one group of like policies, to a row. You will see how it is read before it is stored.
      </Empty>
      <FileField
        label="Choose a file"
        hint="CSV or a workbook. For a file above 20 MB, use graunt value."
        file={file}
        example={EXAMPLE}
        onChoose={setFile}
      />
      {file && <Mapped file={file} plans={plans} onDiscard={() => setFile(undefined)} />}
    </div>
  );
}
