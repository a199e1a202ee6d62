import { shown } from "../../../base/decimal.js";
import type { Glance } from "../../../construction/glance.js";
import { glanceAt } from "../../../construction/glance.js";
import { builder } from "../../builder.js";
import { computed } from "../../fields.js";
import { Table } from "../versions.js";
import { CellType } from "./cells.js";

const ExpectancyType = builder.objectRef<NonNullable<Glance["lifeExpectancy"]>>("LifeExpectancy").implement({
  description: "The expectation of life at one age.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age from which the remaining years are counted." }),
    ...computed(t, {
      years: "The complete expectation of life in years, under uniform deaths and up to the table's end.",
    }),
  }),
});

const GlanceType = builder.objectRef<Glance>("TableGlance").implement({
  description: "A few figures by which a person can judge whether a table is plausible.",
  fields: (t) => ({
    rates: t.field({
      type: [CellType],
      description:
        "The table's rates at a few ages or durations. A mortality table gives yearly rates q: the ultimate rates of a select table, or one calendar year of a generational table.",
      resolve: ({ rates }) => rates.map((cell) => ({ ...cell, value: shown(cell.value) })),
    }),
    lifeExpectancy: t.expose("lifeExpectancy", {
      type: ExpectancyType,
      nullable: true,
      description: "The expectation of life at the table's first age. Null for a table that is not of mortality.",
    }),
  }),
});

builder.objectField(Table, "glance", (t) =>
  t.field({
    type: GlanceType,
    description: "A few rates and the life expectancy, by which a person can judge whether the table is plausible.",
    async resolve(version, _, { call }) {
      const content = await call.source.content("Table", version);
      await call.spend(1500 + content.cells.length);
      return glanceAt(content);
    },
  }),
);
