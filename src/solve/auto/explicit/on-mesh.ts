// Newton's method for functions in H¹ or H¹₀ under linear constraints. On a fine mesh a row's
// residual drowns in its rounding long before the error is small, so steps are judged by their work and their norm.

import { type Matrix, multiply } from '../../../linalg/matrix.js'
import { combineMatrices, diagonalOf } from '../../../linalg/matrix-algebra.js'
import type { Mesh } from '../../../linalg/multigrid/mesh.js'
import { Multigrid } from '../../../linalg/multigrid/multigrid.js'
import { clampInto, combineInto, dot, largest, minus, scaleInto, type Vector } from '../../../linalg/vector.js'
import { AffineInequality, finish } from '../../../program/affine-inequality.js'
import type { LinearConstraints } from '../../../program/constraints.js'
import { improveOnMesh, movedWithin } from '../../../program/obstacle.js'
import { type PrimalDual, pointInBox } from '../../../program/primal-dual/kkt.js'
import { type CoordinateSpace, covector, gramMatrix } from '../../../space/coordinate-space.js'
import type { Optimality, Station } from '../../linearise/optimality.js'
import { halfDigits } from '../../linearise/rounding.js'
import { against } from '../../linearise/terms.js'

/** A step may end where the slope along it is between these shares of the first. A whole one may fall short by any. */
const [steepestFall, steepestClimb] = [1 / 2, 1 / 4]
/** Each trial cuts at least this share off its bracket, and there are at most so many. */
const [leastCut, mostTrials] = [0.1, 20]
/** A Jacobian is kept while it foretells the work of each step to this share, and the steps shrink by the second. */
const [straightness, shrinking] = [0.01, 1 / 4]
/** The damping grows by this factor after a failure, and shrinks by it after a step. */
const dampingGrowth = 8
/** The steps in a row that may fail to halve the shortest. */
const patience = 12
/** Newton's steps shrink quickly from this length on, unless they are rounding. */
const shortLength = halfDigits

export interface MeshStep {
  readonly point: PrimalDual
  /** Of the step, against the point. */
  readonly length: number
  readonly isCandidate: boolean
}

/**
 * The slope ⟨F, move⟩ rises along the move if F is monotone, and for a gradient its root is the least of the objective.
 * This is the aim, or else a point near that root.
 */
function searchLine(optimality: Optimality, here: Station, aim: PrimalDual, move: Vector): Station | undefined {
  const { lower, upper } = optimality.conditions.linear
  const slopeAt = (station: Station): number => dot(optimality.unbalanced(station, aim.y), move)
  const first = slopeAt(here)
  let [low, atLow, high, atHigh] = [0, first, 1, Infinity]
  for (let trial = 0, share = 1; trial < mostTrials && first < 0; trial++) {
    const point = share === 1 ? aim.x : combineInto(new Float64Array(move.length), 1, here.x, share, move)
    const there = optimality.at(clampInto(point, point, lower, upper))
    const slope = there ? slopeAt(there) : Infinity
    if (!(slope <= -steepestClimb * first)) [high, atHigh] = [share, slope]
    else if (share === 1 || slope >= steepestFall * first) return there
    else [low, atLow] = [share, slope]
    share = low + (high - low) * Math.max(leastCut, Math.min(1 - leastCut, atLow / (atLow - atHigh)))
  }
  return undefined
}

/** Cutting a function off at its bounds can leave slopes of 1/h. Roughly its projection has none such. */
function smoothed(H: CoordinateSpace, mesh: Mesh, optimality: Optimality, cut: Station, from: Vector): Station {
  const multigrid = Multigrid.of(gramMatrix(H), mesh)
  const nearest = { ...optimality.conditions.linear, force: covector(H, minus(cut.x, from)) }
  const x = multigrid && improveOnMesh(multigrid, nearest, cut.x, false)
  return (x && optimality.at(x)) ?? cut
}

/**
 * Multigrid takes only bounds, so other constraints go to factors. Here too only a move is solved for. It is from just
 * beside the point, since a row in which nothing moves would have no terms to be judged by.
 */
function aimUnderRows(
  M: Matrix,
  linear: LinearConstraints,
  mesh: Mesh,
  here: Station,
  last?: PrimalDual,
): PrimalDual | undefined {
  const origin = scaleInto(new Float64Array(M.rows), 1 - shortLength, here.x)
  const x = minus(here.x, origin)
  const levels = minus(here.levels, multiply(linear.A, x))
  const [lower, upper] = [linear.lower, linear.upper].map((bounds) => minus(bounds, origin))
  const [rowLower, rowUpper] = [linear.rowLower, linear.rowUpper].map((limits) => minus(limits, levels))
  const moves = new AffineInequality(M, { A: linear.A, lower, upper, rowLower, rowUpper }, mesh)
  const { point } = finish(moves.solve(minus(here.force, multiply(M, x)), { ...last, x }))
  return point && { ...point, x: movedWithin(linear, origin, point.x) }
}

