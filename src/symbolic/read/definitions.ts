// What a name stands for: a bound variable, a definition under `where`, an index or an unknown.
import { refuse, within } from '../fault.js'
import { call, choose } from '../graph/algebra.js'
import { constant, index } from '../graph/graph.js'
import type { Axis } from './model/axis.js'
import { requireBound, shaped } from './model/free-indices.js'
import { labelValue, positionValue } from './model/labels.js'
import { bind, type Place, type Reader, use } from './place.js'
import { withCondition } from './relations.js'
import { type Change, type Definition, isMatrix, type Named } from './scope.js'
import {
  dataValue,
  describe,
  eachEntry,
  isFunctionOn,
  knownNumber,
  listValue,
  matrixValue,
  numberValue,
  type Value,
} from './values.js'

export function readDefinition(read: Reader, definition: Definition, place: Place): Value {
  const { path } = place
  return within(path, () => {
    if (typeof definition === 'number') return numberValue(constant(definition))
    if (typeof definition === 'string') return read(place.scope.parsed(definition), { ...place, text: definition })
    if (isMatrix(definition)) return matrixValue(definition)
    const items = Array.from(definition as ArrayLike<Definition>)
    if (items.length > 0 && items.every((item) => typeof item === 'number')) return dataValue(Float64Array.from(items))
    const values = items.map((item, k) => readDefinition(read, item, { ...place, path: [...path, k] }))
    return withCondition('list', values, listValue)
  })
}

/** The value with one entry changed. To tell which, `name[…]` is read with the name standing for its own positions. */
function changed(read: Reader, value: Value, { name, entry, value: given }: Change, outer: Place): Value {
  const place = { ...outer, path: ['where', entry] }
  if (value.kind !== 'vector')
    refuse(
      `${name} is ${describe(value)}, and only an entry of a list or of a name with indices can be set`,
      place.path,
    )
  const { length } = value.entries
  const positions = { ...value, entries: { length, body: index(length) } }
  const [at, to] = [readDefinition(read, entry, bind(place, name, positions)), readDefinition(read, given, place)]
  if (within(place.path, () => knownNumber(at)) === undefined || to.kind !== 'number')
    refuse('give one number to one entry', place.path)
  return eachEntry([positions, at, to, value], (k, wanted, now, before) =>
    choose(call('equal', k, wanted), now, before),
  )
}

export function readNamed(
  read: Reader,
  name: string,
  { definition, parameters = [], over, path }: Named,
  args: Value[],
  place: Place,
): Value {
  const { scope, trail } = place
  if (args.length !== parameters.length) refuse(`${name} is a function; write ${name}(${parameters.join(', ')})`)
  const inherited = new Map([...place.inherited, ...place.bound])
  const isShared = args.length === 0 && !inherited.has('i')
  const known = isShared && scope.values.get(name)
  if (known) return known
  if (trail.includes(name))
    refuse(`"${name}" is defined by itself: ${[...trail.slice(trail.indexOf(name)), name].join(' → ')}`)
  // A value is kept for later uses only if reading it looked up nothing that is bound around it.
  const uses = (): number => [...inherited.values()].reduce((sum, binding) => sum + binding.uses, 0)
  const before = uses()
  const bound = new Map(parameters.map((parameter, k) => [parameter, { value: args[k], uses: 0 }]))
  const own = { ...place, path, bound, inherited, trail: [...trail, name], isSubscript: false }
  const plain = readDefinition(read, definition, own)
  const withIndices = (axes: readonly Axis[]): Value => {
    if (!isFunctionOn(scope.mesh, plain)) return shaped(scope, plain, axes)
    requireBound(scope, plain, axes)
    return plain
  }
  const whole = over ? within(path, () => withIndices(scope.indices.named(over, path))) : plain
  const value = scope.changes.reduce(
    (so, change) => (change.name === name ? changed(read, so, change, own) : so),
    whole,
  )
  if (isShared && uses() === before) scope.values.set(name, value)
  return value
}

export function lookUp(read: Reader, name: string, place: Place): Value | undefined {
  const { scope, bound, inherited } = place
  const named = scope.named.get(name)
  if (bound.has(name)) return use(bound.get(name))
  if (named) return readNamed(read, name, named, [], place)
  const axis = scope.indices.get(name)
  if (axis) return positionValue(axis, place)
  if (name === 'i' && !scope.variables.has(name)) return use(inherited.get(name)) ?? scope.given(name)
  return scope.given(name) ?? use(inherited.get(name)) ?? labelValue(name, scope)
}
