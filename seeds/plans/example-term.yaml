# yaml-language-server: $schema=../../product.schema.json
key: example-term
title: "Example: term life with an accident rider"
source: An example, not for sale. Its loadings, limits and interest are made up. Henrotte's invalidity rates stand in for those of accidents.
effectiveFrom: 2026-01-01
tables:
  MALE: { key: pasem-2010-male, version: 1 }
  FEMALE: { key: pasem-2010-female, version: 1 }
  accident: { key: henrotte-invalidity, version: 1 }
loadings:
  single: { acquisition: 0.001, commission: 0.03, administration: 0.0002, policyFee: 50 }
  instalment: { acquisition: 0.001, commission: 0.4, administration: 0.0002, collection: 0.04, policyFee: 24 }
planTerms:
  currency: EUR
  interest: 0.02
  minAge: 20
  maxAge: 60
  maxEndAge: 65
  minTerm: 5
  maxTerm: 40
  minAmount: 10000
  maxAmount: 2000000
  factors:
    - { name: sex, choices: [MALE, FEMALE] }
  frequencies:
    - { frequency: 1 }
    - { frequency: 12 }
  bands:
    - { from: 250000, factor: 0.95 }
  covers:
    - { key: death, title: Death benefit, pays: DEATH }
    - { key: accident, title: Accident rider, pays: INCIDENCE, optional: true }
