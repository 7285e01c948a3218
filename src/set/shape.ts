import type { Operator } from '../space/operator/operator.js'
import type { ConvexSet } from './convex-set.js'

/** lower ≤ ⟨normal, x⟩ ≤ upper */
export interface Band<V> {
  readonly normal: V
  readonly lower: number
  readonly upper: number
}

/** ‖x − center‖ ≤ radius */
export interface Ball<V> {
  readonly center: V
  readonly radius: number
}

/** value(x) ≤ level */
export interface Sublevel<V> {
  readonly value: (x: V) => number
  readonly gradient: Operator<V>
  readonly level: number
}

/** What an intersection can use of a set, beyond its projection and its linear constraints. */
export type Shape<V> =
  | { readonly kind: 'bands'; readonly bands: readonly Band<V>[] }
  | ({ readonly kind: 'ball' } & Ball<V>)
  | ({ readonly kind: 'sublevel' } & Sublevel<V>)
  | { readonly kind: 'l1-ball'; readonly radius: number }
  | { readonly kind: 'intersection'; readonly pieces: readonly ConvexSet<V>[] }

export function withShape<V>(set: ConvexSet<V>, shape: Shape<V>): ConvexSet<V> {
  return Object.assign(set, { shape })
}

export function shapeOf<V>(set: ConvexSet<V>): Shape<V> | undefined {
  return (set as { readonly shape?: Shape<V> }).shape
}

export function requireSet<S>(name: string, set: S): S {
  const { project, space } = (set ?? {}) as Partial<ConvexSet<unknown>>
  if (typeof project === 'function' && space) return set
  throw new TypeError(`${name} must be a set, such as ball(H) or the result of convexSet(H, …)`)
}
