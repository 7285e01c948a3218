// Weighs a point where no Jacobian can be had, by Newton's method with Krylov steps. Only a solve that brings the
// residual down to rounding is evidence.

import { gmres } from '../../linearise/gmres.js'
import { differenceShare } from '../../linearise/probes.js'
import { lastDigits, noiseSpread, roundingLevel } from '../../linearise/rounding.js'
import { against } from '../../linearise/terms.js'
import { diedOut } from '../flat-ground.js'
import { farOut, type Ground, radiusOf, type Verdict } from '../verdict.js'
import type { Frame } from './frame.js'

/** A difference that is too long is taken again this many times shorter. */
const shortening = 100
/** A solve can gain no more than its products, which are differences, are accurate. For a probe, half the digits do. */
const [deepestSolve, shallowSolve] = [1e-6, 1e-3]
/** The shortest difference that rounding leaves any digits of. */
const shortestStep = 1e-11
/** Enough for steps that only halve the residual, as at a multiple root. */
const mostRounds = 40
/** A displaced point has come back once this share of the displacement is left. */
const returned = 0.01
/** A Newton step on a sound model leaves less than this share of the residual. */
const briskGain = 0.1
/** Flat directions are followed over this share of the unknown. */
const longWay = 0.5

interface Rest<V> {
  readonly point: V
  readonly residual: number
  /** The least stiffness met by the step that failed, if one did. */
  readonly softest?: number
}

class Descent<V> {
  /** The least stiffness that any solve has met. */
  softest = Infinity
  readonly size: number
  readonly noise: number

  constructor(
    readonly frame: Frame<V>,
    private readonly mostSteps: number,
    radius: number,
    value: V,
  ) {
    const { space: H, point, extent, residual } = frame
    const change = (share: number): number => H.distance(residual(H.combine(1, point, share, extent)), value)
    this.size = H.norm(extent)
    this.noise = Math.max(2 * change(4 * Number.EPSILON), (roundingLevel * change(radius)) / radius)
  }

  /** Newton's steps from `from`, for as long as they halve the residual and the point is not `enough`. */
  settle(from: V, value: V, depth: number, enough: (point: V) => boolean = () => false): Rest<V> {
    const { space: H, residual, product } = this.frame
    let [point, r, length] = [from, value, H.norm(value)]
    for (
      let round = 0, step = differenceShare * this.size;
      round < mostRounds && length > this.noise && !enough(point);
      round++
    ) {
      const [at, here] = [point, r]
      const difference = (v: V): V => H.scale(1 / step, H.subtract(here, residual(H.combine(1, at, -step, v))))
      const limits = {
        target: Math.max(depth * length, this.noise / 2),
        mostSteps: this.mostSteps,
        longestMove: this.size,
      }
      const { basis, coefficients, softest } = gmres(H, product?.(at, step) ?? difference, r, limits)
      const move = H.linearCombination(coefficients, basis)
      const next = H.subtract(point, move)
      const found = residual(next)
      const [left, isShortest] = [H.norm(found), step <= shortestStep * this.size]
      // A difference that is longer than the way left reaches across a kink or a multiple root.
      const isTooLong = H.norm(move) < step && !isShortest && !(left < length * briskGain)
      if (isTooLong) step = Math.max(shortestStep * this.size, step / shortening)
      if (left < length) [point, r] = [next, found]
      if (!(left < length / 2) && !isTooLong) return { point, residual: Math.min(left, length) || length, softest }
      this.softest = Math.min(this.softest, softest)
      length = H.norm(r)
    }
    return { point, residual: length }
  }

  /** Where Newton's steps lead from a point this far from a solution. */
  displaced({ point: solution }: Rest<V>, way: V, length: number, enough?: (point: V) => boolean): Rest<V> {
    const { space: H, residual } = this.frame
    const point = H.combine(1, solution, length / H.norm(way), way)
    return this.settle(point, residual(point), shallowSolve, enough)
  }

  /** What a move in the last digits does beyond a straight line: rounding, for a map that is computed less well. */
  roughness({ point }: Rest<V>): number {
    const { space: H, extent, residual } = this.frame
    const at = (share: number): V => residual(H.combine(1, point, lastDigits * share, extent))
    return 2 * H.norm(H.linearCombination([1, -2, 1], [at(-1), at(0), at(1)]))
  }
}

