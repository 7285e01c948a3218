// The force on the value of each function at each node: F, with the slope of a penalty and the pull of the constraints
// that involve more than one node. For a bang-bang control it is the switching function.
import { chained } from '../../../linalg/blocks.js'
import { forEachEntry, type Matrix, multiply, multiplyTransposed } from '../../../linalg/matrix.js'
import { stackRows } from '../../../linalg/matrix-algebra.js'
import { largest, type Vector } from '../../../linalg/vector.js'
import type { Problem } from '../../../problem/problem.js'
import { onCoordinates } from '../../../problem/restate/on-chart.js'
import { describe } from '../../../set/description/conditions.js'
import type { Description } from '../../../set/description/description.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import type { Refinement } from '../refinement.js'
import type { Stage } from '../stage.js'
import { close, Limits } from './limits.js'

/** A level may be a kink of the cost, so the force is taken this share of the way towards another level. */
export const nudge = 2 ** -44

/** A constraint on more than one node that holds as an equation. */
export interface Binding {
  /** Its place among such constraints, which is the same on every mesh. */
  readonly rank: number
  /** 1 at its upper limit, −1 at its lower one, and 0 for an equation. */
  readonly side: number
}

type Budget = Pick<Refinement<unknown, L2Space>, 'spend'>

/** What the search for switches is given. */
export interface SwitchSetting<V> {
  /** The edges at which the data may jump. */
  readonly knots: Set<number>
  readonly tolerance: number
  readonly stageOn: (edges: Vector) => Stage<V, L2Space>
  readonly forcesOn: (edges: Vector) => Forces<V> | undefined
}

export class Forces<V> {
  readonly limits: Limits
  /** The rows that are no limits at a node, by rank. */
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
    private readonly budget: Budget,
  ) {
    const { space, offsets } = stage
    this.description = describe(flat.set)
    const { linear, curves } = this.description
    this.hasHiddenLimits = this.description.hidden !== undefined
    this.limits = new Limits(stage, linear)
    this.curves = curves && curves.count < space.dimension ? curves : undefined
    this.masses = weights.map(() => 1)
    for (const from of offsets) this.masses.set(space.weights, from)
    const rows = Array.from({ length: linear.A.rows + (this.curves?.count ?? 0) }, (_, r) => r)
    this.wideRows = rows.filter((r) => !this.limits.isPointRow(r))
  }

  /** Undefined where some force is known only through a map, a proximal map or an inner product that mixes the nodes. */
  static on<V>(stage: Stage<V, L2Space>, budget: Budget): Forces<V> | undefined {
    const { problem, chart } = stage
    const flat = onCoordinates(problem)?.problem
    const { weights } = chart.space.metric
    const hasSlope = !flat?.penalty || (flat.penalty.sum && !flat.penalty.sum.matrix)
    const isPlain = problem.maps.length === 0 && !problem.own && problem.bifunction.structure?.kind !== 'multivalued'
    return flat && weights && hasSlope && isPlain ? new Forces(stage, flat, weights, budget) : undefined
  }

  /** The force at x without that of the constraints. It is NaN once the time is up. */
  own(x: Vector): Vector {
    const { bifunction, penalty } = this.flat
    if (!this.budget.spend()) return x.map(() => Number.NaN)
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
    if (!(this.limits.lower[j] < 0 && this.limits.upper[j] > 0)) return false
    const ones = binding.map(() => 1)
    const [below, above] = [-nudge, nudge].map((share) => {
      const z = x.slice().fill(share * size, j, j + 1)
      return [this.own(z), this.pull(this.slopes(z), binding, ones)]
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
