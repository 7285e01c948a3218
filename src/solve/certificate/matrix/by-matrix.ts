// Weighs a point by the Jacobian of its equations: row by row, and unknown by unknown.

import { noEntries } from '../../../linalg/matrix.js'
import { seededRandom } from '../../../linalg/random.js'
import { clampInto, combineInto, largest, type Vector } from '../../../linalg/vector.js'
import { movesWithin } from '../../linearise/probes.js'
import { lastResort, unitsOf } from '../../linearise/sizes.js'
import { noVerdict, radiusOf, type Setting, type Verdict } from '../verdict.js'
import { verdictAmongMany } from './among-many.js'
import { Chord } from './chord.js'
import { Comparison } from './comparison.js'
import type { Equations } from './equations.js'
import { verdictIfIsolated } from './isolated.js'
import { isOverrated } from './overrated.js'

/** A direction is flat if its stiffness is within the errors of the Jacobian. The shift that tells is this much larger. */
const flatMargin = 1000

/** Where no probe has found F straight, its slopes have not been borne out, and the rows were measured by them. */
function judged(comparison: Comparison, verdictOf: (comparison: Comparison) => Verdict<Vector>): Verdict<Vector> {
  const verdict = verdictOf(comparison)
  const isOnTrust =
    !verdict.objection && !comparison.chord.equations.isAffine && (verdict.error ?? Infinity) >= comparison.radius
  return isOnTrust && isOverrated(comparison) ? { ...comparison.verdict(null, 'residual'), rows: 1 } : verdict
}

/** Whether the rows are exactly 0 at the point, and beside it on some side. */
function isOnFlatGround(
  { point, value, count, residual, bounds }: Equations,
  { tolerance, start }: Setting<Vector>,
): boolean {
  if (count < point.length || largest(value) > 0) return false
  const reach = point.map((entry, j) => (radiusOf(tolerance) / 2) * (entry || lastResort(start[j])))
  const move = movesWithin(reach, seededRandom(1))
  return [1, -1].some((sign) => {
    const beside = combineInto(point.slice(), 1, point, sign, move)
    return largest(residual(bounds ? clampInto(beside, beside, bounds.lower, bounds.upper) : beside)) === 0
  })
}

/** A Jacobian that is not `isFresh` was taken elsewhere. It serves only where the probes bear it out. */
export function weighByMatrix(equations: Equations, setting: Setting<Vector>, isFresh: boolean): Verdict<Vector> {
  const { jacobian, point, value } = equations
  const units = unitsOf(jacobian.matrix, point, value)
  const weigh = (shift: number, verdictOf: (comparison: Comparison) => Verdict<Vector>): Verdict<Vector> => {
    const chord = Chord.of(equations, units, shift)
    const verdict = chord
      ? judged(new Comparison(chord, setting, shift > 0 ? chord.looseSizes() : undefined), verdictOf)
      : noVerdict
    chord?.release()
    return verdict
  }
  const flatness = flatMargin * jacobian.accuracy
  const isolated = weigh(0, (comparison) => verdictIfIsolated(comparison, flatness))
  if (!isolated.isOpen || !isFresh) return isolated
  const amongMany = weigh(flatness, verdictAmongMany)
  // At the origin no term has a size, so rounding hides nothing, and rows that are 0 are met.
  if (amongMany.objection && largest(point) + largest(value) === 0 && amongMany.rows === 0)
    return { rows: 0, error: null }
  // Differences reach from flat ground across its edge, and find slopes that are not there.
  if (
    amongMany.objection &&
    largest(jacobian.matrix.values) > 0 &&
    !equations.isAffine &&
    isOnFlatGround(equations, setting)
  ) {
    const none = { matrix: noEntries(point.length, point.length), accuracy: Number.EPSILON }
    return weighByMatrix({ ...equations, jacobian: none }, setting, true)
  }
  return amongMany.isOpen ? isolated : amongMany
}
