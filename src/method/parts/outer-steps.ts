// From z to xₖ₊₁. All but the relaxation make the limit strong, and choose which solution it is.
import { requireBetween, requireFunction, requireKnownKeys, requirePositive } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import { problemOf, valueOfMap } from '../../problem/open-problem.js'
import type { Oracle } from '../../problem/oracle.js'
import type { Operator, OperatorLike } from '../../space/operator/operator.js'
import { alphaSequence, type Sequence, sequenceBetween } from '../sequence.js'
import { adding } from './compose.js'
import type { MethodPart, MethodPartIn, Part } from './part.js'

/** The weights of an outer step. */
export interface AnchorOptions {
  /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
  readonly alpha?: Sequence
}

export function caveatFor(limit: string): string {
  return `the point solves the problem, but the certificate does not test that it is the solution ${limit}, and it may be far from that one`
}

/** x⁺ = (1 − r)w + rz */
export function withRelaxation(
  options: {
    /** rₖ in (0, 2); up to 1 it is safe for every method. By default ½. */
    readonly weight?: Sequence
  } = {},
): MethodPart {
  requireKnownKeys('withRelaxation', options, ['weight'])
  const weightAt = sequenceBetween('withRelaxation: weight', options.weight ?? 0.5, 0, 2, '()')
  return adding('withRelaxation', {
    name: 'relaxation',
    outerStep: ({ space: H }, { w, z }, k) => {
      const r = weightAt(k)
      return H.combine(1 - r, w, r, z)
    },
  })
}

export function halpernStep(maker: string, sequence: Sequence | undefined): Part {
  const alphaAt = alphaSequence(maker, sequence)
  return {
    name: 'Halpern',
    traits: { nearest: true, alpha: alphaAt },
    outerStep: ({ space: H, start: x0 }, { z }, k) => {
      const alpha = alphaAt(k)
      return H.combine(alpha, x0, 1 - alpha, z)
    },
  }
}

/** x⁺ = αₖx₀ + (1 − αₖ)z, which converges in norm to the solution nearest the start. */
export function withHalpern(options: AnchorOptions = {}): MethodPart {
  requireKnownKeys('withHalpern', options, ['alpha'])
  return adding('withHalpern', halpernStep('withHalpern', options.alpha))
}

/** x⁺ = (1 − αₖ − βₖ)w + βₖz, which converges in norm to the solution of least norm. */
export function withMann(
  options: AnchorOptions & {
    /** βₖ in [0, 1 − αₖ], away from both ends. By default (1 − αₖ)/2. */
    readonly beta?: Sequence
  } = {},
): MethodPart {
  requireKnownKeys('withMann', options, ['alpha', 'beta'])
  const alphaAt = alphaSequence('withMann', options.alpha)
  const betaAt = sequenceBetween('withMann: beta', options.beta ?? ((k) => (1 - alphaAt(k)) / 2), 0, 1, '[]')
  return adding('withMann', {
    name: 'Mann',
    caveat: caveatFor('of least norm'),
    outerStep: ({ space: H }, { w, z }, k) => H.combine(1 - alphaAt(k) - betaAt(k), w, betaAt(k), z),
  })
}

/** x⁺ = αₖh(xₖ) + (1 − αₖ)z with h(x) = cx, which converges in norm to the solution of least norm. */
export function withViscosity(
  options?: AnchorOptions & {
    /** c in (−1, 1). By default 0.1. */
    readonly h?: number
  },
): MethodPart
/** The same for any contraction h. The limit is the solution that is nearest its own image under h. */
export function withViscosity<V = Vector>(options: AnchorOptions & { readonly h: OperatorLike<V> }): MethodPartIn<V>
export function withViscosity(options: AnchorOptions & { readonly h?: unknown } = {}): unknown {
  requireKnownKeys('withViscosity', options, ['alpha', 'h'])
  const alphaAt = alphaSequence('withViscosity', options.alpha)
  const { h = 0.1 } = options
  const isMap = typeof h === 'function'
  const factor = isMap ? 1 : requireBetween('withViscosity: h', h as number, -1, 1, '()')
  return adding('withViscosity', {
    name: 'viscosity',
    // With h = I − cG, the limit is the solution that G selects.
    traits: { selects: isMap, holdsMap: isMap },
    caveat: caveatFor(isMap ? 'which h selects' : 'of least norm'),
    outerStep: <V>(oracle: Oracle<V>, { x, z }: { readonly x: V; readonly z: V }, k: number) => {
      const alpha = alphaAt(k)
      const image = isMap ? valueOfMap(oracle, 'h', h as Operator<V>, x) : x
      return oracle.space.combine(alpha * factor, image, 1 - alpha, z)
    },
  })
}

/** G(z), for the G that is given or else the problem's. Undefined if there is neither. */
export function upperLevel<V>(oracle: Oracle<V>, given: unknown, z: V): V | undefined {
  const G = (given as Operator<V> | undefined) ?? problemOf(oracle)?.selection?.operator
  return G && valueOfMap(oracle, 'G', G, z)
}

/** The parameters of `withDescent`. */
export interface DescentOptions extends AnchorOptions {
  /** c, below 2β/L² for a G that is β-strongly monotone and L-Lipschitz. By default 1. */
  readonly factor?: number
}

/** x⁺ = z − αₖcG(z) for the G of the problem's selection, which converges in norm to the solution that it selects. */
export function withDescent(options?: DescentOptions & { readonly G?: undefined }): MethodPart
/** The same with a strongly monotone G of the caller's. */
export function withDescent<V = Vector>(options: DescentOptions & { readonly G: OperatorLike<V> }): MethodPartIn<V>
export function withDescent(options: DescentOptions & { readonly G?: unknown } = {}): unknown {
  requireKnownKeys('withDescent', options, ['alpha', 'factor', 'G'])
  const alphaAt = alphaSequence('withDescent', options.alpha)
  const factor = requirePositive('withDescent: factor', options.factor ?? 1)
  const { G } = options
  if (G !== undefined) requireFunction('withDescent: G', G)
  const lack = 'has no G to descend along: give the problem a selection (in a file, `select`), or give withDescent a G'
  return adding('withDescent', {
    name: 'descent',
    traits: {
      selects: true,
      holdsMap: G !== undefined,
      refuses: ({ selection }) => (G || selection ? undefined : lack),
    },
    caveat: G ? caveatFor('which G selects') : undefined,
    outerStep: (oracle, { z }, k) => {
      const Gz = upperLevel(oracle, G, z)
      if (Gz === undefined) throw new RangeError(`the method ${lack}`)
      return oracle.space.combine(1, z, -alphaAt(k) * factor, Gz)
    },
  })
}
