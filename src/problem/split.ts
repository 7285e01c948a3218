// Split feasibility: a point of C whose images lie in other sets.
import { chained } from '../linalg/blocks.js'
import { type Matrix, noEntries } from '../linalg/matrix.js'
import { matrixProduct, stackRows } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'
import { noConstraints } from '../program/constraints.js'
import { type ConvexSet, openSet, requireSet } from '../set/convex-set.js'
import { statedRows } from '../set/polyhedron.js'
import { intersectionOf } from '../set/projection/intersection.js'
import { type CoordinateSpace, isCoordinateSpace } from '../space/coordinate-space.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { affineOperator } from '../space/operator/affine-operator.js'
import { type LinearOperator, requireLinear } from '../space/operator/linear-operator.js'
import { isSameSpace, requireSpace } from '../space/same-space.js'
import { plainWorkspace, type Workspace } from '../space/workspace.js'
import { linearBifunction } from './bifunction.js'
import { type Problem, variationalInequality } from './problem.js'

/** The condition Ax ∈ Q. */
export interface SplitCondition<V, W> {
  readonly A: LinearOperator<V, W>
  readonly Q: ConvexSet<W>
}

/** That condition as a method sees it. The elements of A's codomain are known only through these members. */
export interface SplitOracle<V> {
  readonly codomain: HilbertSpace<unknown>
  /** Ax */
  readonly apply: (x: V) => unknown
  /** A*y */
  readonly adjoint: (y: unknown) => V
  /** The projection onto Q. */
  readonly project: (y: unknown) => unknown
}

export function openSplits<V>({ splits = [] }: Pick<Problem<V>, 'splits'>, work: Workspace<V>): SplitOracle<V>[] {
  return splits.map(({ A, Q }) => {
    const other = plainWorkspace(A.codomain)
    return {
      codomain: A.codomain,
      apply: (x) => other.adopt('the value of A', A(work.detach(x))),
      adjoint: (y) => work.adopt('the value of the adjoint of A', A.adjoint(other.detach(y))),
      project: openSet(Q, other),
    }
  })
}

/** (I − P_Q)Ax */
export function gapAt<V>({ codomain, apply, project }: SplitOracle<V>, x: V): unknown {
  const image = apply(x)
  return codomain.subtract(image, project(image))
}

/**
 * Find x in the set with Ax ∈ Q, for each of the conditions `{ A, Q }`. Methods see the variational inequality of
 * F = Σ A*(I − P_Q)A, which has the same solutions if there are any.
 */
export function splitFeasibility<V, W extends readonly unknown[]>(
  H: HilbertSpace<V>,
  conditions: { readonly [K in keyof W]: SplitCondition<V, W[K]> },
  set?: ConvexSet<V>,
): Problem<V> {
  requireSpace('splitFeasibility: H', H)
  if (!Array.isArray(conditions) || conditions.length === 0)
    throw new RangeError('splitFeasibility: conditions must be a list of one or more { A, Q }')
  const splits = conditions.map((condition: SplitCondition<V, unknown>, i) => {
    const name = `splitFeasibility: conditions[${i}]`
    requireLinear(`${name}.A`, [condition?.A])
    const { A } = condition
    if (!isSameSpace(H, A.domain)) throw new RangeError(`${name}.A must have the problem's space as its domain`)
    const Q = requireSet(`${name}.Q`, condition.Q)
    if (!isSameSpace(A.codomain, Q.space)) throw new RangeError(`${name}.Q must belong to the codomain of A`)
    return { A, Q }
  })
  const weights = splits.map(() => 1)
  // Opened at each call, since a warm start that runs shared would make one depend on another.
  const F = (x: V): V =>
    H.linearCombination(
      weights,
      openSplits({ splits }, plainWorkspace(H)).map((split) => split.adjoint(gapAt(split, x))),
    )
  return { ...variationalInequality(H, F, set), splits }
}

/** Ax ∈ Q as linear constraints on x, if A is a matrix and Q a polyhedron. */
function preimage(H: CoordinateSpace, { A, Q }: SplitCondition<Vector, unknown>, name: string): ConvexSet<Vector>[] {
  if (!A.factors || !Q.constraints) return []
  const matrix: Matrix = A.factors.reduce((left, right) => matrixProduct(left, right))
  const { lower, upper, A: rows, rowLower, rowUpper } = Q.constraints()
  const linear = {
    ...noConstraints(H.dimension),
    A: stackRows(H.dimension, [matrix, matrixProduct(rows, matrix)]),
    rowLower: chained([lower, rowLower]),
    rowUpper: chained([upper, rowUpper]),
  }
  const formOf = (i: number): string =>
    i < matrix.rows ? `(${name}A x)[${i}]` : `(row ${i - matrix.rows} of ${name}Q) A x`
  return [statedRows(H, linear, formOf)]
}

/**
 * A split problem with its conditions as constraints of the set, which does not square the condition number of A, and
 * lets an empty set be proved so. Any other problem, and one whose conditions are not all linear, is left as it is.
 */
export function withExplicitSplits<V>(problem: Problem<V>): Problem<V> {
  const { space: H, set, splits } = problem as unknown as Problem<Vector>
  if (!splits || !isCoordinateSpace(H)) return problem
  const sets = splits.flatMap((split, i) => preimage(H, split, splits.length > 1 ? `conditions[${i}].` : ''))
  if (sets.length < splits.length) return problem
  const none = affineOperator(H, { matrix: noEntries(H.dimension, H.dimension) })
  const parts = { set: intersectionOf([set, ...sets]), bifunction: linearBifunction(H, none), splits: undefined }
  return { ...problem, ...parts } as unknown as Problem<V>
}
