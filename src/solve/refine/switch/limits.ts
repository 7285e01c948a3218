// What may hold the value of a function at one node: its bounds, and the constraints that concern that node alone.
import { forEachEntry } from '../../../linalg/matrix.js'
import { clampInto, largest, type Vector } from '../../../linalg/vector.js'
import type { Description } from '../../../set/description/description.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { functionIn, type Stage } from '../stage.js'

/** A value within this share of its range from a limit is on it. */
export const close = 1e-9

/** lower ≤ Σ slopes[k] · x[columns[k]] ≤ upper, with all its functions at one node. */
interface PointRow {
  readonly columns: number[]
  readonly slopes: number[]
  readonly lower: number
  readonly upper: number
}

export class Limits {
  readonly lower: Vector
  readonly upper: Vector
  /** For each coordinate, the rows at its node that it enters. */
  readonly pointRows = new Map<number, PointRow[]>()
  private readonly space: L2Space
  /** By their numbers among all the linear rows. */
  private readonly rows: PointRow[] = []

  constructor(
    { space, offsets }: Pick<Stage<unknown, L2Space>, 'space' | 'offsets'>,
    { lower, upper, A, rowLower, rowUpper }: Description['linear'],
  ) {
    this.space = space
    this.lower = lower
    this.upper = upper
    const nodeOf = new Int32Array(lower.length).fill(-1)
    for (const from of offsets) for (let i = 0; i < space.dimension; i++) nodeOf[from + i] = i
    const [node, isWide] = [new Int32Array(A.rows).fill(-1), new Uint8Array(A.rows)]
    forEachEntry(A, (r, j, slope) => {
      if (slope === 0 || nodeOf[j] < 0) return
      if (node[r] >= 0 && node[r] !== nodeOf[j]) isWide[r] = 1
      node[r] = nodeOf[j]
    })
    const { rows, pointRows } = this
    forEachEntry(A, (r, j, slope) => {
      if (slope === 0 || node[r] < 0 || isWide[r]) return
      rows[r] ??= { columns: [], slopes: [], lower: rowLower[r], upper: rowUpper[r] }
      rows[r].columns.push(j)
      rows[r].slopes.push(slope)
      if (!pointRows.has(j)) pointRows.set(j, [])
      pointRows.get(j)?.push(rows[r])
    })
  }

  isPointRow(r: number): boolean {
    return this.rows[r] !== undefined
  }

  /** The least (−1) or greatest (1) value that the rows at its node allow coordinate j, with the others as in x. */
  rowLimit(x: Vector, j: number, side: number): number {
    let limit = Infinity
    for (const { columns, slopes, lower, upper } of this.pointRows.get(j) ?? []) {
      const slope = slopes[columns.indexOf(j)]
      const rest = columns.reduce((sum, other, k) => (other === j ? sum : sum + slopes[k] * x[other]), 0)
      limit = Math.min(limit, (side * ((side * slope > 0 ? upper : lower) - rest)) / slope)
    }
    return side * limit
  }

  /** What may hold coordinate j: its bounds, the limits that the rows at its node set, and the kink of a cost at 0. */
  all(x: Vector, j: number): number[] {
    return [this.lower[j], this.upper[j], this.rowLimit(x, j, 1), this.rowLimit(x, j, -1), 0]
  }

  /** Which of those it is at, or −1. */
  holding(x: Vector, j: number, size: number): number {
    return this.all(x, j).findIndex((limit) => this.isAt(x, j, limit, size))
  }

  /** The same at each node, for the function whose first coordinate is `from`. */
  along(x: Vector, from: number): Int8Array {
    const values = functionIn(x, from, this.space)
    const size = largest(values)
    return Int8Array.from(values, (_, i) => this.holding(x, from + i, size))
  }

  clamped(x: Vector): Vector {
    return clampInto(new Float64Array(x.length), x, this.lower, this.upper)
  }

  /** Whether x[j], of a function of about this size, has this value. */
  isAt(x: Vector, j: number, value: number, size: number): boolean {
    const range = this.upper[j] - this.lower[j]
    return Math.abs(x[j] - value) <= close * Math.min(range, size) + roundingLevel * Math.abs(x[j])
  }
}
