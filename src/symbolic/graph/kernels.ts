// Maps between whole tables, which the library computes and generated code only calls.
import { type Matrix, multiply, multiplyTransposed } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { cached } from '../../space/memo.js'
import { add, load } from './algebra.js'
import { constant, data, type Expr, type Input, type Kernel } from './graph.js'
import { mapTable } from './tables.js'

/** A linear kernel and its transpose, each of which knows the other. */
export function linearKernel(forward: Omit<Kernel, 'transposed'>, backward: Omit<Kernel, 'transposed'>): Kernel {
  const kernel: Kernel = { ...forward, transposed: () => transposed }
  const transposed: Kernel = { ...backward, transposed: () => kernel }
  return kernel
}

export const matrixKernel: (matrix: Matrix) => Kernel = cached((matrix: Matrix) =>
  linearKernel(
    { rows: matrix.rows, matrix, apply: (x, out) => multiply(matrix, x, out) },
    { rows: matrix.columns, apply: (x, out) => multiplyTransposed(matrix, x, out) },
  ),
)

/** Entry k of its image is the sum of the entries up to k. */
export function runningSum(rows: number): Kernel {
  const running = (step: 1 | -1) => (x: Float64Array, out: Float64Array) => {
    for (let k = step > 0 ? 0 : rows - 1, sum = 0; k >= 0 && k < rows; k += step) out[k] = sum += x[k]
  }
  return linearKernel({ rows, apply: running(1) }, { rows, apply: running(-1) })
}

/**
 * Loads from numbers that the caller changes between the runs of a program, such as multipliers. They have no derivative.
 * Data escape being folded into the formula only at a place that depends on an input, so a 0 that does is added to it.
 */
export function changingData(values: Vector, unknown: Input): (at: Expr) => Expr {
  const nothing = linearKernel({ rows: 1, apply: () => {} }, { rows: unknown.length, apply: () => {} })
  const [table, zero] = [data(values), load(mapTable(nothing, unknown), constant(0))]
  return (at) => load(table, add(zero, at))
}
