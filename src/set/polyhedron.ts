// Sets of linear constraints on the coordinates.
import { finiteVector, requireKnownKeys } from '../argument/checks.js'
import { chained } from '../linalg/blocks.js'
import { type Matrix, type MatrixLike, multiply, toMatrix } from '../linalg/matrix.js'
import { stackRows } from '../linalg/matrix-algebra.js'
import type { Mesh } from '../linalg/multigrid/mesh.js'
import { clampInto, dot, scaleInto, type Vector } from '../linalg/vector.js'
import { type LinearConstraints, noConstraints, violation } from '../program/constraints.js'
import type { CoordinateSpace, SpaceWithCoordinates } from '../space/coordinate-space.js'
import { meshOf } from '../space/function/multigrid-mesh.js'
import { once } from '../space/memo.js'
import type { Workspace } from '../space/workspace.js'
import { type ConvexSet, defineSet } from './convex-set.js'
import { describeRows } from './description/rows.js'
import { describedBy } from './description/shape.js'
import { quadraticProgram, separableProjection, suitsDenseQp } from './projection/quadratic-program.js'
import { setFromChart } from './restate/from-chart.js'

function projectionOnto(work: Workspace<Vector>, constraints: LinearConstraints, mesh?: Mesh): (x: Vector) => Vector {
  const { metric, allocate, dimension } = work.space as CoordinateSpace
  const separable = metric.weights && separableProjection(metric.weights, constraints)
  if (separable) return (x) => separable(x, allocate())
  const hessian = metric.kind === 'gram' ? metric.matrix : metric.weights
  const program = quadraticProgram(work, hessian, constraints, mesh)
  const isDense = suitsDenseQp(hessian, constraints)
  program.setHessian(hessian)
  const linear = new Float64Array(dimension)
  return (x) => {
    // Only the dense method sees at once that x is a member.
    if (!isDense && violation(constraints, x) <= 4 * Number.EPSILON * Math.sqrt(dot(x, x))) {
      return clampInto(allocate(), x, constraints.lower, constraints.upper)
    }
    if (metric.kind === 'gram') scaleInto(linear, -1, multiply(metric.matrix, x, linear))
    else for (let j = 0; j < dimension; j++) linear[j] = -metric.weights[j] * x[j]
    const out = allocate()
    return program.minimise(linear, out) ? clampInto(out, x, constraints.lower, constraints.upper) : out
  }
}

/** The points that meet the constraints, projected exactly in the norm of H. */
export function constrainedSet(H: CoordinateSpace, constraints: LinearConstraints): ConvexSet<Vector> {
  return defineSet(H, {
    constraints: () => constraints,
    contains: (x, tolerance) => {
      const length = Math.sqrt(dot(x, x))
      return Number.isFinite(length) && violation(constraints, x) <= tolerance * length
    },
    open: (work) => {
      // Set up on first use, so that an empty set is met inside a run, where it becomes a status.
      const projection = once(() => projectionOnto(work, constraints, meshOf(H)))
      return (x) => projection()(x)
    },
  })
}

/** The same, with a name for the form of each row. */
export function statedRows(
  H: CoordinateSpace,
  linear: LinearConstraints,
  formOf: (i: number) => string,
): ConvexSet<Vector> {
  return describedBy(constrainedSet(H, linear), () => describeRows(linear, formOf))
}

/** The constraints of a polyhedron, on the coordinates. Either pair may be left out. */
export interface PolyhedronOptions {
  /** Ax ≤ b */
  readonly A?: MatrixLike
  readonly b?: ArrayLike<number> | number
  /** Aeq · x = beq */
  readonly Aeq?: MatrixLike
  readonly beq?: ArrayLike<number> | number
}

function rowsOf(
  dimension: number,
  options: PolyhedronOptions,
  left: 'A' | 'Aeq',
  right: 'b' | 'beq',
): [Matrix, Vector] {
  if (!options[left] !== (options[right] === undefined))
    throw new RangeError(`polyhedron: give both ${left} and ${right}`)
  const rows = toMatrix(`polyhedron: ${left}`, options[left] ?? [])
  if (rows.rows > 0 && rows.columns !== dimension) {
    throw new RangeError(`polyhedron: ${left} must have ${dimension} columns, but has ${rows.columns}`)
  }
  return [rows, finiteVector(`polyhedron: ${right}`, options[right] ?? [], rows.rows)]
}

function flatPolyhedron(H: CoordinateSpace, options: PolyhedronOptions): ConvexSet<Vector> {
  const { dimension } = H
  if (!options) throw new TypeError('polyhedron: give A and b, or Aeq and beq')
  requireKnownKeys('polyhedron', options, ['A', 'b', 'Aeq', 'beq'])
  const [A, b] = rowsOf(dimension, options, 'A', 'b')
  const [Aeq, beq] = rowsOf(dimension, options, 'Aeq', 'beq')
  const linear = {
    ...noConstraints(dimension),
    A: stackRows(dimension, [A, Aeq]),
    rowLower: chained([new Float64Array(b.length).fill(-Infinity), beq]),
    rowUpper: chained([b, beq]),
  }
  return statedRows(H, linear, (i) => (i < b.length ? `A[${i}] x` : `Aeq[${i - b.length}] x`))
}

/** {x : Ax ≤ b and Aeq · x = beq}. Rows may be redundant, repeated or zero. */
export function polyhedron<V = Vector>(H: SpaceWithCoordinates<V>, options: PolyhedronOptions): ConvexSet<V> {
  return setFromChart('polyhedron', H, ({ space }) => flatPolyhedron(space, options))
}
