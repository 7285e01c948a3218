// Proofs that an affine problem has no solution. Each is the answer of a linear program that always has one, and is
// checked on the data before it is believed.
import { chained } from '../linalg/blocks.js'
import { assemble, forEachEntry, type Matrix, noEntries } from '../linalg/matrix.js'
import type { Mesh } from '../linalg/multigrid/mesh.js'
import { absolute, dot, largest, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { type Kkt, limitsOf, measure, rounding, saddleMatrix, vectors } from './primal-dual/kkt.js'
import { followToEnd, type Solved } from './primal-dual/path-to-end.js'
import { SaddleSystem } from './primal-dual/saddle-system.js'
import { unitsOf } from './primal-dual/units.js'

/** A step against nothing but the proximal term goes this many units; on a mesh, if that is more, this many times cells². */
const [remoteness, meshRemoteness] = [1e8, 100]
/** Work is real if rounding is less than this share of it. */
const drownedShare = 0.01
/** Its multiples, less their whole parts, are all different and well spread. */
const goldenRatio = (1 + Math.sqrt(5)) / 2

/**
 * Whether the answer may be a point far along a ray or a contradiction. A fine mesh or poor units make a true one look
 * remote too. But along a ray the work of q on x is left to rounding, and along a contradiction that of y on the rows.
 */
export function isSuspect(kkt: Kkt, { reach, point: { x, y } }: Solved, mesh?: Mesh): boolean {
  if (!(reach > Math.max(remoteness, (mesh?.cells ?? 0) ** 2 * meshRemoteness))) return false
  const [image, terms] = vectors(2, kkt.low.length)
  measure(kkt, chained([x, y]), image, terms)
  const isDrowned = (entries: Vector, data: Vector, sizes: Vector): boolean =>
    !(rounding * dot(absolute(entries), sizes) < drownedShare * Math.abs(dot(entries, data)))
  return isDrowned(x, kkt.offset, terms) || (y.length > 0 && isDrowned(y, image.subarray(kkt.n), terms.subarray(kkt.n)))
}

/** Weights for the bounds, then the rows, if the rows weighted by y add up to one that no point of the box meets. */
function farkasVector(constraints: LinearConstraints, y: Vector): Vector | undefined {
  const { n, low, high } = limitsOf(constraints)
  const weights = chained([new Float64Array(n), y])
  const terms = new Float64Array(n)
  forEachEntry(constraints.A, (i, j, value) => {
    weights[j] -= value * y[i]
    terms[j] += Math.abs(value * y[i])
  })
  let support = 0
  let size = 0
  for (let k = 0; k < weights.length; k++) {
    if (Math.abs(weights[k]) <= (k < n ? rounding * terms[k] : 0)) weights[k] = 0
    if (weights[k] === 0) continue
    const limit = weights[k] > 0 ? high[k] : low[k]
    support += weights[k] * limit
    size += Math.abs((k < n ? terms[k] : weights[k]) * limit)
  }
  return support < -rounding * size ? weights : undefined
}

/** Solves for the least sum of the columns of A beyond the constraints' own, which are at least 0. */
function* leastRelaxation(
  { lower, upper }: LinearConstraints,
  A: Matrix,
  rowLower: Vector,
  rowUpper: Vector,
): Generator<void, { readonly y: Vector; readonly isZero: boolean } | undefined> {
  const [n, width] = [lower.length, A.columns]
  const padded = (bounds: Vector, rest: number): Vector => chained([bounds, new Float64Array(width - n).fill(rest)])
  const limits = limitsOf({ lower: padded(lower, 0), upper: padded(upper, Infinity), A, rowLower, rowUpper })
  const K = saddleMatrix(noEntries(width, width), A)
  const kkt: Kkt = { ...limits, K, offset: new Float64Array(K.rows).fill(1, n, width) }
  const system = new SaddleSystem(width, K.rows)
  const answer = yield* followToEnd(kkt, system, unitsOf(kkt), new Float64Array(width))
  system.release()
  if (!answer) return undefined
  const { x, y, sides } = answer.point
  return {
    y: y.map((value, i) => (sides[width + i] === 0 ? 0 : value)),
    isZero: answer.outcome === 'exact' && largest(x.subarray(n)) === 0,
  }
}

/** A Farkas vector; or 'feasible'; or undefined if neither was shown. Each row may give way, at a cost of 1 a unit. */
export function* contradiction(
  constraints: LinearConstraints,
  rowUnits: Vector,
): Generator<void, Vector | 'feasible' | undefined> {
  const { A, rowLower, rowUpper } = constraints
  const { rows: m, columns: n } = A
  if (m === 0) return 'feasible'
  const elastic = assemble(m, n + 2 * m, (put) => {
    forEachEntry(A, put)
    for (let i = 0; i < m; i++) {
      put(i, n + i, rowUnits[i])
      put(i, n + m + i, -rowUnits[i])
    }
  })
  const least = yield* leastRelaxation(constraints, elastic, rowLower, rowUpper)
  return least?.isZero ? 'feasible' : least && farkasVector(constraints, least.y)
}

/**
 * A Farkas vector on as few as possible of the rows of this one. They all give way together, and no two at quite the
 * same rate, so one contradiction is the worst, and only its rows have multipliers.
 */
export function* narrowed(constraints: LinearConstraints, rowUnits: Vector, weights: Vector): Generator<void, Vector> {
  const { A, rowLower, rowUpper } = constraints
  const { rows: m, columns: n } = A
  const y = weights.subarray(n)
  const relaxed = assemble(m, n + 1, (put) => {
    forEachEntry(A, (i, j, value) => y[i] !== 0 && put(i, j, value))
    for (let i = 0; i < m; i++) put(i, n, -Math.sign(y[i]) * rowUnits[i] * (1 + ((i * goldenRatio) % 1)))
  })
  const low = rowLower.map((limit, i) => (y[i] < 0 ? limit : -Infinity))
  const high = rowUpper.map((limit, i) => (y[i] > 0 ? limit : Infinity))
  const least = yield* leastRelaxation(constraints, relaxed, low, high)
  return (least && farkasVector(constraints, least.y)) ?? weights
}

/**
 * A ray of a set that is not empty. If no point and multipliers give every force a sign that the bounds can balance,
 * the weights of that contradiction are a direction along which the force is negative all over the set.
 */
export function* descentRay({ n, low, high, K, offset }: Kkt, force: Vector): Generator<void, Vector | undefined> {
  const [lower, upper, rowLower, rowUpper] = vectors(4, low.length)
  let hasOpenSide = false
  for (let k = 0; k < low.length; k++) {
    const least = low[k] > -Infinity ? -Infinity : 0
    const most = high[k] < Infinity ? Infinity : 0
    lower[k] = k < n ? low[k] : least
    upper[k] = k < n ? high[k] : most
    rowLower[k] = k < n ? -most - offset[k] : low[k]
    rowUpper[k] = k < n ? -least - offset[k] : high[k]
    if (k < n && (least === 0 || most === 0)) hasOpenSide = true
  }
  if (!hasOpenSide) return undefined
  const weights = yield* contradiction({ lower, upper, A: K, rowLower, rowUpper }, force)
  if (!(weights instanceof Float64Array)) return undefined
  const ray = weights.subarray(low.length, low.length + n).map((weight) => 0 - weight)
  return ray.some((entry) => entry !== 0) ? ray : undefined
}
