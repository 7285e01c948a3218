// The ball of the ℓ¹ norm.
import { requireKnownKeys, requireNonnegative } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import { noConstraints } from '../program/constraints.js'
import { type CoordinateSpace, requireDiagonal, type SpaceWithCoordinates } from '../space/coordinate-space.js'
import { measureOf } from '../space/meaning.js'
import { type ConvexSet, defineSet } from './convex-set.js'
import { withShape } from './description/shape.js'
import { openSignSplit } from './projection/sign-split.js'
import { setFromChart } from './restate/from-chart.js'

function flatL1Ball(H: CoordinateSpace, options: { readonly radius?: number }): ConvexSet<Vector> {
  requireDiagonal('l1Ball', H)
  requireKnownKeys('l1Ball', options, ['radius'])
  const radius = requireNonnegative('l1Ball: radius', options.radius ?? 1)
  const measure = measureOf(H)
  const set = defineSet(H, {
    contains: (x, tolerance) =>
      x.reduce((sum, value, i) => sum + measure[i] * Math.abs(value), 0) <= radius * (1 + tolerance),
    open: (work) => openSignSplit(H, work, noConstraints(H.dimension), radius),
  })
  return withShape(set, { kind: 'l1-ball', radius })
}

/** {x : Σ|xᵢ| ≤ radius}, and in L² {x : ∫|x| dt ≤ radius}. The radius is 1 by default. */
export function l1Ball<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly radius?: number } = {},
): ConvexSet<V> {
  return setFromChart('l1Ball', H, ({ space }) => flatL1Ball(space, options))
}
