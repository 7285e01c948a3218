// The first prox step of an iteration, and the search for its λ by backtracking.
import type { Oracle } from '../../problem/oracle.js'
import type { ProxStep } from '../../problem/prox/prox-step.js'
import { sizeOf } from '../../space/hilbert-space.js'

/** Step 1 of most methods, y = prox(x, x, λ, C), with the λ it used. */
export interface Prediction<V> {
  readonly step: ProxStep<V>
  readonly lambda: number
  /** The λ to try first next time. */
  readonly nextLambda: number
  /** u − v, if the search for λ needed it. */
  readonly mismatch?: V
}

/** The strain of a step is λ‖u − v‖/‖x − y‖. That it stays below 1 is all that the proofs use of λ < 1/L. */
export const allowedStrain = 0.8
/** λ is doubled below this share of the strain that is allowed, which leaves it room to double again. */
export const roomyShare = 1 / 4
/** A move of this share of the point is the rounding of a prox step, and has no strain to speak of. */
export const roundingMove = 4 * Number.EPSILON

/** λ stops growing when a step could go this many times the size of x. */
export const longestMove = 1e3
/** No search for λ halves or doubles it more often than this. */
export const mostTries = 60

/** A first λ moves x by this share of its size. */
const openingMove = 0.1
/** One trial far off says little of F nearby, so it halves λ at most this often. */
const mostHalvings = 8
/** A trial at which F is not finite says nothing of how far to go back, and halves λ this often. */
const blindHalvings = 2
/** Where f(x,·) is curved, a λ this many times past its curvature gains nothing and makes the prox step harder. */
const mostBend = 100

function openingStep<V>({ space: H, operator }: Oracle<V>, x: V): number {
  const lambda = (openingMove * sizeOf(H, x)) / H.norm(operator(x))
  return lambda > 0 && lambda < Infinity ? lambda : 1
}

function bendsLittle<V>(
  { space: H, operator }: Oracle<V>,
  { at, y }: ProxStep<V>,
  lambda: number,
  move: number,
): boolean {
  return lambda * H.distance(operator(y), operator(at)) < mostBend * move
}

/** The prediction with a given λ. */
export function predict<V>(oracle: Oracle<V>, x: V, lambda: number, epsilon?: number): Prediction<V> {
  return { step: oracle.prox(x, x, lambda, epsilon), lambda, nextLambda: lambda }
}

/**
 * Halves `trial` (0 at first) until the strain is allowed and F is finite, and doubles it where there is room. Powers of
 * two let a factorised prox step be reused for long stretches.
 */
export function backtrack<V>(oracle: Oracle<V>, x: V, trial: number, epsilon?: number): Prediction<V> {
  const H = oracle.space
  let lambda = trial || openingStep(oracle, x)
  for (let tries = 0; ; tries++) {
    const step = oracle.prox(x, x, lambda, epsilon)
    const mismatch = oracle.mismatch(step)
    const move = H.distance(x, step.y)
    const strain = move === 0 ? 0 : (lambda * H.norm(mismatch)) / move
    const size = sizeOf(H, x)
    const isRounding = move <= roundingMove * size && strain < Infinity
    if (strain <= allowedStrain || isRounding || tries === mostTries) {
      const hasRoom =
        strain < roomyShare * allowedStrain &&
        move > 0 &&
        bendsLittle(oracle, step, lambda, move) &&
        lambda * H.norm(step.u) < longestMove * size
      // A point that does not move says nothing of the scale of f.
      return { step, mismatch, lambda, nextLambda: move === 0 ? trial : hasRoom ? 2 * lambda : lambda }
    }
    const halvings = strain < Infinity ? Math.ceil(Math.log2(strain / allowedStrain)) : blindHalvings
    lambda /= 2 ** Math.min(mostHalvings, halvings)
  }
}

/** About the longest λ that backtracking allows at x: a first step for rules that seldom or never lengthen it. */
export function longestStep<V>(oracle: Oracle<V>, x: V): number {
  for (let trial = 0, tries = 0; ; tries++) {
    const { lambda, nextLambda } = backtrack(oracle, x, trial)
    if (lambda < trial || nextLambda <= lambda || tries === mostTries) return lambda
    trial = nextLambda
  }
}
