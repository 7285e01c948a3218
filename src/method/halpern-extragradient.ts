import { requireKnownKeys } from '../argument/checks.js'
import { extragradientStart } from './extragradient.js'
import { alphaSequence, builtIn, type GenericMethod, type Sequence, stepSequence } from './method.js'
import { subgradientExtragradientStep } from './subgradient-extragradient.js'

/**
 * Hieu (2017): a subgradient extragradient step to z, then x⁺ = αₖx₀ + (1 − αₖ)z. For a pseudomonotone f it converges in
 * norm to the solution nearest the start.
 */
export function halpernExtragradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
    /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
    readonly alpha?: Sequence
  } = {},
): GenericMethod<'y' | 'z', 'lambda' | 'nextLambda'> {
  requireKnownKeys('halpernExtragradient', options, ['step', 'alpha'])
  const name = 'halpern-extragradient'
  const stepAt = stepSequence(name, options.step)
  const alphaAt = alphaSequence(name, options.alpha)
  return builtIn(
    { nearest: true, alpha: alphaAt },
    {
      name,
      initial: (oracle) => ({ ...extragradientStart(oracle), z: oracle.start }),
      step: (oracle, state, k) => {
        const { space: H, start: x0 } = oracle
        const alpha = alphaAt(k)
        const { x: z, y, lambda, nextLambda } = subgradientExtragradientStep(oracle, state, stepAt?.(k))
        return { x: H.combine(alpha, x0, 1 - alpha, z), y, z, lambda, nextLambda }
      },
    },
  )
}
