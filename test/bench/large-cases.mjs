// Large nonlinear problems, stated by formulas as a user would state them.
import * as h from 'hilbert-ts'
import { orThrow, parseOperator } from 'hilbert-ts/symbolic'
import { distance } from './timing.mjs'

function fivePointStencil(side) {
  const entries = []
  for (let i = 0; i < side * side; i++) {
    entries.push([i, i, 4])
    if (i % side > 0) entries.push([i, i - 1, -1], [i - 1, i, -1])
    if (i >= side) entries.push([i, i - side, -1], [i - side, i, -1])
  }
  return entries
}

/** −Δu = 6 exp(u) on the unit square, with u = 0 on its edge and 0 ≤ u ≤ 0.6, on side × side inner nodes. */
export function bratu(side) {
  const [n, heat, lower, upper] = [side * side, 6 / (side + 1) ** 2, 0, 0.6]
  const H = h.euclidean(n)
  const where = {
    side,
    heat,
    west: 'mod(i - 1, side) > 0 ? x[i - 1] : 0',
    east: 'mod(i, side) > 0 ? x[i + 1] : 0',
    south: 'i > side ? x[i - side] : 0',
    north: 'i + side <= n ? x[i + side] : 0',
  }
  const F = orThrow(parseOperator(H, '4 x[i] - west - east - south - north - heat * exp(x[i])', { where }))
  return {
    problem: h.variationalInequality(H, F, h.box(H, { lower, upper })),
    /** ‖x − P(x − F(x))‖, without either solver. */
    residual: (x) => {
      const moved = Array.from(x, (value) => value + heat * Math.exp(value))
      for (const [i, j, value] of fivePointStencil(side)) moved[i] -= value * x[j]
      return distance(
        x,
        moved.map((value) => Math.min(upper, Math.max(lower, value))),
      )
    },
    forPetsc: () => ({ shape: 'grid', n, entries: fivePointStencil(side), heat, lower, upper }),
  }
}

/** Each has one unknown an hour. Its `condition` is a marginal loss, or for a price, the excess that it prices. */
const marketSeries = {
  coal: { lower: 0, upper: 55, condition: '20 + coal / 10 - price' },
  peaker: { lower: 0, upper: 40, condition: '50 + peaker^2 / 50 - price' },
  bought: { lower: 0, upper: 10, condition: 'price - efficiency * storedPrice' },
  sold: { lower: 0, upper: 10, condition: 'storedPrice + wear - price' },
  level: { lower: 0, upper: 40, condition: 'storedPrice - nextStoredPrice' },
  storedPrice: { condition: 'lastLevel + efficiency * bought - sold - level' },
  price: { lower: 1, start: 50, condition: 'coal + peaker + sold - bought - demand' },
}

/** A competitive electricity market: two plants, a battery that links the hours, and demand that falls with the price. */
export function storageMarket(hours) {
  const series = Object.values(marketSeries)
  const H = h.euclidean(series.length * hours)
  const slices = Object.keys(marketSeries).map((name, k) => [name, `x[${k * hours + 1}:${(k + 1) * hours}]`])
  const where = {
    hours,
    efficiency: 0.9,
    wear: 0.5,
    ...Object.fromEntries(slices),
    lastLevel: 'concat([0], level[1:hours - 1])',
    nextStoredPrice: 'concat(storedPrice[2:hours], [0])',
    dayAngle: '(1:hours) * pi / 12',
    demand: '(60 + 20 sin(dayAngle) + 8 sin(dayAngle / 7)) .* (price / 50)^(-0.3)',
  }
  const F = orThrow(parseOperator(H, `concat(${series.map(({ condition }) => condition).join(', ')})`, { where }))
  const hourly = (key, otherwise) => series.flatMap((each) => new Array(hours).fill(each[key] ?? otherwise))
  const limits = h.box(H, { lower: hourly('lower', -Infinity), upper: hourly('upper', Infinity) })
  return { problem: h.variationalInequality(H, F, limits), start: hourly('start', 0) }
}
