/** The steps from one valuation's liability to the next one's. The liability is minus the net present value. */
export const CHANGE_WORDS = {
  OPENING: "The liability in the earlier valuation.",
  EXPECTED_CASH_FLOWS:
    "The premiums and excess returns, less the benefits, expenses and commissions, that the earlier valuation expected between the two dates.",
  UNWINDING: "The interest on the liability between the two dates, at the earlier valuation's rates.",
  DEATHS: "The change in the liability because more or fewer lives died than the earlier valuation expected.",
  LAPSES:
    "The change in the liability because more or fewer policies lapsed or were surrendered than the earlier valuation expected.",
  OTHER_EXPERIENCE:
    "The change in the liability from other events that differed from what was expected, such as claims that began or ended, accounts and bonuses that grew by more or less, and policies that were made paid-up.",
  DATA_CHANGES:
    "The change in the liability because rows of the opening book were altered or reinstated, or vanished from the closing book with no cause.",
  NEW_BUSINESS: "The liability for the rows that are new in the closing book, on the earlier assumptions.",
  MORTALITY_ASSUMPTIONS: "The effect on the closing book of the new mortality tables and mortality factors.",
  LAPSE_ASSUMPTIONS: "The further effect on the closing book of the new lapse tables.",
  EXPENSE_ASSUMPTIONS: "The further effect on the closing book of the new expenses, inflation and commissions.",
  OTHER_ASSUMPTIONS:
    "The further effect on the closing book of any other new assumption, such as incidence and transition tables, the projection's step and the exchange rates.",
  INTEREST_RATES:
    "The further effect on the closing book of the new interest rates and returns on accounts, in place of the earlier forward rates.",
  CLOSING: "The liability in this valuation, which is the sum of all the other steps.",
} as const;
export type ChangeCause = keyof typeof CHANGE_WORDS;
export const CHANGE_CAUSES = Object.keys(CHANGE_WORDS) as ChangeCause[];

export type ChangeSums = Record<ChangeCause, number>;

export const noChange = (): ChangeSums => Object.fromEntries(CHANGE_CAUSES.map((cause) => [cause, 0])) as ChangeSums;
