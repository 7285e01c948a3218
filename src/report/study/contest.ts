// Runs several methods on one problem, on equal terms. A comparison is one such contest, and a study has one for each case.
import { requireCount } from '../../argument/checks.js'
import type { Problem } from '../../problem/problem.js'
import { type SolveOptions, showsVectors } from '../../solve/options.js'
import type { Progress, Result } from '../../solve/result.js'
import { solveAsync } from '../../solve/solve.js'
import { type History, historyRecorder, startRow } from '../history.js'
import { type Attempt, fastest, warmUp } from './timing.js'

/** The options of `solve`, which hold for every run, and four of the comparison's own. */
export interface CompareOptions<V>
  extends Omit<SolveOptions<V>, 'method' | 'trace' | 'onProgress' | 'warmStart' | 'freshVectors' | 'onStep'> {
  /** Whether to record every iteration, which a plot needs. By default true. */
  readonly history?: boolean
  /** How often each run is made again, for its least time. By default until that settles, for up to 0.2 s; 0 omits the warm-up too. */
  readonly repeats?: number
  /** Once it is aborted, the current run ends `interrupted` and no other begins. */
  readonly signal?: { readonly aborted: boolean }
  /** Called a few times a second, with the label of the current run. */
  readonly onProgress?: (progress: Progress, label: string) => void
}

/** One run of a comparison. The history begins with the start, and a long one is thinned, keeping its peaks and troughs. */
export interface ComparedRun<V> extends History {
  /** How it ended. The `seconds` of a short run are the least of several repeats. */
  readonly result: Result<V>
}

export type Chosen<V> = NonNullable<SolveOptions<V>['method']>

/** The options of a contest that `solve` lacks. */
export const contestOptions = ['history', 'repeats', 'signal']

/** To `solve`, no method means auto, which would then run under another's label. */
export function requireMethod<V>(label: string, method: Chosen<V> | undefined): Chosen<V> {
  if (method === undefined) throw new TypeError(`there is no method for "${label}"`)
  return method
}

/** A method that throws is left out, after `onThrow` has been told. */
export async function contest<V>(
  problem: Problem<V>,
  methods: ReadonlyMap<string, Chosen<V>>,
  { history = true, repeats, onProgress, ...shared }: CompareOptions<V>,
  { isWarm, onThrow }: { readonly isWarm: boolean; readonly onThrow: (error: unknown, label: string) => void },
): Promise<ComparedRun<V>[]> {
  if (repeats !== undefined) requireCount('repeats', repeats, 0)
  const freshVectors = [...methods.values()].some(showsVectors)
  const first = history ? [startRow(problem, shared)] : []
  const runs: (ComparedRun<V> & { readonly attempt: Attempt<V> })[] = []
  for (const [label, method] of methods) {
    if (shared.signal?.aborted) break
    const told = onProgress && ((progress: Progress): void => onProgress(progress, label))
    const options = { ...shared, method, freshVectors, onProgress: told }
    const attempt: Attempt<V> = (own) => solveAsync(problem, { ...options, ...own })
    try {
      if (!isWarm && repeats !== 0) await warmUp(attempt)
      const recorder = historyRecorder()
      const result = await attempt({ trace: history ? (row) => recorder.add(row) : undefined })
      runs.push({ label, result, history: [...first, ...recorder.items()], attempt })
    } catch (error) {
      onThrow(error, label)
    }
  }
  const timed = await fastest(runs, { repeats, signal: shared.signal })
  return runs.map(({ label }, i) => ({ label, ...timed[i] }))
}
