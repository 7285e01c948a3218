import { requireBetween, requireKnownKeys } from '../argument/checks.js'
import { alphaSequence, builtIn, type GenericMethod, type Sequence, stepSequence } from './method.js'
import { contraction } from './parts/contraction.js'
import { predict } from './parts/prediction.js'

/**
 * Shehu, Dong and Jiang (2018): Algorithm 3.2 for a variational inequality, with z = x − γρd. For a pseudomonotone F it
 * converges in norm to the solution nearest the start.
 */
export function halpernProjection(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
    /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
    readonly alpha?: Sequence
    /** γ in (0, 2). By default 1.5. */
    readonly gamma?: number
  } = {},
): GenericMethod<'y' | 'z', 'rho' | 'lambda' | 'nextLambda'> {
  requireKnownKeys('halpernProjection', options, ['step', 'alpha', 'gamma'])
  const name = 'halpern-projection'
  const stepAt = stepSequence(name, options.step)
  const alphaAt = alphaSequence(name, options.alpha)
  const gamma = requireBetween(`${name}: gamma`, options.gamma ?? 1.5, 0, 2, '()')
  return builtIn(
    { nearest: true, operatorOnly: true, alpha: alphaAt },
    {
      name,
      initial: ({ start: x }) => ({ x, y: x, z: x, rho: 0, lambda: 0, nextLambda: 0 }),
      step: (oracle, { x, nextLambda: trial }, k) => {
        const { space: H, start: x0 } = oracle
        const alpha = alphaAt(k)
        const prediction = predict(oracle, x, stepAt?.(k), trial)
        const { d, rho } = contraction(oracle, x, prediction)
        const z = H.combine(1, x, -gamma * rho, d)
        const { step, lambda, nextLambda } = prediction
        return { x: H.combine(alpha, x0, 1 - alpha, z), y: step.y, z, rho, lambda, nextLambda }
      },
    },
  )
}
