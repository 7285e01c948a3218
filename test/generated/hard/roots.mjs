// Small problems whose solutions are hard to recognise: tiny, flat, many, blurred or absent.
import * as h from 'hilbert-ts'
import { fromFile, worstError } from '../judge.mjs'
import { dot, draws, times } from '../random.mjs'

const unitsFor = (r, n, decades = r.pick([0, 3, 8])) => r.list(n, () => 10 ** (decades * r.uniform(-1, 1)))
const dominant = (r, n) => r.list(n, (i) => r.list(n, (j) => (i === j ? 2 : r.uniform(-1, 1) / n)))
const identity = (n) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)))
const transposed = (A) => A[0].map((_, j) => A.map((row) => row[j]))

/** F(x) = D Aᵀ g(A D x − b) with D = 1/units, which is monotone if g rises. `g` has one [formula, function] for each row of A. */
function composed(r, { A, b, g, units, isPositive }) {
  const form = r.pick(['callback', 'file'])
  const B = A.map((row) => row.map((v, j) => v / units[j]))
  const [columns, H] = [transposed(B), h.euclidean(units.length)]
  const F = (x) =>
    times(
      columns,
      times(B, x).map((z, k) => g[k][1](z - b[k])),
    )
  const combination = (row, name) => row.flatMap((v, j) => (v ? `(${v}) * ${name(j)}` : [])).join(' + ')
  const where = Object.fromEntries(
    B.flatMap((row, k) => [
      [`g${k}(z)`, g[k][0]],
      [`r${k}`, `g${k}(${combination(row, (j) => `x[${j + 1}]`)} - (${b[k]}))`],
    ]),
  )
  const operator = columns.map((column) => combination(column, (k) => `r${k}`))
  const file = { where, operator, set: isPositive ? 'nonnegative' : undefined }
  const problem =
    form === 'file' ? fromFile(file) : h.variationalInequality(H, F, isPositive ? h.orthant(H) : undefined)
  const spread = Math.log10(Math.max(...units) / Math.min(...units)).toFixed(0)
  return {
    problem,
    file,
    about: `(${units.length}) ${form}${isPositive ? ' orthant' : ''}, units over ${spread} decades`,
  }
}

const linear = ['z', (z) => z]
const rising = [linear, ['z + z^3', (z) => z + z ** 3], ['expm1(z)', Math.expm1], ['atan(z)', Math.atan]]
const startFor = (r, units) => {
  const size = r.pick([0, 1])
  return units.map((u) => size * u * r.uniform(0.1, 3))
}

/** Some or all of the unknowns are 0, or far smaller than the start. */
export function nearZero(seed) {
  const r = draws(seed)
  const n = r.pick([1, 2, 3, 6])
  const [units, A, g] = [unitsFor(r, n), dominant(r, n), r.pick(rising)]
  const [kind, tiny] = [r.pick(['all zero', 'some zero', 'all tiny', 'one small']), 10 ** -r.uniform(6, 30)]
  const share = (i) => ({ 'all zero': 0, 'some zero': i % 2, 'all tiny': tiny, 'one small': i ? 1 : 1e-4 })[kind]
  const y = r.list(n, (i) => share(i) * r.uniform(0.5, 2))
  const { about, ...stated } = composed(r, {
    A,
    b: times(A, y),
    g: A.map(() => g),
    units,
    isPositive: r.pick([true, false]),
  })
  const [solution, start] = [y.map((v, i) => v * units[i]), startFor(r, units)]
  const label = `${kind} ${g[0]} ${about} from ${start[0] ? 'afar' : 'zero'}`
  return { ...stated, label, solution, options: { start }, errorOf: (x) => worstError(x, solution, units), blur: 1e-10 }
}

/** Fewer conditions than unknowns. The error is that of the conditions. */
export function manySolutions(seed) {
  const r = draws(seed)
  const n = r.pick([2, 3, 6, 15])
  const [units, A, g] = [unitsFor(r, n), r.rows(r.integer(1, n - 1), n), r.pick(rising)]
  const b = times(
    A,
    r.list(n, () => r.uniform(0.2, 1)),
  )
  const { about, ...stated } = composed(r, { A, b, g: A.map(() => g), units, isPositive: r.pick([true, false]) })
  const errorOf = (x) => {
    const y = units.map((u, j) => x[j] / u)
    return Math.max(...A.map((row, k) => Math.abs(dot(row, y) - b[k]) / dot(row.map(Math.abs), y.map(Math.abs))))
  }
  const label = `rank ${A.length} ${g[0]} ${about}`
  return { ...stated, label, options: { start: startFor(r, units) }, errorOf, hasManySolutions: true }
}

