// The extragradient method.
import { requireKnownKeys } from '../../argument/checks.js'
import type { Oracle } from '../../problem/oracle.js'
import type { GenericMethod, StateWith } from '../method.js'
import { fromParts } from '../parts/compose.js'
import { extragradientCorrection } from '../parts/corrections.js'
import { backtrack } from '../parts/prediction.js'
import { givenStep } from '../parts/step-rules.js'
import type { Sequence } from '../sequence.js'

export type ExtragradientState<V> = StateWith<V, 'y', 'lambda' | 'nextLambda'>

/** The method's step with backtracking, for a search that keeps its own state. */
export function extragradientStep<V>(oracle: Oracle<V>, state: ExtragradientState<V>): ExtragradientState<V> {
  const { x } = state
  const { step, lambda, nextLambda } = backtrack(oracle, x, state.nextLambda)
  return { x: oracle.prox(step.y, x, lambda).y, y: step.y, lambda, nextLambda }
}

/**
 * Korpelevich (1976): y = P(x − λFx) and x⁺ = P(x − λFy). For bifunctions, Quoc, Muu and Nguyen (2008): y = prox(x, x, λ)
 * and x⁺ = prox(y, x, λ). For a pseudomonotone f it converges weakly.
 */
export function extragradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
  } = {},
): GenericMethod<'y', 'lambda' | 'nextLambda'> {
  requireKnownKeys('extragradient', options, ['step'])
  const name = 'extragradient'
  return fromParts(name, givenStep(name, options.step), extragradientCorrection)
}
