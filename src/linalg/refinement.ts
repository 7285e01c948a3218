// Iterative refinement in working precision, which makes the residual of each row small against that row's own terms
// (Skeel 1980).
import { checkpoint } from './checkpoint.js'
import type { Matrix } from './matrix.js'
import type { System } from './portable/system.js'
import { borrowMachine, type Machine, type Shared } from './sparse/machine.js'
import type { Vector } from './vector.js'

export interface Factors {
  /** Overwrites b with K⁻¹b. */
  solve(b: Vector): void
  /** Hands the memory on, which saves the next factorisation much time. The factors must not be used afterwards. */
  release(): void
}

/** Factors that may be inaccurate. */
export interface RoughFactors {
  solve(b: Shared): void
  /** Factorises again with stricter pivoting. False if there is none to be had. */
  tighten?(): boolean
  release?(): void
}

/** The rounding of a residual with some dozens of terms. */
const settledError = 16 * Number.EPSILON
/** Stable factors stay well under this against the largest unknown, even in rows of thousands of terms. */
const unstableError = 256 * Number.EPSILON
/** Factors that need more passes than this have under two correct digits. */
const mostPasses = 8

/** A value and a column for each entry, and four doubles and a start for each row. */
export function refinementBytes(K: Matrix): number {
  return (8 + 4) * K.values.length + (4 * 8 + 4) * K.rows
}

/** A copy of K and the vectors of a refinement, in a machine with `spareBytes` left for the caller. */
export class Refinement {
  readonly machine: Machine
  readonly system: System
  private readonly b: Shared
  private readonly x: Shared
  private readonly residual: Shared
  private readonly before: Shared

  constructor(K: Matrix, spareBytes: number, borrow: typeof borrowMachine = borrowMachine) {
    const n = K.rows
    const machine = borrow(refinementBytes(K) + spareBytes)
    const values = machine.vector(K.values.length)
    const [b, x, residual] = [machine.vector(n), machine.vector(n), machine.vector(n)]
    const { code } = machine
    values.view.set(K.values)
    this.machine = machine
    this.b = b
    this.x = x
    this.residual = residual
    this.before = machine.vector(n)
    const rowStart = K.kind === 'sparse' ? machine.share(K.rowStart) : code.fullRowStart(n)
    const columnOf = K.kind === 'sparse' ? machine.share(K.columnOf) : code.fullColumnOf(n)
    this.system = code.newSystem(n, rowStart, columnOf, values.handle, b.handle, x.handle, residual.handle)
  }

  /** Accurate factors from rough ones. They take over the machine. */
  around(rough: RoughFactors): Factors {
    let isReleased = false
    return {
      solve: (b) => this.solve(rough, b),
      release: () => {
        if (isReleased) return
        isReleased = true
        rough.release?.()
        this.machine.release()
      },
    }
  }

  private solve(rough: RoughFactors, b: Vector): void {
    this.b.view.set(b)
    while (!this.refine(rough) && rough.tighten) {
      // No factors can mend a right-hand side that is not finite.
      const isStable = this.machine.code.backwardError(this.system, 1) <= unstableError
      if (isStable || !b.every(Number.isFinite) || !rough.tighten()) break
    }
    b.set(this.x.view)
  }

  /** Leaves the best solution in x. False if the error stops falling before it has settled. */
  private refine(rough: RoughFactors): boolean {
    const { system, x, before } = this
    const { code } = this.machine
    x.view.set(this.b.view)
    rough.solve(x)
    for (let pass = 0, last = Infinity; ; pass++) {
      const error = code.backwardError(system, Number.EPSILON)
      if (error <= settledError) return true
      if (pass > 0 && !(error <= last)) x.view.set(before.view)
      if (!(error < last / 2) || pass === mostPasses) return false
      last = error
      checkpoint()
      rough.solve(this.residual)
      code.correct(system, before.handle)
    }
  }
}
