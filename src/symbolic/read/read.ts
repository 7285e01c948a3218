// From a formula's text to its value.
import { doubtCount, Fault, markDoubts, type Path, refuse, suggestion, tooDeep, within } from '../fault.js'
import { constant, type Origin, traced } from '../graph/graph.js'
import { limits } from '../limits.js'
import { product, sumOfValues } from './builtin/arithmetic.js'
import { readDraw } from './builtin/draws.js'
import { type Builtin, builtins, callBuiltin, yieldsToNames } from './builtin/functions.js'
import { indexValue, rangeValue, sizesOf } from './builtin/indexing.js'
import { operators } from './builtin/operators.js'
import { boundSum } from './builtin/sums.js'
import { lookUp, readDefinition, readNamed } from './definitions.js'
import { evaluateAt, readIntegral, readSlope } from './mesh/calculus-forms.js'
import { functionEntry } from './mesh/function-entries.js'
import { isPair, matrixTimesPair, onPairs, pairOf } from './mesh/pairs.js'
import { requireSubscripts } from './model/axis.js'
import { spread } from './model/free-indices.js'
import { labelValue, readSides, readSubscript } from './model/labels.js'
import { readReduction } from './model/reductions.js'
import { bind, type Place, type Reader } from './place.js'
import { withCondition } from './relations.js'
import { type Definition, isDefinition, type Scope } from './scope.js'
import { comparisons } from './text/grouping.js'
import { markPart, mentions, refuseSyntax, type Syntax } from './text/syntax.js'
import { warnOfBracketBelow } from './text/traps.js'
import { describe, expressionsIn, exprOf, isFixed, isFunctionOn, listValue, numberValue, type Value } from './values.js'

/** The functions that need more than the values of their arguments. A problem's own names hide them. */
const forms: Readonly<Record<string, (read: Reader, syntax: Syntax, place: Place) => Value>> = {
  derivative: readSlope,
  grad: readSlope,
  rand: readDraw,
  randn: readDraw,
}

function isOwnName(name: string, { scope, bound, inherited }: Place): boolean {
  return scope.declares(name) || bound.has(name) || inherited.has(name)
}

const isForm = (name: string, place: Place): boolean => Object.hasOwn(forms, name) && !isOwnName(name, place)

function isBuiltin(name: string, place: Place): boolean {
  return builtins.has(name) && !(yieldsToNames(name) && isOwnName(name, place))
}

function unknownName(name: string, { scope }: Place): never {
  if (builtins.has(name) || Object.hasOwn(forms, name)) refuse(`${name} is a function; write ${name}(…)`)
  const known = scope.knownNames()
  const factor = known.find((each) => name.startsWith(each) && known.includes(name.slice(each.length)))
  const hint = factor && `did you mean ${factor} * ${name.slice(factor.length)}?`
  return refuse(`unknown name "${name}"; ${hint ?? suggestion(name, known, 'the names here')}`)
}

function unknownFunction(name: string): never {
  const known = [...builtins.keys(), ...Object.keys(forms), 'integral'].sort()
  return refuse(`unknown function "${name}"; ${suggestion(name, known, 'the functions')}`)
}

/** Whether the second argument of this call of `sum` is a counter, and not a term. */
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
  const { H, indices } = place.scope
  const size = H?.dimension ?? 0
  // In a model, a name that the term does not use is a misspelt index.
  if (indices.axes.length > 0 && ends.length === 0 && !mentions(term, variable.name))
    indices.named([variable.name], place.path)
  const range = ends.length > 0 ? readAll(ends, place) : [1, size].map((end) => numberValue(constant(end)))
  return boundSum((j) => read(term, bind(place, variable.name, j)), range, place.level + 1, { text, path: place.path })
}

/** Whether brackets after this hold a point, as in derivative(u)(0) or u[firm](1). */
function takesPoint(target: Syntax, place: Place): boolean {
  if (target.kind === 'call') return ['derivative', 'grad'].includes(target.name) && isForm(target.name, place)
  const { mesh } = place.scope
  return target.kind === 'index' && mesh !== undefined && isFunctionOn(mesh, read(target, place))
}

