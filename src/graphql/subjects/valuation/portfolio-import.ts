import { randomInt } from "node:crypto";
import { z } from "zod";
import { requireUnused } from "../../../base/checks.js";
import { fileQuestionSchema } from "../../../base/file-questions.js";
import { parseInput } from "../../../base/input.js";
import { badInput } from "../../../base/refusal.js";
import { parseJson } from "../../../catalog/canonical.js";
import { dropBatches } from "../../../catalog/log/batches.js";
import { requireText } from "../../../catalog/text.js";
import { productRefSchema } from "../../../catalog/versions/refs.js";
import { portfolioOptions } from "../../../formats/portfolio/header.js";
import { ROWS_PER_BATCH } from "../../../projection/book/rows.js";
import { checkHeading } from "../../../publishing/publish.js";
import type { Staged } from "../../../valuation/portfolios.js";
import { importStaged } from "../../../valuation/portfolios.js";
import { stageBatch, stagingPosition } from "../../../valuation/staging.js";
import type { Inputs } from "../../builder.js";
import { builder, may, must, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { headingFields } from "../common.js";
import { fileFields, policyFileFields, uploadOf } from "../files.js";
import { ProductRef } from "../references.js";
import { Portfolio } from "./portfolios.js";

const READING_COST = 100_000;

const productField = (t: Inputs) =>
  t.field({
    type: ProductRef,
    ...may(
      "The plan of the portfolio's policies. Left out, the column `product` names each row's plan. With no version, a row takes its own `productVersion`, else that of the recorded sale whose reference is the row's id, else the version in force on the policy's first day.",
    ),
  });

const ColumnInput = builder.inputType("PortfolioColumn", {
  description: "Says what one column of a portfolio's file holds.",
  fields: (t) => ({
    name: t.string(
      must(
        "The name that Graunt reads the column as: an answer such as amount or second.age, or id, count, monthsInForce, instalment, status, exitDate or currency. The names yearsInForce, termMonths, maturityDate, annualPremium and monthlyPremium are converted to those. Any other name keeps the column for totals.",
      ),
    ),
    header: t.string(must("The column's header in the file.")),
  }),
});

const StagedInput = builder.inputType("StagedUpload", {
  description: "A large file whose rows `portfolioStage` has already received.",
  fields: (t) => ({
    upload: t.int(must("The number that was sent as `upload` with each batch of rows.")),
    parts: t.int(must("The number of batches that were sent to `portfolioStage`.")),
    sha256: t.string(must("The SHA-256 of the file's bytes, as 64 lower-case hexadecimal digits.")),
  }),
});

const ImportInput = builder.inputType("PortfolioImportInput", {
  description: "A file of policies, how to read it, and the key under which to store it.",
  fields: (t) => {
    const { audience: _audience, ...heading } = headingFields(t);
    return {
      ...heading,
      ...fileFields(t),
      ...policyFileFields(t),
      product: productField(t),
      columns: t.field({
        type: [ColumnInput],
        ...may("The meaning of each column whose header Graunt does not recognise, or asks about."),
      }),
      constants: t.field({
        type: "JSON",
        ...may(
          'Values by column name, for a column that the file lacks and for its blank cells, as in {"frequency": 12}.',
        ),
      }),
      dryRun: t.boolean(
        may(
          "Whether to check the file and show how it was read, in `Portfolio.reading`, without storing anything. The portfolio then has version 0. Left out, the portfolio is stored.",
        ),
      ),
      staged: t.field({
        type: StagedInput,
        ...may("The batches of rows that `portfolioStage` has checked, in place of `file` or `base64`."),
      }),
    };
  },
});

const productIn = (input: object): z.output<typeof productRefSchema> | undefined =>
  parseInput(z.object({ product: productRefSchema.optional() }), input).product;

async function stageFile(call: Call, input: typeof ImportInput.$inferInput): Promise<Staged> {
  const { batches, notices, file } = await call.run(
    "readPortfolio",
    READING_COST,
    await uploadOf(call, input),
    parseInput(portfolioOptions, input),
  );
  call.notices.push(...notices);
  const upload = randomInt(1, 2 ** 31);
  try {
    for (const [ordinal, batch] of batches.entries()) await stageBatch(call, upload, ordinal, batch, productIn(input));
  } catch (error) {
    await dropBatches(call.source.catalog.db.prisma, [stagingPosition(upload)]);
    throw error;
  }
  return { upload, batches: batches.length, file };
}

function stagedIn({ staged, fileName, base64, file }: typeof ImportInput.$inferInput): Staged | undefined {
  if (!staged) return undefined;
  requireUnused("base64 or file", base64 ?? file, "A staged import");
  requireText("fileName", fileName, 300);
  if (!/^[0-9a-f]{64}$/.test(staged.sha256)) throw badInput("staged.sha256", "sha256 must be 64 hexadecimal digits.");
  return { upload: staged.upload, batches: staged.parts, file: { name: fileName, sha256: staged.sha256 } };
}

const StageInput = builder.inputType("PortfolioStageInput", {
  description: "One batch of rows from a portfolio's file that is too large for one request.",
  fields: (t) => ({
    upload: t.int(must("A random positive number that identifies the upload, the same for every batch of one file.")),
    ordinal: t.int(must("The batch's place in the file, counted from 0.")),
    product: productField(t),
    part: t.string(
      must(
        `The batch as JSON. "text" is itself JSON with each column's cells, up to ${ROWS_PER_BATCH} to a column. "rows" lists the rows' numbers in the file, and "faults" the faults found in reading them. "numbered" is true where the file has no ids of its own. "sources" may give each column's header, and "questions" those about the file's notation.`,
      ),
    ),
  }),
});

const batchSchema = z.object({
  text: z.string(),
  rows: z.array(z.int32()),
  faults: z.array(z.object({ index: z.int(), message: z.string().regex(/^[\p{L}\p{P} ]{1,200}$/u) })).default([]),
  numbered: z.boolean().optional(),
  sources: z
    .object({ headers: z.record(z.string(), z.string().max(1000)), mapped: z.array(z.string()).max(200) })
    .optional(),
  questions: z.array(fileQuestionSchema).max(10).optional(),
});

builder.mutationFields((t) => ({
  portfolioImport: t.field({
    type: Portfolio,
    nullable: true,
    description:
      "Stores a book of policies from CSV or a workbook, if every row passes. Otherwise the error's `extensions.problems` lists the bad rows. An AMBIGUOUS error has all the questions about the file in `extensions.questions`, each with a suggested answer. Use it before `valuationStart`. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: ImportInput, ...must("The file, how to read it, and the portfolio's key.") }) },
    async resolve(_, { input }, { call }) {
      if (!input.staged) checkHeading(input);
      return importStaged(call.source, call.actor, input, stagedIn(input) ?? (await stageFile(call, input)));
    },
  }),
  portfolioStage: t.stringList({
    nullable: true,
    description:
      "Checks and holds one batch of rows, and returns a message for each fault. Use it, as `graunt value` does, for a file that is too large for one request, then call `portfolioImport` with `staged`. Questions about the file are asked by that call. Nothing is logged. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: StageInput, ...must("The batch of rows, and the upload that it belongs to.") }) },
    async resolve(_, { input }, { call }) {
      const batch = parseInput(z.object({ part: batchSchema }), { part: parseJson(input.part) }).part;
      return (await stageBatch(call, input.upload, input.ordinal, batch, productIn(input))).map(
        ({ message }) => message,
      );
    },
  }),
}));
