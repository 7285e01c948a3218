// Maps between whole tables, which the library computes and generated code only calls.
import { type Matrix, multiply, multiplyTransposed, zeros } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { joinAll, load } from './algebra.js'
import { constant, type Expr, index, type Kernel } from './graph.js'
import { requireInRange } from './in-range.js'
import { bodyOf, type Entries, isShort, itemsOf, mapTable, tableOf } from './tables.js'

/** A linear kernel and its transpose, each of which knows the other. */
export function linearKernel(forward: Omit<Kernel, 'transposed'>, backward: Omit<Kernel, 'transposed'>): Kernel {
  const kernel: Kernel = { ...forward, transposed: () => transposed }
  const transposed: Kernel = { ...backward, transposed: () => kernel }
  return kernel
}

export function denseMatrix(rows: number, columns: number, values: Vector): Matrix {
  const matrix = zeros(rows, columns)
  matrix.values.set(values)
  return matrix
}

const matrixKernels = new WeakMap<Matrix, Kernel>()

export function matrixKernel(matrix: Matrix): Kernel {
  const kernel =
    matrixKernels.get(matrix) ??
    linearKernel(
      { rows: matrix.rows, matrix, apply: (x, out) => multiply(matrix, x, out) },
      { rows: matrix.columns, apply: (x, out) => multiplyTransposed(matrix, x, out) },
    )
  matrixKernels.set(matrix, kernel)
  return kernel
}

/** The position of the first largest entry, or of a NaN. */
export const argmax: Kernel = {
  rows: 1,
  apply: (x, out) => {
    let best = 0
    for (let k = 1; k < x.length; k++) if (x[k] > x[best] || Number.isNaN(x[k])) best = k
    out[0] = best
  },
}

/** Entry k of its image is the sum of the entries up to k. */
export function runningSum(rows: number): Kernel {
  const running = (step: 1 | -1) => (x: Float64Array, out: Float64Array) => {
    for (let k = step > 0 ? 0 : rows - 1, sum = 0; k >= 0 && k < rows; k += step) out[k] = sum += x[k]
  }
  return linearKernel({ rows, apply: running(1) }, { rows, apply: running(-1) })
}

export function largestOf(entries: Entries): Expr {
  // A table has no room for the variable of a sum, or the index of a model.
  if (isShort(entries) || entries.body?.indices.some((each) => each !== index(entries.length)))
    return joinAll('max', itemsOf(entries))
  requireInRange(bodyOf(entries))
  const table = tableOf(entries)
  return load(table, load(mapTable(argmax, table), constant(0)))
}
