// The force on the value of each function at each node: F, with the slope of a penalty and the pull of the constraints
// that involve more than one node. For a bang-bang control it is the switching function.

import { chained } from '../../../linalg/blocks.js'
import { forEachEntry, type Matrix, multiply, multiplyTransposed } from '../../../linalg/matrix.js'
import { stackRows } from '../../../linalg/matrix-algebra.js'
import { clampInto, largest, type Vector } from '../../../linalg/vector.js'
import type { Problem } from '../../../problem/problem.js'
import { onCoordinates } from '../../../problem/restate/on-chart.js'
import { describe } from '../../../set/description/conditions.js'
import type { Description } from '../../../set/description/description.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { roundingLevel } from '../../linearise/rounding.js'
import type { Stage } from '../stage.js'

/** A value within this share of its range from a limit is on it. */
const close = 1e-9

/** A level may be a kink of the cost, so the force is taken this share of the way towards another level. */
export const nudge = 2 ** -44

/** lower ≤ Σ slopes[k] · x[columns[k]] ≤ upper, with all its functions at one node. */
export interface PointRow {
  readonly columns: number[]
  readonly slopes: number[]
  readonly lower: number
  readonly upper: number
}

/** A constraint on more than one node that holds as an equation. */
export interface Binding {
  /** Its place among such constraints, which is the same on every mesh. */
  readonly rank: number
  /** 1 at its upper limit, −1 at its lower one, and 0 for an equation. */
  readonly side: number
}

/** Counts an evaluation of F, and says whether there is time for it. */
export type Spend = () => boolean

export class Forces<V> {
  readonly lower: Vector
  readonly upper: Vector
  /** For each coordinate, the rows at its node that it enters. */
  readonly pointRows: ReadonlyMap<number, readonly PointRow[]>
  /** The other rows, by rank. */
  readonly wideRows: readonly number[]
  /** Some part of the set is known by its projection alone, and may hold a value anywhere. */
  readonly hasHiddenLimits: boolean
  private readonly description: Description
  /** Curves that are as many as the nodes hold at each point, and are left to the solver. */
  private readonly curves: Description['curves']
  /** What a partial derivative is divided by to be a function of t. */
  readonly masses: Vector

  private constructor(
    readonly stage: Stage<V, L2Space>,
    private readonly flat: Problem<Vector>,
    private readonly weights: Vector,
    private readonly spend: Spend,
  ) {
    const { space, offsets } = stage
    this.description = describe(flat.set)
    const { linear, curves } = this.description
    this.hasHiddenLimits = this.description.hidden !== undefined
    this.lower = linear.lower
    this.upper = linear.upper
    this.curves = curves && curves.count < space.dimension ? curves : undefined
    this.masses = weights.map(() => 1)
    const nodeOf = new Int32Array(weights.length).fill(-1)
    for (const from of offsets) {
      this.masses.set(space.weights, from)
      for (let i = 0; i < space.dimension; i++) nodeOf[from + i] = i
    }
    const [node, isWide] = [new Int32Array(linear.A.rows).fill(-1), new Uint8Array(linear.A.rows)]
    forEachEntry(linear.A, (r, j, slope) => {
      if (slope === 0 || nodeOf[j] < 0) return
      if (node[r] >= 0 && node[r] !== nodeOf[j]) isWide[r] = 1
      node[r] = nodeOf[j]
    })
    const isAtPoint = (r: number): boolean => node[r] >= 0 && !isWide[r]
    this.wideRows = Array.from({ length: linear.A.rows + (this.curves?.count ?? 0) }, (_, r) => r).filter(
      (r) => !isAtPoint(r),
    )
    const [rows, entered]: [PointRow[], Map<number, PointRow[]>] = [[], new Map()]
    forEachEntry(linear.A, (r, j, slope) => {
      if (slope === 0 || !isAtPoint(r)) return
      rows[r] ??= { columns: [], slopes: [], lower: linear.rowLower[r], upper: linear.rowUpper[r] }
      rows[r].columns.push(j)
      rows[r].slopes.push(slope)
      if (!entered.get(j)?.push(rows[r])) entered.set(j, [rows[r]])
    })
    this.pointRows = entered
  }

  /** Undefined where some force is known only through a map, a proximal map or an inner product that mixes the nodes. */
  static on<V>(stage: Stage<V, L2Space>, spend: Spend): Forces<V> | undefined {
    const { problem, chart } = stage
    const flat = onCoordinates(problem)?.problem
    const { weights } = chart.space.metric
    const hasSlope = !flat?.penalty || (flat.penalty.sum && !flat.penalty.sum.matrix)
    const isPlain = problem.maps.length === 0 && !problem.own && problem.bifunction.structure?.kind !== 'multivalued'
    return flat && weights && hasSlope && isPlain ? new Forces(stage, flat, weights, spend) : undefined
  }

