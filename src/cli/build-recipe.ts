import type { Notice } from "../base/notice.js";
import { byAgeAndDuration } from "../construction/experience.js";
import { withoutOpenGroups } from "../construction/open-ages.js";
import type { Reading } from "../formats/experience/options.js";
import type { ReadExperience } from "../formats/experience/read-experience.js";
import { ask } from "./client.js";
import { say, sayColumns } from "./output.js";

/** One way in which `graunt build` makes a table from experience. */
export interface TableBuilder {
  mutation: string;
  inputType: string;
  reading: Reading;
  /** The file's rows, summed to the cells that the server needs. */
  condense(experience: ReadExperience, steps: object): ReadExperience;
  /** Prints what the server makes of the input, and returns the server's notices. */
  preview(url: string, input: object, inDetail: boolean): Promise<Notice[]>;
}

const PREVIEW = `query ($recipe: RecipeInput!) {
  tableBuild(input: $recipe) {
    notices { code message }
    graduation { smoothing fit { chiSquare(round: 1) degreesOfFreedom(round: 1) positiveSigns negativeSigns runs expectedRuns(round: 1) } }
    safety { total(round: 4) }
    stages { age crude(round: 6) graduated(round: 6) secondOrder(round: 6) firstOrder(round: 6) }
  }
}`;

interface Preview {
  notices: Notice[];
  graduation: { smoothing: string; fit: Record<string, string | number | null> };
  safety: { total: string } | null;
  stages: Record<string, string | number | null>[];
}

function sayPreview({ graduation: { smoothing, fit }, safety, stages }: Preview, withStages: boolean): void {
  const columns = ["age", "crude", "graduated", "secondOrder", "firstOrder"];
  if (withStages) sayColumns([columns, ...stages.map((stage) => columns.map((name) => stage[name]))]);
  say(
    `Smoothing ${smoothing}. Chi-square ${fit.chiSquare ?? "undefined"} on ${fit.degreesOfFreedom} degrees of freedom.`,
  );
  say(
    `${fit.positiveSigns} deviations above and ${fit.negativeSigns} below, in ${fit.runs} runs (${fit.expectedRuns} expected).`,
  );
  if (safety) say(`Total safety loading ${safety.total}.`);
}

export const RECIPE_BUILDER: TableBuilder = {
  mutation: "tableBuildPublish",
  inputType: "TableBuildPublishInput",
  reading: { by: ["DURATION"] },
  condense(experience) {
    const { rows, notices } = withoutOpenGroups(experience.rows);
    return { rows: byAgeAndDuration(rows), notices: [...experience.notices, ...notices] };
  },
  async preview(url, recipe, inDetail) {
    const { tableBuild } = await ask<{ tableBuild: Preview }>(url, PREVIEW, { recipe });
    sayPreview(tableBuild, inDetail);
    return tableBuild.notices;
  },
};
