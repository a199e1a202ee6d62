import type { Currency } from "../method.js";

/** ISO 4217's minor units, where they are not 2. Not from Intl, whose data change with Node, and would move prices. */
const PLACES = new Map(
  Object.entries({
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
  }).flatMap(([places, codes]) => codes.split(" ").map((code): [string, number] => [code, Number(places)])),
);

export const currencyOf = ({ currency }: { currency?: string }): Currency => ({
  code: currency ?? null,
  places: PLACES.get(currency ?? "") ?? 2,
});

export const isCurrency = (code: string): boolean =>
  PLACES.has(code) || Intl.supportedValuesOf("currency").includes(code);
