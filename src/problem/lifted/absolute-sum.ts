// A sum of absolute values, made smooth by further unknowns.
import {
  assemble,
  diagonalMatrix,
  forEachEntry,
  identityMatrix,
  type Matrix,
  multiply,
  multiplyTransposed,
} from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type LinearConstraints, noConstraints } from '../../program/constraints.js'
import { euclidean } from '../../space/coordinate-space.js'
import { affineOperator } from '../../space/operator/affine-operator.js'
import type { LiftedTerm } from './term.js'

/** Σ weightsᵢ h((matrix · x)ᵢ), where h is |·|, or Huber's function if there is a threshold. */
export interface AbsoluteSum {
  /** The identity if it is left out. */
  readonly matrix?: Matrix
  readonly weights: Vector
  readonly threshold?: number
}

/** The sign that each entry of Ax keeps within the bounds, or 0. */
function signsWithin(A: Matrix, { lower, upper }: LinearConstraints): Vector {
  const [least, most] = [new Float64Array(A.rows), new Float64Array(A.rows)]
  forEachEntry(A, (i, j, value) => {
    least[i] += value * (value > 0 ? lower : upper)[j]
    most[i] += value * (value > 0 ? upper : lower)[j]
  })
  return least.map((value, i) => (value >= 0 ? 1 : most[i] <= 0 ? -1 : 0))
}

/**
 * With u = Ax, each |u| is 2s − u, unless the bounds fix its sign. Huber's function is the least of v²/2 + δ|u − v|. The
 * unknowns are all the s, then all the v.
 */
export function liftedSum({ matrix, weights, threshold }: AbsoluteSum, within: LinearConstraints): LiftedTerm {
  const n = within.lower.length
  const A = matrix ?? identityMatrix(n)
  const isHuber = threshold !== undefined
  const signs = isHuber ? new Float64Array(A.rows) : signsWithin(A, within)
  const rates = weights.map((weight) => weight * (threshold ?? 1))
  const kinks = Int32Array.from(weights.keys()).filter((i) => weights[i] > 0 && signs[i] === 0)
  const m = kinks.length
  const count = isHuber ? 2 * m : m
  const rowOf = new Int32Array(A.rows).fill(-1)
  const [offset, curvature] = [new Float64Array(n + count), new Float64Array(n + count)]
  offset.set(
    multiplyTransposed(
      A,
      rates.map((rate, i) => rate * (signs[i] || -1)),
    ),
  )
  for (const [k, i] of kinks.entries()) {
    rowOf[i] = k
    offset[n + k] = 2 * rates[i]
    if (isHuber) [offset[n + m + k], curvature[n + m + k]] = [rates[i], weights[i]]
  }
  const rows = assemble(m, n + count, (put) => {
    forEachEntry(A, (i, j, value) => rowOf[i] >= 0 && put(rowOf[i], j, value))
    for (let k = 0; k < count; k++) put(k % m, n + k, -1)
  })
  const { lower, upper } = noConstraints(n + count)
  lower.fill(0, n, n + m)
  return {
    count,
    linear: { lower, upper, A: rows, rowLower: new Float64Array(m).fill(-Infinity), rowUpper: new Float64Array(m) },
    force: affineOperator(euclidean(n + count), { matrix: diagonalMatrix(curvature), offset }),
    valuesAt: (x) => {
      const [u, own] = [multiply(A, x), new Float64Array(count)]
      for (const [k, i] of kinks.entries()) {
        const v = isHuber ? Math.max(-threshold, Math.min(threshold, u[i])) : 0
        own[k] = Math.max(0, u[i] - v)
        if (isHuber) own[m + k] = v
      }
      return own
    },
  }
}
