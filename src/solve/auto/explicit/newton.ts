// Josephy's Newton method: each step solves the problem with F and the curves replaced by their tangents. It needs no
// projection, and every test in it is made in the problem's own units at the current point.

import { type Matrix, multiply } from '../../../linalg/matrix.js'
import { scaleMatrix, transpose } from '../../../linalg/matrix-algebra.js'
import { absolute, clampInto, combineInto, dot, largest, minus, type Vector } from '../../../linalg/vector.js'
import { type AffineAnswer, AffineInequality, type Guess, type PrimalDual } from '../../../program/affine-inequality.js'
import { rounding } from '../../../program/primal-dual/kkt.js'
import { once } from '../../../space/memo.js'
import type { Jacobian } from '../../linearise/differences.js'
import { longestStretch, mostNewtonSteps, vanished } from '../../linearise/newton-steps.js'
import { balanceOf, damped, type Optimality, type Station, solveLinearised } from '../../linearise/optimality.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { termsOf, worstAgainst } from '../../linearise/terms.js'
import { lineSearch, type Rise, type Taken } from './line-search.js'
import { type Iterate, Misfit } from './misfit.js'
import { freeRows, orientation } from './orientation.js'

export type Step =
  /** A candidate is as good as this engine can make it. */
  | { readonly point: PrimalDual; readonly misfit: number; readonly isCandidate: boolean }
  /** The linearised problem has no solution, for this reason. */
  | Extract<AffineAnswer, { outcome: 'empty' | 'unbounded' }>
  /** The steps have run out along a force that only fades. */
  | 'fading'
  /** A pause in a long step. */
  | undefined

/** How many points the line search looks back on, the current one included. */
const memory = 3
/** The proximal term, as a share of each row's terms: the first that is tried, its growth, and the most. */
const [firstDamping, dampingGrowth, mostDamping] = [1e-3, 8, 1e4]
/** From the end of an interior path, this much picks the nearest of many solutions, and leaves a single one alone. */
const faintDamping = 1e-9
/** A whole step leaves at most this share of the damping. */
const easing = 1 / 4
/** The steps in a row that may bring no progress; fewer where each costs many evaluations. */
const [patience, dearPatience, dearCost] = [30, 8, 10]
/** Steps against the force follow a fading tail or a ripple, more often than they lead to a solution that repels. */
const mostChases = 2
/** A step leads outward if it is this many times the point. */
const outward = 4
/** A step is no longer felt once it is this share of the tolerance. */
const unfelt = 1e-2
/** A new Jacobian and its factors cost about this many steps, beside its evaluations. */
const renewalCost = 2

/** What is known of F beyond its values. */
export interface Nature {
  /** It is no gradient, so the rows of free unknowns may be turned round. */
  readonly isEquations: boolean
  /** It may go far out against the force, as a last resort. */
  readonly mayChase: boolean
  /** If it is the gradient of an objective. */
  readonly rise?: Rise
}

interface Model {
  readonly station: Station
  readonly matrix: Matrix
  readonly pullAt?: (x: Vector) => Vector
}

/**
 * In a box, the step with the sides as they are, cut off at the bounds. Where F is not monotone, the linearised problem
 * may have no solution near a degenerate one, and this step still converges to it.
 */
function* onFace(
  { conditions }: Optimality,
  { x, force, levels: y }: Station,
  M: Matrix,
  sides?: Int8Array,
): Generator<undefined, PrimalDual | undefined> {
  if (!sides || y.length > 0) return undefined
  const { linear } = conditions
  const [lower, upper] = [-Infinity, Infinity].map((none) => x.map((_, j) => (sides[j] === 0 ? none : 0)))
  const equations = new AffineInequality(M, { ...linear, lower, upper })
  const { point } = yield* equations.solve(force, { x: new Float64Array(x.length), y, sides }) as Generator<
    undefined,
    AffineAnswer
  >
  return (
    point && { x: clampInto(point.x, combineInto(point.x, 1, x, 1, point.x), linear.lower, linear.upper), y, sides }
  )
}

