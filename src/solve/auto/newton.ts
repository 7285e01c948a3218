import { sizeOf } from '../../space/hilbert-space.js'
import { roundingLevel } from '../linearise/sizes.js'
import { type Engine, type Inclusion, merit, type Trial } from './inclusion.js'

/** A way to solve the inclusion with F(x) + μ(x − centre), roughly. Its generators pause between long stretches. */
export interface Subproblem<V> {
  /** A point of C, `isExact` if it solves the subproblem up to rounding; undefined on failure. */
  solve(centre: Trial<V>, mu: number): Generator<void, { readonly x: V; readonly isExact?: boolean } | undefined>
  /** Drops what was learnt at an earlier centre. False if there was nothing to drop. */
  refresh(centre: Trial<V>): boolean
}

/** The aim, or the first point on the way back to the centre at which F is finite. */
function whereFinite<V>({ oracle: { space: H }, F }: Inclusion<V>, centre: V, aim: V): { x: V; Fx: V } | undefined {
  for (let x = aim, share = 0.9; ; share /= 3) {
    const Fx = F(x)
    if (Number.isFinite(H.norm(Fx))) return { x, Fx }
    if (share <= 0.01) return undefined
    x = H.combine(1 - share, centre, share, aim)
  }
}

/**
 * Newton's method, made global by the proximal point method. A step is taken if it lowers the residual, or if it solves
 * the regularised subproblem well enough to be a proximal step, which brings it nearer every solution. μ falls after a
 * step, and rises after a refusal. `backwardSteps` may run against the flow, to reach a solution that repels.
 */
export function* newton<V>(
  inclusion: Inclusion<V>,
  from: Trial<V>,
  subproblem: Subproblem<V>,
  goesBackward: boolean,
): Engine<V> {
  const { oracle } = inclusion
  const { space: H, resolvent } = oracle
  const { step } = from
  const residualAt = (x: V, Fx: V): V => H.subtract(x, resolvent(H.combine(1, x, -step, Fx), step))
  let centre = from
  let lowest = merit(from)
  let backward = goesBackward ? 20 : 0
  let lastDistance = Infinity
  for (let mu = 0, refusals = 0; refusals < 12 && mu * step < 1e4 && (mu > 0 || refusals === 0); ) {
    const answer = yield* subproblem.solve(centre, mu) as Generator<undefined, { x: V; isExact?: boolean } | undefined>
    const reached = answer && whereFinite(inclusion, centre.x, answer.x)
    let modelError = 0
    if (reached) {
      const { x, Fx } = reached
      const move = H.subtract(x, centre.x)
      const distance = H.norm(move)
      const length = H.norm(residualAt(x, Fx))
      const noise = (roundingLevel / 4) * centre.size
      const gain = Math.max(length, noise) / Math.max(centre.length, noise)
      const isExact = answer?.isExact && mu === 0
      const trial = { x, Fx, step, length, size: sizeOf(H, x), correction: isExact ? 0 : distance * Math.min(1, gain) }
      modelError = (mu === 0 ? length : H.norm(residualAt(x, H.combine(1, Fx, mu, move)))) / (step * distance)
      // Once the residual is rounding error, shrinking steps are the only sign of progress in F's softest parts.
      const isPolish = length <= 4 * noise && distance < lastDistance / 2
      let isTaken = merit(trial) < 0.9 * lowest || isPolish || (length > 4 * noise && modelError < 0.7 * mu)
      if (
        isTaken &&
        !isExact &&
        !isPolish &&
        !oracle.problem.penalty &&
        H.inner(centre.Fx, move) > 0.5 * merit(centre) * distance
      )
        isTaken = backward-- > 0
      if (isTaken) {
        if (!(gain < 0.1) && !isPolish) subproblem.refresh(trial)
        lastDistance = distance
        lowest = Math.min(lowest, merit(trial))
        centre = trial
        mu /= refusals > 0 ? 2 : 8
        refusals = 0
        yield { trial }
        if (distance === 0) return
        continue
      }
      if (Math.min(distance, centre.length) <= noise) return
    }
    if (subproblem.refresh(centre)) continue
    refusals++
    const firstGuess = Math.min(
      Number.isFinite(modelError) && modelError > 0 ? modelError : Infinity,
      merit(centre) / centre.size,
    )
    mu = mu > 0 ? mu * (refusals > 2 ? 10 : 4) : firstGuess
  }
}
