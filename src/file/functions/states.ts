// The key `states`. States that feed one another are solved together, and each such group after those that feed it.
import { isMarked, type State, solveStates } from '../../symbolic/calculus/state/solution.js'
import { TimeGrid } from '../../symbolic/calculus/state/time-grid.js'
import { refuse } from '../../symbolic/fault.js'
import { addAll, call, choose, flatPosition, load } from '../../symbolic/graph/algebra.js'
import { constant, type Expr, type Input, makeNode, reachable, Z } from '../../symbolic/graph/graph.js'
import { PanelMesh } from '../../symbolic/read/mesh/panel-mesh.js'
import { axisNames, countOf } from '../../symbolic/read/model/axis.js'
import { declared, requireName } from '../../symbolic/read/names.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { expressionsIn, functionValue } from '../../symbolic/read/values.js'
import { hasKinks } from '../../symbolic/structure/kinks.js'
import type { ProblemFile } from '../format/format.js'
import { type Declared, readEntries, requireOrdinary } from './state-rates.js'

/** A stiff group of d states takes a factorisation of order 16 d. */
const mostStates = 200

function declare({ indices }: SpaceScope, key: string, source: Declared['source']): Declared {
  const path = ['states', key]
  const { head, over = [] } = declared(key)
  const axes = indices.named(over, path)
  const inOrder = indices.axes.filter((axis) => axes.includes(axis))
  if (axisNames(axes) !== axisNames(inOrder))
    refuse(`a state takes each index once, in the order of their declaration: ${axisNames(inOrder)}`, path)
  return { name: requireName(head, path), axes, path, source }
}

/** The strongly connected groups, each after all that it needs. */
function groupsOf(states: readonly State[]): number[][] {
  const places = new Map(states.map(({ mark }, k) => [mark.args[0], k]))
  const needs = states.map(({ rate, initial }) =>
    reachable([rate, initial], isMarked).flatMap((node) => places.get(node) ?? []),
  )
  const reach = states.map((_, k) => {
    const found = new Set([k])
    for (const j of found) for (const next of needs[j]) found.add(next)
    return found
  })
  return reach
    .map((_, k) => [...reach.keys()].filter((j) => reach[k].has(j) && reach[j].has(k)))
    .filter((group, k) => group[0] === k)
    .sort(([a], [b]) => reach[a].size - reach[b].size)
}

/** One function whose indices are free, from one for each of their values. */
function family({ indices }: SpaceScope, { axes }: Declared, entries: readonly Expr[]): Expr {
  const at = flatPosition(axes.map((axis) => indices.nodeOf(axis)))
  return addAll(entries.map((entry, k) => choose(call('equal', at, constant(k)), entry, constant(0))))
}

/** Makes each state a name of the scope, and returns the names. */
export function readStates(scope: SpaceScope, source: ProblemFile['states'] = {}): string[] {
  const all = Object.keys(source).map((key) => declare(scope, key, source[key]))
  if (all.length === 0) return []
  const { mesh } = scope
  if (!(mesh instanceof PanelMesh) || mesh.H.interval[0] === -Infinity)
    refuse('states need L² on an interval that has a start, such as space: {L2: {interval: [0, 1]}}', ['states'])
  const count = all.reduce((sum, { axes }) => sum + countOf(axes), 0)
  if (count > mostStates) refuse(`there are ${count} states, and the limit is ${mostStates}`, ['states'])
  const grid = new TimeGrid(mesh.H.quadrature)
  const { node } = grid
  const entries = all.flatMap((state) => Array.from({ length: countOf(state.axes) }, (_, k) => ({ state, k })))
  // Until a state is solved, an input of its own stands for it.
  const values = entries.map(() =>
    load(makeNode<Input>(undefined, [], { kind: 'input', length: node.size, inputs: Z, degree: 1 }), node),
  )
  for (const state of all) {
    const own = (): Expr[] => values.filter((_, j) => entries[j].state === state)
    scope.supply(state.name, state.path, () => functionValue(node, family(scope, state, own())))
  }
  const read = (members: readonly number[]): State[] => {
    const owners = new Set(members.map((j) => entries[j].state))
    const formulas = new Map([...owners].map((state) => [state, readEntries(scope, node, state)]))
    // A name under `where` that uses a state is read anew once the state is solved.
    for (const [name, value] of scope.values) if (expressionsIn(value).some(isMarked)) scope.values.delete(name)
    return members.map((j) => {
      const { state, k } = entries[j]
      return { ...(formulas.get(state) as ReturnType<typeof readEntries>)(k), mark: values[j] }
    })
  }
  for (const group of groupsOf(read([...entries.keys()]))) {
    const states = read(group)
    const marks = new Set(states.map(({ mark }) => mark))
    for (const state of states) requireOrdinary(state, marks)
    const isKinked = states.some(({ rate }) => hasKinks(rate, Z))
    for (const [a, solution] of solveStates(grid, states, isKinked).entries()) {
      mesh.states.set(solution.values, solution)
      values[group[a]] = load(solution.values, node)
    }
  }
  return all.map(({ name }) => name)
}
