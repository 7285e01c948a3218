// Runs the cases of a study in turn. What is thrown is kept as the failure of the runs that it touches.
import type { Problem } from '../../problem/problem.js'
import { type SolveOptions, showsVectors, stoppingOf } from '../../solve/options.js'
import type { Result } from '../../solve/result.js'
import { formatCount, formatNumber } from '../numbers.js'
import { type Chosen, type CompareOptions, contest, requireMethod } from './contest.js'
import type { Study, StudyRun } from './study.js'

/** What differs from case to case. */
export type Particulars<V> = Pick<SolveOptions<V>, 'start' | 'previous' | 'exact' | 'measure'>

export interface OpenCase<V> {
  readonly problem: Problem<V>
  readonly particulars: Particulars<V>
  readonly methodOf: (label: string) => Chosen<V> | undefined
  readonly onResult?: (result: Result<V>) => void
}

export interface Case<V> extends Pick<StudyRun<V>, 'where' | 'start'> {
  /** It is called when the case has its turn, so that the problems need not all be in memory. */
  readonly open: () => OpenCase<V> | Promise<OpenCase<V>>
}

const goals = { residual: 'a residual', change: 'a change', error: 'an error', measure: 'a measure' } as const
/** Short runs never let the event loop turn, so the study does after this many milliseconds. */
const longestTurn = 50

/** As in "Each run ends at an error of 1e-6, or after 1,000 iterations". */
export function conditionsOf(options: Parameters<typeof stoppingOf>[0]): string {
  const { stop, tolerance, maxIterations, timeLimit } = stoppingOf(options)
  const iterations = maxIterations < Infinity ? [formatCount(maxIterations, 'iteration')] : []
  const limits = [...iterations, ...(timeLimit < Infinity ? [`${formatNumber(timeLimit)} s`] : [])].join(' or ')
  if (stop === 'iterations') return `Each run ends after ${limits}`
  return `Each run ends at ${goals[stop]} of ${formatNumber(tolerance)}${limits && `, or after ${limits}`}`
}

const equalTerms = 'A method of your own may keep the vectors that it sees, so all were timed without reusing any.'

/** If every run fails, the mistake is in the call, and the first error is thrown. */
export async function runCases<V>(
  cases: readonly Case<V>[],
  labels: readonly string[],
  options: CompareOptions<V>,
): Promise<Study<V>> {
  const runs: StudyRun<V>[] = []
  const thrown: unknown[] = []
  const warm = new WeakSet<Problem<V>>()
  let [hasOwnMethod, turnedAt] = [false, performance.now()]
  for (const { open, ...place } of cases) {
    if (options.signal?.aborted) break
    const own = new Map<string, StudyRun<V>>()
    const onThrow = (error: unknown, label: string): void => {
      thrown.push(error)
      own.set(label, { label, ...place, history: [], failure: error instanceof Error ? error.message : String(error) })
    }
    try {
      const { problem, particulars, methodOf, onResult } = await open()
      const methods = new Map<string, Chosen<V>>()
      for (const label of labels) {
        try {
          methods.set(label, requireMethod(label, methodOf(label)))
        } catch (error) {
          onThrow(error, label)
        }
      }
      hasOwnMethod ||= [...methods.values()].some(showsVectors)
      const terms = { isWarm: warm.has(problem), onThrow }
      for (const run of await contest(problem, methods, { ...options, ...particulars }, terms)) {
        own.set(run.label, { ...place, ...run })
        onResult?.(run.result)
      }
      warm.add(problem)
    } catch (error) {
      for (const label of labels) onThrow(error, label)
    }
    runs.push(...labels.flatMap((label) => own.get(label) ?? []))
    if (performance.now() < turnedAt + longestTurn) continue
    await new Promise((resume) => setTimeout(resume, 0))
    turnedAt = performance.now()
  }
  if (thrown.length > 0 && runs.every(({ result }) => !result)) throw thrown[0]
  return { runs, stop: stoppingOf(options).stop, notes: hasOwnMethod && labels.length > 1 ? [equalTerms] : [] }
}
