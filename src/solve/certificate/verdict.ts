// What all the ways of weighing a point have in common.
import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'

/** Why a point is not certified. */
export type Objection =
  'residual' | 'fixed-point' | 'outside' | 'undefined' | 'ill-conditioned' | 'drift' | 'not-convex'

/** Within a run, a selection and a split condition object under their own names. */
export type Ground = Objection | 'selection' | 'split'

export interface Verdict<V> {
  readonly objection?: Ground
  /** The largest residual of a row, against that row's own terms. */
  readonly rows: number
  /** The largest error of an unknown, against its own size; null if the solution is not seen to be isolated. */
  readonly error: number | null
  /** Where Newton's method leads from the point. */
  readonly witness?: V
  /** For each coordinate, how far it is from settled, against its own size. */
  readonly unsettled?: Vector
  /** Of the explicit conditions: those of the bounds, then those of the rows. */
  readonly multipliers?: Vector
  /** It rests on values of f alone. */
  readonly isOnKink?: boolean
  /** The test was cut short, and another may yet succeed. */
  readonly isOpen?: boolean
}

export const noVerdict: Verdict<never> = { objection: 'residual', rows: Infinity, error: null, isOpen: true }

/** `solved` promises each unknown to this many times the tolerance. */
export const errorAllowance = 100
/** However loose the tolerance, a linear model is not stretched further than this share of an unknown's size. */
const widestRadius = 0.25

/** How far from the point, against each unknown's size, the solution may be. Estimates must keep within half of it. */
export function radiusOf(tolerance: number): number {
  return Math.min(errorAllowance * tolerance, Math.max(widestRadius, 4 * tolerance))
}

/** How good a point must be. */
export interface Standard {
  readonly tolerance: number
  /** A value below this share of its start is what is left of the way from there, and counts as 0. */
  readonly leftover?: number
}

/** What a point is judged in, and by. */
export interface Setting<V> extends Required<Standard> {
  readonly space: HilbertSpace<V>
  readonly start: V
}

export function settingOf<V>({ space, start }: OpenProblem<V>, { tolerance, leftover = 0 }: Standard): Setting<V> {
  return { space, start, tolerance, leftover }
}

/** The verdict, with its witness taken back from coordinates. */
export function restored<V, W>(verdict: Verdict<W>, from: (w: W) => V): Verdict<V> {
  return { ...verdict, witness: verdict.witness === undefined ? undefined : from(verdict.witness) }
}

/** A point is far out if the start is less than this share of it. */
export const farOut = 1e-6
