// The one driver. It owns the budget, the certificate and the status; the course owns the iterates.

import { watched } from '../../linalg/checkpoint.js'
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { ProjectionError } from '../../set/convex-set.js'
import { afloat, Drowning } from '../../space/growing/drowning.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { openWorkspace, plainWorkspace } from '../../space/workspace.js'
import { autoCourse } from '../auto/auto-course.js'
import { certifierOf, hintAt } from '../certificate/certifier.js'
import { type Judged, unjudged } from '../certificate/finding.js'
import { type Judge, judgedAt } from '../judge.js'
import { judgeOf } from '../judge-of.js'
import { formsOf } from '../linearise/coordinates.js'
import { roundingLevel } from '../linearise/rounding.js'
import { rayFrom } from '../negative/ray.js'
import { type Settings, seeksVerdict, showsVectors } from '../options.js'
import type { Progress, Result, Status } from '../result.js'
import { setOfRoots } from '../roots/system.js'
import { answerOf, type Ending } from './answer.js'
import { Clock, wallSeconds } from './clock.js'
import { type Candidate, type Course, Interruption } from './course.js'
import { kindOf } from './messages.js'
import { MethodCourse } from './method-course.js'
import { Recorder } from './recorder.js'
import type { Working } from './working.js'

/** A step this many times the size of the start has run away. */
const runaway = 1e60
/** F is taken to have overflowed, not to be undefined, this many times further out than the start. */
const overflowing = 1e8
/** The seconds between reports of progress, and those that a run which is cut short has to judge its best point. */
const [reportInterval, grace] = [0.2, 0.25]
/** Reading the clock costs as much as a small iteration, so those quicker than this go in batches. */
const [quickBatch, longestBatch] = [2e-4, 256]

const breakdowns: readonly Status[] = ['diverged', 'undefined']

function courseOf<V>(stated: OpenProblem<V>, judge: Judge<V>, settings: Settings<V>): Course<V> {
  if (settings.method) return new MethodCourse(settings.method, stated, settings)
  // A kind's own search finds any solution, so the nearest is sought in the problem as stated.
  return autoCourse(settings.nearest && judge.search ? certifierOf(formsOf(stated), settings) : judge, settings)
}

export class Run<V> implements Working<V> {
  private readonly oracle: OpenProblem<V>
  private readonly judge: Judge<V>
  private readonly course: Course<V>
  private readonly seeksRoot: boolean
  private readonly startSize: number
  private readonly recorder: Recorder<V>
  /** Whether the run ends on the error, the measure or a count, and so answers for its steps alone. */
  private readonly isExperiment: boolean
  private readonly clock: Clock = new Clock()
  private reportedAt = wallSeconds()
  private iterations = 0
  /** What the steps had cost when the caller's rule stopped them. */
  private spent: Partial<Pick<Progress, 'evaluations' | 'seconds'>> = {}
  private best: (Judged<V> & { readonly distance: number }) | undefined

  constructor(
    problem: Problem<V>,
    private readonly settings: Settings<V>,
  ) {
    const { start, method, tolerance, nearest, stop, freshVectors } = settings
    const seeksRoot = !method && !nearest && setOfRoots(problem) !== undefined
    // The search for a root keeps its points, and its time goes into factorisations.
    const open = freshVectors || showsVectors(method) || seeksRoot ? plainWorkspace : openWorkspace
    const work = afloat(open(problem.space), problem.space)
    const stated = openProblem(problem, work, work.pin(start))
    // A published method cannot be made to land on 0, so it keeps the last digits of its start.
    const judge = judgeOf(stated, { tolerance, leftover: method ? roundingLevel : 0 })
    this.judge = judge
    this.oracle = judge.oracle
    this.seeksRoot = seeksRoot
    this.course = courseOf(stated, judge, settings)
    this.startSize = sizeOf(problem.space, start)
    this.isExperiment = stop !== 'residual' && stop !== 'change'
    this.recorder = new Recorder(problem, settings, {
      clock: this.clock,
      iterate: () => work.detach(this.course.x),
      progress: (residual) => this.progress(residual),
    })
  }

  work(seconds: number): Result<V> | undefined {
    const { timeLimit, onProgress, signal } = this.settings
    const isWatched = timeLimit < Infinity || onProgress || signal
    try {
      const iterate = (): Ending<V> | undefined => this.iterateFor(seconds)
      const ending = isWatched ? watched(() => this.watch(), iterate) : iterate()
      return ending && this.result(ending)
    } catch (error) {
      if (error instanceof Interruption) return this.cutShort(error.status)
      if (error instanceof Drowning) return { ...this.hurried('stalled'), message: error.message }
      if (!(error instanceof ProjectionError)) throw error
      if (this.oracle.f.undefinedAt() !== undefined) return this.result(this.brokeDown(Number.NaN))
      return this.result(error.reason === 'empty' ? this.emptySet(error) : this.end('stalled', error.message))
    }
  }

