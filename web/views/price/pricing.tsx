import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { go, Link, type Parameters } from "../../address";
import type { Query } from "../../api";
import { forPeople, grouped } from "../../format";
import type { QuoteDetailFragment } from "../../generated/operations";
import { Field, type FieldProps, Form, isAbout } from "../../parts/fields";
import { Basis, Explanation } from "../../parts/quote";
import { Empty, Loaded, Notices, Section } from "../../parts/states";

/** What the forms of all products share. */

/** `value` is the field's first value. */
export type FieldSpec = Pick<FieldProps, "name" | "label" | "hint" | "options" | "type"> & {
  value: string;
  when?(values: Parameters): boolean;
};

export interface Page {
  title: string;
  parameters: Parameters;
  picker: ComponentChildren;
}

/** The values of the fields that apply: from the address, or else their first ones. */
export function valuesOf(fields: readonly FieldSpec[], parameters: Parameters): Parameters {
  const all = Object.fromEntries(fields.map(({ name, value }) => [name, parameters[name] ?? value]));
  return Object.fromEntries(fields.filter(({ when }) => when?.(all) ?? true).map(({ name }) => [name, all[name]]));
}

export const yearsLabel = (years: number): string => (years === 0 ? "Single" : `${years} years`);

/** The usual columns of a grid, with the quote's own among them. */
export const termsWith = (term: number | undefined, usual: readonly number[]): number[] =>
  [...new Set([...usual, term ?? usual[0] ?? 0])].sort((a, b) => a - b);

/** What is in the form. It follows the address, and goes there when the form is sent. */
export function useDraft({ parameters }: Page): [Parameters, (draft: Parameters) => void] {
  const [draft, setDraft] = useState<Parameters>(parameters);
  useEffect(() => setDraft(parameters), [parameters]);
  return [draft, setDraft];
}

interface PricingProps<Quote> {
  page: Page;
  fields: readonly FieldSpec[];
  draft: ReturnType<typeof useDraft>;
  query: Query<{ quote: Quote | null }>;
  children(quote: Quote): ComponentChildren;
}

function Priced({
  quote,
  graphiql,
  children,
}: {
  quote: QuoteDetailFragment;
  graphiql: string;
  children: ComponentChildren;
}): JSX.Element {
  const { label, amount, rounded, currency } = quote.headline;
  return (
    <>
      <p class="muted">{label}</p>
      <p class="headline" role="status">
        {grouped(forPeople(amount, rounded))}
        {currency && ` ${currency}`}
      </p>
      <Notices notices={quote.notices} />
      <Section title="How it is worked out" graphiql={graphiql}>
        <Explanation quote={quote} />
      </Section>
      {children}
      <Section title="Basis">
        <Basis quote={quote} />
        <p>
          <Link to={{ view: "audit", receipt: quote.receipt }}>Replay this quote's receipt</Link>
        </p>
      </Section>
    </>
  );
}

export function Pricing<Quote extends QuoteDetailFragment>({
  page,
  fields,
  draft: [draft, setDraft],
  query,
  children,
}: PricingProps<Quote>): JSX.Element {
  const values = valuesOf(fields, draft);
  const edited = draft !== page.parameters;
  const fault = query.outcome?.fault;
  const beside = fields.filter(({ name }) => isAbout(fault, name));
  const result =
    beside.length > 0 ? (
      <Empty>
        There is no price for these entries. See the note under {beside.map(({ label }) => `“${label}”`).join(" and ")}.
      </Empty>
    ) : (
      <Loaded query={query}>
        {({ quote }) =>
          quote && (
            <Priced quote={quote} graphiql={query.graphiql}>
              {children(quote)}
            </Priced>
          )
        }
      </Loaded>
    );
  return (
    <div class="split">
      <div>
        {page.picker}
        <Form onSubmit={(entered) => go({ view: "price", product: page.parameters.product, ...entered })}>
          {fields
            .filter(({ name }) => name in values)
            .map((field) => (
              <Field
                {...field}
                key={field.name}
                numeric={field.type !== "date"}
                value={values[field.name]}
                fault={fault}
                onInput={(value) => setDraft({ ...draft, ...values, [field.name]: value })}
              />
            ))}
          <button type="submit">Price</button>
        </Form>
      </div>
      <div>
        <h1>{page.title}</h1>
        {edited ? <Empty>The entries have changed. Press “Price” for their price.</Empty> : result}
      </div>
    </div>
  );
}
