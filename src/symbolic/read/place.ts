// Where a piece of syntax stands, which decides what its names mean.
import type { Path } from '../fault.js'
import type { Axis } from './model/axis.js'
import type { Scope } from './scope.js'
import type { Syntax } from './text/syntax.js'
import type { Value } from './values.js'

/** The variable of a sum or an integral, or a parameter of a function. */
interface Binding {
  readonly value: Value
  /** How often it has been looked up, which tells whether a named formula depends on it. */
  uses: number
}

type Bindings = ReadonlyMap<string, Binding>

export interface Place {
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
  /** Inside square brackets, where an index is plainly a position. */
  readonly isSubscript?: boolean
}

export type Reader = (syntax: Syntax, place: Place) => Value

export function use(binding: Binding | undefined): Value | undefined {
  if (binding) binding.uses++
  return binding?.value
}

export function bind(place: Place, name: string, value: Value): Place {
  return { ...place, level: place.level + 1, bound: new Map(place.bound).set(name, { value, uses: 0 }) }
}

/** The index that the syntax is the bare name of. */
export function axisNamedBy({ kind, name }: Syntax, { scope, bound }: Place): Axis | undefined {
  return kind === 'name' && !bound.has(name) ? scope.indices.get(name) : undefined
}
