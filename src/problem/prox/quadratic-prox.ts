// The prox step of a quadratic bifunction on a polyhedron.
import { type Matrix, multiply } from '../../linalg/matrix.js'
import { combineMatrices } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { ProjectionError } from '../../set/convex-set.js'
import { quadraticProgram } from '../../set/projection/quadratic-program.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../space/coordinate-space.js'
import type { Workspace } from '../../space/workspace.js'
import type { ProxStep } from './prox-step.js'

/** The prox step of ⟨F(a) + Q(y − a), y − a⟩ on a polyhedron: one QP, factorised again only when λ changes. */
export function quadraticProx(
  work: Workspace<Vector>,
  F: (x: Vector) => Vector,
  { Q, hessian }: { readonly Q: Matrix; readonly hessian: Matrix },
  constraints: LinearConstraints,
): (a: Vector, c: Vector, lambda: number) => ProxStep<Vector> {
  const H = work.space as CoordinateSpace
  const gram = gramMatrix(H)
  const program = quadraticProgram(work, hessian, constraints)
  let factorisedFor = Number.NaN
  return (a, c, lambda) => {
    if (lambda !== factorisedFor) {
      // A factorisation that fails or is cut short has overwritten the last one.
      factorisedFor = Number.NaN
      if (!program.setHessian(combineMatrices(lambda, hessian, 1, gram)))
        throw new ProjectionError('inexact', `the prox step cannot be computed with a step as large as ${lambda}`)
      factorisedFor = lambda
    }
    const slopeAtZero = H.combine(1, F(a), -2, multiply(Q, a, H.allocate()))
    const linear = H.combine(lambda, slopeAtZero, -1, c)
    const y = H.allocate()
    program.minimise(H.metric.kind === 'identity' ? linear : covector(H, linear), y)
    return { at: a, y, u: H.combine(1, slopeAtZero, 2, multiply(Q, y, H.allocate())) }
  }
}
