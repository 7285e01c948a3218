// The prox residual: the figure that papers plot. It is cheap, and small at every solution, but proves nothing alone.
import type { OpenProblem } from '../../../problem/open-problem.js'

/** The step grows by at least the first until its move is that near the probe, and by the second where nothing has moved. */
const [leastGrowth, mostGrowth] = [4, 1e10]
/** A move this many times shorter than the probe is too short to take a slope over. */
const shortfall = 1e3

/** A point of C and what is known there. */
export interface Site<V> {
  readonly x: V
  /** An element of ∂₂f(x,x). */
  readonly Fx: V
  readonly force: number
  readonly size: number
  /** The distance over which F's slope is measured. */
  readonly probe: number
  /** The longest λ that the arithmetic allows. */
  readonly longestStep: number
}

export interface Residual<V> {
  readonly step: number
  /** prox(x, x, step) */
  readonly y: V
  /** ‖x − y‖ */
  readonly length: number
  /** It comes from values of f, which resolve a smooth direction only to the square root of rounding. */
  readonly restsOnValues?: boolean
  /** The point towards which the slope was measured, if it had to be, and F there. */
  readonly secant?: { readonly toward: V; readonly beyond: V }
}

/**
 * The prox residual at the step 1/L, where L is the slope of F along the residual itself. So the step depends on x alone,
 * scales inversely with f, and is long wherever F is flat.
 */
export function proxResidual<V>(oracle: OpenProblem<V>, { x, Fx, force, probe, longestStep }: Site<V>): Residual<V> {
  const H = oracle.space
  if (force === 0 && !oracle.problem.penalty) return { step: longestStep, y: x, length: 0 }
  const at = (step: number): Residual<V> => {
    const y = oracle.resolvent(H.combine(1, x, -step, Fx), step)
    return { step, y, length: H.distance(x, y) }
  }
  // The length grows with the step, but never faster, so this search cannot overshoot.
  let trial = at(Math.min(longestStep, probe / force))
  while (trial.length < probe / leastGrowth && trial.step < longestStep) {
    trial = at(Math.min(longestStep, trial.step * Math.min(mostGrowth, Math.max(leastGrowth, probe / trial.length))))
  }
  if (!(trial.length > probe / shortfall)) return trial
  const longest = Math.min(1, probe / trial.length)
  // F may be undefined at the far end, on the boundary of C.
  for (const share of [longest, longest / 2]) {
    const toward = share === 1 ? trial.y : H.combine(1 - share, x, share, trial.y)
    const beyond = oracle.f.nearest(toward, Fx)
    const step = (share * trial.length) / H.distance(beyond, Fx)
    if (!(step > 0)) continue
    const { y, length, step: taken } = at(Math.min(longestStep, step))
    // A move of less than x's last digit is lost, but it is not nothing.
    return { step: taken, y, length: length || (Number.EPSILON / 4) * H.norm(x), secant: { toward, beyond } }
  }
  return trial
}
