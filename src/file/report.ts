// The values that a file asks to see beside the solution.
import type { Vector } from '../linalg/vector.js'
import type { SpaceScope } from '../symbolic/compile/compile.js'
import { excerpt, type Path, refuse, within } from '../symbolic/fault.js'
import { listOf } from '../symbolic/graph/tables.js'
import { countOf } from '../symbolic/read/axis.js'
import { shaped, spread } from '../symbolic/read/free-indices.js'
import { declared, isName } from '../symbolic/read/names.js'
import { readValue } from '../symbolic/read/read.js'
import type { Formula } from '../symbolic/read/scope.js'
import { plainName } from '../symbolic/read/spelling.js'
import { describe, settled } from '../symbolic/read/values.js'
import { compileValues, later } from '../symbolic/structure/curves.js'
import type { ProblemFile } from './format.js'
import type { LoadedProblem, Quantity } from './loaded.js'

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

function readItem(scope: SpaceScope, { key, formula, path }: Item): [name: string, at: (x: Vector) => Quantity] {
  const { head, over } = declared(key ?? `${formula}`)
  const isWhole = over?.every((each) => scope.indices.get(plainName(each)))
  const name = (isWhole ? head : (key ?? `${formula}`)).trim()
  const given = readValue(scope, formula, path)
  const value = over && isWhole ? shaped(scope, given, scope.indices.named(over, path)) : spread(scope, given)
  if (value.kind === 'matrix') refuse(`this is ${describe(value)}; report its rows, or give it indices`)
  const entries = settled(value.kind === 'number' ? listOf([value.expr]) : value.entries)
  const isNodal = value.kind === 'number' || (scope.mesh && value.pointwise)
  const axes = isNodal ? [] : (value.axes ?? [{ name: 'i', size: entries.length }])
  // Later items may use this one.
  const isNew = key !== undefined && isName(plainName(name)) && !scope.knownNames().includes(plainName(name))
  if (isNew) scope.define(key, formula, path)
  const values = later(() => compileValues(entries))
  return [name, (x) => ({ name, axes, values: values()(x) })]
}

export function readReport(scope: SpaceScope, source: Source | undefined): Pick<LoadedProblem, 'report' | 'reported'> {
  if (source === undefined) return {}
  const items = new Map<string, (x: Vector) => Quantity>()
  for (const item of itemsIn(source, ['report'])) {
    const [name, at] = within(item.path, () => readItem(scope, item))
    if (items.has(name)) refuse(`"${excerpt(name)}" is reported twice`, item.path)
    items.set(name, at)
  }
  const reported = (x: Vector): Quantity[] => [...items.values()].map((at) => at(scope.H.vector(x)))
  const plain = ({ name, axes, values }: Quantity): [string, number | Vector] => [
    name,
    axes.length === 0 && values.length === 1 ? values[0] : values,
  ]
  return { reported, report: (x) => Object.fromEntries(reported(x).map(plain)) }
}

export function byVariable({ variables }: SpaceScope): LoadedProblem['byVariable'] {
  const all = [...variables.values()]
  if (all.every(({ axes }) => axes.length === 0)) return undefined
  return (x) => all.map(({ name, axes, first }) => ({ name, axes, values: x.slice(first, first + countOf(axes)) }))
}
