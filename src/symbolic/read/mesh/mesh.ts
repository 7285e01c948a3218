// A space of functions as formulas see it. A function is an expression in `along`, the index of the nodes.
import type { Vector } from '../../../linalg/vector.js'
import { coordinateNames, type Domain } from '../../../space/function/domain.js'
import { passBack } from '../../calculus/derivative.js'
import { shortNumber } from '../../fault.js'
import { addAll, call, withArgs } from '../../graph/algebra.js'
import { tabled, valuesOver } from '../../graph/combinations.js'
import {
  type Call,
  constant,
  type Expr,
  type Index,
  index,
  isCall,
  isConstant,
  type Load,
  type Origin,
  type Role,
} from '../../graph/graph.js'
import { type Entries, substitute } from '../../graph/tables.js'

/** One expression for each coordinate. */
export type Point = readonly Expr[]

/** A formula at the places where a constraint on it is imposed. */
export interface Placed {
  readonly entries: Entries
  readonly pointAt: (entry: number) => readonly number[]
}

/** The bounds at a point, of the function whose values begin at the coordinate `first` of the unknown. */
export type Limits = (first: number, point: readonly number[]) => readonly [lower: number, upper: number]

/** What is known at the nodes alone: an entry of a table, or a check. Between them, it is read at each node around. */
export type AtNodes = Load | Call

export const isAtNodes = (e: Expr): e is AtNodes & { readonly isAtNodes?: never } =>
  e.kind === 'load' || isCall(e, 'position')

/**
 * Rebuilds e from the top, so that `leaf` can answer for a node before its arguments are looked at. `join` answers for any
 * other call, and `outside` for what does not depend on `along`.
 */
export function descend(
  e: Expr,
  along: Index,
  leaf: (node: Expr, visit: (node: Expr) => Expr) => Expr | undefined,
  join: (node: Call, args: Expr[]) => Expr = withArgs,
  outside: (node: Expr) => Expr = (node) => node,
): Expr {
  const done = new Map<Expr, Expr>()
  const visit = (node: Expr): Expr => {
    if (!node.indices.includes(along)) return outside(node)
    const made = done.get(node) ?? leaf(node, visit) ?? (node.kind === 'call' ? join(node, node.args.map(visit)) : node)
    done.set(node, made)
    return made
  }
  return visit(e)
}

export abstract class Mesh {
  /** Of the coordinates. */
  readonly names: readonly string[]
  readonly size: number
  readonly along: Index
  /** Whether some integral costs O(n²). */
  hasKernel = false
  /** Once they are set, a value of an unknown between the nodes is kept within them. */
  limits?: Limits
  /** The coordinates at the nodes. */
  abstract readonly point: Point
  /** Whether the functions have derivatives, and are linear between the nodes. */
  abstract readonly isSobolev: boolean

  constructor(readonly H: Domain) {
    this.names = coordinateNames(H)
    this.size = H.dimension
    this.along = index(this.size)
  }

  /** The function at a point that need not be a node. */
  abstract valueAt(body: Expr, point: Point, origin?: Origin): Expr

  /** Over the whole domain, or on an interval between two limits. Its index has the given role. */
  abstract integral(integrand: (point: Point) => Expr, role: Role, limits: readonly Expr[], origin?: Origin): Expr

  /** `body` at the places of the constraint on `difference`. */
  abstract placed(body: Expr, difference: Expr): Placed

  /** The derivative of what is no call, or of a call that stands for a value of a function. */
  protected abstract ownSlope(node: Expr, axis: number, slopeOf: (node: Expr) => Expr): Expr | undefined

  /** The derivative of the function in one coordinate, by the chain rule. */
  slope(body: Expr, axis: number): Expr {
    return descend(
      body,
      this.along,
      (node, visit) => (isCall(node, 'position') ? constant(0) : this.ownSlope(node, axis, visit)),
      (node, slopes) => addAll(slopes.flatMap((slope, k) => (isConstant(slope, 0) ? [] : [passBack(node, k, slope)]))),
      () => constant(0),
    )
  }

  /** The coordinates of some point, for an example in a message. */
  get samplePoint(): string {
    return this.names.map(() => 0.5).join(', ')
  }

  /** As in `t = 0.5`. A coordinate that is NaN is left out. */
  nameOf(point: readonly number[]): string {
    return point.flatMap((t, axis) => (Number.isNaN(t) ? [] : [`${this.names[axis]} = ${shortNumber(t)}`])).join(', ')
  }

  /** Whether a derivative of an unknown occurs in e. */
  hasSlope(_e: Expr): boolean {
    return false
  }

  /** ∫ body over the whole domain. */
  total(body: Expr): Expr {
    return this.integral((point) => this.valueAt(body, point), 'total', [])
  }

  /** A polynomial through a jump overshoots, which an unknown with bounds must not be shown to do. */
  protected limited(value: Expr, source: AtNodes, point: Point): Expr {
    const { limits } = this
    if (!limits || source.args[0].kind !== 'input') return value
    const first = substitute(source.args[1], this.along, constant(0))
    const over = [...new Set([first, ...point].flatMap((e) => e.indices))]
    const [firsts, ...coordinates] = [first, ...point].map((e) => valuesOver(e, over))
    const ends = Array.from(firsts, (at, k) =>
      limits(
        at,
        coordinates.map((values) => values[k]),
      ),
    )
    const end = (side: 0 | 1): Vector => Float64Array.from(ends, (both) => both[side])
    const [lower, upper] = [end(0), end(1)].map((values) => tabled(values, over))
    return call('max', lower, call('min', upper, value))
  }
}
