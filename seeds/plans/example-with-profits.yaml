# yaml-language-server: $schema=../../product.schema.json
key: example-with-profits
title: "Example: with-profits endowment"
source: An example, not for sale. Its bonuses, loadings, limits and interest are made up.
effectiveFrom: 2026-01-01
tables:
  mortality: { key: sult, version: 1 }
loadings:
  single: { acquisition: 0.02, administration: 0.001 }
  instalment: { acquisition: 0.025, administration: 0.001, premiumAdministration: 0.001, collection: 0.03 }
planTerms:
  currency: EUR
  interest: 0.04
  minAge: 20
  maxAge: 70
  maxEndAge: 85
  minTerm: 10
  maxTerm: 40
  minAmount: 5000
  frequencies:
    - { frequency: 1 }
    - { frequency: 12, factor: 0.0875 }
  surrenderCharges: [0.05, 0.04, 0.03, 0.02, 0.01, 0]
  bonus: { onAmount: 0.01, onBonus: 0.02 }
  terminalBonus:
    onBonus: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.25]
  covers:
    - { key: death, title: Death benefit, pays: DEATH }
    - { key: maturity, title: Maturity benefit, pays: SURVIVAL }