/** A solution, and a direction in which Newton's steps did not draw a point back to it. */
interface SoftGround<V> {
  readonly from: Rest<V>
  readonly along: V
  /** What is left of the residual there. */
  readonly noise: number
  /** The direction is that of the way that the run came. */
  readonly hasTravelled: boolean
}

/** None if that direction is flat for a long way, and not because a force has faded; or stiff enough after all. */
function objectionAmongMany<V>(descent: Descent<V>, ground: SoftGround<V>, tolerance: number): Ground | undefined {
  const { frame, size } = descent
  const { space: H, residual, wholeTravel } = frame
  const { from, along, noise, hasTravelled } = ground
  // So far out, rounding could hide a force as large as that at the start.
  const origin = H.subtract(frame.point, wholeTravel)
  if (H.norm(origin) < farOut * H.norm(frame.point) && noise > tolerance * H.norm(residual(origin))) return 'drift'
  const ahead = descent.displaced(from, along, longWay * size)
  const level = noiseSpread * Math.max(noise, roundingLevel * size * (descent.softest < Infinity ? descent.softest : 0))
  const stretch = H.subtract(ahead.point, from.point)
  const times = Math.max(1, H.inner(wholeTravel, stretch) / H.inner(stretch, stretch))
  const behind = H.combine(1, from.point, -times, stretch)
  const forceAt = (share: number): number => H.norm(residual(H.combine(1, behind, share * times, stretch)))
  const quiet = ahead.residual <= level ? level : roundingLevel * forceAt(0)
  const excess = (share: number): number => {
    const force = forceAt(share)
    return force <= quiet ? 0 : force
  }
  const isFlat = ahead.residual <= quiet && H.norm(stretch) > (longWay * size) / 2
  if (isFlat) return hasTravelled && diedOut(excess) ? 'drift' : undefined
  // A step may fail at a kink, or along a direction that is too soft for differences. What it met tells which.
  const unsettled = ahead.residual > quiet ? [ahead.residual / H.norm(stretch), ahead.softest ?? Infinity] : []
  const blur = noise / Math.min(descent.softest, ...unsettled)
  return blur > (radiusOf(tolerance) * frame.scale) / 2 ? 'ill-conditioned' : undefined
}

/** A Krylov solve takes at most `mostSteps`. The verdict is open if that was not enough. */
export function weighByKrylov<V>(frame: Frame<V>, tolerance: number, mostSteps: number): Verdict<V> {
  const { space: H, residual, rows } = frame
  const radius = radiusOf(tolerance)
  const value = residual(frame.point)
  const descent = new Descent(frame, mostSteps, radius, value)
  const { size } = descent
  const found = descent.settle(
    frame.point,
    value,
    deepestSolve,
    (point) => H.distance(point, frame.point) > size * longWay,
  )
  const witness = frame.locate(found.point)
  const distance = frame.error(found.point)
  const floor = found.residual <= descent.noise ? descent.noise : Math.max(descent.noise, descent.roughness(found))
  const noise = Math.max(descent.noise, found.residual)
  const verdict = (objection?: Ground): Verdict<V> => ({ objection, rows, error: null, witness })
  if (!(rows <= tolerance)) return verdict('residual')
  if (!(distance <= radius / 2)) return verdict('ill-conditioned')
  if (!(found.residual <= Math.min(noiseSpread * floor, Math.max(descent.noise, tolerance * size))))
    return { ...verdict('ill-conditioned'), isOpen: true }

  // Solve again from further along the way that the run came. An isolated solution draws the point back.
  const hasTravelled = H.norm(frame.travel) > radius * size
  const way = hasTravelled ? frame.travel : frame.extent
  if (H.norm(way) === 0) return verdict()
  const length = Math.max(radius, differenceShare / shallowSolve) * size
  const apart = (point: V): number => H.distance(point, found.point)
  const blur = (): number => against(noise / descent.softest, frame.scale)
  const again = descent.displaced(
    found,
    way,
    length,
    (point) => apart(point) <= returned * length && blur() <= radius / 4,
  )
  if (apart(again.point) <= returned * length) {
    const error = distance + Math.min(blur(), apart(again.point) / frame.scale)
    return error <= radius / 2 ? { rows, error, witness } : verdict('ill-conditioned')
  }
  const ground = { from: found, along: H.subtract(again.point, found.point), noise, hasTravelled }
  return verdict(objectionAmongMany(descent, ground, tolerance))
}
