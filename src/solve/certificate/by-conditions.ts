// Weighs a point of the explicit conditions: finds which constraints bind, and weighs the equations of that face.

import { chained } from '../../linalg/blocks.js'
import type { Matrix } from '../../linalg/matrix.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { Multigrid } from '../../linalg/multigrid/multigrid.js'
import { clampInto, scaleInto, type Vector } from '../../linalg/vector.js'
import { finish } from '../../program/affine-inequality.js'
import { improveOnMesh } from '../../program/obstacle.js'
import { type PrimalDual, pointInBox } from '../../program/primal-dual/kkt.js'
import type { Explicit } from '../linearise/coordinates.js'
import type { Bounds, Jacobian } from '../linearise/differences.js'
import { balanceOf, damped, type Optimality, type Station, solveLinearised } from '../linearise/optimality.js'
import { roundingLevel } from '../linearise/rounding.js'
import { termsOf } from '../linearise/terms.js'
import { weighByDominance } from './by-dominance.js'
import { weighByMatrix } from './matrix/by-matrix.js'
import { faceEquations } from './matrix/equations.js'
import { noVerdict, restored, type Setting, type Standard, settingOf, type Verdict } from './verdict.js'

/** A pull towards the point that is too faint to move an isolated solution, and picks a near one among many. */
const faintPull = 1e-10

/** The Jacobian of F. One that is not fresh was taken elsewhere. */
interface Slopes {
  readonly ofField: Jacobian
  readonly isFresh: boolean
}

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
  { witness, multipliers }: Verdict<Vector>,
  J: Matrix,
): boolean {
  if (!witness || !multipliers) return false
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

function weighOnFace(
  optimality: Optimality,
  station: Station,
  { ofField, isFresh }: Slopes,
  face: PrimalDual | undefined,
  setting: Setting<Vector>,
): Verdict<Vector> {
  if (!face) return noVerdict
  const { lower, upper } = optimality.conditions.linear
  const n = station.x.length
  const equations = faceEquations(optimality, station, ofField, face)
  const { witness = equations.point, ...verdict } = weighByMatrix(equations, setting, isFresh)
  const y = equations.multipliers(witness)
  const ofBounds = scaleInto(new Float64Array(n), -1, optimality.unbalanced(station, y))
  for (let j = 0; j < n; j++) if (Number.isNaN(equations.held?.[j])) ofBounds[j] = 0
  const point = witness.slice(0, n)
  return { ...verdict, witness: clampInto(point, point, lower, upper), multipliers: chained([ofBounds, y]) }
}

/** Whether Newton's steps from x have run into a bound, or found that one of its own does not hold it. */
function isBlocked({ lower, upper }: Bounds, x: Vector, witness: Vector, multipliers?: Vector): boolean {
  return witness.some(
    (entry, j) => (entry === lower[j] || entry === upper[j]) && (entry !== x[j] || multipliers?.[j] === 0),
  )
}

function weighWith(
  optimality: Optimality,
  station: Station,
  slopes: Slopes,
  setting: Setting<Vector>,
  hint?: PrimalDual,
): Verdict<Vector> {
  const { field, conditions } = optimality
  const { x } = station
  const { matrix, accuracy } = slopes.ofField
  const isExact = slopes.isFresh && field.kind !== 'callback' && accuracy <= roundingLevel
  const dominated = isExact && weighByDominance(optimality, station, matrix, setting.tolerance)
  if (dominated) return dominated
  const on = (face: PrimalDual | undefined): Verdict<Vector> => weighOnFace(optimality, station, slopes, face, setting)
  const solution = (): PrimalDual | undefined => linearSolution(optimality, station, slopes.ofField)
  if (station.levels.length > 0 || (hint && !field.mesh)) return on(hint ?? solution())
  // In a box, the bounds that x lies on are most often those that bind.
  const plain = on(pointInBox(x, conditions.linear))
  const { objection, isOpen, witness, multipliers } = plain
  if (field.mesh)
    return keepsFace(optimality, x, plain, matrix)
      ? plain
      : on(solutionOnMesh(optimality, station, matrix, field.mesh) ?? solution())
  return !objection || (!isOpen && witness && !isBlocked(conditions.linear, x, witness, multipliers))
    ? plain
    : on(solution())
}

/** `hint` has the multipliers and the binding constraints, where the method knows them. */
export function weighByConditions<V>(
  { optimality, oracle, H, from }: Explicit<V>,
  x: Vector,
  standard: Standard,
  hint?: PrimalDual,
): Verdict<V> {
  const { field } = optimality
  const station = optimality.at(x)
  if (!station) return noVerdict
  // A run's own copy of a space knows nothing of functions.
  const setting = { ...settingOf(oracle, standard), ...(field.mesh && { space: H }) }
  const by = (ofField: Jacobian | undefined, isFresh: boolean): Verdict<Vector> =>
    ofField ? weighWith(optimality, station, { ofField, isFresh }, setting, hint) : noVerdict
  const quick = by(field.kind === 'callback' ? field.recent() : undefined, false)
  const verdict = quick.objection ? by(field.jacobian(x, station.force), true) : quick
  return verdict === noVerdict ? noVerdict : restored(verdict, from)
}
