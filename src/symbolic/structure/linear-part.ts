import { assemble, type Matrix } from '../../linalg/matrix.js'
import { stackRows, toDense, toSparse } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { box } from '../../set/box.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { constrainedSet } from '../../set/polyhedron.js'
import { noConstraints, wholeSpace } from '../../set/whole-space.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { AffineForm } from '../../space/operator/operator.js'

/** Gathers bounds and linear rows into one polyhedron. A row with one entry becomes a bound. */
export class LinearPart {
  readonly lower: Vector
  readonly upper: Vector
  private readonly blocks: Matrix[] = []
  private readonly rowLower: number[] = []
  private readonly rowUpper: number[] = []

  constructor(private readonly H: CoordinateSpace) {
    ;({ lower: this.lower, upper: this.upper } = noConstraints(H.dimension))
  }

  bound(j: number, least: number, most: number): void {
    // Adding 0 turns −0 into 0, which would otherwise be printed.
    this.lower[j] = Math.max(this.lower[j], least + 0)
    this.upper[j] = Math.min(this.upper[j], most + 0)
  }

  /** A row that no point meets. */
  makeEmpty(): void {
    this.blocks.push(assemble(1, this.H.dimension, () => {}))
    this.rowLower.push(-Infinity)
    this.rowUpper.push(-1)
  }

  /** Ax ≤ b, or Ax = b */
  addRows(A: Matrix, b: Vector, isEquation: boolean): void {
    const { rowStart, columnOf, values } = toSparse(A)
    const kept: number[] = []
    let isMet = true
    for (let i = 0; i < A.rows; i++) {
      const [first, count] = [rowStart[i], rowStart[i + 1] - rowStart[i]]
      if (count === 0 || !Number.isFinite(b[i])) isMet &&= isEquation ? b[i] === 0 : b[i] >= 0
      else if (count > 1) kept.push(i)
      else {
        const end = b[i] / values[first]
        this.bound(
          columnOf[first],
          isEquation || values[first] < 0 ? end : -Infinity,
          isEquation || values[first] > 0 ? end : Infinity,
        )
      }
    }
    const rows = assemble(kept.length, A.columns, (put) => {
      for (const [row, i] of kept.entries())
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) put(row, columnOf[k], values[k])
    })
    this.blocks.push(A.kind === 'dense' && kept.length > 0 ? toDense(rows) : rows)
    for (const i of kept) {
      this.rowLower.push(isEquation ? b[i] : -Infinity)
      this.rowUpper.push(b[i])
    }
    if (!isMet) this.makeEmpty()
  }

  /** 1 or −1 if every entry of the form keeps that sign within the bounds, and otherwise 0. */
  signOf({ matrix, offset }: AffineForm): number {
    const { rowStart, columnOf, values } = toSparse(matrix)
    const keeps = (sign: number): boolean =>
      offset.every((constant, i) => {
        let least = sign * constant
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
          least += sign * values[k] * (sign * values[k] > 0 ? this.lower : this.upper)[columnOf[k]]
        }
        return least >= 0
      })
    return keeps(1) ? 1 : keeps(-1) ? -1 : 0
  }

  constraints(): LinearConstraints {
    const [rowLower, rowUpper] = [this.rowLower, this.rowUpper].map((ends) => Float64Array.from(ends))
    return { lower: this.lower, upper: this.upper, A: stackRows(this.H.dimension, this.blocks), rowLower, rowUpper }
  }

  set(): ConvexSet<Vector> {
    const { H, lower, upper } = this
    const isUniform = lower.every((least, j) => least === lower[0] && upper[j] === upper[0])
    if (this.rowUpper.length > 0 || !isUniform || lower[0] > upper[0]) return constrainedSet(H, this.constraints())
    return lower[0] === -Infinity && upper[0] === Infinity
      ? wholeSpace(H)
      : box(H, { lower: lower[0], upper: upper[0] })
  }
}
