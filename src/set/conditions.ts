// A set as explicit constraints, which Newton's method and the certificate use in place of its projection.
import type { Vector } from '../linalg/vector.js'
import type { SmoothConstraints } from '../program/smooth-constraints.js'
import type { ConvexSet } from './convex-set.js'

/** One constraint at a solution. With g its smaller side less its larger, or for an equation its left less its right: */
export interface ConstraintReport {
  /** As it was stated. */
  readonly constraint: string
  /** −g */
  readonly slack: number
  /** The m for which F + Σ m∇g is 0, but for the part of the bounds. */
  readonly multiplier: number
}

export interface Conditions extends SmoothConstraints {
  /** What to call the lower (−1) or upper (1) limit of entry k, of the coordinates followed by the rows. */
  readonly nameOf: (k: number, side: number) => string
  /** `multipliers` has one for each coordinate, the force of its bounds, followed by those of the rows. */
  readonly report: (x: Vector, multipliers: Vector) => ConstraintReport[]
}

/** Undefined if some part of the set is known by its projection alone. */
export function conditionsOf(set: ConvexSet<Vector>): Conditions | undefined {
  const linear = set.constraints?.()
  return linear && { linear, nameOf: (k) => `constraint ${k + 1}`, report: () => [] }
}
