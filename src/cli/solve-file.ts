import type { LoadedProblem } from '../file/index.js'
import type { Vector } from '../linalg/vector.js'
import type { SolveOptions } from '../solve/options.js'
import { solveRefinedAsync } from '../solve/refine/refine.js'
import type { Result } from '../solve/result.js'
import { solveAsync } from '../solve/solve.js'
import type { L2Space } from '../space/index.js'

/** A run, with the file as it was posed on the space of the solution. */
export interface Outcome {
  readonly posed: LoadedProblem
  readonly result: Result<Vector> & { readonly discretizationError?: number }
}

/** Whether the run did what was asked of it. */
export const isDone = (status: string): boolean => status === 'solved' || status === 'stopped'

export function refinesNodes({ L2 }: LoadedProblem): boolean {
  return L2?.options.nodes === 'auto'
}

/** Solves from the file's start, on ever finer meshes if it says `nodes: auto`. */
export async function solveFile(
  loaded: LoadedProblem,
  options: Omit<SolveOptions<Vector>, 'start'> & { readonly signal: { readonly aborted: boolean } },
): Promise<Outcome> {
  const { L2, problem, start } = loaded
  if (!L2 || !refinesNodes(loaded)) return { posed: loaded, result: await solveAsync(problem, { ...options, start }) }
  const { nodes: _auto, ...mesh } = L2.options
  const posedOn = new WeakMap<L2Space, LoadedProblem>()
  const pose = (H: L2Space): LoadedProblem => {
    const posed = posedOn.get(H) ?? L2.on(H)
    posedOn.set(H, posed)
    return posed
  }
  const { space, ...result } = await solveRefinedAsync(mesh, pose, { ...options, maxNodes: L2.maxNodes })
  return { posed: { ...pose(space), warnings: loaded.warnings }, result }
}
