// The certificate reads f(x,·) only through its gradient at x, which says all only if f(x,·) is convex.

import { seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { type CoordinateSpace, covector, isCoordinateSpace } from '../../space/coordinate-space.js'
import type { Bounds } from '../linearise/differences.js'
import { innerTerms, worstAgainst } from '../linearise/sizes.js'

/** A bend counts if it is this share of the slopes that show it, which is far above their rounding. */
const clearShare = 1e-3
/** A cusp is steeper the closer one looks, so an unknown that is 0 is moved by next to nothing. */
const [cuspShare, cuspAtZero] = [1e-9, 1e-30]

/**
 * Whether f(x,·) falls beside x in a way that its gradient at x denies. At the corner of √(ab), every partial derivative
 * is 0, yet there is no subgradient at all.
 */
export function isFalseGradient(oracle: OpenProblem<Vector>, x: Vector, Fx: Vector, bounds?: Bounds): boolean {
  const { problem, f } = oracle
  if (problem.bifunction.structure?.F.affine) return false
  const aim = x.map((entry, j) => {
    const step = cuspShare * Math.abs(entry) || cuspAtZero
    return !bounds || entry + step <= bounds.upper[j] ? entry + step : Math.max(bounds.lower[j], entry - step)
  })
  const y = bounds ? aim : oracle.project(aim)
  const [before, after] = [Fx, f.subgradient(x, y)].map((slope) => covector(problem.space as CoordinateSpace, slope))
  let [bend, fall, scale] = [0, 0, 0]
  for (let j = 0; j < x.length; j++) {
    const move = y[j] - x[j]
    bend += (after[j] - before[j]) * move
    fall += after[j] * move
    scale += (Math.abs(after[j]) + Math.abs(before[j])) * Math.abs(move)
  }
  if (!(bend < -clearShare * scale && fall < -clearShare * scale)) return false
  // Where the gradient is all rounding, so is its change. A cusp's slope is still there much further on.
  const far = x.map((entry, j) => entry + (y[j] - entry) / Math.sqrt(cuspShare))
  const rise = problem.penalty ? problem.penalty.value(far.slice()) - problem.penalty.value(x.slice()) : 0
  const slope = covector(problem.space as CoordinateSpace, f.subgradient(x, far))
  return slope.reduce((sum, entry, j) => sum + entry * (far[j] - x[j]), rise) < 0
}

/** Conjugate gradients meet a negative eigenvalue within a few steps, unless it is faint. */
const searchSteps = 8
const bendStep = 1e-4

/** Whether the slope of f(x,·) is seen to fall from x to some other point of the set. */
export function bendsDown<V>(oracle: OpenProblem<V>, x: V): boolean {
  const { space: H, f, project } = oracle
  const Fx = f.subgradient(x, x)
  const bendsTo = (y: V): boolean => {
    const [move, slope] = [H.subtract(y, x), f.subgradient(x, y)]
    const change = H.subtract(slope, Fx)
    const terms = innerTerms(H, change, move)
    const isClear =
      terms > Math.sqrt(Number.EPSILON) * innerTerms(H, Fx, move) &&
      terms > (Number.EPSILON * innerTerms(H, change, x)) / bendStep ** 2
    return isClear && H.inner(change, move) < -clearShare * terms
  }
  const origin = project(oracle.start)
  if (bendsTo(origin)) return true
  const random = seededRandom(1)
  const size = H.norm(x) || 1
  // On coordinates the search is made with each unknown at its own size.
  const sizes = isCoordinateSpace(H) ? (x as Vector).map((entry) => Math.abs(entry) || size) : undefined
  const scaled = (r: V): V =>
    sizes ? (covector(H as unknown as CoordinateSpace, r as Vector).map((entry, j) => entry * sizes[j] ** 2) as V) : r
  const lengthOf = (p: V): number => (sizes ? worstAgainst(p as Vector, sizes) : H.norm(p) / size)
  let r = sizes ? (sizes.map((each) => (random() - 0.5) / each) as V) : H.subtract(x, origin)
  let p = scaled(r)
  for (let k = 0, square = H.inner(r, p); k < Math.min(searchSteps, sizes?.length ?? Infinity) && square > 0; k++) {
    const share = bendStep / lengthOf(p)
    const y = project(H.combine(1, x, share, p))
    const image = H.scale(1 / share, H.subtract(f.subgradient(x, y), Fx))
    const curvature = H.inner(image, H.subtract(y, x)) / share
    if (!(curvature > 0)) return bendsTo(y)
    r = H.combine(1, r, -square / curvature, image)
    const [before, aim] = [square, scaled(r)]
    square = H.inner(r, aim)
    p = H.combine(1, aim, square / before, p)
  }
  return false
}
