// The projection onto many sparse curved constraints, by Newton's method.
import { multiply } from '../../../linalg/matrix.js'
import { combineMatrices } from '../../../linalg/matrix-algebra.js'
import { combineInto, type Vector } from '../../../linalg/vector.js'
import { AffineInequality, finish, type PrimalDual } from '../../../program/affine-inequality.js'
import type { LinearConstraints } from '../../../program/constraints.js'
import { interiorPath } from '../../../program/interior-path.js'
import { type Curves, tangentsAt } from '../../../program/smooth-constraints.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../../space/coordinate-space.js'
import { inexactProjection } from '../failure.js'

/** Up to this many curves, each is cheap enough to be handled by itself. */
export const fewCurves = 4
/** From a point near the answer, Newton's method needs a handful. */
const mostSteps = 12
/** The error after a step is the square of its length, so one this short leaves only rounding. */
const lastStep = 1e-9

/** It fails where the curves have kinks or the set is empty, which the other methods know how to deal with. */
export function openSparseNewton(H: CoordinateSpace, linear: LinearConstraints, curves: Curves): (z: Vector) => Vector {
  const gram = gramMatrix(H)

  const step = (z: Vector, from: PrimalDual): PrimalDual | undefined => {
    const { x, y } = from
    const weights = y.slice(linear.A.rows).map((weight) => Math.max(0, weight))
    const [tangents, curvature] = [tangentsAt({ linear, curves }, x), curves.hessian(x, weights)]
    if (!tangents || !curvature) return undefined
    const q = combineInto(new Float64Array(x.length), -1, covector(H, z), -1, multiply(curvature, x))
    const answer = finish(new AffineInequality(combineMatrices(1, gram, 1, curvature), tangents).solve(q, from))
    return answer.outcome === 'exact' ? answer.point : undefined
  }

  const settle = (z: Vector, from: PrimalDual | undefined): PrimalDual | undefined => {
    for (let k = 0, here = from; here && k < mostSteps; k++) {
      const [before, next] = [here.x, step(z, here)]
      const isLast = next?.x.every(
        (entry, j) => Math.abs(entry - before[j]) <= lastStep * (Math.abs(entry) + Math.abs(z[j])),
      )
      if (next && isLast) return next
      here = next
    }
    return undefined
  }

  const endOfPath = (z: Vector, start: Vector): PrimalDual | undefined => {
    let end: PrimalDual | undefined
    const F = (x: Vector): Vector => covector(H, H.subtract(x, z))
    for (const point of interiorPath({ linear, curves, F, jacobian: () => gram }, start)) end = point
    return end
  }

  let last: PrimalDual | undefined
  return (z) => {
    last = settle(z, last) ?? settle(z, endOfPath(z, last?.x ?? z))
    if (!last) throw inexactProjection()
    return last.x.slice()
  }
}
