import { shown } from "../../base/decimal.js";
import type { Glance } from "../../construction/glance.js";
import { glanceAt } from "../../construction/glance.js";
import { builder } from "../builder.js";
import { computed } from "../fields.js";
import { CellType } from "./tables.js";
import { Table } from "./versions.js";

const ExpectancyType = builder.objectRef<NonNullable<Glance["lifeExpectancy"]>>("LifeExpectancy").implement({
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computed(t, { years: "Complete, under uniform deaths, up to the table's end." }),
  }),
});

const GlanceType = builder.objectRef<Glance>("TableGlance").implement({
  fields: (t) => ({
    rates: t.field({
      type: [CellType],
      description: "A few rates. Mortality is given as annual q, and is the ultimate one or that of one year.",
      resolve: ({ rates }) => rates.map((cell) => ({ ...cell, value: shown(cell.value) })),
    }),
    lifeExpectancy: t.expose("lifeExpectancy", {
      type: ExpectancyType,
      nullable: true,
      description: "At a mortality table's first age.",
    }),
  }),
});

builder.objectField(Table, "glance", (t) =>
  t.field({
    type: GlanceType,
    description: "The table in a few figures, by which a person can judge it.",
    async resolve(version, _, { call }) {
      const content = await call.source.content("Table", version);
      await call.spend(1500 + content.cells.length);
      return glanceAt(content);
    },
  }),
);
