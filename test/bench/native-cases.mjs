// Each case states one problem to hilbert-ts and to its peers, and recomputes ‖x − P(x − F(x))‖ without any of them.
import * as h from 'hilbert-ts'
import { orThrow, parseOperator } from 'hilbert-ts/symbolic'
import { cournot, harkerPang, matrixGame, secondDifference, sun, tenFirms } from '../generated/classics.mjs'
import { times } from '../generated/random.mjs'
import { distance } from './timing.mjs'

const filled = (n, value) => new Array(n).fill(value)
const byColumns = (M) => M.flatMap((_, j) => M.map((row) => row[j]))
const aboveResidual = (F, lower) => (x) =>
  distance(
    x,
    Array.from(F(x), (value, i) => Math.max(lower, x[i] - value)),
  )

function complementarity(n) {
  const { M, q } = harkerPang(n)
  const H = h.euclidean(n)
  return {
    problem: h.variationalInequality(H, h.affineOperator(H, { matrix: M, offset: q }), h.orthant(H)),
    start: filled(n, 1),
    residual: aboveResidual((x) => times(M, x).map((value, i) => value + q[i]), 0),
    peer: { kinds: ['dense'], n, numbers: [...filled(n, 1), ...q].concat(byColumns(M)) },
  }
}

const sunFormula = [
  'a^2 + x[i]^2 + a * x[i] + x[i] * c + a + 4 x[i] - 2 c - 1',
  { where: { a: 'i > 1 ? x[i - 1] : 0', c: 'i < n ? x[i + 1] : 0' } },
]
const cournotFormula = [
  'cost[i] + (x[i] / capacity)^(1 / beta[i]) - price + x[i] * price / (gamma * total)',
  { where: { ...tenFirms, total: 'sum(x)', price: '(5000 / total)^(1 / gamma)' } },
]

/** Like the C function that Siconos gets, a formula is compiled and writes in place. A callback is timed beside it. */
function onOrthant(kind, F, formula, start, data = []) {
  const H = h.euclidean(start.length)
  return {
    problem: h.variationalInequality(H, orThrow(parseOperator(H, ...formula)), h.orthant(H)),
    withCallback: h.variationalInequality(H, F, h.orthant(H)),
    start: H.vector(start),
    residual: aboveResidual(F, 0),
    peer: { kinds: [kind], n: start.length, numbers: start.concat(data) },
  }
}

function obstacle(n) {
  const H = h.euclidean(n)
  const entries = secondDifference(n)
  const K = filled(n, 0).map(() => filled(n, 0))
  for (const [i, j, value] of entries) K[i][j] = value
  const F = (x) => times(K, x).map((value) => value + 8)
  return {
    problem: h.variationalInequality(
      H,
      h.affineOperator(H, { matrix: h.sparseMatrix(n, n, entries), offset: 8 }),
      h.box(H, { lower: -0.5 }),
    ),
    start: H.zero,
    residual: aboveResidual(F, -0.5),
    peer: { kinds: ['dense', 'sparse'], n, numbers: [...filled(n, 0.5), ...F(filled(n, -0.5))].concat(K.flat()) },
    fromPeer: (x) => x.map((value) => value - 0.5),
    // Siconos's LCP solvers take dense matrices only, so alone it would flatter us here.
    forPetsc: { shape: 'band', n, entries, load: 8, lower: -0.5 },
  }
}

function ontoSimplex(z) {
  let [sum, level] = [0, -Infinity]
  z.toSorted((a, b) => b - a).forEach((value, k) => {
    sum += value
    level = Math.max(level, (sum - 1) / (k + 1))
  })
  return z.map((value) => Math.max(0, value - level))
}

/** Siconos gets the usual complementarity form: with payoffs made positive, the strategies are its solution, normalised. */
function game(k) {
  const { payoff, M, Aeq } = matrixGame(k)
  const H = h.euclidean(2 * k)
  const halves = (x) => [x.slice(0, k), x.slice(k)]
  const lift = 1 - Math.min(...payoff.map((row) => Math.min(...row)))
  const positive = M.map((row, i) => row.map((value, j) => (i < k === j < k ? 0 : value + (i < k ? -lift : lift))))
  const strategies = h.intersection(h.orthant(H), h.polyhedron(H, { Aeq, beq: 1 }))
  return {
    problem: h.variationalInequality(H, h.affineOperator(H, { matrix: M }), strategies),
    start: filled(2 * k, 1 / k),
    residual: (x) => distance(x, halves(times(M, x).map((value, i) => x[i] - value)).flatMap(ontoSimplex)),
    peer: {
      kinds: ['dense'],
      n: 2 * k,
      numbers: [...filled(2 * k, 0), ...filled(k, 1), ...filled(k, -1)].concat(byColumns(positive)),
    },
    fromPeer: (x) => halves(x).flatMap((half) => half.map((value) => value / half.reduce((a, b) => a + b))),
  }
}

export const cases = {
  'Harker–Pang, n = 200': () => complementarity(200),
  'Harker–Pang, n = 1000': () => complementarity(1000),
  'Sun, n = 1e3': () => onOrthant('sun', sun, sunFormula, filled(1e3, 0)),
  'Sun, n = 1e5': () => onOrthant('sun', sun, sunFormula, filled(1e5, 0)),
  'Cournot, ten firms': () =>
    onOrthant('cournot', cournot(tenFirms), cournotFormula, filled(10, 1), [
      ...tenFirms.cost,
      ...tenFirms.beta,
      tenFirms.capacity,
      tenFirms.gamma,
    ]),
  'obstacle, n = 1000': () => obstacle(1000),
  'matrix game, 200×200': () => game(200),
}
