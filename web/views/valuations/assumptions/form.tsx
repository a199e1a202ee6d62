import type { JSX } from "preact";
import { picked, request } from "../../../api";
import { labelOf, listed } from "../../../format";
import { PublishAssumptions } from "../../../generated/operations";
import { Field, wordOptions } from "../../../parts/fields";
import { Release } from "../../../parts/release";
import { TableField } from "../../../parts/table-field";
import { useKeptFields } from "../kept";
import { labelled, numberFault } from "./faults";
import { conditionsInWords, inputOf, LISTS, NUMBERS, named, OWN_ROLES, type Stored, valuesOf } from "./input";

const CHOICES = ["curveRule", "step", "claimsAt"];

export function SetForm({ from }: { from?: Stored }): JSX.Element {
  const { tables = [], overrides = [] } = from ?? {};
  const { own } = valuesOf(from);
  const text = (name: string): string | undefined => own[name] && [own[name]].flat().join(" ");
  const unshown = Object.keys(own).filter((name) => !(name in NUMBERS || name in LISTS || CHOICES.includes(name)));
  const inRole = (role: string): string =>
    tables
      .filter((each) => each.role === role)
      .map(({ table }) => named(table))
      .join();
  const others = tables.filter(({ role }) => !OWN_ROLES.includes(role));
  const { entries, field, discard } = useKeptFields(from ? `set ${named(from)}` : "new set");
  const key = field("key", from?.key).value;
  const fault = numberFault(entries);
  return (
    <Release
      type="AssumptionSet"
      versionKey={fault ? "" : key.trim()}
      onStored={discard}
      isNextVersion={key.trim() === from?.key}
      inputOf={(heading, entered) => inputOf(heading, entered, from)}
      publish={async (input) =>
        picked(
          labelled(await request(PublishAssumptions, { input })),
          ({ assumptionSetPublish }) => assumptionSetPublish,
        )
      }
      changeOf={(assumptionSetPublish) => ({ assumptionSetPublish })}
    >
      <div class="grid roomy">
        <Field {...field("key", from?.key)} label="Key" required />
        {Object.entries(NUMBERS).map(([name, hint]) => (
          <Field key={name} {...field(name, text(name))} label={labelOf(name)} hint={hint} fault={fault} numeric />
        ))}
        {Object.entries(LISTS).map(([name, [label, hint]]) => (
          <Field key={name} {...field(name, text(name))} label={label} hint={hint} fault={fault} />
        ))}
        <TableField {...field("lapse", inRole("lapse"))} label="Lapse table" kind="LAPSE" hint="Empty for no lapses." />
        <TableField
          {...field("paidUpLapse", inRole("paidUpLapse"))}
          label="Lapses once paid up"
          kind="LAPSE"
          hint="Empty to go on by the lapse table."
        />
        <TableField {...field("curve", inRole("curve"))} label="Curve" kind="YIELD" hint="" />
        <Field
          {...field("curveRule", text("curveRule") ?? "LOG_LINEAR")}
          label="Between its years"
          options={wordOptions(["LOG_LINEAR", "STEPPED"])}
        />
        <Field
          {...field("step", text("step") ?? "MONTHLY")}
          label="Step"
          options={wordOptions(["MONTHLY", "YEARLY"])}
        />
        <Field
          {...field("claimsAt", text("claimsAt") ?? "MIDDLE")}
          label="When a step pays its deaths"
          options={wordOptions(["START", "MIDDLE", "END", "AS_PRICED"])}
        />
      </div>
      <Field
        {...field("tables", others.map(({ role, table }) => `${role}=${named(table)}`).join("\n"))}
        label="Tables in place of the product's"
        type="lines"
        hint="One role to a line, as MALE=gkm-95."
      />
      {overrides.length > 0 && (
        <fieldset>
          <legend>Overrides to keep</legend>
          {overrides.map((override, index) => (
            <label key={index} class="check">
              <input
                type="checkbox"
                name={`override.${index}`}
                checked={entries[`override.${index}`] !== ""}
                onChange={({ currentTarget }) => field(`override.${index}`).onInput(currentTarget.checked ? "yes" : "")}
              />{" "}
              Where {conditionsInWords(override)}
            </label>
          ))}
        </fieldset>
      )}
      {unshown.length > 0 && (
        <p class="muted">
          Kept as in version {from?.version}: {listed(unshown.map((name) => labelOf(name).toLowerCase()))}.
        </p>
      )}
      {fault && <p class="callout fault">{fault.message}</p>}
    </Release>
  );
}
