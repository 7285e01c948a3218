// The choice of a solver for the quadratic programs over one polyhedron.
import { diagonalMatrix, type Matrix } from '../../linalg/matrix.js'
import { countNonzeros } from '../../linalg/matrix-algebra.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { clampInto, largest, type Vector } from '../../linalg/vector.js'
import { AffineInequality, finish, type Guess } from '../../program/affine-inequality.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { DenseQp } from '../../program/dense/qp.js'
import { disjointRows, Knapsack } from '../../program/knapsack.js'
import type { Workspace } from '../../space/workspace.js'
import { ProjectionError } from '../convex-set.js'
import { contradictoryRows } from './failure.js'

/** min ½xᵀHx + cᵀx over one polyhedron, for one run: each solve starts from the last. */
interface QuadraticProgram {
  /** H is a matrix or a diagonal. False if it is found not to be positive definite. */
  setHessian(hessian: Matrix | Vector): boolean
  /** Fills `out`, and says whether it is known that no constraint binds. Throws a `ProjectionError`. */
  minimise(linear: Vector, out: Vector): boolean
  /** Those of the last minimum: Hx + c + Aᵀλ is left to the bounds. */
  rowMultipliers(): Vector
}

/** The interior path closes all gaps at one pace, and ends before it reaches those of coordinates that weigh so little. */
function hasFaintWeights(hessian: Matrix | Vector): boolean {
  const faint = hessian instanceof Float64Array ? Number.EPSILON ** 3 * largest(hessian) : 0
  return faint > 0 && (hessian as Vector).some((weight) => weight < faint)
}

/** The dense method takes so many unknowns with rows, and so many under bounds alone, which the general one does quickly. */
const [denseWithRows, denseWithBounds] = [300, 40]
/** Up to this many it also takes a program in which this share of the entries is filled, as sparsity saves little there. */
const [denseAtMost, filledShare] = [1500, 0.1]

/** The dense method is exact and the quickest to warm-start, but its memory and its cold start grow fast. */
export function suitsDenseQp(hessian: Matrix | Vector, { A }: LinearConstraints): boolean {
  const n = A.columns
  if (n <= (A.rows > 0 ? denseWithRows : denseWithBounds)) return true
  const entries = countNonzeros(A) + (hessian instanceof Float64Array ? n : hessian.values.length)
  return A.rows > 0 && n <= denseAtMost && (entries > filledShare * n * (A.rows + n) || hasFaintWeights(hessian))
}

/** The general method has the last word where the dense one cycles or finds no point. */
function denseProgram(work: Workspace<Vector>, constraints: LinearConstraints): QuadraticProgram {
  const qp = new DenseQp(constraints)
  const general = generalProgram(constraints)
  work.onClose(() => qp.release())
  let isSolved = false
  return {
    setHessian: (hessian) => general.setHessian(hessian) && qp.factor(hessian),
    minimise: (linear, out) => {
      isSolved = qp.solve(linear, out) === 'solved'
      return isSolved ? qp.isInterior : general.minimise(linear, out)
    },
    rowMultipliers: () => (isSolved ? qp : general).rowMultipliers(),
  }
}

function generalProgram(constraints: LinearConstraints, mesh?: Mesh): QuadraticProgram {
  let H: Matrix | Vector
  let solver: AffineInequality | undefined
  let last: Guess | undefined
  return {
    setHessian: (hessian) => {
      H = hessian
      solver = undefined
      return true
    },
    minimise: (linear, out) => {
      if (!Number.isFinite(largest(linear))) {
        out.fill(Number.NaN)
        return false
      }
      solver ??= new AffineInequality(H instanceof Float64Array ? diagonalMatrix(H) : H, constraints, mesh)
      const { outcome, point } = finish(solver.solve(linear, last ?? { x: new Float64Array(out.length) }))
      if (outcome === 'empty') throw contradictoryRows()
      if (!point) {
        throw new ProjectionError(
          'inexact',
          'a projection onto the polyhedron failed: its constraints are too nearly dependent, or too many',
        )
      }
      last = point
      out.set(point.x)
      return false
    },
    rowMultipliers: () => last?.y ?? new Float64Array(constraints.A.rows),
  }
}

/** The program that suits Hessians shaped like this one. Call `setHessian` before `minimise`. */
export function quadraticProgram(
  work: Workspace<Vector>,
  hessian: Matrix | Vector,
  constraints: LinearConstraints,
  mesh?: Mesh,
): QuadraticProgram {
  return suitsDenseQp(hessian, constraints) ? denseProgram(work, constraints) : generalProgram(constraints, mesh)
}

/** The projection in a diagonal metric, in O(n), if no two rows share a coordinate. */
export function separableProjection(
  weights: Vector,
  constraints: LinearConstraints,
): ((x: Vector, out: Vector) => Vector) | undefined {
  const rows = disjointRows(constraints)
  if (!rows) return undefined
  const knapsack = new Knapsack(constraints, rows, weights)
  if (knapsack.isEmpty()) throw contradictoryRows()
  return (x, out) =>
    rows.rows > 0 ? knapsack.project(x, out) : clampInto(out, x, constraints.lower, constraints.upper)
}
