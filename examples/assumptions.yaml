key: example-best-estimate
source: An example. Every figure is made up.
mortalityFactor: 0.8
lapse: example-lapses
interest: 0.03
acquisitionExpense: 200
maintenanceExpense: 30
expenseInflation: 0.02
commission: [0.35, 0.02]
