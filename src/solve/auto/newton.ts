// Josephy's Newton method: each step solves the problem with F and the curves replaced by their tangents. It needs no
// projection, and every test in it is made in the problem's own units at the current point.
import type { Matrix } from '../../linalg/matrix.js'
import { scaleMatrix, transpose } from '../../linalg/matrix-algebra.js'
import { clampInto, combineInto, dot, largest, type Vector } from '../../linalg/vector.js'
import { once } from '../../problem/open-problem.js'
import type { AffineAnswer, Guess, PrimalDual } from '../../program/affine-inequality.js'
import type { Jacobian } from '../linearise/differences.js'
import { type Balance, balanceOf, damped, type Optimality, solveLinearised } from '../linearise/optimality.js'
import { roundingLevel, termsOf, worstAgainst } from '../linearise/sizes.js'
import { type Iterate, Misfit } from './misfit.js'
import { freeRows, orientation } from './orientation.js'

export type Step =
  /** A candidate is as good as this engine can make it. */
  | { readonly point: PrimalDual; readonly misfit: number; readonly isCandidate: boolean }
  /** The linearised problem has no solution, for this reason. */
  | Extract<AffineAnswer, { outcome: 'empty' | 'unbounded' }>
  /** A pause in a long step. */
  | undefined

/** A step must beat the worst of this many points before it, which lets it cross a curved valley. */
const memory = 3
/** The shares of a step that are tried when all of it is too much. The first keeps off a bound where F is undefined. */
const shares = [0.9, 0.5, 0.25, 0.1, 0.02, 1e-3]
/** An objective's values lead back even from a step that is too long by this factor. */
const leastShare = 1e-30
/** The proximal term, as a share of each row's terms: the first that is tried, its growth, and the most. */
const [firstDamping, dampingGrowth, mostDamping] = [1e-3, 8, 1e4]
/** From the end of an interior path, this much picks the nearest of many solutions, and leaves a single one alone. */
const faintDamping = 1e-9
/** A proximal step counts if it leaves this share of the misfit in its own subproblem. */
const proximalGain = 0.3
/** Steps that gain this little are creeping down a power or an exponential, and are stretched. */
const creepingGain = 0.15
/** Only a step that is at most this many times the last may lose ground. */
const widening = 4
const longestStretch = 1024
/** The steps in a row that may bring no progress; fewer where each costs many evaluations. */
const [patience, dearPatience, dearCost] = [30, 8, 10]
const mostSteps = 200
/** Long steps outward against the force follow a fading tail, more often than they lead to a solution that repels. */
const mostChases = 2

/** What is known of F beyond its values. */
export interface Nature {
  /** It is no gradient, so the rows of free unknowns may be turned round. */
  readonly isEquations: boolean
  /** It may go far out against the force, as a last resort. */
  readonly mayChase: boolean
  /** If it is the gradient of an objective: how much that rises from x to y. */
  readonly rise?: (x: Vector, y: Vector) => number
}

interface Taken {
  readonly next: Iterate
  /** The misfit after the step, as a share of that before. */
  readonly gain: number
  readonly balance: Balance
}

