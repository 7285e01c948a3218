// From a formula's text to its value.

import { excerpt, Fault, type Path, refuse, suggestion, tooDeep, within } from '../fault.js'
import { constant, type Origin } from '../graph/graph.js'
import { limits } from '../limits.js'
import { boundIntegral, boundSum, evaluateAt } from './binders.js'
import { builtins, callBuiltin, yieldsToNames } from './functions.js'
import { indexValue, rangeValue } from './indexing.js'
import { operators } from './operators.js'
import { type Definition, isMatrix, type Named, type Scope } from './scope.js'
import { markPart, mentions, type Syntax } from './syntax.js'
import { warnOfBracketBelow } from './traps.js'
import {
  dataValue,
  describe,
  expressionsIn,
  isFixed,
  listValue,
  matrixValue,
  numberValue,
  product,
  sumOfValues,
  type Value,
} from './values.js'

/** The variable of a sum or an integral, or a parameter of a function. */
interface Binding {
  readonly value: Value
  /** How often it has been looked up, which tells whether a named formula depends on it. */
  uses: number
}

type Bindings = ReadonlyMap<string, Binding>

/** Where a piece of syntax stands. */
interface Place {
  readonly scope: Scope
  readonly text: string
  readonly path: Path
  /** Bound in this formula. They hide all other names. */
  readonly bound: Bindings
  /** Bound in the formulas that use this one. They give meaning to i, and to names that have no other. */
  readonly inherited: Bindings
  /** The named formulas being read, to catch a circle. */
  readonly trail: readonly string[]
  readonly level: number
}

function bind(place: Place, name: string, value: Value): Place {
  return { ...place, level: place.level + 1, bound: new Map(place.bound).set(name, { value, uses: 0 }) }
}

function readNamed(name: string, { definition, parameters = [], path }: Named, args: Value[], place: Place): Value {
  const { scope, trail } = place
  if (args.length !== parameters.length) refuse(`${name} is a function; write ${name}(${parameters.join(', ')})`)
  const inherited = new Map([...place.inherited, ...place.bound])
  const isShared = args.length === 0 && !inherited.has('i')
  const known = isShared && scope.values.get(name)
  if (known) return known
  if (trail.includes(name))
    refuse(`"${name}" is defined by itself: ${[...trail.slice(trail.indexOf(name)), name].join(' → ')}`)
  const uses = (): number => [...inherited.values()].reduce((sum, binding) => sum + binding.uses, 0)
  const before = uses()
  const bound = new Map(parameters.map((parameter, k) => [parameter, { value: args[k], uses: 0 }]))
  const value = readDefinition(definition, { ...place, path, bound, inherited, trail: [...trail, name] })
  if (isShared && uses() === before) scope.values.set(name, value)
  return value
}

function lookUp(name: string, place: Place): Value | undefined {
  const { scope, bound, inherited } = place
  const use = (binding: Binding | undefined): Value | undefined => {
    if (binding) binding.uses++
    return binding?.value
  }
  const named = scope.named.get(name)
  if (bound.has(name)) return use(bound.get(name))
  if (named) return readNamed(name, named, [], place)
  if (name === 'i' && !scope.variables.has(name)) return use(inherited.get(name)) ?? scope.given(name)
  return scope.given(name) ?? use(inherited.get(name))
}

function isBuiltin(name: string, { scope, bound, inherited }: Place): boolean {
  const isOwn = [scope.named, scope.variables, bound, inherited].some((names) => names.has(name))
  return builtins.has(name) && !(isOwn && yieldsToNames(name))
}

function unknownName(name: string, { scope }: Place): never {
  if (builtins.has(name)) refuse(`${name} is a function; write ${name}(…)`)
  const known = scope.knownNames()
  const pieces = known.flatMap((a) => (name.startsWith(a) && known.includes(name.slice(a.length)) ? [a] : []))
  const hint = pieces.length > 0 ? `did you mean ${pieces[0]} * ${name.slice(pieces[0].length)}?` : undefined
  return refuse(`unknown name "${name}"; ${hint ?? suggestion(name, known, 'the names here')}`)
}

