// Square brackets in a space of functions: a part of a pair, a function by its indices, or a variable of x or y.
import { refuse } from '../../fault.js'
import { type Expr, type Index, type Origin, X, Y } from '../../graph/graph.js'
import { bodyOf, substituteAll } from '../../graph/tables.js'
import { fromZero } from '../builtin/indexing.js'
import { type Axis, requireSubscripts } from '../model/axis.js'
import { readSubscript } from '../model/labels.js'
import type { Place, Reader } from '../place.js'
import type { Scope } from '../scope.js'
import type { Syntax } from '../text/syntax.js'
import { functionValue, isFixed, isFunctionOn, knownNumber, numberValue, type Value } from '../values.js'
import type { Mesh } from './mesh.js'
import { isPair, partsOf } from './pairs.js'

function oneOf<A>(all: readonly A[], picks: readonly Value[], what: string): A {
  const chosen = picks.length === 1 ? all[(knownNumber(picks[0]) ?? 0) - 1] : undefined
  return chosen ?? refuse(`the index of ${what} must be a whole number from 1 to ${all.length}`)
}

function declaredAxes({ variables, named, indices }: Scope, name: string): readonly Axis[] | undefined {
  const { over, path = [] } = named.get(name) ?? {}
  return variables.get(name)?.axes ?? (over && indices.named(over, path))
}

/** Undefined where the brackets have their plain meaning. `whole` is the value of what stands before them. */
export function functionEntry(
  read: Reader,
  { args: [target, ...picks] }: Syntax,
  whole: Value,
  place: Place,
  origin: Origin,
): Value | undefined {
  const { scope } = place
  const { indices, variables, unknowns } = scope
  const mesh = scope.mesh as Mesh
  const numbers = (): Value[] => picks.map((pick) => read(pick, place))
  if (isPair(whole)) {
    const part = oneOf(partsOf(mesh, whole), numbers(), 'a pair')
    return whole.kind === 'number' ? numberValue(part) : functionValue(mesh, part)
  }
  const isPoint = target.kind === 'name' && unknowns.includes(target.name) && !place.bound.has(target.name)
  if (isPoint && variables.size > 1 && !variables.has(target.name) && !scope.named.has(target.name))
    return scope.partOf(oneOf([...variables.values()], numbers(), 'a variable'), target.name === unknowns[0] ? X : Y)
  if (!isFunctionOn(mesh, whole)) return undefined
  const body = bodyOf(whole.entries)
  const axes = (target.kind === 'name' ? declaredAxes(scope, target.name) : undefined) ?? indices.freeIn([body])
  if (axes.length === 0) refuse(`a function has values, not entries; write x(${mesh.samplePoint})`)
  requireSubscripts(axes, picks)
  const chosen = axes.map((axis, k): [Index, Expr] => {
    const pick = readSubscript(read, picks[k], axis, place)
    if (pick.kind !== 'number' || !isFixed(pick)) refuse('an index of a function must be one fixed number')
    return [indices.nodeOf(axis), fromZero(pick.expr, axis.size, origin)]
  })
  return functionValue(mesh, substituteAll([body], new Map(chosen))[0])
}