export class Newton {
  private history: Iterate[] = []
  private damping = 0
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
    this.isFree = this.nature.isEquations ? freeRows(conditions.linear, station, !!conditions.curves) : undefined
    this.jacobian = field.recent()
    if (guess.sides) this.damping = faintDamping
    let [least, shortest, idle, misfit, isOffered]: [number, Vector | undefined, number, number, boolean] = [
      Infinity,
      undefined,
      0,
      Infinity,
      false,
    ]
    for (let k = 0, chases = 0; k < mostSteps && idle < (cost > dearCost ? dearPatience : patience); k++, idle++) {
      const taken = yield* this.step(here)
      if (!taken) break
      if ('outcome' in taken) return yield { point: taken.point, misfit: 0, isCandidate: true }
      const { next, gain, balance } = taken
      const move = combineInto(next.station.x.slice(), 1, next.station.x, -1, here.station.x)
      const isChasing = dot(here.station.force, move) > 0 && largest(move) > widening * largest(here.station.x)
      if (isChasing && ++chases > mostChases && !this.nature.mayChase) return
      this.history = [...this.history.slice(2 - memory), here]
      here = next
      misfit = this.ownMisfit(here)
      const length = worstAgainst(move, balance.sizes)
      const isShorter = !shortest || length < worstAgainst(shortest, balance.sizes) / 2
      if (isShorter) shortest = move
      if (misfit < least / 2 || (isShorter && gain < 1)) idle = 0
      least = Math.min(least, misfit)
      // Soft directions may still be settling when the rows are down to rounding.
      const isAtRounding =
        length === 0 ||
        (misfit <= roundingLevel && (gain > 1 / 2 || misfit <= Number.EPSILON || gain * length < tolerance / 100))
      // Steps towards a solution at 0 never become small against the point, only against the way that it has come.
      const hasVanished: boolean =
        !isOffered &&
        move.every(
          (entry, j) =>
            Math.abs(entry) <= tolerance * 1e-3 * Math.max(Math.abs(here.station.x[j]), Math.abs(station.x[j])),
        )
      const isCandidate: boolean = isAtRounding || hasVanished || (misfit <= tolerance && gain > 1 / 2 && this.isFresh)
      isOffered ||= isCandidate
      yield { point: this.pointOf(here), misfit, isCandidate }
      if (isAtRounding) return
      // An old Jacobian serves for as long as the steps that it needs cost less than a new one.
      const stepsLeft = Math.log(roundingLevel / misfit) / Math.log(gain)
      if (field.kind !== 'affine' && !(gain < 1 / 2 && stepsLeft <= cost + 2)) this.jacobian = undefined
      this.isFresh = false
    }
    if (!isOffered && this.jacobian) yield { point: this.pointOf(here), misfit, isCandidate: true }
  }

  private pointOf({ station, y, sides }: Iterate): PrimalDual {
    return { x: station.x, y, sides: sides ?? new Int8Array(station.x.length + y.length) }
  }

  /** Against the terms that the rows have at the point itself. */
  private ownMisfit(iterate: Iterate): number {
    const { optimality } = this
    const { station, y } = iterate
    const sizes = station.x.map(Math.abs)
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
      const balance = once(() => balanceOf(here.station, here.y, M, optimality))
      const signs = this.isFree && orientation(M, this.isFree, balance())
      const turned = signs
        ? { ...here.station, force: here.station.force.map((row, j) => row * signs[j]) }
        : here.station
      const rising = signs ? scaleMatrix(signs, M) : M
      const matrix = this.damping > 0 ? damped(rising, balance(), this.damping) : rising
      const answer = yield* solveLinearised(optimality, turned, matrix, { y: here.y, sides: here.sides }) as Generator<
        undefined,
        AffineAnswer
      >
      if (answer.outcome === 'too large') return undefined
      if (answer.outcome === 'empty' || (answer.outcome === 'unbounded' && this.damping === 0)) yield answer
      if (answer.outcome === 'empty') return undefined
      if (answer.outcome === 'exact' && isLinear && this.damping === 0) return { ...answer, point: answer.point }
      const taken = answer.point && this.along(here, answer.point, M, signs, balance())
      if (taken) return taken
      if (answer.point && this.ownMisfit(here) <= this.tolerance && this.isFresh) return undefined
      if (this.isFresh) this.damping = Math.max(firstDamping, dampingGrowth * this.damping)
      else this.jacobian = undefined
    }
    return undefined
  }

  /** The share of the way to `aim` that lowers the misfit, if there is one. */
  private along(
    here: Iterate,
    aim: PrimalDual,
    M: Matrix,
    signs: Vector | undefined,
    before: Balance,
  ): Taken | undefined {
    const { optimality, damping } = this
    const { lower, upper } = optimality.conditions.linear
    const { x } = here.station
    const move = combineInto(x.slice(), 1, aim.x, -1, x)
    const balance = balanceOf(here.station, aim.y, M, optimality, move)
    const misfit = new Misfit(optimality, balance, here.station)
    const now = misfit.total(here)
    const at = (share: number): Taken | undefined => {
      const point = share === 1 ? aim.x : combineInto(x.slice(), 1, x, share, move)
      const station = optimality.at(clampInto(point, point, lower, upper))
      const y = share >= 1 ? aim.y : combineInto(aim.y.slice(), 1 - share, here.y, share, aim.y)
      const next = station && { station, y, sides: aim.sides }
      return next && { next, gain: now > 0 ? misfit.total(next) / now : 0, balance }
    }
    const full = at(1)
    const descent = this.descentAlong(here, aim, move)
    const worstBefore = this.history.reduce((worst, past) => Math.max(worst, misfit.total(past) / now), 1)
    const [previous] = this.history.slice(-1)
    const stride = previous ? worstAgainst(combineInto(x.slice(), 1, x, -1, previous.station.x), balance.sizes) : 0
    const allowed = this.isFresh && worstAgainst(move, balance.sizes) <= widening * stride ? worstBefore : 1
    const isGood = (taken: Taken, share: number, bar: number): boolean =>
      descent && taken.gain > creepingGain ? descent(taken.next, share, taken.gain < bar) : taken.gain < bar
    if (full && isGood(full, 1, allowed)) {
      let best = full
      for (let share = 2; this.isFresh && full.gain > creepingGain && share <= longestStretch; share *= 2) {
        const further = at(share)
        if (!further || !(further.gain < best.gain) || !isGood(further, 1, 1)) break
        best = further
      }
      return this.eased(best)
    }
    if (!this.isFresh) return undefined
    const pull = move.map((entry, j) => (damping * (signs?.[j] ?? 1) * entry * before.forces[j]) / before.sizes[j])
    if (full && damping > 0 && misfit.total(full.next, pull) < proximalGain * now) return this.eased(full)
    for (
      let k = full ? 1 : 0, share = shares[k];
      share > leastShare && (descent || k < shares.length);
      share = shares[++k] ?? share / 10
    ) {
      const part = at(share)
      if (part && isGood(part, share, 1 - share / 10)) return part
    }
    return undefined
  }

  /**
   * Where F is a gradient and the step keeps to the constraints, a point is better if the objective has fallen. Where
   * rounding hides that, it must lower the misfit and not have climbed far up the other side.
   */
  private descentAlong(
    here: Iterate,
    aim: PrimalDual,
    move: Vector,
  ): ((next: Iterate, share: number, isCloser: boolean) => boolean) | undefined {
    const { rise } = this.nature
    const { low, high, conditions } = this.optimality
    const { x, force, levels, normals } = here.station
    const slope = dot(force, move)
    if (!rise || conditions.curves || !(slope < 0)) return undefined
    const terms = termsOf(normals, x, levels)
    const isInside = levels.every((level, i) => Math.max(low[i] - level, level - high[i]) <= this.tolerance * terms[i])
    if (!isInside) return undefined
    return ({ station }, share, isCloser) =>
      rise(x, station.x) < (share * slope) / 10 ||
      (isCloser && dot(this.optimality.unbalanced(station, aim.y), move) < -slope / 100)
  }

  /** A full step lessens the damping, by as much as it gained if that is much. */
  private eased(taken: Taken): Taken {
    this.damping *= taken.gain < 1 ? Math.min(1 / 4, taken.gain) : 1 / 2
    if (this.damping < roundingLevel) this.damping = 0
    return taken
  }
}
