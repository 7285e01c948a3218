// Sums, products and transposes of numbers, vectors and matrices.

import type { Matrix } from '../../../linalg/matrix.js'
import { combineMatrices, matrixProduct, transpose } from '../../../linalg/matrix-algebra.js'
import { refuse } from '../../fault.js'
import { add, addAll, divide, multiply, negate } from '../../graph/algebra.js'
import { constant, type Expr, index, type Kernel } from '../../graph/graph.js'
import { checksOf } from '../../graph/in-range.js'
import { matrixKernel } from '../../graph/kernels.js'
import { type Entries, entriesOf, isShort, itemsOf, mapEntries, sumOver } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import {
  applyKernel,
  describe,
  eachEntry,
  hasRowI,
  type MatrixValue,
  matrixValue,
  numberValue,
  plainMatrix,
  requireVector,
  type Value,
  type VectorValue,
} from '../values.js'

/** The sum of the entries. */
export function total(entries: Entries): Expr {
  if (entries.items) return addAll(entries.items)
  const over = [index(entries.length)]
  return add(isShort(entries) ? addAll(itemsOf(entries)) : sumOver(over, entries.body), checksOf(entries.body, over))
}

export function dotProduct(a: Value, b: Value): Value {
  if (a.kind === 'matrix' && a.isPointwise) return product(a, b)
  if (b.kind === 'matrix' && b.isPointwise) return product(b, a)
  const pairs = eachEntry([requireVector('dot', a), requireVector('dot', b)], multiply) as VectorValue
  return numberValue(total(pairs.entries))
}

function matrixTimesVector(
  { matrix, factor, isPointwise }: MatrixValue,
  { entries }: VectorValue,
  isOnLeft: boolean,
): Value {
  if (entries.length !== (isOnLeft ? matrix.rows : matrix.columns)) {
    refuse(`cannot multiply a ${matrix.rows}×${matrix.columns} matrix and a vector of length ${entries.length}`)
  }
  const kernel = matrixKernel(matrix)
  const image = entriesOf(applyKernel(isOnLeft ? (kernel.transposed?.() as Kernel) : kernel, entries))
  return { kind: 'vector', entries: mapEntries(image, (e) => multiply(factor, e)), isPointwise, isRow: isOnLeft }
}

/** How many numbers the product of two matrices holds while it is formed. */
function productSize(A: Matrix, B: Matrix): number {
  if (A.kind === 'dense' || B.kind === 'dense')
    return Math.max(A.rows * B.columns, A.rows * A.columns, B.rows * B.columns)
  return A.columnOf.reduce((sum, j) => sum + B.rowStart[j + 1] - B.rowStart[j], 0)
}

/** What `*` means. */
export function product(a: Value, b: Value): Value {
  if (a.kind === 'matrix') {
    if (b.kind === 'number') return { ...a, factor: multiply(a.factor, b.expr) }
    if (b.kind === 'vector') return matrixTimesVector(a, b, false)
    if (a.matrix.columns !== b.matrix.rows) refuse(`cannot multiply ${describe(a)} by ${describe(b)}`)
    if (productSize(a.matrix, b.matrix) > limits.entries)
      refuse('the product of these matrices is too large; write A * (B * x)')
    return { ...a, matrix: matrixProduct(a.matrix, b.matrix), factor: multiply(a.factor, b.factor) }
  }
  if (b.kind === 'matrix') return a.kind === 'number' || b.isPointwise ? product(b, a) : matrixTimesVector(b, a, true)
  if (a.kind === 'vector' && b.kind === 'vector' && !a.isPointwise && !b.isPointwise) {
    if (a.isRow && !b.isRow) return dotProduct(a, b)
    refuse('vector * vector is ambiguous: write dot(a, b) for the sum of products, or a .* b for each product')
  }
  return eachEntry([a, b], multiply)
}

export function quotient(a: Value, b: Value): Value {
  if (a.kind === 'matrix' && b.kind === 'number') return { ...a, factor: divide(a.factor, b.expr) }
  return eachEntry([a, b], divide)
}

export function opposite(a: Value): Value {
  return a.kind === 'matrix' ? product(a, numberValue(constant(-1))) : eachEntry([a], negate)
}

export function sumOfValues(values: readonly Value[]): Value {
  const [first] = values
  if (first.kind === 'matrix' && values.every((value) => describe(value) === describe(first))) {
    const matrix = (values as MatrixValue[]).map(plainMatrix).reduce((A, B) => combineMatrices(1, A, 1, B))
    return { ...matrixValue(matrix), isPointwise: hasRowI(values) }
  }
  if (values.every((value) => value.kind === 'number')) return numberValue(addAll(values.map((value) => value.expr)))
  return eachEntry(values, (...terms) => addAll(terms))
}

export function transposed(a: Value): Value {
  // A[i, :] is one row, which has the same entries when it is transposed.
  if (a.kind === 'matrix') return a.isPointwise ? a : { ...a, matrix: transpose(a.matrix) }
  if (a.kind === 'vector' && a.isPointwise)
    refuse(
      "' transposes a vector or a matrix; it does not take a derivative. In H1 and H10 write derivative(u), or grad(u) on a rectangle; in L² make the derivative the unknown, and the function a state",
    )
  return a.kind === 'vector' ? { ...a, isRow: !a.isRow } : a
}
