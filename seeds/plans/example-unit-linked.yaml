# yaml-language-server: $schema=../../product.schema.json
key: example-unit-linked
title: "Example: unit-linked savings"
source: An example, not for sale. Its charges, guarantee, limits and assumed return are made up.
effectiveFrom: 2026-01-01
tables:
  mortality: { key: sult, version: 1 }
loadings: {}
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
    - { frequency: 12 }
  surrenderCharges: [0.05, 0.04, 0.03, 0.02, 0.01, 0]
  account:
    frequency: 12
    linked: true
    premiumCharge: [0.1, 0.03]
    fee: 36
    fundCharge: 0.01
    insurance: { factor: 1.1, atRisk: START }
    corridor: 1.01
  covers:
    - { key: death, title: Minimum death benefit, pays: DEATH }
    - { key: maturity, title: Maturity guarantee, pays: SURVIVAL, pattern: PREMIUMS_PAID, share: 0.8 }
