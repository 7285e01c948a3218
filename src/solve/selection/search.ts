// Finds the selected solution, as the limit of a path whose every stage is certified.

import type { Vector } from '../../linalg/vector.js'
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import { variationalInequality } from '../../problem/problem.js'
import type { Selection } from '../../problem/selection.js'
import { type Pull, pullOf } from '../auto/path/pull.js'
import { type Guide, mostEvaluationsInAStage, shrink, tikhonovPath } from '../auto/path/tikhonov.js'
import { trialAt } from '../auto/projecting/trial.js'
import { type Failure, type Reports, reportOf } from '../auto/report.js'
import { type Task, taskOf, withMaps } from '../auto/task.js'
import type { Judged, Ruling } from '../certificate/finding.js'
import { type Ground, radiusOf } from '../certificate/verdict.js'
import type { Judge, JudgeOf } from '../judge.js'
import { scatteredLike } from '../linearise/probes.js'
import { roundingLevel } from '../linearise/rounding.js'
import { type Aim, innerRun } from '../run/inner-run.js'
import { balanceAt } from './balance.js'
import { fallsAt, objectionOf } from './challenge.js'
import { solutionAt } from './limit.js'
import { hasJacobian, type Stage, stageJudge } from './stage.js'
import { Yardstick } from './yardstick.js'

export interface Selected<V> extends Judged<V> {
  /** Of the worst unknown, against its size. */
  readonly error: number
  readonly yardstick: Yardstick<V>
}

/** Why no solution could be shown to be the selected one. */
export type Doubt = 'unsettled' | 'beaten' | 'falls'

/** The stages are certified this much more tightly than the limit, whose extrapolation doubles their errors. */
const [stageMargin, magnification] = [2, 2]
/** Rounding may leave extrapolations this many tolerances apart, which is well within the radius. */
const roundingAllowance = 10
/** The path begins again if its first ε turns out to be less than this share of the balance. */
const faintestOpening = 1e-3
/** A stage can fail by chance, as on a kink. The path is taken up again this many times. */
const mostSetbacks = 2
/** A stage is at most `shrink` times as hard as the last, and gets this many evaluations beyond that. */
const leastBudget = 1000
/** Other solutions are sought from these shares of each unknown's size away: beside the point, and beyond 0. */
const rivalShares = [0.1, -0.1, 2, -2]

/** The objections that stand however near a solution the point may be. */
export function isDecisive(objection: Ground | undefined): boolean {
  return objection === 'outside' || objection === 'not-convex' || objection === 'split'
}

/** Whether nothing is in doubt but the distance from a solution. */
function meetsRows({ residual, objection }: Ruling, tolerance: number): boolean {
  return residual <= tolerance && !isDecisive(objection)
}

export class SelectionSearch<V> {
  selected: Selected<V> | undefined
  doubt: Doubt = 'unsettled'
  /** It was not cut short. */
  isOver = false
  private readonly pull: Pull<V>
  private yardstick: Yardstick<V> | undefined
  /** The latest point of the path, and the largest error of a stage's certificate among those that still count. */
  private x: V
  private stageError = 0
  private multipliers: Vector | undefined

  /** `lower` judges the problem without its selection, to this tolerance, and recycles nothing. */
  constructor(
    private readonly lower: Judge<V>,
    private readonly selection: Selection<V>,
    private readonly tolerance: number,
    private readonly judgeOf: JudgeOf,
  ) {
    this.pull = pullOf(lower.oracle, selection.operator)
    this.x = lower.oracle.start
  }

  /** Its last candidate is the selected solution, or failing that, any solution. */
  *run(from: V): Reports<V, Failure<V>> {
    const { tolerance } = this
    const isEnough = (certificate: Ruling): boolean => meetsRows(certificate, tolerance)
    const { x: solution, failure } = yield* innerRun(this.lower, from, { tolerance, isEnough })
    yield { ...reportOf(solution, 0, false), best: solution }
    if (failure) return failure
    const task = this.inclusionNear(solution)
    const guide = this.guideFor(task, solution)
    this.x = solution
    let epsilon = (balanceAt(task, this.pull, solution) || (yield* this.balanceBeyond(task)) || 1) / shrink
    for (let setbacks = 0; setbacks <= mostSetbacks && !this.isDecided(); setbacks++) {
      const { stages } = yield* tikhonovPath(task, epsilon, guide)
      const balance = this.yardstick ? 0 : balanceAt(task, this.pull, this.x)
      epsilon = balance > shrink * epsilon ? balance : epsilon / shrink ** (stages + 1)
    }
    this.isOver = true
    yield reportOf(this.selected?.x ?? solution, this.selected?.error ?? Infinity, true)
    return 'stalled'
  }

  private isDecided(): boolean {
    return this.selected !== undefined || this.doubt !== 'unsettled'
  }

