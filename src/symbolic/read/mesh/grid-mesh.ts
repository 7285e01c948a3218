// Formulas in Sobolev spaces and on rectangles: a function is read along each side in turn.
import { type Domain, pointOfNode, sidesOf } from '../../../space/function/domain.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import type { SobolevSpace } from '../../../space/function/sobolev.js'
import { refuse } from '../../fault.js'
import { add, addAll, choose, load, multiply, subtract } from '../../graph/algebra.js'
import { digitsOf, tableAlong } from '../../graph/combinations.js'
import {
  constant,
  data,
  type Expr,
  type Index,
  index,
  isConstant,
  isMoving,
  type Origin,
  type Role,
  reachable,
  rounds,
} from '../../graph/graph.js'
import { checksOf } from '../../graph/in-range.js'
import { runningSum } from '../../graph/kernels.js'
import { separate, separatedSum } from '../../graph/separate.js'
import { mapTable, substitute, sumOver, valuesOf } from '../../graph/tables.js'
import { type AtNodes, descend, isAtNodes, Mesh, type Placed, type Point } from './mesh.js'
import { CellSide, type Nodal, PanelSide, type Side } from './side.js'

/** What an expression stands for: a function, or one of its slopes, at a point. */
interface Sample {
  readonly at: (point: Point, slopeAlong?: number) => Expr
  readonly point: Point
  readonly slopeAlong?: number
}

/** The number along each side, of the entries of a grid whose last side runs fastest. */
function numbersAlong(counts: readonly number[]): Expr[] {
  const sides = counts.map((size) => ({ size }))
  const entry = index(rounds(sides))
  return sides.length === 1 ? [entry] : sides.map((_, k) => load(data(digitsOf(sides, k)), entry))
}

export class GridMesh extends Mesh {
  readonly point: Point
  readonly isSobolev: boolean
  private readonly sides: readonly Side[]
  private readonly numbers: readonly Expr[]
  private readonly samples = new Map<Expr, Sample>()

  constructor(H: Domain) {
    super(H)
    const spaces = sidesOf(H)
    this.sides = spaces.map((side) =>
      'edges' in side ? new CellSide(side as SobolevSpace) : new PanelSide(side as L2Space),
    )
    this.isSobolev = this.sides[0] instanceof CellSide
    this.numbers = numbersAlong(spaces.map(({ dimension }) => dimension))
    this.point = this.sides.map((side, k) => side.node(this.numbers[k]))
  }

  private position([i, j]: readonly Expr[]): Expr {
    if (!j) return i
    const isOwn = i === this.numbers[0] && j === this.numbers[1]
    return isOwn ? this.along : add(multiply(constant(this.sides[1].space.dimension), i), j)
  }

  private sampled(sample: Sample): Expr {
    const value = sample.at(sample.point, sample.slopeAlong)
    if (value.indices.includes(this.along)) this.samples.set(value, sample)
    return value
  }

  /** The function with the values `source` at the nodes. */
  private interpolated(source: AtNodes, point: Point, slopeAlong?: number): Expr {
    const isPinned = source.args[0].kind === 'input'
    const read = (nodes: readonly Expr[]): Expr => {
      const axis = nodes.length
      if (axis === point.length) return substitute(source, this.along, this.position(nodes))
      const f: Nodal = { at: (node) => read([...nodes, node]), isPinned }
      return axis === slopeAlong ? this.sides[axis].slope(point[axis], f) : this.sides[axis].value(point[axis], f)
    }
    const made = read([])
    const isExact = this.isSobolev || point.every((time, k) => this.sides[k].isOwn(time))
    return isExact ? made : this.limited(made, source, point)
  }

  private sampleOf(node: Expr): Sample | undefined {
    const known = this.samples.get(node)
    if (known || !isAtNodes(node)) return known
    if (this.hasSlope(node))
      refuse('a sum over a derivative is known only at the nodes; write it around the integral, not inside it')
    return { at: (point, slopeAlong) => this.interpolated(node, point, slopeAlong), point: this.point }
  }

  override hasSlope(e: Expr): boolean {
    return reachable([e], isMoving).some((node) => this.samples.get(node as Expr)?.slopeAlong !== undefined)
  }

  private moved(body: Expr, point: Point): Expr {
    return descend(body, this.along, (node, visit) => {
      if (node === this.along) refuse('this function can be evaluated only at the nodes')
      const axis = this.point.indexOf(node)
      if (axis >= 0) return point[axis]
      const sample = this.sampleOf(node)
      return sample && this.sampled({ ...sample, point: sample.point.map(visit) })
    })
  }

  valueAt(body: Expr, point: Point, origin?: Origin): Expr {
    const value = this.moved(body, point)
    // Where the value is moved to other points, as by an integral, its check is made anew at those.
    const checks = point.map((time, axis) =>
      this.sampled({ at: ([moved]) => this.sides[axis].checkOfTime(moved, this.names[axis], origin), point: [time] }),
    )
    return addAll([value, ...checks])
  }

  protected ownSlope(node: Expr, axis: number, slopeOf: (node: Expr) => Expr): Expr | undefined {
    if (this.point.includes(node)) return constant(Number(node === this.point[axis]))
    const sample = this.sampleOf(node)
    if (sample?.slopeAlong !== undefined)
      refuse('the unknowns are linear between the nodes, and have no second derivative; integrate by parts')
    const terms = sample?.point.map((time, slopeAlong) => {
      const factor = slopeOf(time)
      return isConstant(factor, 0) ? factor : multiply(factor, this.sampled({ ...sample, slopeAlong }))
    })
    return terms && addAll(terms)
  }

