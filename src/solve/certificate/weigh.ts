// Chooses how a point is weighed: by the Jacobian of explicit conditions, by that of the normal map, or by Krylov steps.

import { chained } from '../../linalg/blocks.js'
import type { Matrix } from '../../linalg/matrix.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { Multigrid } from '../../linalg/multigrid/multigrid.js'
import { clampInto, minus, scaleInto, type Vector } from '../../linalg/vector.js'
import { finish, type PrimalDual } from '../../program/affine-inequality.js'
import { improveOnMesh } from '../../program/obstacle.js'
import { pointInBox } from '../../program/primal-dual/kkt.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import { Differences, type Jacobian } from '../linearise/differences.js'
import { krylovLimit } from '../linearise/gmres.js'
import { balanceOf, damped, type Optimality, type Station, solveLinearised } from '../linearise/optimality.js'
import { roundingLevel } from '../linearise/rounding.js'
import { against, termsOf } from '../linearise/terms.js'
import { weighByDominance } from './by-dominance.js'
import { weighByKrylov } from './by-krylov.js'
import { weighByMatrix } from './by-matrix.js'
import { coordinateFrame, normFrame } from './frame.js'
import { faceEquations } from './matrix/equations.js'
import type { NormalMap } from './normal-map.js'
import { noVerdict, radiusOf, type Setting, type Verdict } from './verdict.js'

/** A Jacobian is the stronger evidence, so it goes first unless it costs more evaluations than this. */
export const dearJacobian = 100
/** A pull towards the point that is too faint to move an isolated solution, and picks a near one among many. */
const faintPull = 1e-10

/** With the multipliers of the bounds, followed by those of the constraints' rows. */
export type Weighed = Verdict<Vector> & { readonly multipliers?: Vector }

/** The solution of the problem linearised at the station. The curvature of curves needs their multipliers first. */
function linearSolution(optimality: Optimality, station: Station, ofField: Jacobian): PrimalDual | undefined {
  const none = new Float64Array(station.levels.length)
  const balance = balanceOf(station, none, ofField.matrix, optimality)
  const pulled = (y: Vector, pull: number): PrimalDual | undefined => {
    const M = damped(optimality.stiffness(station, y, ofField).matrix, balance, pull)
    return finish(solveLinearised(optimality, station, M, {})).point
  }
  const first = optimality.conditions.curves ? pulled(none, 1) : undefined
  // Where F is not monotone, only a firm pull leaves the linearised problem a solution that can be found.
  return pulled(first?.y ?? none, faintPull) ?? first ?? pulled(none, 2)
}

/**
 * Whether the bounds that hold x hold its witness too, and no other stops it. On a mesh only the edge of a contact set
 * that is too large is pulled off, so that the step on its face is far shorter than the way to the solution.
 */
function keepsFace(
  { field, conditions }: Optimality,
  x: Vector,
  { witness, multipliers }: Required<Weighed>,
  J: Matrix,
): boolean {
  const { lower, upper } = conditions.linear
  const force = field.rows(witness)
  const terms = termsOf(J, witness, force)
  for (let j = 0; j < x.length; j++) {
    if (multipliers[j] === 0 && witness[j] !== x[j] && (witness[j] === lower[j] || witness[j] === upper[j]))
      return false
    if (lower[j] < upper[j] && Math.sign(multipliers[j]) * force[j] > roundingLevel * terms[j]) return false
  }
  return true
}

/** Nearly the solution of the problem linearised at the station, in a box. */
function solutionOnMesh(
  { conditions }: Optimality,
  { x, force }: Station,
  J: Matrix,
  mesh: Mesh,
): PrimalDual | undefined {
  const multigrid = Multigrid.of(J, mesh)
  const aim = multigrid && improveOnMesh(multigrid, { ...conditions.linear, force }, x, true)
  return aim && pointInBox(aim, conditions.linear)
}

