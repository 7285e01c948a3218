// The conditions of a generalised game are not pseudomonotone, so where a search fails, one from elsewhere may not.

import type { OpenProblem } from '../../problem/open-problem.js'
import { describe } from '../../set/description/conditions.js'
import { type Failure, type Reports, reportOf } from '../auto/report.js'
import { coordinatesOf, type OnCoordinates } from '../linearise/coordinates.js'
import { lastResort } from '../linearise/sizes.js'
import { furtherStarts } from '../roots/restarts.js'

/** Each is a whole turn of Newton and the interior path, so they are few. */
const restarts = 6

/** The search up to the end of its first turn on the explicit conditions, which is quick and mostly enough. */
function* opening<V>(search: Reports<V>): Reports<V, Failure<V> | 'cut'> {
  for (let wasExplicit = false; ; ) {
    const { done, value } = search.next()
    if (done) return value
    if (value && wasExplicit && !value.point) return 'cut'
    wasExplicit ||= value?.point !== undefined
    yield value
  }
}

/** Only an empty set, or a start near which F is undefined, ends the searches early. */
export function* fromManyStarts<V>(oracle: OpenProblem<V>, start: V, search: (from: V) => Reports<V>): Reports<V> {
  // Newton's step from one of many equilibria may lead to any other, so a start that is one is kept.
  if (oracle.problem.set.contains(start) && Number.isFinite(oracle.space.norm(oracle.operator(start))))
    yield reportOf(start, Infinity, true)
  const first = yield* opening(search(start))
  if (first === 'undefined' || (typeof first === 'object' && first.weights)) return first
  const { oracle: flat, to, from } = coordinatesOf(oracle) as OnCoordinates<V>
  const centre = to(oracle.project(start)).slice()
  const scales = centre.map(lastResort)
  for (const x of furtherStarts(centre, describe(flat.problem.set).linear, () => [scales], restarts))
    yield* opening(search(from(x)))
  return first === 'cut' ? yield* search(start) : 'stalled'
}