  /** Ends the run at its best point, if that can be judged in a moment, and otherwise at its last. */
  cutShort(status: Interruption['status']): Result<V> {
    const until = this.clock.seconds() + grace
    const watch = (): void => {
      if (this.clock.seconds() > until) throw new Interruption(status)
    }
    try {
      return watched(watch, () => this.result(this.end(status)))
    } catch (error) {
      if (error instanceof Drowning) return { ...this.hurried('stalled'), message: error.message }
      if (!(error instanceof Interruption)) throw error
      return this.hurried(status)
    }
  }

  /** Nothing more can be computed, not even the residual of the last point. */
  private hurried(status: Status): Result<V> {
    const judged = this.best ?? this.unjudged(this.course.best ?? this.course.x)
    return this.result({ status, judged, isHurried: true })
  }

  private watch(): void {
    const { timeLimit, onProgress, signal } = this.settings
    if (this.clock.seconds() > timeLimit) throw new Interruption('time-limit')
    const now = wallSeconds()
    if (now < this.reportedAt + reportInterval) return
    this.reportedAt = now
    onProgress?.(this.progress(this.course.estimate))
    if (signal?.aborted) throw new Interruption('interrupted')
  }

  private iterateFor(seconds: number): Ending<V> | undefined {
    const until = wallSeconds() + seconds
    for (let batch = 1, before = wallSeconds(); before <= until; ) {
      for (let i = 0; i < batch; i++) {
        const ending = this.iterate()
        if (ending) return ending
      }
      this.watch()
      const now = wallSeconds()
      batch = now - before < quickBatch ? Math.min(2 * batch, longestBatch) : 1
      before = now
    }
    return undefined
  }

  private iterate(): Ending<V> | undefined {
    const { course, settings } = this
    const { stop, tolerance } = settings
    if (this.isExperiment && this.recorder.meetsRule(this.iterations)) return this.stopped()
    if (this.iterations >= settings.maxIterations) return this.end('iteration-limit')
    const outcome = course.advance(this.iterations)
    if (outcome === 'paused') return undefined
    if (outcome === 'stalled') return this.end('stalled')
    if (outcome === 'ran away' || outcome === 'refuted') return this.ranAway()
    if (!(course.change < Infinity) || (settings.method && course.change > runaway * this.startSize))
      return this.brokeDown(course.change)
    const k = ++this.iterations
    // The certificate's Newton steps are among those of `auto`, whatever ends the run.
    const isJudged = stop === 'residual' || (this.isExperiment && !settings.method)
    const judged = isJudged && course.isCandidate(k) ? this.judged(course) : undefined
    settings.onStep?.(k, this.clock.seconds())
    this.recorder.record(judged?.certificate)
    if (stop === 'change') return course.change > tolerance || outcome === 'idle' ? undefined : this.stopped()
    if (!judged) return undefined
    if (!seeksVerdict(settings))
      return course.rejected(k, judged) || this.recorder.meetsRule(this.iterations) ? undefined : this.end('stalled')
    if (judged.certificate.ok) return { status: 'solved', judged: this.polished(judged), detail: course.notes.remark }
    if (course.rejected(k, judged)) return undefined
    return { status: 'stalled', judged: judged.certificate.objection === 'drift' ? judged : (this.best ?? judged) }
  }

  /** A published method's point is its own, but `auto` takes the certificate's last step too if that matters. */
  private polished(judged: Judged<V>): Judged<V> {
    const { method, tolerance, nearest } = this.settings
    const { witness, certificate } = judged
    if (method || nearest || witness === undefined || !((certificate.errorEstimate ?? 0) > tolerance)) return judged
    const better = this.judged({ x: witness, isFeasible: false, hint: hintAt(this.judge, judged, this.course.hint) })
    const error = better.certificate.errorEstimate ?? Infinity
    return better.certificate.ok && error < (certificate.errorEstimate ?? 0) ? better : judged
  }

