// A set with a known projection, cut by a ball or a band. The cut has one multiplier, which a root search finds.
import { checkpoint } from '../../linalg/checkpoint.js'
import { risingRoot } from '../../linalg/root.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import type { Ball, Band } from '../description/shape.js'
import { inexactProjection, noCommonPoint } from './failure.js'

/** y = argmin { step · g(y) + ½‖y − z‖² } on some set, for a penalty g. For a projection there is none. */
export interface Resolved<V> {
  readonly y: V
  /** The element of ∂g(y) for which z − y − step · s is normal to the set. Call it before z and y are recycled. */
  readonly s?: () => V
}

export type Resolvent<V> = (z: V, step: number) => Resolved<V>

/** Stands for 0 where a step must stay positive. */
const vanishing = 1e-100

/** A search for a member goes this many times farther than every length in sight. */
export const horizon = 1e9

/** What rounding leaves of a length, after the few operations of a projection. */
export const roundingShare = 16 * Number.EPSILON

/** A set that misses a ball by no more than this many roundings touches it. */
const touching = 100

/** z and the step shrink towards the centre until the answer is inside the ball. */
function cutByBall<V>(H: HilbertSpace<V>, { center, radius }: Ball<V>, inner: Resolvent<V>): Resolvent<V> {
  const rounding = 4 * Number.EPSILON * (radius + H.norm(center))
  let atCenter: number | undefined
  let lastReach = radius
  return (z, step) => {
    let result = inner(z, step)
    if (!(H.distance(result.y, center) - radius > 2 * rounding)) return result
    const excessAt = (share: number): number => {
      checkpoint()
      result = inner(share > 0 ? H.combine(1 - share, center, share, z) : center, step * (share || vanishing))
      const excess = H.distance(result.y, center) - radius
      return Math.abs(excess) <= rounding ? 0 : excess
    }
    if (atCenter === undefined || atCenter >= 0) atCenter = excessAt(0)
    // The member nearest the centre is outside the ball.
    if (atCenter > touching * rounding) throw noCommonPoint()
    if (atCenter >= 0) return result
    const distance = H.distance(z, center) || radius
    lastReach = (risingRoot(excessAt, atCenter, lastReach / distance, 1) ?? 1) * distance || radius
    return result
  }
}

/** Each ball nests one more root search, so more than this many are left to iteration. */
export const mostBalls = 2

/** The same resolvent on the part of its set that lies within the balls. */
export function cutByBalls<V>(H: HilbertSpace<V>, balls: readonly Ball<V>[], core: Resolvent<V>): Resolvent<V> {
  return balls.reduce((inner, ball) => cutByBall(H, ball, inner), core)
}

/** Each push of this many times a point's size gains as many digits on a round set, and the pushes are to gain all. */
const pushLength = 1e3
const mostPushes = 8

/** Whether the set is seen to end short of a plane: a member stays put when it is pushed along the unit vector to it. */
function fallsShort<V>(
  H: HilbertSpace<V>,
  project: (z: V) => V,
  from: V,
  toward: V,
  shortfallOf: (y: V) => number,
): boolean {
  for (let y = from, round = 0; round < mostPushes; round++) {
    const push = pushLength * (H.norm(y) + Math.abs(shortfallOf(y)))
    const next = project(H.combine(1, y, push, toward))
    if (H.distance(next, y) <= roundingShare * push) return shortfallOf(next) > roundingShare * push
    y = next
  }
  return false
}

/** Each round that starts nearer the answer gains many digits, so this many span all the exponents. */
const mostRounds = 24

/** Moves z along the normal until the answer is inside the band. The error is the rounding of z. */
function searchAlong<V>(H: HilbertSpace<V>, { normal, lower, upper }: Band<V>, inner: Resolvent<V>): Resolvent<V> {
  const length = H.norm(normal)
  const gapOf = (y: V, bound: number): number => {
    const gap = H.inner(normal, y) - bound
    return Math.abs(gap) <= 8 * Number.EPSILON * length * H.norm(y) ? 0 : gap / length
  }
  return (z, step) => {
    let result = inner(z, step)
    const bound = gapOf(result.y, upper) > 0 ? upper : gapOf(result.y, lower) < 0 ? lower : undefined
    if (bound === undefined) return result
    if (length === 0) throw noCommonPoint()
    const search = (from: V, resolve: (v: V) => Resolved<V>): void => {
      const gap = gapOf(result.y, bound)
      const shortfallAt = (move: number): number => {
        checkpoint()
        result = resolve(H.combine(1, from, (-Math.sign(gap) * move) / length, normal))
        return -Math.sign(gap) * gapOf(result.y, bound)
      }
      const limit = (step > 0 ? 1 / vanishing : horizon) * (H.norm(from) + H.norm(result.y) + Math.abs(gap))
      if (risingRoot(shortfallAt, -Math.abs(gap), Math.abs(gap), limit) !== undefined) return
      const toward = H.scale(-Math.sign(gap) / length, normal)
      const shortfallOf = (y: V): number => Math.sign(gap) * gapOf(y, bound)
      throw fallsShort(H, (v) => inner(v, step * vanishing).y, result.y, toward, shortfallOf)
        ? noCommonPoint()
        : inexactProjection()
    }
    search(z, (v) => inner(v, step))
    // A long move has too few digits to land on the plane, so the last of it starts from y itself.
    const found = result
    for (let round = 0; round < mostRounds && Math.abs(gapOf(result.y, bound)) > 0; round++) {
      search(result.y, (v) => ({ ...found, y: inner(v, step * vanishing).y }))
    }
    return result
  }
}

/** z is brought to this many times y's size from y, if that leaves less than the share of its distance. */
const [nearReach, worthwhileShare] = [30, 0.1]
/** A round that changes y by this share has only changed its rounding. */
const lastChange = 1e-14

/** The same resolvent on the part of its set that lies within the band. */
export function cutByBand<V>(H: HilbertSpace<V>, band: Band<V>, inner: Resolvent<V>): Resolvent<V> {
  const resolve = searchAlong(H, band, inner)
  return (z, step) => {
    let result = resolve(z, step)
    // Every point between y and z has the same answer, and a nearer one rounds less.
    for (let round = 0, change = Infinity; round < mostRounds && change > lastChange * H.norm(result.y); round++) {
      const { y } = result
      const share = (nearReach * H.norm(y)) / H.distance(y, z)
      if (!(share > 0 && share < worthwhileShare)) break
      result = resolve(H.combine(1 - share, y, share, z), share * step)
      change = H.distance(y, result.y)
    }
    return result
  }
}
