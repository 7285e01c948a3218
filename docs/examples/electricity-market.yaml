name: Electricity market
description: >
  Three generators choose their output in MW, knowing that more supply lowers the price.
  The wind farm and the coal plant share one transmission line. Try widening it to 400.
variables: [wind, coal, gas]
where:
  line: 200
  price: 120 - 0.2 * (wind + coal + gas)
players:
  - { name: wind, controls: [wind], payoff: price * wind }
  - { name: coal, controls: [coal], payoff: price * coal - 20 coal - 0.02 coal^2 }
  - { name: gas, controls: [gas], payoff: price * gas - 40 gas - 0.05 gas^2 }
set:
  - 0 <= wind <= 80
  - 0 <= coal <= 300
  - 0 <= gas <= 150
  - wind + coal <= line
