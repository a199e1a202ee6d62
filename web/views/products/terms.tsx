import type { JSX } from "preact";
import { asWords, exactPercent, grouped, labelOf, listed } from "../../format";
import { DataTable, Facts } from "../../parts/tables";

/** A product's terms as a person reads them. A term that has no words of its own here goes by its name. */

type Terms = Record<string, unknown>;

/** In the order in which they are shown. */
const LABELS: Record<string, string> = {
  currency: "Currency",
  interest: "Interest",
  Age: "Age at entry",
  maxEndAge: "Oldest age at the end",
  ageRule: "Age is counted by",
  Term: "Term in years",
  Amount: "Amount",
  premiumsWhile: "Premiums are due on",
  premiumStates: "Premiums are due while",
  surrenderCharges: "Surrender charge by year",
  factors: "Rating factors",
  frequencies: "Premiums are paid",
  frequency: "Paid",
  bands: "Factors by amount",
  optional: "Rider",
  "account.frequency": "Charged and credited",
  "account.fee": "Yearly fee",
  linked: "Invested in a fund",
  premiumCharge: "Premium charge by year",
  fundCharge: "Yearly fund charge",
  corridor: "Least death benefit, times the account",
  "insurance.factor": "Factor on mortality",
  atRisk: "The sum at risk is taken at each step's",
  onAmount: "On the amount, by year",
  onBonus: "On earlier bonuses, by year",
  "riders.rate": "Yearly rate per mille",
  riderEndAge: "Riders end at age",
  lives: "On",
  radix: "Members at the first age",
};

const WORDS: Record<string, string> = {
  FIRST: "The first life",
  JOINT: "Both lives together",
  LAST_SURVIVOR: "Either life",
  SURVIVOR: "The survivor",
  ENTRY: "Entry into a state",
  AFTER_TERM: "After the term",
};
const FREQUENCIES: Record<string, string> = { 1: "Yearly", 2: "Half-yearly", 4: "Quarterly", 12: "Monthly" };

/** The paths of the terms that are fractions. */
const PERCENTAGES =
  /(interest(Rates|Limits)?|Charges?|Tax|Growth|zillmerRate|[sS]hare|Credit|[lL]oading|TableSwitch|covers\.rate|onAmount|onBonus|minimumOfPremiums)$/;
const NAMES = /(key|title|name|label|role|currency|from|to|states|premiumStates)$/;

const isRecord = (value: unknown): value is Terms =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isRange = (value: unknown): value is Terms => isRecord(value) && Object.keys(value).sort().join() === "max,min";
const isList = (value: unknown): value is Terms[] => Array.isArray(value) && isRecord(value[0]) && !isRange(value[0]);
const labelFor = (name: string, path = ""): string =>
  LABELS[`${path.split(".").at(-1)}.${name}`] ?? LABELS[name] ?? labelOf(name);
/** The ages of a product that leaves its limits to its tables. */
const ANY_AGE = "0 to 200";

