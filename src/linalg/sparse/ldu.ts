// Factors of K + diag(d) for one sparse pattern and many values.
import type { SparseMatrix } from '../matrix.js'
import { factored } from '../portable/multifrontal.js'
import type { Plan } from '../portable/plan.js'
import type { Vector } from '../vector.js'
import { Frontal, noPivoting, rememberedPlan } from './frontal.js'

/** About how many factorisations an interior path makes, at the least. */
export const expectedUses = 10

/** Dynamic regularisation: a pivot whose size is at most `least` is given the size `replacement`. */
export interface PivotGuard {
  readonly least: number
  readonly replacement: number
}

/**
 * LDU factors of K + diag(d), for one sparse K and many d. There is no pivoting, so the order and the fill are worked
 * out once; that is sound where the symmetric part is positive definite, or the matrix is quasi-definite.
 */
export class SparseLdu {
  /** Multiplications in one unsymmetric factorisation. */
  readonly work: number
  private held: Frontal | undefined
  private loaded: { readonly isSymmetric: boolean; readonly guard?: PivotGuard } | undefined

  /** K holds both triangles, and need not hold its diagonal. Undefined if the factors would be too large. */
  static of(K: SparseMatrix): SparseLdu | undefined {
    const plan = rememberedPlan(K, expectedUses)
    return plan && new SparseLdu(plan, K.values)
  }

  private constructor(
    private readonly plan: Plan,
    private readonly values: Vector,
  ) {
    this.work = plan.work
  }

  private get frontal(): Frontal {
    this.held ??= new Frontal(this.plan, 0)
    return this.held
  }

  /** D, in the order of elimination. */
  get pivots(): Vector {
    return this.frontal.pivots
  }

  /**
   * An infinite dᵢ removes unknown i: solutions are 0 there. `values` stand for those of K, position for position, and
   * take half the work if they are symmetric to the last bit. False if a pivot is zero or not a number.
   */
  factor(d: Vector, values: Vector = this.values, guard?: PivotGuard): boolean {
    const { frontal } = this
    frontal.values.view.set(values)
    this.loaded = { isSymmetric: frontal.isSymmetric, guard }
    return this.refactor(d) === true
  }

  /** `factor` with the values and the guard of the last call. Undefined if they have been released. */
  refactor(d: Vector): boolean | undefined {
    if (!this.loaded) return undefined
    const { isSymmetric, guard } = this.loaded
    this.frontal.d.view.set(d)
    return this.frontal.factor(isSymmetric, noPivoting, guard?.least, guard?.replacement) === factored
  }

  /** Overwrites b with the solution, without refinement. */
  solve(b: Vector): Vector {
    this.frontal.solve(b)
    return b
  }

  /** Hands the memory on until the next `factor`, and with it the factors. */
  release(): void {
    this.held?.release()
    this.held = this.loaded = undefined
  }
}