/** `hint` has the multipliers and the binding constraints, where the method knows them. */
export function weighExplicitly(
  optimality: Optimality,
  station: Station,
  setting: Setting<Vector>,
  hint?: PrimalDual,
): Weighed {
  const { field, conditions } = optimality
  const { x, force } = station
  const { lower, upper } = conditions.linear
  const onFace = (ofField: Jacobian, solution: PrimalDual | undefined, isFresh: boolean): Weighed => {
    if (!solution) return noVerdict
    const equations = faceEquations(optimality, station, ofField, solution)
    const { witness = equations.point, ...verdict } = weighByMatrix(equations, setting, isFresh)
    const y = equations.multipliers(witness)
    const ofBounds = scaleInto(new Float64Array(x.length), -1, optimality.unbalanced(station, y))
    for (let j = 0; j < x.length; j++) if (Number.isNaN(equations.held?.[j])) ofBounds[j] = 0
    const point = witness.slice(0, x.length)
    return {
      ...verdict,
      witness: clampInto(point, point, lower, upper),
      multipliers: chained([ofBounds, y]),
    }
  }
  const weighWith = (ofField: Jacobian | undefined, isFresh: boolean): Weighed => {
    if (!ofField) return noVerdict
    const isExact = isFresh && field.kind !== 'callback' && ofField.accuracy <= roundingLevel
    const dominated = isExact && weighByDominance(optimality, station, ofField.matrix, setting.tolerance)
    if (dominated) return dominated
    if (field.mesh && station.levels.length === 0) {
      const plain = onFace(ofField, pointInBox(x, conditions.linear), isFresh)
      const isDecided = plain.witness && keepsFace(optimality, x, plain as Required<Weighed>, ofField.matrix)
      const aim = isDecided ? undefined : solutionOnMesh(optimality, station, ofField.matrix, field.mesh)
      if (isDecided || aim) return aim ? onFace(ofField, aim, isFresh) : plain
      return onFace(ofField, linearSolution(optimality, station, ofField), isFresh)
    }
    if (hint || station.levels.length > 0)
      return onFace(ofField, hint ?? linearSolution(optimality, station, ofField), isFresh)
    // In a box, the bounds that x lies on are those that bind, unless Newton's steps run into another.
    const plain = onFace(ofField, pointInBox(x, conditions.linear), isFresh)
    const isBlocked = (entry: number, j: number): boolean =>
      entry === lower[j] || entry === upper[j] ? entry !== x[j] || plain.multipliers?.[j] === 0 : false
    const isDecided = !plain.objection || (!plain.isOpen && plain.witness && !plain.witness.some(isBlocked))
    return isDecided ? plain : onFace(ofField, linearSolution(optimality, station, ofField), isFresh)
  }
  const recent = field.kind === 'callback' ? field.recent() : undefined
  const quick = recent && weighWith(recent, false)
  return quick && !quick.objection ? quick : weighWith(field.jacobian(x, force), true)
}

function weighNormalMapByMatrix(map: NormalMap<Vector>, x: Vector, setting: Setting<Vector>): Verdict<Vector> {
  const point = map.point.slice()
  const residual = (z: Vector): Vector => map.residual(z).slice()
  const value = residual(point)
  const jacobian = new Differences(residual).at(point, value)
  if (!jacobian) return noVerdict
  const verdict = weighByMatrix({ count: x.length, point, value, jacobian, residual }, setting, true)
  const witness = verdict.witness && map.locate(verdict.witness)
  if (!witness || verdict.objection) return { ...verdict, witness }
  // The sizes so far were those of z, which a large force on a bound inflates. On the bound, x must be there too.
  const gaps = minus(x, witness)
  const isPressed = (j: number): boolean =>
    Math.abs(point[j] - x[j]) > Math.abs(x[j]) && Math.abs(witness[j]) > Math.abs(gaps[j])
  const error = gaps.reduce(
    (worst, gap, j) => (isPressed(j) ? Math.max(worst, against(gap, Math.abs(witness[j]))) : worst),
    0,
  )
  return error <= radiusOf(setting.tolerance) / 2
    ? { ...verdict, witness }
    : { ...verdict, witness, objection: 'residual' }
}

/** By Krylov steps alone. `budget` is what a Jacobian would cost instead. */
export function weighByProducts<V>(map: NormalMap<V>, x: V, setting: Setting<V>, budget = Infinity): Verdict<V> {
  const H = map.space
  const { tolerance } = setting

  if (!isCoordinateSpace(H)) return weighByKrylov(normFrame(map, x, setting), tolerance, krylovLimit(undefined, budget))
  const frame = coordinateFrame(map as unknown as NormalMap<Vector>, x as Vector, setting as unknown as Setting<Vector>)
  return weighByKrylov(frame, tolerance, krylovLimit(H.dimension, budget)) as Verdict<V>
}

/** For a set or a penalty that is known only by its projection or its proximal map. */
export function weighImplicitly<V>(map: NormalMap<V>, x: V, setting: Setting<V>): Verdict<V> {
  const H = map.space
  if (!isCoordinateSpace(H)) return weighByProducts(map, x, setting)
  const byMatrix = (): Verdict<V> =>
    weighNormalMapByMatrix(
      map as unknown as NormalMap<Vector>,
      x as Vector,
      setting as unknown as Setting<Vector>,
    ) as Verdict<V>
  const byProducts = (): Verdict<V> => weighByProducts(map, x, setting)
  const [first, second] = H.dimension < dearJacobian / 2 ? [byMatrix, byProducts] : [byProducts, byMatrix]
  const verdict = first()
  const other = verdict.isOpen ? second() : undefined
  return other && !other.isOpen ? other : verdict
}
