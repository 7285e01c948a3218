// What all spaces of functions on an interval share.
import { requireBetween, requireFinite, requireFunction, requireLength } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import type { CoordinateSpace } from '../coordinate-space.js'

/** A space of functions on an interval. An element is the list of its values at the nodes. */
export interface FunctionSpace extends CoordinateSpace {
  readonly interval: readonly [number, number]
  /** In rising order. */
  readonly nodes: Vector
  /** The element that agrees with f at the nodes. */
  readonly sample: (f: (t: number) => number) => Vector
  /** x(t), for any t in the interval. */
  readonly evaluate: (x: ArrayLike<number>, t: number) => number
  /** @internal ∫x dt is Σ quadratureWeights[i] · x[i]. */
  readonly quadratureWeights: Vector
  /** @internal */
  readonly stencilAt: (t: number) => Stencil
}

/** An element of so many takes a quarter of a gigabyte. */
export const mostNodes = 2 ** 25

export function requireInterval(name: string, interval: readonly [number, number]): readonly [number, number] {
  const [a, b] = [0, 1].map((end) => requireFinite(`${name}[${end}]`, requireLength(name, interval, 2)[end]))
  if (!(a < b && b - a < Infinity)) throw new RangeError(`${name} must be [a, b] with a < b, but is [${a}, ${b}]`)
  return [a, b]
}

/** The nodes once every piece or panel has been halved so many times. */
export function nodesWhenHalved({ dimension, nodes, interval, metric }: FunctionSpace, halvings = 1): number {
  // There is a piece more than there are nodes in H¹₀, and one less where the ends are nodes.
  const extra = nodes[0] === interval[0] ? -1 : Number(metric.kind === 'gram')
  return (dimension + extra) * 2 ** halvings - extra
}

/** x(t) = Σ weights[j] · x[first + j] */
export interface Stencil {
  readonly first: number
  readonly weights: Vector
}

/** A t that has been computed may miss an end of the interval by this share of it. */
const endRounding = 4 * Number.EPSILON

/** Refuses a t outside the interval. */
export function requireWithin(name: string, t: number, [a, b]: readonly [number, number]): number {
  const rounding = endRounding * Math.max(a > -Infinity ? Math.abs(a) : 0, b < Infinity ? Math.abs(b) : 0)
  return t >= a - rounding && t <= b + rounding ? t : requireBetween(name, t, a, b, '[]')
}

/** A caller's function of one number or two, whose value is refused unless it is finite. */
export function finiteValued<F extends (t1: number, t2: number) => number>(name: string, f: F): F {
  requireFunction(name, f)
  return ((...point: [number, number]): number => {
    const value = f(...point)
    return Number.isFinite(value) ? value : requireFinite(`${name}(${point.join(', ')})`, value)
  }) as F
}

/** The members that make coordinates a function. */
export function functionMembers(
  interval: readonly [number, number],
  { nodes, weights }: { readonly nodes: Vector; readonly weights: Vector },
  stencilAt: (t: number) => Stencil,
): Omit<FunctionSpace, keyof CoordinateSpace> {
  return {
    interval,
    nodes,
    quadratureWeights: weights,
    stencilAt,
    sample: (f) => {
      const checked = finiteValued('sample: f', f)
      const values = new Float64Array(nodes.length)
      for (let i = 0; i < nodes.length; i++) values[i] = checked(nodes[i])
      return values
    },
    evaluate: (x, t) => {
      const row = stencilAt(requireWithin('evaluate: t', t, interval))
      requireLength('evaluate: x', x, nodes.length)
      return row.weights.reduce((sum, factor, j) => sum + factor * x[row.first + j], 0)
    },
  }
}
