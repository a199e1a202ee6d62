# yaml-language-server: $schema=../../product.schema.json
key: example-critical-illness
title: "Example: term life with accelerated critical illness, on made-up rates"
source: An example, not for sale. Its rates of critical illness, its loadings, its limits and its interest are made up.
effectiveFrom: 2026-01-01
tables:
  MALE: { key: pasem-2010-male, version: 1 }
  FEMALE: { key: pasem-2010-female, version: 1 }
  diagnosis: { key: example-critical-illness, version: 1 }
loadings: { acquisition: 0.001, commission: 0.4, administration: 0.0002, collection: 0.04, policyFee: 24 }
planTerms:
  currency: EUR
  interest: 0.02
  minAge: 20
  maxAge: 60
  maxEndAge: 70
  minTerm: 5
  maxTerm: 40
  minAmount: 10000
  maxAmount: 1000000
  factors:
    - { name: sex, choices: [MALE, FEMALE] }
  frequencies:
    - { frequency: 1 }
    - { frequency: 12 }
  states:
    - { key: ill, title: Critically ill, endsPolicy: true }
  transitions:
    - { from: active, to: ill, role: diagnosis }
  covers:
    - { key: illness, title: Critical illness benefit, pays: ENTRY, states: [ill], frequency: 12 }
    - { key: death, title: Death benefit, pays: DEATH, frequency: 12 }
