// Curved constraints, and a variational inequality under them.
import { type Matrix, multiply } from '../linalg/matrix.js'
import { minus, type Vector } from '../linalg/vector.js'
import { type LinearConstraints, withRows } from './constraints.js'

/** g(x) ≤ 0, for `count` convex functions of the coordinates. Derivatives are partial ones, whatever the inner product. */
export interface Curves {
  readonly count: number
  /** Not finite outside their domain. */
  readonly values: (x: Vector) => Vector
  /** Row k is ∇gₖ. */
  readonly jacobian: (x: Vector) => Matrix
  /** Σ weights[k] · ∇²gₖ; undefined if that of some gₖ whose weight is not 0 is unknown. */
  readonly hessian: (x: Vector, weights: Vector) => Matrix | undefined
}

/**
 * A set as constraints on coordinates. Its *rows* are the linear ones, then the curves. With a multiplier y for each,
 * positive at an upper limit and negative at a lower one, F + Aᵀy + ∇gᵀy is left to the bounds.
 */
export interface SmoothConstraints {
  readonly linear: LinearConstraints
  readonly curves?: Curves
}

/** ⟨F(x), y − x⟩ ≥ 0 for all y under the constraints. F is called only within the bounds. */
export interface SmoothInequality extends SmoothConstraints {
  /** Not finite outside its domain. */
  readonly F: (x: Vector) => Vector
  readonly jacobian: (x: Vector) => Matrix
}

/** The constraints with each curve replaced by its tangent at x; undefined if x is outside the domain of one. */
export function tangentsAt({ linear, curves }: SmoothConstraints, x: Vector): LinearConstraints | undefined {
  if (!curves) return linear
  const normals = curves.jacobian(x)
  const limits = minus(multiply(normals, x), curves.values(x))
  return limits.every(Number.isFinite) ? withRows(linear, normals, limits) : undefined
}
