// Halpern's subgradient method for equilibrium and fixed-point problems.
import { requireBetween, requireKnownKeys } from '../../argument/checks.js'
import type { GenericMethod } from '../method.js'
import { contraction } from '../parts/corrections.js'
import { allowedStrain, backtrack, predict } from '../parts/prediction.js'
import { farthestRelaxation, roomToRelax } from '../parts/relaxation.js'
import { alphaSequence, type Sequence, stepSequence } from '../sequence.js'
import { builtIn } from '../traits.js'

/** The default ω, as a share of 1 − β. The theorem asks for less than ½. */
const usualOmega = 0.45

/**
 * Thang and Khoa (2022), Algorithm 3.2: y = prox(x, x, λ), d = x − y − λ(u − v), ρ = ⟨x − y, d⟩/‖d‖², z = x − ρd and
 * x⁺ = p = αₖx₀ + (1 − αₖ)z. With fixed-point maps it is Algorithm 4.1: x⁺ is the (1 − ω)p + ωSⱼp farthest from p. For a
 * pseudomonotone f it converges in norm to the solution nearest the start. The state of xₖ₊₁ holds yₖ, zₖ, pₖ, ρₖ, λₖ and εₖ.
 */
export function halpernSubgradient(
  options: {
    /** λₖ, below 1/L. Left out, it is found by backtracking. */
    readonly step?: Sequence
    /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
    readonly alpha?: Sequence
    /** ω, below (1 − β)/2 for every map. By default nine tenths of that. */
    readonly omega?: number
  } = {},
): GenericMethod<'y' | 'z' | 'p', 'rho' | 'lambda' | 'nextLambda' | 'epsilon'> {
  requireKnownKeys('halpernSubgradient', options, ['step', 'alpha', 'omega'])
  const name = 'halpern-subgradient'
  const stepAt = stepSequence(name, options.step)
  const alphaAt = alphaSequence(name, options.alpha)
  return builtIn(
    { nearest: true, fixedPoints: true, memoryless: true, alpha: alphaAt },
    {
      name,
      initial: (oracle) => {
        if (options.omega !== undefined)
          requireBetween(`${name}: omega`, options.omega, 0, roomToRelax(oracle) / 2, '()')
        const x = oracle.start
        return { x, y: x, z: x, p: x, rho: 0, lambda: 0, nextLambda: 0, epsilon: 0 }
      },
      step: (oracle, { x, nextLambda: trial, rho: lastRho }, k) => {
        const { space: H, start: x0, maps } = oracle
        const alpha = alphaAt(k)
        // The theorem asks for ρₖεₖ ≤ αₖ³. With a given λ, L is unknown, and the last ρ stands in for its bound.
        const epsilon = ((1 - allowedStrain) * alpha * alpha * alpha) / Math.max(1, lastRho)
        const prediction = stepAt ? predict(oracle, x, stepAt(k), epsilon) : backtrack(oracle, x, trial, epsilon)
        const { d, rho } = contraction(oracle, x, prediction)
        const z = H.combine(1, x, -rho, d)
        const p = H.combine(alpha, x0, 1 - alpha, z)
        const next =
          maps.length > 0 ? farthestRelaxation(oracle, p, options.omega ?? usualOmega * roomToRelax(oracle)) : p
        const { step, lambda, nextLambda } = prediction
        return { x: next, y: step.y, z, p, rho, lambda, nextLambda, epsilon }
      },
    },
  )
}
