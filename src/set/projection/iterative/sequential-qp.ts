/**
 * The projection onto curved and linear constraints in a few coordinates, by Newton's method: each step is a QP with the
 * curvature of the Lagrangian, the linear constraints as they are, and tangent planes for the rest. Every plane holds on
 * the whole set, so planes that contradict each other prove it empty.
 */

import { chained } from '../../../linalg/blocks.js'
import { type DenseMatrix, denseMatrix, multiply } from '../../../linalg/matrix.js'
import { toDense } from '../../../linalg/matrix-algebra.js'
import { combineInto, largest, type Vector } from '../../../linalg/vector.js'
import { type LinearConstraints, withRows } from '../../../program/constraints.js'
import { DenseQp } from '../../../program/dense/qp.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../../space/coordinate-space.js'
import { advance, type Curve, firstPoint, isApex, meets, settled } from '../curve.js'
import { inexactProjection, noCommonPoint } from '../failure.js'
import { length, TangentPlanes } from './tangent-planes.js'

/** At a kink each round adds one plane, so the rounds that are allowed grow with the dimension. */
const [leastRounds, roundsPerCoordinate] = [300, 30]
/** A search that outlasts so many rounds has its Hessian damped by this share. */
const [undampedRounds, lateDamping] = [30, 1e-10]
/** A QP that fails is tried again with ever more damping, between these shares. */
const [leastDamping, mostDamping, dampingFactor] = [1e-8, 1e3, 100]
/** Below this error Newton's steps at least halve, so one that does not is a stall, which shows rounding. */
const nearError = 1e-9
/** The error that ends a search. Each stall doubles it, up to the factor. */
const [leastTolerance, mostSlack] = [1e-14, 1e4]
/** After so many stalls: steps count by their force; the search starts anew from its own answer; it fails. */
const [stallsToWeigh, stallsToRestart, mostStalls] = [2, 8, 40]

/** Adds a share of the largest entry to the diagonal. */
function damp(hessian: DenseMatrix, share: number): void {
  const shift = share * largest(hessian.values)
  for (let j = 0; j < hessian.rows; j++) hessian.values[j * (hessian.rows + 1)] += shift
}

export class SequentialQp {
  private readonly tangents: TangentPlanes[]
  private readonly gram: DenseMatrix
  private last: Vector | undefined

  /** `confine` projects onto the linear constraints. */
  constructor(
    private readonly H: CoordinateSpace,
    private readonly linear: LinearConstraints,
    private readonly curves: readonly Curve<Vector>[],
    private readonly confine: (y: Vector) => Vector,
  ) {
    this.tangents = curves.map((curve) => new TangentPlanes(H, curve))
    this.gram = toDense(gramMatrix(H))
  }

  project(z: Vector, isFinal = false): Vector {
    const { H, curves } = this
    const isMember = (y: Vector, tolerance: number): boolean => curves.every((curve) => meets(H, curve, y, tolerance))
    let y = this.last ?? firstPoint(H, curves, this.confine, z)
    this.last = undefined
    const mostRounds = leastRounds + roundsPerCoordinate * H.dimension
    for (let round = 0, least = Infinity, stalls = 0; round < mostRounds; round++) {
      const hessian = this.lagrangianHessian(y)
      const undamped = hessian.values[0]
      // Against a far z, a flat direction is so much softer than a curved one that the QP may lose its way.
      if (round > undampedRounds) damp(hessian, lateDamping)
      for (const tangent of this.tangents) tangent.touch(y)
      const target = this.newtonPoint(hessian, y, z)
      const step = H.distance(y, target)
      const force = length(covector(H, z)) + length(covector(H, y))
      // Near the end, rounding may keep the steps from shrinking. They then count by the force they leave unbalanced.
      const unbalanced = length(multiply(hessian, H.subtract(target, y))) / force
      const error = Math.min(step / H.norm(y) || 0, stalls > stallsToWeigh ? unbalanced : Infinity)
      if (Math.min(error, unbalanced) > nearError) [least, stalls] = [Infinity, 0]
      else if (step < least / 2) least = step
      else stalls++
      const tolerance = leastTolerance * Math.min(mostSlack, 2 ** stalls)
      // Damping shortens a step without bringing the answer any nearer.
      const hidden = ((hessian.values[0] - undamped) * length(H.subtract(target, y))) / force
      if (Math.max(error, hidden) <= tolerance) {
        this.last = target
        // At an apex the target may have no gradient to judge it by, and y is as good.
        const member = [target, y].find((point) => isMember(point, Math.min(tolerance, settled)))
        if (member) return member
        // What keeps it out of the set is then the rounding of z, and the last move is made without z.
        if (stalls > stallsToRestart && !isFinal) return this.project(target, true)
      }
      if (isApex(H, target, z, () => isMember(H.zero, 0) && H.norm(this.confine(H.zero)) === 0)) return H.zero
      if (stalls > mostStalls) break
      y = advance(H, curves, y, target)
    }
    this.last = undefined
    throw inexactProjection()
  }

  private lagrangianHessian(y: Vector): DenseMatrix {
    const { lower, upper } = this.linear
    const hessian = denseMatrix(y.length, y.length, this.gram.values)
    for (const tangent of this.tangents) {
      const { multiplier } = tangent
      if (!(multiplier > 0)) continue
      const curvature = tangent.hessian(y, (j) => (upper[j] - y[j] < y[j] - lower[j] ? -1 : 1))
      combineInto(hessian.values, 1, hessian.values, multiplier, curvature)
    }
    return hessian
  }

  private outerPolyhedron(): LinearConstraints {
    const rows = this.tangents.flatMap((tangent) => tangent.planes.map(({ row }) => row))
    const normals = denseMatrix(rows.length, this.H.dimension, chained(rows))
    const bounds = this.tangents.flatMap((tangent) =>
      tangent.planes.map(({ bound, doubt }, age) => (age > 0 ? bound + doubt : bound)),
    )
    return withRows(this.linear, normals, Float64Array.from(bounds))
  }

  /** Solves the QP and keeps its multipliers. A Hessian that rounding has spoilt gets a heavier diagonal. */
  private newtonPoint(hessian: DenseMatrix, y: Vector, z: Vector): Vector {
    const qp = new DenseQp(this.outerPolyhedron())
    const gradient = covector(this.H, this.H.subtract(y, z))
    const target = new Float64Array(y.length)
    for (let damping = leastDamping; damping < mostDamping; damping *= dampingFactor) {
      const linear = multiply(hessian, y)
      if (qp.factor(hessian) && qp.solve(combineInto(linear, 1, gradient, -1, linear), target) === 'solved') {
        const multipliers = qp.rowMultipliers()
        let k = this.linear.A.rows
        for (const { planes } of this.tangents) for (const plane of planes) plane.multiplier = multipliers[k++]
        return target
      }
      if (qp.factor(this.gram) && qp.solve(covector(this.H, this.H.inverse(y)), target) === 'empty')
        throw noCommonPoint()
      damp(hessian, damping)
    }
    throw inexactProjection()
  }
}