/** The model of F that steps are taken by: its Jacobian, and where that is not stiff enough, some of the inner product. */
class Model {
  /** The Jacobian was taken at the current point. */
  isFresh = true
  private damping = 0
  private matrix: Matrix | undefined
  private multigrid: Multigrid | undefined

  constructor(
    private readonly H: CoordinateSpace,
    private readonly mesh: Mesh,
    private readonly optimality: Optimality,
    private J: Matrix,
  ) {}

  /** Where its force would be balanced: in a box, to a few digits. `last` is the aim before, if x is near it. */
  aim(here: Station, last: PrimalDual | undefined): PrimalDual | undefined {
    const { H, J, damping, mesh } = this
    const { linear } = this.optimality.conditions
    this.matrix ??= damping > 0 ? combineMatrices(1, J, damping, gramMatrix(H)) : J
    if (linear.A.rows > 0) return aimUnderRows(this.matrix, linear, mesh, here, last)
    if (this.multigrid?.A !== this.matrix) this.multigrid = Multigrid.of(this.matrix, mesh)
    const x =
      this.multigrid && improveOnMesh(this.multigrid, { ...linear, force: here.force }, here.x, last !== undefined)
    return x && pointInBox(x, linear)
  }

  /** After a step that failed. At first the damping lets the force move the point by its own size. */
  stiffen(here: Station): boolean {
    if (!this.isFresh) return this.renew(here)
    const { H } = this
    this.damping = Math.max(dampingGrowth * this.damping, H.norm(H.riesz(here.force)) / (H.norm(here.x) || 1))
    this.matrix = undefined
    return this.damping > 0
  }

  /** After a step from `here` to `next`. The Jacobian is kept if the steps shrink and it foretold this one's work. */
  follow(here: Station, next: Station, isShrinking: boolean): boolean {
    const move = minus(next.x, here.x)
    if (this.damping > 0) {
      this.damping /= dampingGrowth
      this.matrix = undefined
    }
    if (this.optimality.field.kind === 'affine') return true
    const work = dot(multiply(this.J, move), move)
    this.isFresh = false
    const isForetold = Math.abs(dot(minus(next.force, here.force), move) - work) <= straightness * work
    return (isShrinking && isForetold) || this.renew(next)
  }

  private renew({ x, force }: Station): boolean {
    const found = this.optimality.field.local?.(x, force)
    this.J = found?.matrix ?? this.J
    this.matrix = undefined
    this.isFresh = true
    return found !== undefined
  }
}

/** `start` is at `from`, cut off at the bounds. It gives up soon where the problem is not elliptic. */
export function* newtonOnMesh(
  H: CoordinateSpace,
  mesh: Mesh,
  optimality: Optimality,
  { start, from }: { readonly start: Station; readonly from: Vector },
  tolerance: number,
): Generator<MeshStep, void> {
  const { field, conditions } = optimality
  const { lower, upper } = conditions.linear
  if (lower.some((least, j) => least > upper[j])) return
  const wasCut = largest(minus(start.x, from)) > 0
  let here = wasCut && field.kind !== 'affine' ? smoothed(H, mesh, optimality, start, from) : start
  const J = field.local?.(here.x, here.force)?.matrix
  if (J?.kind !== 'sparse' || diagonalOf(J).some((slope) => slope < 0)) return
  const model = new Model(H, mesh, optimality, J)
  // Steps towards a solution at 0 never become small against the point, only against the start.
  const leastSize = tolerance * H.norm(here.x)
  const isNear = here !== start || (!wasCut && leastSize > 0)
  let before = isNear && optimality.low.length === 0 ? pointInBox(here.x, conditions.linear) : undefined
  for (let [last, shortest, idle] = [Infinity, Infinity, 0]; idle++ < patience; ) {
    const aim = model.aim(here, before)
    const move = aim && minus(aim.x, here.x)
    const norm = move ? H.norm(move) : Infinity
    const length = aim ? against(norm, Math.max(H.norm(aim.x), leastSize)) : Infinity
    const next =
      aim &&
      move &&
      (length <= Math.max(shortLength, tolerance) ? optimality.at(aim.x) : searchLine(optimality, here, aim, move))
    if (!aim || !next) {
      // Constraints that cannot be met are for the general engines to report.
      if ((aim || optimality.low.length === 0) && model.stiffen(here)) continue
      return
    }
    const isAtRest = length === 0 || (length <= shortLength && norm > last / 2 && model.isFresh)
    yield { point: { ...aim, x: next.x }, length, isCandidate: length <= tolerance || isAtRest }
    if (isAtRest || !model.follow(here, next, norm <= shrinking * last)) return
    if (norm < shortest / 2) [shortest, idle] = [norm, 0]
    ;[here, last, before] = [next, norm, aim]
  }
}
