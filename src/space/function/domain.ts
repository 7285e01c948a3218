// What the spaces on an interval and those on a rectangle have in common.

import { type Vector, weightedDot } from '../../linalg/vector.js'
import type { FunctionSpace } from './function-space.js'
import type { RectangleSpace, SobolevRectangle } from './rectangle.js'
import { pinnedOf, type SobolevSpace } from './sobolev.js'

export type Domain = FunctionSpace | RectangleSpace

export function sidesOf<Side extends FunctionSpace = FunctionSpace>(H: Side | RectangleSpace<Side>): readonly Side[] {
  return 'sides' in H ? H.sides : [H]
}

export const coordinateNames = (H: Domain): readonly string[] => ('sides' in H ? ['t1', 't2'] : ['t'])

/** Whether H is H¹ or H¹₀, on an interval or a rectangle. */
export function isSobolev(H: unknown): H is SobolevSpace | SobolevRectangle {
  return (H as Partial<SobolevSpace> | undefined)?.load !== undefined
}

/** Whether H is H¹₀, whose functions are held at 0 on the boundary. */
export function isPinned(H: Domain): boolean {
  return isSobolev(H) && pinnedOf(sidesOf<SobolevSpace>(H)[0]) > 0
}

/** The weights of the L² inner product, whatever the inner product of the space. */
export function weightsOfValues(H: Domain): Vector {
  return H.metric.weights ?? H.quadratureWeights
}

export function normOfValues(H: Domain, x: Vector): number {
  return Math.sqrt(weightedDot(weightsOfValues(H), x, x))
}

export function pointOfNode(H: Domain, k: number): number[] {
  const [first, second] = sidesOf(H)
  return second ? [first.nodes[Math.floor(k / second.dimension)], second.nodes[k % second.dimension]] : [first.nodes[k]]
}

export function valueAtPoint(H: Domain, x: ArrayLike<number>, [t1, t2]: readonly number[]): number {
  return H.evaluate(x, t1, t2)
}

/** Undefined where a mesh is refused: as too large, as too fine for rounding, or because data do not fit it. */
export function unlessRefused<A>(make: () => A): A | undefined {
  try {
    return make()
  } catch (cause) {
    if (cause instanceof RangeError) return undefined
    throw cause
  }
}
