// Newton's steps on a system of equations with one fixed matrix, and how large a residual or a step is.

import { multiply } from '../../../linalg/matrix.js'
import { seededRandom } from '../../../linalg/random.js'
import { absolute, clampInto, combineInto, largest, raiseTo, scaleInto, type Vector } from '../../../linalg/vector.js'
import { movesWithin } from '../../linearise/probes.js'
import { lastDigits, roundingLevel } from '../../linearise/rounding.js'
import { ScaledSystem } from '../../linearise/scaled-system.js'
import type { Units } from '../../linearise/sizes.js'
import { against, termsOf, worstAgainst } from '../../linearise/terms.js'
import type { Equations } from './equations.js'

/** A point, the residual there, and the step that would come next. */
export interface Stop {
  readonly point: Vector
  readonly value: Vector
  readonly step: Vector
}

/** Enough for steps that only halve to gain the digits between a tolerance and rounding. */
const mostSteps = 30
/** A step that leaves less than this many times itself of an unknown may be heading for 0, as at a multiple root. */
export const nearZero = 10
/** The error in a computed row, against its terms. */
const typicalRounding = Number.EPSILON
/** One draw of it may happen to miss an unknown. */
const draws = 3
/** Rounding moves a flat direction by 1/√n of the point or more, which on any mesh is over this share. */
const regularShare = 1e-4
/** Rows whose terms happen to vanish at the point are measured by this share of what they could be. */
const vanishingShare = 1e-3

/** Flat directions move an unknown if this share of a random move stays with it. */
const looseShare = 1e-4

function freeUnknowns(length: number, held: Vector | undefined): Int32Array {
  const free = new Int32Array(length)
  let count = 0
  for (let k = 0; k < length; k++) if (!held || k >= held.length || Number.isNaN(held[k])) free[count++] = k
  return free.subarray(0, count)
}

export class Chord {
  /** `shift` is the stiffness below which a direction counts as flat. Undefined if the matrix is singular. */
  static of(equations: Equations, units: Units, shift: number): Chord | undefined {
    const { count, point, held, jacobian, mesh } = equations
    const free = freeUnknowns(point.length, held)
    const system = ScaledSystem.of(jacobian.matrix, units, { count, free, mesh }, shift)
    return system && new Chord(equations, units, free, system)
  }

  readonly random: () => number = seededRandom(1)
  /** The terms of each row at the point. */
  readonly terms: Vector

  private constructor(
    readonly equations: Equations,
    private readonly units: Units,
    readonly free: Int32Array,
    private readonly system: ScaledSystem,
  ) {
    this.terms = termsOf(equations.jacobian.matrix, equations.point, equations.value)
  }

  release(): void {
    this.system.release()
  }

  /** The largest residual of an equation, against `terms`. */
  imbalance(value: Vector, terms: Vector): number {
    const { free } = this
    let worst = 0
    for (let k = 0; k < free.length && worst < Infinity; k++) {
      const i = free[k]
      if (!(Math.abs(value[i]) <= worst * terms[i])) worst = against(value[i], terms[i])
    }
    return worst
  }

  /** w + times · step, within the bounds. */
  moved(w: Vector, step: Vector, times = 1): Vector {
    const { bounds, count } = this.equations
    const next = combineInto(new Float64Array(w.length), 1, w, times, step)
    if (bounds) clampInto(next.subarray(0, count), next, bounds.lower, bounds.upper)
    return next
  }

  stopAt(point: Vector, value: Vector = this.equations.residual(point)): Stop {
    return { point, value, step: this.system.step(value, this.wayToBounds(point)) }
  }

  /** The move that puts each held coordinate on its bound; undefined if all are there. */
  wayToBounds(point: Vector): Vector | undefined {
    const { held } = this.equations
    let way: Vector | undefined
    for (let j = 0; held && j < held.length; j++) {
      if (!(Math.abs(held[j] - point[j]) > 0)) continue
      way ??= new Float64Array(point.length)
      way[j] = held[j] - point[j]
    }
    return way
  }

