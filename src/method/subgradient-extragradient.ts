import { requireKnownKeys } from '../argument/checks.js'
import type { Oracle } from '../problem/oracle.js'
import { type ExtragradientState, extragradientStart } from './extragradient.js'
import { builtIn, type GenericMethod, type Sequence, stepSequence } from './method.js'
import { predict } from './parts/prediction.js'

/** y = prox(x, x, λ, C), T = {w : ⟨x − λu − y, w − y⟩ ≤ 0} and x⁺ = prox(y, x, λ, T) */
export function subgradientExtragradientStep<V>(
  oracle: Oracle<V>,
  state: ExtragradientState<V>,
  scheduled?: number,
): ExtragradientState<V> {
  const H = oracle.space
  const { x } = state
  const { step, lambda, nextLambda } = predict(oracle, x, scheduled, state.nextLambda)
  const { y, u } = step
  const normal = H.subtract(H.combine(1, x, -lambda, u), y)
  // Inside C the normal is 0, but comes out as rounding error that points anywhere.
  const isRounding = H.norm(normal) <= 1e-13 * (H.norm(x) + H.norm(y))
  return {
    x: oracle.proxOnHalfSpace(y, x, lambda, { normal: isRounding ? H.zero : normal, point: y }),
    y,
    lambda,
    nextLambda,
  }
}

/**
 * Censor, Gibali and Reich (2011): the extragradient method with its second step over a half-space in place of C. For a
 * pseudomonotone f it converges weakly.
 */
export function subgradientExtragradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
  } = {},
): GenericMethod<'y', 'lambda' | 'nextLambda'> {
  requireKnownKeys('subgradientExtragradient', options, ['step'])
  const name = 'subgradient-extragradient'
  const stepAt = stepSequence(name, options.step)
  return builtIn(
    {},
    {
      name,
      initial: extragradientStart,
      step: (oracle, state, k) => subgradientExtragradientStep(oracle, state, stepAt?.(k)),
    },
  )
}
