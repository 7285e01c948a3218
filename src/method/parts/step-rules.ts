// The published rules for λ. They are stated with u − v, which for an operator is Fw − Fy.
import { requireBetween, requireKnownKeys, requirePositive } from '../../argument/checks.js'
import type { Oracle } from '../../problem/oracle.js'
import { type Sequence, sequenceBetween, stepSequence } from '../sequence.js'
import { adding } from './compose.js'
import type { MethodPart, Part, PartsState } from './part.js'
import { longestStep, mostTries, predict } from './prediction.js'

/** The option `step` of a method. Left out, the method searches for λ, or takes a rule. */
export function givenStep(method: string, step: Sequence | undefined): Part | undefined {
  const stepAt = stepSequence(method, step)
  return stepAt && { name: 'the given step', stepRule: (oracle, { w }, k) => predict(oracle, w, stepAt(k)) }
}

/** The λ that the last iteration left, or else the first. */
export function carriedStep(
  maker: string,
  firstStep: number | undefined,
): <V>(oracle: Oracle<V>, now: PartsState<V>) => number {
  if (firstStep !== undefined) requirePositive(`${maker}: firstStep`, firstStep)
  return (oracle, { w, nextLambda }) => nextLambda || (firstStep ?? longestStep(oracle, w))
}

const checkedMu = (maker: string, mu = 0.5): number => requireBetween(`${maker}: mu`, mu, 0, 1, '()')

/** λₖ₊₁ = min(λₖ + ξₖ, μ‖w − y‖/‖Fw − Fy‖), which needs neither L nor a search. */
export function withAdaptiveStep(
  options: {
    /** λ₀. Left out, it is found by a search at the start. */
    readonly firstStep?: number
    /** μ in (0, 1). By default ½. */
    readonly mu?: number
    /** ξₖ, with a finite sum. By default 0, so that λ never grows. */
    readonly xi?: Sequence
  } = {},
): MethodPart {
  requireKnownKeys('withAdaptiveStep', options, ['firstStep', 'mu', 'xi'])
  const stepOf = carriedStep('withAdaptiveStep', options.firstStep)
  const mu = checkedMu('withAdaptiveStep', options.mu)
  const xiAt = sequenceBetween('withAdaptiveStep: xi', options.xi ?? 0, 0, Infinity, '[)')
  return adding('withAdaptiveStep', {
    name: 'adaptive step',
    stepRule: (oracle, now, k) => {
      const H = oracle.space
      const lambda = stepOf(oracle, now)
      const step = oracle.prox(now.w, now.w, lambda)
      const mismatch = oracle.mismatch(step)
      const bound = (mu * H.distance(now.w, step.y)) / H.norm(mismatch)
      return { step, mismatch, lambda, nextLambda: Math.min(lambda + xiAt(k), bound > 0 ? bound : Infinity) }
    },
  })
}

/** Armijo's rule: the largest λ = γrᵐ with λ‖Fw − Fy‖ ≤ μ‖w − y‖, sought afresh in each iteration. */
export function withArmijoStep(
  options: {
    /** γ. Left out, it is found by a search at the start. */
    readonly firstStep?: number
    /** r in (0, 0.99], since a search keeps all its trials in memory. By default ½. */
    readonly shrink?: number
    /** μ in (0, 1). By default ½. */
    readonly mu?: number
  } = {},
): MethodPart {
  requireKnownKeys('withArmijoStep', options, ['firstStep', 'shrink', 'mu'])
  const gammaOf = carriedStep('withArmijoStep', options.firstStep)
  const shrink = requireBetween('withArmijoStep: shrink', options.shrink ?? 0.5, 0, 0.99, '(]')
  const mu = checkedMu('withArmijoStep', options.mu)
  return adding('withArmijoStep', {
    name: 'Armijo step',
    stepRule: (oracle, now) => {
      const H = oracle.space
      const gamma = gammaOf(oracle, now)
      for (let lambda = gamma; ; ) {
        const step = oracle.prox(now.w, now.w, lambda)
        const mismatch = oracle.mismatch(step)
        const change = lambda * H.norm(mismatch)
        const holds = change <= mu * H.distance(now.w, step.y)
        // Where F jumps or is undefined, no λ will do.
        if (holds || lambda <= gamma / 2 ** mostTries) return { step, mismatch, lambda, nextLambda: gamma }
        lambda *= change < Infinity ? shrink : Math.min(shrink, 0.5)
      }
    },
  })
}

/** D is of second order in the moves, so values of f show only their rounding once moves are this share of the points. */
const shortestMove = 1e-6

/**
 * The adaptive rule for a bifunction, from its values: λₖ₊₁ = min(λₖ, μ(‖w − y‖² + ‖z − y‖²)/2D) where
 * D = f(w,z) − f(w,y) − f(y,z) is positive. It goes with the extragradient and subgradient extragradient corrections.
 */
export function withBifunctionStep(
  options: {
    /** λ₀. Left out, it is found by a search at the start. */
    readonly firstStep?: number
    /** μ in (0, 1). By default ½. */
    readonly mu?: number
  } = {},
): MethodPart {
  requireKnownKeys('withBifunctionStep', options, ['firstStep', 'mu'])
  const stepOf = carriedStep('withBifunctionStep', options.firstStep)
  const mu = checkedMu('withBifunctionStep', options.mu)
  return adding('withBifunctionStep', {
    name: 'bifunction step',
    needsSecondProx: true,
    stepRule: (oracle, now) => predict(oracle, now.w, stepOf(oracle, now)),
    remember: ({ space: H, start, value: f }, { w, y, z, lambda }) => {
      const squares = H.distance(w, y) ** 2 + H.distance(z, y) ** 2
      if (Math.sqrt(squares) <= shortestMove * Math.max(H.norm(w), H.norm(start))) return {}
      const D = f(w, z) - f(w, y) - f(y, z)
      return D > 0 ? { nextLambda: Math.min(lambda, (mu * squares) / (2 * D)) } : {}
    },
  })
}
