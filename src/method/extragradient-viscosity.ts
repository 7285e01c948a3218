import { requireBetween, requireFunction, requireKnownKeys } from '../argument/checks.js'
import type { Oracle } from '../problem/oracle.js'
import { type ExtragradientState, extragradientStart, extragradientStep } from './extragradient.js'
import {
  alphaSequence,
  builtIn,
  type GenericMethod,
  type Method,
  type Sequence,
  type StateWith,
  stepSequence,
} from './method.js'
import { farthestRelaxation, roomToRelax } from './parts/relaxation.js'

const selectionCaveat =
  'the point solves the problem, but the certificate does not test that it is the solution which G selects, and it may be far from that one'

/** The parameters of `extragradientViscosity`. */
export interface ViscosityOptions {
  /** λₖ, below 1/L. Left out, it is found by backtracking. */
  readonly step?: Sequence
  /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
  readonly alpha?: Sequence
  /** The weight of S, in (0, 1). By default half of 1 − β for the problem's β-demicontractive maps, and ½ without any. */
  readonly beta?: number
}

/**
 * Vuong, Strodiot and Nguyen (2015): an extragradient step to z, t = z − αₖG(z), and x⁺ = (1 − β)t + βSt. S is the
 * problem's map that moves t most, or the identity. For a pseudomonotone f it converges in norm to the solution that
 * solves the variational inequality of G among the solutions: by default G(x) = x − x₀, which picks the nearest.
 */
export function extragradientViscosity(options?: ViscosityOptions): GenericMethod<'y' | 'z', 'lambda' | 'nextLambda'>
/** The same with a strongly monotone G of the caller's, which ties the method to G's space. */
export function extragradientViscosity<V>(
  options: ViscosityOptions & { readonly G: (x: V) => V },
): Method<V, StateWith<V, 'y' | 'z', 'lambda' | 'nextLambda'>>
export function extragradientViscosity(
  options: ViscosityOptions & { readonly G?: <V>(x: V) => V } = {},
): GenericMethod<'y' | 'z', 'lambda' | 'nextLambda'> {
  requireKnownKeys('extragradientViscosity', options, ['step', 'alpha', 'beta', 'G'])
  const name = 'extragradient-viscosity'
  const stepAt = stepSequence(name, options.step)
  const alphaAt = alphaSequence(name, options.alpha)
  const { G, beta } = options
  if (beta !== undefined) requireBetween(`${name}: beta`, beta, 0, 1, '()')
  if (G !== undefined) requireFunction(`${name}: G`, G)
  const method: GenericMethod<'y' | 'z', 'lambda' | 'nextLambda'> = {
    name,
    initial: (oracle) => ({ ...extragradientStart(oracle), z: oracle.start }),
    step: <V>(oracle: Oracle<V>, state: ExtragradientState<V>, k: number) => {
      const { space: H, start: x0 } = oracle
      const { x: z, y, lambda, nextLambda } = extragradientStep(oracle, state, stepAt?.(k))
      const t = H.combine(1, z, -alphaAt(k), G ? G(z) : H.subtract(z, x0))
      return { x: farthestRelaxation(oracle, t, beta ?? roomToRelax(oracle) / 2), y, z, lambda, nextLambda }
    },
  }
  // G sees the run's vectors, so with one the method runs as a caller's would, on vectors that are never reused.
  return G
    ? Object.assign(method, { caveat: selectionCaveat })
    : builtIn({ nearest: true, fixedPoints: true, alpha: alphaAt }, method)
}
