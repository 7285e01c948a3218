// Formulas in L² on an interval: values between the nodes, and integrals.
import { assemble } from '../../../linalg/matrix.js'
import { largest, type Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { clippedRule } from '../../../space/function/panel/clipped-rule.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import type { Solution } from '../../calculus/state/solution.js'
import { refuse, shortNumber, warn } from '../../fault.js'
import { add, addAll, call, choose, flatPosition, load, multiply, subtract } from '../../graph/algebra.js'
import { tableAlong, tabled, valuesOver } from '../../graph/combinations.js'
import {
  constant,
  type Expr,
  type Index,
  index,
  isConstant,
  type Kernel,
  type Node,
  type Origin,
  type Role,
  reachable,
  rounds,
  type Table,
  X,
} from '../../graph/graph.js'
import { checksOf } from '../../graph/in-range.js'
import { linearKernel, matrixKernel } from '../../graph/kernels.js'
import { operations } from '../../graph/operations.js'
import { type Product, separate, separatedSum } from '../../graph/separate.js'
import { mapTable, substitute, sumOver } from '../../graph/tables.js'
import { requireStorable } from '../values.js'
import { type AtNodes, descend, isAtNodes, Mesh, type Placed, type Point } from './mesh.js'
import { needsDerivative, PanelSide } from './side.js'

/** Up to this many nodes, a limit or a kink between them gets a row of weights for each t. */
export const mostNodesForRows = 1024
/** Where the weight is this share of its peak, a solution that is right in norm may be wrong in its fourth digit. */
const faintShare = 1e-8

/** The weights in a row that interpolates. It serves only to refuse a matrix of too many rows. */
const usualPanelNodes = 8

const isInfinite = (e: Expr): boolean => e.kind === 'constant' && !e.isTotal

const indicesOf = (lower: Expr, upper: Expr): readonly Index[] => call('max', lower, upper).indices

/** A kink in the data, at which the variable of integration meets another. */
function kinkOf(products: readonly Product[], along: Index): Node | undefined {
  const meets = (e: Node): boolean => e.indices.length > 1 && e.indices.includes(along)
  const mixed = products.map((product) => product.mixed)
  return reachable(mixed, meets).find((e) => e.kind === 'call' && operations[e.name].hasKink && e.inputs === 0)
}

/** `f` is its value at the node `along`, an index in this role; `at` gives it at any other points. */
interface Integrand {
  readonly f: Expr
  readonly along: Index
  readonly role: Role
  readonly at: (s: Expr) => Expr
}

/** An integral as it was typed, whose value is a number or a function. */
interface StatedIntegral {
  readonly origin: Origin
  readonly value: Expr
  readonly gross: () => Expr
}

export class PanelMesh extends Mesh {
  readonly isSobolev = false
  readonly point: Point
  /** The tables that are states. */
  readonly states: Map<Table, Solution> = new Map()
  private readonly cumulative: Kernel
  /** The integrals that run to an infinite end. Each integrand is a function. */
  readonly improper = new Map<Expr, Origin | undefined>()
  readonly integrals: StatedIntegral[] = []
  private readonly side: PanelSide
  /** Values such as x(t − 1), which some nodes lack. Between the nodes they cannot be interpolated, and are taken anew. */
  private readonly guarded = new Map<Expr, (moved: (time: Expr) => Expr) => Expr>()

  constructor(override readonly H: L2Space) {
    super(H)
    const rows = H.dimension
    this.side = new PanelSide(H)
    this.point = [this.side.node(this.along)]
    this.cumulative = linearKernel(
      { rows, apply: (x, out) => H.quadrature.cumulative(x, out) },
      { rows, apply: (x, out) => H.quadrature.cumulativeTransposed(x, out) },
    )
  }

  placed(body: Expr): Placed {
    return { entries: { length: this.size, body }, pointAt: (k) => [this.H.nodes[k]] }
  }

  protected ownSlope(node: Expr): Expr | undefined {
    if (node.kind === 'call') return undefined
    if (node === this.point[0]) return constant(1)
    const [table, at] = node.kind === 'load' ? node.args : []
    if (table?.kind === 'mapped' && table.kernel === this.cumulative && at === this.along)
      return load(table.args[0], at)
    const state = table && at === this.along && this.states.get(table)
    if (state) return state.rate
    return refuse(node.inputs === 0 ? 'this is known only at the nodes, so it has no derivative' : needsDerivative)
  }

  private interpolated(table: Table, times: Vector, at: Expr): Expr {
    requireStorable(times.length, usualPanelNodes)
    const unit = Float64Array.of(1)
    const rows = assemble(times.length, this.size, (put) => {
      for (let i = 0; i < times.length; i++) {
        if (!this.side.isInside(times[i])) continue
        const node = i % this.size
        const { first, weights } =
          times[i] === this.H.nodes[node] ? { first: node, weights: unit } : this.H.stencilAt(times[i])
        for (let j = 0; j < weights.length; j++) if (weights[j] !== 0) put(i, first + j, weights[j])
      }
    })
    return load(mapTable(matrixKernel(rows), table), at)
  }

  valueAt(body: Expr, [time]: Point, origin?: Origin): Expr {
    if (time.kind === 'constant' && body.inputs !== 0 && this.side.isInside(time.value)) this.warnIfFarOut(time.value)
    return this.taken(body, this.along, time, origin)
  }

  private warnIfFarOut(t: number): void {
    const { interval, nodes, weights, quadrature } = this.H
    if (interval.every(Number.isFinite)) return
    const densities = weights.map((weight, i) => weight / quadrature.weights[i])
    const isBeyond = t < quadrature.edges[0] || t > quadrature.edges[quadrature.panels]
    if (isBeyond && Number.isFinite(t))
      warn(`the nodes end before t = ${shortNumber(t)}, so this is the value at their end; add it to breakpoints`)
    else if (densities[gapOf(nodes, t)] < faintShare * largest(densities))
      warn(`at t = ${shortNumber(t)} the weight has died away, so nothing settles this value; take an earlier time`)
  }

  /** The function `body` of the node `along`, at a time that need not be a node. */
  private taken(body: Expr, along: Index, time: Expr, origin?: Origin): Expr {
    const { side } = this
    const node = side.nodeNumber(time)
    if (node) return substitute(body, along, node)
    const times = valuesOver(time)
    const check = side.checkOfTime(time, 't', origin)
    const at = flatPosition(time.indices)
    const isOnePoint = at.kind === 'constant' && side.isInside(times[0])
    const between = (e: AtNodes): Expr => {
      if (e.kind !== 'load' || e.args[1] !== along)
        return side.value(time, { at: (k) => substitute(e, along, k), isPinned: false })
      const [table] = e.args
      if (isOnePoint && table.kind === 'mapped' && table.kernel === this.cumulative)
        return sumOver([along], multiply(this.weightsUpTo(time, along), load(table.args[0], along)))
      const state = isOnePoint ? this.states.get(table) : undefined
      return state ? state.at(times[0]) : this.interpolated(table, times, at)
    }
    return descend(body, along, (e, visit) => {
      if (e === along) refuse('this function can be evaluated only at t or at a variable of integration')
      const again = this.guarded.get(e)
      if (again || !isAtNodes(e)) return again?.(visit)
      if (side.nodeNumber(e) === along) return time
      const value = this.limited(add(between(e), check), e, [time])
      if (check.isUnchecked && time.indices.length > 0)
        this.guarded.set(value, (moved) => this.taken(e, along, moved(time), origin))
      return value
    })
  }

  /** The limit kept within the interval, and the check that refuses it where it left and no condition guards it. */
  private confined(limit: Expr, origin?: Origin): { limit: Expr; checks: Expr } {
    const inside = this.side.checkOfLimit(limit, origin)
    const checks = add(checksOf(limit), inside)
    if (!inside.isUnchecked) return { limit, checks }
    const { edges } = this.H.quadrature
    const [a, b] = [edges[0], edges[edges.length - 1]]
    const kept = valuesOver(limit).map((t) => (t > a ? Math.min(t, b) : a))
    return { limit: tabled(kept, limit.indices), checks }
  }

  /** The weights of the integral from the start of the interval to the limit. */
  private weightsUpTo(limit: Expr, along: Index): Expr {
    const [a, b] = this.H.interval
    if (isConstant(limit, a)) return constant(0)
    if (isConstant(limit, b)) return load(this.side.weights, along)
    requireStorable(rounds(limit.indices), this.size)
    const ends = valuesOver(limit)
    const rows = new Float64Array(ends.length * this.size)
    for (const [i, end] of ends.entries())
      this.H.quadrature.partialWeights(end, rows.subarray(i * this.size, (i + 1) * this.size))
    return tabled(rows, [...limit.indices, along])
  }

  /** The integral of a function of `along` alone, from the start of the interval. */
  private antiderivative(f: Expr, along: Index, limit: Expr): Expr {
    if (limit.indices.length === 0 || (!this.side.nodeNumber(limit) && this.size <= mostNodesForRows)) {
      return separatedSum(f, along, this.weightsUpTo(limit, along))
    }
    const running = mapTable(this.cumulative, tableAlong(f, along))
    return this.taken(load(running, along), along, limit)
  }

  /** A running integral or a state within the integrand would cost O(n) at each new point, so its factor is taken from its values at the nodes. */
  private byInterpolation(f: Expr, along: Index): Integrand['at'] | undefined {
    const isSummed = (e: Expr): boolean => reachable([e]).some((node) => node.kind === 'mapped')
    const products = separate(f, along)
    const isPlain = products.every(({ mixed }) => mixed.inputs === 0 && !isSummed(mixed))
    if (f.isUnchecked || !isPlain || !products.some(({ inner }) => isSummed(inner))) return undefined
    const tabulated = (e: Expr): Expr => (isSummed(e) ? load(tableAlong(e, along), along) : e)
    const terms = products.map(({ outer, mixed, inner }) => ({ outer, rest: multiply(mixed, tabulated(inner)) }))
    return (s) => addAll(terms.map(({ outer, rest }) => multiply(outer, this.taken(rest, along, s))))
  }

  /** The integrand is read only between the limits: beyond them it may be undefined, or so large that it swamps the rest. */
  private clippedIntegral({ f, along, role, at }: Integrand, lower: Expr, upper: Expr): Expr {
    const moving = indicesOf(lower, upper)
    const [from, to] = [lower, upper].map((limit) => valuesOver(limit, moving))
    const { whole, ends } = clippedRule(this.H.quadrature, from, to)
    const table = (values: Vector, last: Index): Expr => tabled(values, [...moving, last])
    const valueAt = this.byInterpolation(f, along) ?? at
    const cut = ends.map(({ size, points, weights }) => {
      const k = index(size, role)
      const weight = table(weights, k)
      const weighted = choose(weight, multiply(weight, valueAt(table(points, k))), constant(0))
      return add(sumOver([k], weighted), checksOf(weighted, [k]))
    })
    const weight = table(whole, along)
    return addAll([separatedSum(f, along, weight), checksOf(choose(weight, f, constant(0)), [along]), ...cut])
  }

  /** Roughly ∫ |f|, against which an error of the integral is judged. */
  private grossIntegral(f: Expr, along: Index, [lower, upper]: readonly Expr[]): Expr {
    const s = this.side.node(along)
    const depth = lower && call('min', subtract(s, call('min', lower, upper)), subtract(call('max', lower, upper), s))
    const term = multiply(load(this.side.weights, along), call('abs', f))
    return sumOver([along], depth ? choose(call('max', depth, constant(0)), term, constant(0)) : term)
  }

  integral(integrand: (point: Point) => Expr, role: Role, limits: readonly Expr[], origin?: Origin): Expr {
    const ends = limits.map((limit) => this.confined(limit, origin))
    const within = ends.map((end) => end.limit)
    const along = index(this.size, role)
    const f = integrand([this.side.node(along)])
    const isImproper = this.endsOf(limits).some(isInfinite)
    if (isImproper && f.indices.length === 0 && !isConstant(f, 0))
      refuse('this integrand is constant, so its integral over an unbounded interval is infinite')
    if (isImproper && f.indices.length === 1) this.improper.set(substitute(f, along, this.along), origin)
    const value = this.between({ f, along, role, at: (s) => integrand([s]) }, within)
    if (origin && (value.inputs & ~X) === 0 && value.indices.every((each) => each === this.along))
      this.integrals.push({ origin, value, gross: () => this.grossIntegral(f, along, within) })
    return addAll([value, ...ends.map((end) => end.checks)])
  }

  private endsOf(limits: readonly Expr[]): readonly Expr[] {
    return limits.length > 0 ? limits : this.H.interval.map(constant)
  }

  /** By rules cut to the limits and to a kink, where a kernel needs them and they can be stored; else by the nodes. */
  private between(integrand: Integrand, limits: readonly Expr[]): Expr {
    const { f, along } = integrand
    const [lower, upper] = this.endsOf(limits)
    const moving = indicesOf(lower, upper)
    if (!f.indices.includes(along)) return isConstant(f, 0) ? f : multiply(f, subtract(upper, lower))
    const products = separate(f, along)
    // An index of a model beside the variable makes no kernel.
    const isKernel = ({ mixed }: Product): boolean =>
      !isConstant(mixed, 1) && (moving.length > 0 || mixed.indices.filter(({ size }) => size === this.size).length > 1)
    this.hasKernel ||= products.some(isKernel)
    const isOpenRule = this.H.nodes[0] > this.H.quadrature.edges[0]
    const canClip = this.size <= mostNodesForRows && isOpenRule && f.indices.length <= 2
    if (canClip && moving.length === 1 && products.some(isKernel)) return this.clippedIntegral(integrand, lower, upper)
    const kink = canClip ? kinkOf(products, along) : undefined
    const other = kink?.indices.find((each) => each !== along && each.size === this.size)
    if (other && moving.length === 0) {
      // A kernel such as min(t, s) has its kink where s = t, so each side gets a rule of its own.
      const middle = call(
        'max',
        call('min', lower, upper),
        call('min', this.side.node(other), call('max', lower, upper)),
      )
      return add(this.clippedIntegral(integrand, lower, middle), this.clippedIntegral(integrand, middle, upper))
    }
    return this.byNodes(integrand, products, limits)
  }

  private byNodes({ f, along }: Integrand, products: readonly Product[], limits: readonly Expr[]): Expr {
    const [lower, upper] = this.endsOf(limits)
    const hasFixedEnds = indicesOf(lower, upper).length === 0
    const used =
      !hasFixedEnds || limits.length === 0 ? f : choose(this.weightsBetween(lower, upper, along), f, constant(0))
    const sums = products.map(({ outer, mixed, inner }) => {
      if (!isConstant(mixed, 1) || hasFixedEnds) {
        return multiply(outer, separatedSum(multiply(mixed, inner), along, this.weightsBetween(lower, upper, along)))
      }
      return multiply(
        outer,
        subtract(this.antiderivative(inner, along, upper), this.antiderivative(inner, along, lower)),
      )
    })
    return add(addAll(sums), checksOf(used, [along]))
  }

  private weightsBetween(lower: Expr, upper: Expr, along: Index): Expr {
    return subtract(this.weightsUpTo(upper, along), this.weightsUpTo(lower, along))
  }
}
