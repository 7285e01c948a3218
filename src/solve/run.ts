import { traitsOf } from '../method/method.js'
import { type OpenProblem, openProblem } from '../problem/open-problem.js'
import type { Problem } from '../problem/problem.js'
import { ProjectionError } from '../set/convex-set.js'
import { resolutionWarning } from '../space/function/resolution.js'
import { sizeOf } from '../space/hilbert-space.js'
import { openWorkspace, plainWorkspace } from '../space/workspace.js'
import { AutoCourse } from './auto/auto-course.js'
import { type Certificate, Certifier, unjudged } from './certificate/certificate.js'
import type { Course } from './course.js'
import { messageFor } from './messages.js'
import { MethodCourse } from './method-course.js'
import type { Settings } from './options.js'
import type { Progress, Result, Status } from './result.js'

interface Judged<V> {
  readonly x: V
  readonly certificate: Certificate
  /** The absolute residual, since the relative one would favour points that are far out. */
  readonly distance?: number
}

class OutOfTime extends Error {}

/** A step this many times the size of the start is divergence. */
const runaway = 1e60

/** The one driver. It owns the budget, the certificate and the status; the course owns the iterates. */
export class Run<V> {
  private readonly oracle: OpenProblem<V>
  private readonly certifier: Certifier<V>
  private readonly course: Course<V>
  private readonly startSize: number
  /** Tracing has its own oracle, so that it changes neither the iterates nor the counts. */
  private readonly tracer: ((x: V) => number) | undefined
  private began = performance.now()
  private reportedAt = 0
  private iterations = 0
  private best: Judged<V> | undefined

  constructor(
    problem: Problem<V>,
    private readonly settings: Settings<V>,
  ) {
    const { start, method, tolerance, timeLimit } = settings
    const showsVectors = method && !traitsOf(method)
    const work = (showsVectors ? plainWorkspace : openWorkspace)(problem.space)
    this.oracle = openProblem(problem, work, work.pin(start))
    this.certifier = new Certifier(this.oracle, tolerance)
    this.course = method
      ? new MethodCourse(method, this.oracle, settings)
      : new AutoCourse(this.oracle, settings, this.certifier)
    this.startSize = sizeOf(problem.space, start)
    this.tracer = settings.trace && tracerFor(problem, settings)
    if (timeLimit < Infinity) {
      this.oracle.f.watch = () => {
        if (this.oracle.f.count % 16 === 0 && this.seconds() > timeLimit) throw new OutOfTime()
      }
    }
  }

  /** Works for about this long. Undefined if the run has not ended. */
  work(seconds: number): Result<V> | undefined {
    const { timeLimit, onProgress } = this.settings
    const until = this.seconds() + seconds
    try {
      // Reading the clock costs as much as a small iteration, so quick ones go in batches.
      for (let batch = 1, before = this.seconds(); ; ) {
        for (let i = 0; i < batch; i++) {
          const result = this.iterate()
          if (result) return result
        }
        const now = this.seconds()
        batch = now - before < 2e-4 ? Math.min(2 * batch, this.settings.method ? 256 : 4) : 1
        before = now
        if (now > timeLimit) return this.end('time-limit')
        if (onProgress && now > this.reportedAt + 0.2) {
          this.reportedAt = now
          onProgress(this.progress(this.course.estimate))
        }
        if (now > until) return undefined
      }
    } catch (error) {
      if (error instanceof OutOfTime) return this.end('time-limit')
      if (!(error instanceof ProjectionError)) throw error
      if (this.oracle.f.undefinedAt() !== undefined) return this.brokeDown(Number.NaN)
      return error.reason === 'empty' ? this.emptySet(error) : this.end('stalled', error.message)
    }
  }

  /** Ends the run at the best point so far, which may turn out to be certified after all. */
  end(reason: Status, detail = ''): Result<V> {
    const { course, settings } = this
    let status = reason
    this.oracle.f.watch = undefined
    try {
      if (course.best !== undefined && course.best !== course.x) this.judge(course.best, true)
      if (this.judge(course.x, course.isFeasible).certificate.objection === 'drift' && status === 'stalled')
        status = 'diverged'
      if (status === 'diverged') this.judge(this.oracle.start, false)
    } catch (error) {
      if (!(error instanceof ProjectionError)) throw error
      if (error.reason === 'empty' && !this.best) return this.emptySet(error)
    }
    const best = this.best ?? { x: this.oracle.work.detach(course.x), certificate: unjudged }
    const isSolved = best.certificate.ok && status !== 'diverged' && settings.stop === 'residual' && !settings.nearest
    if (isSolved) return this.result('solved', best, course.remark)
    return this.result(status, best, detail)
  }

