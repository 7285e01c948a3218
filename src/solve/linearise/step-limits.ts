// How far a step may go before the arithmetic fails it.

import type { OpenProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'

/** A projection is right to about one part in the first of the point that it is given. No throw need exceed the second. */
const [projectionPrecision, mostThrow] = [1e13, 1e4]
/** It leaves a few digits before λF overflows. */
const belowOverflow = 1e300
/** Far enough to reach any bound that is meant as one. */
const boxThrow = 1e30

/**
 * How many times its size a point may be thrown by λF before it is projected. Projection loses digits in proportion,
 * except onto a box, where each coordinate is on its own.
 */
export function longestThrow<V>({ set, space }: Problem<V>, tolerance: number): number {
  const isGram = isCoordinateSpace(space) && space.metric.kind === 'gram'
  const isBox = set.isWholeSpace || (!isGram && set.constraints?.().A.rows === 0)
  return isBox ? boxThrow : Math.min(mostThrow, Math.max(1, tolerance * projectionPrecision))
}

/** The longest λ that the arithmetic allows, in the resolvent too. */
export function stepLimit<V>({ penalty }: Problem<V>): number {
  return Math.min(belowOverflow, penalty?.longestStep ?? Infinity)
}

/** The point of C a little further into the positive orthant; x itself in a space without coordinates. */
export function nudged<V>({ space: H, project }: OpenProblem<V>, x: V, distance: number): V {
  return isCoordinateSpace(H) ? project(H.add(x, H.vector(distance) as V & Float64Array)) : x
}
