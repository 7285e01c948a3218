// The reports of a search, as the driver sees them.

import type { OpenProblem } from '../../problem/open-problem.js'
import type { Finding } from '../certificate/finding.js'
import type { Course, Notes, Outcome, Refutation } from '../run/course.js'
import type { Report, Reports } from './report.js'

export class ReportCourse<V> implements Course<V> {
  readonly name: string = 'auto'

  x: V
  best: V | undefined
  change = 0
  estimate = Infinity
  isFeasible = false
  refutation: Refutation<V> | undefined
  protected isOffering = false

  constructor(
    protected readonly oracle: OpenProblem<V>,
    protected reports: Reports<V>,
    readonly notes: Notes = { warnings: [], remark: '' },
  ) {
    this.x = oracle.start
  }

  advance(_k: number): Outcome {
    const { done, value } = this.reports.next()
    if (!done) return value ? this.take(value) : 'paused'
    if (value === 'undefined') this.change = Number.NaN
    if (typeof value !== 'object') return value === 'undefined' ? 'moved' : value
    this.refutation = value
    return 'refuted'
  }

  isCandidate(_k: number): boolean {
    return this.isOffering
  }

  rejected(_k: number, _finding: Finding<V>): boolean {
    return true
  }

  protected take({ x, best, estimate, isCandidate }: Report<V>): Outcome {
    this.change = this.oracle.space.distance(x, this.x)
    this.x = x
    this.best = best ?? this.best
    this.estimate = estimate
    this.isOffering = this.isFeasible = isCandidate
    // An inner run that comes to rest says nothing of the outer one.
    return isCandidate ? 'moved' : 'idle'
  }
}
