// An affine problem from cold: along the central path, with a try at the active set whenever its sides look clear.
import { clampInto, type Vector } from '../../linalg/vector.js'
import { ActiveSet, patience } from './active-set.js'
import { CentralPath, type Linearisable } from './central-path.js'
import { type Kkt, measure, type PrimalDual, primalDual } from './kkt.js'
import type { SaddleSystem } from './saddle-system.js'
import type { Units } from './units.js'

/** `exact`: each equation holds to the rounding of its own terms. `close`: the path ended, but no sides confirmed it. */
export interface Solved {
  readonly outcome: 'exact' | 'close'
  readonly point: PrimalDual
  /** Its largest entry, in units. Far enough along a ray or a contradiction, any point meets its equations up to rounding. */
  readonly reach: number
}

/** The gap at which sides that have stopped changing are first tried. After a miss it must fall by `retry`. */
const firstTry = 1e-4
const retry = 100
/** A try that finds more wrong sides than so many, and so many for each that the last step changed, has gone astray. */
const [mendable, mendablePerChange] = [20, 4]
/** A limit that is still in doubt at this gap has a slack and a multiplier that are both noise. */
const lastGap = 1e-28
/** The distance from the end within which a point is `close`. */
const closeDistance = 1e-8

export function solved(outcome: Solved['outcome'], point: PrimalDual, { size }: Units): Solved {
  const { x, y } = point
  let reach = 0
  for (let k = 0; k < size.length; k++)
    reach = Math.max(reach, Math.abs(k < x.length ? x[k] : y[k - x.length]) / size[k] || 0)
  return { outcome, point, reach }
}

export function* followToEnd(
  kkt: Kkt,
  system: SaddleSystem,
  units: Units,
  x: Vector,
): Generator<void, Solved | undefined> {
  const { n, low, high, K } = kkt
  const point = new Float64Array(low.length)
  clampInto(point.subarray(0, n), x, low, high)
  const conditions: Linearisable = {
    n,
    low,
    high,
    isAffine: true,
    evaluate: (at, image, terms) => measure(kkt, at, image, terms),
    derivative: () => K,
  }
  const path = new CentralPath(conditions, system, units, point)
  const activeSet = new ActiveSet(kkt, system, units)
  let close: PrimalDual | undefined
  let nearest = closeDistance
  let nextTry = firstTry
  for (const _ of path.steps()) {
    yield
    if (path.distance < nearest) [close, nearest] = [primalDual(kkt, point, path.sides), path.distance]
    const doubt = path.gap * Math.max(1, (path.changes / 2) ** 2)
    // A residual that is left when the gap has gone is rounding, or work for the active set.
    if (doubt > nextTry || (path.residual > firstTry && path.gap > firstTry * firstTry)) continue
    const exact = yield* activeSet.run(point, path.sides, 0, mendable + mendablePerChange * path.changes)
    if (exact) return solved('exact', exact, units)
    if (activeSet.error < nearest) [close, nearest] = [activeSet.answer(), activeSet.error]
    if (path.gap < lastGap) break
    nextTry = doubt / retry
  }
  // Where M is not monotone the path may break off, and yet have found most of the sides.
  const exact = close ? undefined : yield* activeSet.run(point, path.sides, patience)
  if (exact) return solved('exact', exact, units)
  return close && solved('close', close, units)
}
