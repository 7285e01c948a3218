name: General equilibrium with two goods, two factors and two households
description: >
  Technology and tastes are Cobb–Douglas. No sector makes a profit, each market clears, and each household spends what
  its factors earn. The wage is the numeraire; by Walras's law its market clears too.
indices: { good: [food, cloth], factor: [labour, capital], household: [workers, owners] }
variables:
  - output[good]
  - price[good]
  - pay[factor]
  - income[household]
where:
  share[good, factor]: { food: [0.7, 0.3], cloth: [0.4, 0.6] }
  taste[household, good]: { workers: [0.6, 0.4], owners: [0.2, 0.8] }
  endowment[household, factor]: { workers: [100, 0], owners: [0, 80] }
  unitCost[good]: prod((pay[factor] / share[good, factor])^share[good, factor], factor)
  demand[household, good]: taste[household, good] * income[household] / price[good]
  use[good, factor]: share[good, factor] * unitCost[good] * output[good] / pay[factor]
conditions:
  output[good]: unitCost[good] >= price[good]
  price[good]: output[good] >= sum(demand[household, good], household)
  pay[factor]: sum(endowment[household, factor], household) >= sum(use[good, factor], good)
  income[household]: income[household] = sum(pay[factor] * endowment[household, factor], factor)
set:
  - nonnegative
  - pay[labour] = 1
start: 1
report:
  utility: prod(demand[household, good]^taste[household, good], good)