function readIntegral({ args, text }: Syntax, place: Place): Value {
  const { mesh } = place.scope
  const [integrand, variable, ...ends] = args
  if (!mesh) refuse('integral needs an L2 space; in ℝⁿ write sum')
  if (![1, 2, 4].includes(args.length) || (variable && variable.kind !== 'name')) {
    refuse('write integral(e), integral(e, s) or integral(e, s, from, to)')
  }
  const overTime = !variable || variable.name === 't'
  const body = overTime ? read(integrand, place) : (s: Value): Value => read(integrand, bind(place, variable.name, s))
  return boundIntegral(mesh, body, readAll(ends, place), place.level + 1, { text, path: place.path })
}

function isBoundSum({ args: [term, variable, ...ends] }: Syntax, { scope, bound }: Place): boolean {
  if (variable?.kind !== 'name' || (ends.length !== 0 && ends.length !== 2)) return false
  const { name } = variable
  // The counter may have a name that is taken: nobody adds up x[k], k, 1 and 3.
  if (mentions(term, name) && (ends.length > 0 || !scope.variables.has(name))) return true
  return (
    !bound.has(name) && !scope.named.has(name) && !scope.variables.has(name) && (name === 'i' || !scope.given(name))
  )
}

function readSum({ args: [term, variable, ...ends], text }: Syntax, place: Place): Value {
  const size = place.scope.H?.dimension ?? 0
  const range = ends.length > 0 ? readAll(ends, place) : [1, size].map((end) => numberValue(constant(end)))
  return boundSum((j) => read(term, bind(place, variable.name, j)), range, place.level + 1, { text, path: place.path })
}

/** Whether `a(b)` is a product: a is a number, and b is not the time at which a constant function is taken. */
function isProduct({ kind, name, args }: Syntax, place: Place): boolean {
  if (kind === 'apply') return args.length === 2
  if (kind !== 'call' || args.length !== 1 || isBuiltin(name, place) || name === 'integral') return false
  const { mesh, named } = place.scope
  if (named.get(name)?.parameters) return false
  const value = name === 't' && mesh ? undefined : lookUp(name, place)
  const isNumber = value?.kind === 'number'
  if (isNumber && named.has(name) && !isFixed(value) && !mesh && place.text.includes(`${name}(`)) {
    refuse(`${name} is a formula, not a function; write ${name} alone for its value, or ${name} * (…) for a product`)
  }
  if (!mesh) return isNumber
  const [arg] = args
  const isTime = arg.kind === 'number' || (arg.kind === 'name' && (arg.name === 't' || place.bound.has(arg.name)))
  return name === 't' || (isNumber && !(isTime && named.has(name)))
}

function factorsOf(syntax: Syntax): readonly Syntax[] {
  return syntax.kind === 'apply' ? syntax.args : [{ ...syntax, kind: 'name', args: [] }, syntax.args[0]]
}

function readCall(syntax: Syntax, place: Place, origin: Origin): Value {
  const { name } = syntax
  const { scope } = place
  const named = scope.named.get(name)
  if (named?.parameters) return readNamed(name, named, readAll(syntax.args, place), place)
  if (name === 'integral') return readIntegral(syntax, place)
  if (name === 'sum' && isBoundSum(syntax, place)) return readSum(syntax, place)
  const builtin = builtins.get(name)
  if (builtin && isBuiltin(name, place)) return callBuiltin(name, builtin, readAll(syntax.args, place), scope)
  const value = lookUp(name, place)
  if (!value)
    refuse(`unknown function "${name}"; ${suggestion(name, [...builtins.keys(), 'integral'].sort(), 'the functions')}`)
  if (scope.mesh && syntax.args.length === 1) return evaluateAt(scope.mesh, value, read(syntax.args[0], place), origin)
  if (scope.mesh && `${syntax.args.map((arg) => arg.kind === 'name' && arg.name)}` === 't,s') return value
  const remedy = scope.mesh
    ? `define a function with a key such as "${name}(t, s)"`
    : `write ${name}[…] for an entry, or ${name} * (…)`
  return refuse(`${name} is ${describe(value)}, not a function of these arguments; ${remedy}`)
}

