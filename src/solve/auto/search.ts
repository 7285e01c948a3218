// The engines behind `auto`, and the rule that chooses among them.
import type { Guess, PrimalDual } from '../../program/affine-inequality.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import type { Refutation } from '../course.js'
import { krylovLimit } from '../gmres.js'
import { roundingLevel } from '../linearise/sizes.js'
import { rayFrom } from '../ray.js'
import { accelerated } from './accelerated.js'
import { calibrated, type Engine, type Inclusion, merit, type Smooth, type Trial } from './inclusion.js'
import { krylovSubproblem } from './krylov-subproblem.js'
import { newton } from './newton.js'
import { PlainRun } from './plain.js'
import { PrimalDualNewton } from './primal-dual.js'

/** One iterate of `auto`. A run that goes on after a candidate tells the search that it was not good enough. */
export interface Report<V> {
  readonly x: V
  /** Present if x came from the explicit conditions. It may then lie outside C until it is a candidate. */
  readonly point?: PrimalDual
  readonly best?: V
  /** A λ of about 1/L. */
  readonly step?: number
  /** A guess at the relative residual. */
  readonly estimate: number
  /** The residual in the units of F; 0 if it is rounding. */
  readonly force: number
  /** The engine is still looking for its step. */
  readonly isProbe: boolean
  readonly isCandidate: boolean
  /** The vectors that must outlive this report. */
  readonly live: unknown
}

export type Ending<V> = 'stalled' | 'ran away' | 'undefined' | Refutation<V>
export type Reports<V, End = Ending<V>> = Generator<Report<V> | undefined, End>

/** A Jacobian that costs more evaluations than this waits until cheap steps have had a try. */
const cheapJacobian = 16
/** On a box, cheap steps go first in this many unknowns too, since a well-conditioned problem then needs no factors. */
const manyUnknowns = 500
/** The trials in a row that may fail to halve the residual: in that try, and in later turns. */
const [briefPatience, patience] = [8, 30]
/** The rounds without progress, each twice as long as the last, after which the search gives up. */
const mostIdleRounds = 7
/** Iterates this many times further out than the start have run away. */
const runaway = 1e40
/** Anderson's memory: long in few unknowns, where it is cheap beside F. */
const [longMemory, shortMemory, hugeDimension] = [20, 5, 20_000]
/** Krylov steps in a solve of the first round. Later rounds take more. */
const [krylovSteps, mostKrylovSteps] = [100, 400]
/** What a space without coordinates counts as. */
const nominalDimension = 1000

/**
 * Newton's method on the explicit conditions goes first, unless its Jacobian is dear. If it fails, or the problem has no
 * such form, rounds follow: Anderson acceleration, then Newton, each for as long as it keeps halving the residual, and
 * then half as much work for plain extragradient steps. These never take over another engine's point, so they converge
 * whenever the problem is pseudomonotone, and every other round starts from them.
 */
export class Search<V> {
  private portfolio:
    | { readonly start: Trial<V>; readonly plain: PlainRun<V>; best: Trial<V>; lead: Trial<V> }
    | undefined
  private offered = Infinity
  private farthest = 0
  private readonly dimension: number

  /**
   * `begin` gives the first trial, in C, and is called only if an engine needs one. A candidate's residual is below
   * `target`, and its estimated error below `accuracy`, relative to its size.
   */
  constructor(
    private readonly inclusion: Inclusion<V>,
    private readonly from: V,
    private readonly begin: () => Trial<V> | undefined,
    private readonly target: number,
    private readonly accuracy: number = target,
  ) {
    const H = inclusion.oracle.space
    this.dimension = isCoordinateSpace(H) ? H.dimension : nominalDimension
  }

