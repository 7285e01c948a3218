// The same problem in other terms, for a solver that wants coordinates, or other units.
import { coordinateName } from '../space/chart.js'
import { isCoordinateSpace } from '../space/coordinate-space.js'
import type { Problem } from './problem.js'

/** What a message calls coordinate k of the unknown. */
export function unknownName<V>({ space }: Problem<V>, k: number): string {
  return isCoordinateSpace(space) ? coordinateName(space, k) : `x[${k}]`
}
