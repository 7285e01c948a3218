// The equations z = G(z) of one step, by the cheapest iteration that converges: with the factors of an earlier step,
// by plain sweeps, or by Newton's method. z holds each state's values at the step's nodes, one state after another.
import type { Vector } from '../../../linalg/vector.js'
import type { StepFactors } from './factors.js'
import type { Coupling, Steps } from './steps.js'

interface StepEquation {
  readonly map: (z: Vector, out: Vector) => void
  /** J where `map` was last called: each slope at the step's nodes, one slope after another. */
  readonly slopes: () => Vector
  /** G′ is the step's integral times J, or the transpose of that. */
  readonly isTransposed: boolean
}

/** A correction of this share of a state is the rounding of the sums that make it. */
const rounding = 2 ** -46
/** Below this, rounding is no longer relative. */
const leastNormal = 2 ** -1022
/** Newton's method squares an error of this share away, so one that stays is the noise of the rates themselves. */
const mostNoise = 2 ** -20
/** Factors are kept while each correction is at most this share of the last. */
const keptContraction = 1 / 8
/** Sweeps sum a series like that of exp, whose terms may grow at first. Those that grow for longer lose digits. */
const growingSweeps = 8
/** The corrections that Newton's method may take to come near. One that wanders for longer may end on a false root. */
const roughCorrections = 2

export class StepIteration {
  readonly z: Vector
  /** The state that was furthest from converging. */
  worst = 0
  private readonly start: Vector
  private readonly correction: Vector
  private readonly residual: Vector
  /** For each state: its size in this step and before it, its correction, and the terms of its residual. */
  private readonly sizes: Vector
  private readonly peaks: Vector
  private readonly changes: Vector
  private readonly terms: Vector
  /** The order of the factors that are kept, or 0. */
  private order = 0

  constructor(
    private readonly steps: Steps,
    readonly coupling: Coupling,
    private readonly factors: StepFactors,
    readonly equation: StepEquation,
  ) {
    const { states } = coupling
    const length = states * steps.longest
    this.z = new Float64Array(length)
    this.start = new Float64Array(length)
    this.correction = new Float64Array(length)
    this.residual = new Float64Array(length)
    this.terms = new Float64Array(states)
    this.peaks = new Float64Array(states)
    this.sizes = new Float64Array(states)
    this.changes = new Float64Array(states)
  }

  /** Improves z to the solution near it. False if none is found. */
  solve(): boolean {
    if (!this.byAnyMeans()) return false
    for (let a = 0; a < this.peaks.length; a++) this.peaks[a] = Math.max(this.peaks[a], this.sizes[a])
    return true
  }

  private byAnyMeans(): boolean {
    const { z, start } = this
    for (let k = 0; k < z.length; k++) start[k] = z[k]
    if (this.order === this.steps.size * this.coupling.states) {
      if (this.byKeptFactors()) return true
      z.set(start)
    }
    this.order = 0
    if (this.bySweeps()) return true
    z.set(start)
    const isSolved = this.byNewton() && this.keepsUp()
    if (!isSolved) this.order = 0
    return isSolved
  }

  private keepsUp(): boolean {
    const state = this.factors.runaway(this.steps, this.coupling)
    if (state >= 0) this.worst = state
    return state < 0
  }

  private byKeptFactors(): boolean {
    for (let allowed = Infinity; ; ) {
      const error = this.findCorrection(true)
      if (!(error <= allowed)) return false
      this.correct()
      if (error <= rounding) return this.isBalanced(mostNoise)
      allowed = Math.max(rounding, keptContraction * error)
    }
  }

  /** A change may take a sweep for each state to reach them all. */
  private bySweeps(): boolean {
    for (let allowed = 2 ** (growingSweeps + this.coupling.states); ; allowed /= 2) {
      const error = this.findCorrection(false)
      if (!(error <= Math.max(rounding, allowed))) return false
      this.correct()
      if (error <= rounding) return true
    }
  }

  private byNewton(): boolean {
    for (let allowed = 2 ** (roughCorrections + this.coupling.states), last = 0; ; allowed /= 2) {
      let error = this.findCorrection(last > 0)
      if (Number.isNaN(error)) return false
      if (last === 0 || error > Math.max(rounding, keptContraction * last)) {
        if (!this.factor()) return false
        error = this.findCorrection(true)
        if (last > 0 && error > last / 2 && this.isBalanced(this.isNoise() ? mostNoise : rounding)) return true
      }
      if (!(error <= Math.max(rounding, allowed))) return false
      this.correct()
      if (error <= rounding) return this.isBalanced(mostNoise)
      last = error
    }
  }

  /** Returns the largest share of a state that the correction would change; NaN if it is not finite. */
  private findCorrection(usesFactors: boolean): number {
    const { z, correction, sizes, changes } = this
    const { size } = this.steps
    const { states } = this.coupling
    this.equation.map(z, correction)
    for (let k = 0; k < size * states; k++) {
      correction[k] -= z[k]
      if (Number.isFinite(correction[k])) continue
      this.worst = Math.floor(k / size)
      return Number.NaN
    }
    if (usesFactors) {
      this.residual.set(correction)
      this.factors.solve(correction)
    }
    let error = 0
    for (let a = 0, k = 0; a < states; a++) {
      let change = 0
      let largest = 0
      for (const end = k + size; k < end; k++) {
        change = Math.max(change, Math.abs(correction[k]))
        largest = Math.max(largest, Math.abs(z[k]))
      }
      changes[a] = change
      sizes[a] = largest + leastNormal
      const share = change / (sizes[a] + change)
      if (share > error) this.worst = a
      error = Math.max(error, share)
    }
    return error
  }

  private correct(): void {
    const { z, correction } = this
    for (let k = this.steps.size * this.coupling.states - 1; k >= 0; k--) z[k] += correction[k]
  }

  /** Whether the correction is no more than the noise of the rates, or the rounding of the states' past. */
  private isNoise(): boolean {
    return this.changes.every((change, a) => change <= mostNoise * this.sizes[a] + rounding * this.peaks[a])
  }

  /** Whether each residual is at most this share of its terms. Factors that are far too steep make any correction small. */
  private isBalanced(share: number): boolean {
    const { residual, terms, sizes, peaks, equation } = this
    const { states, rows, columns } = this.coupling
    const { size, width } = this.steps
    const [to, from] = equation.isTransposed ? [columns, rows] : [rows, columns]
    const slopes = equation.slopes()
    for (let a = 0; a < states; a++) terms[a] = sizes[a] + peaks[a]
    for (let e = 0; e < rows.length; e++) {
      let steepest = 0
      for (let i = 0; i < size; i++) steepest = Math.max(steepest, Math.abs(slopes[e * size + i]))
      terms[to[e]] += width * steepest * (sizes[from[e]] + peaks[from[e]])
    }
    for (let k = 0; k < states * size; k++)
      if (!(Math.abs(residual[k]) <= share * terms[Math.floor(k / size)])) return false
    return true
  }

  private factor(): boolean {
    const { steps, coupling, equation } = this
    const isRegular = this.factors.factor(steps, coupling, equation.slopes(), equation.isTransposed)
    this.order = isRegular ? steps.size * coupling.states : 0
    return isRegular
  }
}
