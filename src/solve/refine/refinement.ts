// What all ways of refining share: the runs on each mesh, their common limits, and the endings.
import { requireCount, requireFunction, requirePositive } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import type { Problem } from '../../problem/problem.js'
import type { Domain } from '../../space/function/domain.js'
import { mostNodes } from '../../space/function/function-space.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import { resolutionWarning } from '../../space/function/resolution.js'
import { once } from '../../space/memo.js'
import { defaultMaxIterations, defaultTolerance, type SolveOptions } from '../options.js'
import type { Progress, Result, Status } from '../result.js'
import { Clock } from '../run/clock.js'
import { type Parts, partsOf } from './parts.js'
import { carried, type PoseProblem, type Stage, stageOn } from './stage.js'

/** The finest mesh, unless the caller says otherwise. */
const defaultMaxNodes = 2 ** 18
/** Rounding lets no run meet a tolerance below this. */
const tightest = 1e-14
/** The seconds that a run is given once none are left, since a limit must be positive. */
const instant = 1e-9

/** The options of `solve`. The limits on iterations and time hold for all the meshes together. */
export interface RefineOptions<V = Vector> extends Omit<SolveOptions<V>, 'start' | 'exact' | 'warmStart'> {
  /** No mesh has more: 2¹⁸ by default. Lower it to a few thousand where the operator costs O(n²). */
  readonly maxNodes?: number
}

/** A result on the last mesh. The counts and the time are those of all the meshes. */
export interface RefinedResult<V = Vector, S = L2Space> extends Result<V> {
  /** The space that the functions of `solution` lie in. */
  readonly space: S
  /** The largest relative error of a function, a number or a switch, from two meshes; infinite if none were compared. */
  readonly discretizationError: number
  /** The times at which a solved bang-bang control jumps, if it has any. */
  readonly switches?: readonly number[]
}

/** Asks for runs of the solver, so that one procedure serves `solve` and `solveAsync`. */
export type Runs<V, A> = Generator<readonly [Problem<V>, SolveOptions<V>], A, Result<V>>

/** The outcome on one mesh. */
export interface Found<V, S extends Domain> {
  readonly stage: Stage<V, S>
  readonly result: Result<V>
  /** The coordinates of its solution. */
  readonly x: Vector
  readonly parts: () => Parts
}

/** The solver's own error must stay well under the differences that are measured. */
export const margin = 16

const limits: Partial<Record<Status, string>> = {
  'iteration-limit': 'The iteration limit was reached',
  'time-limit': 'The time limit was reached',
  interrupted: 'The run was interrupted',
}

export const figure = (value: number): string => value.toExponential(1)

export class Refinement<V, S extends Domain> {
  readonly tolerance: number
  readonly maxNodes: number
  readonly options: Omit<RefineOptions<V>, 'maxNodes'>
  /** The latest estimate of the discretisation error. */
  error = Infinity
  /** The last mesh that was solved on. */
  last: Found<V, S> | undefined
  private readonly clock: Clock = new Clock()
  private iterations = 0
  private evaluations = 0

  constructor(
    private readonly pose: PoseProblem<V, S>,
    { maxNodes = defaultMaxNodes, ...options }: RefineOptions<V>,
  ) {
    requireFunction('solveRefined: pose', pose)
    for (const key of ['start', 'exact'])
      if (key in options) throw new RangeError(`solveRefined: ${key} depends on the mesh, so return it from pose`)
    this.maxNodes = Math.min(mostNodes, requireCount('solveRefined: maxNodes', maxNodes))
    this.tolerance = requirePositive('tolerance', options.tolerance ?? defaultTolerance)
    this.options = options
  }

  stageOn(space: S): Stage<V, S> {
    return stageOn(space, this.pose)
  }

  /** The last solution, on this stage. */
  guessFor(stage: Stage<V, S>): Vector | undefined {
    return this.last && carried(this.last.stage, this.last.x, stage)
  }

