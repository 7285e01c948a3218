// The matrix of Newton's method on one step: I − AJ or its transpose, where A is the step's running integral.
import { DenseLu } from '../../../linalg/dense/lu.js'
import type { Vector } from '../../../linalg/vector.js'
import { runaway } from './growth.js'
import type { Coupling, Steps } from './steps.js'

/** The factors of one equation. Asked for the same matrix again, as with constant slopes, they are at hand. */
export class StepFactors {
  private readonly lu = new DenseLu()
  /** The weights and the slopes that were factored last. */
  private made: Vector = new Float64Array(0)
  private fastest: number | undefined

  release(): void {
    this.made = new Float64Array(0)
    this.lu.release()
  }

  /** False if the matrix is singular. */
  factor(steps: Steps, { states, rows, columns }: Coupling, slopes: Vector, isTransposed: boolean): boolean {
    const { size, weights, shares } = steps
    const wanted = new Float64Array(size + rows.length * size)
    wanted.set(weights.subarray(0, size))
    wanted.set(slopes.subarray(0, rows.length * size), size)
    if (wanted.length === this.made.length && wanted.every((value, k) => value === this.made[k])) return true
    this.made = new Float64Array(0)
    this.fastest = undefined
    const order = size * states
    const [down, across] = isTransposed ? [1, order] : [order, 1]
    const { data } = this.lu.reserve(order)
    data.fill(0, 0, order * order)
    for (let k = 0; k < order; k++) data[k * order + k] = 1
    for (let e = 0; e < rows.length; e++) {
      for (let i = 0; i < size; i++) {
        const at = (rows[e] * size + i) * down + columns[e] * size * across
        for (let j = 0; j < size; j++)
          data[at + j * across] -= shares.own[i * size + j] * weights[j] * slopes[e * size + j]
      }
    }
    if (!this.lu.factor()) return false
    this.made = wanted
    return true
  }

  solve(b: Vector): void {
    this.lu.solve(b)
  }

  /** A state that, with the slopes that were factored, grows too fast for the step; −1 if none does. */
  runaway(steps: Steps, coupling: Coupling): number {
    this.fastest ??= runaway(steps, coupling, this.made.subarray(steps.size))
    return this.fastest
  }
}