  /** Where F is flat at the first solution, the path begins where G alone would lead, and F's strength is taken there. */
  private *balanceBeyond(task: Task<V>): Reports<V, number> {
    const { tolerance, judgeOf, pull } = this
    const { problem, work, start } = task.oracle
    const upper = variationalInequality(problem.space, this.selection.operator, problem.set)
    const aim = { tolerance, mostEvaluations: leastBudget }
    const { x, failure } = yield* innerRun(judgeOf(openProblem(upper, work, start), { tolerance }), this.x, aim)
    if (!failure) this.x = x
    return balanceAt(task, pull, this.x)
  }

  private inclusionNear(x: V): Task<V> {
    const own = taskOf(this.lower, this.tolerance)
    return own.oracle.maps.length > 0 ? withMaps(own, trialAt(own, x)) : own
  }

  private guideFor(task: Task<V>, solution: V): Guide<V> {
    const { pull, tolerance } = this
    return {
      pull,
      // The next stage would add more rounding than it takes off the extrapolation.
      goal: () => Math.max(tolerance, shrink * magnification * this.stageError),
      nearRounding: roundingAllowance * tolerance,
      stage: (pulled, epsilon) => this.stage({ task, pulled, epsilon }, solution),
      gap: (x, y) => this.yardstick?.gap(x, y) ?? Infinity,
      accepts: (limit, error) => this.accepts(limit, error, solution),
    }
  }

  /** It must be the only solution of its stage, so a G that leaves a choice selects nothing. */
  private *stage(stage: Stage<V>, solution: V): Reports<V, V | undefined> {
    const { task, epsilon } = stage
    const tolerance = this.tolerance / stageMargin
    const spent = this.yardstick ? task.oracle.f.count : Infinity
    const mostEvaluations = Math.min(mostEvaluationsInAStage, leastBudget + shrink * spent)
    const judge = stageJudge(stage, this.selection.operator, tolerance)
    const { x, finding } = yield* innerRun(judge, this.x, { tolerance, mostEvaluations })
    // An estimate as large as the radius is that of a kink, which bounds the error across it but not along it.
    const error = finding?.certificate.errorEstimate ?? Infinity
    const isSharp = error < radiusOf(tolerance)
    if (isSharp || !this.yardstick) this.x = x
    if (!isSharp) return undefined
    const faintest = !this.yardstick ? faintestOpening : hasJacobian(judge, x) ? 0 : roundingLevel / radiusOf(tolerance)
    if (faintest > 0 && epsilon < faintest * balanceAt(task, this.pull, x)) return undefined
    this.yardstick ??= new Yardstick(task, this.pull, x, [solution, task.oracle.start])
    this.stageError = Math.max(error, this.stageError / shrink)
    this.multipliers = finding?.multipliers
    // The witness is the stage's solution to rounding, which extrapolates better.
    return finding?.witness ?? x
  }

  private *accepts(limit: V, extrapolation: number, solution: V): Reports<V, boolean> {
    const yardstick = this.yardstick as Yardstick<V>
    const error = extrapolation + magnification * this.stageError
    const room = radiusOf(this.tolerance) / 2 - error
    const isNear = (x: V): boolean => yardstick.gap(limit, x) <= room
    const judge = (problem: OpenProblem<V>): Judge<V> => this.judgeOf(problem, { tolerance: this.tolerance })
    const found =
      room > 0 && solutionAt(this.lower, { limit, isNear, last: this.x, multipliers: this.multipliers }, judge)
    if (!found) return false
    const { x } = found
    const extent = yardstick.extent(x)
    const isFalling = fallsAt(this.lower.oracle.space, this.pull, x, extent)
    const doubt = isFalling ? 'falls' : yield* this.challenge(x, extent, solution)
    if (doubt) this.doubt = doubt
    else this.selected = { ...found, error: error + yardstick.gap(limit, x), yardstick }
    return true
  }

  /** Holds x against the first solution, and against those that are found from either side of it. */
  private *challenge(x: V, extent: V, solution: V): Reports<V, Doubt | undefined> {
    const { lower, pull, tolerance } = this
    const { space: H, f, project } = lower.oracle
    const objection = (y: V): Doubt | undefined => objectionOf(H, pull, { x, y, extent }, radiusOf(tolerance))
    const way = scatteredLike(H, extent) ?? extent
    const aim: Aim = {
      tolerance,
      mostEvaluations: f.count,
      isEnough: (certificate) => meetsRows(certificate, tolerance),
    }
    let doubt = lower.certify(solution).certificate.ok ? objection(solution) : undefined
    for (const share of rivalShares) {
      if (doubt) break
      const rival = yield* innerRun(lower, project(H.combine(1, x, share, way)), aim)
      if (rival.finding?.certificate.ok) doubt = objection(rival.x)
    }
    return doubt
  }
}
