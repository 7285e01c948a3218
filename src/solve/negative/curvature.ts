// A search for a direction in which a callback's f(x,·) curves down. What it finds is only a warning.

import { seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { type CoordinateSpace, covector, isCoordinateSpace } from '../../space/coordinate-space.js'
import { clearBend } from '../certificate/convexity.js'
import { probeShare } from '../linearise/probes.js'
import { halfDigits, lastDigits } from '../linearise/rounding.js'
import { innerTerms, worstAgainst } from '../linearise/terms.js'

/** Conjugate gradients meet a negative eigenvalue within a few steps, unless it is faint. */
const searchSteps = 8

/** Whether the slope of f(x,·) is seen to fall from x to some other point of the set. */
export function bendsDown<V>(oracle: OpenProblem<V>, x: V): boolean {
  const { space: H, f, project } = oracle
  const Fx = f.subgradient(x, x)
  const origin = project(oracle.start)
  const random = seededRandom(1)
  const size = H.norm(x) || 1
  // On coordinates the search is made with each unknown at its own size.
  const sizes = isCoordinateSpace(H) ? (x as Vector).map((entry) => Math.abs(entry) || size) : undefined
  const scaled = (r: V): V =>
    sizes ? (covector(H as unknown as CoordinateSpace, r as Vector).map((entry, j) => entry * sizes[j] ** 2) as V) : r
  const lengthOf = (p: V): number => (sizes ? worstAgainst(p as Vector, sizes) : H.norm(p) / size)
  /** The slope's terms, as the first move shows them. Their rounding is no bend. */
  let terms: V | undefined
  const bendsTo = (y: V, slope: V): boolean => {
    const [move, change] = [H.subtract(y, x), H.subtract(slope, Fx)]
    const rounding = lastDigits * (innerTerms(H, Fx, move) / probeShare + innerTerms(H, terms ?? H.zero, move))
    const isMove = lengthOf(move) > halfDigits
    return isMove && -H.inner(change, move) > clearBend * innerTerms(H, change, move) + rounding
  }
  let r = sizes ? (sizes.map((each) => (random() - 0.5) / each) as V) : H.subtract(x, origin)
  let p = scaled(r)
  for (let k = 0, square = H.inner(r, p); k < Math.min(searchSteps, sizes?.length ?? Infinity) && square > 0; k++) {
    const share = probeShare / lengthOf(p)
    const y = project(H.combine(1, x, share, p))
    const slope = f.subgradient(x, y)
    const image = H.scale(1 / share, H.subtract(slope, Fx))
    terms ??= H.scale(share / probeShare, image)
    if (bendsTo(y, slope)) return true
    const curvature = H.inner(image, H.subtract(y, x)) / share
    if (!(curvature > 0)) break
    r = H.combine(1, r, -square / curvature, image)
    const [before, aim] = [square, scaled(r)]
    square = H.inner(r, aim)
    p = H.combine(1, aim, square / before, p)
  }
  return bendsTo(origin, f.subgradient(x, origin))
}
