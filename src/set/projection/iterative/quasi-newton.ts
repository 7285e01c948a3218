// Minimisation from gradients alone, in any space.
import { checkpoint } from '../../../linalg/checkpoint.js'
import { risingRoot } from '../../../linalg/root.js'
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import type { Workspace } from '../../../space/workspace.js'

/** A step, the change of the gradient along it, and their inner product. */
interface Pair<V> {
  readonly step: V
  readonly change: V
  readonly curvature: number
}

interface Settings<V> {
  /** A guess of the largest curvature. */
  readonly stiffness: number
  /** The goal: that the gradient's norm fall by this factor, or to the floor, or that a point pass the test. */
  readonly reduction?: number
  readonly floor?: number
  readonly suffices?: (x: V) => boolean
}

/** How many pairs are kept. Each costs two inner products a step. */
const memory = 12
/** After this many steps without a smaller gradient, what is left of it is noise. */
const patience = 60
const mostSteps = 20 * patience
/** A line search ends once this share of the slope is left. It goes at most this far, which no scaling needs. */
const [flatShare, longestStep] = [0.1, 1e60]
/** Within this factor of the goal the least gradient marks the best point. Further off the last is, having descended most. */
const nearGoal = 100

/** The inverse Hessian of limited-memory BFGS, times v. */
function precondition<V>(H: HilbertSpace<V>, pairs: readonly Pair<V>[], initial: number, v: V): V {
  const shares: number[] = []
  let q = v
  for (let k = pairs.length - 1; k >= 0; k--) {
    shares[k] = H.inner(pairs[k].step, q) / pairs[k].curvature
    q = H.combine(1, q, -shares[k], pairs[k].change)
  }
  q = H.scale(initial, q)
  pairs.forEach(({ step, change, curvature }, k) => {
    q = H.combine(1, q, shares[k] - H.inner(change, q) / curvature, step)
  })
  return q
}

/**
 * Minimises a smooth, strongly convex function by limited-memory BFGS. Only gradients are used, since values lose half
 * the digits near a minimum. It ends at its goal, or when the gradient no longer falls. `scratch` is recycled at each step.
 */
export function minimise<V>(
  H: HilbertSpace<V>,
  scratch: Workspace<V>,
  gradientAt: (x: V) => V,
  start: V,
  { stiffness, reduction = 0, floor = 0, suffices }: Settings<V>,
): V {
  const pairs: Pair<V>[] = []
  let [x, gradient, initial] = [start, gradientAt(start), 1 / stiffness]
  let best = { x, size: H.norm(gradient) }
  const goal = Math.max(floor, reduction * best.size)
  for (let idle = 0, round = 0; best.size > goal && idle < patience && round < mostSteps; idle++, round++) {
    scratch.recycle(undefined)
    const ascent = precondition(scratch.space, pairs, initial, gradient)
    const fall = H.inner(gradient, ascent)
    if (!(fall > 0)) break
    let [y, next] = [x, gradient]
    const slopeAt = (t: number): number => {
      checkpoint()
      y = H.combine(1, x, -t, ascent)
      next = gradientAt(y)
      const slope = -H.inner(next, ascent) / fall
      return Math.abs(slope) <= flatShare ? 0 : slope === -Infinity ? Number.NaN : slope
    }
    risingRoot(slopeAt, -1, 1, longestStep)
    const [step, change] = [H.combine(1, y, -1, x), H.combine(1, next, -1, gradient)]
    const curvature = H.inner(step, change)
    if (curvature > 0) {
      if (pairs.push({ step, change, curvature }) > memory) pairs.shift()
      initial = curvature / H.inner(change, change)
    } else if (pairs.splice(0).length === 0) break
    ;[x, gradient] = [y, next]
    const size = H.norm(gradient)
    if (size < best.size) [best, idle] = [{ x, size }, 0]
    if (idle === 0 && suffices?.(x)) return x
  }
  return best.size <= nearGoal * goal ? best.x : x
}
