// The methods that `compare` runs: each that is named or fits, with every combination of the parts and parameters it takes.
import type { LoadedProblem } from '../../file/index.js'
import { type MethodName, methodNames } from '../../method/catalogue.js'
import { shortfall } from '../../method/fit.js'
import { parameterNames } from '../../method/parameters.js'
import { type PartKind, partKinds } from '../../method/parts/named.js'
import { UsageError } from '../errors.js'
import {
  type Base,
  build,
  type Chosen,
  conflictOf,
  flaggedBase,
  flagOf,
  fromFile,
  type Key,
  type ModuleLoader,
  namedBase,
  parametersOf,
  type Typed,
  untaken,
} from '../settings/typed-method.js'

type Lists = Readonly<Partial<Record<Key, readonly string[]>>>

export interface EntrantFlags extends Lists {
  readonly methods?: readonly string[]
  readonly nearest?: boolean
}

export interface Entrant {
  readonly label: string
  readonly method: Chosen
  readonly parameters: Typed
}

/** Few enough for one figure. `all` names the rest too. */
const usual: readonly MethodName[] = [
  'halpern-subgradient',
  'extragradient',
  'subgradient-extragradient',
  'halpern-extragradient',
  'extragradient-viscosity',
  'halpern-projection',
  'golden-ratio',
]
/** Each may take the whole of its time limit. */
const mostEntrants = 200

function requireFew(count: number): void {
  if (count > mostEntrants)
    throw new UsageError(`the lists make ${count} runs or more, and the limit is ${mostEntrants}`)
}

/** The first value of each list, which is enough to try a part on a method. */
function sampleOf(lists: Lists): Typed {
  return Object.fromEntries(parameterNames.map((name) => [name, lists[name]?.[0]]))
}

/** A method that takes none of the parts of a kind runs without one. */
function combinations(base: Base, lists: Lists, loaded: LoadedProblem): Typed[] {
  let all: Typed[] = [{}]
  for (const kind of partKinds) {
    const fits = (name: string): boolean => !conflictOf(base, kind, { ...sampleOf(lists), [kind]: name }, loaded)
    const names = lists[kind]?.filter(fits) ?? []
    if (names.length > 0)
      all = all.flatMap((typed) => names.map((name) => (name === 'none' ? typed : { ...typed, [kind]: name })))
  }
  for (const name of parameterNames) {
    const values = lists[name]
    if (!values) continue
    const takes = (typed: Typed): boolean => parametersOf(base, typed).includes(name)
    requireFew(all.filter(takes).length * values.length)
    all = all.flatMap((typed) => (takes(typed) ? values.map((value) => ({ ...typed, [name]: value })) : [typed]))
  }
  return all
}

/** A module's method goes by its own name, unless another has that too. */
function titlesOf(bases: readonly Base[], lists: Lists, loaded: LoadedProblem): string[] {
  const names = bases.map((base) => {
    const method = build(base, sampleOf(lists), loaded)
    return method === 'auto' ? method : method.name
  })
  return names.map((name, i) => (names.indexOf(name) === names.lastIndexOf(name) ? name : bases[i].name))
}

/** Refuses a part or a parameter that no run would use. */
function requireUsed(
  flags: Lists,
  bases: readonly Base[],
  runs: readonly Typed[],
  conflict: (kind: PartKind, name: string) => unknown,
): void {
  for (const kind of partKinds)
    for (const name of flags[kind] ?? [])
      if (name !== 'none' && !runs.some((typed) => typed[kind] === name)) throw conflict(kind, name)
  const unused = parameterNames.find((name) => flags[name] && !runs.some((typed) => name in typed))
  const names = bases.map(({ name }) => name)
  const hasRule = runs.some(({ stepRule }) => stepRule)
  if (unused) throw untaken(unused, names, hasRule)
}

/** The methods that are named, or else the usual ones. */
async function basesOf(flags: EntrantFlags, loadMethod?: ModuleLoader): Promise<Base[]> {
  const named = flags.methods ?? []
  const offered: readonly string[] = named.includes('all') ? methodNames : ['auto', ...usual]
  const names = [...new Set(flags.methods?.flatMap((name) => (name === 'all' ? offered : name)) ?? offered)]
  const bases: Base[] = []
  for (const name of names)
    bases.push(named.includes(name) ? await flaggedBase(name, flags, loadMethod) : namedBase(name))
  return bases
}

/** A method that was not named is left out if it does not fit the problem. */
export async function entrantsOf(
  flags: EntrantFlags,
  loaded: LoadedProblem,
  loadMethod?: ModuleLoader,
): Promise<Entrant[]> {
  const defaults = Object.entries(fromFile(loaded)).map(([key, value]) => [key, [value]])
  const lists: Lists = { ...Object.fromEntries(defaults), ...flags }
  const bases = await basesOf(flags, loadMethod)
  const titles = titlesOf(bases, lists, loaded)
  const nearest = flags.nearest ?? loaded.solver.nearest ?? false
  const entrants = bases.flatMap((base, i) =>
    combinations(base, lists, loaded).flatMap((parameters) => {
      const method = build(base, parameters, loaded)
      if (!flags.methods?.includes(base.name) && method !== 'auto' && shortfall(method, loaded.problem, nearest))
        return []
      const label = [titles[i], ...Object.entries(parameters).map(([key, value]) => `${key} = ${value}`)].join(', ')
      return [{ base, entrant: { label, method, parameters } }]
    }),
  )
  requireFew(entrants.length)
  const running = [...new Set(entrants.map(({ base }) => base))]
  const runs = entrants.map(({ entrant }) => entrant.parameters)
  requireUsed(flags, running, runs, (kind, name) => {
    const reason =
      flags.methods && conflictOf(bases[bases.length - 1], kind, { ...sampleOf(lists), [kind]: name }, loaded)
    return reason ?? new UsageError(`${flagOf(kind)} ${name} goes with none of the methods that fit the problem`)
  })
  return entrants.map(({ entrant }) => entrant)
}
