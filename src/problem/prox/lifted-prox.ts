// The prox step of a sum of absolute values on a polyhedron.
import { chained } from '../../linalg/blocks.js'
import { multiplyTransposed } from '../../linalg/matrix.js'
import { combineMatrices } from '../../linalg/matrix-algebra.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { AffineInequality, finish } from '../../program/affine-inequality.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { ProjectionError } from '../../set/convex-set.js'
import { combineLinear, everywhere } from '../../set/description/combine.js'
import { flatEpigraph, Places, sumOfSquares } from '../../set/lifted/epigraph.js'
import type { Resolvent } from '../../set/projection/cut.js'
import { contradictoryRows } from '../../set/projection/failure.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../space/coordinate-space.js'
import type { AffineForm } from '../../space/operator/operator.js'
import type { Workspace } from '../../space/workspace.js'
import { type AbsoluteSum, liftedSum } from '../lifted/absolute-sum.js'

/** The exact prox step of a sum of absolute values on a polyhedron: one quadratic program in the lifted unknowns. */
export function openLiftedProx(
  H: CoordinateSpace,
  work: Workspace<Vector>,
  sum: AbsoluteSum,
  within: LinearConstraints,
): Resolvent<Vector> {
  const n = H.dimension
  const term = liftedSum(sum, within)
  const total = n + term.count
  const places = new Places(flatEpigraph({ linear: within }), 0, n, total)
  const constraints = combineLinear(total, everywhere(total, [term.linear, places.constraints().linear]))
  const gram = sumOfSquares(total, [[places, gramMatrix(H)]])
  const { matrix: curvature, offset } = term.force.affine as AffineForm
  let solver: { readonly step: number; readonly program: AffineInequality } | undefined
  let sides: Int8Array | undefined
  return (z, step) => {
    if (!Number.isFinite(largest(z))) return { y: work.space.scale(Number.NaN, z), s: () => H.scale(Number.NaN, z) }
    if (!solver || (solver.step !== step && curvature.values.length > 0))
      solver = { step, program: new AffineInequality(combineMatrices(1, gram, step, curvature), constraints) }
    const pull = covector(H, z)
    const q = offset.map((rate, j) => step * rate - (j < n ? pull[j] : 0))
    const start = chained([z, term.valuesAt(z)])
    const { outcome, point } = finish(solver.program.solve(q, { x: start, sides }))
    if (outcome === 'empty') throw contradictoryRows()
    if (!point) throw new ProjectionError('inexact', 'the program for the prox step of a penalty failed')
    sides = point.sides
    const slopes = (): Vector => {
      const pushes = multiplyTransposed(term.linear.A, point.y.subarray(0, term.linear.A.rows))
      return H.riesz(H.zero.map((_, j) => offset[j] + pushes[j] / step))
    }
    return { y: work.adopt('a prox step', point.x.subarray(0, n)), s: () => work.adopt('a subgradient', slopes()) }
  }
}
