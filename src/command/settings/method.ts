// The method of one run: the flags, over the file's `solver` section.
import type { LoadedProblem } from '../../file/index.js'
import { parameterNames } from '../../method/parameters.js'
import { type PartKind, partKinds } from '../../method/parts/named.js'
import {
  build,
  type Chosen,
  conflictOf,
  flaggedBase,
  fromFile,
  type ModuleLoader,
  namedBase,
  parametersOf,
  partOf,
  type Typed,
  untaken,
} from './typed-method.js'

export interface MethodFlags extends Typed {
  readonly method?: string
}

/**
 * Parameters without a method mean the paper's method. What the file says must all be used, unless the flags name
 * another method or part: then it holds only where it fits.
 */
export async function methodOf(flags: MethodFlags, loaded: LoadedProblem, loadMethod?: ModuleLoader): Promise<Chosen> {
  const given: Typed = { ...fromFile(loaded), ...flags }
  const binding = flags.method || partKinds.some((kind) => flags[kind]) ? flags : given
  const bound = parameterNames.filter((name) => binding[name] !== undefined)
  const hasParts = partKinds.some((kind) => partOf(kind, given[kind]))
  const base = flags.method
    ? await flaggedBase(flags.method, flags, loadMethod)
    : namedBase(loaded.solver.method ?? (bound.length > 0 && !hasParts ? 'halpern-subgradient' : 'auto'))
  const isSetAside = (kind: PartKind): boolean =>
    !binding[kind] && ((kind === 'stepRule' && flags.step !== undefined) || !!conflictOf(base, kind, given, loaded))
  const typed: Typed = { ...given, ...Object.fromEntries(partKinds.filter(isSetAside).map((kind) => [kind, 'none'])) }
  const method = build(base, typed, loaded)
  const unused = bound.find((name) => !parametersOf(base, typed).includes(name))
  if (unused) throw untaken(unused, [base.name], partOf('stepRule', typed.stepRule) !== undefined)
  return method
}