  /** The sum by the rules of some sides, but for the sums over their indices. Along other sides it stays at `from`. */
  private cellSums(
    integrand: (point: Point) => Expr,
    role: Role,
    axes: readonly number[],
    from = this.point,
  ): { sums: Expr; over: Index[] } {
    // Two sides of one size must not share an index.
    const rules = axes.map((axis) => this.sides[axis].rule(`${role} side ${axis}`))
    const sum = (point: Point, k: number): Expr =>
      k === axes.length
        ? integrand(point)
        : addAll(rules[k].points.map(({ time, weight }) => multiply(weight, sum(point.with(axes[k], time), k + 1))))
    return { sums: sum(from, 0), over: rules.map(({ along }) => along) }
  }

  private integralAlong(integrand: (point: Point) => Expr, role: Role, axes: readonly number[], from?: Point): Expr {
    const { sums, over } = this.cellSums(integrand, role, axes, from)
    if (!sums.indices.includes(this.along)) return add(sumOver(over, sums), checksOf(sums, over))
    this.hasKernel ||= over.some((each) => separate(sums, each).some(({ mixed }) => mixed.indices.includes(this.along)))
    return add(
      over.reduce((sum, each) => separatedSum(sum, each), sums),
      checksOf(sums, over),
    )
  }

  /** The integral along one side of a rectangle. It is free of `along` if the function does not change along the other. */
  lineIntegral(body: Expr, axis: number, role: Role): Expr {
    const [other, side] = [1 - axis, this.sides[1 - axis]]
    const at = (point: Point, slopeAlong?: number): Expr => {
      if (slopeAlong === axis) return constant(0)
      const f = slopeAlong === undefined ? body : this.slope(body, other)
      // One integral for each node of the side, not for each of the rectangle.
      const [node, own] = [side.nodeNumber(point[other]), index(side.space.dimension, `${role} lines`)]
      const from = node ? point.with(other, side.node(own)) : point
      const lines = this.integralAlong((place) => this.moved(f, place), `${role} line`, [axis], from)
      return node ? substitute(lines, own, node) : lines
    }
    return this.sampled({ at, point: this.point })
  }

  integral(integrand: (point: Point) => Expr, role: Role, limits: readonly Expr[], origin?: Origin): Expr {
    if (limits.length === 0) return this.integralAlong(integrand, role, [...this.sides.keys()])
    const side = this.sides[0] as CellSide
    const { sums, over } = this.cellSums(integrand, role, [0])
    const [cell] = over
    const [lower, upper] = limits
    const share = subtract(side.shareBefore(upper, cell), side.shareBefore(lower, cell))
    const terms = separate(sums, cell).map(({ outer, mixed, inner }) => {
      if (share.indices.length === 1 || !isConstant(mixed, 1)) {
        this.hasKernel ||= share.indices.length > 1 || !isConstant(mixed, 1)
        return multiply(outer, separatedSum(multiply(mixed, inner), cell, share))
      }
      const parts = tableAlong(inner, cell)
      const running = mapTable(runningSum(cell.size), parts)
      const [from, to] = limits
        .map(side.spotOf)
        .map((spot) =>
          subtract(load(running, spot.cell), multiply(subtract(constant(1), spot.share), load(parts, spot.cell))),
        )
      return multiply(outer, subtract(to, from))
    })
    const checks = limits.map((limit) => side.checkOfLimit(limit, origin))
    return addAll([...terms, ...checks, checksOf(choose(share, sums, constant(0)), over)])
  }

  /** The sides on which the function depends. */
  private axesIn(body: Expr): number[] {
    const probes = this.sides.map(({ space }, axis) => index(space.dimension, `probe ${axis}`))
    const point = this.sides.map((side, axis) => side.node(probes[axis]))
    const { indices } = this.moved(body, point)
    return [...probes.keys()].filter((axis) => indices.includes(probes[axis]))
  }

  /** A slope belongs to a cell, not to a node. What does not change along a side is imposed only once along it. */
  placed(body: Expr, difference: Expr): Placed {
    const isOnCells = this.hasSlope(difference)
    const axes = this.sides.length > 1 ? this.axesIn(difference) : [...this.sides.keys()]
    if (!isOnCells && axes.length === this.sides.length)
      return { entries: { length: this.size, body }, pointAt: (k) => pointOfNode(this.H, k) }
    const counts = this.sides.map((side, axis) =>
      !axes.includes(axis) ? 1 : isOnCells ? (side as CellSide).cells : side.space.dimension,
    )
    const length = counts.reduce((all, count) => all * count)
    const point = numbersAlong(counts).map((k, axis) => {
      const side = this.sides[axis]
      return isOnCells ? (side as CellSide).middle(k) : side.node(k)
    })
    const coordinates = point.map((time) => valuesOf({ length, body: time }))
    return {
      entries: { length, body: this.moved(body, point) },
      pointAt: (k) => coordinates.map((values, axis) => (axes.includes(axis) ? values[k] : Number.NaN)),
    }
  }
}
