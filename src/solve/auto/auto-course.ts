// The method `auto` as the driver sees it: it passes on the reports of its plan, and follows the certificate's leads.

import { halpernSubgradient } from '../../method/published/halpern-subgradient.js'
import type { PrimalDual } from '../../program/primal-dual/kkt.js'
import { hintAt } from '../certificate/certifier.js'
import type { Finding } from '../certificate/finding.js'
import type { Judge } from '../judge.js'
import { roundingLevel } from '../linearise/rounding.js'
import type { Settings } from '../options.js'
import type { Course, Outcome } from '../run/course.js'
import { MethodCourse } from '../run/method-course.js'
import { Plan } from './plan.js'
import type { Report, Reports } from './report.js'
import { ReportCourse } from './report-course.js'

/** A move says something of convergence if the residual is at most this many times as long. */
const tellingShortfall = 10
/** The certificate's own Newton steps are followed this many times in a row without halving the residual. */
const mostIdleHints = 2
/** The search ends once this many of its candidates have been found to be as good as rounding allows, or to have drifted. */
const mostDeadEnds = 3
const fallbackWarning =
  'a regularised problem could not be solved, so the problem may not be monotone; fell back to halpern-subgradient, ' +
  'which needs only pseudomonotonicity but is slow'

class AutoCourse<V> extends ReportCourse<V> {
  hint: PrimalDual | undefined
  private readonly plan: Plan<V>
  /** The finding on the last candidate, if its witness is to be the next one. */
  private lead: (Finding<V> & { readonly witness: V }) | undefined
  private leastResidual = Infinity
  private idleHints = 0
  private deadEnds = 0
  private report: Report<V> | undefined
  private isPaused = false
  /** The Halpern run that took over, and the iteration at which it did. */
  private fallback: { readonly course: MethodCourse<V>; readonly from: number } | undefined

  constructor(
    private readonly judge: Judge<V>,
    private readonly settings: Settings<V>,
  ) {
    const { oracle, search } = judge
    const plan = new Plan(judge, settings)
    super(oracle, search?.(settings.warmStart ?? oracle.start, plan.warnings) ?? plan.reports(), plan)
    this.plan = plan
  }

  override advance(k: number): Outcome {
    if (this.fallback) return this.advanceFallback(this.fallback.course, k - this.fallback.from)
    if (this.lead) return this.offer(this.lead)
    if (this.report && !this.isPaused) this.oracle.recycle([this.report, this.x])
    const outcome = super.advance(k)
    this.isPaused = outcome === 'paused'
    return this.plan.isLost ? this.fallBack(k) : outcome
  }

  override isCandidate(k: number): boolean {
    const { fallback } = this
    return fallback ? fallback.course.isCandidate(k - fallback.from) : this.isOffering
  }

  override rejected(k: number, finding: Finding<V>): boolean {
    const { fallback, plan } = this
    if (fallback) return fallback.course.rejected(k - fallback.from, finding)
    const { objection, residual } = finding.certificate
    if (objection === 'not-convex' && !plan.readsInside) {
      plan.readsInside = true
      this.reports = plan.reports()
      return true
    }
    this.idleHints = residual < this.leastResidual / 2 ? 0 : this.idleHints + 1
    this.leastResidual = Math.min(this.leastResidual, residual)
    this.lead = this.leadOf(finding)
    const isDeadEnd = objection === 'drift' || (objection === 'ill-conditioned' && residual <= roundingLevel)
    if (!this.lead && isDeadEnd) this.deadEnds++
    // A kind's own search has other starts to go to.
    return this.deadEnds < mostDeadEnds || this.judge.search !== undefined || this.takesLastTurn()
  }

  protected override take(report: Report<V>): Outcome {
    const { best, point, isCandidate, isProbe, estimate } = report
    super.take(report)
    this.report = report
    // The points of an engine that has ended may have been recycled.
    this.best = best
    this.hint = this.plan.isOwnProblem() ? point : undefined
    this.isFeasible = !point
    this.idleHints = 0
    this.leastResidual = Infinity
    // Probes and setbacks move little or not at all, which says nothing about convergence.
    const isTelling = !isProbe && estimate <= Math.max(this.settings.tolerance, tellingShortfall * this.change)
    return isCandidate || isTelling ? 'moved' : 'idle'
  }

  private leadOf(finding: Finding<V>): typeof this.lead {
    const { space: H, work } = this.oracle
    const { witness, certificate } = finding
    const isHopeless = certificate.objection === 'drift' || certificate.objection === 'fixed-point'
    if (witness === undefined || isHopeless || this.idleHints >= mostIdleHints || this.settings.nearest)
      return undefined
    const isNew = H.distance(witness, this.x) > 0 && Number.isFinite(H.norm(witness))
    return isNew ? { ...finding, witness: work.detach(witness) } : undefined
  }

  private offer(finding: Finding<V> & { readonly witness: V }): Outcome {
    this.lead = undefined
    this.change = this.oracle.space.distance(finding.witness, this.x)
    this.x = finding.witness
    this.hint = hintAt(this.judge, finding, this.hint)
    this.isFeasible = false
    return 'moved'
  }

  /** Lets the search that stood by have its turns. If it finds no root, the last candidate is offered again. */
  private takesLastTurn(): boolean {
    const { plan, report, hint } = this
    const { standby } = plan
    if (!standby || !report) return false
    const last = { ...report, x: this.oracle.work.detach(this.x), point: hint, isCandidate: true }
    plan.standby = undefined
    this.reports = (function* (): Reports<V> {
      yield* standby.turns(Infinity)
      yield last
      return 'stalled'
    })()
    return true
  }

  private fallBack(k: number): Outcome {
    this.fallback = { course: new MethodCourse<V>(halpernSubgradient(), this.oracle, this.settings), from: k }
    this.notes.remark = ' It is the solution nearest the start, by the Halpern subgradient method.'
    this.notes.warnings.push(fallbackWarning)
    this.best = undefined
    this.isFeasible = false
    return this.advance(k)
  }

  private advanceFallback(course: MethodCourse<V>, k: number): Outcome {
    const outcome = course.advance(k)
    this.x = course.x
    this.change = course.change
    this.estimate = course.estimate
    return outcome
  }
}

/** The course of `auto` for a kind of problem. */
export function autoCourse<V>(judge: Judge<V>, settings: Settings<V>): Course<V> {
  const { oracle, route } = judge
  return route ? new ReportCourse(oracle, route(settings.warmStart ?? settings.start)) : new AutoCourse(judge, settings)
}
