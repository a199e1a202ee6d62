# yaml-language-server: $schema=../../product.schema.json
key: example-mortgage
title: "Example: joint mortgage cover"
source: An example, not for sale. Its loadings, limits and interest are made up.
effectiveFrom: 2026-01-01
tables:
  MALE: { key: pasem-2010-male, version: 1 }
  FEMALE: { key: pasem-2010-female, version: 1 }
loadings:
  single: { commission: 0.05, administration: 0.0001 }
  instalment: { commission: 0.3, administration: 0.0001, collection: 0.05 }
planTerms:
  currency: EUR
  interest: 0.02
  ageRule: NEAREST_BIRTHDAY
  minAge: 18
  maxAge: 65
  maxEndAge: 80
  minTerm: 5
  maxTerm: 35
  minAmount: 20000
  maxAmount: 1500000
  factors:
    - { name: sex, choices: [MALE, FEMALE] }
  premiumsWhile: JOINT
  frequencies:
    - { frequency: 12 }
  covers:
    - key: loan
      title: The loan's balance at the first death
      pays: DEATH
      lives: JOINT
      pattern: LOAN
      rate: 0.04
      frequency: 12
