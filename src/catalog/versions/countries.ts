import { createRequire } from "node:module";
import type Countries from "i18n-iso-countries";
import { lazy } from "../../base/lazy.js";
import { wordsOf } from "./words.js";

/** Countries by their ISO 3166 codes and their usual names. */

const LANGUAGES = ["en", "de", "es", "fr", "ru"];

/** Countries as the Society of Actuaries' files name them. */
const SOA_NAMES: [string, string][] = [
  ["KOREA", "KR"],
  ["COLUMBIA", "CO"],
];

const plain = (name: string): string => wordsOf(name).join(" ");

/** Loaded on first use, since the library reads some eighty files. */
const known = lazy(() => {
  const countries: typeof Countries = createRequire(import.meta.url)("i18n-iso-countries");
  const namesOf = (code: string, languages: readonly string[]): string[] => [
    code,
    countries.alpha2ToAlpha3(code) ?? code,
    ...languages.flatMap((language) => countries.getName(code, language, { select: "all" }) ?? []),
  ];
  const codes = Object.keys(countries.getAlpha2Codes());
  const entries = codes.flatMap((code) =>
    namesOf(code, LANGUAGES).map((name): [string, string] => [plain(name), code]),
  );
  return { byName: new Map([...entries, ...SOA_NAMES]), englishNames: (code: string) => namesOf(code, ["en"]) };
});

/** The two-letter code of the country that a name or a code stands for. */
export const countryCode = (name: string): string | undefined => (name ? known().byName.get(plain(name)) : undefined);

/** A country's codes and English names, such as GB, GBR, United Kingdom and UK. */
export const namesOfCountry = (code: string | undefined): string[] => (code ? known().englishNames(code) : []);
