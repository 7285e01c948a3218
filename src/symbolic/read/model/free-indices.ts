// Between the two forms of an indexed value: a number in which indices are left free, and a vector that runs through them.
import { refuse } from '../../fault.js'
import { flattened } from '../../graph/combinations.js'
import { type Expr, type Index, index } from '../../graph/graph.js'
import { bodyOf, type Entries, entriesOf } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import type { Scope } from '../scope.js'
import { describe, expressionsIn, flatTable, plainMatrix, type Value, type VectorValue } from '../values.js'
import { type Axis, axisNames, commonAxes, countOf } from './axis.js'

/** The vector of e for each combination of the indices. An axis stands for one that e lacks. */
export function runThrough(e: Expr, over: readonly (Index | Axis)[]): Entries {
  const length = countOf(over)
  if (length > limits.dimension) refuse(`this has ${length} entries, and the limit is ${limits.dimension}`)
  return { length, body: flattened([e], over)[0] }
}

/** Refuses an index that is left free, unless it is one of `allowed`. */
export function requireBound({ indices }: Scope, value: Value, allowed: readonly Axis[] = []): void {
  const loose = indices.freeIn(expressionsIn(value)).find((axis) => !allowed.includes(axis))
  if (!loose) return
  const place = allowed.length > 0 ? `is not one of ${axisNames(allowed)}` : 'is left free'
  refuse(`the index ${loose.name} ${place}; add up over it with sum(…, ${loose.name}), or pick one of its values`)
}

/** A variable with just these indices gives their order. */
function ordered({ variables }: Scope, free: readonly Axis[]): readonly Axis[] {
  const hasThem = (axes: readonly Axis[]): boolean =>
    axes.length === free.length && free.every((axis) => axes.includes(axis))
  return (free.length > 1 && [...variables.values()].find(({ axes }) => hasThem(axes))?.axes) || free
}

/** The value with its free indices run through, which makes a vector of a number. */
export function spread(scope: Scope, value: Value, through = scope.indices.freeIn(expressionsIn(value))): Value {
  const free = ordered(scope, through)
  if (free.length === 0) return value
  if (value.kind === 'matrix') requireBound(scope, value)
  const over = free.map((axis) => scope.indices.nodeOf(axis))
  if (value.kind === 'number') return { kind: 'vector', entries: runThrough(value.expr, over), axes: free }
  const { entries, axes = [{ name: ':', size: entries.length }] } = value as VectorValue
  const twice = axes.find((axis) => free.includes(axis))
  if (twice) refuse(`a whole vector over ${twice.name} stands beside one of its entries; write [${twice.name}] on each`)
  const all = runThrough(bodyOf(entries), [...over, index(entries.length)])
  return { kind: 'vector', entries: all, axes: [...free, ...axes] }
}

/** The value as a vector over these indices. It may be a formula in them, a vector or a matrix. */
export function shaped(scope: Scope, value: Value, axes: readonly Axis[]): VectorValue {
  const over = (entries: Entries): VectorValue => ({ kind: 'vector', entries, axes })
  requireBound(scope, value, axes)
  const free = scope.indices.freeIn(expressionsIn(value))
  if (value.kind === 'number') {
    const twice = free.find((axis) => axes.indexOf(axis) !== axes.lastIndexOf(axis))
    if (twice) refuse(`${twice.name} stands twice in ${axisNames(axes)}; declare a second index with the same values`)
    const nodes = axes.map((axis) => (free.includes(axis) ? scope.indices.nodeOf(axis) : axis))
    return over(runThrough(value.expr, nodes))
  }
  if (axes.length === 0 && (value.kind === 'matrix' || value.entries.length > 1))
    refuse(`this must be one number, but is ${describe(value)}`)
  if (free.length > 0) refuse(`this is a whole vector for each ${free[0].name}; write the indices of each name in it`)
  const sizes = value.kind === 'matrix' ? [value.matrix.rows, value.matrix.columns] : [value.entries.length]
  const needed = value.kind === 'matrix' ? axes.map(({ size }) => size) : [countOf(axes)]
  if (value.kind === 'vector' && axes.length > 0) commonAxes([axes, value.axes])
  if (`${sizes}` !== `${needed}`)
    refuse(`${axisNames(axes)} needs ${axes.map(({ size }) => size).join('×')} values, but this is ${describe(value)}`)
  return over(value.kind === 'matrix' ? entriesOf(flatTable(plainMatrix(value))) : value.entries)
}
