// Composite quadrature rules on an interval.
import { blockAt } from '../../../linalg/blocks.js'
import { dot, type Vector } from '../../../linalg/vector.js'
import type { Stencil } from '../function-space.js'
import { type PanelRule, panelRule } from './rule.js'

/** The rules that `L2` can integrate by. Each is composite, so that set-up is O(n). */
export type QuadratureRule = 'gauss-legendre' | 'clenshaw-curtis' | 'trapezoid'

export const defaultRule: QuadratureRule = 'gauss-legendre'

/** The panels of a closed rule have nodes at their ends, and share them. Only under an open one can a function jump. */
export function isClosedRule(rule: QuadratureRule = defaultRule): boolean {
  return rule !== 'gauss-legendre'
}

/** How many nodes a full panel adds. */
export const panelSizes: Readonly<Record<QuadratureRule, number>> = {
  'gauss-legendre': 16,
  'clenshaw-curtis': 32,
  trapezoid: 1,
}

/** Panel edges that include all of `knots`, which rise from one end to the other, and are otherwise nearly even. */
export function evenEdges(knots: readonly number[], panels: number): Vector {
  const pieces = knots.length - 1
  const edges = new Float64Array(Math.max(panels, pieces) + 1)
  const last = edges.length - 1
  for (let piece = 0, from = 0; piece < pieces; piece++) {
    const [left, right] = [knots[piece], knots[piece + 1]]
    const share = Math.round(((last - from) * (right - left)) / (knots[pieces] - left))
    const count = Math.max(1, Math.min(share, last - from - (pieces - 1 - piece)))
    for (let k = 0; k < count; k++) edges[from + k] = left + ((right - left) * k) / count
    from += count
  }
  edges[last] = knots[pieces]
  return edges
}

/** The index k of the gap with edges[k] ≤ t < edges[k + 1]; the first or the last one for a t outside, and 0 without any. */
export function gapOf(edges: Vector, t: number): number {
  return Math.max(0, Math.min(blockAt(edges, t), edges.length - 2))
}

/** A composite rule with a given number of nodes, shared as evenly as can be among the panels. */
export class Quadrature {
  readonly nodes: Vector
  readonly weights: Vector
  readonly panels: number
  /** 1 if neighbouring panels share a node, and otherwise 0. */
  private readonly overlap: number
  /** The first `longer` panels have the rule `long`, with one node more than `short`. */
  private readonly longer: number
  private readonly long: PanelRule
  private readonly short: PanelRule

  constructor(
    readonly edges: Vector,
    count: number,
    readonly isClosed: boolean,
  ) {
    this.panels = edges.length - 1
    this.overlap = Number(isClosed)
    this.longer = (count - this.overlap) % this.panels
    const size = Math.floor((count - this.overlap) / this.panels) + this.overlap
    this.short = panelRule(size, isClosed)
    this.long = this.longer > 0 ? panelRule(size + 1, isClosed) : this.short
    this.nodes = new Float64Array(count)
    this.weights = new Float64Array(count)
    for (let k = 0; k < this.panels; k++) {
      const { nodes, weights } = this.ruleOf(k)
      const first = this.firstNodeOf(k)
      const half = this.halfWidth(k)
      for (let j = 0; j < nodes.length; j++) {
        this.nodes[first + j] = nodes[j] < 0 ? edges[k] + half * (1 + nodes[j]) : edges[k + 1] - half * (1 - nodes[j])
        this.weights[first + j] += half * weights[j]
      }
    }
  }

  ruleOf(panel: number): PanelRule {
    return panel < this.longer ? this.long : this.short
  }

  firstNodeOf(panel: number): number {
    return panel * (this.short.nodes.length - this.overlap) + Math.min(panel, this.longer)
  }

  /** The entries of x at the nodes of a panel. */
  onPanel(x: Vector, panel: number): Vector {
    const first = this.firstNodeOf(panel)
    return x.subarray(first, first + this.ruleOf(panel).nodes.length)
  }

  /** The value at the left (−1) or the right (1) end of the polynomial that x is on a panel. */
  endValue(x: Vector, panel: number, end: -1 | 1): number {
    return dot(this.ruleOf(panel).valuesAt(end), this.onPanel(x, panel))
  }

  /** A t outside the interval counts as its nearer end. */
  stencilAt(t: number): Stencil {
    const panel = gapOf(this.edges, t)
    return { first: this.firstNodeOf(panel), weights: this.ruleOf(panel).valuesAt(this.localPosition(panel, t)) }
  }

  /** The integral of x from the left end to t is Σ out[j] · x[j]. A t outside the interval counts as its nearer end. */
  partialWeights(t: number, out: Vector): Vector {
    const panel = gapOf(this.edges, t)
    const first = this.firstNodeOf(panel)
    out.set(this.weights)
    out.fill(0, first)
    if (this.overlap && panel > 0) out[first] = this.halfWidth(panel - 1) * this.ruleOf(panel - 1).weights[0]
    const integrals = this.ruleOf(panel).integralsTo(this.localPosition(panel, t))
    for (let j = 0; j < integrals.length; j++) out[first + j] += this.halfWidth(panel) * integrals[j]
    return out
  }

  /** The integral of x from the left end to each node. `out` is not x. */
  cumulative(x: Vector, out: Vector): Vector {
    out[0] = 0
    for (let k = 0, before = 0; k < this.panels; k++) {
      const { integration, weights } = this.ruleOf(k)
      const size = weights.length
      const first = this.firstNodeOf(k)
      const half = this.halfWidth(k)
      for (let i = this.overlap; i < size; i++) {
        let sum = 0
        for (let j = 0; j < size; j++) sum += integration[i * size + j] * x[first + j]
        out[first + i] = before + half * sum
      }
      let whole = 0
      for (let j = 0; j < size; j++) whole += weights[j] * x[first + j]
      before += half * whole
    }
    return out
  }

  /** The transpose of the matrix of `cumulative`, times x. `out` is not x. */
  cumulativeTransposed(x: Vector, out: Vector): Vector {
    const { overlap } = this
    out.fill(0)
    for (let k = this.panels - 1, after = 0; k >= 0; k--) {
      const { integration, weights } = this.ruleOf(k)
      const size = weights.length
      const first = this.firstNodeOf(k)
      const half = this.halfWidth(k)
      for (let j = 0; j < size; j++) {
        let sum = after * weights[j]
        for (let i = overlap; i < size; i++) sum += integration[i * size + j] * x[first + i]
        out[first + j] += half * sum
      }
      for (let i = overlap; i < size; i++) after += x[first + i]
    }
    return out
  }

  halfWidth(panel: number): number {
    return (this.edges[panel + 1] - this.edges[panel]) / 2
  }

  private localPosition(panel: number, t: number): number {
    return Math.max(-1, Math.min(1, (t - this.edges[panel]) / this.halfWidth(panel) - 1))
  }
}
