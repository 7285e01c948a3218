// Sobolev spaces on an interval, by continuous piecewise linear functions.
import { finiteVector, requireBetween, requireCount, requireKnownKeys } from '../../argument/checks.js'
import { RowWriter } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { coordinateSpace, type Metric } from '../coordinate-space.js'
import { type FunctionSpace, finiteValued, functionMembers, requireInterval, type Stencil } from './function-space.js'
import { evenEdges, gapOf } from './panel/quadrature.js'
import { panelRule } from './panel/rule.js'

/** The interval of a Sobolev space, and its mesh. */
export interface SobolevOptions {
  readonly interval: readonly [number, number]
  /** How many values an element has, at evenly spaced points: 128 by default, and at most 2²². */
  readonly nodes?: number
}

/** H¹ or H¹₀. An element is linear between its nodes. */
export interface SobolevSpace extends FunctionSpace {
  /** The element g with ⟨g, v⟩ = ∫ f v dt for all v. f is a function, or its values at the nodes. */
  readonly load: (f: ((t: number) => number) | ArrayLike<number>) => Vector
  /** @internal The ends of the pieces. In H¹₀ the first and the last are no nodes. */
  readonly edges: Vector
  /** @internal Of the pieces. On an even mesh they are exactly alike, as the differences of `edges` are not. */
  readonly widths: Vector
  /** @internal The same space with twice the pieces. */
  readonly halved: () => SobolevSpace
  /** @internal The same kind of space on another mesh, which need not be even. */
  readonly onEdges: (edges: Vector) => SobolevSpace
}

const usualNodes = 128
export const mostSobolevNodes = 2 ** 22
/** A pivot below this share of its diagonal entry is that entry's rounding. */
const leastPivot = 1e-14

type Mesh = Pick<SobolevSpace, 'dimension' | 'edges'>

/** How many points at each end of the mesh are held at 0, and so are not nodes. */
export function pinnedOf({ dimension, edges }: Mesh): number {
  return (edges.length - dimension) / 2
}

/** ∫ f φ dt for the hat function φ of each node, by Gauss's rule: each term, share · f(t), goes to `add`. */
export function hatIntegrals<A>(
  H: Mesh,
  points: number,
  f: (t: number) => A,
  add: (node: number, share: number, value: A) => void,
): void {
  const { nodes, weights } = panelRule(points, false)
  const { dimension, edges } = H
  for (let k = 0, left = -pinnedOf(H); k + 1 < edges.length; k++, left++) {
    const width = edges[k + 1] - edges[k]
    for (let j = 0; j < points; j++) {
      const share = (1 + nodes[j]) / 2
      const value = f(edges[k] + share * width)
      if (left >= 0) add(left, ((1 - share) * weights[j] * width) / 2, value)
      if (left + 1 < dimension) add(left + 1, (share * weights[j] * width) / 2, value)
    }
  }
}

function hatStencil(H: Mesh, t: number): Stencil {
  const k = gapOf(H.edges, t)
  const share = (t - H.edges[k]) / (H.edges[k + 1] - H.edges[k])
  const left = k - pinnedOf(H)
  if (left < 0) return { first: 0, weights: Float64Array.of(share) }
  return {
    first: left,
    weights: left + 1 < H.dimension ? Float64Array.of(1 - share, share) : Float64Array.of(1 - share),
  }
}

/** Gauss points in each piece for a load. Their error is far below that of the elements. */
const loadPoints = 4

function loadsOf(H: Mesh, f: (t: number) => number): Vector {
  const loads = new Float64Array(H.dimension)
  hatIntegrals(H, loadPoints, finiteValued('load: f', f), (node, share, value) => {
    loads[node] += share * value
  })
  return loads
}

/**
 * On a fine mesh the stiffness 1/h drowns the mass h in any entry that holds both. So products go by differences, and the
 * pivots by the sums of the rows, in which the stiffness has cancelled exactly.
 */
