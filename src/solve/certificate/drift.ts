// Far from the start, a residual can be small only because F fades, or because x is huge. These tests tell such points
// from solutions.
import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import { roundingLevel } from '../scale.js'
import type { Site } from './residual.js'

export const nearUnderflow = 1e-290

/** Whether F is 0 at x only because it underflows on the way there from `origin`. */
export function underflows<V>({ space: H, operator }: OpenProblem<V>, x: V, origin: V, forceAtOrigin: number): boolean {
  const forceAt = (share: number): number => H.norm(operator(H.combine(1 - share, x, share, origin)))
  if (H.distance(x, origin) === 0) return false
  let [dead, live] = [0, 2 ** -20]
  let force = forceAt(live)
  for (; force === 0 && live < 1; force = forceAt(live)) [dead, live] = [live, 32 * live]
  for (let round = 0; dead > 0 && round < 40 && force > nearUnderflow; round++) {
    const middle = (dead + live) / 2
    const found = forceAt(middle)
    if (found === 0) dead = middle
    else [live, force] = [middle, found]
  }
  return force > 0 && force <= nearUnderflow && force / forceAtOrigin < 1e-10
}

/**
 * Whether some coordinate has travelled, is still pushed onward by a force too small to show in the residual, and would
 * be pushed on just the same, only more weakly, from further out.
 */
export function fadesOutward<V>(oracle: OpenProblem<V>, site: Site<V>, step: number, origin: V): boolean {
  const H = oracle.space
  if (!isCoordinateSpace(H) || H.metric.kind === 'gram') return false
  const [x, Fx, from] = [site.x, site.Fx, origin] as Vector[]
  const unseen = (4 * roundingLevel * site.size) / step
  let further: Vector | undefined
  for (let j = 0; j < x.length; j++) {
    const travel = x[j] - from[j]
    if (!(Math.abs(Fx[j]) < unseen && Math.abs(travel) > 0.01 * site.size && Fx[j] * Math.sign(travel) < 0)) continue
    further ??= x.slice()
    further[j] += travel / 8
  }
  if (!further) return false
  const y = oracle.project(further as V) as Vector
  const Fy = oracle.operator(y as V) as Vector
  const fades = (ratio: number): boolean => ratio > 0 && ratio < 0.9
  return further.some(
    (aim, j) => aim !== x[j] && Math.abs(y[j] - aim) < 1e-6 * Math.abs(aim - x[j]) && fades(Fy[j] / Fx[j]),
  )
}

/**
 * Whether a nearly constant F has slid along a curved boundary that flattens out, as for the least b with b ≥ 1/a: twice
 * and four times as far out, the set still has points that are better, by ever less.
 */
export function slidesOutward<V>(
  { space: H, project, operator, problem }: OpenProblem<V>,
  { x, Fx, force, size }: Site<V>,
  step: number,
  origin: V,
): boolean {
  if (problem.set.constraints || problem.set.isWholeSpace || problem.penalty || step * force < 100 * size) return false
  const travel = H.subtract(x, origin)
  const [near, far] = [1, 3].map((times) => project(H.combine(1, x, times, travel)))
  const [first, second] = [H.inner(Fx, H.subtract(x, near)), H.inner(Fx, H.subtract(near, far))]
  const slides = H.distance(x, near) > size / 2 && H.distance(near, far) > size
  return slides && second >= 0 && second < 0.9 * first && H.inner(operator(near), H.subtract(x, near)) > 0
}
