// The set that constrains nothing.
import { noConstraints } from '../program/constraints.js'
import { isCoordinateSpace } from '../space/coordinate-space.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { type ConvexSet, defineSet } from './convex-set.js'

/** All of H. */
export function wholeSpace<V>(H: HilbertSpace<V>): ConvexSet<V> {
  return defineSet(H, {
    open: () => (x) => x,
    contains: (x) => Number.isFinite(H.norm(x)),
    constraints: isCoordinateSpace(H) ? () => noConstraints(H.dimension) : undefined,
    isWholeSpace: true,
  })
}