  private iterate(): Result<V> | undefined {
    const { course, settings } = this
    if (this.iterations >= settings.maxIterations) return this.end('iteration-limit')
    const outcome = course.advance(this.iterations)
    if (outcome === 'paused') return undefined
    if (outcome === 'stalled' || outcome === 'diverged') return this.end(outcome)
    if (!(course.change < runaway * this.startSize)) return this.brokeDown(course.change)
    const k = ++this.iterations
    if (this.tracer) this.trace(this.tracer)
    if (settings.stop === 'change') {
      return course.change > settings.tolerance || outcome === 'idle' ? undefined : this.stopped()
    }
    if (!course.isCandidate(k)) return undefined
    const judged = this.judge(course.x, course.isFeasible)
    if (judged.certificate.ok) return this.result('solved', judged, course.remark)
    const { objection, residual, step } = judged.certificate
    if (objection === 'drift') return this.end('diverged')
    if (settings.method) this.certifier.trail.note(judged.x, (residual * sizeOf(this.oracle.space, judged.x)) / step)
    course.rejected(k, judged.certificate)
    return undefined
  }

  /** The iterate as it is, so its distance from C counts in the residual. */
  private stopped(): Result<V> {
    const { work, space: H } = this.oracle
    const x = work.detach(this.course.x)
    const { x: inside, certificate } = this.judge(x, this.course.isFeasible)
    const residual = Math.max(certificate.residual, H.distance(x, inside) / sizeOf(H, x))
    return this.result('stopped', { x, certificate: { ...certificate, residual } }, '')
  }

  private judge(point: V, isFeasible: boolean): Judged<V> {
    const { project, work } = this.oracle
    const x = work.detach(isFeasible ? point : project(point))
    const certificate = this.certifier.certify(x)
    const judged = {
      x,
      certificate,
      distance: certificate.objection === 'drift' ? Infinity : certificate.residual * sizeOf(work.space, x),
    }
    const { best } = this
    if (!best || certificate.ok || (!best.certificate.ok && judged.distance <= (best.distance ?? Infinity)))
      this.best = judged
    return judged
  }

  /** A step came out huge or not finite: either F is undefined nearby, or the iterates ran away. */
  private brokeDown(change: number): Result<V> {
    const { f, work, space: H } = this.oracle
    const failed = f.undefinedAt() ?? this.course.x
    if (Number.isFinite(change) || H.norm(failed) > 1e8 * this.startSize) return this.end('diverged')
    const undefinedAt = work.detach(failed)
    const result = this.end('undefined')
    return result.status === 'undefined' ? { ...result, undefinedAt } : result
  }

  private emptySet({ message }: ProjectionError): Result<V> {
    return this.result('empty-set', { x: this.settings.start, certificate: unjudged }, message)
  }

  private trace(tracer: (x: V) => number): void {
    const pausedAt = performance.now()
    const progress = this.progress(0)
    this.settings.trace?.({ ...progress, residual: tracer(this.oracle.work.detach(this.course.x)) })
    this.began += performance.now() - pausedAt
  }

  private seconds(): number {
    return (performance.now() - this.began) / 1000
  }

  private progress(residual: number): Progress {
    return {
      iteration: this.iterations,
      change: this.course.change,
      residual,
      evaluations: this.oracle.f.count,
      seconds: this.seconds(),
    }
  }

  private result(status: Status, { x, certificate }: Judged<V>, detail: string): Result<V> {
    const { course, settings } = this
    this.oracle.work.close()
    const { space } = this.oracle.problem
    const caveats = status === 'solved' ? [this.certifier.caveat, resolutionWarning(space, x, settings.tolerance)] : []
    return {
      status,
      message: messageFor(status, {
        certificate,
        tolerance: settings.tolerance,
        isAuto: !settings.method,
        hasMaps: this.oracle.maps.length > 0,
        detail,
      }),
      solution: x,
      residual: certificate.residual,
      method: course.name,
      iterations: this.iterations,
      evaluations: this.oracle.f.count,
      seconds: this.seconds(),
      warnings: [...course.warnings, ...caveats.filter((caveat) => caveat !== undefined)],
    }
  }
}

function tracerFor<V>(problem: Problem<V>, { start, tolerance }: Settings<V>): (x: V) => number {
  const oracle = openProblem(problem, openWorkspace(problem.space), start)
  const certifier = new Certifier(oracle, tolerance)
  return (x) => {
    oracle.recycle(undefined)
    return certifier.certify(oracle.project(x)).residual
  }
}
