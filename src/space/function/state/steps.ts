// The running integral that states obey, one panel at a time. On Gauss nodes it is that of the discontinuous Galerkin
// method: collocation with one more term, of the size of the rate's last Legendre coefficient. Collocation alone would
// carry a transient that is too fast for the nodes, undamped, to the end of the interval.
import type { Vector } from '../../../linalg/vector.js'
import { cached } from '../../memo.js'
import type { Stencil } from '../function-space.js'
import { gapOf, type Quadrature } from '../panel/quadrature.js'
import { legendre, type PanelRule } from '../panel/rule.js'

/** Which rates depend on which states: slope e is that of the rate of `rows[e]` in the state `columns[e]`. */
export interface Coupling {
  readonly states: number
  readonly rows: readonly number[]
  readonly columns: readonly number[]
}

/** A rule's integrals up to each node that is its own, as shares of the weights. */
interface Shares {
  /** Row by row, of its own nodes. */
  readonly own: Vector
  readonly transposed: Vector
  /** Of the node that it has in common with the panel before. */
  readonly common: Vector
  /** What each of its own nodes gives to the value at the right end. */
  readonly end: Vector
}

const sharesOf = cached((rule: PanelRule): Shares => {
  const { nodes, weights, integration } = rule
  const skipped = Number(rule.isClosed)
  const size = nodes.length - skipped
  const last = nodes.map((t) => (skipped ? 0 : legendre(size - 1, t)[0]))
  const share = (i: number, j: number): number =>
    integration[i * nodes.length + j] / weights[j] + (last[i] * last[j]) / 2
  const own = new Float64Array(size * size).map((_, k) => share(Math.floor(k / size) + skipped, (k % size) + skipped))
  return {
    own,
    transposed: own.map((_, k) => own[(k % size) * size + Math.floor(k / size)]),
    common: new Float64Array(size).map((_, i) => skipped && share(i + 1, 0)),
    end: rule.valuesAt(1).subarray(skipped),
  }
})

const none = Float64Array.of(0)
const firstNode: Shares = { own: none, transposed: none, common: none, end: Float64Array.of(1) }

/** Four rows at a time, whose sums do not wait for one another. */
function multiplyBlock(A: Vector, size: number, x: Vector, from: number, out: Vector, to: number): void {
  let i = 0
  for (; i + 4 <= size; i += 4) {
    let a = 0
    let b = 0
    let c = 0
    let d = 0
    for (let j = 0, k = i * size; j < size; j++, k++) {
      const value = x[from + j]
      a += A[k] * value
      b += A[k + size] * value
      c += A[k + 2 * size] * value
      d += A[k + 3 * size] * value
    }
    out[to + i] = a
    out[to + i + 1] = b
    out[to + i + 2] = c
    out[to + i + 3] = d
  }
  for (; i < size; i++) {
    let sum = 0
    for (let j = 0; j < size; j++) sum += A[i * size + j] * x[from + j]
    out[to + i] = sum
  }
}

/** A cursor over the groups of nodes that are solved for together. With a closed rule the first node is one by itself. */
export class Steps {
  readonly count: number
  readonly nodes: Vector
  /** The most nodes in a step. */
  readonly longest: number
  /** The weights of the step's nodes, within its panel. */
  readonly weights: Vector
  first = 0
  size = 0
  width = 0
  shares: Shares = firstNode
  /** The weight of the node before `first`, which is 0 unless the rule is closed. */
  commonWeight = 0
  private readonly skipped: number
  private readonly scratch: Vector

  constructor(private readonly quadrature: Quadrature) {
    this.skipped = Number(quadrature.isClosed)
    this.count = quadrature.panels + this.skipped
    this.nodes = quadrature.nodes
    this.longest = quadrature.ruleOf(0).nodes.length - this.skipped
    this.weights = new Float64Array(this.longest)
    this.scratch = new Float64Array(this.longest)
  }

  moveTo(step: number): void {
    const { quadrature, skipped, weights } = this
    const panel = Math.max(0, step - skipped)
    const rule = quadrature.ruleOf(panel)
    const isAlone = step < skipped
    const half = skipped ? quadrature.halfWidth(panel) : 0
    this.first = isAlone ? 0 : quadrature.firstNodeOf(panel) + skipped
    this.size = isAlone ? 1 : rule.nodes.length - skipped
    this.shares = isAlone ? firstNode : sharesOf(rule)
    this.width = half * rule.weights[0]
    this.commonWeight = isAlone ? 0 : this.width
    for (let j = 0; j < this.size; j++) {
      weights[j] = isAlone ? 0 : skipped ? half * rule.weights[j + 1] : quadrature.weights[this.first + j]
      this.width += weights[j]
    }
  }

  /** The step's block of the integral's matrix, times `size` entries of x from `at` on, goes to the same place in `out`. */
  within(x: Vector, at: number, out: Vector): void {
    const { size, weights, scratch } = this
    for (let j = 0; j < size; j++) scratch[j] = weights[j] * x[at + j]
    multiplyBlock(this.shares.own, size, scratch, 0, out, at)
  }

  withinTransposed(x: Vector, at: number, out: Vector): void {
    const { size, weights } = this
    multiplyBlock(this.shares.transposed, size, x, at, out, at)
    for (let j = 0; j < size; j++) out[at + j] *= weights[j]
  }
}

/** Undefined at the start, where a state is given. At an edge, the panel that ends there has the better value. */
export function stateWeights(quadrature: Quadrature, t: number): Stencil | undefined {
  const { edges } = quadrature
  if (t <= edges[0]) return undefined
  const panel = gapOf(edges, t)
  if (t > edges[panel]) return quadrature.stencilAt(t)
  return { first: quadrature.firstNodeOf(panel - 1), weights: quadrature.ruleOf(panel - 1).valuesAt(1) }
}
