// Reads a formula as the shape that its place asks for: a number, a vector or an element.
import type { Vector } from '../../linalg/vector.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { pointOfNode } from '../../space/function/domain.js'
import { type Path, refuse, warn, within } from '../fault.js'
import { isEntry } from '../graph/coordinates.js'
import { explain } from '../graph/explain.js'
import { constant, type Expr, index } from '../graph/graph.js'
import { requireInRange } from '../graph/in-range.js'
import { type Entries, entryAt, itemsOf, mapEntries, valuesOf } from '../graph/tables.js'
import { requireNoPair } from './mesh/pairs.js'
import { type Axis, countOf } from './model/axis.js'
import { requireBound, runThrough, shaped } from './model/free-indices.js'
import type { Variable } from './names.js'
import { readValue } from './read.js'
import { conditionOf, isRelation, spreadCondition, withCondition } from './relations.js'
import type { Definition, Formula, Scope } from './scope.js'
import {
  asEntries,
  concatenate,
  describe,
  expressionsIn,
  exprOf,
  isFixed,
  isFunctionOn,
  knownNumber,
  numberValue,
  settled,
  type Value,
  vectorValue,
} from './values.js'

/** The value for each coordinate of a variable. */
export function entriesOver(scope: Scope, { axes, nodes }: Pick<Variable, 'axes' | 'nodes'>, value: Value): Entries {
  if (!nodes && isFunctionOn(scope.mesh, value)) refuse('this must be a number, but is a function')
  if (!nodes) return settled(shaped(scope, value, axes).entries)
  requireNoPair(value)
  requireBound(scope, value, axes)
  if (axes.length === 0 || (value.kind === 'vector' && value.entries.length !== nodes))
    return asVector(scope, value, countOf(axes) * nodes)
  return settled(runThrough(exprOf(value, nodes), [...axes.map((axis) => scope.indices.nodeOf(axis)), index(nodes)]))
}

/** The variables, if a vector of this length is an element of a space of functions. */
function variablesOf({ mesh, H, variables }: Scope, length: number | undefined): Variable[] {
  return mesh && length === H?.dimension ? [...variables.values()] : []
}

/** In a list, a formula in i gives the coordinate where it stands, a vector gives several, and so does a function. */
function joinList(scope: Scope, values: readonly Value[], path: Path, length: number): Value {
  const variables = variablesOf(scope, length)
  if (variables.length === values.length)
    return concatenate(
      values.map((value, k) => within([...path, k], () => vectorValue(entriesOver(scope, variables[k], value)))),
    )
  return concatenate(
    values.map((value, k) => {
      if (value.kind === 'matrix') refuse(`this must be a number, but is ${describe(value)}`, [...path, k])
      if (value.kind === 'vector' && value.isPointwise && !scope.mesh && values.length === length)
        return numberValue(entryAt(value.entries, constant(k)))
      return value
    }),
  )
}

/** The value of a formula, or of a list of them end to end, with its free indices run through. */
export function readList(scope: Scope, source: Definition, path: Path, length = 0): Value {
  const item = (each: Definition, at: Path): Value =>
    within(at, () => spreadCondition(scope, readValue(scope, each, at)))
  if (!Array.isArray(source)) return item(source, path)
  const isByVariable = source.length > 0 && source.length === variablesOf(scope, length).length
  if (!isByVariable && !source.some((each) => typeof each === 'string')) return item(source, path)
  const values = source.map((each, k) =>
    isByVariable ? readValue(scope, each, [...path, k]) : item(each, [...path, k]),
  )
  return within(path, () => withCondition('list', values, (each) => joinList(scope, each, path, length)))
}

