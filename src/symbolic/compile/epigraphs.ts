// Rewrites functions with kinks as smooth ones of more unknowns, and gathers the constraints on those.
import { chained, startsOf } from '../../linalg/blocks.js'
import { assemble, type Matrix } from '../../linalg/matrix.js'
import { stackRows } from '../../linalg/matrix-algebra.js'
import { type LinearConstraints, noConstraints } from '../../program/constraints.js'
import type { Epigraph } from '../../set/lifted/epigraph.js'
import { euclidean } from '../../space/coordinate-space.js'
import { affineForm } from '../calculus/affine.js'
import { add, addAll, call, flatPosition, load, multiply, subtract } from '../graph/algebra.js'
import { flattened, tabled } from '../graph/combinations.js'
import {
  constant,
  type Expr,
  type Input,
  index,
  input,
  isCall,
  isMoving,
  type Node,
  rounds,
  X,
} from '../graph/graph.js'
import {
  degreeOf,
  type Entries,
  endToEnd,
  expressionsOf,
  listOf,
  mapTable,
  replaceNodes,
  sumOver,
  sumTable,
  valuesOf,
  vectorOf,
  withInput,
} from '../graph/tables.js'
import { limits } from '../limits.js'
import type { SpaceScope } from '../read/scope.js'
import type { Candidate, Maximum } from '../structure/maxima.js'
import { compileValues } from './compile.js'
import { compileCurves } from './curves.js'

/** A maximum as it is lifted. If it `isWeighed`, it has a weight for each candidate in place of an epigraph. */
export interface Kink extends Maximum {
  readonly isWeighed?: boolean
}

const lengthOf = ({ live }: Kink, { along }: Candidate): number => along?.size ?? live.length

/** How many unknowns a kink takes. */
function countOf(kink: Kink): number {
  return kink.isWeighed ? kink.candidates.reduce((sum, each) => sum + lengthOf(kink, each), 0) : kink.live.length
}

/** e, which has the indices of the kink, at its live entries. */
function atLive({ node: { indices }, live }: Kink, e: Expr): Entries {
  return indices.length === 0 ? listOf([e]) : vectorOf(live.length, flattened([e], indices, live)[0])
}

/** Which of its live entries the kink is at. The others count for nothing, and may be any. */
function placeOf({ node: { indices }, live }: Kink): Expr {
  if (live.length === rounds(indices)) return flatPosition(indices)
  const places = new Float64Array(rounds(indices))
  for (const [k, at] of live.entries()) places[at] = k
  return tabled(places, indices)
}

/** The unknowns and the constraints that lifting adds to a problem. */
export class Epigraphs {
  readonly unknown: Input
  /** The same names, on all the unknowns. */
  readonly scope: SpaceScope
  /** The unknowns that are weights. */
  readonly weights: number[] = []
  private readonly n: number
  private readonly bounds: LinearConstraints
  private next: number
  /** Each is at most 0. */
  private readonly rows: Entries[] = []
  /** Each list of weights adds up to 1. */
  private readonly simplices: number[][] = []
  private readonly graphs: Entries[] = []

  /** For these kinks in the input `bit`. */
  constructor(
    scope: SpaceScope,
    private readonly bit: number,
    kinks: readonly Kink[],
  ) {
    const count = kinks.reduce((sum, kink) => sum + countOf(kink), 0)
    this.n = scope.H.dimension
    this.next = this.n
    this.unknown = input(bit, this.n + count)
    this.scope = Object.create(scope, { H: { value: euclidean(this.n + count) } })
    this.bounds = noConstraints(this.n + count)
  }

  /** The next unknowns, which start from these values of x. Gives the first. */
  private take(graph: Entries): number {
    this.graphs.push(graph)
    this.next += graph.length
    return this.next - graph.length
  }

  private at(first: number, place: Expr): Expr {
    return load(this.unknown, add(place, constant(first)))
  }

  /** A maximum becomes an unknown t that bounds its candidates. |u| is 2t − u for t ≥ max(u, 0), which takes one row, not two. */
  private bounded(kink: Kink, smooth: (e: Expr) => Expr): Expr {
    const { node, sign, candidates, live } = kink
    const { lower } = this.bounds
    const u = isCall(node, 'abs') ? node.args[0] : undefined
    const first = this.take(atLive(kink, u ? call('max', u, constant(0)) : multiply(constant(sign), node)))
    const t = this.at(first, placeOf(kink))
    const own = live.length === 1 ? this.at(first, constant(0)) : this.at(first, index(live.length))
    for (const { value, along } of u ? [{ value: u }, { value: constant(0) }] : candidates) {
      const piece = along ? vectorOf(along.size, smooth(value)) : atLive(kink, smooth(value))
      if (value.inputs !== 0) this.rows.push(vectorOf(piece.length, subtract(expressionsOf(piece)[0], own)))
      else {
        for (const [k, least] of valuesOf(piece).entries())
          lower[first + (k % live.length)] = Math.max(lower[first + (k % live.length)], least)
      }
    }
    return u ? subtract(multiply(constant(2), t), smooth(u)) : multiply(constant(sign), t)
  }

