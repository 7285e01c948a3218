import { requireKnownKeys } from '../argument/checks.js'
import type { Oracle } from '../problem/oracle.js'
import { builtIn, type GenericMethod, type Sequence, type StateWith, stepSequence } from './method.js'
import { predict } from './parts/prediction.js'

export type ExtragradientState<V> = StateWith<V, 'y', 'lambda' | 'nextLambda'>

export function extragradientStart<V>({ start: x }: Oracle<V>): ExtragradientState<V> {
  return { x, y: x, lambda: 0, nextLambda: 0 }
}

/** y = prox(x, x, λ, C) and x⁺ = prox(y, x, λ, C) */
export function extragradientStep<V>(
  oracle: Oracle<V>,
  state: ExtragradientState<V>,
  scheduled?: number,
): ExtragradientState<V> {
  const { x } = state
  const { step, lambda, nextLambda } = predict(oracle, x, scheduled, state.nextLambda)
  return { x: oracle.prox(step.y, x, lambda).y, y: step.y, lambda, nextLambda }
}

/** Korpelevich (1976); for bifunctions Quoc, Muu and Nguyen (2008). For a pseudomonotone f it converges weakly. */
export function extragradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
  } = {},
): GenericMethod<'y', 'lambda' | 'nextLambda'> {
  requireKnownKeys('extragradient', options, ['step'])
  const name = 'extragradient'
  const stepAt = stepSequence(name, options.step)
  return builtIn(
    {},
    { name, initial: extragradientStart, step: (oracle, state, k) => extragradientStep(oracle, state, stepAt?.(k)) },
  )
}
