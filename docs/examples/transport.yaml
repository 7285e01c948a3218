name: Spatial price equilibrium of a cement trade
description: >
  Two plants ship to three towns, whose demand falls with the price. A route is used only if it just breaks even, and a
  plant earns a rent only at its capacity.
indices: { plant: [quarry, harbour], town: [Aldby, Brent, Carrow] }
variables:
  - ship[plant, town]
  - rent[plant]
  - price[town]
where:
  freight: { file: transport-freight.csv, over: [plant, town] }
  unitCost[plant]: { quarry: 40, harbour: 46 }
  capacity[plant]: { quarry: 150, harbour: 400 }
  reach[town]: { Aldby: 240, Brent: 300, Carrow: 180 }
  demand[town]: reach[town] - 2 price[town]
conditions:
  ship[plant, town]: unitCost[plant] + rent[plant] + freight[plant, town] >= price[town]
  rent[plant]: capacity[plant] >= sum(ship[plant, town], town)
  price[town]: sum(ship[plant, town], plant) >= demand[town]
set: nonnegative
report:
  demand: demand
  freightBill: sum(freight[plant, town] * ship[plant, town], plant, town)
