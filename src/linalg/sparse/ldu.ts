// Factors of K + diag(d) for one sparse pattern and many values.
//
//   const ldu = SparseLdu.of(K)      analyses the pattern of K, which holds both triangles and may hold explicit zeros;
//                                    its diagonal need not be stored. `analyse(n, entries)` assembles K first.
//   ldu.factor(d)                    factorises K + diag(d). An infinite dᵢ removes unknown i.
//   ldu.factor(d, values)            the same with `values` in place of K.values, position for position. They hold for
//                                    this call only; K.values is read anew at each call that gives none.
//   ldu.factor(d, values, guard)     replaces each pivot that is tiny or of the wrong sign; `ldu.replaced` counts them.
//   ldu.refactor(d)                  the last call again with another d, which spares a pass or two over the values.
//   ldu.solve(b)                     one forward and one backward sweep, without refinement.
//   ldu.release()                    hands the memory on until the next `factor`, which spares the next matrix 0.3 ms.
//
// Values that are symmetric to the last bit take half the work.
import { assemble, type EntryVisitor, type SparseMatrix } from '../matrix.js'
import { factored } from '../portable/multifrontal.js'
import type { Plan } from '../portable/plan.js'
import type { Vector } from '../vector.js'
import { Frontal, noPivoting, rememberedPlan } from './frontal.js'

/** About how many factorisations an interior path makes, at the least. */
export const expectedUses = 10

/** Dynamic regularisation: the pivot p of unknown i becomes signs[i]·replacement unless signs[i]·p > least. */
export interface PivotGuard {
  /** 1 or −1 for each unknown; 0 stands for whichever sign the pivot has. */
  readonly signs: ArrayLike<number>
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

  /** Undefined if the factors would be too large. */
  static analyse(n: number, entries: (put: EntryVisitor) => void): SparseLdu | undefined {
    return SparseLdu.of(assemble(n, n, entries))
  }

  /** Undefined if the factors would be too large. */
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

  /** How many pivots the guard replaced in the last factorisation. */
  get replaced(): number {
    return this.frontal.replaced
  }

  /** An infinite dᵢ removes unknown i: solutions are 0 there. False if a pivot is zero or not a number. */
  factor(d: Vector, values: Vector = this.values, guard?: PivotGuard): boolean {
    const { frontal } = this
    frontal.values.view.set(values)
    if (guard) frontal.signs.view.set(guard.signs)
    this.loaded = { isSymmetric: frontal.isSymmetric, guard }
    return this.refactor(d) === true
  }

  /** `factor` with the values and the guard of the last call. Undefined if they have been released. */
  refactor(d: Vector): boolean | undefined {
    if (!this.loaded) return undefined
    const {
      frontal,
      loaded: { isSymmetric, guard },
    } = this
    frontal.d.view.set(d)
    return frontal.factor(isSymmetric, noPivoting, guard?.least, guard?.replacement) === factored
  }

  /** Overwrites b with the solution. */
  solve(b: Vector): Vector {
    this.frontal.solve(b)
    return b
  }

  /** Hands the memory on, and with it the factors. */
  release(): void {
    this.held?.release()
    this.held = this.loaded = undefined
  }
}
