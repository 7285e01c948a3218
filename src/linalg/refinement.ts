// Iterative refinement in working precision, which makes the residual of each row small against that row's own terms
// (Skeel 1980).
import { checkpoint } from './checkpoint.js'
import type { Matrix } from './matrix.js'
import { largest, type Vector } from './vector.js'

export interface Factors {
  /** Overwrites b with K⁻¹b. */
  solve(b: Vector): void
  /** Hands the memory on. The factors must not be used afterwards. */
  release(): void
}

/** Factors that may be inaccurate. */
export interface RoughFactors extends Factors {
  /** Factorises again with stricter pivoting. False if there is none to be had. */
  tighten?(): boolean
}

/** The rounding of a residual with some dozens of terms. */
const settledError = 16 * Number.EPSILON
/** Stable factors stay well under this against the largest unknown, even in rows of thousands of terms. */
const unstableError = 256 * Number.EPSILON
/** Factors that need more passes than this have under two correct digits. */
const mostPasses = 8

export class RefinedFactors implements Factors {
  private readonly values: Vector
  private readonly x: Vector
  private readonly residual: Vector
  private readonly before: Vector

  constructor(
    private readonly K: Matrix,
    private readonly rough: RoughFactors,
  ) {
    this.values = K.values.slice()
    this.x = new Float64Array(K.rows)
    this.residual = new Float64Array(K.rows)
    this.before = new Float64Array(K.rows)
  }

  solve(b: Vector): void {
    const { x, rough } = this
    while (!this.refine(b) && rough.tighten && !(this.backwardError(b, 1) <= unstableError) && rough.tighten());
    b.set(x)
  }

  release(): void {
    this.rough.release()
  }

  /** Leaves the best solution in x. False if the error stops falling before it has settled. */
  private refine(b: Vector): boolean {
    const { x, residual, before, rough } = this
    x.set(b.length > x.length ? b.subarray(0, x.length) : b)
    rough.solve(x)
    for (let pass = 0, last = Infinity; ; pass++) {
      const error = this.backwardError(b, Number.EPSILON)
      if (error <= settledError) return true
      if (pass > 0 && !(error <= last)) x.set(before)
      // No factors can mend a right-hand side that is not finite.
      if (!(error < last / 2) || pass === mostPasses) return !b.every(Number.isFinite)
      last = error
      checkpoint()
      before.set(x)
      rough.solve(residual)
      for (let i = 0; i < x.length; i++) x[i] += residual[i]
    }
  }

  /**
   * Sets the residual, and returns its greatest ratio to the terms of its row (Oettli and Prager). Each unknown counts as
   * at least `floor` times the largest, or a row whose unknowns should all be 0 could never pass.
   */
  private backwardError(b: Vector, floor: number): number {
    const { K, values, x, residual } = this
    const n = x.length
    const least = floor * largest(x)
    const [rowStart, columnOf] = K.kind === 'sparse' ? [K.rowStart, K.columnOf] : []
    let worst = 0
    for (let i = 0, k = 0; i < n; i++) {
      let sum = b[i]
      let terms = Math.abs(sum)
      for (const end = rowStart ? rowStart[i + 1] : k + n; k < end; k++) {
        const unknown = x[columnOf ? columnOf[k] : k - i * n]
        sum -= values[k] * unknown
        terms += Math.abs(values[k]) * (Math.abs(unknown) + least)
      }
      residual[i] = sum
      if (!(Math.abs(sum) <= worst * terms)) worst = Math.max(worst, Math.abs(sum) / terms)
    }
    return worst
  }
}