  /**
   * Steps on until the residual is rounding or the steps stop halving. With `seeksZeros`, unknowns that the first step
   * all but cancels are tried at exactly 0, where later steps leave them if that is their value.
   */
  settle(from: Stop, seeksZeros = false): Stop {
    const { count, held } = this.equations
    const terms = combineInto(this.terms.slice(), 1, this.terms, vanishingShare, this.units.terms)
    const isQuiet = ({ point, value }: Stop): boolean =>
      this.imbalance(value, terms) <= roundingLevel && !this.wayToBounds(point)
    const lengthOf = ({ step }: Stop): number => worstAgainst(step, this.units.sizes, count)
    let stop = from
    for (let k = 0; k < mostSteps && !isQuiet(stop) && Number.isFinite(largest(stop.step)); k++) {
      const aim = combineInto(new Float64Array(stop.point.length), 1, stop.point, 1, stop.step)
      let isSnapped = false
      for (let j = 0; seeksZeros && k === 0 && j < count; j++) {
        if (aim[j] === 0 || Math.abs(aim[j]) > nearZero * Math.abs(stop.step[j]) || held?.[j] === aim[j]) continue
        aim[j] = 0
        isSnapped = true
      }
      const next = this.stopAt(this.moved(aim, aim, 0))
      if (!Number.isFinite(largest(next.value) + lengthOf(next))) return isSnapped ? this.settle(from) : stop
      const isGaining =
        lengthOf(next) <= lengthOf(stop) / 2 ||
        this.imbalance(next.value, terms) <= this.imbalance(stop.value, terms) / 2
      if (!isGaining && !isSnapped) break
      stop = next
    }
    return stop
  }

  /** An unknown that flat directions move has no value of its own, so its size is that of its rows. The others get 0. */
  looseSizes(): Vector {
    const { sizes } = this.units
    const { count, jacobian } = this.equations
    const flat = new Float64Array(sizes.length)
    for (const j of this.free) if (j < count) flat[j] = (this.random() < 0.5 ? -1 : 1) * (1 + this.random()) * sizes[j]
    for (let pass = 0; pass < 2; pass++)
      combineInto(flat, 1, flat, 1, this.system.step(multiply(jacobian.matrix, flat)))
    return sizes.map((size, j) => (Math.abs(flat[j]) > looseShare * size ? size : 0))
  }

  /**
   * How far rounding in the rows moves each unknown, from a few random draws of it. On a mesh, rows that are computed from
   * differences have far less than their terms suggest. If the first draw shows no flat direction, the others are measured.
   */
  reach(): Vector {
    const { point, count, mesh } = this.equations
    const first = absolute(this.system.step(this.likelyRounding()))
    const isMeasured = mesh && largest(first.subarray(0, count)) <= regularShare * largest(point.subarray(0, count))
    const reach = isMeasured ? scaleInto(first, typicalRounding, absolute(point)) : first
    for (let draw = 1; draw < draws; draw++)
      raiseTo(reach, this.system.step(isMeasured ? this.measuredRounding() : this.likelyRounding()))
    return reach
  }

  private likelyRounding(): Vector {
    const noise = movesWithin(this.terms, this.random)
    return scaleInto(noise, typicalRounding, noise)
  }

  /** What the Jacobian fails to foretell when the point moves in its last digits. */
  private measuredRounding(): Vector {
    const { free, random } = this
    const { point, value, residual, jacobian } = this.equations
    const move = new Float64Array(point.length)
    for (let k = 0; k < free.length; k++) move[free[k]] = (2 * random() - 1) * point[free[k]]
    const there = this.moved(point, move, lastDigits)
    const foretold = multiply(jacobian.matrix, combineInto(move, 1, there, -1, point))
    return combineInto(move, 1, combineInto(move, 1, residual(there), -1, value), -1, foretold)
  }
}
