// Searches for proof that a function or a set is not convex. Without a witness, nothing is refused.
import { assemble, denseMatrix, forEachEntry, identityMatrix, type Matrix } from '../../linalg/matrix.js'
import { combineMatrices, matrixProduct, stackRows, transpose } from '../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import { clampInto, dot, largest, type Vector } from '../../linalg/vector.js'
import { type LinearConstraints, rowLengths } from '../../program/constraints.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { readsOnly } from '../graph/coordinates.js'
import type { Scope } from '../read/scope.js'
import { expressionsIn } from '../read/values.js'
import {
  clearShare,
  type Differentiable,
  isAboveChord,
  pointsAlong,
  type Search,
  sampler,
  searchWithin,
  triesFor,
  type Witness,
} from './search.js'

/** Whether some state is not linear in the unknowns, and moves with one of the `controls` if those are given. */
export function hasNonlinearStates({ supplied }: Scope, controls?: readonly number[]): boolean {
  const nonlinear = [...supplied.values()].flatMap((state) => expressionsIn(state())).filter((e) => e.degree > 1)
  if (nonlinear.length === 0) return false
  const own = new Set(controls)
  return !controls || !readsOnly(nonlinear, (j) => !own.has(j))
}

/** A fall in the slope counts if it is this share of the gradients' size. */
const clearSlopeShare = 1e-7

/** Both the values and the slopes must show it, by far more than rounding. */
function bends(H: CoordinateSpace, { value, gradient }: Differentiable, a: Vector, b: Vector): boolean {
  const middle = H.combine(0.5, a, 0.5, b)
  const [first, between, last] = [a, middle, b].map((x) => value(x))
  if (!isAboveChord(first, between, last)) return false
  const step = H.subtract(b, a)
  const gradients = [a, middle, b].map((x) => gradient(x))
  const [start, halfway, end] = gradients.map((g) => H.inner(g, step))
  const noise = clearSlopeShare * H.norm(step) * Math.max(...gradients.map(H.norm))
  return halfway < start - noise || end < halfway - noise
}

/** The two pieces of a segment over which the function lies furthest above its chord. */
function narrowed(H: CoordinateSpace, { value }: Differentiable, a: Vector, b: Vector, cuts: number): Witness {
  const points = pointsAlong(H, a, b, cuts)
  const values = points.map((x) => value(x))
  const rises = values.slice(2).map((last, k) => 2 * values[k + 1] - values[k] - last || -Infinity)
  const worst = rises.indexOf(Math.max(...rises))
  return [points[worst], points[worst + 2]]
}

/**
 * Points of the set between which the function is not convex. More `cuts` in each segment find narrower bends.
 * Projections are paid for only if it bends somewhere.
 */
export function findBend({ set, start, work, functionAt, partner }: Search, cuts = 2): Witness | undefined {
  const H = set.space as CoordinateSpace
  const search = (project: (x: Vector) => Vector, tries: number, isConfined: boolean): Witness | undefined => {
    const sample = sampler(project(start))
    for (let k = 0; k < tries; k++) {
      const a = project(sample())
      const other = project(k % 2 === 0 ? sample(a) : sample())
      const b = partner?.(a, other) ?? other
      const f = functionAt(a)
      const ends: Witness = cuts > 2 ? narrowed(H, f, a, b, cuts) : [a, b]
      if (bends(H, f, ...ends) && !(isConfined && partner && !set.contains(b))) return ends
    }
    return undefined
  }
  const tries = triesFor(work, H.dimension)
  const anywhere = search((x) => x, tries, false) ?? search((x) => x.map(Math.abs), tries, false)
  if (!anywhere || set.isWholeSpace) return anywhere
  const affordable = Math.min(tries, triesFor(H.dimension ** 2))
  if (affordable < tries) {
    // A projection onto a large set can cost more than solving, and it is mostly the bounds that make a function convex.
    const { lower, upper } = describe(set).linear
    if (!search((x) => clampInto(x.slice(), x, lower, upper), tries, false)) return undefined
  }
  return searchWithin(set, (project) => search(project, affordable, true))
}

