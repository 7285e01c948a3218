// Proofs that an affine problem has no solution. Each is the answer of a linear program that always has one, and is
// checked on the data before it is believed.
import { assemble, forEachEntry } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { joined, type Kkt, limitsOf, rounding, saddleMatrix, vectors } from './kkt.js'
import { followToEnd } from './path-to-end.js'
import { SaddleSystem } from './saddle-system.js'
import { unitsOf } from './units.js'

const goldenRatio = (1 + Math.sqrt(5)) / 2

/** Weights for the bounds, then the rows, if the rows weighted by y add up to one that no point of the box meets. */
function farkasVector(constraints: LinearConstraints, y: Vector): Vector | undefined {
  const { n, low, high } = limitsOf(constraints)
  const weights = joined(new Float64Array(n), y)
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

/**
 * A Farkas vector; or 'feasible'; or undefined if neither was shown. It seeks the least τ by which all rows must give
 * way, each in its unit. No two give way at quite the same rate, so one contradiction is the worst, and only its rows
 * have multipliers.
 */
export function* contradiction(
  constraints: LinearConstraints,
  rowUnits: Vector,
): Generator<void, Vector | 'feasible' | undefined> {
  const { lower, upper, A, rowLower, rowUpper } = constraints
  const n = lower.length
  const m = A.rows
  if (m === 0) return 'feasible'
  // Row i has its lower limit, and row m + i its upper.
  const relaxed = assemble(2 * m, n + 1, (put) => {
    forEachEntry(A, (i, j, value) => {
      if (rowLower[i] > -Infinity) put(i, j, value)
      if (rowUpper[i] < Infinity) put(m + i, j, value)
    })
    for (let i = 0; i < m; i++) {
      const rate = rowUnits[i] * (1 + ((i * goldenRatio) % 1))
      if (rowLower[i] > -Infinity) put(i, n, rate)
      if (rowUpper[i] < Infinity) put(m + i, n, -rate)
    }
  })
  const limits = limitsOf({
    lower: joined(lower, Float64Array.of(0)),
    upper: joined(upper, Float64Array.of(Infinity)),
    A: relaxed,
    rowLower: joined(rowLower, new Float64Array(m).fill(-Infinity)),
    rowUpper: joined(new Float64Array(m).fill(Infinity), rowUpper),
  })
  const K = saddleMatrix(
    assemble(n + 1, n + 1, () => {}),
    relaxed,
  )
  const kkt: Kkt = { ...limits, K, offset: new Float64Array(K.rows).fill(1, n, n + 1) }
  const system = new SaddleSystem(n + 1, K.rows)
  const answer = yield* followToEnd(kkt, system, unitsOf(kkt), new Float64Array(n + 1))
  system.release()
  if (!answer) return undefined
  const { x, y, sides } = answer.point
  if (x[n] === 0 && answer.outcome === 'exact') return 'feasible'
  const held = (i: number): number => (sides[n + 1 + i] === 0 ? 0 : y[i])
  return farkasVector(
    constraints,
    rowLower.map((_, i) => held(i) + held(m + i)),
  )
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
