// What every key of a file is read against.
import type { Vector } from '../linalg/vector.js'
import type { SpaceScope } from '../symbolic/read/scope.js'
import type { Sources } from './sources.js'

export interface Context {
  readonly scope: SpaceScope
  readonly sources: Sources
  /** Where the searches of the set begin. */
  readonly start: Vector
}