/** A vector of the given length. A constant number stands for all its entries, and if it `isSpread` so does any number. */
export function asVector(
  scope: Scope,
  value: Value,
  length = scope.H?.dimension,
  isSpread = scope.mesh !== undefined,
): Entries {
  if (value.kind === 'matrix') refuse(`this must be a vector, but is ${describe(value)}`)
  requireNoPair(value)
  const variables = variablesOf(scope, length)
  if (isFunctionOn(scope.mesh, value) && length !== value.entries.length && variables.length > 0) {
    if (!isFixed(value) || variables.some(({ nodes }) => !nodes))
      refuse(`this is one function; give a formula for each of ${variables.map(({ name }) => name).join(', ')}`)
    return concatenate(variables.map((variable) => vectorValue(entriesOver(scope, variable, value)))).entries
  }
  if (value.kind === 'number' && length && length > 1 && !isSpread && !isFixed(value)) {
    refuse(`this is one number, but ${length} are needed: give a list of formulas, a vector, or a formula in i`)
  }
  const entries = value.kind === 'number' ? { length: length ?? 1, body: value.expr } : value.entries
  if (length !== undefined && entries.length !== length) {
    const remedy = scope.mesh ? `; give one formula in ${scope.mesh.names.join(' and ')} for each function` : ''
    refuse(
      `this has ${entries.length} ${entries.length === 1 ? 'entry' : 'entries'}, but ${length} ${length === 1 ? 'is' : 'are'} needed${remedy}`,
    )
  }
  return settled(entries)
}

/** An operator, in which a relation stands for its difference. */
export function readForce(scope: Scope & { readonly H: CoordinateSpace }, source: Definition, path: Path): Entries {
  return within(path, () => asVector(scope, conditionOf(readList(scope, source, path, scope.H.dimension)).difference))
}

/** Names an entry of an element, for a message. */
export function entryName(scope: Scope, k: number): string {
  const { mesh, H } = scope
  return mesh && mesh.size === H?.dimension ? mesh.nameOf(pointOfNode(mesh.H, k)) : scope.nameOf(k)
}

/** The numbers of a constant vector. They are finite, or among the `allowed`. */
export function constantsOf(scope: Scope, entries: Entries, allowed: readonly unknown[] = []): Vector {
  if (!isFixed(vectorValue(entries))) refuse('this may not depend on the unknown')
  const values = valuesOf(entries).slice()
  const bad = values.findIndex((value) => !Number.isFinite(value) && !allowed.includes(value))
  if (bad < 0) return values
  const { length } = values
  const isElement = length === scope.H?.dimension && scope.mesh
  const where = isElement ? `at ${entryName(scope, bad)} it` : length === 1 ? 'it' : `entry ${bad + 1}`
  const cause = explain(entries)
  return refuse(`this must be finite, but ${where} is ${values[bad]}${cause?.path ? `: ${cause.text}` : ''}`)
}

export function readNumbers(scope: Scope, source: Definition, path: Path, length?: number, allowed?: number): Vector {
  return within(path, () =>
    constantsOf(scope, asVector(scope, readList(scope, source, path, length), length, true), [allowed]),
  )
}

export function readNumber(scope: Scope, source: Formula, path: Path): number {
  return within(path, () => {
    const value = readValue(scope, source, path)
    requireBound(scope, value)
    const number = knownNumber(value)
    if (number === undefined)
      refuse(
        `this must be a constant number, but ${isFixed(value) ? `is ${describe(value)}` : 'depends on the unknown'}`,
      )
    return Number.isFinite(number) ? number : refuse(`this must be a finite number, but is ${number}`)
  })
}

/** A formula whose value is one number, or one for each value of the indices `free`. */
export function readScalar(scope: Scope, source: Formula, path: Path, free: readonly Axis[] = []): Expr {
  return within(path, () => {
    const value = readValue(scope, source, path)
    requireBound(scope, value, free)
    requireNoPair(value)
    if (isRelation(value) && !isFixed(value))
      warn(
        'this relation is read as 1 where it holds and 0 elsewhere; give a formula here, and constraints under set',
        path,
      )
    if (value.kind === 'matrix' || (value.kind === 'vector' && value.entries.length > 1)) {
      refuse(`this must be one number, but is ${describe(value)}; add it up with ${scope.mesh ? 'integral' : 'sum'}(…)`)
    }
    const [e] = itemsOf(asEntries(value))
    requireInRange(e)
    return e
  })
}

/** The coordinates, from 0, that the value is. Undefined unless it is an entry of the unknown, or a vector of them. */
export function coordinatesIn(value: Value): Vector | undefined {
  if (value.kind === 'matrix' || !expressionsIn(value).every(isEntry)) return undefined
  const entries = settled(asEntries(value))
  return valuesOf(mapEntries(entries, (e) => e.args[1] as Expr))
}
