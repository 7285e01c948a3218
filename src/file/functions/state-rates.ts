// The formulas of one state, entry by entry.
import { isMarked, type State } from '../../symbolic/calculus/state/solution.js'
import { excerpt, type Path, refuse, within } from '../../symbolic/fault.js'
import { addAll } from '../../symbolic/graph/algebra.js'
import { fixIndices } from '../../symbolic/graph/combinations.js'
import {
  constant,
  type Expr,
  type Index,
  isCall,
  type Load,
  type Node,
  reachable,
  rounds,
} from '../../symbolic/graph/graph.js'
import { requireInRange } from '../../symbolic/graph/in-range.js'
import { bodyOf, replaceNodes, substitute } from '../../symbolic/graph/tables.js'
import { isPair } from '../../symbolic/read/mesh/pairs.js'
import { type Axis, nameAt } from '../../symbolic/read/model/axis.js'
import { requireBound } from '../../symbolic/read/model/free-indices.js'
import { readValue } from '../../symbolic/read/read.js'
import type { Formula, SpaceScope } from '../../symbolic/read/scope.js'
import { readScalar } from '../../symbolic/read/shapes.js'
import { describe, isFunctionOn } from '../../symbolic/read/values.js'

export interface Declared {
  readonly name: string
  readonly axes: readonly Axis[]
  readonly path: Path
  readonly source: { readonly rate: Formula; readonly initial: Formula }
}

/** The terms of a sum over a model's indices, if the load is of one at the present node. */
function termsAt({ indices }: SpaceScope, time: Index, { args: [table, at] }: Load): Expr[] | undefined {
  const [part, second] = table.kind === 'sum' ? table.parts : []
  const first = substitute(at, time, constant(0))
  if (!part || second || first.kind !== 'constant') return undefined
  const kept = part.at.indices
  const summed = part.over.filter((each) => !kept.includes(each))
  if (!summed.every((each) => indices.axisOf(each))) return undefined
  const others = kept.filter((each) => each !== time)
  const pinned = (e: Expr): Expr =>
    others.reduce((so, each) => substitute(so, each, fixIndices(each, kept, first.value)), e)
  if (pinned(part.at) !== at) return undefined
  const term = pinned(part.value)
  return Array.from({ length: rounds(summed) }, (_, k) => fixIndices(term, summed, k))
}

/** A sum over states is a table, which would hide that it takes them at the present time alone. */
function writtenOut(scope: SpaceScope, time: Index, e: Expr): Expr {
  const replace = (node: Node): Expr | undefined => {
    const terms = node.kind === 'load' ? termsAt(scope, time, node) : undefined
    return terms && addAll(terms.map((term) => writtenOut(scope, time, term)))
  }
  return replaceNodes([e], (node) => isMarked(node) && !('length' in node), replace)[0]
}

/** Gives the formulas of each entry. */
export function readEntries(scope: SpaceScope, time: Index, state: Declared): (entry: number) => Omit<State, 'mark'> {
  const { name, axes, source, path } = state
  const rate = within([...path, 'rate'], () => {
    const value = readValue(scope, source.rate, [...path, 'rate'])
    requireBound(scope, value, axes)
    if (isPair(value) || !(value.kind === 'number' || isFunctionOn(scope.mesh, value)))
      refuse(`a rate is a number or a function of t, but this is ${isPair(value) ? 'a pair' : describe(value)}`)
    const body = value.kind === 'number' ? value.expr : bodyOf(value.entries)
    requireInRange(body)
    return body
  })
  const initial = readScalar(scope, source.initial, [...path, 'initial'], axes)
  const over = axes.map((axis) => scope.indices.nodeOf(axis))
  return (entry) => ({
    name: nameAt(name, axes, entry),
    path,
    rate: writtenOut(scope, time, fixIndices(rate, over, entry)),
    initial: fixIndices(initial, over, entry),
  })
}

/** Refuses what is no ordinary differential equation in the states that have these marks. */
export function requireOrdinary({ name, path, rate, initial }: State, marks: ReadonlySet<Node>): void {
  if (isMarked(initial)) {
    refuse(
      `the initial value of ${name} depends on ${name} itself; start from an unknown under numbers, and tie that to the state under set`,
      [...path, 'initial'],
    )
  }
  const nodes = reachable([rate], isMarked)
  if (nodes.some((node) => node.kind === 'load' && !marks.has(node))) {
    refuse(
      `the rate of ${name} takes ${name}, or a state that depends on it, at another time than t. Delays cannot be solved; make a running integral a state of its own`,
      [...path, 'rate'],
    )
  }
  // The gradient would miss how the time of the jump moves, on every mesh.
  const jump = nodes.find(
    (node) =>
      isCall(node, 'less', 'atMost', 'equal', 'sign', 'floor', 'ceil', 'round', 'mod') ||
      (isCall(node, 'choose') && isMarked(node.args[0])),
  )
  if (jump?.kind !== 'call') return
  refuse(
    `a rate must be continuous in the states, but ${excerpt(jump.origin?.text() ?? 'a condition')} jumps; write it with max, min or abs, or smooth it with tanh`,
    [...path, 'rate'],
  )
}
