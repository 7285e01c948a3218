/**
 * What a bifunction is, and the kinds whose structure the solver uses.
 *
 * A bifunction has f(x,x) = 0, and f(x,·) is convex. `subgradient(x, y)` lies in ∂₂f(x,y), for the inner product of the
 * space: f(x,z) ≥ f(x,y) + ⟨subgradient(x, y), z − y⟩ for all z.
 *
 * `checkBifunction` from `hilbert-ts/laws` tests them, and monotonicity.
 */
import { type Matrix, type MatrixLike, multiply, toSquareMatrix } from '../linalg/matrix.js'
import { combineMatrices, isSymmetric } from '../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../linalg/positive-definite.js'
import type { Vector } from '../linalg/vector.js'
import { type ByPart, requireChart } from '../space/chart.js'
import { formMatrix, type SpaceWithCoordinates } from '../space/coordinate-space.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { affineOperator } from '../space/operator/affine-operator.js'
import type { Operator } from '../space/operator/operator.js'
import { bifunctionFromChart } from './restate/from-chart.js'

/** What rounding may leave of a symmetric matrix that the caller computed. */
const asymmetry = 1e-10

/** A set-valued operator, given by two ways of choosing from its values. */
export interface MultivaluedOperator<V> {
  /** Some point of F(x). */
  readonly select: (x: V) => V
  /** The point of F(x) nearest u. */
  readonly nearest: (x: V, u: V) => V
}

/** What a bifunction offers beyond values and subgradients. `F(x)` is always in ∂₂f(x,x). */
export type Structure<V> =
  /** f(x,y) = ⟨F(x), y − x⟩ */
  | { readonly kind: 'linear'; readonly F: Operator<V> }
  | { readonly kind: 'multivalued'; readonly F: Operator<V>; readonly nearest: (x: V, u: V) => V }
  /** ∂₂f(x,y) = F(x) + 2Q(y − x), with F affine. `hessian` is 2GQ, the symmetric matrix of f(x,·) on coordinates. */
  | { readonly kind: 'quadratic'; readonly F: Operator<V>; readonly Q: Matrix; readonly hessian: Matrix }
  /** f(x,·) is differentiable. */
  | { readonly kind: 'smooth'; readonly F: Operator<V> }

/** The function f of an equilibrium problem. */
export interface Bifunction<V> {
  /** f(x,y) */
  readonly value: (x: V, y: V) => number
  /** An element of ∂₂f(x,y), the subdifferential of f(x,·) at y. */
  readonly subgradient: (x: V, y: V) => V
  /** @internal */
  readonly structure?: Structure<V>
  /** @internal x ↦ an element of ∂₂f(x,x), with the derivatives that it offers. It may be there without `structure`. */
  readonly operator?: Operator<V>
  /** @internal The blocks of coordinates in each of which `operator` is the gradient of a convex function. */
  readonly convexIn?: 'all' | readonly (readonly number[])[]
}

/** x ↦ an element of ∂₂f(x,x), with whatever derivatives are on offer. */
export function operatorOf<V>(f: Bifunction<V>): Operator<V> {
  return f.structure?.F ?? f.operator ?? ((x) => f.subgradient(x, x))
}

export function linearBifunction<V>(H: HilbertSpace<V>, F: Operator<V>): Bifunction<V> {
  return {
    value: (x, y) => H.inner(F(x), H.subtract(y, x)),
    subgradient: (x) => F(x),
    structure: { kind: 'linear', F },
    operator: F,
  }
}

/** The Nash–Cournot bifunction ⟨Px + Qy + q, y − x⟩. Q is self-adjoint and positive semidefinite in H. */
export function quadraticBifunction<V = Vector>(
  space: SpaceWithCoordinates<V>,
  data: { readonly P: MatrixLike; readonly Q: MatrixLike; readonly q?: NoInfer<ByPart<V>> },
): Bifunction<V> {
  const chart = requireChart('quadraticBifunction', space)
  const H = chart.space
  const { dimension } = H
  const P = toSquareMatrix('quadraticBifunction: P', data?.P, dimension)
  const Q = toSquareMatrix('quadraticBifunction: Q', data.Q, dimension)
  const offset = H.element('quadraticBifunction: q', chart.spread('quadraticBifunction: q', data.q, 0))
  const form = formMatrix(H, Q)
  if (!isSymmetric(form, asymmetry)) {
    throw new RangeError('quadraticBifunction: Q must be symmetric (self-adjoint in the inner product of the space)')
  }
  if (!isPositiveSemidefinite(form)) {
    throw new RangeError('quadraticBifunction: Q must be positive semidefinite, or f(x,·) is not convex')
  }
  const F = affineOperator(H, { matrix: combineMatrices(1, P, 1, Q), offset })
  const slope = (x: Vector, step: Vector, factor: number): Vector => H.combine(1, F(x), factor, multiply(Q, step))
  return bifunctionFromChart(chart, {
    value: (x, y) => {
      const step = H.subtract(y, x)
      return H.inner(slope(x, step, 1), step)
    },
    subgradient: (x, y) => slope(x, H.subtract(y, x), 2),
    structure: { kind: 'quadratic', F, Q, hessian: combineMatrices(1, form, 1, form) },
    operator: F,
  })
}
