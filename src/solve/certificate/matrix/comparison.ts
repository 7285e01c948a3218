// A point beside its witness: the solution that Newton's steps find from it.

import { multiply } from '../../../linalg/matrix.js'
import { combineInto, gathered, minus, scattered, type Vector } from '../../../linalg/vector.js'
import { against, termsOf } from '../../linearise/terms.js'
import { type Ground, radiusOf, type Setting, type Verdict } from '../verdict.js'
import type { Chord, Stop } from './chord.js'
import { Gauge } from './gauge.js'

export class Comparison {
  readonly witness: Stop
  readonly gauge: Gauge
  /** The terms of each row, with each unknown at its size. */
  readonly terms: Vector
  readonly radius: number
  /** The largest residual at the point, against those terms. */
  readonly rows: number
  /** The way from the point to the solution, and its length. */
  readonly gap: Vector
  readonly distance: number
  /** How far rounding may move the solution. */
  readonly blur: number
  private readonly reach: Vector

  /** No unknown's size is below `least`. */
  constructor(
    readonly chord: Chord,
    readonly setting: Setting<Vector>,
    least?: Vector,
  ) {
    const { equations } = chord
    const { point, value, jacobian } = equations
    const witness = chord.settle(chord.stopAt(point, value), true)
    this.witness = witness
    this.reach = chord.reach()
    this.gauge = new Gauge(equations, witness, this.reach, setting, least)
    this.terms = termsOf(jacobian.matrix, this.gauge.sizes)
    this.radius = radiusOf(setting.tolerance)
    this.gap = minus(witness.point, point)
    combineInto(this.gap, 1, this.gap, 1, witness.step)
    this.distance = this.gauge.error(this.gap)
    this.blur = this.gauge.error(this.reach)
    const wayToBounds = chord.wayToBounds(point)
    const offBounds = wayToBounds ? this.gauge.length(wayToBounds) : 0
    this.rows = Math.max(Math.min(chord.imbalance(value, this.terms), this.repriced()), offBounds)
  }

  verdict(error: number | null, objection?: Ground): Verdict<Vector> {
    const { gap, reach, gauge, witness, rows, chord } = this
    const { count, value } = chord.equations
    const last = chord.moved(witness.point, witness.step)
    if (!objection) return { rows, error, witness: last }
    const unsettled = new Float64Array(count)
    for (let j = 0; j < count; j++) unsettled[j] = against(Math.abs(gap[j]) + reach[j], gauge.sizes[j])
    for (const j of chord.free) if (j < count) unsettled[j] = Math.max(unsettled[j], against(value[j], this.terms[j]))
    return { objection, rows, error, witness: last, unsettled }
  }

  /** A move of each free coordinate by about its size: inward from a bound, the way that `lean` points, or at random. */
  scattered(lean?: Vector): Vector {
    const { chord, gauge, witness } = this
    const { free, random, equations } = chord
    const { count, bounds } = equations
    const move = new Float64Array(witness.point.length)
    for (let k = 0; k < free.length && free[k] < count; k++) {
      const j = free[k]
      const inward = witness.point[j] === bounds?.lower[j] ? 1 : witness.point[j] === bounds?.upper[j] ? -1 : 0
      const draw = 2 * random() - 1
      move[j] = ((inward || Math.sign(lean?.[j] ?? 0) || Math.sign(draw)) * gauge.sizes[j] * (1 + Math.abs(draw))) / 2
    }
    return move
  }

  /** The first move of a probe. On a mesh a scattered one is all slopes, so one as smooth as the reach is added. */
  firstProbe(): Vector {
    const { chord, gauge, gap, reach } = this
    const move = this.scattered(gap)
    if (!chord.equations.mesh) return move
    const smooth = scattered(gathered(reach, chord.free), chord.free, move.length)
    return combineInto(move, 1 / (gauge.span(move) || 1), move, 1 / (gauge.span(smooth) || 1), smooth)
  }

  /** The witness with its coordinates moved along `move`, by the share `length` of their sizes, of which it has `whole`. */
  displaced(move: Vector, length: number, whole: number = this.gauge.length(move)): Stop {
    const { chord, witness } = this
    const coordinates = move.slice().fill(0, chord.equations.count)
    return chord.stopAt(chord.moved(witness.point, coordinates, length / whole))
  }

  /** The multipliers are the certificate's to choose, so the point is also tried with those of the witness. */
  private repriced(): number {
    const { point, value, jacobian, count, signs = [] } = this.chord.equations
    if (signs.length === 0) return Infinity
    const change = this.gap.slice().fill(0, 0, count)
    for (let k = count; k < point.length; k++) if (signs[k - count] * (point[k] + change[k]) < 0) change[k] = -point[k]
    const pushed = multiply(jacobian.matrix, change)
    return this.chord.imbalance(combineInto(pushed, 1, pushed, 1, value), this.terms)
  }
}