function linearMetric(name: string, widths: Vector, sums: Vector, pinned: number): Metric {
  const n = sums.length
  // Minus the entry that joins node i to the point before it.
  const links = new Float64Array(n + 1)
  for (let k = 0; k < widths.length; k++) links[k + 1 - pinned] = 1 / widths[k] - (pinned ? 0 : widths[k] / 6)
  const pivots = new Float64Array(n)
  for (let i = 0, carried = links[0]; i < n; i++) {
    pivots[i] = sums[i] + carried + links[i + 1]
    carried = (links[i + 1] / pivots[i]) * (sums[i] + carried)
  }
  const diagonalAt = (i: number): number => sums[i] + links[i] + links[i + 1]
  if (!(pivots[n - 1] > leastPivot * diagonalAt(n - 1))) {
    throw new RangeError(`${name}: the nodes are so close that rounding hides the size of a function; use fewer`)
  }
  const writer = new RowWriter(n, n, 3 * n)
  for (let i = 0; i < n; i++) {
    if (i > 0) writer.put(i - 1, -links[i])
    writer.put(i, diagonalAt(i))
    if (i < n - 1) writer.put(i + 1, -links[i + 1])
    writer.endRow()
  }
  const times = (x: Vector): Vector => {
    const out = new Float64Array(n)
    for (let i = 0, before = links[0] * x[0]; i < n; i++) {
      const after = links[i + 1] * ((i < n - 1 ? x[i + 1] : 0) - x[i])
      out[i] = before - after + sums[i] * x[i]
      before = after
    }
    return out
  }
  const solve = (b: Vector): Vector => {
    const x = b.slice()
    for (let i = 1; i < n; i++) x[i] += (links[i] / pivots[i - 1]) * x[i - 1]
    for (let i = n - 1; i >= 0; i--) x[i] = (x[i] + (i < n - 1 ? links[i + 1] * x[i + 1] : 0)) / pivots[i]
    return x
  }
  return { kind: 'gram', matrix: writer.finish(), times, solve }
}

function widthsOf(edges: Vector): Vector {
  return edges.slice(1).map((edge, k) => edge - edges[k])
}

function onMesh(name: string, edges: Vector, widths: Vector, pinned: 0 | 1): SobolevSpace {
  const n = edges.length - 2 * pinned
  const weights = new Float64Array(n)
  for (let i = 0, k = pinned; i < n; i++, k++)
    weights[i] = ((k > 0 ? widths[k - 1] : 0) + (k < widths.length ? widths[k] : 0)) / 2
  const space = coordinateSpace(n, linearMetric(name, widths, pinned ? new Float64Array(n) : weights, pinned))
  const mesh = { dimension: n, edges }
  const load: SobolevSpace['load'] = (f) =>
    space.riesz(
      typeof f === 'function' ? loadsOf(mesh, f) : finiteVector('load: f', f, n).map((value, i) => value * weights[i]),
    )
  const halved = (): SobolevSpace => {
    const cells = 2 * widths.length
    requireBetween(`${name}: nodes`, cells + 1 - 2 * pinned, 1, mostSobolevNodes, '[]')
    const finer = new Float64Array(cells + 1).map((_, k) => (edges[k >> 1] + edges[(k + 1) >> 1]) / 2)
    return onMesh(
      name,
      finer,
      new Float64Array(cells).map((_, k) => widths[k >> 1] / 2),
      pinned,
    )
  }
  const onEdges = (others: Vector): SobolevSpace => onMesh(name, others, widthsOf(others), pinned)
  const rule = { nodes: edges.slice(pinned, pinned + n), weights }
  const members = functionMembers([edges[0], edges[widths.length]], rule, (t) => hatStencil(mesh, t))
  return Object.assign(space, members, { load, edges, widths, halved, onEdges })
}

export function sobolev(name: string, options: SobolevOptions, pinned: 0 | 1): SobolevSpace {
  requireKnownKeys(name, options, ['interval', 'nodes'])
  const [a, b] = requireInterval(`${name}: interval`, options?.interval)
  const n = requireCount(`${name}: nodes`, options.nodes ?? usualNodes, 2 - pinned)
  const cells = requireBetween(`${name}: nodes`, n, 1, mostSobolevNodes, '[]') - 1 + 2 * pinned
  return onMesh(name, evenEdges([a, b], cells), new Float64Array(cells).fill((b - a) / cells), pinned)
}
