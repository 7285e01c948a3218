// The options of a run, checked and completed.

import { requireCount, requireFunction, requireKnownKeys, requirePositive } from '../argument/checks.js'
import { type MethodName, methodNames, namedMethods } from '../method/catalogue.js'
import { misfit } from '../method/fit.js'
import type { Method } from '../method/method.js'
import { isCallers } from '../method/traits.js'
import type { Problem } from '../problem/problem.js'
import { type ElementLike, toElement } from '../space/hilbert-space.js'
import type { Progress } from './result.js'
import type { Measures } from './run/measures.js'

/** How to run. Everything may be left out. */
export interface SolveOptions<V> {
  /** x₀; the zero of the space by default. */
  readonly start?: V | ElementLike<V>
  /** The point before x₀, for a method that takes two starts. By default x₀. */
  readonly previous?: V | ElementLike<V>
  /** `auto` by default. A name gives that method with its default parameters. */
  readonly method?: 'auto' | MethodName | Method<V>
  /** On each row's residual, against its own terms; each unknown is then right to 100 times this. With another `stop`, on that quantity itself. By default 1e-8. */
  readonly tolerance?: number
  /** By default 100,000. */
  readonly maxIterations?: number
  /** In seconds; none by default. */
  readonly timeLimit?: number
  /** Return the solution nearest the start. */
  readonly nearest?: boolean
  /** What must meet the tolerance: by default the certificate. ‖xₖ₊₁ − xₖ‖, the error and the measure end `stopped`, never `solved`. */
  readonly stop?: 'residual' | 'change' | 'error' | 'measure'
  /** Take exactly this many steps, and end `stopped` at the last iterate. In place of `stop` and `maxIterations`. Only `auto` may end sooner, `solved`. */
  readonly iterations?: number
  /** The known solution. The result and the trace then have `error`, the distance from it. */
  readonly exact?: V | ElementLike<V>
  /** Any function of the iterate. The result and the trace then have `measure`; its cost is left out of the time. */
  readonly measure?: (x: V) => number
  /** Called after every iteration with the relative prox residual, whose cost is left out of the counts and the time. */
  readonly trace?: (progress: Progress) => void
  /** Called a few times a second, with the latest estimate of the residual. */
  readonly onProgress?: (progress: Progress) => void
  /** @internal A point near the answer, from which `auto` may begin while `start` stays the anchor of `nearest`. */
  readonly warmStart?: V
  /** @internal Reuse no vector, as for a caller's own method, so that the two can be timed on equal terms. */
  readonly freshVectors?: boolean
  /** @internal Told the time of each iteration, at far less cost than `trace`. */
  readonly onStep?: (iteration: number, seconds: number) => void
}

/** `iterations` runs to `maxIterations`. */
export type StopRule = NonNullable<SolveOptions<unknown>['stop']> | 'iterations'

/** Options that are checked and complete. */
export interface Settings<V>
  extends Pick<SolveOptions<V>, 'trace' | 'onProgress' | 'warmStart' | 'freshVectors' | 'onStep'> {
  readonly start: V
  readonly previous?: V
  /** Undefined for `auto`. */
  readonly method: Method<V> | undefined
  readonly tolerance: number
  readonly maxIterations: number
  readonly timeLimit: number
  readonly nearest: boolean
  readonly stop: StopRule
  readonly measures: Measures<V>
  readonly signal?: { readonly aborted: boolean }
}

export const defaultTolerance = 1e-8
export const defaultMaxIterations = 100_000
const stopRules = ['residual', 'change', 'error', 'measure'] as const
export const optionNames: readonly string[] = [
  'start',
  'previous',
  'method',
  'tolerance',
  'maxIterations',
  'timeLimit',
  'nearest',
  'stop',
  'iterations',
  'exact',
  'measure',
  'trace',
  'onProgress',
  'warmStart',
  'freshVectors',
  'onStep',
]

