// Searches for proof that a function or a set is not convex. Without a witness, nothing is refused.

import { assemble, diagonalMatrix, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { combineMatrices, matrixProduct, stackRows, transpose } from '../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import { gaussian, seededRandom } from '../../linalg/random.js'
import { clampInto, dot, largest, type Vector } from '../../linalg/vector.js'
import { type LinearConstraints, rowLengths } from '../../program/constraints.js'
import { type ConvexSet, openSet, ProjectionError } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { plainWorkspace } from '../../space/workspace.js'
import { mostShown, shortList, shortNumber } from '../fault.js'
import { readsOnly } from '../graph/coordinates.js'
import { denseMatrix } from '../graph/kernels.js'
import type { Scope } from '../read/scope.js'
import { expressionsIn } from '../read/values.js'

export interface Differentiable {
  readonly value: (x: Vector) => number
  readonly gradient: (x: Vector) => Vector
}

/** Two points between which convexity fails. */
export type Witness = readonly [Vector, Vector]

export function pointName({ variables, mesh }: Scope, x: Vector): string {
  const isPlain = variables.size === x.length && [...variables.values()].every(({ axes }) => axes.length === 0)
  if (isPlain && variables.size === 1) return `${[...variables.keys()][0]} = ${shortNumber(x[0])}`
  return `${isPlain && variables.size <= mostShown ? `(${[...variables.keys()].join(', ')})` : 'x'} = ${shortList(x)}${mesh ? ' at the nodes' : ''}`
}

/** Whether some state is not linear in the unknowns, and moves with one of the `controls` if those are given. */
export function hasNonlinearStates({ supplied }: Scope, controls?: readonly number[]): boolean {
  const nonlinear = [...supplied.values()].flatMap((state) => expressionsIn(state())).filter((e) => e.degree > 1)
  if (nonlinear.length === 0) return false
  const own = new Set(controls)
  return !controls || !readsOnly(nonlinear, (j) => !own.has(j))
}

/** Seeded points around the centre, at many scales: rough ones, constant ones and single coordinates. */
export function sampler(centre: Vector): (around?: Vector) => Vector {
  const random = seededRandom(7)
  const size = largest(centre) || 1
  return (around = centre) => {
    const scale = size * 10 ** (5 * random() - 2)
    const [style, level, single] = [random(), gaussian(random), Math.floor(random() * centre.length)]
    const step = (k: number): number => (style < 0.6 ? 4 * random() - 2 : style < 0.8 || k === single ? level : 0)
    return around.map((value, k) => value + scale * step(k))
  }
}

/** As many tries as a twentieth of a second allows, for a function that takes `work` operations. */
export const triesFor = (work: number): number => Math.max(2, Math.min(120, Math.floor(1e6 / work)))

/** Both the values and the slopes must show it, by far more than rounding. */
function bends(H: CoordinateSpace, { value, gradient }: Differentiable, a: Vector, b: Vector): boolean {
  const middle = H.combine(0.5, a, 0.5, b)
  const [first, between, last] = [a, middle, b].map((x) => value(x))
  if (!(between - (first + last) / 2 > 1e-9 * (Math.abs(first) + Math.abs(last)))) return false
  const step = H.subtract(b, a)
  const gradients = [a, middle, b].map((x) => gradient(x))
  const [start, halfway, end] = gradients.map((g) => H.inner(g, step))
  const noise = 1e-7 * H.norm(step) * Math.max(...gradients.map(H.norm))
  return halfway < start - noise || end < halfway - noise
}

/** A projection that may be called many times. An empty set is the solver's to report. */
export function searchWithin<A>(set: ConvexSet<Vector>, search: (project: (x: Vector) => Vector) => A): A | undefined {
  try {
    return search(openSet(set, plainWorkspace(set.space)))
  } catch (cause) {
    if (cause instanceof ProjectionError) return undefined
    throw cause
  }
}

export interface Search {
  readonly set: ConvexSet<Vector>
  readonly start: Vector
  /** Operations in one evaluation. */
  readonly work: number
  /** The function to test, which may depend on a point of the set. */
  readonly functionAt: (x: Vector) => Differentiable
  /** The second point of a pair, where only some coordinates may differ. */
  readonly partner?: (a: Vector, b: Vector) => Vector
}

/** The two pieces of a segment over which the function lies furthest above its chord. */
function narrowed(H: CoordinateSpace, { value }: Differentiable, a: Vector, b: Vector, cuts: number): Witness {
  const points = Array.from({ length: cuts + 1 }, (_, k) => H.combine(1 - k / cuts, a, k / cuts, b))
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
  const search = (project: (x: Vector) => Vector, tries: number, confined: boolean): Witness | undefined => {
    const sample = sampler(project(start))
    for (let k = 0; k < tries; k++) {
      const a = project(sample())
      const other = project(k % 2 === 0 ? sample(a) : sample())
      const b = partner?.(a, other) ?? other
      const f = functionAt(a)
      const ends: Witness = cuts > 2 ? narrowed(H, f, a, b, cuts) : [a, b]
      if (bends(H, f, ...ends) && !(confined && partner && !set.contains(b))) return ends
    }
    return undefined
  }
  const tries = triesFor(work + 10 * H.dimension)
  const signs = [(x: Vector): Vector => x, (x: Vector): Vector => x.map(Math.abs)]
  const anywhere = signs.reduce<Witness | undefined>((found, fold) => found ?? search(fold, tries, false), undefined)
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

/** Whether a Hessian with a negative eigenvalue keeps one along the directions that the equations, and `normal`, leave free. */
export function curvesDown(hessian: Matrix | undefined, set: ConvexSet<Vector>, normal?: Vector): boolean {
  if (!hessian || !set.constraints) return false
  const stated = equationsOf(set.constraints())
  if (stated.values.length === 0 && !normal) return true
  if (hessian.rows > mostStiffened) return false
  const E = normal ? stackRows(normal.length, [stated, unitRow(normal)]) : stated
  const size = largest(hessian.values)
  const stiffened = combineMatrices(1, hessian, 1e5 * size, matrixProduct(transpose(E), E))
  return !isPositiveSemidefinite(
    combineMatrices(1, stiffened, 1e-3 * size, diagonalMatrix(new Float64Array(hessian.rows).fill(1))),
  )
}

/** A point near x where g = 0, by Newton's method within the region. */
function boundaryPoint(
  H: CoordinateSpace,
  g: Differentiable,
  x: Vector,
  project: (x: Vector) => Vector,
): Vector | undefined {
  let point = x
  for (let k = 0; k < 40; k++) {
    const slope = g.gradient(point)
    const step = g.value(point) / H.inner(slope, slope)
    if (!Number.isFinite(step)) return undefined
    if (Math.abs(step) * H.norm(slope) <= 1e-13 * H.norm(point)) return point
    point = project(H.combine(1, point, -step, slope))
  }
  return undefined
}

/** Two points that meet g ≤ 0 and `holds`, with one between them that does not. */
export function findDent(
  g: Differentiable,
  holds: (x: Vector) => boolean,
  { set, start, work }: Omit<Search, 'functionAt'>,
): Witness | undefined {
  const H = set.space as CoordinateSpace
  const leaves = (a: Vector, b: Vector): boolean => {
    const rounding = 1e-9 * H.norm(g.gradient(a)) * (H.norm(a) + H.norm(b)) + 10 * Math.max(0, g.value(a), g.value(b))
    return [1 / 2, 1 / 16, 1 / 256, 1 / 4096].some((share) => g.value(H.combine(1 - share, a, share, b)) > rounding)
  }
  return searchWithin(set, (project) => {
    const sample = sampler(project(start))
    const members: Vector[] = []
    for (let k = Math.min(40, triesFor(10 * (work + H.dimension ** 2))); k > 0; k--) {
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
