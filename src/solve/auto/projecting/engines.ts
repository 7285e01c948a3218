// The engines that need only F and the projection, so that they serve every space, set and penalty.

import { isCoordinateSpace } from '../../../space/coordinate-space.js'
import { krylovLimit } from '../../linearise/gmres.js'
import { roundingLevel } from '../../linearise/rounding.js'
import type { Report, Reports } from '../report.js'
import type { Task } from '../task.js'
import { accelerated } from './accelerated.js'
import { newtonKrylov } from './newton-krylov.js'
import { PlainRun } from './plain.js'
import { calibrated, type Engine, merit, stepRounding, type Trial } from './trial.js'

/** A candidate's residual is below `residual`, and its estimated error below `error`, relative to its size. */
export interface Goal {
  readonly residual: number
  readonly error: number
}

/** A further test for a candidate, which is also given the point at which the residual was twice as large. */
export type AtRest<V> = (x: V, before: V) => boolean

/** Iterates this many times further out than the start have run away. */
const runaway = 1e40
/** Anderson's memory, and what is left of it in so many unknowns that the vectors outweigh F. */
const [longMemory, shortMemory, hugeDimension] = [20, 3, 20_000]
/** Each round allows a Krylov solve this many more steps. */
const krylovSteps = 100
/** What a space without coordinates counts as. */
const nominalDimension = 1000
/** A candidate must have this many times less residual than the last one, which was refused. */
const offerGain = 4
/** Plain steps that cost no evaluations, as proximal ones may, still get a turn. */
const fewestPlainSteps = 6

export class ProjectingEngines<V> {
  best: Trial<V>
  /** Where the next turn begins. */
  lead: Trial<V>
  /** The trial that lies furthest out. */
  farthest: Trial<V>
  readonly plainRun: PlainRun<V>
  private offered = Infinity
  private readonly dimension: number

  constructor(
    private readonly task: Task<V>,
    readonly start: Trial<V>,
    private readonly goal: Goal,
  ) {
    const H = task.oracle.space
    this.best = this.lead = this.farthest = start
    this.plainRun = new PlainRun(task, start)
    this.dimension = isCoordinateSpace(H) ? H.dimension : nominalDimension
  }

  get live(): unknown {
    return [this.start, this.best, this.lead, this.farthest, this.plainRun.live]
  }

  get hasRunAway(): boolean {
    return this.farthest.size > runaway * this.start.size
  }

  /** Every third round it accelerates the extragradient map, which also converges where F rotates. */
  anderson(round: number, patience: number, isAtRest?: AtRest<V>): Reports<V, void> {
    const memory = this.dimension > hugeDimension ? shortMemory * (round + 1) : this.dimension
    const acceleration = { memory: Math.min(memory, longMemory), looksAhead: round % 3 === 1 }
    return this.follow(accelerated(this.task, this.lead, acceleration), patience, true, isAtRest)
  }

  newtonKrylov(round: number, patience: number, mayChase: boolean): Reports<V, void> {
    const steps = krylovLimit(this.dimension, krylovSteps * (round + 1))
    return this.follow(newtonKrylov(this.task, this.lead, steps, mayChase), patience, false)
  }

  *plain(evaluations: number): Reports<V, void> {
    const { plainRun, task } = this
    const limit = task.oracle.f.count + evaluations
    function* steps(): Engine<V> {
      for (let k = 0; (k < fewestPlainSteps || task.oracle.f.count < limit) && plainRun.advance(); k++) {
        yield { trial: plainRun.trial }
        if (plainRun.trial.length === 0) return
      }
    }
    yield* this.follow(steps(), Infinity, true)
  }

  /** Offers the best trial, if its residual is small and it has not been offered. */
  *offerBest(): Reports<V, void> {
    const { best } = this
    const isSmall = best.length <= Math.max(this.goal.residual, roundingLevel) * best.size
    if (isSmall && merit(best) < this.offered) yield this.report(best, true)
  }

  /** Goes back to the start, as if the iterates had never left it. */
  recall(): void {
    this.lead = calibrated(this.task, this.start)
    this.farthest = this.start
  }

  /** Follows an engine until `patience` trials in a row fail to halve the residual, and offers those that are settled. */
  private *follow(
    engine: Engine<V>,
    patience: number,
    offersRounding: boolean,
    isAtRest?: AtRest<V>,
  ): Reports<V, void> {
    if (this.hasRunAway) return
    let [mark, waited] = [this.lead, 0]
    for (const item of engine) {
      if (!item) {
        yield
        continue
      }
      const { trial, live } = item
      const isAtRounding = trial.length <= stepRounding * trial.size
      if (merit(trial) < merit(this.lead) || isAtRounding) this.lead = trial
      if (merit(trial) < merit(this.best) || isAtRounding) this.best = trial
      if (trial.size > this.farthest.size) this.farthest = trial
      const { residual, error } = this.goal
      const isSmall = trial.length <= residual * trial.size && trial.correction <= error * trial.size
      const hasHalved = merit(trial) < merit(mark) / 2
      const isSettled = isSmall && (!isAtRest || (hasHalved && isAtRest(trial.x, mark.x)))
      const isNew = merit(trial) < this.offered || (trial === this.plainRun.trial && trial.length === 0)
      if (hasHalved) mark = trial
      waited = hasHalved ? 0 : waited + 1
      yield this.report(trial, (isSettled || (isAtRounding && offersRounding)) && isNew, [live, mark.x])
      if (waited > patience || this.hasRunAway) return
    }
  }

  private report(trial: Trial<V>, isCandidate: boolean, live?: unknown): Report<V> {
    if (isCandidate) this.offered = merit(trial) / offerGain
    return {
      x: trial.x,
      best: this.best.x,
      step: trial.step,
      estimate: trial.length / trial.size,
      force: merit(trial),
      isProbe: trial.correction === Infinity,
      isCandidate,
      live: [live, trial, this.live],
    }
  }
}
