// Reads a run's iterates off the clock: for its trace, and for a rule that stops it on the error or the caller's measure.

import { openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { openWorkspace } from '../../space/workspace.js'
import type { Ruling } from '../certificate/finding.js'
import { judgeOf } from '../judge-of.js'
import type { Settings } from '../options.js'
import type { Progress } from '../result.js'
import type { Clock } from './clock.js'
import { type Readings, readingsAt } from './measures.js'

/** Tracing has its own oracle, so that it changes neither the iterates nor the counts. */
function tracerFor<V>(problem: Problem<V>, { start, tolerance }: Settings<V>): (x: V) => number {
  const { oracle, residual } = judgeOf(openProblem(problem, openWorkspace(problem.space), start), { tolerance })
  return (x) => {
    oracle.recycle(undefined)
    return residual(oracle.project(x))
  }
}

/** The run as it stands. */
interface Observed<V> {
  readonly clock: Clock
  /** A copy of the latest iterate. */
  readonly iterate: () => V
  readonly progress: (residual: number) => Progress
}

export class Recorder<V> {
  private readonly tracer: ((x: V) => number) | undefined
  private readonly stopsOnReading: boolean
  private readings: Readings = {}

  constructor(
    problem: Problem<V>,
    private readonly settings: Settings<V>,
    private readonly run: Observed<V>,
  ) {
    this.stopsOnReading = settings.stop === 'error' || settings.stop === 'measure'
    this.tracer = settings.trace && run.clock.stopFor(() => tracerFor(problem, settings))
    if (this.stopsOnReading) run.clock.stopFor(() => this.read())
  }

  /** Whether the rule of an experiment is met, after so many iterations. */
  meetsRule(iterations: number): boolean {
    const { stop, tolerance, maxIterations } = this.settings
    if (stop === 'iterations') return iterations >= maxIterations
    return (this.readings[stop === 'error' ? stop : 'measure'] ?? Infinity) <= tolerance
  }

  /** `certificate` is that of the latest iterate, if it was judged. */
  record(certificate: Ruling | undefined): void {
    const { tracer, run, settings } = this
    if (!tracer && !this.stopsOnReading) return
    run.clock.stopFor((seconds) => {
      this.read()
      if (!tracer) return
      const residual = certificate?.ok ? certificate.residual : tracer(run.iterate())
      settings.trace?.({ ...run.progress(residual), seconds, ...this.readings })
    })
  }

  private read(): void {
    const { measures } = this.settings
    if (measures.error || measures.measure) this.readings = readingsAt(measures, this.run.iterate())
  }
}
