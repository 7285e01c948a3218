// A study as plain data.
import type { Result } from '../../solve/result.js'
import type { History } from '../history.js'
import type { Label } from '../label.js'

/** The value of each parameter of a problem, such as its size. */
export type Where = Readonly<Record<string, number | string>>

/** One method on one case. It has a `result`, or else a `failure`. */
export interface StudyRun<V> extends History {
  readonly where: Where
  /** The label of its start, if the study has `starts`. */
  readonly start?: string
  /** How it ended. The `seconds` are the least of its repeats. */
  readonly result?: Result<V>
  /** The message of what was thrown: by the method, because it does not fit the problem, or in stating the case. */
  readonly failure?: string
}

/** What `runStudy` gives. Tables and figures follow `runs`, so filter or join these to show less or more. */
export interface Study<V> {
  /** By parameters, then by start, then by method. */
  readonly runs: readonly StudyRun<V>[]
  /** What ended a run that finished. */
  readonly stop: 'residual' | 'change' | 'error' | 'measure' | 'iterations'
  /** The conditions of the runs, in sentences. */
  readonly notes: readonly string[]
  /** What to print for the name of a method, a start, a parameter, a column or an axis. */
  readonly labels?: Readonly<Record<string, Label>>
}

export const accuracies = ['error', 'measure', 'residual'] as const

/** The result, if the run met the study's rule. */
export function finished<V>(run: StudyRun<V> | undefined): Result<V> | undefined {
  return run?.result?.status === 'solved' || run?.result?.status === 'stopped' ? run.result : undefined
}

/** What the study stops on or, failing that, the first that it has of the measure, the error and the residual. */
export function accuracyOf({ runs, stop }: Study<unknown>): (typeof accuracies)[number] {
  if (stop === 'error' || stop === 'measure') return stop
  return (
    (['measure', 'error'] as const).find((name) => runs.some((run) => run.result?.[name] !== undefined)) ?? 'residual'
  )
}

/** Refuses to show what was never recorded. */
export function requireRecorded(name: string, { runs }: Study<unknown>, quantity: string): void {
  if ((quantity !== 'error' && quantity !== 'measure') || runs.some((run) => run.result?.[quantity] !== undefined))
    return
  throw new RangeError(`${name}: the study has no ${quantity}; give it ${quantity === 'error' ? 'exact' : 'a measure'}`)
}

export function labelOf({ labels = {} }: Study<unknown>, name: string, otherwise: Label = name): Label {
  return Object.hasOwn(labels, name) ? labels[name] : otherwise
}
