// L² on an interval, by quadrature.
import { requireBetween, requireCount, requireKnownKeys, requireLength, requireOneOf } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import { coordinateSpace } from '../coordinate-space.js'
import { type FunctionSpace, functionMembers, mostNodes, requireInterval } from './function-space.js'
import {
  defaultRule,
  evenEdges,
  isClosedRule,
  panelSizes,
  Quadrature,
  type QuadratureRule,
} from './panel/quadrature.js'
import { type Core, coreOf, wideningEdges } from './panel/unbounded.js'
import { innerWeights } from './panel/weight.js'

/** The interval of an L² space, and how it is discretised. */
export interface L2Options {
  /** Either end may be infinite. */
  readonly interval: readonly [number, number]
  /**
   * How many: exactly this number, up to 2²⁵. By default 128, or 512 for each infinite end, or 16 for each piece between
   * breakpoints if that is more.
   */
  readonly nodes?: number
  /** Points where elements may have a kink or, with Gauss–Legendre, a jump. No panel straddles one. */
  readonly breakpoints?: ArrayLike<number>
  /** w in ⟨x, y⟩ = ∫ w x y dt. It must be positive at the nodes, though it may underflow. It is 1 by default. */
  readonly weight?: (t: number) => number
  /** On an unbounded interval, the length over which elements change. By default that of a decaying weight, or else 1. */
  readonly scale?: number
  /** `gauss-legendre` by default. */
  readonly rule?: QuadratureRule
}

/** L² by quadrature. Towards an infinite end the panels stop; beyond them an element keeps its last value, and no integral counts it. */
export interface L2Space extends FunctionSpace {
  /** ⟨x, y⟩ = Σ weights[i] · x[i] · y[i] */
  readonly weights: Vector
  /** @internal */
  readonly quadrature: Quadrature
  /** @internal On an unbounded interval, where the elements live. */
  readonly core?: Core
}

/** The defaults of `nodes`. A piece gets one full panel. */
const [usualNodes, nodesPerInfiniteEnd, nodesPerPiece] = [128, 512, panelSizes[defaultRule]]

/** Whether H is L² on an interval. */
export function isL2(H: unknown): H is L2Space {
  return (H as Partial<L2Space> | undefined)?.quadrature !== undefined
}

export function requireL2(name: string, H: unknown): L2Space {
  if (isL2(H)) return H
  throw new TypeError(`${name} needs a space made by L2(…) as its first argument`)
}

function endsOf(interval: L2Options['interval']): readonly [number, number] {
  const { 0: a, 1: b } = requireLength('L2: interval', interval, 2)
  const isUnbounded = a === -Infinity ? b === Infinity || Number.isFinite(b) : b === Infinity && Number.isFinite(a)
  return isUnbounded ? [a, b] : requireInterval('L2: interval', interval)
}

/** The ends and the breakpoints, in order and without repeats. */
export function knotsOf(options: L2Options): number[] {
  if (!options) throw new TypeError('L2 needs its options, such as { interval: [0, 1] }')
  const { interval, breakpoints = [] } = options
  const [a, b] = endsOf(interval)
  if (typeof breakpoints?.length !== 'number') throw new TypeError('L2: breakpoints must be a list of numbers')
  const inner = Array.from(breakpoints, (t, i) => requireBetween(`L2: breakpoints[${i}]`, t, a, b, '[]'))
  return [...new Set([a, ...inner, b])].sort((s, t) => s - t)
}

function onQuadrature(quadrature: Quadrature, options: L2Options): L2Space {
  const { interval, weight } = options
  const { nodes } = quadrature
  for (let i = 1; i < nodes.length; i++) {
    if (!(nodes[i] >= nodes[i - 1] && quadrature.weights[i] > 0 && quadrature.weights[i - 1] > 0)) {
      throw new RangeError(
        `L2: the nodes near ${nodes[i]} are too close to tell apart; use fewer, or shift the interval`,
      )
    }
  }
  const weights = innerWeights(nodes, quadrature.weights, weight)
  return Object.assign(
    coordinateSpace(nodes.length, { kind: 'diagonal', weights }),
    functionMembers([interval[0], interval[1]], quadrature, (t) => quadrature.stencilAt(t)),
    {
      weights,
      quadrature,
      core: interval[1] - interval[0] < Infinity ? undefined : coreOf(knotsOf(options), options),
    },
  )
}

export function nodesOnPanels(edges: Vector, { rule = defaultRule }: L2Options): number {
  return (edges.length - 1) * panelSizes[rule] + Number(isClosedRule(rule))
}

/** The space with the interval, the weight and the rule of `options`, and a full panel between each two of `edges`. */
export function L2OnPanels(edges: Vector, options: L2Options): L2Space {
  return onQuadrature(new Quadrature(edges, nodesOnPanels(edges, options), isClosedRule(options.rule)), options)
}

export function L2OnInterval(options: L2Options): L2Space {
  requireKnownKeys('L2', options, ['interval', 'nodes', 'breakpoints', 'weight', 'scale', 'rule'])
  const knots = knotsOf(options)
  const pieces = knots.length - 1
  const infiniteEnds = knots.filter((knot) => !Number.isFinite(knot)).length
  if (infiniteEnds === 0 && options.scale !== undefined) throw new RangeError('L2: scale is for an unbounded interval')
  const {
    rule = defaultRule,
    nodes = Math.max(usualNodes, nodesPerInfiniteEnd * infiniteEnds, nodesPerPiece * pieces),
  } = options
  requireOneOf('L2: rule', rule, Object.keys(panelSizes))
  const isClosed = isClosedRule(rule)
  requireCount('L2: nodes', nodes, pieces + Number(isClosed))
  requireBetween('L2: nodes', nodes, 1, mostNodes, '[]')
  const panels = Math.ceil((nodes - Number(isClosed)) / panelSizes[rule])
  const edges = infiniteEnds > 0 ? wideningEdges(knots, panels, nodes, options) : evenEdges(knots, panels)
  return onQuadrature(new Quadrature(edges, nodes, isClosed), options)
}