  /** A maximum becomes the mean of its candidates, by weights that are unknowns. */
  private weighed(kink: Kink, smooth: (e: Expr) => Expr): Expr {
    const [count, size] = [countOf(kink), kink.live.length]
    const first = this.take({ length: count, body: constant(size / count) })
    const starts = startsOf(kink.candidates.map((each) => lengthOf(kink, each)))
    const simplices = kink.live.map((): number[] => [])
    for (let k = 0; k < count; k++) {
      this.bounds.lower[first + k] = 0
      this.weights.push(first + k)
      simplices[k % size].push(first + k)
    }
    for (const simplex of simplices) this.simplices.push(simplex)
    const terms = kink.candidates.map(({ value, along }, j) =>
      sumOver(along ? [along] : [], multiply(this.at(first + starts[j], along ?? placeOf(kink)), smooth(value))),
    )
    return multiply(constant(kink.sign), addAll(terms))
  }

  /** The functions with these kinks lifted, and the unknowns that they took. */
  rewrite(roots: readonly Expr[], kinks: readonly Kink[]): { smooth: Expr[]; own: number[] } {
    const first = this.next
    const lifted = new Map<Node, Expr>()
    const replace = (node: Node): Node | undefined => {
      if (node.kind === 'input') return input(node.inputs, this.unknown.length)
      if (node.kind !== 'mapped' || node.args[0].kind !== 'input') return lifted.get(node)
      // A kernel reads the whole of its table.
      const k = index(this.n)
      const x = load(input(node.inputs, this.unknown.length), k)
      return mapTable(node.kernel, sumTable(this.n, [{ at: k, value: x, over: [k] }]))
    }
    const smooth = (all: readonly Expr[]): Expr[] => replaceNodes(all, isMoving, replace)
    const one = (e: Expr): Expr => smooth([e])[0]
    for (const kink of kinks.toSorted((a, b) => a.node.id - b.node.id))
      lifted.set(kink.node, kink.isWeighed ? this.weighed(kink, one) : this.bounded(kink, one))
    return { smooth: smooth(roots), own: Array.from({ length: this.next - first }, (_, k) => first + k) }
  }

  /** The entries where both inputs are x. */
  onDiagonal(v: Entries, length = this.unknown.length): Entries {
    return this.bit === X ? v : withInput(v, this.bit, input(X, length))
  }

  /** The constraints: `stated` ≤ 0 first among the linear rows or the curves, whichever each is, and then its own. */
  compile(stated: readonly Entries[] = []): Epigraph | undefined {
    const { scope, simplices } = this
    const [total, count] = [this.unknown.length, this.unknown.length - this.n]
    const all = [...stated, ...this.rows.map((row) => this.onDiagonal(row))]
    const [straight, curved] = [all.filter(isStraight), all.filter((row) => !isStraight(row))]
    const form = straight.length > 0 ? affineForm(endToEnd(straight), input(X, total), limits.entries) : undefined
    const curves = curved.length > 0 ? compileCurves(scope, endToEnd(curved)) : undefined
    if ((straight.length > 0 && !form) || (curved.length > 0 && !curves) || form?.offset.some(Number.isNaN))
      return undefined
    const sums: Matrix = assemble(simplices.length, total, (put) => {
      for (const [i, simplex] of simplices.entries()) for (const j of simplex) put(i, j, 1)
    })
    const [offset, ones] = [form?.offset ?? new Float64Array(0), new Float64Array(sums.rows).fill(1)]
    const linear = {
      ...this.bounds,
      A: stackRows(total, form ? [form.matrix, sums] : [sums]),
      rowLower: chained([offset.map(() => -Infinity), ones]),
      rowUpper: chained([offset.map((value) => 0 - value), ones]),
    }
    const valuesAt = count > 0 ? compileValues(this.onDiagonal(endToEnd(this.graphs), this.n)) : () => ones
    return { linear, curves, count, valuesAt }
  }
}

export const isStraight = (v: Entries): boolean => degreeOf(v) <= 1
