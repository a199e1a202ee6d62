# yaml-language-server: $schema=../../product.schema.json
key: example-pension
title: "Example: indexed pension with a survivor's share"
source: An example, not for sale. Its loadings, limits and interest are made up.
effectiveFrom: 2026-01-01
tables:
  MALE: { key: gkm-95, version: 1 }
  FEMALE: { key: gkf-95, version: 1 }
loadings: { commission: 0.02, annuityPayment: 0.015 }
planTerms:
  currency: EUR
  interest: 0.025
  minAge: 35
  maxAge: 85
  minAmount: 1200
  factors:
    - { name: sex, choices: [MALE, FEMALE] }
  covers:
    - { key: pension, title: Pension, pays: ANNUITY, frequency: 12, pattern: GROWTH, rate: 0.02 }
    - key: survivor
      title: Survivor's pension
      pays: ANNUITY
      lives: SURVIVOR
      share: 0.6
      frequency: 12
      pattern: GROWTH
      rate: 0.02
