// One side of a domain: how a function is read between its nodes, and the rule that integrates along it.
import { largest, type Vector } from '../../../linalg/vector.js'
import type { FunctionSpace } from '../../../space/function/function-space.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { panelRule } from '../../../space/function/panel/rule.js'
import { pinnedOf, type SobolevSpace } from '../../../space/function/sobolev.js'
import { cached } from '../../../space/memo.js'
import { refuse, shortNumber } from '../../fault.js'
import { add, addAll, call, load, multiply, subtract } from '../../graph/algebra.js'
import { tabled, valuesOver } from '../../graph/combinations.js'
import { constant, data, type Expr, type Index, index, type Origin, type Role, type Table } from '../../graph/graph.js'
import { demand } from '../../graph/in-range.js'

/** A function by its value at the node with a given number. */
export interface Nodal {
  readonly at: (node: Expr) => Expr
  /** Whether it is 0 at the ends that are no nodes, as an unknown in H¹₀ is. */
  readonly isPinned: boolean
}

/** Σ weight · f(time), over the points and over `along`. */
interface Rule {
  readonly along: Index
  readonly points: readonly { readonly time: Expr; readonly weight: Expr }[]
}

export const needsDerivative = 'in L² an unknown has no derivative; use the space H1 or H10'

/** The numbers as an expression in the indices of `like`, which is a constant if they are all one. */
function compact(values: Vector, like: Expr): Expr {
  return values.every((value) => value === values[0]) ? constant(values[0]) : tabled(values, like.indices)
}

/** A time that a formula computes, such as 3 · 0.1, may miss an end or an edge by this share of the interval's ends. */
const timeRounding = 8 * Number.EPSILON

export abstract class Side<Space extends FunctionSpace = FunctionSpace> {
  protected readonly nodes: Table
  protected readonly rounding: number

  constructor(readonly space: Space) {
    this.nodes = data(space.nodes)
    this.rounding = timeRounding * largest(space.interval.filter(Number.isFinite))
  }

  node(at: Expr): Expr {
    return load(this.nodes, at)
  }

  /** k, if the time is node k. */
  nodeNumber(time: Expr): Expr | undefined {
    return time.kind === 'load' && time.args[0] === this.nodes ? time.args[1] : undefined
  }

  isInside(t: number): boolean {
    const [a, b] = this.space.interval
    return t >= a - this.rounding && t <= b + this.rounding
  }

  /** A zero that is refused wherever it is used with a time outside the interval. The message starts with `subject`. */
  private demandInside(time: Expr, subject: string, remedy: string, origin?: Origin): Expr {
    if (this.isOwn(time)) return constant(0)
    const interval = this.space.interval.map(shortNumber).join(', ')
    const message = (t: number): string =>
      `${subject} ${shortNumber(t)} lies outside the interval [${interval}]${remedy}`
    return demand(time, (t) => this.isInside(t), message, origin)
  }

  /** That check, for the coordinate `name` of a point at which a function is taken. */
  checkOfTime(time: Expr, name: string, origin?: Origin): Expr {
    const remedy = time.indices.length > 0 ? '; guard it with a condition, as in t > 1 ? x(t - 1) : 0' : ''
    return this.demandInside(time, `${name} =`, remedy, origin)
  }

  checkOfLimit(limit: Expr, origin?: Origin): Expr {
    return this.demandInside(limit, 'the limit', '; bound it with min or max', origin)
  }

  /** Whether the time is one of the side's own points, which need no check. */
  isOwn(time: Expr): boolean {
    return this.nodeNumber(time) !== undefined
  }

  value(time: Expr, f: Nodal): Expr {
    const node = this.nodeNumber(time)
    return node ? f.at(node) : this.between(time, f)
  }

  protected abstract between(time: Expr, f: Nodal): Expr
  abstract slope(time: Expr, f: Nodal): Expr
  abstract rule(role: Role): Rule
}

/** In L², a function is a polynomial on each panel. */
export class PanelSide extends Side<L2Space> {
  readonly weights: Table = data(this.space.quadratureWeights)

  /** Equal times must give equal nodes, or nothing would be shared. */
  private readonly stencil = cached((time: Expr) => {
    const rows = Array.from(valuesOver(time), (t) => this.space.stencilAt(t))
    const width = rows.reduce((most, { weights }) => Math.max(most, weights.length), 0)
    const column = (pick: (row: (typeof rows)[number]) => number): Expr => compact(Float64Array.from(rows, pick), time)
    return Array.from({ length: width }, (_, j) => ({
      node: column(({ first, weights }) => first + Math.min(j, weights.length - 1)),
      weight: column(({ weights }) => weights[j] ?? 0),
    }))
  })