  /** The ending at the best point so far, which may turn out to be certified after all. */
  private end(status: Status, detail = ''): Ending<V> {
    const { course, settings } = this
    try {
      if (this.isExperiment && settings.method && !breakdowns.includes(status))
        return { status, judged: this.lastIterate(), detail }
      // Against their own terms, all equations that are far off look alike. The search knows which point is best.
      if (this.seeksRoot) this.best = undefined
      if (course.best !== undefined && course.best !== course.x) this.judged({ x: course.best, isFeasible: true })
      if (!this.seeksRoot || !this.best) this.judged({ x: course.x, isFeasible: course.isFeasible })
      if (status === 'diverged') this.judged({ x: this.oracle.start, isFeasible: false })
    } catch (error) {
      if (!(error instanceof ProjectionError)) throw error
      if (error.reason === 'empty' && !this.best) return this.emptySet(error)
    }
    const judged = this.best ?? this.unjudged(course.x)
    const isSolved = judged.certificate.ok && seeksVerdict(settings) && !settings.nearest
    return isSolved ? { status: 'solved', judged, detail: course.notes.remark } : { status, judged, detail }
  }

  /** Only a ray shows that there is no solution. Without one, `auto` has merely failed. */
  private ranAway(): Ending<V> {
    const { course, oracle, settings } = this
    const { ray: known, weights } = course.refutation ?? {}
    if (weights) return { status: 'empty-set', judged: this.unjudged(settings.start), weights }
    const member = known === undefined ? oracle.project(oracle.start) : oracle.start
    // It takes pseudomonotonicity too, which nobody expects of equations or of the conditions of a generalised game.
    const ray =
      kindOf(oracle.problem) === 'inequality'
        ? (known ?? rayFrom(oracle, member, oracle.space.subtract(course.x, member)))
        : undefined
    const ending = this.end('diverged')
    if (ending.status !== 'diverged') return ending
    return { ...ending, status: ray === undefined && !settings.method ? 'stalled' : 'diverged', ray, hasRunAway: true }
  }

  private stopped(): Ending<V> {
    const { evaluations, seconds } = this.progress(0)
    this.spent = this.isExperiment ? { evaluations, seconds } : { seconds }
    return { status: 'stopped', judged: this.lastIterate() }
  }

  /** The iterate as it is, so its distance from C counts in the residual. */
  private lastIterate(): Judged<V> {
    const { work, space: H, project } = this.oracle
    const x = work.detach(this.course.x)
    const inside = this.course.isFeasible ? x : project(x)
    const residual = Math.max(this.judge.residual(inside), H.distance(x, inside) / sizeOf(H, x))
    return { x, certificate: { ...unjudged.certificate, residual } }
  }

  private unjudged(x: V): Judged<V> {
    return { ...unjudged, x: this.oracle.work.detach(x) }
  }

  private judged(point: Candidate<V>): Judged<V> {
    const judged = judgedAt(this.judge, point)
    const { ok, objection, residual } = judged.certificate
    // The relative residual would favour points that are far out.
    const distance = objection === 'drift' ? Infinity : residual * sizeOf(this.oracle.space, judged.x)
    const { best } = this
    if (!best || ok || (!best.certificate.ok && distance <= best.distance)) this.best = { ...judged, distance }
    return judged
  }

  /** A step came out huge or not finite: either F is undefined nearby, or the iterates ran away. */
  private brokeDown(change: number): Ending<V> {
    const { f, work, space: H } = this.oracle
    const failed = f.undefinedAt() ?? this.course.x
    if (Number.isFinite(change) || H.norm(failed) > overflowing * this.startSize) return this.ranAway()
    const undefinedAt = work.detach(failed)
    const ending = this.end('undefined')
    return ending.status === 'undefined' ? { ...ending, undefinedAt } : ending
  }

  private emptySet({ message }: ProjectionError): Ending<V> {
    return { status: 'empty-set', judged: this.unjudged(this.settings.start), detail: message }
  }

  private progress(residual: number): Progress {
    const { iterations, course, oracle } = this
    return {
      iteration: iterations,
      change: course.change,
      residual,
      evaluations: oracle.f.count,
      seconds: this.clock.seconds(),
    }
  }

  private result(ending: Ending<V>): Result<V> {
    const { course, oracle, judge, settings } = this
    const { warnings, ...answer } = answerOf(ending, judge, settings)
    const note = judge.explain?.(ending.judged)
    const { iteration: iterations, evaluations, seconds } = this.progress(0)
    oracle.work.close()
    return {
      ...answer,
      ...(note && { message: ending.status === 'stalled' ? note : `${answer.message} ${note}` }),
      method: course.name,
      iterations,
      evaluations,
      seconds,
      ...this.spent,
      warnings: [...course.notes.warnings, ...warnings],
    }
  }
}
