// Sparse convex programs: min ½xᵀHx + cᵀx with lower ≤ x ≤ upper, Ax ≤ b and Aeq·x = beq. Matrices are lists of entries.
import { draws } from './random.mjs'

const list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i))
const diagonal = (values) => values.map((value, j) => [j, j, value]).filter((entry) => entry[2] !== 0)

function program({ c, lower = () => -Infinity, upper = () => Infinity, ...rest }) {
  return {
    H: [],
    A: [],
    b: [],
    Aeq: [],
    beq: [],
    c,
    lower: list(c.length, lower),
    upper: list(c.length, upper),
    ...rest,
  }
}

/** The cells beside cell i of a k×k grid. */
function neighbours(k, i) {
  return [i % k > 0 && i - 1, i % k < k - 1 && i + 1, i >= k && i - k, i < k * k - k && i + k].filter(
    (j) => j !== false,
  )
}

/** Bounded heat sources that bring a plate near a wanted temperature, which has a ceiling. */
export function heating(k) {
  const n = k * k
  const wanted = (i) => 3 * Math.sin((Math.PI * (i % k)) / k) * Math.sin((2 * Math.PI * i) / n)
  const stencil = (i) => [[i, i, 4], [i, n + i, -1 / (k * k)], ...neighbours(k, i).map((j) => [i, j, -1])]
  return program({
    H: diagonal(list(2 * n, (j) => (j < n ? 1 : 1e-5))),
    c: list(2 * n, (j) => (j < n ? -wanted(j) : 0)),
    lower: (j) => (j < n ? -Infinity : -100),
    upper: (j) => (j < n ? 1.2 : 100),
    Aeq: list(n, stencil).flat(),
    beq: list(n, () => 0),
  })
}

/** Flows on a grid of roads with capacities, half of them congested. One balance follows from the others. */
export function traffic(k) {
  const r = draws(1)
  const roads = list(k * k, (i) => neighbours(k, i).map((j) => [i, j])).flat()
  const Aeq = roads.flatMap(([from, to], e) => [
    [from, e, 1],
    [to, e, -1],
  ])
  const beq = list(k * k, () => 0)
  const flow = roads.map(() => r.integer(0, 4))
  for (const [i, e, sign] of Aeq) beq[i] += sign * flow[e]
  const H = diagonal(roads.map(() => r.pick([0, r.uniform(0.1, 1)])))
  return program({ H, c: roads.map(() => r.uniform(1, 5)), lower: () => 0, upper: () => 5, Aeq, beq })
}

/** A long-only portfolio whose risk has a few common factors; the last unknowns are the exposures. */
export function portfolio(assets, factors) {
  const r = draws(2)
  const loadings = list(assets, (j) =>
    list(3, (s) => [(j + s * r.integer(1, factors)) % factors, j, r.normal()]),
  ).flat()
  return program({
    H: diagonal(list(assets + factors, (j) => (j < assets ? r.uniform(1, 10) : 2))),
    c: list(assets + factors, (j) => (j < assets ? -0.05 * r.normal() : 0)),
    lower: (j) => (j < assets ? 0 : -Infinity),
    Aeq: [...loadings, ...list(factors, (f) => [f, assets + f, -1]), ...list(assets, (j) => [factors, j, 1])],
    beq: list(factors + 1, (f) => (f < factors ? 0 : 1)),
  })
}

/** The least-squares fit to noisy data on a grid that rises along both axes. */
export function isotonic(k) {
  const r = draws(3)
  const pairs = list(k * k, (i) => neighbours(k, i).flatMap((j) => (j > i ? [[i, j]] : []))).flat()
  return program({
    H: diagonal(list(k * k, () => 1)),
    c: list(k * k, (i) => 0.3 * r.normal() - (i % k) / k - i / (k * k)),
    A: pairs.flatMap(([i, j], e) => [
      [e, i, 1],
      [e, j, -1],
    ]),
    b: pairs.map(() => 0),
  })
}

/** A linear program: each of many markets is served by some of eight plants near it. */
export function shipping(plants, markets) {
  const r = draws(4)
  const routes = list(markets, (i) => list(8, (s) => [(Math.floor((i * plants) / markets) + s) % plants, i])).flat()
  return program({
    c: routes.map(() => r.uniform(1, 10)),
    lower: () => 0,
    A: routes.map(([plant], e) => [plant, e, 1]),
    b: list(plants, () => (r.uniform(2, 2.4) * markets) / plants),
    Aeq: routes.map(([, market], e) => [market, e, 1]),
    beq: list(markets, () => r.uniform(1, 3)),
  })
}
