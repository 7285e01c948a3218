// The evidence that a point is one of many solutions: its witness meets every row up to rounding, the directions that
// are not flat are plainly stiff, and the flat ones are not merely where a force was lost.

import { multiply } from '../../../linalg/matrix.js'
import { combineInto, minus, type Vector } from '../../../linalg/vector.js'
import { halfDigits, lastDigits, noiseSpread, roundingLevel } from '../../linearise/rounding.js'
import { against, termsOf } from '../../linearise/terms.js'
import { diedOut } from '../flat-ground.js'
import { farOut, type Verdict } from '../verdict.js'
import type { Stop } from './chord.js'
import type { Comparison } from './comparison.js'

/** A matrix with flat directions and no gap above them is only ill-conditioned. Past the gap, rounding blurs less than this. */
const gapBlur = halfDigits
/** Flat directions are found over the first share of each unknown's size, tried over the second, and followed over the third. */
const [shortWay, middleWay, longWay] = [1e-4, 0.01, 0.5]
/** A Jacobian that is less accurate than this cannot tell a soft direction from a flat one. */
const sharpJacobian = 1e-12
/** The factors are shifted, so a solve takes this many passes to reach rounding. */
const refinements = 3

type Origin = Omit<Stop, 'step'>

/**
 * What the rows do beyond a straight line when the point moves in its last digits: rounding, for a map that is computed
 * less well. J is not asked for that line, since beside a hinge its error would pass for rounding.
 */
function roughness(comparison: Comparison): number {
  const { chord, witness, setting, terms } = comparison
  const move = comparison.scattered()
  const [near, far] = [1, 2].map((times) =>
    chord.equations.residual(chord.moved(witness.point, move, times * lastDigits)),
  )
  const level = noiseSpread * chord.imbalance(minus(minus(far, near), minus(near, witness.value)), terms)
  return level <= setting.tolerance * middleWay ? Math.max(level, roundingLevel) : roundingLevel
}

/** The part of a move that Newton's steps leave in place, and where it ends. */
function flatPart(comparison: Comparison, move: Vector, length: number): { move: Vector; value: Vector } {
  const { point, value } = comparison.chord.settle(comparison.displaced(move, length))
  return { move: minus(point, comparison.witness.point), value }
}

/** Whether there is another solution some way along the softest direction. */
function isLevel(comparison: Comparison, level: number): boolean {
  const { chord, gauge, terms } = comparison
  const scattered = comparison.scattered()
  if (gauge.length(scattered) === 0) return true
  const { move } = flatPart(comparison, scattered, shortWay)
  if (gauge.length(move) < shortWay * shortWay) return true
  return [middleWay, -middleWay].some(
    (length) => chord.imbalance(flatPart(comparison, move, length).value, terms) <= level,
  )
}

/** The start, on the face of the witness and without multipliers. */
function originOf({ chord, witness, setting }: Comparison): Origin {
  const { count, residual } = chord.equations
  const origin = witness.point.slice().fill(0, count)
  for (const j of chord.free) if (j < count) origin[j] = setting.start[j]
  const point = chord.moved(origin, origin, 0)
  return { point, value: residual(point) }
}

/** Whether the equations contradict each other by an amount that only the size of the point hides. From the start, they show it. */
function isDrowned({ chord, witness, setting, terms }: Comparison, { point, value }: Origin, level: number): boolean {
  const { matrix } = chord.equations.jacobian
  const atStart = termsOf(matrix, point, value)
  const suspects = chord.free.filter((i) => value[i] !== 0 && atStart[i] < farOut * terms[i])
  if (suspects.length === 0) return false
  const step = new Float64Array(point.length)
  let left = value
  for (let pass = 0; pass < refinements; pass++) {
    combineInto(step, 1, step, 1, chord.stopAt(witness.point, left).step)
    left = combineInto(new Float64Array(value.length), 1, value, 1, multiply(matrix, step))
  }
  const natural = termsOf(matrix, step, atStart)
  const isHidden = (i: number): boolean =>
    natural[i] < farOut * terms[i] && Math.abs(left[i]) <= noiseSpread * level * terms[i]
  return suspects.some((i) => isHidden(i) && Math.abs(left[i]) > setting.tolerance * natural[i])
}

/** Whether rows that have next to no terms left lost them by fading, on the straight way from the start. */
function hasDeadRows({ chord, witness, terms }: Comparison, { point, value }: Origin): boolean {
  const dead = chord.free.filter((i) => terms[i] < halfDigits * Math.abs(value[i]))
  const way = minus(witness.point, point)
  const excess = (share: number): number => {
    const rows = share > 0 ? chord.equations.residual(chord.moved(point, way, share)) : value
    return dead.reduce(
      (most, i) =>
        Math.abs(rows[i]) <= roundingLevel * terms[i] ? most : Math.max(most, against(rows[i], Math.abs(value[i]))),
      0,
    )
  }
  return dead.length > 0 && diedOut(excess)
}

/** Whether the run came along a flat direction in which the force faded away. */
function hasFaded(comparison: Comparison, origin: Origin, level: number): boolean {
  const { chord, gauge, witness } = comparison
  const whole = minus(witness.point, origin.point)
  const travel = whole.map((entry, j) => Math.max(-gauge.sizes[j], Math.min(gauge.sizes[j], entry)))
  if (!(gauge.length(travel) > shortWay)) return false
  const near = flatPart(comparison, travel, shortWay).move
  if (!(gauge.length(near) > shortWay * middleWay)) return false
  const { move, value: ahead } = flatPart(comparison, near, longWay)
  const length = gauge.length(move)
  if (!(length > longWay / 2)) return false
  const leading = move.findIndex((entry, j) => against(entry, gauge.sizes[j]) === length)
  const behind = chord.moved(witness.point, move, -Math.max(1, whole[leading] / move[leading]))
  const way = minus(witness.point, behind)
  const valueAt = (share: number): Vector => chord.equations.residual(chord.moved(behind, way, share))
  const scales = valueAt(0).map((row, i) => Math.max(comparison.terms[i], Math.abs(row)))
  // A row that shows none of its terms may flicker at the rounding of the force that it had behind.
  const terms = chord.imbalance(ahead, comparison.terms) <= level ? comparison.terms : scales
  const excess = (share: number): number => {
    const value = valueAt(share)
    return chord.imbalance(value, terms) <= noiseSpread * level ? 0 : chord.imbalance(value, scales)
  }
  return chord.imbalance(ahead, terms) <= level && diedOut(excess)
}

export function verdictAmongMany(comparison: Comparison): Verdict<Vector> {
  const { chord, witness, terms, radius, distance, blur } = comparison
  const { jacobian, isAffine } = chord.equations
  if (!(comparison.rows <= comparison.setting.tolerance)) return comparison.verdict(null, 'residual')
  const left = chord.imbalance(witness.value, terms)
  const level = left <= roundingLevel ? roundingLevel : roughness(comparison)
  const isSharp = left <= level && blur <= gapBlur && distance + blur <= radius / 2
  if (!isSharp || (jacobian.accuracy > sharpJacobian && !isLevel(comparison, level)))
    return comparison.verdict(null, 'ill-conditioned')
  const origin = originOf(comparison)
  const isLost =
    isDrowned(comparison, origin, level) ||
    (!isAffine && (hasDeadRows(comparison, origin) || hasFaded(comparison, origin, level)))
  return comparison.verdict(null, isLost ? 'drift' : undefined)
}
