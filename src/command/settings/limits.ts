// When a run ends: the flags, over the file's `solver` section.
import type { LoadedProblem } from '../../file/index.js'
import type { Vector } from '../../linalg/vector.js'
import { defaultTolerance, type SolveOptions } from '../../solve/options.js'
import { UsageError } from '../errors.js'

export type Limits = Pick<SolveOptions<Vector>, 'maxIterations' | 'iterations' | 'timeLimit' | 'nearest' | 'stop'> & {
  readonly tolerance: number
}

export function limitsOf(flags: Partial<Limits>, { solver, exact, measure }: LoadedProblem): Limits {
  const { iterations, stop = solver.stop, maxIterations = solver.maxIterations } = flags
  const shared = {
    tolerance: flags.tolerance ?? solver.tolerance ?? defaultTolerance,
    timeLimit: flags.timeLimit ?? solver.timeLimit,
    nearest: flags.nearest ?? solver.nearest,
  }
  if (iterations !== undefined) return { ...shared, iterations }
  if (stop === 'error' && !exact)
    throw new UsageError('--stop error needs the known solution: write it in the file under `exact`, like `start`')
  if (stop === 'measure' && !measure) throw new UsageError('--stop measure needs a formula, as in --measure "norm(x)"')
  return { ...shared, stop, maxIterations }
}

/** In a comparison, a method that does not converge must not keep the others waiting. */
export const comparisonDefaults = { maxIterations: 10_000, timeLimit: 5 } as const

export function comparisonLimits(limits: Limits): Limits {
  const { maxIterations = comparisonDefaults.maxIterations, timeLimit = comparisonDefaults.timeLimit } = limits
  return { ...limits, timeLimit, ...(limits.iterations === undefined && { maxIterations }) }
}
