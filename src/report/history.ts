// The course of a run, recorded in little memory.
import type { Problem } from '../problem/problem.js'
import { ProjectionError } from '../set/convex-set.js'
import { certify } from '../solve/certify.js'
import { type SolveOptions, settingsOf } from '../solve/options.js'
import type { Progress } from '../solve/result.js'
import { readingsAt } from '../solve/run/measures.js'
import { Thinner } from './drawing/thin.js'

/** The course of one run. */
export interface History {
  /** Its name in the legend. */
  readonly label: string
  /** What the option `trace` of `solve` was given, in order. */
  readonly history: readonly Progress[]
}

export function requireRuns(name: string, runs: unknown): void {
  if (!Array.isArray(runs))
    throw new TypeError(`${name} needs a list of runs, as compareMethods gives; did you await it?`)
}

/** What a run spends. */
export const costs = ['iterations', 'evaluations', 'seconds'] as const
export type Cost = (typeof costs)[number]

/** The buckets of a history in which its length grows e-fold: more than a plot has columns for them. */
const bucketsPerFold = 500

/** Keeps each of the first 500 iterations, and about 2,300 rows for each tenfold increase after that. */
export function historyRecorder(): Thinner<Progress> {
  let count = 0
  return new Thinner(
    () => Math.floor(bucketsPerFold * Math.log(++count)),
    (row) => row.measure ?? row.error ?? row.residual,
  )
}

/** The start as iteration 0, so that a run of one step has a line too. */
export function startRow<V>(
  problem: Problem<V>,
  { start: given, tolerance, exact, measure }: Pick<SolveOptions<V>, 'start' | 'tolerance' | 'exact' | 'measure'>,
): Progress {
  const { start, measures } = settingsOf(problem, { start: given, exact, measure })
  const row = (residual: number): Progress => ({
    ...{ iteration: 0, change: 0, residual, evaluations: 0, seconds: 0 },
    ...readingsAt(measures, start),
  })
  try {
    return row(certify(problem, start, { tolerance }).residual)
  } catch (error) {
    if (error instanceof ProjectionError) return row(Number.POSITIVE_INFINITY)
    throw error
  }
}