function inWords(value: unknown, path: string): string {
  if (value === undefined) return "";
  if (Array.isArray(value)) return value.map((each) => inWords(each, path)).join(", ");
  if (isRange(value)) return [...new Set([value.min, value.max].map((end) => inWords(end, path)))].join(" to ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  const text = String(value);
  if (path.endsWith("frequency")) return FREQUENCIES[text] ?? `${text} times a year`;
  if (/^-?[\d.]+$/.test(text) && !path.endsWith("choices"))
    return PERCENTAGES.test(path) ? exactPercent(text) : grouped(text);
  return NAMES.test(path) || !/^[A-Z][A-Z\d_]+$/.test(text) ? text : (WORDS[text] ?? asWords(text));
}

/** Joins minAge and maxAge, and each pair like them, into one line. */
function factsOf(terms: Terms, path: string): Record<string, string> {
  const facts: Record<string, string> = {};
  for (const [name, value] of Object.entries(terms)) {
    const [, subject = ""] = /^(?:min|max)(Age|Term|Amount)$/.exec(name) ?? [];
    if (subject) {
      const [min, max] = ["min", "max"].map((end) => inWords(terms[end + subject], subject));
      facts[labelFor(subject)] = min && max ? `${min} to ${max}` : min ? `At least ${min}` : `At most ${max}`;
    } else if (name === "factors" && isList(value))
      facts[labelFor(name)] = value
        .map(
          (factor) =>
            `${factor.label ?? labelOf(String(factor.name))}: ${inWords(factor.choices, "choices").toLowerCase()}`,
        )
        .join("; ");
    else if (name === "frequencies" && isList(value))
      facts[labelFor(name)] = listed(
        value.map(
          ({ frequency, factor }) =>
            `${inWords(frequency, "frequency").toLowerCase()}${factor ? ` (factor ${factor})` : ""}`,
        ),
        "disjunction",
      ).replace(/^./, (letter) => letter.toUpperCase());
    else if (!isList(value) && (!isRecord(value) || isRange(value)))
      facts[labelFor(name, path)] = inWords(value, `${path}.${name}`);
  }
  if (facts[labelFor("Age")] === ANY_AGE) facts[labelFor("Age")] = "Any age that the tables hold";
  const place = (label: string): number => Object.values(LABELS).indexOf(label) >>> 0;
  return Object.fromEntries(Object.entries(facts).sort(([a], [b]) => place(a) - place(b)));
}

/** What a cover says only where it differs from the usual. */
const USUAL: Terms = {
  optional: false,
  atDeath: false,
  guarantee: 0,
  waitingYears: 0,
  lives: "FIRST",
  pattern: "LEVEL",
  period: "TERM",
  share: "1",
};

function coverDetails({ key: _key, title: _title, pays, ...cover }: Terms): string {
  return Object.entries(cover)
    .filter(
      ([name, value]) =>
        value !== USUAL[name] && (name !== "frequency" || pays === "ANNUITY" || (value !== 1 && !cover.atDeath)),
    )
    .map(([name, value]) =>
      value === true ? labelFor(name) : `${labelFor(name)}: ${inWords(value, `covers.${name}`).toLowerCase()}`,
    )
    .join(" · ");
}

/** Records of one shape, such as the loadings of single premiums and of instalments, as the columns of one list. */
function sideBySide(value: unknown): Terms[] | undefined {
  const columns = isRecord(value) ? Object.entries(value) : [];
  if (columns.length < 2 || !columns.every(([, own]) => isRecord(own))) return undefined;
  const names = new Set(columns.flatMap(([, own]) => Object.keys(Object(own))));
  return [...names].map((name) => ({
    name: labelOf(name),
    ...Object.fromEntries(columns.map(([title, own]) => [title, Object(own)[name]])),
  }));
}

const FIRST_COLUMNS = ["name", "key", "title", "risk", "frequency", "months", "from", "to"];

function List({ name, items }: { name: string; items: readonly Terms[] }): JSX.Element {
  const place = (field: string): number => FIRST_COLUMNS.indexOf(field) >>> 0;
  const fields = [...new Set(items.flatMap(Object.keys))].sort((a, b) => place(a) - place(b));
  return (
    <DataTable
      whole
      label={labelFor(name)}
      rows={items}
      columns={
        name === "covers"
          ? [
              { title: "Cover", text: ({ key, title }) => String(title ?? labelOf(String(key))) },
              {
                title: "Pays on",
                text: ({ pays }) => (pays === "ANNUITY" ? "Each due day, as an annuity" : inWords(pays, "pays")),
              },
              { title: "Terms", text: (cover) => coverDetails(cover) || "The amount, level over the term" },
            ]
          : fields.map((field) => ({
              title: labelFor(field, name),
              text: (item: Terms) => inWords(item[field], `${name}.${field}`),
            }))
      }
    />
  );
}

export function TermsInWords({
  terms,
  path = "",
  heading,
}: {
  terms: Terms;
  path?: string;
  heading?: string;
}): JSX.Element {
  const facts = factsOf(terms, path);
  const parts = Object.entries(terms)
    .filter(([name]) => !(labelFor(name, path) in facts))
    .sort(([a], [b]) => Number(b === "covers") - Number(a === "covers"));
  return (
    <>
      {heading && Object.keys(facts).length > 0 && <h3>{heading}</h3>}
      <Facts facts={facts} />
      {parts.map(([name, value]) => {
        const own = heading ? `${heading}: ${labelFor(name).toLowerCase()}` : labelFor(name);
        const items = isList(value) ? value : sideBySide(value);
        if (items)
          return (
            <div key={name}>
              <h3>{own}</h3>
              <List name={name} items={items} />
            </div>
          );
        return isRecord(value) && <TermsInWords key={name} terms={value} path={`${path}.${name}`} heading={own} />;
      })}
    </>
  );
}
