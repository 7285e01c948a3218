import { halpernSubgradient } from '../../method/halpern-subgradient.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'
import type { Certificate, Certifier } from '../certificate/certificate.js'
import { nudged } from '../certificate/kinks.js'
import type { Course, Outcome } from '../course.js'
import { MethodCourse } from '../method-course.js'
import type { Settings } from '../options.js'
import { longestThrow } from '../scale.js'
import { calibrated, type Inclusion, merit, readInside, type Trial, trialAt, withMaps } from './inclusion.js'
import { tikhonovPath } from './nearest.js'
import { type Report, type Reports, Search } from './search.js'

type Route<V> = Reports<V, 'stalled' | 'diverged' | 'lost' | 'undefined'>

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
  private reports: Route<V>
  private report: Report<V> | undefined
  private isPaused = false
  private readsInside = false
  /** The Halpern run that took over, and the iteration at which it did. */
  private fallback: { readonly course: MethodCourse<V>; readonly from: number } | undefined

  constructor(
    private readonly oracle: OpenProblem<V>,
    private readonly settings: Settings<V>,
    private readonly certifier: Certifier<V>,
  ) {
    this.x = oracle.start
    this.reports = this.route()
  }

  advance(k: number): Outcome {
    if (this.fallback) return this.advanceFallback(this.fallback.course, k - this.fallback.from)
    if (this.report && !this.isPaused) this.oracle.recycle(this.report)
    const { done, value } = this.reports.next()
    if (value === 'lost') return this.fallBack(k)
    if (value === 'undefined') this.change = Number.NaN
    if (done) return value === 'undefined' ? 'moved' : value
    this.isPaused = !value
    if (!value) return 'paused'
    this.change = this.oracle.space.distance(value.x, this.x)
    this.report = value
    this.x = value.x
    this.best = value.best
    this.estimate = value.estimate
    this.isFeasible = true
    if (!this.settings.nearest) this.certifier.trail.note(value.x, value.force)
    // Probes and setbacks move little or not at all, which says nothing about convergence.
    return value.isCandidate ||
      (!value.isProbe && value.estimate <= Math.max(this.settings.tolerance, 10 * this.change))
      ? 'moved'
      : 'idle'
  }

  isCandidate(k: number): boolean {
    const { fallback, report } = this
    return fallback ? fallback.course.isCandidate(k - fallback.from) : report?.isCandidate === true
  }

  rejected(k: number, certificate: Certificate): void {
    this.fallback?.course.rejected(k - this.fallback.from, certificate)
    if (certificate.objection !== 'not-convex' || this.readsInside) return
    this.readsInside = true
    this.reports = this.route()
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
    const { tolerance, nearest } = this.settings
    const affine = problem.bifunction.structure?.F.affine
    const own: Inclusion<V> = { oracle, F: oracle.operator, affine, longestThrow: longestThrow(problem, tolerance) }
    let inclusion = this.readsInside ? readInside(own) : own
    let start = this.firstTrial(inclusion)
    if (!start) return 'undefined'
    certifier.beganAt(start.x, merit(start))
    if (oracle.maps.length > 0) {
      inclusion = withMaps(inclusion, 1 / this.stepNear(inclusion, start))
      start = trialAt(inclusion, start.x)
      if (!Number.isFinite(start.length)) return 'undefined'
    }
    if (!nearest) return yield* new Search(inclusion, start, tolerance / 4, tolerance).run()
    this.remark = ' It is the solution nearest the start, as the limit of regularised problems, if f is pseudomonotone.'
    return yield* tikhonovPath(inclusion, { ...start, step: this.stepNear(inclusion, start) }, anchor, tolerance)
  }

  /** About 1/L near the trial. Where that already solves the inclusion, F's scale shows only some way off. */
  private stepNear(inclusion: Inclusion<V>, trial: Trial<V>): number {
    const { oracle } = this
    const { space: H, maps, project } = oracle
    const { x, Fx, size } = trial
    if (trial.length > 0) return calibrated(inclusion, trial).step
    for (const y of [...maps.map(({ map }) => project(map(x))), project(H.scale(2, x)), nudged(oracle, x, size)]) {
      const step = H.distance(y, x) / H.distance(inclusion.F(y), Fx)
      if (step > 0 && step < Infinity) return step
    }
    return 1
  }

  /** The start in C or, where F is undefined there, the first point nearby at which it is not. */
  private firstTrial(inclusion: Inclusion<V>): Trial<V> | undefined {
    const { oracle } = this
    const { warmStart, nearest } = this.settings
    const x = oracle.project(nearest ? oracle.start : (warmStart ?? oracle.start))
    const first = trialAt(inclusion, x)
    if (Number.isFinite(first.length) && !this.readsInside) return first
    for (const shift of escapes) {
      const other = trialAt(inclusion, nudged(oracle, x, shift * sizeOf(oracle.space, x)))
      if (!Number.isFinite(other.length)) continue
      if (!this.readsInside) this.warnings.push('F is not finite at the start, so the run began from a point nearby')
      return other
    }
    // The driver reports the last point at which F failed, which should be the start.
    oracle.f.forget()
    inclusion.F(x)
    return undefined
  }
}
