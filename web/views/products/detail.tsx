import type { JSX } from "preact";
import { Link } from "../../address";
import { needsKey, type Operation, useQuery } from "../../api";
import { asWords, labelOf, leaves } from "../../format";
import {
  LoadingSetDetail,
  LoadingSetValues,
  ProductDetail,
  type ProductDetailQuery,
  ProductTerms,
} from "../../generated/operations";
import { OnBasis, stemOf, versionInWords } from "../../parts/basis";
import { Downloads } from "../../parts/download";
import { NotInForce } from "../../parts/in-force";
import { StateDiagram, stateModelOf } from "../../parts/state-diagram";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { Stewardship, Withdrawn } from "../../parts/stewardship";
import { DataTable, Facts } from "../../parts/tables";
import { Differences, History, Pins } from "../../parts/versions";
import { TermsInWords } from "./terms";

interface Named {
  key: string;
  version?: number | null;
}
type Text = NonNullable<ProductDetailQuery["product"]>["texts"][number];
type Canonical = Operation<{ stored: { canonical: string } | null }, Named>;

/** By path. A product's tables go by their roles, its texts by language and name, and hashes are cut short. */
function valuesIn(canonical: string | undefined): Map<string, string> {
  const { type: _type, tables, texts = [], ...content } = JSON.parse(canonical ?? "{}");
  const roles = (tables ?? []).map(({ role, ...table }: { role: string }) => [role, table]);
  const words = texts.map(({ language, name, ...text }: Text) => [`${language}.${name}`, text]);
  return new Map(
    leaves({ ...content, tables: Object.fromEntries(roles), texts: Object.fromEntries(words) }).map(([path, value]) => [
      path,
      value.replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, "$1"),
    ]),
  );
}

function Changes({
  operation,
  own,
  earlier,
}: {
  operation: Canonical;
  own: Named;
  earlier?: number;
}): JSX.Element | null {
  const [before, after] = [
    useQuery(operation, { key: own.key, version: earlier ?? own.version }),
    useQuery(operation, { key: own.key, version: own.version }),
  ];
  if (!earlier || !before.outcome?.data || !after.outcome?.data) return null;
  const [old, now] = [valuesIn(before.outcome.data.stored?.canonical), valuesIn(after.outcome.data.stored?.canonical)];
  const all = [...new Set([...now.keys(), ...old.keys()])].map((field) => ({
    field,
    before: old.get(field) ?? null,
    after: now.get(field) ?? null,
  }));
  return (
    <Section title={`Differences from version ${earlier}`} graphiql={after.graphiql}>
      <Differences differences={all.filter((each) => each.before !== each.after)} />
    </Section>
  );
}

