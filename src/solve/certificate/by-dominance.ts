// Weighs a point in a box with no factorisation. Where each free row is dominated by its own unknown, the residuals over
// the margins of dominance bound the error (Varah 1975).

import { type Matrix, multiply } from '../../linalg/matrix.js'
import { diagonalOf } from '../../linalg/matrix-algebra.js'
import { clampInto, combineInto, type Vector } from '../../linalg/vector.js'
import type { Optimality, Station } from '../linearise/optimality.js'
import { roundingLevel } from '../linearise/rounding.js'
import { against, termsOf } from '../linearise/terms.js'
import { errorAllowance, radiusOf, type Verdict } from './verdict.js'

/** A row's own term must exceed the others by this share of all, so that rows within the tolerance keep the error within half the radius. */
const leastMargin = 2 / errorAllowance
/** Enough to gain a digit or more, which is all that a point near the tolerance lacks. */
const sweeps = 4
/** The share of a row's margin by which F may depart from its Jacobian, over the radius. */
const mostDeparture = 1 / 2

interface Dominance {
  /** For each row, its own term less the others; 0 if a bound holds the unknown. */
  readonly margins: Vector
  readonly rows: number
  readonly error: number
}

function dominance(
  { x, force }: Station,
  J: Matrix,
  lower: Vector,
  upper: Vector,
  radius: number,
): Dominance | undefined {
  const [margins, allTerms] = [diagonalOf(J), termsOf(J, x)]
  let rows = 0
  let error = roundingLevel
  for (let i = 0; i < x.length; i++) {
    const terms = allTerms[i]
    const isHeld = (x[i] === lower[i] ? force[i] : x[i] === upper[i] ? -force[i] : 0) > radius * terms
    const margin = isHeld ? 0 : 2 * Math.abs(margins[i] * x[i]) - terms
    margins[i] = margin
    if (isHeld) continue
    const room = radius * Math.abs(x[i])
    const size = Math.abs(force[i])
    if (!(margin > leastMargin * terms && x[i] - lower[i] > room && upper[i] - x[i] > room)) return undefined
    if (size > rows * terms) rows = size / terms
    if (size > error * margin) error = size / margin
  }
  return { margins, rows, error }
}

/** Row i of J, times v. */
function rowTimes(J: Matrix, i: number, v: Vector): number {
  let sum = 0
  if (J.kind === 'dense') for (let j = 0; j < J.columns; j++) sum += J.values[i * J.columns + j] * v[j]
  else for (let k = J.rowStart[i]; k < J.rowStart[i + 1]; k++) sum += J.values[k] * v[J.columnOf[k]]
  return sum
}

/** Newton's step in the free unknowns, by Gauss–Seidel sweeps. */
function corrected({ x, force }: Station, J: Matrix, margins: Vector): Vector {
  const [step, diagonal] = [new Float64Array(x.length), diagonalOf(J)]
  for (let sweep = 0; sweep < sweeps; sweep++)
    for (let i = 0; i < x.length; i++) if (margins[i] > 0) step[i] -= (force[i] + rowTimes(J, i, step)) / diagonal[i]
  return combineInto(step, 1, step, 1, x)
}

/** Whether F follows its Jacobian over the radius, as it does not where rounding or a kink has a say. */
function isBorneOut(
  optimality: Optimality,
  { x, force }: Station,
  J: Matrix,
  margins: Vector,
  radius: number,
): boolean {
  const move = new Float64Array(x.length)
  for (let j = 0; j < x.length; j++) if (margins[j] > 0) move[j] = radius * x[j]
  const found = optimality.field.rows(combineInto(new Float64Array(x.length), 1, x, 1, move))
  const foretold = multiply(J, move)
  for (let i = 0; i < x.length; i++) {
    const departure = Math.abs(found[i] - force[i] - foretold[i])
    if (!(departure <= (margins[i] > 0 ? mostDeparture * radius * margins[i] : Math.abs(force[i])))) return false
  }
  return true
}

/** For an exact Jacobian J. Undefined if this test does not apply. */
export function weighByDominance(
  optimality: Optimality,
  station: Station,
  J: Matrix,
  tolerance: number,
): Verdict<Vector> | undefined {
  const { lower, upper } = optimality.conditions.linear
  const radius = radiusOf(tolerance)
  const found = station.levels.length === 0 ? dominance(station, J, lower, upper, radius) : undefined
  if (!found || !(found.error <= Math.sqrt(radius))) return undefined
  const { margins, rows, error } = found
  if (rows > tolerance || error > radius / 2) {
    const witness = corrected(station, J, margins)
    const unsettled = witness.map((entry, j) => against(entry - station.x[j], Math.abs(entry)))
    return { objection: 'residual', rows, error: null, unsettled, witness: clampInto(witness, witness, lower, upper) }
  }
  if (!isBorneOut(optimality, station, J, margins, radius)) return undefined
  const multipliers = new Float64Array(margins.length)
  for (let j = 0; j < margins.length; j++) if (margins[j] === 0) multipliers[j] = -station.force[j]
  return { rows, error, multipliers }
}
