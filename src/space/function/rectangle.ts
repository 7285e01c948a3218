// Spaces of functions on a rectangle, as tensor products of the spaces on its sides.
import {
  finiteVector,
  requireCount,
  requireFunction,
  requireKnownKeys,
  requireLength,
  requirePositive,
} from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, coordinateSpace, type Metric } from '../coordinate-space.js'
import { valueName } from '../meaning.js'
import { bilinearMetric } from './bilinear.js'
import {
  type FunctionSpace,
  finiteValued,
  mostNodes,
  nodesWhenHalved,
  requireInterval,
  requireWithin,
} from './function-space.js'
import { L2OnInterval, type L2Space } from './lebesgue.js'
import type { QuadratureRule } from './panel/quadrature.js'
import { hatIntegrals, mostSobolevNodes, type SobolevOptions, type SobolevSpace, sobolev } from './sobolev.js'

type Pair<A> = readonly [A, A]

/** A rectangle, and its mesh. */
export interface RectangleOptions {
  /** The ranges of t1 and of t2. */
  readonly rectangle: Pair<Pair<number>>
  /** How many along each side, counted as on an interval. By default 64 in L², 65 in H¹ and 63 in H¹₀. */
  readonly nodes?: Pair<number>
}

/** The rectangle of an L² space, and how it is discretised. */
export interface L2RectangleOptions extends RectangleOptions {
  /** The values of t1, and those of t2, at which elements may have a kink or a jump. */
  readonly breakpoints?: Pair<ArrayLike<number>>
  /** w in ⟨x, y⟩ = ∫ w x y. It must be positive at the nodes, and is 1 by default. */
  readonly weight?: (t1: number, t2: number) => number
  /** `gauss-legendre` by default. */
  readonly rule?: QuadratureRule
}

/** Functions on a rectangle. With n nodes along the second side, the value at the nodes i and j is coordinate i·n + j. */
export interface RectangleSpace<Side extends FunctionSpace = FunctionSpace> extends CoordinateSpace {
  readonly rectangle: readonly [readonly [number, number], readonly [number, number]]
  /** The space along each side. An element is a sum of products of their elements. */
  readonly sides: readonly [Side, Side]
  /** The element that agrees with f at the nodes. */
  readonly sample: (f: (t1: number, t2: number) => number) => Vector
  /** x(t1, t2), for any point of the rectangle. */
  readonly evaluate: (x: ArrayLike<number>, t1: number, t2: number) => number
  /** @internal ∫x is Σ quadratureWeights[k] · x[k]. */
  readonly quadratureWeights: Vector
  /** @internal The same space with twice the cells, or in L² twice the nodes, along each side. */
  readonly halved: () => this
}

/** H¹ or H¹₀ on a rectangle. An element is bilinear on each cell. */
export interface SobolevRectangle extends RectangleSpace<SobolevSpace> {
  /** The element g with ⟨g, v⟩ = ∫ f v for all v. f is a function, or its values at the nodes. */
  readonly load: (f: ((t1: number, t2: number) => number) | ArrayLike<number>) => Vector
}

/** Cells along each side, unless the nodes are given. */
const usualCells = 64
/** Gauss points along each side of a cell for a load. Their error, O(h⁴), is far below that of the elements. */
const loadPoints = 2

function requirePair<A>(name: string, pair: Pair<A>, example: string): Pair<A> {
  if (typeof pair !== 'object' || pair?.length !== 2) throw new TypeError(`${name} must be a pair, such as ${example}`)
  return pair
}

/** The checked interval and count of nodes for each side. */
function sideOptions(
  name: string,
  options: RectangleOptions,
  usual: number,
  least: number,
  most: number,
): Required<SobolevOptions>[] {
  const rectangle = requirePair(`${name}: rectangle`, options.rectangle, '[[0, 1], [0, 1]]')
  const nodes = requirePair(`${name}: nodes`, options.nodes ?? [usual, usual], `[${usual}, ${usual}]`)
  const sides = [0, 1].map((k) => ({
    interval: requireInterval(`${name}: rectangle[${k}]`, rectangle[k]),
    nodes: requireCount(`${name}: nodes[${k}]`, nodes[k], least),
  }))
  if (nodes[0] * nodes[1] > most)
    throw new RangeError(`${name}: nodes must be at most ${most} in all, but are ${nodes[0]}×${nodes[1]}`)
  return sides
}

function tabulated([s, t]: Pair<Vector>, f: (t1: number, t2: number) => number): Vector {
  const values = new Float64Array(s.length * t.length)
  for (let i = 0, k = 0; i < s.length; i++) for (let j = 0; j < t.length; j++) values[k++] = f(s[i], t[j])
  return values
}

