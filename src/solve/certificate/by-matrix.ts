// Weighs a point by the Jacobian of its equations: row by row, and unknown by unknown.
import { largest, type Vector } from '../../linalg/vector.js'
import { unitsOf } from '../linearise/sizes.js'
import { verdictAmongMany } from './among-many.js'
import { Chord } from './chord.js'
import { Comparison } from './comparison.js'
import type { Equations } from './equations.js'
import { verdictIfIsolated } from './isolated.js'
import { noVerdict, type Setting, type Verdict } from './verdict.js'

/** A direction is flat if its stiffness is within the errors of the Jacobian. The shift that tells is this much larger. */
const flatMargin = 1000

/** A Jacobian that is not `isFresh` was taken elsewhere. It serves only where the probes bear it out. */
export function weighByMatrix(equations: Equations, setting: Setting<Vector>, isFresh: boolean): Verdict<Vector> {
  const { jacobian, point, value } = equations
  const units = unitsOf(jacobian.matrix, point, value)
  const weigh = (shift: number, verdictOf: (chord: Chord) => Verdict<Vector>): Verdict<Vector> => {
    const chord = Chord.of(equations, units, shift)
    const verdict = chord ? verdictOf(chord) : noVerdict
    chord?.release()
    return verdict
  }
  const flatness = flatMargin * jacobian.accuracy
  const isolated = weigh(0, (chord) => verdictIfIsolated(new Comparison(chord, setting), flatness))
  if (!isolated.isOpen || !isFresh) return isolated
  const amongMany = weigh(flatness, (chord) => verdictAmongMany(new Comparison(chord, setting, chord.looseSizes())))
  // At the origin no term has a size, so rounding hides nothing, and rows that are 0 are met.
  if (amongMany.objection && largest(point) + largest(value) === 0 && amongMany.rows === 0)
    return { rows: 0, error: null }
  return amongMany.isOpen ? isolated : amongMany
}
