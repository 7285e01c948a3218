// Regressions whose data are made from known coefficients.
import * as h from 'hilbert-ts'
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { fromFile, worstError } from '../judge.mjs'
import { dot, draws, times } from '../random.mjs'

const designs = {
  years: (r) => {
    const [degree, from] = [r.pick([1, 2, 2, 3]), r.pick([1900, 1990])]
    return r.list(31, (i) => r.list(degree + 1, (j) => (from + i) ** j))
  },
  monomials: (r) => {
    const n = r.integer(3, 9)
    return r.list(30, (i) => r.list(n, (j) => (i / 29) ** j))
  },
  collinear: (r) => {
    const [n, gap] = [r.integer(3, 6), 10 ** -r.uniform(1, 6)]
    return inMixedUnits(
      r,
      r.list(40).map((common) => r.list(n, (j) => (j ? common + gap * r.normal() : 1))),
    )
  },
  mixed: (r) => {
    const n = r.integer(2, 6)
    return inMixedUnits(
      r,
      r.list(30, () => r.list(n, (j) => (j ? 2 + r.normal() : 1))),
    )
  },
}

function inMixedUnits(r, rows) {
  const units = rows[0].map((_, j) => (j ? 10 ** r.uniform(-6, 9) : 1))
  return rows.map((row) => row.map((v, j) => v * units[j]))
}

/** Coefficients with which each column matters about equally, and the condition of the columns once they are scaled. */
function coefficientsFor(r, X) {
  const sizes = X[0].map((_, j) => Math.max(...X.map((row) => Math.abs(row[j]))))
  const { condition } = new SingularValueDecomposition(new Matrix(X.map((row) => row.map((v, j) => v / sizes[j]))))
  return { solution: sizes.map((size) => (r.pick([-1, 1]) * r.uniform(0.5, 2)) / size), condition }
}

const sigmoid = (z) => 1 / (1 + Math.exp(-z))
/** Each loss is least where the prediction z gives `datum(z)`. */
const losses = {
  squares: {
    datum: (z) => z,
    value: (z, d) => (z - d) ** 2 / 2,
    slope: (z, d) => z - d,
    formula: 'sum((X * x - d)^2) / 2',
  },
  logistic: {
    datum: sigmoid,
    value: (z, d) => Math.log1p(Math.exp(z)) - d * z,
    slope: (z, d) => sigmoid(z) - d,
    formula: 'sum(log(1 + exp(X * x))) - dot(d, X * x)',
  },
  poisson: {
    datum: Math.exp,
    value: (z, d) => Math.exp(z) - d * z,
    slope: (z, d) => Math.exp(z) - d,
    formula: 'sum(exp(X * x)) - dot(d, X * x)',
  },
  robust: {
    datum: (z) => z,
    value: (z, d) => Math.hypot(1, z - d),
    slope: (z, d) => (z - d) / Math.hypot(1, z - d),
    formula: 'sum(sqrt(1 + (X * x - d)^2))',
  },
}

function regression(X, d, { value, slope, formula }, form) {
  const n = X[0].length
  if (form === 'file') return fromFile({ space: { euclidean: n }, where: { X, d }, minimize: formula })
  const columns = X[0].map((_, j) => X.map((row) => row[j]))
  return h.minimization(h.euclidean(n), {
    value: (x) => X.reduce((sum, row, i) => sum + value(dot(row, x), d[i]), 0),
    gradient: (x) =>
      times(
        columns,
        times(X, x).map((z, i) => slope(z, d[i])),
      ),
  })
}

export function fits(seed) {
  const r = draws(seed)
  const [design, loss, form] = [r.pick(Object.keys(designs)), r.pick(Object.keys(losses)), r.pick(['callback', 'file'])]
  const X = designs[design](r)
  const { solution, condition } = coefficientsFor(r, X)
  return {
    label: `${design}(${solution.length}) ${loss} ${form}, condition ${condition.toExponential(0)}`,
    problem: regression(X, times(X, solution).map(losses[loss].datum), losses[loss], form),
    solution,
    errorOf: (x) => worstError(x, solution),
    blur: 100 * Number.EPSILON * condition,
    // The gradient squares the condition, and leaves fewer digits than the tolerance asks for.
    mayGiveUp: Number.EPSILON * condition ** 2 > 1e-8,
  }
}

/** Least absolute deviations. Each outlier lies above two exact copies of its row, so it cannot move the fit. */
export function kinks(seed) {
  const r = draws(seed)
  const rows = designs.mixed(r).slice(0, 10)
  const { solution } = coefficientsFor(r, rows)
  const X = [...rows, ...rows, ...rows.slice(0, 4)]
  const d = times(X, solution).map((z, i) => z + (i < 20 ? 0 : 5 * r.normal()))
  const form = r.pick(['callback', 'file', 'file'])
  const loss = { value: (z, v) => Math.abs(z - v), slope: (z, v) => Math.sign(z - v), formula: 'sum(abs(X * x - d))' }
  return {
    label: `least absolute deviations(${solution.length}) ${form}`,
    problem: regression(X, d, loss, form),
    solution,
    errorOf: (x) => worstError(x, solution),
    mayGiveUp: form === 'callback',
  }
}