function areasOf([first, second]: Pair<FunctionSpace>): Vector {
  return tabulated([first.quadratureWeights, second.quadratureWeights], (a, b) => a * b)
}

function tensorProduct<Side extends FunctionSpace>(
  sides: Pair<Side>,
  metric: Metric,
): Omit<RectangleSpace<Side>, 'halved'> {
  const [s, t] = [sides[0].nodes, sides[1].nodes]
  const dimension = s.length * t.length
  const space = coordinateSpace(dimension, metric)
  return Object.assign(space, {
    rectangle: [sides[0].interval, sides[1].interval] as const,
    sides,
    quadratureWeights: areasOf(sides),
    functions: [{ from: 0, to: dimension, space }],
    nameOf: (k: number): string => valueName(s[Math.floor(k / t.length)], t[k % t.length]),
    sample: (f: (t1: number, t2: number) => number): Vector => tabulated([s, t], finiteValued('sample: f', f)),
    evaluate: (x: ArrayLike<number>, t1: number, t2: number): number => {
      requireLength('evaluate: x', x, dimension)
      const [down, across] = [
        sides[0].stencilAt(requireWithin('evaluate: t1', t1, sides[0].interval)),
        sides[1].stencilAt(requireWithin('evaluate: t2', t2, sides[1].interval)),
      ]
      let sum = 0
      for (let i = 0; i < down.weights.length; i++) {
        const from = (down.first + i) * t.length + across.first
        for (let j = 0; j < across.weights.length; j++) sum += down.weights[i] * across.weights[j] * x[from + j]
      }
      return sum
    },
  })
}

export function L2OnRectangle(options: L2RectangleOptions): RectangleSpace<L2Space> {
  requireKnownKeys('L2', options, ['rectangle', 'nodes', 'breakpoints', 'weight', 'rule'])
  const { rule, weight } = options
  const breakpoints = requirePair('L2: breakpoints', options.breakpoints ?? [[], []], '[[0.5], []]')
  const [first, second] = sideOptions('L2', options, usualCells, 1, mostNodes).map((side, k) =>
    L2OnInterval({ ...side, rule, breakpoints: breakpoints[k] }),
  )
  const weights = areasOf([first, second])
  if (weight !== undefined) {
    requireFunction('L2: weight', weight)
    const values = tabulated([first.nodes, second.nodes], (t1, t2) => {
      const value = weight(t1, t2)
      return value > 0 && value < Infinity ? value : requirePositive(`L2: weight(${t1}, ${t2})`, value)
    })
    for (let k = 0; k < weights.length; k++) weights[k] *= values[k]
  }
  return Object.assign(tensorProduct([first, second], { kind: 'diagonal', weights }), {
    halved: () => L2OnRectangle({ ...options, nodes: [nodesWhenHalved(first), nodesWhenHalved(second)] }),
  })
}

/** ∫ f φ for each product φ of hat functions, one side at a time. */
function loadsOf([first, second]: Pair<SobolevSpace>, f: (t1: number, t2: number) => number): Vector {
  const n = second.dimension
  const loads = new Float64Array(first.dimension * n)
  hatIntegrals(
    first,
    loadPoints,
    (t1) => {
      const line = new Float64Array(n)
      hatIntegrals(
        second,
        loadPoints,
        (t2) => f(t1, t2),
        (j, share, value) => {
          line[j] += share * value
        },
      )
      return line
    },
    (i, share, line) => {
      for (let j = 0; j < n; j++) loads[i * n + j] += share * line[j]
    },
  )
  return loads
}

export function sobolevOnRectangle(name: string, options: RectangleOptions, pinned: 0 | 1): SobolevRectangle {
  requireKnownKeys(name, options, ['rectangle', 'nodes'])
  const [first, second] = sideOptions(name, options, usualCells + 1 - 2 * pinned, 2 - pinned, mostSobolevNodes).map(
    (side) => sobolev(name, side, pinned),
  )
  const space = tensorProduct([first, second], bilinearMetric([first, second]))
  const load: SobolevRectangle['load'] = (f) =>
    space.riesz(
      typeof f === 'function'
        ? loadsOf(space.sides, finiteValued('load: f', f))
        : finiteVector('load: f', f, space.dimension).map((value, k) => value * space.quadratureWeights[k]),
    )
  const halved = (): SobolevRectangle =>
    sobolevOnRectangle(
      name,
      { rectangle: space.rectangle, nodes: [nodesWhenHalved(first), nodesWhenHalved(second)] },
      pinned,
    )
  return Object.assign(space, { load, halved })
}