  protected between(time: Expr, f: Nodal): Expr {
    return addAll(this.stencil(time).map(({ node, weight }) => multiply(weight, f.at(node))))
  }

  slope(): Expr {
    return refuse(needsDerivative)
  }

  rule(role: Role): Rule {
    const along = index(this.space.dimension, role)
    return { along, points: [{ time: this.node(along), weight: load(this.weights, along) }] }
  }
}

/** Where a time lies: in which cell, and at what share of its width. */
interface Spot {
  readonly cell: Expr
  /** The cell before, if the time is on their common edge, and otherwise the same. */
  readonly before: Expr
  readonly share: Expr
}

/** In a Sobolev space, a function is linear on each cell. */
export class CellSide extends Side<SobolevSpace> {
  readonly cells = this.space.edges.length - 1
  private readonly pinned = pinnedOf(this.space)
  private readonly widths = data(this.space.widths)
  private readonly inverseWidths = this.perCell((k) => 1 / this.space.widths[k])
  /** For the left and the right end of each cell: the nearest node, and whether it is that end. */
  private readonly ends = [0, 1].map((end) => {
    const wanted = (k: number): number => k + end - this.pinned
    const nearest = (k: number): number => Math.max(0, Math.min(this.space.dimension - 1, wanted(k)))
    return { node: this.perCell(nearest), isNode: this.perCell((k) => Number(nearest(k) === wanted(k))) }
  })
  /** The share at which each table of times lies in the cells. */
  private readonly shares = new Map<Table, number>()
  private readonly middles = this.timesAt(0.5)
  /** Two points integrate the product of two linear functions exactly. */
  private readonly gauss = Array.from(panelRule(2, false).nodes, (s) => this.timesAt((1 + s) / 2))

  private perCell(f: (cell: number) => number): Table {
    return data(new Float64Array(this.cells).map((_, k) => f(k)))
  }

  private timesAt(share: number): Table {
    const { edges } = this.space
    const times = this.perCell((k) => edges[k] + share * (edges[k + 1] - edges[k]))
    this.shares.set(times, share)
    return times
  }

  middle(cell: Expr): Expr {
    return load(this.middles, cell)
  }

  override isOwn(time: Expr): boolean {
    return super.isOwn(time) || (time.kind === 'load' && this.shares.has(time.args[0]))
  }

  readonly spotOf = cached((time: Expr): Spot => {
    const own = time.kind === 'load' ? this.shares.get(time.args[0]) : undefined
    if (own !== undefined) return { cell: time.args[1] as Expr, before: time.args[1] as Expr, share: constant(own) }
    const [{ edges }, { rounding }] = [this.space, this]
    const times = valuesOver(time)
    const [cells, before] = [rounding, -rounding].map((shift) => times.map((t) => gapOf(edges, t + shift)))
    const shares = cells.map((k, i) => {
      const [left, right] = [times[i] - edges[k], edges[k + 1] - times[i]]
      return left <= rounding ? 0 : right > rounding ? left / (left + right) : 1
    })
    return { cell: compact(cells, time), before: compact(before, time), share: compact(shares, time) }
  })

  private atEnds(cell: Expr, f: Nodal): Expr[] {
    return this.ends.map(({ node, isNode }) => {
      const value = f.at(load(node, cell))
      return this.pinned && f.isPinned ? multiply(load(isNode, cell), value) : value
    })
  }

  protected between(time: Expr, f: Nodal): Expr {
    const { cell, share } = this.spotOf(time)
    const [left, right] = this.atEnds(cell, f)
    return add(multiply(subtract(constant(1), share), left), multiply(share, right))
  }

  /** On an edge it is the mean of the slopes on either side. */
  slope(time: Expr, f: Nodal): Expr {
    const { cell, before } = this.spotOf(time)
    const slopeIn = (k: Expr): Expr => {
      const [left, right] = this.atEnds(k, f)
      return multiply(load(this.inverseWidths, k), subtract(right, left))
    }
    return cell === before ? slopeIn(cell) : multiply(constant(0.5), add(slopeIn(before), slopeIn(cell)))
  }

  rule(role: Role): Rule {
    const along = index(this.cells, role)
    const weight = multiply(constant(0.5), load(this.widths, along))
    return { along, points: this.gauss.map((times) => ({ time: load(times, along), weight })) }
  }

  /** How much of the cell lies before the limit. */
  shareBefore(limit: Expr, cell: Expr): Expr {
    const spot = this.spotOf(limit)
    return add(call('less', cell, spot.cell), multiply(call('equal', cell, spot.cell), spot.share))
  }
}
