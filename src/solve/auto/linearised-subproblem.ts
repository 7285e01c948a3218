import { type Matrix, multiply } from '../../linalg/matrix.js'
import { combineMatrices, isSymmetric } from '../../linalg/matrix-algebra.js'
import { combineInto, type Vector } from '../../linalg/vector.js'
import { AffineInequality } from '../../program/affine-inequality.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { DenseQp } from '../../program/qp.js'
import { suitsDenseQp } from '../../set/projection/quadratic-program.js'
import {
  type CoordinateSpace,
  covector,
  formMatrix,
  gramMatrix,
  isCoordinateSpace,
} from '../../space/coordinate-space.js'
import type { Inclusion, Trial } from './inclusion.js'
import { bandedJacobian, bandwidthOf, fullJacobian, mostDifferences, type Neighbourhood } from './jacobian.js'
import type { Subproblem } from './newton.js'

type Jacobian = (near: Neighbourhood) => Matrix

/** G times F near the trial, whose Jacobian is the matrix of the inequality on coordinates. */
function neighbourhood(
  { oracle, F }: Inclusion<Vector>,
  { x, Fx }: Trial<Vector>,
  constraints: LinearConstraints,
): Neighbourhood {
  const H = oracle.space as CoordinateSpace
  return { F: (w) => covector(H, F(w)), x, value: covector(H, Fx), constraints }
}

/** Josephy's Newton step: the inequality on the polyhedron, with F replaced by its linear model, solved exactly. */
class LinearisedSubproblem implements Subproblem<Vector> {
  private model: Matrix | undefined
  private modelAt: Vector | undefined
  private solver: { readonly mu: number; readonly matrix: Matrix; readonly inequality: AffineInequality } | undefined

  constructor(
    private readonly inclusion: Inclusion<Vector>,
    private readonly H: CoordinateSpace,
    private readonly constraints: LinearConstraints,
    private readonly jacobian: Jacobian,
  ) {}

  refresh({ x }: Trial<Vector>): boolean {
    if (this.inclusion.affine || !this.modelAt || this.H.distance(this.modelAt, x) === 0) return false
    this.model = undefined
    this.modelAt = undefined
    this.solver = undefined
    return true
  }

  *solve(centre: Trial<Vector>, mu: number): Generator<void, { x: Vector; isExact: boolean } | undefined> {
    const { H, constraints } = this
    const { affine } = this.inclusion
    const isFirst = !this.model
    this.model ??= this.linearise(centre)
    if (this.solver?.mu !== mu) {
      const matrix = mu === 0 ? this.model : combineMatrices(1, this.model, mu, gramMatrix(H))
      this.solver = { mu, matrix, inequality: new AffineInequality(matrix, constraints) }
    }
    const { matrix, inequality } = this.solver
    const q = covector(H, affine ? H.combine(1, affine.offset, -mu, centre.x) : centre.Fx)
    if (!affine) combineInto(q, 1, q, -1, multiply(matrix, centre.x))
    if (
      isFirst &&
      affine &&
      constraints.A.rows > 0 &&
      suitsDenseQp(matrix, constraints) &&
      isSymmetric(matrix, 1e-15)
    ) {
      const program = new DenseQp(constraints)
      const x = new Float64Array(q.length)
      const isSolved = program.factor(matrix) && program.solve(q, x) === 'solved'
      program.release()
      if (isSolved) return { x, isExact: true }
    }
    const { point, outcome } = yield* inequality.solve(q, { x: centre.x })
    const x = point?.x
    if (!x) return undefined
    const isExact = outcome === 'exact'
    const isInside = constraints.A.rows === 0 || (isExact && this.inclusion.oracle.problem.set.contains(x, 1e-14))
    return { x: isInside ? x : this.inclusion.oracle.project(x), isExact: isExact && affine !== undefined }
  }

  private linearise(centre: Trial<Vector>): Matrix {
    const { inclusion, constraints, H } = this
    this.modelAt = centre.x.slice()
    return inclusion.affine
      ? formMatrix(H, inclusion.affine.matrix)
      : this.jacobian(neighbourhood(inclusion, centre, constraints))
  }
}

/** Whether the problem has coordinates and a polyhedral set, and no penalty. */
export function canLinearise<V>({ oracle: { space, problem } }: Inclusion<V>): boolean {
  return isCoordinateSpace(space) && problem.set.constraints !== undefined && !problem.penalty
}

function onCoordinates(inclusion: Inclusion<Vector>, near: Trial<Vector>): Subproblem<Vector> | undefined {
  const { oracle, affine } = inclusion
  const H = oracle.space as CoordinateSpace
  const constraints = oracle.problem.set.constraints?.() as LinearConstraints
  const n = H.dimension
  const reach = affine || n <= 100 ? n : bandwidthOf(neighbourhood(inclusion, near, constraints))
  if (!affine && Math.min(n, 2 * reach + 1) > mostDifferences) return undefined
  const isBanded = 2 * reach + 1 < (n > mostDifferences ? n : n / 4)
  return new LinearisedSubproblem(
    inclusion,
    H,
    constraints,
    isBanded ? (around) => bandedJacobian(around, reach) : fullJacobian,
  )
}

/** Undefined unless `canLinearise`, and F's Jacobian is known or affordable. */
export function linearisedSubproblem<V>(inclusion: Inclusion<V>, near: Trial<V>): Subproblem<V> | undefined {
  if (!canLinearise(inclusion)) return undefined
  return onCoordinates(inclusion as unknown as Inclusion<Vector>, near as Trial<Vector>) as Subproblem<V> | undefined
}
