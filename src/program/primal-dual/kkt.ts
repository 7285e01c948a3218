// The optimality conditions of an inequality under constraints. A point is one vector: the n coordinates, then a
// multiplier for each row. Its image is the force on each coordinate, F + Aᵀy, then the value of each row.
import { chained } from '../../linalg/blocks.js'
import { type Matrix, multiply, multiplyAbsolute, type SparseMatrix } from '../../linalg/matrix.js'
import { toSparse } from '../../linalg/matrix-algebra.js'
import { addSizes, clampInto, combineInto, type Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../constraints.js'

/** The share of its terms by which a sum may be off: the rounding of a long one. */
export const rounding: number = 256 * Number.EPSILON

export interface PrimalDual {
  readonly x: Vector
  /** A multiplier for each row, positive at an upper limit: F + Aᵀy is left to the bounds. */
  readonly y: Vector
  /** For the coordinates, then the rows: −1 if held at the lower limit or by an equation, 1 at the upper, 0 if free. */
  readonly sides: Int8Array
}

/** `low` and `high` limit the n coordinates, then the rows. */
export interface Limits {
  readonly n: number
  readonly low: Vector
  readonly high: Vector
}

/** Affine conditions: the image of a point is K·point + offset, with K = [M Aᵀ; A 0]. */
export interface Kkt extends Limits {
  readonly K: Matrix
  readonly offset: Vector
}

export function limitsOf({ lower, upper, rowLower, rowUpper }: LinearConstraints): Limits {
  const n = lower.length
  if (rowLower.length === 0) return { n, low: lower, high: upper }
  return { n, low: chained([lower, rowLower]), high: chained([upper, rowUpper]) }
}

/** [M Aᵀ; A 0] */
export function saddleMatrix(square: Matrix, rows: Matrix): Matrix {
  if (rows.rows === 0) return square
  const M = toSparse(square)
  const A = toSparse(rows)
  const n = M.rows
  const size = n + A.rows
  const count = A.rowStart[A.rows]
  const rowStart = new Int32Array(size + 1)
  for (let p = 0; p < count; p++) rowStart[A.columnOf[p] + 1]++
  for (let j = 0; j < n; j++) rowStart[j + 1] += rowStart[j] + M.rowStart[j + 1] - M.rowStart[j]
  const columnOf = new Int32Array(rowStart[n] + count)
  const values = new Float64Array(columnOf.length)
  const next = rowStart.slice(0, n)
  for (let j = 0, p = 0; j < n; j++) {
    for (; p < M.rowStart[j + 1]; p++) {
      columnOf[next[j]] = M.columnOf[p]
      values[next[j]++] = M.values[p]
    }
  }
  for (let k = n, p = 0, to = rowStart[n]; k < size; rowStart[++k] = to) {
    for (; p < A.rowStart[k - n + 1]; p++) {
      const j = A.columnOf[p]
      columnOf[to] = j
      values[to++] = A.values[p]
      columnOf[next[j]] = k
      values[next[j]++] = A.values[p]
    }
  }
  return { kind: 'sparse', rows: size, columns: size, rowStart, columnOf, values }
}

/** Fills in the image of the point, and for each entry of it the sum of the sizes of its terms. */
export function measure({ K, offset }: Kkt, point: Vector, image: Vector, terms: Vector): void {
  if (K.kind === 'dense') {
    combineInto(image, 1, offset, 1, multiply(K, point, image))
    addSizes(multiplyAbsolute(K, point, terms), offset)
  } else measureSparse(K, offset, point, image, terms)
}

function measureSparse(K: SparseMatrix, offset: Vector, point: Vector, image: Vector, terms: Vector): void {
  const { rows, rowStart, columnOf, values } = K
  for (let i = 0, p = 0; i < rows; i++) {
    let sum = offset[i]
    let size = Math.abs(sum)
    for (const end = rowStart[i + 1]; p < end; p++) {
      const term = values[p] * point[columnOf[p]]
      sum += term
      size += Math.abs(term)
    }
    image[i] = sum
    terms[i] = size
  }
}

/** Zeroed vectors that share one buffer, since making a buffer costs as much as solving a tiny system. */
export function vectors(count: number, length: number): Vector[] {
  const buffer = new ArrayBuffer(8 * count * length)
  const list: Vector[] = []
  for (let v = 0; v < count; v++) list.push(new Float64Array(buffer, 8 * v * length, length))
  return list
}

/** A copy of the point, with its coordinates moved within their bounds. */
export function primalDual({ n, low, high }: Limits, point: Vector, sides: Int8Array): PrimalDual {
  const x = point.slice(0, n)
  return { x: clampInto(x, x, low, high), y: point.slice(n), sides: sides.slice() }
}

/** A point of a box, with the sides that it lies on. */
export function pointInBox(x: Vector, { lower, upper }: Pick<LinearConstraints, 'lower' | 'upper'>): PrimalDual {
  const sides = new Int8Array(x.length)
  for (let j = 0; j < x.length; j++) sides[j] = x[j] <= lower[j] ? -1 : x[j] >= upper[j] ? 1 : 0
  return { x, y: new Float64Array(0), sides }
}
