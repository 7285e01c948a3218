// Linear constraints on coordinates.
import { chained } from '../linalg/blocks.js'
import { type Matrix, multiply, noEntries } from '../linalg/matrix.js'
import { stackRows } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'

/** lower ≤ x ≤ upper and rowLower ≤ Ax ≤ rowUpper. A missing bound is infinite; equal bounds make an equation. */
export interface LinearConstraints {
  readonly lower: Vector
  readonly upper: Vector
  readonly A: Matrix
  readonly rowLower: Vector
  readonly rowUpper: Vector
}

export function noConstraints(dimension: number): LinearConstraints {
  return {
    lower: new Float64Array(dimension).fill(-Infinity),
    upper: new Float64Array(dimension).fill(Infinity),
    A: noEntries(0, dimension),
    rowLower: new Float64Array(0),
    rowUpper: new Float64Array(0),
  }
}

/** The same constraints, followed by the rows Bx ≤ limits. */
export function withRows(linear: LinearConstraints, B: Matrix, limits: Vector): LinearConstraints {
  return {
    ...linear,
    A: stackRows(B.columns, [linear.A, B]),
    rowLower: chained([linear.rowLower, new Float64Array(B.rows).fill(-Infinity)]),
    rowUpper: chained([linear.rowUpper, limits]),
  }
}

/** The Euclidean length of each row. */
export function rowLengths(A: Matrix): Vector {
  const { rows, columns, values } = A
  const lengths = new Float64Array(rows)
  for (let i = 0, k = 0; i < rows; i++) {
    let square = 0
    for (const end = A.kind === 'sparse' ? A.rowStart[i + 1] : k + columns; k < end; k++)
      square += values[k] * values[k]
    lengths[i] = Math.sqrt(square)
  }
  return lengths
}

/** The largest Euclidean distance from x to the half-space of one constraint; NaN if x has one. */
export function violation({ lower, upper, A, rowLower, rowUpper }: LinearConstraints, x: Vector): number {
  let worst = 0
  for (let j = 0; j < x.length; j++) worst = Math.max(worst, lower[j] - x[j], x[j] - upper[j])
  if (A.rows === 0) return worst
  const values = multiply(A, x)
  const lengths = rowLengths(A)
  for (let i = 0; i < A.rows; i++) {
    const excess = Math.max(rowLower[i] - values[i], values[i] - rowUpper[i])
    if (excess > 0) worst = Math.max(worst, excess / lengths[i])
  }
  return worst
}
