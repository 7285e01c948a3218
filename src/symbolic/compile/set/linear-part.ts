// The bounds and the linear rows of a set that is read from formulas.
import { assemble, type Matrix, noEntries, type SparseMatrix } from '../../../linalg/matrix.js'
import { stackRows, toDense, toSparse } from '../../../linalg/matrix-algebra.js'
import type { Vector } from '../../../linalg/vector.js'
import type { LinearConstraints } from '../../../program/constraints.js'
import { box } from '../../../set/box.js'
import type { ConvexSet } from '../../../set/convex-set.js'
import { constrainedSet } from '../../../set/polyhedron.js'
import { wholeSpace } from '../../../set/whole-space.js'
import type { CoordinateSpace } from '../../../space/coordinate-space.js'
import type { AffineForm } from '../../../space/operator/operator.js'

/** The bounds on one side. Bound j stands for the inequality in `slots[j]`, whose slope is `slopes[j]`. */
interface Side {
  readonly ends: Vector
  readonly slots: Int32Array
  readonly slopes: Vector
}

const noSlot = -1

function noBounds(n: number, end: number): Side {
  return { ends: new Float64Array(n).fill(end), slots: new Int32Array(n).fill(noSlot), slopes: new Float64Array(n) }
}

/** Gathers bounds and linear rows into one polyhedron, and keeps the ledger's slot of each. A row with one entry becomes a bound. */
export class LinearPart {
  private readonly lower: Side
  private readonly upper: Side
  private readonly blocks: Matrix[] = []
  private readonly rowLower: number[] = []
  private readonly rowUpper: number[] = []
  readonly rowSlots: number[] = []

  constructor(private readonly H: CoordinateSpace) {
    this.lower = noBounds(H.dimension, -Infinity)
    this.upper = noBounds(H.dimension, Infinity)
  }

  /** Bounds coordinate j from below (−1) or above (1). Of equal bounds, the first with a slot gets the force. */
  limit(j: number, side: number, end: number, slot = noSlot, slope = side): void {
    const { ends, slots, slopes } = side < 0 ? this.lower : this.upper
    if (!(side * end < side * ends[j] || (end === ends[j] && slots[j] === noSlot))) return
    // Adding 0 turns −0 into 0, which would otherwise be printed.
    ends[j] = end + 0
    slots[j] = slot
    slopes[j] = slope
  }

  /** The slot that sets a bound, if any does, and the slope of its inequality. */
  ownerOf(j: number, side: number): { readonly slot: number; readonly slope: number } | undefined {
    const { slots, slopes } = side < 0 ? this.lower : this.upper
    return slots[j] === noSlot ? undefined : { slot: slots[j], slope: slopes[j] }
  }

  /** A row that no point meets. */
  makeEmpty(slot: number): void {
    this.blocks.push(noEntries(1, this.H.dimension))
    this.rowLower.push(-Infinity)
    this.rowUpper.push(-1)
    this.rowSlots.push(slot)
  }

  /** Ax ≤ b, or Ax = b, in the slots from `first` on. */
  addRows(A: Matrix, b: Vector, isEquation: boolean, first: number): void {
    const sparse = toSparse(A)
    const { rowStart, columnOf, values } = sparse
    const kept: number[] = []
    let unmet: number | undefined
    for (let i = 0; i < A.rows; i++) {
      const [k, count] = [rowStart[i], rowStart[i + 1] - rowStart[i]]
      if (count === 0 || !Number.isFinite(b[i])) {
        if (!(isEquation ? b[i] === 0 : b[i] >= 0)) unmet ??= i
      } else if (count > 1) kept.push(i)
      else {
        const side = Math.sign(values[k])
        this.limit(columnOf[k], side, b[i] / values[k], first + i, values[k])
        if (isEquation) this.limit(columnOf[k], -side, b[i] / values[k], first + i, values[k])
      }
    }
    if (kept.length === A.rows) this.blocks.push(A)
    else if (kept.length > 0)
      this.blocks.push(A.kind === 'dense' ? toDense(someRows(sparse, kept)) : someRows(sparse, kept))
    for (const i of kept) {
      this.rowLower.push(isEquation ? b[i] : -Infinity)
      this.rowUpper.push(b[i])
      this.rowSlots.push(first + i)
    }
    if (unmet !== undefined) this.makeEmpty(first + unmet)
  }

  /** 1 or −1 if every entry of the form keeps that sign within the bounds, and otherwise 0. */
  signOf({ matrix, offset }: AffineForm): number {
    const { rowStart, columnOf, values } = toSparse(matrix)
    const keeps = (sign: number): boolean =>
      offset.every((constant, i) => {
        let least = sign * constant
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
          least += sign * values[k] * (sign * values[k] > 0 ? this.lower : this.upper).ends[columnOf[k]]
        }
        return least >= 0
      })
    return keeps(1) ? 1 : keeps(-1) ? -1 : 0
  }

  constraints(): LinearConstraints {
    const [rowLower, rowUpper] = [this.rowLower, this.rowUpper].map((ends) => Float64Array.from(ends))
    const A = stackRows(this.H.dimension, this.blocks)
    return { lower: this.lower.ends, upper: this.upper.ends, A, rowLower, rowUpper }
  }
}

function someRows({ rowStart, columnOf, values, columns }: SparseMatrix, rows: readonly number[]): Matrix {
  return assemble(rows.length, columns, (put) => {
    for (const [row, i] of rows.entries())
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) put(row, columnOf[k], values[k])
  })
}

/** The simplest kind of set that has these constraints. */
export function linearSet(H: CoordinateSpace, constraints: LinearConstraints): ConvexSet<Vector> {
  const { lower, upper, A } = constraints
  const isUniform = lower.every((least, j) => least === lower[0] && upper[j] === upper[0])
  if (A.rows > 0 || !isUniform || lower[0] > upper[0]) return constrainedSet(H, constraints)
  return lower[0] === -Infinity && upper[0] === Infinity ? wholeSpace(H) : box(H, { lower: lower[0], upper: upper[0] })
}
