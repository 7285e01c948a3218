// A key such as `ship[plant, market]` or `price[east]`, and the unknowns that it stands for.
import type { Vector } from '../../linalg/vector.js'
import { excerpt, type Path, refuse, suggestion, within } from '../../symbolic/fault.js'
import type { Axis } from '../../symbolic/read/model/axis.js'
import { spread } from '../../symbolic/read/model/free-indices.js'
import { declared } from '../../symbolic/read/names.js'
import { readValue } from '../../symbolic/read/read.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { coordinatesIn } from '../../symbolic/read/shapes.js'
import { plainName } from '../../symbolic/read/text/spelling.js'
import { isFunctionOn } from '../../symbolic/read/values.js'

export interface Target {
  /** From 0. */
  readonly coordinates: Vector
  readonly axes: readonly Axis[]
  /** Of a function, how many values it has for each combination of the indices. */
  readonly nodes?: number
}

export function readTarget(scope: SpaceScope, key: string, path: Path): Target {
  const name = plainName(declared(key).head)
  if (!scope.variables.has(name)) {
    const advice = suggestion(name, [...scope.variables.keys()], 'the variables')
    refuse(`"${excerpt(name)}" is not a variable; ${advice}`, path)
  }
  return within(path, () => {
    const given = readValue(scope, key, path)
    const value = spread(scope, given)
    const coordinates = coordinatesIn(value) ?? refuse(`${excerpt(key)} is not a variable`)
    if (isFunctionOn(scope.mesh, given) && value.kind === 'vector')
      return { coordinates, axes: value.axes?.slice(0, -1) ?? [], nodes: given.entries.length }
    return {
      coordinates,
      axes: value.kind === 'vector' ? (value.axes ?? [{ name: ':', size: coordinates.length }]) : [],
    }
  })
}
