// Runs the multifrontal factorisation in a machine, and remembers its plans.
import type { SparseMatrix } from '../matrix.js'
import { type Multifrontal, Room } from '../portable/multifrontal.js'
import { Plan } from '../portable/plan.js'
import type { Vector } from '../vector.js'
import { haveSameEntries } from '../vector.js'
import { borrowMachine, Exhausted, type Machine, mostBytes, type Shared, weaklyKept } from './machine.js'

/** In place of a threshold: pivots are taken as they come. */
export const noPivoting: number = -1
/** Enough to analyse nearly any pattern, for each of its rows and entries. */
const [bytesPerRow, bytesPerEntry] = [256, 96]
/** An analysis that runs out of memory is tried again with this many times as much. */
const growth = 4
/** Up to this size the analysis takes a roomier memory, so that the factors can reuse the pages that it has touched. */
const sharedBytes = 2 ** 25

/**
 * The order of elimination and the fronts, for the pattern of K + Kᵀ and about this many factorisations. Undefined if the
 * factors would be too large.
 */
export function planFor(K: SparseMatrix, uses: number, borrow: typeof borrowMachine = borrowMachine): Plan | undefined {
  for (
    let bytes = bytesPerRow * K.rows + bytesPerEntry * K.columnOf.length;
    bytes < growth * mostBytes;
    bytes *= growth
  ) {
    const machine = borrow(Math.max(bytes, Math.min(growth * bytes, sharedBytes)))
    try {
      const block = machine.code.analyse(K.rows, machine.share(K.rowStart), machine.share(K.columnOf), uses)
      const [length] = machine.ints(block, 1)
      return length > 0 ? new Plan(machine.ints(block, length).slice()) : undefined
    } catch (error) {
      if (!(error instanceof Exhausted)) throw error
    } finally {
      machine.release()
    }
  }
  return undefined
}

interface Analysed {
  readonly rowStart: Int32Array
  readonly columnOf: Int32Array
  readonly uses: number
  readonly plan: Plan | undefined
}

const plansKept = 2
const analysed = weaklyKept<Analysed[]>(() => [])

/** A plan depends on these arguments alone, so one that is remembered gives the same bits. */
export function rememberedPlan(K: SparseMatrix, uses: number): Plan | undefined {
  const { rowStart, columnOf } = K
  const recent = analysed()
  const found = recent.find(
    (each) =>
      each.uses === uses && haveSameEntries(each.columnOf, columnOf) && haveSameEntries(each.rowStart, rowStart),
  )
  const entry = found ?? { rowStart: rowStart.slice(), columnOf: columnOf.slice(), uses, plan: planFor(K, uses) }
  recent.splice(0, recent.length, ...[entry, ...recent.filter((other) => other !== entry)].slice(0, plansKept))
  return entry.plan
}

/** The memory for factors of K + diag(d) on one plan. Fill `values` and `d`, then call `factor`. */
export class Frontal {
  readonly values: Shared
  readonly d: Shared
  readonly pivots: Vector
  private readonly x: Shared
  private readonly machine: Machine
  private readonly factors: Multifrontal

  /** `extra` is room in each factor for delayed pivots, in doubles. */
  constructor(plan: Plan, extra: number, borrow: typeof borrowMachine = borrowMachine) {
    const { n, entries, block } = plan
    const machine = borrow(new Room(plan, extra).bytes + block.byteLength + 8 * (entries + 2 * n))
    this.machine = machine
    this.values = machine.vector(entries)
    this.d = machine.vector(n)
    this.x = machine.vector(n)
    this.factors = machine.code.newMultifrontal(machine.share(block), extra)
    this.pivots = machine.reals(machine.code.pivotsOf(this.factors), n)
  }

  get isSymmetric(): boolean {
    return Boolean(this.machine.code.isSymmetric(this.factors, this.values.handle))
  }

  /** See `Front` for the settings, and multifrontal.ts for the outcomes. */
  factor(asSymmetric: boolean, threshold: number, least = 0, replacement = 0): number {
    const { code } = this.machine
    code.setPivoting(this.factors, asSymmetric, threshold, least, replacement)
    return code.factorFronts(this.factors, this.values.handle, this.d.handle)
  }

  /** Overwrites the first n entries of b with the solution. */
  solve(b: Vector): void {
    const { view, handle } = this.x
    view.set(b.length > view.length ? b.subarray(0, view.length) : b)
    this.machine.code.solveFronts(this.factors, this.d.handle, handle)
    b.set(view)
  }

  release(): void {
    this.machine.release()
  }
}
