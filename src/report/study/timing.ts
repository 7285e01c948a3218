// Timing that favours no entrant: each is warmed up, and then they take turns, so that a slow spell of the machine hits all.
import type { SolveOptions } from '../../solve/options.js'
import type { Progress, Result } from '../../solve/result.js'

/** One run of an entrant. */
export type Attempt<V> = (options: Pick<SolveOptions<V>, 'timeLimit' | 'onStep' | 'trace'>) => Promise<Result<V>>

interface Timed<V> {
  readonly result: Result<V>
  /** Empty if the run was not recorded. */
  readonly history: readonly Progress[]
}

/** Long enough for the engine to compile a step, in seconds. */
const warmUpTime = 0.025
/** Times fall while the engine goes on compiling. They have settled once so many rounds have cut none by this share. */
const [calmRounds, gain] = [8, 0.05]
/** An entrant is repeated for no more seconds than this, unless the number of repeats is given. */
const repeatTime = 0.2

const now = (): number => performance.now() / 1000

const wasCutShort = ({ status }: Result<unknown>): boolean => status === 'time-limit' || status === 'interrupted'

export async function warmUp<V>(attempt: Attempt<V>): Promise<void> {
  const until = now() + warmUpTime
  while (now() < until && !wasCutShort(await attempt({ timeLimit: warmUpTime })));
}

/** The run made again, noting only the clock at the rows of its history. Undefined if it goes another way. */
async function repeated<V>(attempt: Attempt<V>, { result, history }: Timed<V>): Promise<Timed<V> | undefined> {
  const clock = new Float64Array(history.length)
  let next = 1
  const onStep = (iteration: number, seconds: number): void => {
    if (next < history.length && history[next].iteration === iteration) clock[next++] = seconds
  }
  const again = await attempt(history.length > 0 ? { onStep } : {}).catch(() => undefined)
  if (again?.status !== result.status || again.iterations !== result.iterations) return undefined
  if (again.seconds >= result.seconds) return { result, history }
  return {
    result: { ...result, seconds: again.seconds },
    history: history.map((row, k) => ({ ...row, seconds: clock[k] })),
  }
}

/** Each run with the times of its fastest repeat. A recorded one is always repeated, since recording disturbs the caches. */
export async function fastest<V>(
  entrants: readonly (Timed<V> & { readonly attempt: Attempt<V> })[],
  { repeats, signal }: { readonly repeats?: number; readonly signal?: { readonly aborted: boolean } },
): Promise<Timed<V>[]> {
  const best = entrants.map(({ result, history }): Timed<V> => ({ result, history }))
  const spent = best.map(({ result, history }) => (history.length > 0 ? 0 : result.seconds))
  const going = new Set([...best.keys()].filter((i) => !wasCutShort(best[i].result)))
  for (let round = 0, settledFrom = 0; round < (repeats ?? settledFrom + calmRounds) && going.size > 0; round++) {
    for (const i of going) {
      if (signal?.aborted) return best
      if (repeats === undefined && spent[i] > repeatTime) continue
      const began = now()
      const again = await repeated(entrants[i].attempt, best[i])
      spent[i] += now() - began
      if (!again) going.delete(i)
      else if (again.result.seconds < (1 - gain) * best[i].result.seconds) settledFrom = round + 1
      best[i] = again ?? best[i]
    }
  }
  return best
}
