// The engine of first-order steps with Anderson's acceleration.

import { sizeOf } from '../../../space/hilbert-space.js'
import type { Task } from '../task.js'
import { Anderson } from './anderson.js'
import { type Engine, longestStep, merit, type Trial } from './trial.js'

export interface Acceleration {
  readonly memory: number
  /** Accelerate the extragradient map, which costs two evaluations but also converges where F rotates. */
  readonly looksAhead: boolean
}

/** The strain λ·(slope of F) is kept in the first range, or in the second if it looks ahead, and is reset to the third. */
const [plainStrain, aheadStrain, aimedStrain] = [[0.2, 2], [0.15, 0.95], 0.7] as const
/** A first step of unknown scale is only a probe of this share, since a long one could throw away a good start. */
const firstShare = 1e-8
/** Where F is flat, λ grows by this factor, or by enough to move the point by the second share. */
const [stepGrowth, visibleMove] = [16, 0.1]
/** A step into undefined ground is cut by this factor, at most so many times: enough to cross the range of a float. */
const [retreat, mostSetbacks] = [4, 60]
/** A slope over a move shorter than the first share is rounding. One over more than the second may be a far wall's, and cuts λ at most by the third. */
const [shortestMove, localMove, deepestCut] = [1e-14, 1e-4, 0.01]
/** An extrapolation is short below this share of the point. It may be this many times the point, or worse than the best. */
const [shortLeap, longestLeap, worstLoss] = [1e-3, 10, 10]
/** The cosine between a leap and the plain step, below which the leap runs against the flow. */
const againstFlow = -0.5

/** The next λ after a trial whose strain, measured over `move`, was too low. */
function lengthened<V>(task: Task<V>, trial: Trial<V>, strain: number, move: number): number {
  const growth = Math.min(Math.max(stepGrowth, (visibleMove * trial.size) / move), aimedStrain / strain)
  return Math.min(trial.step * growth, longestStep(task, trial))
}

/** The same where it was too high. */
function shortened<V>({ step, size }: Trial<V>, strain: number, move: number): number {
  return step * Math.max(move > localMove * size ? deepestCut : 0, aimedStrain / strain)
}

/**
 * Anderson acceleration of z ↦ x − λF(x) with x = P(z), so that F is only ever evaluated in C. λ follows the slope of F.
 * A point that is much worse than the best, or at which F is not finite, sends the engine back to the best.
 */
export function* accelerated<V>(task: Task<V>, from: Trial<V>, { memory, looksAhead }: Acceleration): Engine<V> {
  const { oracle, F } = task
  const H = oracle.space
  const history = new Anderson(H, memory)
  const [lowStrain, highStrain] = looksAhead ? aheadStrain : plainStrain
  let lambda = from.step * (from.isGuess ? firstShare : 1)
  let best = from
  let previous = from
  let isPlain = true
  let z = H.combine(1, from.x, -lambda, from.Fx)
  const restart = (at: Trial<V>, step: number): void => {
    history.clear()
    lambda = step
    previous = at
    isPlain = true
    z = H.combine(1, at.x, -lambda, at.Fx)
  }
  for (let setbacks = 0; setbacks < mostSetbacks; ) {
    const x = oracle.resolvent(z, lambda)
    const Fx = F(x)
    let image = H.combine(1, x, -lambda, Fx)
    let other = previous
    if (looksAhead && Number.isFinite(H.norm(image))) {
      const y = oracle.resolvent(image, lambda)
      other = { ...previous, x: y, Fx: F(y) }
      image = H.combine(1, x, -lambda, other.Fx)
    }
    const residual = H.subtract(image, z)
    const length = H.norm(residual)
    if (!Number.isFinite(length)) {
      restart(best, isPlain ? lambda / retreat : lambda)
      setbacks++
      continue
    }
    const isBetter = length / lambda < merit(best)
    // While short extrapolations keep gaining, neither the slope nor the size is worth a pass over the vectors.
    const isCruising = isBetter && !looksAhead && previous.correction < shortLeap * previous.size && !isPlain
    const move = isCruising ? 0 : H.distance(x, other.x)
    const strain = move > 0 ? (lambda * H.distance(Fx, other.Fx)) / move : 0
    const size = isCruising ? previous.size : sizeOf(H, x)
    let trial: Trial<V> = { x, Fx, size, step: lambda, length, correction: Infinity }
    const longer = isPlain && strain < lowStrain ? lengthened(task, trial, strain, move) : 0
    if (strain > highStrain && move > shortestMove * size)
      restart(isBetter ? trial : best, shortened(trial, strain, move))
    else if (longer > 2 * lambda) restart(trial, longer)
    else if (!isPlain && merit(trial) > worstLoss * merit(best)) restart(best, lambda)
    else {
      const next = history.next(image, residual)
      const leap = H.subtract(next, z)
      const correction = H.norm(leap)
      // Where F fades with distance, its residual falls on the way out; a true Newton step never runs against the flow.
      const isSound = H.inner(leap, residual) >= againstFlow * correction * length
      const reach = longestLeap * (size + length)
      isPlain = next === image
      if (isSound && !isPlain) trial = { ...trial, correction }
      previous = trial
      if (!isSound) restart(trial, lambda)
      else z = correction > reach ? H.combine(1, z, reach / correction, leap) : next
    }
    if (isBetter) best = trial
    yield { trial, live: [z, best, previous, history.live] }
    if (length === 0) return
  }
}
