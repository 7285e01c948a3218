// The subgradient extragradient method.
import { requireKnownKeys } from '../../argument/checks.js'
import type { GenericMethod } from '../method.js'
import { fromParts } from '../parts/compose.js'
import { halfSpaceCorrection } from '../parts/corrections.js'
import { givenStep } from '../parts/step-rules.js'
import type { Sequence } from '../sequence.js'

/**
 * Censor, Gibali and Reich (2011): y = P(x − λFx) and x⁺ = P_T(x − λFy), where the half-space
 * T = {w : ⟨x − λFx − y, w − y⟩ ≤ 0} holds C. For a pseudomonotone f it converges weakly.
 */
export function subgradientExtragradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
  } = {},
): GenericMethod<'y', 'lambda' | 'nextLambda'> {
  requireKnownKeys('subgradientExtragradient', options, ['step'])
  const name = 'subgradient-extragradient'
  return fromParts(name, givenStep(name, options.step), halfSpaceCorrection)
}