/** mathjs takes a(b) for a call, which binds tighter than ^, as a product does not. */
function readPower({ name, args: [base, exponent] }: Syntax, place: Place): Value {
  let lead = exponent
  while (lead.kind === 'operator') lead = lead.args[0]
  if (isProduct(lead, place))
    refuse(`it is unclear where this exponent ends; put * before the bracket, or bracket the exponent`)
  const factors = readAll(isProduct(base, place) ? factorsOf(base) : [base], place)
  const power = operators[name](factors[factors.length - 1], read(exponent, place))
  return factors.length === 1 ? power : product(factors[0], power)
}

function readIndex({ args: [target, ...picks] }: Syntax, place: Place, origin: Origin): Value {
  const value = read(target, place)
  if (place.scope.mesh && value.kind === 'vector' && value.pointwise)
    refuse('in L² a function has values, not entries; write x(0.5)')
  const sizes =
    value.kind === 'matrix'
      ? [value.matrix.rows, value.matrix.columns]
      : [value.kind === 'vector' ? value.entries.length : 1]
  const values = picks.map((pick, axis) => read(pick, bind(place, 'end', numberValue(constant(sizes[axis] ?? 1)))))
  return indexValue(value, values, origin)
}

function meaning(syntax: Syntax, place: Place, origin: Origin): Value {
  const { kind, name, args } = syntax
  if (isProduct(syntax, place)) return readAll(factorsOf(syntax), place).reduce(product)
  switch (kind) {
    case 'number':
      return numberValue(constant(syntax.value as number))
    case 'name':
      return lookUp(name, place) ?? unknownName(name, place)
    case 'label':
      return refuse(`${excerpt(syntax.text())} is not mathematics that a formula may use`)
    case 'group':
      return read(args[0], place)
    case 'call':
      return readCall(syntax, place, origin)
    case 'index':
      return readIndex(syntax, place, origin)
    case 'sum':
      return sumOfValues(readAll(args, place))
    case 'list':
      return listValue(readAll(args, place))
    case 'range':
      return rangeValue(readAll(args, place))
    case 'operator':
      warnOfBracketBelow(syntax, (part) => isProduct(part, place))
      return name.endsWith('^') ? readPower(syntax, place) : operators[name](...readAll(args, place))
    default:
      return refuse('only a named function can be called')
  }
}

function read(syntax: Syntax, place: Place): Value {
  const { path, text, scope } = place
  const origin = { text: syntax.text, path }
  try {
    if (++scope.steps > limits.operations)
      refuse(`with its names written out, the formula has over ${limits.operations} operations`)
    const value = meaning(syntax, place, origin)
    if (syntax.kind === 'name') return value
    for (const e of expressionsIn(value)) {
      if (e.depth > limits.depth) refuse(tooDeep)
      if (e.kind === 'call') e.origin ??= origin
    }
    return value
  } catch (cause) {
    if (cause instanceof Fault && !cause.path) refuse(cause.message + markPart(text, syntax), path)
    throw cause
  }
}

function readAll(list: readonly Syntax[], place: Place): Value[] {
  return list.map((syntax) => read(syntax, place))
}

function readDefinition(definition: Definition, place: Place): Value {
  const { path } = place
  return within(path, () => {
    if (typeof definition === 'number') return numberValue(constant(definition))
    if (typeof definition === 'string') return read(place.scope.parsed(definition), { ...place, text: definition })
    if (isMatrix(definition)) return matrixValue(definition)
    const items = Array.from(definition as ArrayLike<Definition>)
    if (items.length > 0 && items.every((item) => typeof item === 'number')) return dataValue(Float64Array.from(items))
    return listValue(items.map((item, k) => readDefinition(item, { ...place, path: [...path, k] })))
  })
}

function topPlace(scope: Scope, path: Path, text = ''): Place {
  return { scope, path, text, bound: new Map(), inherited: new Map(), trail: [], level: 0 }
}

/** The value of a formula, a list or a matrix that stands at `path`. */
export function readValue(scope: Scope, definition: Definition, path: Path): Value {
  if (definition === null || !['string', 'number', 'object'].includes(typeof definition)) {
    throw new TypeError(`a formula must be a string or a number, but is ${definition}`)
  }
  return readDefinition(definition, topPlace(scope, path))
}

/** The value of a part of the formula `text`. */
export function readPart(scope: Scope, part: Syntax, text: string, path: Path): Value {
  return within(path, () => read(part, topPlace(scope, path, text)))
}
