// The projection onto many smooth curves at once, with their sparse derivatives: the interior path, then Newton's method.
import { chained } from '../../../linalg/blocks.js'
import { multiply } from '../../../linalg/matrix.js'
import { combineMatrices, stackRows } from '../../../linalg/matrix-algebra.js'
import { combineInto, type Vector } from '../../../linalg/vector.js'
import { AffineInequality, finish, type PrimalDual } from '../../../program/affine-inequality.js'
import { interiorPath } from '../../../program/interior-path.js'
import type { SmoothConstraints } from '../../../program/smooth-constraints.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../../space/coordinate-space.js'

/** Up to this many curves, each is cheap enough to be handled by itself. */
export const fewCurves = 4
/** From a point near the answer, Newton's method needs a handful. */
const mostSteps = 12
/** The error after a step is the square of its length, so one this short leaves only rounding. */
const lastStep = 1e-9

/** Undefined where the curves have kinks or the set is empty, which the other methods know how to deal with. */
export function openSparseNewton(
  H: CoordinateSpace,
  { linear, curves }: Required<SmoothConstraints>,
): (z: Vector) => Vector | undefined {
  const gram = gramMatrix(H)
  const rowLower = chained([linear.rowLower, new Float64Array(curves.count).fill(-Infinity)])

  const step = (z: Vector, from: PrimalDual): PrimalDual | undefined => {
    const { x, y } = from
    const weights = y.slice(linear.A.rows).map((weight) => Math.max(0, weight))
    const [normals, curvature] = [curves.jacobian(x), curves.hessian(x, weights)]
    const limits = combineInto(weights, 1, multiply(normals, x), -1, curves.values(x))
    if (!curvature || !limits.every(Number.isFinite)) return undefined
    const A = stackRows(H.dimension, [linear.A, normals])
    const tangents = { ...linear, A, rowLower, rowUpper: chained([linear.rowUpper, limits]) }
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
    return last?.x.slice()
  }
}
