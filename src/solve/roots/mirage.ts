// A search from many starts reaches places where F passes for 0 and is not: so far out that rounding hides it, or where
// a term has faded. They look like one of many roots, and only the way from the start tells them from one.

import { forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { seededRandom } from '../../linalg/random.js'
import { clampInto, combineInto, largest, type Vector } from '../../linalg/vector.js'
import { type Finding, refused } from '../certificate/finding.js'
import { diedOut } from '../certificate/flat-ground.js'
import { farOut, radiusOf } from '../certificate/verdict.js'
import { dearJacobian } from '../linearise/field.js'
import { movesOfAbout } from '../linearise/probes.js'
import { noiseSpread, roundingLevel } from '../linearise/rounding.js'
import { lastResort, unitsOf } from '../linearise/sizes.js'
import { termsOf } from '../linearise/terms.js'
import type { Point, RootSystem, System } from './system.js'

/** F is read this many radii away, but within the second share of each unknown, in so many directions and their opposites. */
const [radii, farthest, directions] = [1e3, 1 / 2, 2]

/** A row feels an unknown whose slope explains this share of its change. */
const feltShare = 0.01

/** 1 for each unknown that some row still feels. */
function feltOf(system: System, { x, value }: Point, J: Matrix, start: Vector, tolerance: number): Uint8Array {
  const { field, linear } = system
  const [share, random] = [Math.min(farthest, radii * radiusOf(tolerance)), seededRandom(1)]
  const moves = x.map((entry, j) => share * Math.max(Math.abs(entry), lastResort(start[j])))
  // The most that each row changes; NaN while it has been nowhere defined.
  const changes = value.map(() => Number.NaN)
  for (let k = 0; k < directions; k++) {
    const move = movesOfAbout(moves, random)
    for (const sign of [1, -1]) {
      const there = combineInto(x.slice(), 1, x, sign, move)
      const found = field.rows(clampInto(there, there, linear.lower, linear.upper))
      for (let i = 0; i < found.length; i++) {
        const change = Math.abs(found[i] - value[i])
        if (change > changes[i] || Number.isNaN(changes[i])) changes[i] = change
      }
    }
  }
  const isFelt = new Uint8Array(moves.length)
  forEachEntry(J, (i, j, slope) => {
    if (changes[i] !== 0 && Math.abs(slope) * moves[j] > feltShare * changes[i]) isFelt[j] = 1
  })
  return isFelt
}

/**
 * Whether one of many roots is so far beyond the sizes at the start that it may be one only by rounding: in an unknown
 * that no row feels any more, or with a row whose terms have outgrown all that it had there.
 */
function isFarOut({ field }: System, x: Vector, J: Matrix, isFelt: Uint8Array, origin: Vector): boolean {
  const value = field.rows(origin)
  const slopes = Number.isFinite(largest(value)) ? field.jacobian(origin, value)?.matrix : undefined
  const { sizes, terms } = slopes ? unitsOf(slopes, origin, value) : { sizes: origin.map(lastResort), terms: undefined }
  if (x.some((entry, j) => !isFelt[j] && farOut * Math.abs(entry) > sizes[j])) return true
  if (!terms || !x.some((entry, j) => Math.sqrt(farOut) * Math.abs(entry) > sizes[j])) return false
  return termsOf(J, x).some((size, i) => value[i] !== 0 && farOut * size > terms[i])
}

/** Whether the rows died out on the straight way from `origin`. */
function hasFaded({ field }: System, witness: Vector, J: Matrix, origin: Vector): boolean {
  const [left, terms] = [field.rows(witness), termsOf(J, witness)]
  const noise = left.map((row, i) => noiseSpread * Math.max(Math.abs(row), roundingLevel * terms[i]))
  const rowsAt = (share: number): Vector => field.rows(origin.map((from, j) => from + share * (witness[j] - from)))
  const full = rowsAt(0)
  const excess = (row: number, i: number): number =>
    Math.abs(row) > noise[i] ? Math.abs(row) / Math.max(Math.abs(full[i]), noise[i], Number.MIN_VALUE) : 0
  return diedOut((share) => rowsAt(share).reduce((most, row, i) => Math.max(most, excess(row, i)), 0))
}

/** The finding on a point that has passed, unless that is no root after all. One that is isolated has not faded. */
export function unlessMirage<V>(system: RootSystem<V>, point: Point, found: Finding<V>, tolerance: number): Finding<V> {
  const { field, linear, to } = system
  const { start } = system.oracle
  const { x, value } = point
  const { certificate, witness } = found
  const mayHaveFaded =
    field.kind !== 'affine' && certificate.errorEstimate === null && field.cost(x, value) <= dearJacobian
  const J = mayHaveFaded ? field.jacobian(x, value)?.matrix : undefined
  if (!J) return found
  const [best, isFelt] = [witness === undefined ? x : to(witness), feltOf(system, point, J, start, tolerance)]
  const origin = clampInto(start.slice(), start, linear.lower, linear.upper)
  const unfeltAtStart = origin.map((entry, j) => (isFelt[j] ? best[j] : entry))
  const isMirage = isFarOut(system, best, J, isFelt, origin) || hasFaded(system, best, J, unfeltAtStart)
  return isMirage ? { certificate: refused(certificate, 'drift') } : found
}
