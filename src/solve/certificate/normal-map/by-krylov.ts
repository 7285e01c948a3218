// Weighs a point where no Jacobian can be had, by Newton's method with Krylov steps. Only a solve that brings the
// residual down to rounding is evidence.

import { gmres } from '../../linearise/gmres.js'
import { differenceShare } from '../../linearise/probes.js'
import { lastDigits, noiseSpread, roundingLevel } from '../../linearise/rounding.js'
import { against } from '../../linearise/terms.js'
import { diedOut } from '../flat-ground.js'
import { farOut, noVerdict, radiusOf, type Verdict } from '../verdict.js'
import type { Frame } from './frame.js'

/** A difference that is too long is taken again this many times shorter. */
const shortening = 100
/** A solve can gain no more than its products, which are differences, are accurate. */
const deepestSolve = 1e-6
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
}

class Descent<V> {
  /** The least stiffness that any solve has met. */
  softest = Infinity
  readonly size: number
  readonly noise: number

  constructor(
    private readonly frame: Frame<V>,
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
      if (!(left < length / 2) && !isTooLong) return { point, residual: Math.min(left, length) || length }
      this.softest = Math.min(this.softest, softest)
      length = H.norm(r)
    }
    return { point, residual: length }
  }

  /** What a move in the last digits does beyond a straight line: rounding, for a map that is computed less well. */
  roughness({ point }: Rest<V>): number {
    const { space: H, extent, residual } = this.frame
    const at = (share: number): V => residual(H.combine(1, point, lastDigits * share, extent))
    return 2 * H.norm(H.linearCombination([1, -2, 1], [at(-1), at(0), at(1)]))
  }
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
  if (!(rows <= tolerance)) return { objection: 'residual', rows, error: null, witness }
  if (!(distance <= radius / 2)) return { objection: 'ill-conditioned', rows, error: null, witness }
  if (!(found.residual <= Math.min(noiseSpread * floor, Math.max(descent.noise, tolerance * size))))
    return { ...noVerdict, objection: 'ill-conditioned', rows, witness }

  // Solve again from further along the way that the run came. An isolated solution draws the point back.
  const way = H.norm(frame.travel) > radius * size ? frame.travel : frame.extent
  const length = Math.max(radius, differenceShare / deepestSolve ** 0.5) * size
  if (H.norm(way) === 0) return { rows, error: null, witness }
  const displaced = (move: V, by: number, enough?: (point: V) => boolean): Rest<V> => {
    const point = H.combine(1, found.point, by / H.norm(move), move)
    return descent.settle(point, residual(point), deepestSolve ** 0.5, enough)
  }
  const apart = (point: V): number => H.distance(point, found.point)
  const blur = (): number => against(noise / descent.softest, size)
  const again = displaced(way, length, (point) => apart(point) <= returned * length && blur() <= radius / 4)
  if (apart(again.point) <= returned * length) {
    const error = distance + Math.min(blur(), apart(again.point) / size)
    return error <= radius / 2 ? { rows, error, witness } : { objection: 'ill-conditioned', rows, error: null, witness }
  }
  // So far out, rounding could hide a force as large as that at the start.
  const origin = H.subtract(frame.point, frame.wholeTravel)
  const isFarOut = H.norm(origin) < farOut * H.norm(frame.point)
  if (isFarOut && noise > tolerance * H.norm(residual(origin)))
    return { objection: 'drift', rows, error: null, witness }
  const ahead = displaced(H.subtract(again.point, found.point), longWay * size)
  const level = noiseSpread * Math.max(noise, roundingLevel * size * (descent.softest < Infinity ? descent.softest : 0))
  const stretch = H.subtract(ahead.point, found.point)
  const times = Math.max(1, H.inner(frame.wholeTravel, stretch) / H.inner(stretch, stretch))
  const behind = H.combine(1, found.point, -times, stretch)
  const forceAt = (share: number): number => H.norm(residual(H.combine(1, behind, share * times, stretch)))
  const quiet = ahead.residual <= level ? level : roundingLevel * forceAt(0)
  const excess = (share: number): number => {
    const force = forceAt(share)
    return force <= quiet ? 0 : force
  }
  const isFlat = ahead.residual <= quiet && H.norm(stretch) > (longWay * size) / 2
  // What is not flat, yet too soft to draw a point back from nearby, is ill-conditioned.
  const softness = Math.min(descent.softest, ahead.residual > quiet ? ahead.residual / H.norm(stretch) : Infinity)
  const isSoft = !isFlat && noise / softness > (radius * size) / 2
  if (isSoft) return { objection: 'ill-conditioned', rows, error: null, witness }
  return {
    objection: way === frame.travel && isFlat && diedOut(excess) ? 'drift' : undefined,
    rows,
    error: null,
    witness,
  }
}
