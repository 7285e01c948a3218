// Models as economists and planners write them, with domains, degeneracy and many unknowns, in mixed units.
import * as h from 'hilbert-ts'
import { fromFile, worstError } from '../judge.mjs'
import { dot, draws, times } from '../random.mjs'

const unitFor = (r) => {
  const decades = r.pick([0, 3, 8])
  return () => 10 ** (decades * r.uniform(-1, 1))
}

/** Markets with rising costs and constant-elasticity demand, where each good is a substitute for the next. */
export function markets(seed) {
  const r = draws(seed)
  const [k, unit, form] = [r.pick([1, 2, 5, 40, 300]), unitFor(r), r.pick(['callback', 'file'])]
  const [Q, P, elasticity] = [r.list(k, unit), r.list(k, unit), r.list(k, () => r.uniform(0.3, 2))]
  const next = (i) => (i + 1) % k
  const supply = (x, i) => P[i] * (0.4 + 0.6 * (x[i] / Q[i]) ** 2) - x[k + i]
  const demand = (x, i) => x[i] - Q[i] * (x[k + i] / P[i]) ** -elasticity[i] * (x[k + next(i)] / P[next(i)]) ** 0.1
  const F = (x) => x.map((_, i) => (i < k ? supply(x, i) : demand(x, i - k)))
  const [q, p] = [(i) => `x[${i + 1}]`, (i) => `x[${k + i + 1}]`]
  const operator = [
    ...Q.map((_, i) => `${P[i]} * (0.4 + 0.6 * (${q(i)} / ${Q[i]})^2) - ${p(i)}`),
    ...Q.map(
      (_, i) => `${q(i)} - ${Q[i]} * (${p(i)} / ${P[i]})^(-${elasticity[i]}) * (${p(next(i))} / ${P[next(i)]})^0.1`,
    ),
  ]
  const [H, solution, lower] = [h.euclidean(2 * k), [...Q, ...P], [...Q.map(() => 0), ...P.map((v) => v / 1000)]]
  const startName = r.pick(['zero', 'one', 'near'])
  const start = solution.map((v) => ({ zero: 0, one: 1, near: v * r.uniform(0.3, 3) })[startName])
  return {
    label: `${k} markets ${form} from ${startName}, up to ${Math.max(...solution).toExponential(0)}`,
    problem:
      form === 'file'
        ? fromFile({ operator, set: { box: { lower } } })
        : h.variationalInequality(H, F, h.box(H, { lower })),
    solution,
    options: { start },
    errorOf: (x) => worstError(x, solution),
  }
}

/** A consumer with Cobb–Douglas utility spends a fixed share of the income on each good. */
export function budgets(seed) {
  const r = draws(seed)
  const [n, unit, form] = [r.pick([2, 3, 8, 30]), unitFor(r), r.pick(['callback', 'file'])]
  const spread = r.pick([1, 6])
  const [prices, tastes, income] = [r.list(n, unit), r.list(n, () => 10 ** -r.uniform(0, spread)), unit()]
  const total = tastes.reduce((a, b) => a + b)
  const solution = tastes.map((a, i) => (income * a) / total / prices[i])
  const H = h.euclidean(n)
  const utility = { value: (x) => -dot(tastes, x.map(Math.log)), gradient: (x) => x.map((v, i) => -tastes[i] / v) }
  const affordable = h.intersection(h.orthant(H), h.halfSpace(H, { normal: prices, offset: income }))
  const file = {
    space: { euclidean: n },
    where: { tastes, prices },
    minimize: '-dot(tastes, log(x))',
    set: ['nonnegative', `dot(prices, x) <= ${income}`],
  }
  const startName = r.pick(['even', 'one', 'zero'])
  return {
    label: `${n} goods ${form} from ${startName}, tastes over ${spread} decades, income ${income.toExponential(0)}`,
    problem: form === 'file' ? fromFile(file) : h.minimization(H, utility, affordable),
    file,
    solution,
    options: { start: prices.map((p) => ({ even: income / n / p, one: 1, zero: 0 })[startName]) },
    errorOf: (x) => worstError(x, solution),
    // F is not finite at these starts, once they are projected.
    mayGiveUp: startName !== 'even',
  }
}

/** A linear program with one optimal vertex, at which more constraints may meet than are needed. */
export function vertices(seed) {
  const r = draws(seed)
  const [n, unit, form] = [r.pick([2, 3, 6, 15]), unitFor(r), r.pick(['callback', 'file'])]
  const [units, y] = [r.list(n, unit), r.list(n, () => r.uniform(0.5, 2))]
  const binding = r.list(n, (i) => r.list(n, (j) => (i === j ? 2 : r.uniform(-1, 1) / n)))
  const [touching, slack] = [r.rows(r.pick([0, 1, n]), n), r.rows(n, n)]
  const spread = r.pick([1, 5])
  const [prices, worth] = [r.list(n, () => 10 ** -r.uniform(0, spread)), unit()]
  const cost = units.map(
    (u, j) =>
      (-worth *
        dot(
          prices,
          binding.map((row) => row[j]),
        )) /
      u,
  )
  const rows = [...binding, ...touching, ...slack]
  const factors = r.list(rows.length, unit)
  const A = rows.map((row, k) => row.map((v, j) => (factors[k] * v) / units[j]))
  const b = times(rows, y).map((v, k) => factors[k] * (v + (k < rows.length - n ? 0 : r.uniform(0.1, 1))))
  const [H, solution] = [h.euclidean(n), y.map((v, i) => v * units[i])]
  const file = {
    space: { euclidean: n },
    where: { cost },
    minimize: 'dot(cost, x)',
    set: ['nonnegative', { polyhedron: { A, b } }],
  }
  const set = h.intersection(h.orthant(H), h.polyhedron(H, { A, b }))
  return {
    label: `vertex(${n}) ${form}, ${touching.length} more constraints meet, prices over ${spread} decades, worth ${worth.toExponential(0)}`,
    problem:
      form === 'file' ? fromFile(file) : h.minimization(H, { value: (x) => dot(cost, x), gradient: () => cost }, set),
    file,
    solution,
    errorOf: (x) => worstError(x, solution),
  }
}