export class Newton {
  private history: Iterate[] = []
  private damping = 0
  private chases = 0
  private jacobian: Jacobian | undefined
  private isFresh = false
  private isFree: Uint8Array | undefined

  constructor(
    private readonly optimality: Optimality,
    private readonly tolerance: number,
    private readonly nature: Nature,
  ) {}

  *run(guess: Guess): Generator<Step, void> {
    const { optimality, tolerance } = this
    const { field, conditions } = optimality
    const station = optimality.at(clampInto(guess.x.slice(), guess.x, conditions.linear.lower, conditions.linear.upper))
    if (!station) return
    let here: Iterate = { station, y: guess.y ?? new Float64Array(station.levels.length), sides: guess.sides }
    const cost = field.kind === 'callback' ? field.cost(station.x, station.force) : 0
    this.isFree = this.nature.isEquations ? freeRows(conditions, station) : undefined
    this.jacobian = field.recent()
    if (guess.sides) this.damping = faintDamping
    let [least, idle, misfit, isOffered] = [Infinity, 0, Infinity, false]
    let shortest: Vector | undefined
    for (let k = 0; k < mostNewtonSteps && idle < (cost > dearCost ? dearPatience : patience); k++, idle++) {
      const taken = yield* this.step(here)
      if (!taken) break
      if ('outcome' in taken) return yield { point: taken.point, misfit: 0, isCandidate: true }
      const { next, gain, balance } = taken
      const move = minus(next.station.x, here.station.x)
      if (this.isMisled(here, move, taken)) return yield 'fading'
      this.history = [...this.history.slice(2 - memory), here]
      here = next
      misfit = this.ownMisfit(here)
      const length = worstAgainst(move, balance.sizes)
      const isShorter = !shortest || length < worstAgainst(shortest, balance.sizes) / 2
      if (isShorter) shortest = move
      if (misfit < least / 2 || (isShorter && gain < 1)) idle = 0
      least = Math.min(least, misfit)
      const isAtRounding = this.isAtRounding(misfit, gain, length)
      const hasVanished: boolean = !isOffered && this.hasVanished(move, station.x, here.station.x)
      const isCandidate: boolean = isAtRounding || hasVanished || (misfit <= tolerance && gain > 1 / 2 && this.isFresh)
      isOffered ||= isCandidate
      yield { point: this.pointOf(here), misfit, isCandidate }
      if (isAtRounding) return
      // An old Jacobian serves for as long as the steps that it needs cost less than a new one.
      const stepsLeft = Math.log(roundingLevel / misfit) / Math.log(gain)
      if (field.kind !== 'affine' && !(gain < 1 / 2 && stepsLeft <= cost + renewalCost)) this.jacobian = undefined
      this.isFresh = false
    }
    if (!isOffered && this.jacobian) yield { point: this.pointOf(here), misfit, isCandidate: true }
  }

  /** Soft directions may still be settling when the rows are down to rounding. A linear solve leaves such rows alone. */
  private isAtRounding(misfit: number, gain: number, length: number): boolean {
    const { tolerance } = this
    return (
      length === 0 ||
      (misfit <= roundingLevel && (gain > 1 / 2 || misfit <= Number.EPSILON)) ||
      (misfit <= Math.min(rounding, Math.max(roundingLevel, tolerance)) && gain * length < unfelt * tolerance)
    )
  }

  private hasVanished(move: Vector, start: Vector, x: Vector): boolean {
    const share = vanished * this.tolerance
    return move.every((entry, j) => Math.abs(entry) <= share * Math.max(Math.abs(x[j]), Math.abs(start[j])))
  }

  /**
   * No step towards the solution of a pseudomonotone problem runs against the force, unless it makes its way back into
   * the set, and then it runs with the force that the constraints add. A few are let pass.
   */
  private isMisled({ station }: Iterate, move: Vector, { gain, share, next }: Taken): boolean {
    const work = dot(station.force, move)
    if (!(work > 0 && work + dot(next.y, multiply(station.normals, move)) > 0)) return false
    const isOutward = largest(move) > outward * largest(station.x)
    if (this.nature.mayChase) return isOutward && share >= longestStretch
    return (isOutward && share > 1) || ((isOutward || (gain > 1 / 2 && this.isFresh)) && ++this.chases > mostChases)
  }

