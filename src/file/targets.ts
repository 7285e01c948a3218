// A key such as `ship[plant, market]` or `price[east]`, and the formula that it gives to each of its unknowns.
import type { Vector } from '../linalg/vector.js'
import type { SpaceScope } from '../symbolic/compile/compile.js'
import { excerpt, type Path, refuse, suggestion, within } from '../symbolic/fault.js'
import type { Entries } from '../symbolic/graph/tables.js'
import type { Axis } from '../symbolic/read/axis.js'
import { coordinatesIn } from '../symbolic/read/coordinates.js'
import { shaped, spread } from '../symbolic/read/free-indices.js'
import { declared } from '../symbolic/read/names.js'
import { readValue } from '../symbolic/read/read.js'
import { plainName } from '../symbolic/read/spelling.js'
import { settled, type Value } from '../symbolic/read/values.js'

export interface Target {
  /** From 0. */
  readonly coordinates: Vector
  readonly axes: readonly Axis[]
}

export function readTarget(scope: SpaceScope, key: string, path: Path): Target {
  const name = plainName(declared(key).head)
  if (!scope.variables.has(name)) {
    const advice = suggestion(name, [...scope.variables.keys()], 'the variables')
    refuse(`"${excerpt(name)}" is not a variable; ${advice}`, path)
  }
  return within(path, () => {
    const value = spread(scope, readValue(scope, key, path))
    const coordinates = coordinatesIn(value) ?? refuse(`${excerpt(key)} is not a variable`)
    return {
      coordinates,
      axes: value.kind === 'vector' ? (value.axes ?? [{ name: ':', size: coordinates.length }]) : [],
    }
  })
}

export function entriesFor(scope: SpaceScope, { axes }: Target, value: Value): Entries {
  return settled(shaped(scope, value, axes).entries)
}
