// Krylov steps see only a norm. A frame scales the normal map so that this norm is fair to every part of it.

import { seededRandom } from '../../../linalg/random.js'
import { largest, type Vector } from '../../../linalg/vector.js'
import { type CoordinateSpace, euclidean } from '../../../space/coordinate-space.js'
import { functionBlocks } from '../../../space/meaning.js'
import { differenceShare, movesOfAbout } from '../../linearise/probes.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { lastResort } from '../../linearise/sizes.js'
import { against, worstAgainst } from '../../linearise/terms.js'
import { radiusOf, type Setting } from '../verdict.js'
import type { NormalMap } from './normal-map.js'

/** The normal map in scaled unknowns u and scaled rows. */
export interface Frame<V> extends Omit<NormalMap<V>, 'x'> {
  /** A move as large as the unknowns are. */
  readonly extent: V
  /** The length against which a doubt in u counts. A force on the edge of the set adds to u, but not to this. */
  readonly scale: number
  /** The way that the run came, and that way cut down to `extent`. */
  readonly wholeTravel: V
  readonly travel: V
  /** The largest row at the point under test, against its terms. */
  readonly rows: number
  /** The distance from the point under test to that of u, against its size. */
  readonly error: (u: V) => number
}

/** In norm. A point that is as good as 0, where 0 is a solution, is measured by the start. */
export function normFrame<V>(map: NormalMap<V>, { start, tolerance, leftover }: Setting<V>): Frame<V> {
  const { space: H, x, point, residual, locate } = map
  const [fallback, value] = [H.norm(start) || 1, residual(point)]
  const isSmall = H.norm(point) <= radiusOf(tolerance) * fallback
  const atZero = isSmall ? H.norm(residual(H.zero)) : Infinity
  const isZero =
    atZero <= leftover * H.norm(start) || (atZero <= roundingLevel * fallback && isDeaf(map, value, tolerance))
  const size = isZero ? fallback : H.norm(point) || H.norm(value)
  const along = [isZero ? start : point, point, value].find((v) => H.norm(v) > 0) ?? H.zero
  const way = H.subtract(x, start)
  const scaleAt = (solution: V): number => (H.norm(solution) > tolerance * size ? H.norm(solution) : size)
  return {
    ...map,
    point: isZero ? H.zero : point,
    extent: H.scale(size / (H.norm(along) || 1), along),
    scale: isZero ? size : Math.min(size, scaleAt(x)),
    wholeTravel: way,
    travel: H.scale(Math.min(1, size / (H.norm(way) || size)), way),
    rows: against(H.norm(value), size),
    error: (u) => {
      const solution = locate(u)
      return against(H.distance(x, solution), scaleAt(solution))
    },
  }
}

/** Whether the map does not feel a move by the tolerance, because it hides much larger terms. */
function isDeaf<V>({ space: H, point, residual }: NormalMap<V>, value: V, tolerance: number): boolean {
  return H.distance(residual(H.combine(1 + tolerance, point, tolerance, value)), value) === 0
}

/** Sizes within this factor of the largest are left alike, since uneven scaling slows Krylov steps. */
const evenRange = 1e3
/** One random move may happen to miss the terms of a row. */
const probes = 2

/** Steps in norm cannot see a coordinate whose weight is less than this share of another, so all then weigh alike. */
const faintWeight: number = Number.EPSILON

function evened(sizes: Vector): Vector {
  const top = largest(sizes) || 1
  return sizes.map((size) => Math.min(top, evenRange * size) || top)
}

/** Unknown by unknown and row by row. The terms of a row are found by moving all the unknowns at random. */
export function coordinateFrame(map: NormalMap<Vector>, setting: Setting<Vector>): Frame<Vector> {
  const { x } = map
  const { start, tolerance, leftover } = setting
  const H = map.space as CoordinateSpace
  if (functionBlocks(H).length > 0 || H.metric.kind === 'gram') return normFrame(map, setting)
  const random = seededRandom(1)

  const value = map.residual(map.point).slice()
  const isSmall = (entry: number, j: number): boolean =>
    entry !== 0 && Math.abs(entry) <= radiusOf(tolerance) * lastResort(start[j])
  const snapped = map.point.map((entry, j) => (isSmall(entry, j) ? 0 : entry))
  const atZero = map.point.some(isSmall) ? map.residual(snapped) : value
  const isZero = (j: number): boolean => snapped[j] === 0 && Math.abs(atZero[j]) <= leftover * Math.abs(start[j])
  const point = map.point.map((entry, j) => (isZero(j) ? 0 : entry))
  const own = map.point.map((entry, j) => (isZero(j) && entry !== 0 ? lastResort(start[j]) : Math.abs(entry)))
  const terms = value.map(Math.abs)
  for (let k = 0; k < probes; k++) {
    const found = map.residual(H.combine(1, map.point, differenceShare, movesOfAbout(own, random)))
    for (let i = 0; i < terms.length; i++) terms[i] += Math.abs(found[i] - value[i]) / differenceShare
  }
  // A step of 1/L makes a row's terms no larger than the value at which its unknown would match them.
  const sizes = own.map((size, j) => Math.max(size, terms[j]))
  const [across, down] = [evened(sizes), evened(terms)]
  const times = (v: Vector, by: Vector): Vector => v.map((entry, j) => entry * by[j])
  const over = (v: Vector, by: Vector): Vector => v.map((entry, j) => entry / by[j])
  const locate = (u: Vector): Vector => map.locate(times(u, across))
  const { product } = map
  const heaviest = largest(H.metric.weights)
  const space = H.metric.weights.some((weight) => weight < faintWeight * heaviest) ? euclidean(H.dimension) : H
  const extent = over(movesOfAbout(sizes, random), across)
  return {
    space,
    point: over(point, across),
    locate,
    residual: (u) => over(map.residual(times(u, across)), down),
    product:
      product &&
      ((u, step) => {
        const apply = product(times(u, across), step)
        return (v) => over(apply(times(v, across)), down)
      }),
    extent,
    scale: space.norm(extent),
    wholeTravel: over(H.subtract(x, start), across),
    travel: over(
      x.map((entry, j) => Math.max(-sizes[j], Math.min(sizes[j], entry - start[j]))),
      across,
    ),
    rows: worstAgainst(value, terms),
    error: (u) => {
      const solution = locate(u)
      const isKnown = (j: number): boolean => Math.abs(solution[j]) * tolerance > roundingLevel * evenRange * sizes[j]
      return worstAgainst(
        H.subtract(x, solution),
        solution.map((entry, j) => (isKnown(j) ? Math.abs(entry) : sizes[j])),
      )
    },
  }
}
