// The projection onto an ℓ¹ ball, which becomes linear once each coordinate is split into its two signs.
import { chained } from '../../linalg/blocks.js'
import { assemble, forEachEntry } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { type CoordinateSpace, coordinateSpace } from '../../space/coordinate-space.js'
import { measureOf } from '../../space/meaning.js'
import { openWorkspace, type Workspace } from '../../space/workspace.js'
import { openSet } from '../convex-set.js'
import { constrainedSet } from '../polyhedron.js'

/** The constraints on (p, q) ≥ 0 that put p − q in the polyhedron, and keep Σ measure · (p + q) within the radius. */
function splitConstraints(constraints: LinearConstraints, measure: Vector, radius: number): LinearConstraints {
  const { lower, upper, A, rowLower, rowUpper } = constraints
  const n = lower.length
  const part = (bounds: Vector, sign: number): Vector => bounds.map((bound) => Math.max(0, sign * bound))
  return {
    lower: chained([part(lower, 1), part(upper, -1)]),
    upper: chained([part(upper, 1), part(lower, -1)]),
    A: assemble(A.rows + 1, 2 * n, (put) => {
      forEachEntry(A, put)
      forEachEntry(A, (i, j, value) => put(i, n + j, -value))
      for (let j = 0; j < 2 * n; j++) put(A.rows, j, measure[j % n])
    }),
    rowLower: chained([rowLower, Float64Array.of(-Infinity)]),
    rowUpper: chained([rowUpper, Float64Array.of(radius)]),
  }
}

/**
 * The projection onto a polyhedron cut by an ℓ¹ ball. With y = p − q it is the projection of (z, −z) onto a polyhedron:
 * ‖p‖² + ‖q‖² is least, and equals ‖y‖², when p and q have no entry in common.
 */
export function openSignSplit(
  H: CoordinateSpace,
  work: Workspace<Vector>,
  constraints: LinearConstraints,
  radius: number,
): (z: Vector) => Vector {
  const n = H.dimension
  const weights = H.metric.weights as Vector
  const doubled = coordinateSpace(2 * n, { kind: 'diagonal', weights: chained([weights, weights]) })
  const inner = openWorkspace(doubled)
  const project = openSet(constrainedSet(doubled, splitConstraints(constraints, measureOf(H), radius)), inner)
  const point = new Float64Array(2 * n)
  return (z) => {
    for (let i = 0; i < n; i++) {
      point[i] = z[i]
      point[n + i] = -z[i]
    }
    const split = project(point)
    const y = (work.space as CoordinateSpace).allocate()
    for (let i = 0; i < n; i++) y[i] = split[i] - split[n + i]
    inner.recycle(undefined)
    return y
  }
}