/** Whether `a(b)` is a product: a is a number, and b is not the time at which a constant function is taken. */
function isProduct({ kind, name, args }: Syntax, place: Place): boolean {
  if (kind === 'apply') return args.length === 2 && !takesPoint(args[0], place)
  if (kind !== 'call' || args.length !== 1 || isBuiltin(name, place) || isForm(name, place) || name === 'integral')
    return false
  const { mesh, named } = place.scope
  if (named.get(name)?.parameters) return false
  const isCoordinate = mesh?.names.includes(name)
  const value = isCoordinate ? undefined : lookUp(read, name, place)
  const isNumber = value?.kind === 'number'
  if (isNumber && named.has(name) && !isFixed(value) && !mesh && place.text.includes(`${name}(`)) {
    refuse(`${name} is a formula, not a function; write ${name} alone for its value, or ${name} * (…) for a product`)
  }
  if (!mesh) return isNumber
  const [arg] = args
  const isTime = arg.kind === 'number' || (arg.kind === 'name' && (arg.name === 't' || place.bound.has(arg.name)))
  return isCoordinate || (isNumber && !(isTime && named.has(name)))
}

function factorsOf(syntax: Syntax): readonly Syntax[] {
  return syntax.kind === 'apply' ? syntax.args : [{ ...syntax, kind: 'name', args: [] }, syntax.args[0]]
}

function readPoint(coordinates: readonly Syntax[], place: Place): Value[] {
  const point = readAll(coordinates, place)
  for (const time of point) exprOf(time, place.scope.mesh?.size)
  return point
}

function readCall(syntax: Syntax, place: Place, origin: Origin): Value {
  const { name } = syntax
  const { scope } = place
  const named = scope.named.get(name)
  if (named?.parameters) return readNamed(read, name, named, readAll(syntax.args, place), place)
  if (name === 'integral') return readIntegral(read, syntax, place)
  if (isForm(name, place)) return forms[name](read, syntax, place)
  const builtin = builtins.get(name)
  const apply = (args: Value[]): Value =>
    (scope.mesh && args.some(isPair) && onPairs(scope.mesh, name, args)) ||
    callBuiltin(name, builtin as Builtin, args, scope)
  const reduced = readReduction(read, syntax, place, apply)
  if (reduced) return reduced
  if (name === 'sum' && isBoundSum(syntax, place)) return readSum(syntax, place)
  if (isBuiltin(name, place)) return withCondition(name, readAll(syntax.args, place), apply)
  return readValueAt(syntax, place, origin)
}

