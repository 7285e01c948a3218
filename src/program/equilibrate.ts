import { forEachEntry, type Matrix, multiply } from '../linalg/matrix.js'
import { scaleMatrix } from '../linalg/matrix-algebra.js'
import { largest, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'

/** The same problem in units where its data are about 1: x = unit · x̃, and q̃ = forceFactor · q. */
export interface Equilibrated {
  readonly M: Matrix
  readonly constraints: LinearConstraints
  readonly unit: Vector
  readonly forceFactor: Vector
  readonly rowFactor: Vector
}

/** Powers of two, so that scaling loses no digit. */
function roundedToPower(value: number): number {
  return value > 0 && value < Infinity ? 2 ** Math.round(Math.log2(value)) : 1
}

/** Ruiz's iteration on [M Aᵀ; A 0]: factors that bring the largest entry of each row and column near 1. */
function balance(M: Matrix, A: Matrix): Vector {
  const n = M.rows
  const factor = new Float64Array(n + A.rows).fill(1)
  const peak = new Float64Array(factor.length)
  const note = (i: number, j: number, value: number): void => {
    const size = Math.abs(value) * factor[i] * factor[j]
    if (size > peak[i]) peak[i] = size
    if (size > peak[j]) peak[j] = size
  }
  const weight = 1 / (largest(M.values) || 1)
  forEachEntry(A, (i, _j, value) => {
    peak[n + i] = Math.max(peak[n + i], Math.abs(value))
  })
  for (let k = n; k < factor.length; k++) factor[k] = 1 / (peak[k] || 1)
  for (let pass = 0, uneven = true; pass < 8 && uneven; pass++) {
    peak.fill(0)
    forEachEntry(M, (i, j, value) => note(i, j, weight * value))
    forEachEntry(A, (i, j, value) => note(n + i, j, value))
    uneven = peak.some((size) => size > 4 || (size > 0 && size < 0.25))
    for (let k = 0; k < factor.length && uneven; k++) factor[k] /= Math.sqrt(peak[k] || 1)
  }
  return factor.map(roundedToPower)
}

/** The median distance from the point to the bounds that it is not on, in balanced units; 0 if there are none. */
function typicalDistance(
  { lower, upper, A, rowLower, rowUpper }: LinearConstraints,
  x: Vector,
  factor: Vector,
): number {
  const n = x.length
  const rows = multiply(A, x)
  const distances: number[] = []
  const stride = Math.ceil(n / 64)
  const note = (distance: number, size: number): void => {
    if (Math.abs(distance) > 1e-9 * Math.abs(size) && Number.isFinite(distance)) distances.push(Math.abs(distance))
    if (size !== 0 && Number.isFinite(distance)) distances.push(Math.abs(size))
  }
  for (let j = 0; j < n; j += stride)
    for (const bound of [lower, upper]) note((bound[j] - x[j]) / factor[j], x[j] / factor[j])
  for (let i = 0; i < A.rows; i += Math.ceil(A.rows / 64)) {
    for (const bound of [rowLower, rowUpper]) note((bound[i] - rows[i]) * factor[n + i], rows[i] * factor[n + i])
  }
  return Float64Array.from(distances).sort()[distances.length >> 1] ?? 0
}

/** `x` is a point near where the problem lives. */
export function equilibrate(M: Matrix, q: Vector, constraints: LinearConstraints, x: Vector): Equilibrated {
  const { lower, upper, A, rowLower, rowUpper } = constraints
  const n = M.rows
  const factor = balance(M, A)
  const columns = factor.subarray(0, n)
  const stiffness = largest(M.values)
  const force = largest(multiply(M, x).map((value, j) => (Math.abs(value) + Math.abs(q[j])) * columns[j]))
  const free = force / stiffness
  const length = roundedToPower(Math.min(typicalDistance(constraints, x, factor) || free, 1e6 * free || Infinity))
  const forceUnit = roundedToPower(Math.max(force, 1e-3 * stiffness * length))
  const unit = columns.map((value) => value * length)
  const forceFactor = columns.map((value) => value / forceUnit)
  const rowFactor = factor.subarray(n).map((value) => value / length)
  return {
    unit,
    forceFactor,
    rowFactor,
    M: scaleMatrix(forceFactor, M, unit),
    constraints: {
      lower: lower.map((value, j) => value / unit[j]),
      upper: upper.map((value, j) => value / unit[j]),
      A: scaleMatrix(rowFactor, A, unit),
      rowLower: rowLower.map((value, i) => value * rowFactor[i]),
      rowUpper: rowUpper.map((value, i) => value * rowFactor[i]),
    },
  }
}