/** The equations among the constraints, as rows of length 1. */
function equationsOf({ lower, upper, A, rowLower, rowUpper }: LinearConstraints): Matrix {
  const lengths = rowLengths(A)
  return assemble(A.rows + A.columns, A.columns, (put) => {
    forEachEntry(A, (i, j, value) => rowLower[i] === rowUpper[i] && put(i, j, value / lengths[i]))
    for (let j = 0; j < A.columns; j++) if (lower[j] === upper[j]) put(A.rows + j, j, 1)
  })
}

function unitRow(normal: Vector): Matrix {
  const length = Math.sqrt(dot(normal, normal))
  return denseMatrix(
    1,
    normal.length,
    normal.map((entry) => entry / length),
  )
}

/** The equations go into a matrix with the Hessian, and that may be full. */
const mostStiffened = 2000
/**
 * A penalty of this many times the Hessian's size stands for the equations. Being finite, it lets through a curvature of
 * about the inverse share, and the allowance is well above that.
 */
const [stiffness, allowance] = [1e5, 1e-3]

/** Whether a Hessian with a negative eigenvalue keeps one along the directions that the equations, and `normal`, leave free. */
export function curvesDown(hessian: Matrix | undefined, set: ConvexSet<Vector>, normal?: Vector): boolean {
  if (!hessian || !set.constraints) return false
  const stated = equationsOf(set.constraints())
  if (stated.values.length === 0 && !normal) return true
  if (hessian.rows > mostStiffened) return false
  const E = normal ? stackRows(normal.length, [stated, unitRow(normal)]) : stated
  const size = largest(hessian.values)
  const stiffened = combineMatrices(1, hessian, stiffness * size, matrixProduct(transpose(E), E))
  return !isPositiveSemidefinite(combineMatrices(1, stiffened, allowance * size, identityMatrix(hessian.rows)))
}

/** Newton's method gets this many steps to bring its step down to this share of the point. */
const [newtonSteps, newtonTolerance] = [40, 1e-13]

/** A point near x where g = 0, by Newton's method within the region. */
function boundaryPoint(
  H: CoordinateSpace,
  g: Differentiable,
  x: Vector,
  project: (x: Vector) => Vector,
): Vector | undefined {
  let point = x
  for (let k = 0; k < newtonSteps; k++) {
    const slope = g.gradient(point)
    const step = g.value(point) / H.inner(slope, slope)
    if (!Number.isFinite(step)) return undefined
    if (Math.abs(step) * H.norm(slope) <= newtonTolerance * H.norm(point)) return point
    point = project(H.combine(1, point, -step, slope))
  }
  return undefined
}

/** Each sample costs about this many projections and evaluations, and is paired with all before it. */
const [usualNewtonSteps, mostDentSamples] = [10, 40]
/** Where along a segment g is looked at: a dent beside a point of the boundary may be short. */
const dentShares = [1 / 2, 1 / 16, 1 / 256, 1 / 4096]
/** A dent must be this many times deeper than its ends lie outside. */
const excessFactor = 10

/** Two points that meet g ≤ 0 and `holds`, with one between them that does not. */
export function findDent(
  g: Differentiable,
  holds: (x: Vector) => boolean,
  { set, start, work }: Omit<Search, 'functionAt'>,
): Witness | undefined {
  const H = set.space as CoordinateSpace
  const leaves = (a: Vector, b: Vector): boolean => {
    const rounding =
      clearShare * H.norm(g.gradient(a)) * (H.norm(a) + H.norm(b)) + excessFactor * Math.max(0, g.value(a), g.value(b))
    return dentShares.some((share) => g.value(H.combine(1 - share, a, share, b)) > rounding)
  }
  return searchWithin(set, (project) => {
    const sample = sampler(project(start))
    const members: Vector[] = []
    for (let k = Math.min(mostDentSamples, triesFor(usualNewtonSteps * (work + H.dimension ** 2))); k > 0; k--) {
      const x = project(sample())
      for (const point of [g.value(x) <= 0 ? x : undefined, boundaryPoint(H, g, x, project)]) {
        if (!point || !holds(point)) continue
        const other = members.find((member) => leaves(point, member))
        if (other) return [point, other] as const
        members.push(point)
      }
    }
    return undefined
  })
}
