import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { picked, request } from "../../../api";
import { labelOf, listed } from "../../../format";
import { PublishAssumptions } from "../../../generated/operations";
import { Field, wordOptions } from "../../../parts/fields";
import { Release } from "../../../parts/release";
import { TableField } from "../../../parts/table-field";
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
  const [key, setKey] = useState(from?.key ?? "");
  return (
    <Release
      type="AssumptionSet"
      versionKey={key.trim()}
      isNextVersion={key.trim() === from?.key}
      inputOf={(heading, entered) => inputOf(heading, entered, from)}
      publish={async (input) =>
        picked(await request(PublishAssumptions, { input }), ({ assumptionSetPublish }) => assumptionSetPublish)
      }
      changeOf={(assumptionSetPublish) => ({ assumptionSetPublish })}
    >
      <div class="grid roomy">
        <Field name="key" label="Key" value={key} onInput={setKey} required />
        {Object.entries(NUMBERS).map(([name, hint]) => (
          <Field key={name} name={name} label={labelOf(name)} hint={hint} value={text(name)} numeric />
        ))}
        {Object.entries(LISTS).map(([name, [label, hint]]) => (
          <Field key={name} name={name} label={label} hint={hint} value={text(name)} />
        ))}
        <TableField name="lapse" label="Lapse table" kind="LAPSE" value={inRole("lapse")} hint="Empty for no lapses." />
        <TableField
          name="paidUpLapse"
          label="Lapses once paid up"
          kind="LAPSE"
          value={inRole("paidUpLapse")}
          hint="Empty to go on by the lapse table."
        />
        <TableField name="curve" label="Curve" kind="YIELD" value={inRole("curve")} hint="" />
        <Field
          name="curveRule"
          label="Between its years"
          value={text("curveRule")}
          options={wordOptions(["LOG_LINEAR", "STEPPED"])}
        />
        <Field name="step" label="Step" value={text("step")} options={wordOptions(["MONTHLY", "YEARLY"])} />
        <Field
          name="claimsAt"
          label="When a step pays its deaths"
          value={text("claimsAt") ?? "MIDDLE"}
          options={wordOptions(["START", "MIDDLE", "END", "AS_PRICED"])}
        />
      </div>
      <Field
        name="tables"
        label="Tables in place of the product's"
        type="lines"
        hint="One role to a line, as MALE=gkm-95."
        value={others.map(({ role, table }) => `${role}=${named(table)}`).join("\n")}
      />
      {overrides.length > 0 && (
        <fieldset>
          <legend>Overrides to keep</legend>
          {overrides.map((override, index) => (
            <label key={index} class="check">
              <input type="checkbox" name={`override.${index}`} defaultChecked /> Where {conditionsInWords(override)}
            </label>
          ))}
        </fieldset>
      )}
      {unshown.length > 0 && (
        <p class="muted">
          Kept as in version {from?.version}: {listed(unshown.map((name) => labelOf(name).toLowerCase()))}.
        </p>
      )}
    </Release>
  );
}
