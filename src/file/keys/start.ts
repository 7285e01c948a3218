// The keys `start` and `exact`.
import type { Vector } from '../../linalg/vector.js'
import { type Path, refuse, within } from '../../symbolic/fault.js'
import { readValue } from '../../symbolic/read/read.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { constantsOf, entriesOver } from '../../symbolic/read/shapes.js'
import { expressionsIn } from '../../symbolic/read/values.js'
import type { ProblemFile, VectorSource } from '../format/format.js'
import type { Sources } from '../sources.js'
import { readTarget } from './target.js'
import { definitionOver } from './where.js'

/** Later values replace earlier ones. */
function byName(scope: SpaceScope, sources: Sources, given: readonly [string, unknown, Path][]): Vector {
  const start = new Float64Array(scope.H.dimension)
  for (const [key, source, path] of given) {
    const target = readTarget(scope, key, path)
    const value = readValue(scope, definitionOver(sources, source, target.axes, path), path)
    const values = within(path, () => constantsOf(scope, entriesOver(scope, target, value)))
    for (const [k, j] of target.coordinates.entries()) start[j] = values[k]
  }
  return start
}

export function readStart(
  scope: SpaceScope,
  sources: Sources,
  source: ProblemFile['start'] = 0,
  key = 'start',
): Vector {
  const path = [key]
  if (typeof source === 'string' && scope.variables.size > 0) {
    const isIndexed = scope.indices.freeIn(expressionsIn(readValue(scope, source, path))).length > 0
    if (isIndexed)
      return byName(
        scope,
        sources,
        [...scope.variables.keys()].map((name) => [name, source, path]),
      )
  }
  if (typeof source !== 'object' || Array.isArray(source) || 'file' in source)
    return sources.vector(scope, source as VectorSource, path)
  if (scope.variables.size === 0) refuse('values by name need variables; give a number, a list or a formula', path)
  return byName(
    scope,
    sources,
    Object.entries(source).map(([key, value]) => [key, value, [...path, key]]),
  )
}