export function Product({ named }: { named: Named }): JSX.Element {
  const [query, terms] = [useQuery(ProductDetail, named), useQuery(ProductTerms, named)];
  const stored = terms.outcome?.data?.stored;
  return (
    <Loaded query={query}>
      {({ product }) => {
        if (!product) return null;
        const [key, version] = [product.key, String(product.version)];
        const model = stateModelOf(product.planTerms);
        const pins = [
          ...product.tables.map(({ role, table }) => ({ ...table, part: role.split("/").map(labelOf).join(", ") })),
          ...(stored ? [stored.loadings] : []),
        ];
        return (
          <OnBasis stem={stemOf(product)} lines={[versionInWords(product)]}>
            <h1>{product.title}</h1>
            <Withdrawn version={product} />
            <NotInForce product={product} addressOf={(own) => ({ view: "products", key, version: own })} />
            <Facts
              facts={{
                Product: `${key}, version ${version} of ${product.versions.length} · ${asWords(product.method)}${product.audience === "STAFF" ? " · For staff alone" : ""}`,
                "In force from": `${product.effectiveFrom}${product.hiddenUntil ? ", and hidden until then" : ""}`,
                ...(product.method === "PLAN" && {
                  "Sales window": `A policy may start from ${product.sales.backdateDays} days before its record to ${product.sales.daysAhead} days after`,
                }),
                ...(product.sales.offerDays && { "An offer lasts": `${product.sales.offerDays} days` }),
                Source: product.source,
                "SHA-256": <code>{product.hash}</code>,
              }}
            />
            <p class="actions">
              <Link to={{ view: "price", product: key, version }} look="button">
                Price version {version}
              </Link>
              {stored && (
                <Link to={{ view: "products", edit: key, version, as: "next" }} look="button second">
                  Write its next version
                </Link>
              )}
              {stored && (
                <Link to={{ view: "products", edit: key, version }} look="button second">
                  Edit a copy
                </Link>
              )}
            </p>
            <Notices notices={product.notices} />
            <Section title="Basis" graphiql={query.graphiql}>
              {needsKey(terms.outcome?.fault) ? (
                <Empty>This product's basis is for staff alone.</Empty>
              ) : (
                <Pins label="Tables and loadings" pins={pins} />
              )}
            </Section>
            {stored && (
              <Section
                title="Terms"
                graphiql={terms.graphiql}
                downloads={<Downloads path={`products/${key}`} parameters={{ version }} formats={["yaml", "json"]} />}
              >
                {/* The diagram below shows the states and the moves. */}
                <TermsInWords
                  terms={{ ...JSON.parse(stored.canonical).terms, states: undefined, transitions: undefined }}
                />
              </Section>
            )}
            {model && (
              <Section title="States">
                <StateDiagram model={model} />
                <Empty>An arrow names the role of its table. A heavy border marks a state that ends the policy.</Empty>
              </Section>
            )}
            {product.texts.length > 0 && (
              <Section title="Texts" graphiql={query.graphiql}>
                <DataTable
                  label="Texts"
                  rows={product.texts}
                  columns={[
                    { title: "Language", text: ({ language }) => language },
                    { title: "Name", text: ({ name }) => name },
                    { title: "Label", text: ({ label }) => label },
                    { title: "Help", text: ({ help }) => help ?? "" },
                  ]}
                />
              </Section>
            )}
            <Section title="History" graphiql={query.graphiql}>
              <History type="Product" versions={product.versions} />
            </Section>
            <Changes operation={ProductTerms} own={product} earlier={product.replaces?.version} />
            <Stewardship version={product} />
          </OnBasis>
        );
      }}
    </Loaded>
  );
}

export function LoadingSet({ named }: { named: Named }): JSX.Element {
  const [query, values] = [useQuery(LoadingSetDetail, named), useQuery(LoadingSetValues, named)];
  const { single = {}, instalment = {} } = JSON.parse(values.outcome?.data?.stored?.canonical ?? "{}");
  const figureOf = (value: string | string[] | undefined): string | undefined =>
    Array.isArray(value) ? value.join(", ") : value;
  return (
    <Loaded query={query}>
      {({ loadingSet: set }) =>
        set && (
          <OnBasis stem={stemOf(set)} lines={[versionInWords(set)]}>
            <h1>{set.title}</h1>
            <Withdrawn version={set} />
            <Facts
              facts={{
                Loadings: `${set.key}, version ${set.version} of ${set.versions.length}${set.audience === "STAFF" ? " · For staff alone" : ""}`,
                Source: set.source,
                "SHA-256": <code>{set.hash}</code>,
              }}
            />
            <Notices notices={set.notices} />
            <Section title="Values" graphiql={values.graphiql}>
              <DataTable
                label="Loadings"
                rows={Object.keys({ ...single, ...instalment })}
                columns={[
                  { title: "Loading", text: labelOf },
                  { title: "Single premium", figure: (name) => figureOf(single[name]) },
                  { title: "Instalments", figure: (name) => figureOf(instalment[name]) },
                ]}
              />
            </Section>
            <Section title="History" graphiql={query.graphiql}>
              <History type="LoadingSet" versions={set.versions} />
            </Section>
            <Changes
              operation={LoadingSetValues}
              own={set}
              earlier={set.versions.findLast(({ version }) => version < set.version)?.version}
            />
            <Stewardship version={set} />
          </OnBasis>
        )
      }
    </Loaded>
  );
}
