// What the ways of taking a prox step have in common.
import type { Resolvent } from '../../set/projection/cut.js'

/** The outcome of prox(a, c, λ) = argmin { λ f(a,y) + ½‖y − c‖² }. */
export interface ProxStep<V> {
  /** a */
  readonly at: V
  /** The minimiser. */
  readonly y: V
  /** The subgradient of f(a,·) at y for which c − λu − y is normal to the set. A penalty is part of f here. */
  readonly u: V
}

/** A prox step that has no closed form. */
export interface ProxTask<V> {
  /** f(a,y) */
  readonly value: (y: V) => number
  readonly slope: (y: V) => V
  readonly penalty?: (y: V) => number
  readonly resolvent: Resolvent<V>
  readonly centre: V
  readonly lambda: number
  /** The distance from the exact step that is good enough at y. */
  readonly allowance: (y: V) => number
}

export interface InexactStep<V> {
  readonly y: V
  readonly u: V
  /** A bound on the distance from y to the exact step, leaving out what rounding hides. */
  readonly error: number
  /** A bound on how much the step lowers its objective from the start, in units of the rounding of f's values. */
  readonly gain?: number
}

/** An iterative step makes progress when its error falls below this share of the least so far. */
export const progress = 0.9
