// Which searches `auto` makes for a problem: one for any solution, one from many starts, or a path to the nearest.

import { sizeOf } from '../../space/hilbert-space.js'
import type { Certifier } from '../certificate/certifier.js'
import { fromManyStarts } from '../game/restarts.js'
import { nudged } from '../linearise/step-limits.js'
import type { Settings } from '../options.js'
import { FreeRoots } from '../roots/free-roots.js'
import { isFreeSystem } from '../roots/system.js'
import type { Notes } from '../run/course.js'
import { pathToNearest } from './path/nearest.js'
import { stepNear, type Trial, trialAt } from './projecting/trial.js'
import { type Reports, undefinedStartWarning } from './report.js'
import { Search } from './search.js'
import { readInside, type Task, taskOf, withMaps } from './task.js'

/** Shifts of every coordinate, relative to the size of the start, to try where F is undefined there. */
const escapes = [1, -1, 0.01, -0.01, 100, -100, 1e-6]
/** An engine's residual is its own guess at the certificate's, so it aims this many times lower. */
const residualMargin = 4

export class Plan<V> implements Notes {
  readonly warnings: string[] = []
  remark = ''
  /** F is read a hair inside the set, since its gradient on the edge has proved false. */
  readsInside = false
  /** A stage of the path to the nearest solution was not solved. */
  isLost = false
  standby: FreeRoots<V> | undefined

  constructor(
    private readonly certifier: Certifier<V>,
    private readonly settings: Settings<V>,
  ) {}

  /** Whether the engines see the problem with no term added, so that their multipliers are its own. */
  isOwnProblem(): boolean {
    return !this.settings.nearest && !this.readsInside && this.certifier.oracle.maps.length === 0
  }

  *reports(): Reports<V> {
    const { certifier } = this
    const { oracle } = certifier
    const { tolerance, nearest, warmStart, stop } = this.settings
    const own = taskOf(certifier, tolerance)
    const goal = { residual: tolerance / residualMargin, error: tolerance }
    const from = nearest ? oracle.start : (warmStart ?? oracle.start)
    if (this.isOwnProblem()) {
      const search = (x: V): Reports<V> => new Search(own, x, () => this.firstTrial(own, x), goal).run()
      if (stop === 'change') return yield* search(from)
      const { repriced } = oracle.problem
      const usual = repriced ? fromManyStarts(oracle, repriced(from), search) : search(from)
      if (isFreeSystem(oracle)) this.standby = new FreeRoots(certifier, from, tolerance)
      return yield* this.standby?.beside(usual) ?? usual
    }
    const inside = this.readsInside ? readInside(own) : own
    const first = this.firstTrial(inside, from)
    if (!first) return 'undefined'
    const task = oracle.maps.length > 0 ? withMaps(inside, first) : inside
    const start = task === inside ? first : trialAt(task, first.x)
    if (!Number.isFinite(start.length)) return 'undefined'
    const x = oracle.work.detach(start.x)
    const search = (): Reports<V> => new Search(task, x, () => trialAt(task, x), goal).run()
    if (!nearest) return yield* search()
    this.remark = ' It is the solution nearest the start, as the limit of regularised problems, if f is pseudomonotone.'
    const ending = yield* pathToNearest(task, { ...start, step: stepNear(task, start) }, oracle.start, tolerance)
    yield* this.isolatedOnly(search())
    this.isLost = ending === 'lost'
    return ending === 'lost' ? 'stalled' : ending
  }

  /** The solutions of a pseudomonotone problem form a convex set, so one that is isolated is the nearest to anything. */
  private *isolatedOnly(search: Reports<V>): Reports<V, void> {
    const { remark } = this
    this.remark = ' It is isolated, and so the solution nearest the start if f is pseudomonotone.'
    for (const report of search) {
      const found = report?.isCandidate
        ? this.certifier.certify(this.certifier.oracle.project(report.x)).certificate
        : undefined
      if (found?.ok && found.errorEstimate === null) break
      yield found?.ok ? report : undefined
    }
    this.remark = remark
  }

  /** The start in C or, where F is undefined there, the first point nearby at which it is not. */
  private firstTrial(task: Task<V>, from: V): Trial<V> | undefined {
    const { oracle } = task
    const x = oracle.project(from)
    const first = trialAt(task, x)
    if (Number.isFinite(first.length) && !this.readsInside) return first
    for (const shift of escapes) {
      const other = trialAt(task, nudged(oracle, x, shift * sizeOf(oracle.space, x)))
      if (!Number.isFinite(other.length)) continue
      if (!this.readsInside && this.warnings.length === 0) this.warnings.push(undefinedStartWarning)
      return other
    }
    // The driver reports the last point at which F failed, which should be the start.
    oracle.f.forget()
    task.F(x)
    return undefined
  }
}
