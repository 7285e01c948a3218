// A method as it is typed: a name or a module, the parts that are added to it, and their parameters.
import type { LoadedProblem } from '../../file/index.js'
import type { Vector } from '../../linalg/vector.js'
import { type MethodName, methodNames, namedMethods } from '../../method/catalogue.js'
import type { Method } from '../../method/method.js'
import { mayVary, type ParameterName, parameterNames } from '../../method/parameters.js'
import { Conflict } from '../../method/parts/compose.js'
import { type NamedPart, namedParts, type PartKind, partKinds } from '../../method/parts/named.js'
import type { Sequence } from '../../method/sequence.js'
import { parseSequence } from '../../symbolic/index.js'
import { UsageError } from '../errors.js'

export type Key = PartKind | ParameterName
/** The names of parts and the values of parameters, as they were typed. */
export type Typed = Readonly<Partial<Record<Key, string>>>
export type Chosen = 'auto' | Method<Vector>

/** A method before any part is added. */
export interface Base {
  readonly name: string
  readonly parameters: readonly ParameterName[]
  readonly create: (values: object) => Chosen
}

/** What a module exports: a method, or a function from parameters to a method. */
export interface ModuleMethod {
  readonly isMaker: boolean
  readonly create: (parameters: object) => Method<Vector>
}

/** Only a caller that has one can run a user's code. */
export type ModuleLoader = (path: string) => Promise<ModuleMethod>

function isModulePath(text: string): boolean {
  return /[/\\]|\.[cm]?[jt]s$/i.test(text)
}

export function flagOf(key: Key): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`
}

/** The parts and parameters under `solver`. */
export function fromFile({ solver }: LoadedProblem): Typed {
  const keys = [...partKinds, ...parameterNames].filter((key) => solver[key] !== undefined)
  return Object.fromEntries(keys.map((key) => [key, String(solver[key])]))
}

export function namedBase(name: string): Base {
  if (name === 'auto') return { name, parameters: [], create: () => name }
  if (Object.hasOwn(namedMethods, name)) return { name, ...namedMethods[name as MethodName] }
  throw new UsageError(`unknown method "${name}"; the methods are ${methodNames.join(', ')}, or the path of a module`)
}

export function partOf(kind: PartKind, name = 'none'): NamedPart | undefined {
  return namedParts[kind][name]
}

/** The method that --method names. A module's function gets the parameters among the flags that no part among them takes. */
export async function flaggedBase(
  text: string,
  flags: Readonly<Partial<Record<Key, string | readonly string[]>>>,
  loadMethod?: ModuleLoader,
): Promise<Base> {
  if (!loadMethod || !isModulePath(text)) return namedBase(text)
  const { isMaker, create } = await loadMethod(text)
  const ofParts: readonly ParameterName[] = partKinds.flatMap((kind) =>
    [flags[kind] ?? []].flat().flatMap((name) => partOf(kind, name)?.parameters ?? []),
  )
  const parameters = parameterNames.filter((name) => isMaker && flags[name] !== undefined && !ofParts.includes(name))
  return { name: text, parameters, create }
}

/** A step rule takes the place of the parameter `step`. */
function ownParameters({ parameters }: Base, typed: Typed): readonly ParameterName[] {
  return partOf('stepRule', typed.stepRule) ? parameters.filter((name) => name !== 'step') : parameters
}

/** The parameters of the method and of the parts that `typed` names. */
export function parametersOf(base: Base, typed: Typed): ParameterName[] {
  const ofParts = partKinds.flatMap((kind) => partOf(kind, typed[kind])?.parameters ?? [])
  const taken = [...ownParameters(base, typed), ...ofParts]
  return parameterNames.filter((name) => taken.includes(name))
}

function valuesOf(taker: string, names: readonly ParameterName[], typed: Typed, loaded: LoadedProblem): object {
  const value = (name: ParameterName, text: string): Sequence => {
    const parsed = parseSequence(text, { where: loaded.constants })
    if (parsed._tag === 'Left') throw new UsageError(`${flagOf(name)}: ${parsed.left.message}`)
    if (typeof parsed.right === 'number' || mayVary(name, taker) || isModulePath(taker)) return parsed.right
    throw new UsageError(`${flagOf(name)} must be a constant, but ${text} depends on k`)
  }
  return Object.fromEntries(
    names.flatMap((name) => (typed[name] === undefined ? [] : [[name, value(name, typed[name])]])),
  )
}

/** The method with the named parts. Each gets those of the parameters that it takes. */
export function build(base: Base, typed: Typed, loaded: LoadedProblem): Chosen {
  let method = base.create(valuesOf(base.name, ownParameters(base, typed), typed, loaded))
  for (const kind of partKinds) {
    const [name = '', part] = [typed[kind], partOf(kind, typed[kind])]
    if (!part) continue
    if (method === 'auto')
      throw new Conflict(`${flagOf(kind)} does not go with auto; name a method, such as --method tseng`)
    method = part.create(valuesOf(name, part.parameters, typed, loaded))(method)
  }
  return method
}

/** Why the method cannot take the part of this kind that `typed` names. */
export function conflictOf(base: Base, kind: PartKind, typed: Typed, loaded: LoadedProblem): Conflict | undefined {
  try {
    build(base, { ...typed, inertia: undefined, stepRule: undefined, outer: undefined, [kind]: typed[kind] }, loaded)
    return undefined
  } catch (error) {
    if (error instanceof Conflict) return error
    throw error
  }
}

/** The error for a parameter that would otherwise be ignored in silence. */
export function untaken(parameter: ParameterName, methods: readonly string[], hasRule: boolean): UsageError {
  if (parameter === 'step' && hasRule)
    return new UsageError('--step does not go with a step rule, whose first step is --first-step')
  const takers = (table: Readonly<Record<string, { readonly parameters: readonly ParameterName[] }>>): string[] =>
    Object.keys(table).filter((name) => table[name].parameters.includes(parameter))
  const ofParts = partKinds.flatMap((kind) => takers(namedParts[kind]).map((name) => `${flagOf(kind)} ${name}`))
  const all = [...takers(namedMethods), ...ofParts].join(', ')
  return new UsageError(`${flagOf(parameter)} is no parameter of ${methods.join(' or ')}; it goes with ${all}`)
}