/** A call of a name that is no function of the language or of the problem: it may be a function on the mesh. */
function readValueAt({ name, args }: Syntax, place: Place, origin: Origin): Value {
  const { mesh } = place.scope
  const value = lookUp(read, name, place) ?? unknownFunction(name)
  if (mesh?.names.length === args.length) return evaluateAt(mesh, value, readPoint(args, place), origin)
  // A kernel that is written in t and s may be called as it is on paper.
  if (mesh && `${args.map((arg) => arg.kind === 'name' && arg.name)}` === 't,s') return value
  const onMesh =
    mesh?.names.length === 2
      ? `on a rectangle write ${name}(t1, t2)`
      : `define a function with a key such as "${name}(t, s)"`
  const remedy = mesh ? onMesh : `write ${name}[…] for an entry, or ${name} * (…)`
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

function readIndex(syntax: Syntax, place: Place, origin: Origin): Value {
  const { scope } = place
  const [target, ...picks] = syntax.args
  const whole = read(target, place)
  const part = scope.mesh && functionEntry(read, syntax, whole, place, origin)
  if (part) return part
  const value = whole.kind === 'number' ? spread(scope, whole) : whole
  const sizes = sizesOf(value)
  const axes = value.kind === 'vector' ? value.axes : undefined
  if (axes) requireSubscripts(axes, picks)
  const values = picks.map((pick, k) => readSubscript(read, pick, axes?.[k] ?? sizes[k] ?? 1, place))
  return indexValue(value, values, origin)
}

function readOperator(syntax: Syntax, place: Place): Value {
  const { name, args } = syntax
  warnOfBracketBelow(syntax, (part) => isProduct(part, place))
  if (name.endsWith('^')) return readPower(syntax, place)
  const values = comparisons.includes(name) ? readSides(read, args, place) : readAll(args, place)
  const [{ mesh }, [first, second]] = [place.scope, values]
  if (mesh && name === '*' && first.kind === 'matrix' && isPair(second)) return matrixTimesPair(mesh, first, second)
  return withCondition(name, values, (each) => operators[name](...each))
}

/** On a rectangle, two functions in brackets are a pair. */
function readBrackets({ args }: Syntax, place: Place): Value {
  const [{ mesh }, items] = [place.scope, readAll(args, place)]
  const isPairOfFunctions =
    mesh?.names.length === 2 && items.length === 2 && items.some((item) => isFunctionOn(mesh, item))
  if (isPairOfFunctions)
    return pairOf(
      mesh,
      items.map((item) => exprOf(item, mesh.size)),
    )
  return withCondition('list', items, listValue)
}

function readApplication({ args: [target, ...point] }: Syntax, place: Place, origin: Origin): Value {
  const { mesh } = place.scope
  if (point.length !== mesh?.names.length || !takesPoint(target, place)) refuse('only a named function can be called')
  return evaluateAt(mesh, read(target, place), readPoint(point, place), origin)
}

function meaning(syntax: Syntax, place: Place, origin: Origin): Value {
  const { kind, name, args } = syntax
  if (isProduct(syntax, place)) return readAll(factorsOf(syntax), place).reduce(product)
  switch (kind) {
    case 'number':
      return numberValue(constant(syntax.value as number))
    case 'name':
      return lookUp(read, name, place) ?? unknownName(name, place)
    case 'label':
      return labelValue(name, place.scope) ?? refuseSyntax(syntax.text())
    case 'group':
      return read(args[0], place)
    case 'call':
      return readCall(syntax, place, origin)
    case 'index':
      return readIndex(syntax, place, origin)
    case 'sum':
      return sumOfValues(readAll(args, place))
    case 'list':
      return readBrackets(syntax, place)
    case 'range':
      return rangeValue(readAll(args, place))
    case 'operator':
      return readOperator(syntax, place)
    case 'apply':
      return readApplication(syntax, place, origin)
  }
}

function read(syntax: Syntax, place: Place): Value {
  const { path, text, scope } = place
  const origin = { text: syntax.text, path }
  const before = doubtCount()
  try {
    if (++scope.steps > limits.operations)
      refuse(`with its names written out, the formula has over ${limits.operations} operations`)
    const value = meaning(syntax, place, origin)
    markDoubts(before, (message) => ({ message: message + markPart(text, syntax), path }))
    if (syntax.kind === 'name') return value
    for (const e of expressionsIn(value)) {
      if (e.depth > limits.depth) refuse(tooDeep)
      traced(e, origin)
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

function topPlace(scope: Scope, path: Path, text = ''): Place {
  return { scope, path, text, bound: new Map(), inherited: new Map(), trail: [], level: 0 }
}

/** The value of a formula, a list or a matrix that stands at `path`. */
export function readValue(scope: Scope, definition: Definition, path: Path): Value {
  if (!isDefinition(definition)) {
    throw new TypeError(`a formula must be a string or a number, but is ${definition}`)
  }
  return readDefinition(read, definition, topPlace(scope, path))
}

/** The value of a part of the formula `text`. */
export function readPart(scope: Scope, part: Syntax, text: string, path: Path): Value {
  return within(path, () => read(part, topPlace(scope, path, text)))
}
