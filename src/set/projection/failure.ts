// The ways in which a projection fails.
import { ProjectionError } from '../convex-set.js'

export function emptySet(because: string): ProjectionError {
  return new ProjectionError('empty', `the set is empty: ${because}`)
}

export function contradictoryRows(): ProjectionError {
  return emptySet('its linear constraints contradict each other')
}

/** Only for a caller that holds supporting half-spaces of the sets which contradict each other, up to rounding. */
export function noCommonPoint(): ProjectionError {
  return emptySet('no point meets all of its constraints')
}

export function inexactProjection(): ProjectionError {
  return new ProjectionError(
    'inexact',
    'the solver could not project onto the set, and found no proof that it is empty; its iteration can fail where curved constraints only touch, have kinks or differ much in scale',
  )
}
