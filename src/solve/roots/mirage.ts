// A search from many starts reaches places where F passes for 0 against its slopes, and is not: beside a pole, so far out
// that the last digit spans a ripple, or where a term has faded. Values of F tell these from a root.

import { forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { seededRandom } from '../../linalg/random.js'
import { clampInto, combineInto, largest, type Vector } from '../../linalg/vector.js'
import type { Finding } from '../certificate/finding.js'
import { diedOut } from '../certificate/flat-ground.js'
import { farOut, type Ground, radiusOf } from '../certificate/verdict.js'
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

/** How F changes around a point. */
interface Surroundings {
  /** The share of each unknown's size that it was moved by, and that move. */
  readonly share: number
  readonly moves: Vector
  /** The most that each row changed; NaN if it was nowhere defined. */
  readonly changes: Vector
}

function surroundingsOf(system: System, { x, value }: Point, start: Vector, tolerance: number): Surroundings {
  const { field, linear } = system
  const [share, random] = [Math.min(farthest, radii * radiusOf(tolerance)), seededRandom(1)]
  const moves = x.map((entry, j) => share * Math.max(Math.abs(entry), lastResort(start[j])))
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
  return { share, moves, changes }
}

/**
 * At a root, a row is at most tolerance/share of its change, and at a pole about all of it. The line is drawn halfway.
 * Unlike the test of overrated slopes, this needs no Jacobian, so it also covers the roots that Krylov steps have weighed.
 */
function isLeastThere(value: Vector, { share, changes }: Surroundings, tolerance: number): boolean {
  return !value.some((row, i) => Math.abs(row) > Math.sqrt(tolerance / share) * changes[i])
}

/** 1 for each unknown that some row still feels. */
function feltOf(J: Matrix, { moves, changes }: Surroundings): Uint8Array {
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

/** Why a point that has been weighed and passed is no root after all. One that is isolated has not faded. */
export function mirageAt<V>(
  system: RootSystem<V>,
  point: Point,
  { certificate, witness }: Finding<V>,
  tolerance: number,
): Ground | undefined {
  const { field, linear, to } = system
  const { start } = system.oracle
  const { x, value } = point
  if (field.kind === 'affine') return undefined
  const around = surroundingsOf(system, point, start, tolerance)
  if (!isLeastThere(value, around, tolerance)) return 'residual'
  const mayHaveFaded = certificate.errorEstimate === null && field.cost(x, value) <= dearJacobian
  const J = mayHaveFaded ? field.jacobian(x, value)?.matrix : undefined
  if (!J) return undefined
  const [best, isFelt] = [witness === undefined ? x : to(witness), feltOf(J, around)]
  const origin = clampInto(start.slice(), start, linear.lower, linear.upper)
  const unfeltAtStart = origin.map((entry, j) => (isFelt[j] ? best[j] : entry))
  return isFarOut(system, best, J, isFelt, origin) || hasFaded(system, best, J, unfeltAtStart) ? 'drift' : undefined
}
