// A set made anew from its explicit constraints, so that it is projected on under another inner product.

import { rowOf } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import type { Curves, SmoothConstraints } from '../../program/smooth-constraints.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { ConvexSet } from '../convex-set.js'
import { conditionsOf, describedAs } from '../description/conditions.js'
import { constrainedSet } from '../polyhedron.js'
import { intersectionOf } from '../projection/intersection.js'
import { fewCurves } from '../projection/iterative/sparse-newton.js'
import { sublevelSet } from '../sublevel-set.js'
import { wholeSpace } from '../whole-space.js'

/** Past this many, curves are projected on as one constraint, on the largest of them. */
export const mostSeparate = 200

function sublevelsOf(H: CoordinateSpace, { count, values, jacobian }: Curves): ConvexSet<Vector>[] {
  const sublevel = (pick: (all: Vector) => number): ConvexSet<Vector> =>
    sublevelSet(H, {
      value: (x) => {
        const all = values(x)
        return all[pick(all)]
      },
      gradient: (x) => H.riesz(rowOf(jacobian(x), pick(values(x)))),
    })
  if (count <= mostSeparate) return Array.from({ length: count }, (_, k) => sublevel(() => k))
  return [sublevel((all) => all.reduce((best, value, k) => (value > all[best] || Number.isNaN(value) ? k : best), 0))]
}

/** The points of H that meet the constraints. */
export function setOfConstraints(H: CoordinateSpace, constraints: SmoothConstraints): ConvexSet<Vector> {
  const { linear, curves } = constraints
  const sets = [constrainedSet(H, linear), ...(curves ? sublevelsOf(H, curves) : [])]
  return intersectionOf(sets, (curves?.count ?? 0) > fewCurves ? () => constraints : undefined)
}

/** The same points in another space on the same coordinates; undefined unless the set has conditions. */
export function setInMetric(set: ConvexSet<Vector>, H: CoordinateSpace): ConvexSet<Vector> | undefined {
  if (set.isWholeSpace) return describedAs(set, wholeSpace(H))
  const conditions = conditionsOf(set)
  return conditions && describedAs(set, setOfConstraints(H, conditions))
}
