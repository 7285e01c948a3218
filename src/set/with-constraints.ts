// A caller's own set, with constraints that are not taken on trust.
import { gaussian, seededRandom } from '../linalg/random.js'
import type { Vector } from '../linalg/vector.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import { isSameSpace } from '../space/same-space.js'
import { plainWorkspace } from '../space/workspace.js'
import { type ConvexSet, defineSet, openSet, requireSet } from './convex-set.js'
import { describe } from './description/conditions.js'
import { describedBy } from './description/shape.js'
import { intersectionOf } from './projection/intersection.js'
import { setFromChart } from './restate/from-chart.js'
import { setOnChart } from './restate/on-chart.js'

/** A projection that iterates may be off by this share. */
const agreement = 1e-6
/** The two are compared at these distances, against the size of the point that they surround. */
const reaches = [1e-4, 0.01, 1, 100]

/** Throws if the two are seen to differ at x or around it. The constraints are never projected on, which may be dear. */
function requireAgreement(own: ConvexSet<Vector>, stated: ConvexSet<Vector>, x: Vector): void {
  const H = own.space as CoordinateSpace
  const size = H.norm(x) || 1
  const project = openSet(own, plainWorkspace(H))
  const compareAt = (z: Vector): void => {
    const [member, slack] = [project(z), agreement * Math.max(size, H.norm(z))]
    if (H.distance(z, member) > slack && stated.contains(z))
      throw new RangeError('withConstraints: a point that meets the constraints lies outside the set')
    if (H.norm(member) > slack && !stated.contains(member, slack / H.norm(member)))
      throw new RangeError('withConstraints: a member of the set fails the constraints')
  }
  compareAt(x)
  const random = seededRandom(1)
  for (const reach of reaches) {
    const way = H.zero.map(() => gaussian(random))
    for (const sign of [1, -1]) compareAt(H.combine(1, x, (sign * reach * size) / H.norm(way), way))
  }
}

function offering(H: CoordinateSpace, own: ConvexSet<Vector>, stated: ConvexSet<Vector>): ConvexSet<Vector> {
  const description = describe(stated)
  if (description.hidden) {
    throw new RangeError(
      'withConstraints: the constraints must be explicit, as boxes, polyhedra, balls and sublevel sets are',
    )
  }
  requireAgreement(own, stated, own.project(H.zero.slice()))
  const report: typeof description.report = (x, multipliers) => {
    if (Number.isFinite(H.norm(x))) requireAgreement(own, stated, x.slice())
    return description.report(x, multipliers)
  }
  const set = defineSet(H, { contains: own.contains, open: (work) => openSet(own, work) })
  return describedBy(set, () => ({ ...description, report, isOffered: true }))
}

/**
 * A set of the caller's own, which is also the intersection of `constraints`. `auto` and the certificate work on those,
 * but a point is `solved` only if the set's own projection bears it out. Where the two are seen to differ, it throws.
 */
export function withConstraints<V>(set: ConvexSet<V>, ...constraints: readonly ConvexSet<V>[]): ConvexSet<V> {
  const H = requireSet('withConstraints: set', set).space
  requireSet('withConstraints: the second argument', constraints[0])
  const stated = intersectionOf(constraints)
  if (!isSameSpace(H, stated.space))
    throw new RangeError('withConstraints: the constraints belong to another space than the set')
  return setFromChart('withConstraints', H, (chart) =>
    offering(chart.space, setOnChart(set, chart), setOnChart(stated, chart)),
  )
}
