// A run under way, and a run on a problem that has been restated in other unknowns.

import type { Method } from '../../method/method.js'
import type { Settings } from '../options.js'
import type { Result } from '../result.js'
import type { Interruption } from './course.js'

export interface Working<V> {
  /** Works for about this long. Undefined if the run has not ended. */
  work(seconds: number): Result<V> | undefined
  cutShort(status: Interruption['status']): Result<V>
}

export interface Restatement<V, W> {
  readonly to: (x: V) => W
  readonly from: (w: W) => V
  /** What the result has beside its points, if that differs too. */
  readonly amend: (result: Result<W>) => Partial<Result<V>>
}

/** The run that `open` makes in the new unknowns, for a method that serves any. It answers in the caller's. */
export function restatedRun<V, W>(
  settings: Settings<V>,
  { to, from, amend }: Restatement<V, W>,
  open: (settings: Settings<W>) => Working<W>,
): Working<V> {
  const { method, start, previous, warmStart, measures } = settings
  const { error, measure } = measures
  const run = open({
    ...settings,
    method: method as Method<unknown> as Method<W> | undefined,
    start: to(start),
    previous: previous === undefined ? undefined : to(previous),
    warmStart: warmStart === undefined ? undefined : to(warmStart),
    measures: { error: error && ((w) => error(from(w))), measure: measure && ((w) => measure(from(w))) },
  })
  const answer = (result: Result<W>): Result<V> => {
    const { solution, undefinedAt, operator: _, ...rest } = result
    const place = undefinedAt !== undefined && { undefinedAt: from(undefinedAt) }
    return { ...rest, solution: from(solution), ...place, ...amend(result) }
  }
  return {
    work: (seconds) => {
      const result = run.work(seconds)
      return result && answer(result)
    },
    cutShort: (status) => answer(run.cutShort(status)),
  }
}
