// The adaptive golden ratio algorithm.
import { requireBetween, requireKnownKeys, requirePositive } from '../../argument/checks.js'
import type { Oracle } from '../../problem/oracle.js'
import { sizeOf } from '../../space/hilbert-space.js'
import type { GenericMethod } from '../method.js'
import { backtrack, longestMove } from '../parts/prediction.js'
import { type Sequence, stepSequence } from '../sequence.js'
import { builtIn } from '../traits.js'

/** A λ that has shrunk to this share moves x by rounding only, so F is undefined at x itself. */
const leastShare = 1e-15
/** Where F is 0, λ grows at every step, and must not overflow. */
const largestStep = 1e200

/** P(centre − λFx), with λ halved for as long as F is not finite there. The published method never meets that case. */
function advance<V>(oracle: Oracle<V>, centre: V, Fx: V, wanted: number): { x: V; Fx: V; lambda: number } {
  const { space: H, resolvent, operator } = oracle
  for (let lambda = wanted; ; lambda /= 2) {
    const x = resolvent(H.combine(1, centre, -lambda, Fx), lambda)
    const value = operator(x)
    if (Number.isFinite(H.norm(value))) return { x, Fx: value, lambda }
    if (!(lambda > leastShare * wanted)) return { x: value, Fx: value, lambda }
  }
}

/**
 * Malitsky (2020): x̄ₖ = ((φ − 1)xₖ + x̄ₖ₋₁)/φ and x⁺ = P(x̄ₖ − λₖFxₖ), with θₖ = φλₖ/λₖ₋₁ and
 * λₖ = min((1/φ + 1/φ²)λₖ₋₁, φθₖ₋₁‖xₖ − xₖ₋₁‖²/(4λₖ₋₁‖Fxₖ − Fxₖ₋₁‖²), λ̄ₖ). The first step makes x₁ = P(x₀ − λ₀Fx₀), and
 * x̄₀ = x₁. It takes one evaluation of F a step, and converges for a monotone, locally Lipschitz F.
 */
export function goldenRatio(
  options: {
    /** The cap λ̄ₖ on the step. By default there is none but what keeps the arithmetic sound. */
    readonly step?: Sequence
    /** λ₀. By default λ̄₀ if a cap is given, and otherwise found by backtracking. */
    readonly firstStep?: number
    /** φ in (1, (1 + √5)/2]. By default 1.5. */
    readonly phi?: number
  } = {},
): GenericMethod<'Fx' | 'average', 'lambda' | 'theta' | 'slope'> {
  requireKnownKeys('goldenRatio', options, ['step', 'firstStep', 'phi'])
  const name = 'golden-ratio'
  const capAt = stepSequence(name, options.step)
  const phi = requireBetween(`${name}: phi`, options.phi ?? 1.5, 1, (1 + Math.sqrt(5)) / 2, '(]')
  if (options.firstStep !== undefined) requirePositive(`${name}: firstStep`, options.firstStep)
  return builtIn(
    { operatorOnly: true },
    {
      name,
      initial: ({ start: x, operator }) => ({ x, Fx: operator(x), average: x, lambda: 0, theta: 1, slope: 0 }),
      step: (oracle, state, k) => {
        const H = oracle.space
        const { x, Fx, lambda: last, theta, slope } = state
        const cap = capAt?.(k) ?? Math.min(largestStep, (longestMove * sizeOf(H, x)) / H.norm(Fx))
        const wanted =
          k === 0
            ? (options.firstStep ?? capAt?.(0) ?? backtrack(oracle, x, 0).lambda)
            : Math.min((1 / phi + 1 / phi ** 2) * last, (phi * theta) / (4 * last * slope) / slope, cap)
        const average = H.combine((phi - 1) / phi, x, 1 / phi, state.average)
        const next = advance(oracle, average, Fx, wanted)
        return {
          ...next,
          average: k === 0 ? next.x : average,
          theta: k === 0 ? 1 : (phi * next.lambda) / last,
          slope: H.distance(next.Fx, Fx) / H.distance(next.x, x) || 0,
        }
      },
    },
  )
}
