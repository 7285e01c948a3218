// `auto` as the driver sees it: it chooses a search, and follows the certificate's leads.

import { halpernSubgradient } from '../../method/published/halpern-subgradient.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { once } from '../../space/memo.js'
import type { Certifier, Finding } from '../certificate/certificate.js'
import type { Course, Outcome, Refutation } from '../course.js'
import { fromManyStarts } from '../game/restarts.js'
import { roundingLevel } from '../linearise/rounding.js'
import { longestThrow, nudged } from '../linearise/step-limits.js'
import type { Settings } from '../options.js'
import { FreeRoots } from '../roots/free-roots.js'
import { isFreeSystem } from '../roots/system.js'
import { MethodCourse } from '../run/method-course.js'
import { type Inclusion, readInside, stepNear, type Trial, trialAt, withMaps } from './engine.js'
import { pathToNearest } from './nearest.js'
import { type Ending, type OwnSearch, type Report, type Reports, undefinedStartWarning } from './report.js'
import { Search } from './search.js'

/** A move says something of convergence if the residual is at most this many times as long. */
const tellingShortfall = 10

type Route<V> = Reports<V, Ending<V> | 'lost'>

/** The certificate's own Newton steps are followed this many times in a row without halving the residual. */
const mostIdleHints = 2
/** The search ends once this many of its candidates have been found to be as good as rounding allows, or to have drifted. */
const mostDeadEnds = 3

/** Shifts of every coordinate, relative to the size of the start, to try where F is undefined there. */
const escapes = [1, -1, 0.01, -0.01, 100, -100, 1e-6]

const fallbackWarning =
  'a regularised problem could not be solved, so the problem may not be monotone; fell back to halpern-subgradient, ' +
  'which needs only pseudomonotonicity but is slow'

/** The method `auto`, as a course for the driver. */
export class AutoCourse<V> implements Course<V> {
  readonly name: string = 'auto'
  readonly warnings: string[] = []
  remark = ''
  x: V
  best: V | undefined
  change = 0
  estimate = Infinity
  isFeasible = false
  hint: PrimalDual | undefined
  refutation: Refutation<V> | undefined
  /** Where the certificate's Newton steps led from the last candidate. It is the next one. */
  private lead: (Finding<V> & { readonly witness: V }) | undefined
  private isOffering = false
  private leastResidual = Infinity
  private idleHints = 0
  private deadEnds = 0
  private reports: Route<V>
  private report: Report<V> | undefined
  private isPaused = false
  private readsInside = false
  private standby: FreeRoots<V> | undefined
  /** The Halpern run that took over, and the iteration at which it did. */
  private fallback: { readonly course: MethodCourse<V>; readonly from: number } | undefined

  constructor(
    private readonly oracle: OpenProblem<V>,
    private readonly settings: Settings<V>,
    private readonly certifier: Certifier<V>,
    private readonly ownSearch?: OwnSearch<V>,
  ) {
    this.x = oracle.start
    this.reports = ownSearch?.(settings.warmStart ?? oracle.start, this.warnings) ?? this.route()
  }

  advance(k: number): Outcome {
    if (this.fallback) return this.advanceFallback(this.fallback.course, k - this.fallback.from)
    if (this.lead) return this.offer(this.lead)
    if (this.report && !this.isPaused) this.oracle.recycle([this.report, this.x])
    const { done, value } = this.reports.next()
    if (done) return this.ending(value, k)
    this.isPaused = !value
    if (!value) return 'paused'
    this.change = this.oracle.space.distance(value.x, this.x)
    this.report = value
    this.x = value.x
    this.best = value.best
    this.estimate = value.estimate
    this.hint = this.isOwnProblem() ? value.point : undefined
    this.isFeasible = !value.point
    this.isOffering = value.isCandidate
    this.idleHints = 0
    this.leastResidual = Infinity
    // Probes and setbacks move little or not at all, which says nothing about convergence.
    return value.isCandidate ||
      (!value.isProbe && value.estimate <= Math.max(this.settings.tolerance, tellingShortfall * this.change))
      ? 'moved'
      : 'idle'
  }

  isCandidate(k: number): boolean {
    const { fallback } = this
    return fallback ? fallback.course.isCandidate(k - fallback.from) : this.isOffering
  }

  rejected(k: number, finding: Finding<V>): boolean {
    if (this.fallback) return this.fallback.course.rejected(k - this.fallback.from, finding)
    const { objection, residual } = finding.certificate
    if (objection === 'not-convex' && !this.readsInside) {
      this.readsInside = true
      this.reports = this.route()
      return true
    }
    this.idleHints = residual < this.leastResidual / 2 ? 0 : this.idleHints + 1
    this.leastResidual = Math.min(this.leastResidual, residual)
    const isWorthFollowing =
      objection !== 'drift' && objection !== 'fixed-point' && this.idleHints < mostIdleHints && !this.settings.nearest
    const { witness } = finding
    const { space: H, work } = this.oracle
    if (
      isWorthFollowing &&
      witness !== undefined &&
      H.distance(witness, this.x) > 0 &&
      Number.isFinite(H.norm(witness))
    )
      this.lead = { ...finding, witness: work.detach(witness) }
    else if (objection === 'drift' || (objection === 'ill-conditioned' && residual <= roundingLevel)) this.deadEnds++
    // A kind's own search has other starts to go to.
    return this.deadEnds < mostDeadEnds || this.ownSearch !== undefined || this.takesLastTurn()
  }