  *run(): Reports<V> {
    const opening = yield* this.open()
    if (opening) return opening
    const state = this.state()
    if (!state) return 'undefined'
    const { start, plain } = state
    const { f } = this.inclusion.oracle
    if (start.length === 0) yield this.report(start, true)
    for (let round = 0, idle = 0; idle < mostIdleRounds && !this.hasRunAway(); round++) {
      const [bestBefore, plainBefore, countBefore] = [merit(state.best), merit(plain.trial), f.count]
      const effort = 2 ** idle
      state.lead = round % 2 === 1 ? plain.trial : state.best
      yield* this.follow(this.anderson(round), patience * effort)
      const refutation = yield* this.newtonTurn(round)
      if (refutation) return refutation
      const { best } = state
      if (best.length <= Math.max(this.target, roundingLevel) * best.size && merit(best) < this.offered)
        yield this.report(best, true)
      yield* this.follow(this.plainSteps(Math.max(100 * effort, (f.count - countBefore) / 2)), Infinity)
      const isAtRounding = state.best.length <= roundingLevel * state.best.size
      const hasGained = merit(state.best) < bestBefore / 2 || (!isAtRounding && merit(plain.trial) < plainBefore / 2)
      idle += hasGained ? 0 : isAtRounding ? 2 : 1
    }
    if (!this.hasRunAway()) return 'stalled'
    // What drives the iterates off may be a solution that repels them.
    const far = this.inclusion.oracle.work.detach(this.last as V)
    state.lead = calibrated(this.inclusion, start)
    this.farthest = 0
    yield* this.follow(this.krylovNewton(2), patience)
    const ray = rayFrom(this.inclusion.oracle, start.x, this.inclusion.oracle.space.subtract(far, start.x))
    return ray ? { ray } : 'ran away'
  }

  private last: V | undefined

  /** Newton's first turn, after a brief try of cheap steps where those may spare it. */
  private *open(): Reports<V, Refutation<V> | undefined> {
    const smooth = this.inclusion.smooth()
    if (!smooth) return undefined
    const { field, conditions } = smooth.optimality
    const isBox = conditions.linear.A.rows === 0 && !conditions.curves
    const given = smooth.optimality.at(clamped(smooth, this.from))
    const start = given && (field.kind !== 'callback' || isBox) ? undefined : this.state()?.start
    const station = start ? smooth.optimality.at(smooth.to(start.x)) : given
    if (!station) return undefined
    const isLarge = isBox && field.kind !== 'affine' && this.dimension > manyUnknowns
    const isDear = (): boolean =>
      (isBox || field.kind === 'callback') && field.cost(station.x, station.force) > cheapJacobian
    const state = isLarge || isDear() ? this.state() : undefined
    if (state) yield* this.follow(this.anderson(0), briefPatience)
    if (field.cost(station.x, station.force) === Infinity) return undefined
    // Cheap steps see only the largest rows. Their point is a better start only if they have harmed none of the others.
    const warm = state && state.lead !== state.start ? smooth.optimality.at(smooth.to(state.lead.x)) : undefined
    const isHarmless = warm?.x.every(
      (entry, j) =>
        Math.abs(warm.force[j]) <= harm * Math.abs(station.force[j]) ||
        entry === station.x[j] ||
        station.force[j] === 0,
    )
    return (yield* this.primalDual(smooth, { x: warm && (isHarmless || field.kind === 'affine') ? warm.x : station.x }))
      .refutation
  }

  private state(): Search<V>['portfolio'] {
    if (this.portfolio) return this.portfolio
    const start = this.begin()
    this.portfolio = start && { start, plain: new PlainRun(this.inclusion, start), best: start, lead: start }
    return this.portfolio
  }

  private hasRunAway(): boolean {
    return this.farthest > runaway * (this.portfolio?.start.size ?? 1)
  }

  private get lead(): Trial<V> {
    return this.portfolio?.lead as Trial<V>
  }

  private anderson(round: number): Engine<V> {
    const memory = this.dimension > hugeDimension ? shortMemory : Math.min(this.dimension, longMemory)
    return accelerated(this.inclusion, this.lead, { memory, looksAhead: round % 3 === 1 })
  }

  /** From the third round on it may step against the flow, to reach a solution that repels. */
  private krylovNewton(round: number): Engine<V> {
    const steps = krylovLimit(this.dimension, Math.min(krylovSteps * (round + 1), mostKrylovSteps))
    return newton(this.inclusion, this.lead, krylovSubproblem(this.inclusion, steps), round >= 2)
  }

  /** The two forms of Newton's method fail in different places, so they take turns. */
  private *newtonTurn(round: number): Reports<V, Refutation<V> | undefined> {
    const { inclusion, lead } = this
    const smooth = round % 3 === 2 || this.hasRunAway() ? undefined : inclusion.smooth()
    const { refutation, last } = smooth
      ? yield* this.primalDual(smooth, { x: smooth.to(lead.x) }, round >= 3)
      : ({} as Turn<V>)
    if (last === undefined) yield* this.follow(this.krylovNewton(round), patience / 2 + 4 * round, 'when settled')
    return refutation
  }