/** Checks that the method can do what the problem asks. A caller's own method is taken at its word. */
export function fittingMethod<V>(problem: Problem<V>, chosen: MethodName | Method<V>, nearest: boolean): Method<V> {
  if (typeof chosen === 'string' && !Object.hasOwn(namedMethods, chosen)) {
    throw new RangeError(`unknown method "${chosen}"; the methods are ${methodNames.join(', ')}`)
  }
  const method: Method<V> = typeof chosen === 'string' ? namedMethods[chosen].create() : chosen
  if (typeof chosen === 'function')
    throw new TypeError('method must be a method, not its maker: call it, as in extragradient()')
  requireFunction('method.initial', method?.initial)
  requireFunction('method.step', method.step)
  const reason = misfit(method, problem, nearest)
  if (reason) throw new RangeError(reason)
  return method
}

/** A caller's method may keep the vectors that it sees, so its run can reuse none. */
export function showsVectors<V>(method: SolveOptions<V>['method']): boolean {
  return typeof method === 'object' && isCallers(method)
}

/** Whether the run may end `solved`. Past a certified point `auto` only tries elsewhere, so it makes no further iterations. */
export function seeksVerdict<V>({ stop, method }: Settings<V>): boolean {
  return stop === 'residual' || (stop === 'iterations' && !method)
}

/** The options that say when a run ends, checked and complete. */
export function stoppingOf<V>(
  options: Pick<SolveOptions<V>, 'stop' | 'iterations' | 'tolerance' | 'maxIterations' | 'timeLimit'>,
): Pick<Settings<V>, 'stop' | 'tolerance' | 'maxIterations' | 'timeLimit'> {
  const { stop = 'residual', iterations, tolerance = defaultTolerance, timeLimit = Infinity } = options
  const { maxIterations = defaultMaxIterations } = options
  if (!stopRules.includes(stop))
    throw new RangeError(`stop must be "residual", "change", "error" or "measure", but is "${stop}"`)
  const limits = {
    tolerance: requirePositive('tolerance', tolerance),
    maxIterations: maxIterations === Infinity ? maxIterations : requireCount('maxIterations', maxIterations, 0),
    timeLimit: timeLimit === Infinity ? timeLimit : requirePositive('timeLimit', timeLimit),
  }
  if (iterations === undefined) return { ...limits, stop }
  if (options.stop !== undefined || options.maxIterations !== undefined)
    throw new RangeError('iterations fixes the length of the run, so leave out stop and maxIterations')
  return { ...limits, stop: 'iterations', maxIterations: requireCount('iterations', iterations, 0) }
}

function measuresOf<V>({ space: H }: Problem<V>, { exact, measure, stop }: SolveOptions<V>): Measures<V> {
  if (stop === 'error' && exact === undefined) throw new RangeError('stop: "error" needs the known solution, as exact')
  if (stop === 'measure' || measure !== undefined) requireFunction('measure', measure)
  const solution = exact === undefined ? undefined : toElement<V>(H, 'exact', exact)
  const checked = (value: unknown): number => {
    if (typeof value !== 'number') throw new TypeError(`measure must return a number, but returned ${typeof value}`)
    return value
  }
  return {
    error: solution === undefined ? undefined : (x) => H.distance(x, solution),
    measure: measure && ((x) => checked(measure(x))),
  }
}

export function settingsOf<V>(problem: Problem<V>, options: SolveOptions<V>): Settings<V> {
  requireFunction('solve: problem.bifunction.value', problem?.bifunction?.value)
  requireKnownKeys('solve', options, optionNames)
  const { method = 'auto', nearest = false, trace, onProgress, warmStart, freshVectors, onStep } = options
  if (nearest && problem.own)
    throw new RangeError("nearest needs a convex set of solutions, which a game with players' own constraints lacks")
  if (trace !== undefined) requireFunction('trace', trace)
  if (onProgress !== undefined) requireFunction('onProgress', onProgress)
  return {
    start: toElement<V>(problem.space, 'start', options.start ?? problem.space.zero),
    previous: options.previous === undefined ? undefined : toElement<V>(problem.space, 'previous', options.previous),
    method: method === 'auto' ? undefined : fittingMethod(problem, method, nearest),
    ...stoppingOf(options),
    measures: measuresOf(problem, options),
    nearest,
    trace,
    onProgress,
    warmStart,
    freshVectors,
    onStep,
  }
}
