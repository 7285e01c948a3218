// The keys that state F itself: operator, equations and conditions.
import type { Vector } from '../../linalg/vector.js'
import { affineOperator } from '../../space/operator/affine-operator.js'
import type { Operator } from '../../space/operator/operator.js'
import { compileOperator } from '../../symbolic/compile/operator.js'
import { excerpt, type Path, refuse, warn, within } from '../../symbolic/fault.js'
import { add, load } from '../../symbolic/graph/algebra.js'
import { constant, data, type Expr, index, type Part } from '../../symbolic/graph/graph.js'
import {
  bodyOf,
  type Entries,
  entriesOf,
  isShort,
  itemsOf,
  listOf,
  sumTable,
  valuesOf,
} from '../../symbolic/graph/tables.js'
import { readValue } from '../../symbolic/read/read.js'
import { type Condition, conditionOf, isRelation, relationSigns } from '../../symbolic/read/relations.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { asVector, entriesOver, readList } from '../../symbolic/read/shapes.js'
import { isFixed, type Value } from '../../symbolic/read/values.js'
import type { Context } from '../context.js'
import type { OperatorSource, ProblemFile } from '../format/format.js'
import { readTarget } from '../keys/target.js'

export interface Force {
  readonly F: Operator<Vector>
  /** What to search when a value is not finite. */
  readonly formulas: readonly Entries[]
  /** How each row was written, by `relationSigns`. Left out if none is a relation. */
  readonly signs?: Vector
}

/** A sign that switches with the unknown is taken as it is at 0. */
const signsOf = ({ H }: SpaceScope, signs: Entries): Vector => valuesOf(signs, H.zero)

const compound = 'a condition has one =, >= or <=, and the bounds of its variable go under set'
const asTruth = 'this is read as 1 where it holds and 0 elsewhere'

/** `meaning` turns the rows as they are written into those of F. */
function readRows(
  { scope, sources }: Context,
  source: OperatorSource,
  path: Path,
  meaning: (rows: Value) => Condition,
): Force {
  if (typeof source === 'object' && 'matrix' in source) {
    const matrix = sources.square(scope, source.matrix, [...path, 'matrix'])
    const offset = sources.vector(scope, source.offset ?? 0, [...path, 'offset'])
    return { F: affineOperator(scope.H, { matrix, offset }), formulas: [] }
  }
  return within(path, () => {
    const rows = readList(scope, source, path, scope.H.dimension)
    const { difference, sign } = meaning(rows)
    const entries = asVector(scope, difference)
    const signs = isRelation(rows) ? signsOf(scope, asVector(scope, sign, entries.length, true)) : undefined
    return { F: compileOperator(scope, entries), formulas: [entries], signs }
  })
}

/** The place of the first row that is written so, if any is. */
function placeOf(sign: number, { signs }: Force, source: OperatorSource, key: string): Path | undefined {
  const row = signs?.indexOf(sign) ?? -1
  return row < 0 ? undefined : Array.isArray(source) && source.length === signs?.length ? [key, row] : [key]
}

export function readOperator(context: Context, source: OperatorSource): Force {
  const force = readRows(context, source, ['operator'], conditionOf)
  const place = placeOf(relationSigns.compound, force, source, 'operator')
  if (place) warn(`${asTruth}; ${compound}`, place)
  return force
}

export function readMap(context: Context, source: OperatorSource, path: Path): Force {
  return readRows(context, source, path, (rows) => {
    if (isRelation(rows) && !isFixed(rows)) warn(`${asTruth}; for x = S(x), write S(x) alone`)
    return { ...conditionOf(rows), difference: rows }
  })
}

export function readEquations(context: Context, source: OperatorSource): Force {
  const { H, mesh } = context.scope
  const force = readRows(context, source, ['equations'], (rows) => {
    const count = rows.kind === 'vector' ? rows.entries.length : 1
    if (!mesh && rows.kind !== 'matrix' && count !== H.dimension)
      refuse(
        `there must be as many equations as unknowns, which is ${H.dimension}, but there ${count === 1 ? 'is' : 'are'} ${count}`,
      )
    return conditionOf(rows)
  })
  const [inequality, several] = [relationSigns.inequality, relationSigns.compound].map((sign) =>
    placeOf(sign, force, source, 'equations'),
  )
  if (inequality)
    refuse('this is an inequality; put it under set, or pair it with a variable under conditions', inequality)
  if (several) refuse('write each equation by itself, with one =', several)
  return { ...force, signs: undefined }
}

interface Rows {
  readonly coordinates: Vector
  readonly entries: Entries
}

/** The rows in the order of their variables. A loop stays a loop. */
function placed(all: readonly Rows[], length: number): Entries {
  if (all.every(({ entries }) => isShort(entries))) {
    const items = new Array<Expr>(length)
    for (const { coordinates, entries } of all)
      for (const [k, item] of itemsOf(entries).entries()) items[coordinates[k]] = item
    return listOf(items)
  }
  const parts = all.map(({ coordinates, entries }): Part => {
    const [each, first] = [index(entries.length), coordinates[0]]
    const isRun = coordinates.every((j, k) => j === first + k)
    return {
      at: isRun ? add(constant(first), each) : load(data(coordinates), each),
      value: bodyOf(entries),
      over: [each],
    }
  })
  const [{ at, value }] = parts
  return parts.length === 1 && at.kind === 'index' ? { length, body: value } : entriesOf(sumTable(length, parts))
}

export function readConditions({ scope }: Context, source: NonNullable<ProblemFile['conditions']>): Force {
  const n = scope.H.dimension
  if (scope.variables.size === 0) refuse('conditions need variables to be paired with; list them under variables')
  const keys = Object.keys(source)
  const [owners, signs] = [new Int32Array(n).fill(-1), new Float64Array(n)]
  const rows = keys.map((key, owner): Rows => {
    const path = ['conditions', key]
    const target = readTarget(scope, key, path)
    return within(path, () => {
      const { difference, sign } = conditionOf(readValue(scope, source[key], path))
      const [entries, own] = [entriesOver(scope, target, difference), signsOf(scope, entriesOver(scope, target, sign))]
      if (own.includes(relationSigns.compound)) refuse(compound)
      for (const [k, j] of target.coordinates.entries()) {
        if (owners[j] >= 0) refuse(`${scope.nameOf(j)} has a condition already, under ${excerpt(keys[owners[j]])}`)
        owners[j] = owner
        signs[j] = own[k]
      }
      return { coordinates: target.coordinates, entries }
    })
  })
  const bare = owners.indexOf(-1)
  if (bare >= 0) refuse(`${scope.nameOf(bare)} has no condition; each variable needs one`)
  const entries = placed(rows, n)
  return { F: compileOperator(scope, entries), formulas: [entries], signs }
}