  private *primalDual(smooth: Smooth<V>, guess: Guess, mayChase = false): Reports<V, Turn<V>> {
    const { oracle } = this.inclusion
    const { structure, convexIn } = smooth.oracle.problem.bifunction
    const rise =
      convexIn === 'all' && !this.inclusion.extra
        ? (x: Float64Array, y: Float64Array): number => smooth.oracle.f.value(x, y)
        : undefined
    const nature = { isEquations: structure?.kind === 'linear', mayChase, rise }
    let last: V | undefined
    let rays = 0
    for (const step of new PrimalDualNewton(smooth.optimality, this.accuracy, nature).run(guess)) {
      if (!step) yield
      else if ('weights' in step) return { refutation: { weights: step.weights } }
      else if ('ray' in step) {
        const member = rays++ < mostRays ? oracle.project(smooth.from(guess.x)) : undefined
        const ray = member && !this.inclusion.extra && rayFrom(oracle, member, smooth.from(step.ray))
        if (ray) return { refutation: { ray } }
      } else {
        const { point, misfit, isCandidate } = step
        last = smooth.from(point.x)
        const force = misfit <= this.accuracy ? 0 : Infinity
        yield {
          x: last,
          point,
          best: this.portfolio?.best.x,
          estimate: misfit,
          force,
          isProbe: false,
          isCandidate,
          live: this.live(),
        }
      }
    }
    return { last }
  }

  private *plainSteps(evaluations: number): Engine<V> {
    const plain = this.portfolio?.plain as PlainRun<V>
    const { f } = this.inclusion.oracle
    const limit = f.count + evaluations
    for (let k = 0; (k < fewestPlainSteps || f.count < limit) && plain.advance(); k++) {
      yield { trial: plain.trial }
      if (plain.trial.length === 0) return
    }
  }

  /** Follows an engine until `wait` trials in a row fail to halve the residual. Settled trials are offered. */
  private *follow(
    engine: Engine<V>,
    wait: number,
    offers: 'at rounding' | 'when settled' = 'at rounding',
  ): Reports<V, void> {
    const state = this.portfolio as NonNullable<typeof this.portfolio>
    if (this.hasRunAway()) return
    let mark = merit(state.lead)
    let waited = 0
    for (const item of engine) {
      if (!item) {
        yield
        continue
      }
      const { trial, live } = item
      const isAtRounding = trial.length <= (roundingLevel / 4) * trial.size
      if (merit(trial) < merit(state.lead) || isAtRounding) state.lead = trial
      if (merit(trial) < merit(state.best) || isAtRounding) state.best = trial
      this.farthest = Math.max(this.farthest, trial.size)
      this.last = trial.x
      const isSettled = trial.length <= this.target * trial.size && trial.correction <= this.accuracy * trial.size
      const isPromising = isSettled || (isAtRounding && offers === 'at rounding')
      const isNew = merit(trial) < this.offered || (trial === state.plain.trial && trial.length === 0)
      yield this.report(trial, isPromising && isNew, live)
      waited = merit(trial) < mark / 2 ? 0 : waited + 1
      if (waited === 0) mark = merit(trial)
      if (waited > wait || this.hasRunAway()) return
    }
  }

  private live(): unknown {
    const { start, best, lead, plain } = this.portfolio ?? {}
    return [start, best, lead, plain?.live, this.last]
  }

  private report(trial: Trial<V>, isCandidate: boolean, live?: unknown): Report<V> {
    if (isCandidate) this.offered = merit(trial) / 4
    return {
      x: trial.x,
      best: this.portfolio?.best.x,
      step: trial.step,
      estimate: trial.length / trial.size,
      force: merit(trial),
      isProbe: trial.correction === Infinity,
      isCandidate,
      live: [live, trial, this.live()],
    }
  }
}

interface Turn<V> {
  readonly refutation?: Refutation<V>
  readonly last?: V
}

const [harm, mostRays, fewestPlainSteps] = [1e3, 2, 6]

function clamped<V>({ optimality, to }: Smooth<V>, x: V): Float64Array {
  const { lower, upper } = optimality.conditions.linear
  return to(x).map((entry, j) => Math.max(lower[j], Math.min(upper[j], entry)))
}
