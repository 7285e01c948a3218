// The evidence that a solution is isolated, and lies within the radius: all around it, Newton's step points back.
import { combineInto, minus, scaleInto, type Vector } from '../../../linalg/vector.js'
import { roundingLevel } from '../../linearise/rounding.js'
import type { Verdict } from '../verdict.js'
import type { Comparison } from './comparison.js'

/** Each probe follows the part of the last that Newton's step failed to undo, which soon is the softest direction. */
const mostProbes = 4
/** The Jacobian is borne out if Newton's step takes back this share of every probe, and true if it leaves no more than the second. */
const [leastSoftness, straightLeft] = [1 / 8, 1 / 4]
/** Beside a true root, even a cube root, a probe that is this many times longer meets a force this many times stronger. Rounding does not grow. */
const [longer, stronger] = [1024, 8]

/** Short enough for the longer probe to stay within half of each unknown's size. */
const nearProbe = (radius: number): number => Math.min(radius, 1 / (2 * longer))

interface Probed {
  /** The least share of a move that Newton's step took back. */
  readonly softness: number
  /** The part of the last move that it left, and the most that it left of any, as a share. */
  readonly left: Vector
  readonly mostLeft: number
}

function probe(comparison: Comparison, first: Vector): Probed {
  const { gauge, witness, radius } = comparison
  let [softness, left, mostLeft] = [1, first, 0]
  for (let k = 0, whole = gauge.span(left); k < mostProbes && whole > 0; k++) {
    const towards = (way: number): { made: Vector; undone: Vector; length: number; response: number } => {
      const there = comparison.displaced(left, way, whole)
      const [made, undone] = [minus(there.point, witness.point), minus(there.step, witness.step)]
      return { made, undone, length: gauge.span(made), response: gauge.span(undone) }
    }
    const ahead = towards(radius)
    const { made, undone, length, response } =
      ahead.length > radius / 2 && ahead.response < Infinity ? ahead : towards(-radius)
    if (length === 0) break
    softness = Math.min(softness, response < Infinity ? response / length : 0)
    left = combineInto(made, 1, made, 1, undone)
    whole = gauge.span(left)
    const share = whole / length
    mostLeft = Math.max(mostLeft, share)
    if (k > 0 && share < straightLeft) break
  }
  return { softness, left, mostLeft }
}

const isStraight = ({ mostLeft }: Probed): boolean => mostLeft < 2 * straightLeft

/** How far the step goes the same way, with each unknown against its size. */
function along({ gauge }: Comparison, step: Vector, way: Vector): number {
  return step.reduce((sum, entry, j) => sum + (entry * way[j]) / gauge.sizes[j] ** 2 || sum, 0)
}

/**
 * On the edge of a steep hinge, J holds on one side only, and a faint force on the other moves the witness too little to show.
 * So where the probes from `first` find F bent, Newton's step must not lead on, unless it grows as beside a double root.
 */
function leadsAway(comparison: Comparison, first: Vector): boolean {
  const { gauge, radius } = comparison
  const probed = probe(comparison, first)
  const { left } = probed
  if (isStraight(probed) || gauge.span(left) === 0) return false
  const onward = (length: number): number =>
    along(comparison, comparison.displaced(left, length, gauge.span(left)).step, left)
  const near = nearProbe(radius)
  return onward(radius) > 0 && onward(longer * near) <= stronger * Math.max(0, onward(near))
}

/** Whether the force grows with the distance on both sides, as it does at a kink or a multiple root. */
function grows(comparison: Comparison, way: Vector): boolean {
  const { gauge, witness, radius } = comparison
  const near = nearProbe(radius)
  return [near, -near].every((length) => {
    const [first, second] = [length, longer * length].map((each) => comparison.displaced(way, each, gauge.span(way)))
    const isBlocked = gauge.span(minus(second.point, witness.point)) < (longer * near) / 2
    return isBlocked || !(gauge.span(second.step) <= stronger * gauge.span(first.step))
  })
}

/** Whether the point is the middle of a jump: from both sides, near and far, the same force pushes back. */
function isJump(comparison: Comparison, way: Vector): boolean {
  const { gauge, radius } = comparison
  const near = nearProbe(radius)
  const [first, ...others] = [near, -near, longer * near, -longer * near].map((length) =>
    comparison.displaced(way, length, gauge.span(way)).step.map((entry) => entry * Math.sign(length)),
  )
  const strength = gauge.span(first)
  return (
    along(comparison, first, way) < 0 &&
    others.every((step) => gauge.span(minus(step, first)) <= straightLeft * strength)
  )
}

/**
 * A size that is borrowed from the slopes of the rows holds only where F is straight. At a multiple root the slopes vanish,
 * and make an unknown seem next to 0 that the probes themselves tell from it.
 */
function bendsAtBorrowedSize({ gauge, witness, radius }: Comparison, bent: Vector): boolean {
  const least = straightLeft * gauge.length(bent)
  return gauge.borrowers.some(
    (j) => Math.abs(bent[j]) > least * gauge.sizes[j] && Math.abs(witness.point[j]) > radius * gauge.sizes[j],
  )
}

/** The verdict is open if the Jacobian or rounding leaves it in doubt whether the solution is isolated. A direction is flat below the stiffness `flatness`. */
export function verdictIfIsolated(comparison: Comparison, flatness: number): Verdict<Vector> {
  const { radius, setting, rows, distance, gauge, chord } = comparison
  const open = (): Verdict<Vector> => ({ ...comparison.verdict(null, 'ill-conditioned'), isOpen: true })
  if (!(comparison.blur <= radius / 2)) return open()
  if (!(rows <= setting.tolerance)) return comparison.verdict(distance, 'residual')
  const mayBeFlat = !(comparison.blur > 0 && comparison.blur * flatness < Number.EPSILON)
  if (!(distance + comparison.blur <= radius / 2))
    return mayBeFlat ? open() : comparison.verdict(null, 'ill-conditioned')
  const first = comparison.firstProbe()
  const probed = probe(comparison, first)
  const { softness, left, mostLeft } = probed
  // What an exact Jacobian leaves of a probe is the rounding that F really has.
  const isExact = isStraight(probed) && chord.equations.jacobian.accuracy <= roundingLevel
  const blur = Math.max(comparison.blur, isExact ? Math.min(gauge.error(left), radius * mostLeft) - radius * radius : 0)
  const error = (distance + blur) / softness
  if (!isStraight(probed) && rows === 0 && gauge.span(left) > 0 && isJump(comparison, left))
    return comparison.verdict(radius)
  // Rows are only as stiff as they are found to be: across a jump, a slope by differences means nothing.
  if (!(softness >= leastSoftness && error <= radius / 2 && rows <= setting.tolerance * Math.min(1, 2 * softness)))
    return open()
  if (!chord.equations.isAffine && leadsAway(comparison, scaleInto(first.slice(), -1, first))) return open()
  if (isStraight(probed)) return comparison.verdict(error)
  // Newton's step is then no measure of the error, and only the probes bound it.
  if (bendsAtBorrowedSize(comparison, left)) return comparison.verdict(null, 'ill-conditioned')
  return gauge.span(left) === 0 || grows(comparison, left) ? comparison.verdict(radius) : open()
}
