// The values that a file asks to see beside the solution.
import type { Vector } from '../../linalg/vector.js'
import { compileScalar, compileValues, later, onDemand } from '../../symbolic/compile/compile.js'
import { excerpt, type Path, refuse, within } from '../../symbolic/fault.js'
import { data, reachable } from '../../symbolic/graph/graph.js'
import { entriesOf, expressionsOf, listOf } from '../../symbolic/graph/tables.js'
import { evaluateAt } from '../../symbolic/read/mesh/calculus-forms.js'
import type { Mesh } from '../../symbolic/read/mesh/mesh.js'
import { requireNoPair } from '../../symbolic/read/mesh/pairs.js'
import { countOf } from '../../symbolic/read/model/axis.js'
import { shaped, spread } from '../../symbolic/read/model/free-indices.js'
import { declared, isName } from '../../symbolic/read/names.js'
import { readValue } from '../../symbolic/read/read.js'
import type { Formula, SpaceScope } from '../../symbolic/read/scope.js'
import { readScalar } from '../../symbolic/read/shapes.js'
import { plainName } from '../../symbolic/read/text/spelling.js'
import { describe, isFunctionOn, settled, type Value, vectorValue } from '../../symbolic/read/values.js'
import type { ProblemFile } from '../format/format.js'
import type { LoadedProblem, Quantity } from '../loaded.js'

type Source = NonNullable<ProblemFile['report']>

interface Item {
  /** Left out where the formula is its own name. */
  readonly key?: string
  readonly formula: Formula
  readonly path: Path
}

function itemsIn(source: Source, path: Path): Item[] {
  if (typeof source !== 'object') return [{ formula: source, path }]
  if (Array.isArray(source)) return source.flatMap((item, k) => itemsIn(item, [...path, k]))
  return Object.entries(source as Record<string, Formula>).map(([key, formula]) => ({
    key,
    formula,
    path: [...path, key],
  }))
}

/** A formula gives a value between the nodes better than its own values at the nodes would, as at a kink. */
function compileAtPoints(
  scope: SpaceScope,
  mesh: Mesh,
  f: Value,
  points: readonly (readonly number[])[],
): ((x: Vector) => Vector) | undefined {
  return onDemand(() => {
    const point = mesh.names.map((_, axis) =>
      vectorValue(entriesOf(data(Float64Array.from(points, (each) => each[axis]))), true),
    )
    const values = spread(scope, evaluateAt(mesh, f, point))
    return values.kind === 'vector' ? compileValues(settled(values.entries)) : undefined
  })()
}

function readItem(scope: SpaceScope, { key, formula, path }: Item): [name: string, at: (x: Vector) => Quantity] {
  const { head, over } = declared(key ?? `${formula}`)
  const hasIndices = over?.every((each) => scope.indices.get(plainName(each)))
  const name = (hasIndices ? head : (key ?? `${formula}`)).trim()
  const given = readValue(scope, formula, path)
  const { mesh, indices } = scope
  requireNoPair(given)
  const isFunction = isFunctionOn(mesh, given)
  const value =
    over && hasIndices && !isFunction ? shaped(scope, given, indices.named(over, path)) : spread(scope, given)
  if (value.kind === 'matrix') refuse(`this is ${describe(value)}; report its rows, or give it indices`)
  const entries = settled(value.kind === 'number' ? listOf([value.expr]) : value.entries)
  const stated = value.kind === 'number' ? [] : value.axes
  // The last axis of a function is that of the nodes.
  const axes = isFunction ? (stated?.slice(0, -1) ?? []) : (stated ?? [{ name: 'i', size: entries.length }])
  // Later items may use this one.
  const isNew = key !== undefined && isName(plainName(name)) && !scope.knownNames().includes(plainName(name))
  if (isNew) scope.define(key, formula, path)
  const values = later(() => compileValues(entries))
  const at = (x: Vector): Quantity['at'] =>
    mesh && isFunction ? (points) => compileAtPoints(scope, mesh, given, points)?.(x) : undefined
  const isIntegral =
    !isFunction &&
    reachable(expressionsOf(entries)).some(
      (node) => node.kind === 'sum' && node.parts.some(({ over }) => over.some(({ size }) => size === mesh?.size)),
    )
  return [name, (x) => ({ name, axes, isIntegral, values: values()(x), at: at(x) })]
}

/** One without indices is a number, unless it is a function. */
function byName(quantities: readonly Quantity[]): Record<string, number | Vector> {
  return Object.fromEntries(
    quantities.map(({ name, axes, values }) => [name, axes.length === 0 && values.length === 1 ? values[0] : values]),
  )
}

export function readReport(
  scope: SpaceScope,
  source: Source | undefined,
  formula?: string,
): Pick<LoadedProblem, 'report' | 'reported' | 'measure'> {
  const items = new Map<string, (x: Vector) => Quantity>()
  for (const item of itemsIn(source ?? [], ['report'])) {
    const [name, at] = within(item.path, () => readItem(scope, item))
    if (items.has(name)) refuse(`"${excerpt(name)}" is reported twice`, item.path)
    items.set(name, at)
  }
  const own = formula === undefined ? {} : { measure: compileScalar(scope, readScalar(scope, formula, ['measure'])) }
  if (source === undefined) return own
  const reported = (x: Vector): Quantity[] => [...items.values()].map((at) => at(scope.H.vector(x)))
  return { ...own, reported, report: (x) => byName(reported(x)) }
}

export function byVariable({ variables }: SpaceScope): LoadedProblem['byVariable'] {
  const all = [...variables.values()]
  if (all.every(({ axes }) => axes.length === 0)) return undefined
  return (x) => all.map(({ name, axes, first }) => ({ name, axes, values: x.slice(first, first + countOf(axes)) }))
}
