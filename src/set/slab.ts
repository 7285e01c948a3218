// Half-spaces, hyperplanes and slabs.
import { requireBetween, requireFinite, requireKnownKeys } from '../argument/checks.js'
import { type ElementLike, type HilbertSpace, toElement } from '../space/hilbert-space.js'
import { requireSpace } from '../space/same-space.js'
import type { ConvexSet } from './convex-set.js'
import type { Band } from './description/shape.js'
import { bandsSet } from './projection/bands.js'

/** The plane ⟨normal, x⟩ = offset, in the inner product of the space. The offset is 0 by default. */
export interface PlaneOptions<V> {
  readonly normal: V | ElementLike<V>
  readonly offset?: number
}

function planeOf<V>(name: string, H: HilbertSpace<V>, options: PlaneOptions<V>): Band<V> {
  requireSpace(`${name}: H`, H)
  requireKnownKeys(name, options, ['normal', 'offset'])
  const offset = requireFinite(`${name}: offset`, options?.offset ?? 0)
  return { normal: toElement(H, `${name}: normal`, options?.normal), lower: offset, upper: offset }
}

/** {x : ⟨normal, x⟩ ≤ offset} */
export function halfSpace<V>(H: HilbertSpace<V>, options: PlaneOptions<NoInfer<V>>): ConvexSet<V> {
  return bandsSet(H, [{ ...planeOf('halfSpace', H, options), lower: -Infinity }])
}

/** {x : ⟨normal, x⟩ = offset} */
export function hyperplane<V>(H: HilbertSpace<V>, options: PlaneOptions<NoInfer<V>>): ConvexSet<V> {
  return bandsSet(H, [planeOf('hyperplane', H, options)])
}

/** {x : lower ≤ ⟨normal, x⟩ ≤ upper}. A bound that is left out is infinite. */
export function slab<V>(
  H: HilbertSpace<V>,
  options: { readonly normal: NoInfer<V | ElementLike<V>>; readonly lower?: number; readonly upper?: number },
): ConvexSet<V> {
  requireSpace('slab: H', H)
  requireKnownKeys('slab', options, ['normal', 'lower', 'upper'])
  const normal = toElement(H, 'slab: normal', options?.normal)
  const upper = requireBetween('slab: upper', options.upper ?? Infinity, -Infinity, Infinity, '(]')
  const lower = requireBetween(
    'slab: lower',
    options.lower ?? -Infinity,
    -Infinity,
    upper,
    upper < Infinity ? '[]' : '[)',
  )
  return bandsSet(H, [{ normal, lower, upper }])
}
