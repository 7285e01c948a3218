// The certificate reads f(x,·) only through its gradient at x, which says all only if f(x,·) is convex.

import { covector } from '../../space/coordinate-space.js'
import type { Forms } from '../linearise/coordinates.js'

/** A bend counts if it is this share of the slopes that show it, which is far above their rounding. */
export const clearBend = 1e-3
/** A cusp is steeper the closer one looks, so an unknown that is 0 is moved by next to nothing. */
const [cuspShare, cuspAtZero] = [1e-9, 1e-30]

/**
 * Whether f(x,·) falls beside x in a way that its gradient at x denies. At the corner of √(ab), every partial derivative
 * is 0, yet there is no subgradient at all.
 */
export function hasFalseGradient<V>({ flat, explicit }: Forms<V>, point: V): boolean {
  const own = flat()
  if (!own || explicit()?.isLifted) return false
  const { oracle, H } = own
  const { problem, f } = oracle
  const { structure } = problem.bifunction
  if (structure && (structure.kind !== 'smooth' || structure.F.affine)) return false
  const [x, bounds] = [own.to(point), explicit()?.optimality.conditions.linear]
  const Fx = oracle.operator(x)
  const aim = x.map((entry, j) => {
    const step = cuspShare * Math.abs(entry) || cuspAtZero
    return !bounds || entry + step <= bounds.upper[j] ? entry + step : Math.max(bounds.lower[j], entry - step)
  })
  const y = bounds ? aim : oracle.project(aim)
  const [before, after] = [Fx, f.subgradient(x, y)].map((slope) => covector(H, slope))
  let [bend, fall, scale] = [0, 0, 0]
  for (let j = 0; j < x.length; j++) {
    const move = y[j] - x[j]
    bend += (after[j] - before[j]) * move
    fall += after[j] * move
    scale += (Math.abs(after[j]) + Math.abs(before[j])) * Math.abs(move)
  }
  if (!(bend < -clearBend * scale && fall < -clearBend * scale)) return false
  // Where the gradient is all rounding, so is its change. A cusp's slope is still there much further on.
  const far = x.map((entry, j) => entry + (y[j] - entry) / Math.sqrt(cuspShare))
  const rise = problem.penalty ? problem.penalty.value(far.slice()) - problem.penalty.value(x.slice()) : 0
  const slope = covector(H, f.subgradient(x, far))
  return slope.reduce((sum, entry, j) => sum + entry * (far[j] - x[j]), rise) < 0
}