const flat = [
  ['z^3', (z) => z ** 3],
  ['z^5', (z) => z ** 5],
  ['z * abs(z)', (z) => z * Math.abs(z)],
  ['z - sin(z)', (z) => z - Math.sin(z)],
  ['cbrt(z)', Math.cbrt],
]

/** One direction in which F has no slope at the solution, or an infinite one. */
export function multipleRoots(seed) {
  const r = draws(seed)
  const n = r.pick([1, 2, 4])
  const [units, isCoupled, g] = [unitsFor(r, n), n > 1 && r.pick([true, false]), r.pick(flat)]
  const [A, y] = [isCoupled ? dominant(r, n) : identity(n), r.list(n, () => r.uniform(0.5, 2))]
  const { about, ...stated } = composed(r, { A, b: times(A, y), g: A.map((_, k) => (k ? linear : g)), units })
  const solution = y.map((v, i) => v * units[i])
  return {
    ...stated,
    label: `${g[0]}${isCoupled ? ' coupled' : ''} ${about}`,
    solution,
    options: { start: startFor(r, units) },
    errorOf: (x) => worstError(x, solution),
    // Where other terms join it, rounding hides the flat one long before the tolerance is met.
    mayGiveUp: isCoupled || g[0] === 'z - sin(z)',
  }
}

const noises = {
  'single precision': [1e-7, (v) => Math.fround(v)],
  'six digits': [1e-5, (v) => Number(v.toPrecision(6))],
  'ripple of 1e-12': [1e-12, (v) => v * (1 + 1e-12 * Math.sin(1e15 * v))],
  'ripple of 1e-9': [1e-9, (v) => v * (1 + 1e-9 * Math.sin(1e15 * v))],
  'ripple of 1e-5': [1e-5, (v) => v * (1 + 1e-5 * Math.sin(1e15 * v))],
}

/** F comes from a computation with few digits. A tolerance well above the noise must be met. */
export function noisy(seed) {
  const r = draws(seed)
  const n = r.pick([1, 2, 5, 20])
  const [units, A, y, name] = [
    unitsFor(r, n),
    dominant(r, n),
    r.list(n, () => r.uniform(0.5, 2)),
    r.pick(Object.keys(noises)),
  ]
  const [[level, blurred], tolerance] = [noises[name], r.pick([1e-3, 1e-5, 1e-8])]
  const left = (z) => times(A, z).map((v, i) => v + 0.2 * z[i] ** 3)
  const [b, solution] = [left(y), y.map((v, i) => v * units[i])]
  const F = (x) => left(units.map((u, i) => x[i] / u)).map((v, i) => (blurred(v) - b[i]) / units[i])
  return {
    label: `${name}(${n}) to ${tolerance}`,
    problem: h.variationalInequality(h.euclidean(n), F),
    solution,
    options: { start: startFor(r, units), tolerance },
    errorOf: (x) => worstError(x, solution),
    blur: 4 * level,
    mayGiveUp: tolerance < 50 * level,
  }
}

const fades = [
  ['-exp(-z)', (z) => -Math.exp(-z)],
  ['-1 / (1 + exp(z))', (z) => -1 / (1 + Math.exp(z))],
  ['tanh(z) - 1', (z) => Math.tanh(z) - 1],
  ['atan(z) - pi / 2', (z) => Math.atan(z) - Math.PI / 2],
  ['z / sqrt(1 + z^2) - 1', (z) => z / Math.sqrt(1 + z * z) - 1],
]

/** A force that fades without ever reaching 0, so that there is no solution. */
export function fading(seed) {
  const r = draws(seed)
  const n = r.pick([1, 2, 4])
  const [units, g] = [unitsFor(r, n), r.pick(fades)]
  const b = r.list(n, () => r.uniform(0.5, 2))
  const isPositive = r.pick([true, false])
  const { about, ...stated } = composed(r, {
    A: identity(n),
    b,
    g: b.map((_, k) => (k ? linear : g)),
    units,
    isPositive,
  })
  return { ...stated, label: `${g[0]} ${about}`, options: { start: startFor(r, units) }, isUnsolvable: true }
}