  /** The force at x without that of the constraints. It is NaN once the time is up. */
  own(x: Vector): Vector {
    const { bifunction, penalty } = this.flat
    if (!this.spend()) return x.map(() => Number.NaN)
    const F = bifunction.structure?.F(x.slice()) ?? bifunction.subgradient(x.slice(), x.slice())
    const { weights: rates, threshold } = penalty?.sum ?? {}
    const slope = (value: number): number =>
      threshold ? Math.max(-threshold, Math.min(threshold, value)) : Math.sign(value)
    return x.map(
      (value, j) =>
        F[j] * (this.weights[j] / this.masses[j]) + (rates ? (rates[j] * slope(value)) / this.masses[j] : 0),
    )
  }

  /** The force of the binding constraints with the multipliers y, from the matrix that `slopes` gives. */
  pull(slopes: Matrix, binding: readonly Binding[], y: ArrayLike<number>): Vector {
    const all = new Float64Array(slopes.rows)
    for (const [k, { rank }] of binding.entries()) all[this.wideRows[rank]] = y[k]
    return multiplyTransposed(slopes, all).map((value, j) => value / this.masses[j])
  }

  total(x: Vector, binding: readonly Binding[], y: ArrayLike<number>): Vector {
    const own = this.own(x)
    return binding.length === 0 ? own : this.pull(this.slopes(x), binding, y).map((value, j) => value + own[j])
  }

  /** Whether the force on coordinate j jumps as it passes 0, as under an ℓ¹ cost or budget. */
  hasKink(x: Vector, j: number, size: number, binding: readonly Binding[]): boolean {
    if (!(this.lower[j] < 0 && this.upper[j] > 0)) return false
    const [below, above] = [-nudge, nudge].map((share) => {
      const z = x.slice().fill(share * size, j, j + 1)
      return [
        this.own(z),
        this.pull(
          this.slopes(z),
          binding,
          binding.map(() => 1),
        ),
      ]
    })
    return below.some(
      (force, k) => Math.abs(force[j] - above[k][j]) > close * largest(force.map((value) => value || 0)),
    )
  }

  /** The Jacobian of all the rows. */
  slopes(x: Vector): Matrix {
    const { A } = this.description.linear
    return this.curves ? stackRows(x.length, [A, this.curves.jacobian(x)]) : A
  }

  /** By how much each binding constraint misses its limit. */
  misses(x: Vector, binding: readonly Binding[]): number[] {
    const { levels, least, most } = this.rowsAt(x)
    return binding.map(({ rank, side }) => levels[this.wideRows[rank]] - (side < 0 ? least : most)[this.wideRows[rank]])
  }

  bindingAt(x: Vector): Binding[] {
    if (this.wideRows.length === 0) return []
    const { levels, least, most } = this.rowsAt(x)
    const terms = new Float64Array(levels.length)
    forEachEntry(this.slopes(x), (r, j, slope) => {
      terms[r] += Math.abs(slope * x[j]) || 0
    })
    return this.wideRows.flatMap((r, rank) => {
      if (least[r] === most[r]) return [{ rank, side: 0 }]
      if (most[r] - levels[r] <= close * terms[r]) return [{ rank, side: 1 }]
      return levels[r] - least[r] <= close * terms[r] ? [{ rank, side: -1 }] : []
    })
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
  limitsOf(x: Vector, j: number): number[] {
    return [this.lower[j], this.upper[j], this.rowLimit(x, j, 1), this.rowLimit(x, j, -1), 0]
  }

  /** Which of those it is at, or −1. */
  limitAt(x: Vector, j: number, size: number): number {
    return this.limitsOf(x, j).findIndex((limit) => this.isAt(x, j, limit, size))
  }

  /** The same at each node, for the function whose first coordinate is `from`. */
  limitsAlong(x: Vector, from: number): Int8Array {
    const values = x.subarray(from, from + this.stage.space.dimension)
    const size = largest(values)
    return Int8Array.from(values, (_, i) => this.limitAt(x, from + i, size))
  }

  inBounds(x: Vector): Vector {
    return clampInto(new Float64Array(x.length), x, this.lower, this.upper)
  }

  /** Whether x[j], of a function of about this size, has this value. */
  isAt(x: Vector, j: number, value: number, size: number): boolean {
    const range = this.upper[j] - this.lower[j]
    return Math.abs(x[j] - value) <= close * Math.min(range, size) + roundingLevel * Math.abs(x[j])
  }

  /** The multipliers of the stated constraints: those that y gives, and NaN for the rest. */
  reported(x: Vector, binding: readonly Binding[], y: ArrayLike<number>): number[] {
    const { linear, curves, report } = this.description
    const all = new Float64Array(x.length + linear.A.rows + (curves?.count ?? 0)).fill(Number.NaN)
    for (const r of this.wideRows) all[x.length + r] = 0
    for (const [k, { rank }] of binding.entries()) all[x.length + this.wideRows[rank]] = y[k]
    return report(x, all).map(({ multiplier }) => multiplier)
  }

  private rowsAt(x: Vector): Record<'levels' | 'least' | 'most', Vector> {
    const { A, rowLower, rowUpper } = this.description.linear
    const none = new Float64Array(this.curves?.count ?? 0)
    return {
      levels: chained([multiply(A, x), this.curves?.values(x) ?? none]),
      least: chained([rowLower, none.map(() => -Infinity)]),
      most: chained([rowUpper, none]),
    }
  }
}
