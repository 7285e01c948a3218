// Newton's steps by GMRES, which needs neither coordinates nor a Jacobian. All is measured in the space's norm.
import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { gmres } from '../linearise/gmres.js'
import { mostNewtonSteps, vanished } from '../linearise/newton-steps.js'
import { differenceShare } from '../linearise/probes.js'
import { patience, type Reached } from './descent.js'
import type { Point } from './system.js'

/** A solve cuts the residual by this much. A direction is flat if it asks for a move of the second, times the point. */
const [solveGain, flatMove] = [1e-4, 1e12]
/** Less of a step than this is not worth trying. */
const leastShare = 1e-14

/** The point of the set that stands for x; undefined where F is. */
export function pointAt<V>({ space: H, project, operator }: OpenProblem<V>, given: V): Point<V> | undefined {
  const x = project(given)
  const value = operator(x)
  return Number.isFinite(H.norm(value)) ? { x, value } : undefined
}

/** F′(x)v for a unit v, by a difference between members of the set. */
function slopeAt<V>(oracle: OpenProblem<V>, { x, value }: Point<V>): (v: V) => V {
  const { space: H, problem, project, operator, work } = oracle
  const derivative = problem.bifunction.structure?.F.derivative
  if (derivative) return (v) => work.adopt('the derivative of F', derivative(work.detach(x), work.detach(v)))
  const h = differenceShare * sizeOf(H, x)
  return (v) => {
    const ahead = H.combine(1, x, h, v)
    if (problem.set.contains(ahead, 0)) return H.scale(1 / h, H.subtract(operator(ahead), value))
    // The two sides are 2hv apart, but only hv where a bound is in the way. Moving the back one up evens that out.
    const [front, back] = [ahead, H.combine(1, x, -h, v)].map((y) => project(y))
    const inside = H.subtract(H.subtract(front, back), H.scale(h, v))
    return H.scale(1 / h, H.subtract(operator(front), operator(project(H.add(back, inside)))))
  }
}

export function* krylovDescent<V>(
  oracle: OpenProblem<V>,
  from: Point<V>,
  mostProducts: number,
  tolerance: number,
): Generator<Reached<V>, Point<V>> {
  const H = oracle.space
  let [here, mark, misfit, isOffered] = [from, H.norm(from.value), 0, false]
  for (let k = 0, idle = 0; k < mostNewtonSteps && idle < patience && H.norm(here.value) > 0; k++, idle++) {
    const { x, value } = here
    const [now, way] = [H.norm(value), Math.max(H.norm(x), H.norm(from.x)) || 1]
    const limits = { target: solveGain * now, mostSteps: mostProducts, longestMove: flatMove * sizeOf(H, x) }
    const { basis, coefficients } = gmres(H, slopeAt(oracle, here), value, limits)
    const length = Math.hypot(...coefficients)
    misfit = length / way || 1
    if (!(length > 0 && length < Infinity)) break
    const step = H.linearCombination(coefficients, basis)
    let next: Point<V> | undefined
    for (let share = 1; !next && share > leastShare && share * misfit > Number.EPSILON; share /= 4) {
      const tried = pointAt(oracle, H.combine(1, x, -share, step))
      if (tried && H.norm(tried.value) < (1 - share / 4) * now) next = tried
    }
    if (!next) break
    here = next
    if (H.norm(here.value) < mark / 2) [mark, idle] = [H.norm(here.value), 0]
    const isCandidate: boolean = !isOffered && misfit * (H.norm(here.value) / now) <= vanished * tolerance
    isOffered ||= isCandidate
    yield { ...here, misfit, isCandidate }
  }
  if (misfit <= Math.sqrt(tolerance)) yield { ...here, misfit, isCandidate: true }
  return here
}
