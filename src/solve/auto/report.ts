// What the engines of `auto` tell the course that drives them.
import type { PrimalDual } from '../../program/affine-inequality.js'
import type { Refutation } from '../run/course.js'

/** One iterate of `auto`. A run that goes on after a candidate tells the engine that it was not good enough. */
export interface Report<V> {
  readonly x: V
  /** Present if x came from the explicit conditions. It may then lie outside C until it is a candidate. */
  readonly point?: PrimalDual
  readonly best?: V
  /** A λ of about 1/L. */
  readonly step?: number
  /** A guess at the relative residual. */
  readonly estimate: number
  /** The residual in the units of F; 0 if it is rounding. */
  readonly force: number
  /** Its move says nothing of convergence, as while an engine is still looking for its step. */
  readonly isProbe: boolean
  readonly isCandidate: boolean
  /** The vectors that must outlive this report. */
  readonly live?: unknown
}

export type Failure<V> = 'stalled' | 'ran away' | 'undefined' | Refutation<V>

/** Undefined is a pause in a long step. */
export type Reports<V, End = Failure<V>> = Generator<Report<V> | undefined, End>

/** Takes the place of the usual engines, for a kind of problem that has a search of its own. It may add to `warnings`. */
export type OwnSearch<V> = (from: V, warnings: string[]) => Reports<V>

export const undefinedStartWarning = 'F is not finite at the start, so the run began from a point nearby'

/** For a search that is no engine, and so has no step, and no vectors that a run could recycle. */
export function reportOf<V>(x: V, estimate: number, isCandidate: boolean): Report<V> {
  return { x, estimate, isCandidate, force: Infinity, isProbe: true }
}
