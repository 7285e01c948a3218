// What is explicit of a set, and how its constraints are reported.
import type { Vector } from '../../linalg/vector.js'
import type { SmoothConstraints } from '../../program/smooth-constraints.js'
import type { Epigraph } from '../lifted/epigraph.js'

/** One constraint at a solution. With g its smaller side less its larger, or for an equation its left less its right: */
export interface ConstraintReport {
  /** As it was stated. */
  readonly constraint: string
  /** −g */
  readonly slack: number
  /** The m for which F + Σ m∇g is 0, but for the part of the bounds. NaN where it cannot be told. */
  readonly multiplier: number
}

/** What takes the place of curves with kinks. Its x are the coordinates that start at `from`. */
export interface KinkedCurves extends Epigraph {
  readonly from: number
  /** For each of its rows, the curve whose multiplier it has, or −1. */
  readonly standsFor: Int32Array
}

/** As much of a set as is explicit, and the way back to the constraints that were stated. */
export interface Description extends SmoothConstraints {
  /** The lower (−1) or upper (1) limit of entry k, of the coordinates followed by the rows. A plain bound has no name. */
  readonly nameOf: (k: number, side: number) => string | undefined
  /** `multipliers` has one for each coordinate, the force of its bounds, followed by those of the rows. */
  readonly report: (x: Vector, multipliers: Vector) => ConstraintReport[]
  /**
   * Present unless the rows say all, and smoothly: a curve may then have NaN for the derivatives that it lacks. Gives the
   * outward normals at x, as covectors, with which the parts known by their projections alone would meet the force.
   */
  readonly hidden?: (x: Vector, force: Vector) => Vector[]
  /** Some of it is a caller's word for a set that has a projection of its own, which has the last say. */
  readonly isOffered?: boolean
  /** Of a set that was read from formulas: what `kinkedCurvesOf` gives. */
  readonly kinked?: () => readonly KinkedCurves[] | undefined
}

export function rowCount({ linear, curves }: SmoothConstraints): number {
  return linear.A.rows + (curves?.count ?? 0)
}

/** The constraints at x, where they bear no force. */
export function slacksOf(description: Description, x: Vector): ConstraintReport[] {
  return description.report(x, new Float64Array(x.length + rowCount(description)))
}

/** A limit as a name shows it. */
export function limitText(value: number): string {
  return String(value === (value | 0) ? value : Number(value.toPrecision(12)))
}