  private pointOf({ station, y, sides }: Iterate): PrimalDual {
    return { x: station.x, y, sides: sides ?? new Int8Array(station.x.length + y.length) }
  }

  /** Against the terms that the rows have at the point itself. */
  private ownMisfit(iterate: Iterate): number {
    const { optimality } = this
    const { station, y } = iterate
    const sizes = absolute(station.x)
    const pushes = y.length > 0 ? termsOf(transpose(station.normals), y, station.force) : station.force
    const forces = termsOf((this.jacobian as Jacobian).matrix, sizes, pushes)
    return new Misfit(
      optimality,
      { sizes, forces, levels: termsOf(station.normals, sizes, station.levels) },
      station,
    ).worst(iterate)
  }

  /** Undefined if no damping gives a step. An affine problem's exact answer is passed on as it is. */
  private *step(here: Iterate): Generator<Step, Taken | (AffineAnswer & { point: PrimalDual }) | undefined> {
    const { optimality } = this
    const { field, conditions } = optimality
    const isLinear = field.kind === 'affine' && !conditions.curves
    while (this.damping <= mostDamping) {
      this.isFresh ||= !this.jacobian || field.kind === 'affine'
      this.jacobian ??= field.jacobian(here.station.x, here.station.force)
      if (!this.jacobian) return undefined
      const M = optimality.stiffness(here.station, here.y, this.jacobian).matrix
      const { station, matrix, pullAt } = this.model(here.station, here.y, M)
      const answer = yield* solveLinearised(optimality, station, matrix, { y: here.y, sides: here.sides }) as Generator<
        undefined,
        AffineAnswer
      >
      if (answer.outcome === 'too large') return undefined
      if (answer.outcome === 'empty' || (answer.outcome === 'unbounded' && this.damping === 0)) yield answer
      if (answer.outcome === 'empty') return undefined
      if (answer.outcome === 'exact' && isLinear && this.damping === 0) return { ...answer, point: answer.point }
      const { damping, isFresh, history } = this
      const aim = answer.point
      const pull = aim && pullAt?.(aim.x)
      const towards = (point: PrimalDual | undefined): Taken | undefined =>
        point &&
        lineSearch(
          optimality,
          { here, aim: point, matrix: M, isFresh, pull, history },
          this.tolerance,
          this.nature.rise,
        )
      const taken =
        towards(aim) ??
        (damping === 0 && isFresh ? towards(yield* onFace(optimality, station, matrix, here.sides)) : undefined)
      if (taken) return taken.share < 1 ? taken : this.eased(taken)
      if (answer.point && this.ownMisfit(here) <= this.tolerance && this.isFresh) return undefined
      if (this.isFresh) this.damping = Math.max(firstDamping, dampingGrowth * this.damping)
      else this.jacobian = undefined
    }
    return undefined
  }

  /** The linearised problem with its equations turned the right way, and with the proximal term, whose force is `pullAt`. */
  private model(here: Station, y: Vector, M: Matrix): Model {
    const { damping, isFree } = this
    const balance = once(() => balanceOf(here, y, M, this.optimality))
    const signs = isFree && orientation(M, isFree, balance())
    const station = signs ? { ...here, force: here.force.map((row, j) => row * signs[j]) } : here
    const rising = signs ? scaleMatrix(signs, M) : M
    if (damping === 0) return { station, matrix: rising }
    const { sizes, forces } = balance()
    const pullAt = (x: Vector): Vector =>
      x.map((entry, j) => (damping * (signs?.[j] ?? 1) * (entry - here.x[j]) * forces[j]) / sizes[j])
    return { station, matrix: damped(rising, balance(), damping), pullAt }
  }

  /** A full step lessens the damping, by as much as it gained if that is much. */
  private eased(taken: Taken): Taken {
    this.damping *= taken.gain < 1 ? Math.min(easing, taken.gain) : 2 * easing
    if (this.damping < roundingLevel) this.damping = 0
    return taken
  }
}
