// The projection onto an ℓ¹ ball, which becomes linear once each coordinate is split into its two signs.
import { chained } from '../../linalg/blocks.js'
import { assemble, forEachEntry } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type LinearConstraints, withRows } from '../../program/constraints.js'
import { type CoordinateSpace, coordinateSpace } from '../../space/coordinate-space.js'
import { measureOf } from '../../space/meaning.js'
import { openWorkspace, type Workspace } from '../../space/workspace.js'
import { openSet } from '../convex-set.js'
import { constrainedSet } from '../polyhedron.js'

/** The constraints on (p, q) ≥ 0 that put p − q in the polyhedron. */
export function splitBySign(constraints: LinearConstraints): LinearConstraints {
  const { lower, upper, A } = constraints
  const part = (bounds: Vector, sign: number): Vector => bounds.map((bound) => Math.max(0, sign * bound))
  return {
    ...constraints,
    lower: chained([part(lower, 1), part(upper, -1)]),
    upper: chained([part(upper, 1), part(lower, -1)]),
    A: assemble(A.rows, 2 * lower.length, (put) => {
      forEachEntry(A, put)
      forEachEntry(A, (i, j, value) => put(i, lower.length + j, -value))
    }),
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
  const measure = measureOf(H)
  const norm = assemble(1, 2 * n, (put) => {
    for (let j = 0; j < 2 * n; j++) put(0, j, measure[j % n])
  })
  const cut = withRows(splitBySign(constraints), norm, Float64Array.of(radius))
  const project = openSet(constrainedSet(doubled, cut), inner)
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
