// The key `solver`: defaults for the flags.
import { methodNames } from '../../method/catalogue.js'
import { type ParameterName, parameterNames } from '../../method/parameters.js'
import { partNames } from '../../method/parts/named.js'
import { refuse } from '../../symbolic/fault.js'
import { parseSequence } from '../../symbolic/parse.js'
import { fields, numeric, word } from './decoders.js'
import { flag, isCount, item, positive } from './scalars.js'

/** The file's `solver` section: defaults for the flags of `hilbert-ts solve`. */
export interface SolverDefaults {
  readonly method?: string
  readonly tolerance?: number
  readonly maxIterations?: number
  /** In seconds. */
  readonly timeLimit?: number
  readonly nearest?: boolean
  /** Whether a stationary point will do, where a function is not pseudoconvex. */
  readonly stationary?: boolean
  readonly stop?: 'residual' | 'change'
  /** A number, or a formula in k for `parseSequence`. */
  readonly step?: number | string
  /** A number, or a formula in k for `parseSequence`. */
  readonly alpha?: number | string
  /** A number, or a constant formula. */
  readonly omega?: number | string
  /** A number, or a formula; for `mann` it may be in k. */
  readonly beta?: number | string
  /** A number, or a constant formula. */
  readonly gamma?: number | string
  /** A number, or a constant formula. */
  readonly firstStep?: number | string
  /** A number, or a constant formula. */
  readonly phi?: number | string
  /** The name of an inertia to add to the method. */
  readonly inertia?: string
  /** The name of a step rule. */
  readonly stepRule?: string
  /** The name of an outer step. */
  readonly outer?: string
  /** A number, or a formula in k for `parseSequence`. */
  readonly theta?: number | string
  /** A number, or a formula in k for `parseSequence`. */
  readonly epsilon?: number | string
  /** A number, or a constant formula. */
  readonly mu?: number | string
  /** A number, or a formula in k for `parseSequence`. */
  readonly xi?: number | string
  /** A number, or a constant formula. */
  readonly shrink?: number | string
  /** A number, or a formula in k for `parseSequence`. */
  readonly weight?: number | string
  /** A number, or a constant formula. */
  readonly contraction?: number | string
  /** A number, or a constant formula. */
  readonly factor?: number | string
}

export const solver = fields(
  {},
  {
    method: word(methodNames),
    tolerance: positive,
    maxIterations: numeric('a whole number that is 0 or more', isCount(0, Number.MAX_SAFE_INTEGER)),
    timeLimit: positive,
    nearest: flag,
    stationary: flag,
    stop: word(['residual', 'change']),
    inertia: word(partNames('inertia')),
    stepRule: word(partNames('stepRule')),
    outer: word(partNames('outer')),
    ...(Object.fromEntries(parameterNames.map((name) => [name, item])) as Record<ParameterName, typeof item>),
  },
)

export function requireSequences(solver: SolverDefaults, constants: Readonly<Record<string, number>>): void {
  for (const key of parameterNames) {
    const parsed = typeof solver[key] === 'string' ? parseSequence(solver[key], { where: constants }) : undefined
    if (parsed?._tag === 'Left') refuse(parsed.left.message, ['solver', key])
  }
}
