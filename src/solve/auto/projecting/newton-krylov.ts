// Newton's method without a Jacobian, made global by the proximal point method.

import { sizeOf } from '../../../space/hilbert-space.js'
import { gmres } from '../../linearise/gmres.js'
import { roundingLevel } from '../../linearise/rounding.js'
import type { Task } from '../task.js'
import { type Engine, merit, stepRounding, type Trial } from './trial.js'

/** A good step divides the pull μ by the first, or by the second just after a refusal. */
const [easing, waryEasing] = [8, 2]
/** A refusal multiplies it by the first, and by the second once there have been more than a few in a row. */
const [tightening, hardTightening, fewRefusals] = [4, 10, 2]
/** Differences follow the residual down, within this range of shares of the point. */
const [longestDifference, shortestDifference] = [1e-6, 1e-9]
/** A Krylov solve cuts its residual by this much, and a whole unregularised subproblem by the second. */
const [solveGain, subproblemGain] = [1e-3, 1e-2]
/** A direction is flat if it asks for a move of this many times the point. No move is longer than the second. */
const [flatMove, longestMove] = [1e6, 1e3]
/** A subproblem gets this many semismooth steps, of which the second may fail to halve its residual. */
const [mostRounds, mostMisses] = [12, 4]
/** A proximal step needs its subproblem's residual below this share of its pull: as aimed for, and as accepted. */
const [aimedError, allowedError] = [0.3, 0.7]
/** Any other step must cut the lowest residual so far to this share. */
const sufficientGain = 0.9
/** The engine gives up after this many refusals in a row, or once the pull is this many times F's slope. */
const [mostRefusals, strongestPull] = [12, 1e4]
/** The steps that may run against the force, where that is allowed at all. */
const mostChases = 20

/** Semismooth steps on the normal map z ↦ λF(x) + λμ(x − centre) + z − x with x = P(z). Undefined if they gain nothing. */
function* proximalPoint<V>(
  { oracle, F }: Task<V>,
  centre: Trial<V>,
  mu: number,
  mostSteps: number,
): Generator<undefined, V | undefined> {
  const H = oracle.space
  const { step, size } = centre
  const normalMap = (z: V): { z: V; x: V; value: V } => {
    const x = oracle.resolvent(z, step)
    return { z, x, value: H.add(H.combine(step, F(x), step * mu, H.subtract(x, centre.x)), H.subtract(z, x)) }
  }
  let current = normalMap(H.combine(1, centre.x, -step, centre.Fx))
  let length = H.norm(current.value)
  const first = length
  let best = { x: current.x, length }
  for (let round = 0, misses = 0; round < mostRounds && misses < mostMisses && Number.isFinite(length); round++) {
    const { z, value } = current
    const scale = Math.max(size, H.norm(z))
    const h = Math.min(longestDifference * scale, Math.max(shortestDifference * scale, subproblemGain * length))
    const derivative = (v: V): V => H.scale(1 / h, H.subtract(value, normalMap(H.combine(1, z, -h, v)).value))
    const { basis, coefficients } = gmres(H, derivative, value, {
      target: solveGain * length,
      mostSteps,
      longestMove: flatMove * scale,
    })
    const leap = Math.hypot(...coefficients)
    if (!(leap > 0)) break
    current = normalMap(
      H.combine(1, z, -Math.min(1, (longestMove * scale) / leap), H.linearCombination(coefficients, basis)),
    )
    length = H.norm(current.value)
    if (!(length < best.length / 2)) misses++
    if (length < best.length) best = { x: current.x, length }
    const enough = mu === 0 ? subproblemGain * first : aimedError * step * mu * H.distance(current.x, centre.x)
    if (length <= Math.max(enough, (Number.EPSILON / 2) * scale)) return current.x
    yield
  }
  return best.length < first ? best.x : undefined
}

/**
 * A step is taken if it lowers the residual, or if it solves the problem with F + μ(x − centre) well enough to be a
 * proximal step, which brings it nearer every solution. μ falls after a step, and rises after a refusal.
 */
export function* newtonKrylov<V>(task: Task<V>, from: Trial<V>, mostSteps: number, mayChase: boolean): Engine<V> {
  const { oracle, F } = task
  const { space: H, resolvent } = oracle
  const { step } = from
  const residualAt = (x: V, Fx: V): number => H.distance(x, resolvent(H.combine(1, x, -step, Fx), step))
  let [centre, lowest, chases, lastDistance] = [from, merit(from), mayChase ? mostChases : 0, Infinity]
  for (let mu = 0, refusals = 0; refusals < mostRefusals && mu * step < strongestPull && (mu > 0 || refusals === 0); ) {
    const x = yield* proximalPoint(task, centre, mu, mostSteps)
    let modelError = 0
    if (x !== undefined) {
      const [Fx, move] = [F(x), H.subtract(x, centre.x)]
      const [distance, length, noise] = [H.norm(move), residualAt(x, Fx), stepRounding * centre.size]
      const gain = Math.max(length, noise) / Math.max(centre.length, noise)
      const trial = { x, Fx, step, length, size: sizeOf(H, x), correction: distance * Math.min(1, gain) }
      modelError = (mu === 0 ? length : residualAt(x, H.combine(1, Fx, mu, move))) / (step * distance)
      // Once the residual is rounding error, shrinking steps are the only sign of progress in F's softest parts.
      const isAtRounding = length <= roundingLevel * centre.size
      const isPolish = isAtRounding && distance < lastDistance / 2
      const isBetter = merit(trial) < sufficientGain * lowest || (!isAtRounding && modelError < allowedError * mu)
      const isChasing = !oracle.problem.penalty && H.inner(centre.Fx, move) > (merit(centre) * distance) / 2
      if (isPolish || (isBetter && (!isChasing || chases-- > 0))) {
        ;[centre, lastDistance, lowest] = [trial, distance, Math.min(lowest, merit(trial))]
        mu /= refusals > 0 ? waryEasing : easing
        refusals = 0
        yield { trial }
        if (distance === 0) return
        continue
      }
      if (Math.min(distance, centre.length) <= noise) return
    }
    refusals++
    const firstPull = Math.min(modelError > 0 ? modelError : Infinity, merit(centre) / centre.size)
    mu = mu > 0 ? mu * (refusals > fewRefusals ? hardTightening : tightening) : firstPull
  }
}
