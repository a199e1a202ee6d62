/** Groups a decimal's thousands as text, so no digit passes through a float. */
export const grouped = (decimal: string): string =>
  decimal.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−"));

export const asMoment = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export const asWords = (name: string): string => name.charAt(0) + name.slice(1).toLowerCase().replaceAll("_", " ");

/** Money comes with its currency's own places. A computed value comes with twenty digits, and is shown rounded. */
export const forPeople = (amount: string, rounded: string): string => (/\.\d{5}/.test(amount) ? rounded : amount);

/** Rounded half up, as the server rounds. The decimal is read as text, so no digit passes through a float. */
export const rounded = (decimal: string, places: number): string =>
  new Intl.NumberFormat("en", {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
    useGrouping: false,
    signDisplay: "negative",
  }).format(decimal as `${number}`);

/** The decimal places at which a currency's amounts are shown. */
export const placesOf = (currency?: string | null): number =>
  new Intl.NumberFormat("en", { style: "currency", currency: currency ?? "EUR" }).resolvedOptions()
    .maximumFractionDigits ?? 2;

export const asMoney = (decimal: string, currency?: string | null): string =>
  `${grouped(rounded(decimal, placesOf(currency)))}${currency ? ` ${currency}` : ""}`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${grouped(String(count))} ${count === 1 ? noun : plural}`;

export const listed = (items: readonly string[], type: Intl.ListFormatType = "conjunction"): string =>
  new Intl.ListFormat("en-GB", { type }).format(items);

/** For a chart's companion table, where twenty digits would hide the shape. */
export const significant = (decimal: string, digits = 6): string =>
  Number(decimal).toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: false });

export const percent = (share: string | number, places = 2): string =>
  `${(100 * Number(share)).toFixed(places).replace("-", "−")}%`;

/** A rate that someone chose, with all its digits and no more: 0.025 is 2.5%. */
export const exactPercent = (share: string): string => `${significant(String(100 * Number(share)), 12)}%`;

/** A change that would round to 0.0% keeps one digit, so that it is not taken for no change. */
export function signedPercent(share: number): string {
  const places = share === 0 ? 1 : Math.max(1, -Math.floor(Math.log10(100 * Math.abs(share))));
  return `${share > 0 ? "+" : ""}${percent(share, places)}`;
}

export const change = (before: string | null | undefined, after: string | null | undefined): string =>
  before && after && Number(before) !== 0 ? signedPercent(Number(after) / Number(before) - 1) : "";

/** premiumTerm is "Premium term". */
export const labelOf = (name: string): string =>
  asWords(
    name
      .replace(/(?<=[a-z])[A-Z]/g, "_$&")
      .replaceAll("-", "_")
      .toUpperCase(),
  );

/** Every value in nested data, by its path. */
export function leaves(value: unknown, path = ""): [string, string][] {
  if (typeof value !== "object" || value === null) return [[path, String(value)]];
  return Object.entries(value).flatMap(([name, part]) => leaves(part, path ? `${path}.${name}` : name));
}

export const today = (): string => new Date().toISOString().slice(0, 10);
