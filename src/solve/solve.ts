// Chooses the run that suits a problem, and works it to its end.

import type { Vector } from '../linalg/vector.js'
import { isPortable } from '../method/traits.js'
import { asGame } from '../problem/game/priced.js'
import type { Problem } from '../problem/problem.js'
import { onCoordinates } from '../problem/restate/on-chart.js'
import { towards, withSelection } from '../problem/selection.js'
import { withExplicitSplits } from '../problem/split.js'
import { isCoordinateSpace } from '../space/coordinate-space.js'
import { gameRun } from './game/game-run.js'
import { type Settings, type SolveOptions, seeksVerdict, settingsOf } from './options.js'
import type { Result } from './result.js'
import { ChallengedRun } from './run/challenged-run.js'
import { Run } from './run/run.js'
import { restatedRun, type Working } from './run/working.js'

/** How long `solveAsync` works before it lets the event loop turn. */
const turnSeconds = 0.05

/** The problem in the form that suits the run. Only a selection can follow a path through resolvents. */
function posed<V>(problem: Problem<V>, settings: Settings<V>): readonly [Problem<V>, Settings<V>] {
  const { method, nearest, start } = settings
  if (nearest && problem.selection)
    throw new RangeError('nearest is a selection too, and the problem has one already; leave one of them out')
  if (method) return [problem, settings]
  return nearest && problem.inclusion
    ? [withSelection(problem, towards(problem.space, start)), { ...settings, nearest: false }]
    : [withExplicitSplits(problem), settings]
}

function plainRun<V>(problem: Problem<V>, settings: Settings<V>): Working<V> {
  if (!problem.own) return new Run(problem, settings)
  return gameRun(asGame(problem), problem.own, settings as unknown as Settings<Vector>) as unknown as Working<V>
}

function statedRun<V>(stated: Problem<V>, given: Settings<V>): Working<V> {
  const [problem, settings] = posed(stated, given)
  const open = (each: Settings<V>): Working<V> => plainRun(problem, each)
  return problem.betterThan && seeksVerdict(settings)
    ? new ChallengedRun(open, problem.betterThan, settings)
    : open(settings)
}

/** A problem in a composed space is solved on its coordinates, where vectors are reused and structure shows. */
function runOf<V>(problem: Problem<V>, settings: Settings<V>): Working<V> {
  const { method } = settings
  const flat = !isCoordinateSpace(problem.space) && (!method || isPortable(method)) && onCoordinates(problem)
  if (!flat) return statedRun(problem, settings)
  const { flatten: to, restore: from } = flat
  const amend = ({ operator }: Result<Vector>): Partial<Result<V>> => (operator ? { operator: from(operator) } : {})
  return restatedRun(settings, { to, from, amend }, (each) => statedRun(flat.problem, each))
}

/** Solves the problem. Every run ends in a status; only a mistake in the call, or a throwing callback, throws. */
export function solve<V>(problem: Problem<V>, options: NoInfer<SolveOptions<V>> = {}): Result<V> {
  return runOf(problem, settingsOf(problem, options)).work(Infinity) as Result<V>
}

/** `solve` that lets the event loop turn about twenty times a second, and ends `interrupted` once `signal` is aborted. */
export async function solveAsync<V>(
  problem: Problem<V>,
  options: NoInfer<SolveOptions<V>> & { readonly signal?: { readonly aborted: boolean } } = {},
): Promise<Result<V>> {
  const { signal, ...rest } = options
  const run = runOf(problem, { ...settingsOf(problem, rest), signal })
  while (!signal?.aborted) {
    const result = run.work(turnSeconds)
    if (result) return result
    await new Promise((resume) => setTimeout(resume, 0))
  }
  return run.cutShort('interrupted')
}
