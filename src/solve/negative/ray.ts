// Evidence that a problem has no solution: a ray within the set along which the force never lets up.

import { largest, type Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { innerTerms } from '../linearise/terms.js'

/** The ray is followed in strides of this factor, out to the second, and must be clear of rounding up to the third. */
const [stride, horizon, leastClear] = [1e4, 1e100, 1e8]
/** The force counts as lost in rounding once it is less than this many times what the last digits of the point change. */
const roundingMargin = 64
/** Coordinates that have moved less than this share of the others have stayed where they were. */
const settledShare = 1e-12

/**
 * A solution p of a pseudomonotone problem has ⟨F(y), y − p⟩ ≥ 0 for every member y. Whether y rules out even the p
 * within a stride of x that suits this best, as it does not if F has grown towards some other part of the set.
 */
function rulesOut<V>({ space: H, operator, project, problem }: OpenProblem<V>, x: V, y: V): boolean {
  if (problem.penalty) return true
  const force = operator(y)
  const rival = project(H.combine(1, x, (-stride * sizeOf(H, x)) / H.norm(force), force))
  return H.inner(force, H.subtract(y, rival)) < 0
}

/**
 * Whether F pushes along `direction` all the way out from the member x, neither fading nor growing. A force that grows
 * shows only that the problem is not monotone.
 */
function pushesAlong<V>(oracle: OpenProblem<V>, x: V, direction: V): boolean {
  const { space: H, f, operator, problem, work } = oracle
  const size = sizeOf(H, x)
  const way = H.scale(size / H.norm(direction), direction)
  // The set is convex, so it holds all of the ray if it holds the far end, which F may be too rough to follow.
  if (!problem.set.contains(work.detach(H.combine(1, x, horizon, way)))) return false
  const penalty = (y: V): number => problem.penalty?.value(work.detach(y)) ?? 0
  const push = (y: V, times: number): number => -H.inner(operator(y), way) - (penalty(y) - penalty(x)) / times
  // A direction is known only to some digits, and along a level one the rest of them would pass for a push.
  const faintest = innerTerms(H, operator(x), way) / leastClear
  let [first, last]: [number | undefined, V] = [undefined, x]
  for (let times = stride; times <= horizon; times *= stride) {
    const y = H.combine(1, x, times, way)
    const found = push(y, times)
    const noise =
      roundingMargin *
      Math.max(...[3, -5].map((ulps) => Math.abs(push(H.scale(1 + ulps * Number.EPSILON, y), times) - found)))

    // A gradient means nothing where its function has overflowed.
    if (first === undefined && !Number.isFinite(f.value(x, y))) return false
    if (first !== undefined && noise > first / 4) return times > leastClear && rulesOut(oracle, x, last)
    first ??= found
    if (!(found > faintest && found >= first / 2 && found <= 2 * first)) return false
    last = y
  }
  return rulesOut(oracle, x, last)
}

/** The direction, or its part in the coordinates that truly move, if it is that of such a ray from x. */
export function rayFrom<V>(oracle: OpenProblem<V>, x: V, direction: V): V | undefined {
  if (!(oracle.space.norm(direction) > 0)) return undefined
  const top = direction instanceof Float64Array ? largest(direction) : 0
  const trimmed =
    top > 0 && ((direction as Vector).map((entry) => (Math.abs(entry) > settledShare * top ? entry : 0)) as V)
  return (trimmed ? [direction, trimmed] : [direction]).find((each) => pushesAlong(oracle, x, each))
}
