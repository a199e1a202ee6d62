# yaml-language-server: $schema=../../product.schema.json
key: example-income-protection
title: "Example: income protection, on made-up rates"
source: An example, not for sale. Its rates of sickness and recovery, its loadings, its limits and its interest are made up.
effectiveFrom: 2026-01-01
tables:
  MALE: { key: pasem-2010-male, version: 1 }
  FEMALE: { key: pasem-2010-female, version: 1 }
  sickness: { key: example-sickness, version: 1 }
  recovery: { key: example-recovery, version: 1 }
loadings: { commission: 0.3, collection: 0.05, annuityPayment: 0.03, policyFee: 24 }
planTerms:
  currency: EUR
  interest: 0.02
  minAge: 20
  maxAge: 60
  maxEndAge: 67
  minTerm: 5
  maxTerm: 45
  minAmount: 6000
  maxAmount: 120000
  factors:
    - { name: sex, choices: [MALE, FEMALE] }
  frequencies:
    - { frequency: 1 }
    - { frequency: 12 }
  states:
    - { key: sick, title: Unable to work }
  transitions:
    - { from: active, to: sick, role: sickness }
    - { from: sick, to: active, role: recovery }
  covers:
    - key: income
      title: Income while sick
      pays: ANNUITY
      states: [sick]
      frequency: 12
      timing: ARREARS
      deferredMonths: 3
