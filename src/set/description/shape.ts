// What a set remembers of its kind, and of how it was stated.
import type { Operator } from '../../space/operator/operator.js'
import type { ConvexSet } from '../convex-set.js'
import type { Description } from './description.js'

/** lower ≤ ⟨normal, x⟩ ≤ upper */
export interface Band<V> {
  readonly normal: V
  readonly lower: number
  readonly upper: number
  /** What a report calls the stated form, and the factor by which this one is larger. */
  readonly form?: string
  readonly unit?: number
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

/** How a set was stated. Its shape is what that came to, and has lost the names and the order of the constraints. */
export type Origin<V> =
  | { readonly kind: 'stated'; readonly describe: () => Description }
  | { readonly kind: 'translation'; readonly set: ConvexSet<V>; readonly shift: V }
  | { readonly kind: 'intersection'; readonly sets: readonly ConvexSet<V>[] }
  /** A set for each block of coordinates, or for each part of a product space in the order of its keys. */
  | { readonly kind: 'product'; readonly sets: readonly unknown[] }

/** The set must be one that no caller has seen yet. */
export function withOrigin<V>(set: ConvexSet<V>, origin: Origin<V>): ConvexSet<V> {
  return Object.assign(set, { origin })
}

/** A copy of the set that has this description. */
export function describedBy<V>(set: ConvexSet<V>, describe: () => Description): ConvexSet<V> {
  return withOrigin({ ...set }, { kind: 'stated', describe })
}

export function originOf<V>(set: ConvexSet<V>): Origin<V> | undefined {
  return (set as { readonly origin?: Origin<V> }).origin
}
