// Solves a loaded file, on one mesh or on several.
import type { Functions, LoadedProblem } from '../file/loaded.js'
import type { Vector } from '../linalg/vector.js'
import { defaultTolerance, type SolveOptions } from '../solve/options.js'
import { solveRefinedAsync } from '../solve/refine/refine.js'
import type { Result } from '../solve/result.js'
import { solveAsync } from '../solve/solve.js'
import type { Domain } from '../space/function/domain.js'
import type { RectangleSpace, SobolevSpace } from '../space/index.js'

/** A run, with the file as it was posed on the space of the solution. */
export interface Outcome {
  readonly posed: LoadedProblem
  readonly result: Result<Vector> & { readonly discretizationError?: number; readonly switches?: readonly number[] }
}

/** Whether the run did what was asked of it. */
export const isDone = (status: string): boolean => status === 'solved' || status === 'stopped'

type FileOptions = Omit<SolveOptions<Vector>, 'start'> & { readonly signal: { readonly aborted: boolean } }

/** Solves from the file's start, on ever finer meshes if it says `nodes: auto`. */
export async function solveFile(loaded: LoadedProblem, options: FileOptions): Promise<Outcome> {
  const { functions, problem, start, previous, exact, measure } = loaded
  const { posed, result } = functions?.isAuto
    ? await onFinerMeshes(loaded, functions, options)
    : { posed: loaded, result: await solveAsync(problem, { ...options, start, previous, exact, measure }) }
  const doubts =
    isDone(result.status) && posed.functions?.warnings(result.solution, options.tolerance ?? defaultTolerance)
  return { posed, result: { ...result, warnings: [...result.warnings, ...(doubts || [])] } }
}

async function onFinerMeshes(loaded: LoadedProblem, functions: Functions, options: FileOptions): Promise<Outcome> {
  const { L2 } = loaded
  // The mesh of the answer is asked for again, and posing on a fine one is slow.
  const posedOn = new WeakMap<Domain, LoadedProblem>()
  const pose = (H: Domain): LoadedProblem & Partial<Pick<Functions, 'derived'>> => {
    const posed = posedOn.get(H) ?? functions.on(H)
    posedOn.set(H, posed)
    return { ...posed, derived: posed.functions?.derived }
  }
  const settings = { ...options, maxNodes: functions.maxNodes }
  const { space, ...result } = await (L2
    ? solveRefinedAsync({ ...L2.options, nodes: undefined }, pose, settings)
    : solveRefinedAsync(functions.base as SobolevSpace | RectangleSpace, pose, settings))
  return { posed: { ...pose(space), warnings: loaded.warnings }, result }
}
