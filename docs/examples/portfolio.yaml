name: Portfolio of least variance
description: Shares of four assets, with no short sales and a floor on the expected return. Try a target of 0.05.
variables: [bonds, property, stocks, gold]
where:
  target: 0.07
  returns: [0.03, 0.06, 0.09, 0.02]
  covariance:
    - [0.002, 0.001, 0.001, 0.001]
    - [0.001, 0.020, 0.010, 0.002]
    - [0.001, 0.010, 0.040, 0.001]
    - [0.001, 0.002, 0.001, 0.030]
minimize: dot(x, covariance * x)
set:
  - simplex: { total: 1 }
  - dot(returns, x) >= target