  /** Lets the search that stood by have its turns. If it finds no root, the last candidate is offered again. */
  private takesLastTurn(): boolean {
    const { standby, report, hint } = this
    if (!standby || !report) return false
    const last = { ...report, x: this.oracle.work.detach(this.x), point: hint, isCandidate: true }
    this.standby = undefined
    this.reports = (function* (): Route<V> {
      yield* standby.turns(Infinity)
      yield last
      return 'stalled'
    })()
    return true
  }

  private isOwnProblem(): boolean {
    return !this.settings.nearest && !this.readsInside && this.oracle.maps.length === 0
  }

  private offer(finding: Finding<V> & { readonly witness: V }): Outcome {
    const { witness } = finding
    this.lead = undefined
    this.change = this.oracle.space.distance(witness, this.x)
    this.x = witness
    this.hint &&= this.certifier.hintAt(witness, this.hint, finding)
    this.isFeasible = false
    return 'moved'
  }

  private ending(ending: Ending<V> | 'lost', k: number): Outcome {
    if (ending === 'lost') return this.fallBack(k)
    if (typeof ending === 'object') this.refutation = ending
    if (ending === 'undefined') this.change = Number.NaN
    return typeof ending === 'object' ? 'refuted' : ending === 'undefined' ? 'moved' : ending
  }

  private fallBack(k: number): Outcome {
    this.fallback = { course: new MethodCourse<V>(halpernSubgradient(), this.oracle, this.settings), from: k }
    this.remark = ' It is the solution nearest the start, by the Halpern subgradient method.'
    this.warnings.push(fallbackWarning)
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

  private *route(): Route<V> {
    const { oracle, certifier } = this
    const { problem, start: anchor } = oracle
    const { tolerance, nearest, warmStart, stop } = this.settings
    const own: Inclusion<V> = {
      oracle,
      F: oracle.operator,
      explicit: certifier.explicit,
      longestThrow: once(() => longestThrow(problem, tolerance)),
    }
    let inclusion = this.readsInside ? readInside(own) : own
    const goal = { residual: tolerance / 4, error: tolerance }
    const from = nearest ? anchor : (warmStart ?? anchor)
    if (this.isOwnProblem()) {
      const search = (x: V): Reports<V> => new Search(own, x, () => this.firstTrial(own, x), goal).run()
      if (stop === 'change') return yield* search(from)
      const usual = problem.repriced ? fromManyStarts(oracle, problem.repriced(from), search) : search(from)
      if (isFreeSystem(oracle)) this.standby = new FreeRoots(oracle, certifier, from, tolerance)
      return yield* this.standby?.beside(usual) ?? usual
    }
    let start = this.firstTrial(inclusion, from)
    if (!start) return 'undefined'
    if (oracle.maps.length > 0) {
      inclusion = withMaps(inclusion, 1 / stepNear(inclusion, start))
      start = trialAt(inclusion, start.x)
      if (!Number.isFinite(start.length)) return 'undefined'
    }
    const [x, step] = [oracle.work.detach(start.x), nearest ? stepNear(inclusion, start) : 0]
    if (!nearest) return yield* new Search(inclusion, x, () => trialAt(inclusion, x), goal).run()
    this.remark = ' It is the solution nearest the start, as the limit of regularised problems, if f is pseudomonotone.'
    const ending = yield* pathToNearest(inclusion, { ...start, step }, anchor, tolerance)
    yield* this.isolatedOnly(new Search(inclusion, x, () => trialAt(inclusion, x), goal))
    return ending
  }

  /** The solutions of a pseudomonotone problem form a convex set, so one that is isolated is the nearest to anything. */
  private *isolatedOnly(search: Search<V>): Reports<V, void> {
    const { remark } = this
    this.remark = ' It is isolated, and so the solution nearest the start if f is pseudomonotone.'
    for (const report of search.run()) {
      const found = report?.isCandidate ? this.certifier.certify(this.oracle.project(report.x)).certificate : undefined
      if (found?.ok && found.errorEstimate === null) break
      yield found?.ok ? report : undefined
    }
    this.remark = remark
  }

  /** The start in C or, where F is undefined there, the first point nearby at which it is not. */
  private firstTrial(inclusion: Inclusion<V>, from: V): Trial<V> | undefined {
    const { oracle } = this
    const x = oracle.project(from)
    const first = trialAt(inclusion, x)
    if (Number.isFinite(first.length) && !this.readsInside) return first
    for (const shift of escapes) {
      const other = trialAt(inclusion, nudged(oracle, x, shift * sizeOf(oracle.space, x)))
      if (!Number.isFinite(other.length)) continue
      if (!this.readsInside && this.warnings.length === 0) this.warnings.push(undefinedStartWarning)
      return other
    }
    // The driver reports the last point at which F failed, which should be the start.
    oracle.f.forget()
    inclusion.F(x)
    return undefined
  }
}
