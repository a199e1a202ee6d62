import { cents, present } from "../../base/decimal.js";
import { instalmentLabel } from "../form.js";
import type { Extra, Method } from "../method.js";
import { INSTALMENT } from "../method.js";
import { ageCount, gridCost, type Tariff, tariffSheet } from "../tariff.js";
import {
  type ContractInput,
  type ContractTariffInput,
  contractInput,
  contractTariffInput,
  type Design,
} from "./input.js";
import { type ContractQuote, contractPrice } from "./quote.js";
import { contractSchedule } from "./schedule.js";
import { contractTariff } from "./tariff.js";

const QUOTE_COST = 700;

const roles = (): string[] => ["table"];
const frequencies = ({ frequency, annuityFrequency }: Design): Record<string, number | undefined> => ({
  frequency,
  annuityFrequency,
});

export const CONTRACT_TARIFF: Extra<ContractTariffInput, null, Tariff> = {
  input: contractTariffInput,
  roles,
  frequencies,
  cells: (input) => [ageCount(input) * input.terms.length, "terms"],
  cost: (input) => gridCost(input, input.terms) + (input.selectAtEntry ? QUOTE_COST * ageCount(input) : 0),
  run: contractTariff,
  sheet: tariffSheet,
};

export const CONTRACT: Method<ContractInput, null, ContractQuote> = {
  name: "contract",
  quoteType: "ContractQuote",
  product: null,
  takesLoadings: true,
  input: contractInput,
  roles,
  frequencies,
  price: contractPrice,
  figures({ instalment, netPremium, grossPremium }, input, basis, cache) {
    const schedule = contractSchedule(input, basis, cache).map((row) =>
      [
        row.netReserve,
        row.grossReserve,
        row.zillmerReserve,
        row.surrenderValue,
        row.paidUpSum,
        row.savingsPremium,
        row.riskPremium,
        row.expensePremium,
      ].map((value) => present(value, 2)),
    );
    return {
      instalment: cents(instalment),
      netPremium: present(netPremium),
      grossPremium: present(grossPremium),
      schedule: JSON.stringify(schedule),
    };
  },
  headline: {
    ...INSTALMENT,
    label: (input) => instalmentLabel({ ...input, premiumTerm: input.premiumTerm ?? input.term }),
  },
  cost: QUOTE_COST,
  figuresCost: 4000,
  hashedFigures: ["schedule"],
  extras: { tariff: CONTRACT_TARIFF },
};