  *solve(stage: Stage<V, S>, guess: Vector | undefined): Runs<V, Found<V, S>> {
    const { tolerance } = this
    const { problem, start, previous = this.options.previous, exact, measure = this.options.measure, chart } = stage
    const { stop = 'residual' } = this.options
    const strict = stop === 'residual' ? Math.max(tolerance / margin, Math.min(tolerance, tightest)) : tolerance
    const own = { start, previous, exact, measure }
    let run = yield* this.counted(problem, { ...own, warmStart: guess && chart.restore(guess), tolerance: strict })
    if (run.status === 'stalled' && strict < tolerance) {
      run = yield* this.counted(problem, { ...own, warmStart: run.solution, tolerance })
    }
    const rough = resolutionWarning(problem.space, run.solution, strict)
    const result = { ...run, warnings: run.warnings.filter((warning) => warning !== rough) }
    const x = chart.flatten(run.solution)
    const found = { stage, result, x, parts: once(() => partsOf(stage, x, tolerance)) }
    if (run.status === 'solved') this.last = found
    return found
  }

  /** Counts an evaluation of F outside the runs, and says whether there is time for it. */
  spend(): boolean {
    this.evaluations++
    return !(this.totals().seconds > (this.options.timeLimit ?? Infinity))
  }

  /** After a limit or a failure, the best point is the solution on the mesh before. */
  cutShort(found: Found<V, S>): RefinedResult<V, S> {
    const { status, message } = found.result
    if (this.last && status === 'stalled') {
      const reason = `The solver failed with ${found.stage.space.dimension} nodes`
      return this.stalled(this.last, reason, `Loosen the tolerance, or give a number of nodes. Of that run: ${message}`)
    }
    if (!this.last || !limits[status]) return this.ending(found, status, message)
    const where = `This is the solution with ${this.last.stage.space.dimension} nodes; allow more, or loosen the tolerance.`
    return this.ending(this.last, status, `${limits[status]} before the mesh was shown to be fine enough. ${where}`)
  }

  /** `meaning` says what the discretisation error is, where that is not plain. */
  solved(found: Found<V, S>, meaning = ''): RefinedResult<V, S> {
    const figures = `The residual ${figure(found.result.residual)} and ${this.errorAt(found)}`
    return this.ending(found, 'solved', `${figures} meet the tolerance ${figure(this.tolerance)}. ${meaning}`.trimEnd())
  }

  stalled(found: Found<V, S>, reason: string, advice: string): RefinedResult<V, S> {
    const miss =
      this.error < Infinity
        ? `${this.errorAt(found)} misses the tolerance ${figure(this.tolerance)}`
        : `${found.stage.space.dimension} nodes have not been shown to be enough`
    return this.ending(found, 'stalled', `${reason}, and ${miss}. ${advice}`)
  }

  private errorAt({ stage }: Found<V, S>): string {
    return `the discretisation error ${figure(this.error)} with ${stage.space.dimension} nodes`
  }

  private ending({ result, stage }: Found<V, S>, status: Status, message: string): RefinedResult<V, S> {
    return { ...result, ...this.totals(), status, message, space: stage.space, discretizationError: this.error }
  }

  /** One run, within what is left of the limits, that reports its progress as part of the whole. */
  private *counted(problem: Problem<V>, own: SolveOptions<V>): Runs<V, Result<V>> {
    const { maxIterations = defaultMaxIterations, timeLimit = Infinity, trace, onProgress } = this.options
    const before = this.totals()
    const shifted = (report: RefineOptions['trace']): RefineOptions['trace'] =>
      typeof report !== 'function'
        ? report
        : (progress: Progress): void =>
            report({
              ...progress,
              iteration: before.iterations + progress.iteration,
              evaluations: before.evaluations + progress.evaluations,
              seconds: before.seconds + progress.seconds,
            })
    const remaining = {
      ...(this.options.iterations === undefined && { maxIterations: maxIterations - before.iterations }),
      timeLimit: timeLimit > 0 ? Math.max(instant, timeLimit - before.seconds) : timeLimit,
    }
    const result = yield [
      problem,
      { ...this.options, ...own, ...remaining, trace: shifted(trace), onProgress: shifted(onProgress) },
    ]
    this.iterations += result.iterations
    this.evaluations += result.evaluations
    return result
  }

  private totals(): Pick<Result<V>, 'iterations' | 'evaluations' | 'seconds'> {
    return {
      iterations: this.iterations,
      evaluations: this.evaluations,
      seconds: this.clock.seconds(),
    }
  }
}
