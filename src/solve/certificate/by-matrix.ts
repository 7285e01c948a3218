// Weighs a point by the Jacobian of its equations: row by row, and unknown by unknown.
import { multiply } from '../../linalg/matrix.js'
import { combineInto, largest, type Vector } from '../../linalg/vector.js'
import { once } from '../../problem/open-problem.js'
import { against, roundingLevel, termsOf, type Units, unitsOf } from '../linearise/sizes.js'
import { Chord, type Stop } from './chord.js'
import type { Equations } from './equations.js'
import { diedOut } from './flat-ground.js'
import { Gauge, type Setting } from './gauge.js'
import { noVerdict, radiusOf, type Verdict } from './verdict.js'

/** A direction is flat if its stiffness is within the errors of the Jacobian. The shift that tells is this much larger. */
const flatMargin = 1000
/** Probes follow the part of a move that Newton's step failed to undo, which soon is the softest direction. */
const mostProbes = 4
/** Flat directions are found over the first share of each unknown's size, and followed over the second. */
const [shortWay, longWay] = [1e-4, 0.5]
/** Between the two, a curved stretch of solutions is still within reach of one Jacobian. */
const middleWay = 0.01

/** A row is drowned if its terms at the start were less than this share of what they have become. */
const drownedShare = 1e-6
const refinements = 3

const minus = (a: Vector, b: Vector): Vector => combineInto(new Float64Array(a.length), 1, a, -1, b)

/** A point, and the solution that Newton's steps find from it. */
class Comparison {
  private readonly witness: Stop
  private readonly gauge: Gauge
  private readonly reach: Vector
  private readonly terms: Vector
  private readonly radius: number
  private readonly rows: number
  /** The way from the point to the solution. */
  private readonly gap: Vector
  /** The start, on the face of the witness and without multipliers. */
  private readonly origin: () => Omit<Stop, 'step'> = once(() => {
    const { chord, witness, setting } = this
    const { count, residual } = chord.equations
    const origin = witness.point.slice().fill(0, count)
    for (const j of chord.free) if (j < count) origin[j] = setting.start[j]
    const point = chord.moved(origin, origin, 0)
    return { point, value: residual(point) }
  })

  constructor(
    private readonly chord: Chord,
    private readonly setting: Setting,
    least?: Vector,
  ) {
    const { equations } = chord
    const { point, value, jacobian, held } = equations
    this.witness = chord.settle(chord.stopAt(point, value), true)
    this.reach = chord.reach()
    this.gauge = new Gauge(equations, this.witness, this.reach, setting, least)
    this.terms = termsOf(jacobian.matrix, this.gauge.sizes)
    this.radius = radiusOf(setting.tolerance)
    this.gap = this.witness.point.map((entry, j) => entry + this.witness.step[j] - point[j])
    const offBounds = held ? this.gauge.length(held.map((bound, j) => bound - point[j] || 0)) : 0
    this.rows = Math.max(Math.min(chord.imbalance(value, this.terms), this.repriced()), offBounds)
  }

  /** The multipliers are the certificate's to choose, so the point is also tried with those of the witness. */
  private repriced(): number {
    const { point, value, jacobian, count, signs = [] } = this.chord.equations
    if (signs.length === 0) return Infinity
    const change = this.gap.slice().fill(0, 0, count)
    for (const [k, sign] of signs.entries())
      if (sign * (point[count + k] + change[count + k]) < 0) change[count + k] = -point[count + k]
    const pushed = multiply(jacobian.matrix, change)
    return this.chord.imbalance(combineInto(pushed, 1, pushed, 1, value), this.terms)
  }

  /** The verdict if the solution is isolated. It is open if Newton's matrix or rounding leaves that in doubt. */
  isolated(): Verdict<Vector> {
    const { gauge, radius, setting } = this
    const [distance, blur] = [gauge.error(this.gap), gauge.error(this.reach)]
    if (!(blur <= radius / 2)) return { ...this.verdict(null, 'ill-conditioned'), isOpen: true }
    if (!(this.rows <= setting.tolerance)) return this.verdict(distance, 'residual')
    if (!(distance + blur <= radius / 2)) return { ...this.verdict(distance, 'ill-conditioned'), isOpen: true }
    const { softness, isStraight } = this.probe()
    const error = (distance + blur) / softness
    // Rows are only as stiff as they are found to be: across a jump, a slope by differences means nothing.
    if (!(error <= radius / 2 && softness > 0 && this.rows <= setting.tolerance * Math.min(1, 2 * softness)))
      return { ...this.verdict(null, 'ill-conditioned'), isOpen: true }
    const isExact = largest(this.chord.equations.value) === 0 || distance <= blur
    // At a multiple root or a kink, Newton's step is no measure of the error, and only the probes bound it.
    return this.verdict(isStraight || isExact ? error : radius)
  }

  /** The verdict if some directions are flat: a solution up to rounding must be near, and all others well determined. */
  amongMany(): Verdict<Vector> {
    const { gauge, radius, chord } = this
    if (!(this.rows <= this.setting.tolerance)) return this.verdict(null, 'residual')
    const level = chord.imbalance(this.witness.value, this.terms) <= roundingLevel ? roundingLevel : this.roughness()
    const isNear = gauge.error(this.gap) + gauge.error(this.reach) <= radius / 2
    if (!isNear || !this.isQuiet(this.witness, level) || !this.isLevel(level))
      return this.verdict(null, 'ill-conditioned')
    return this.verdict(
      null,
      this.isDrowned(level) || (!chord.equations.isAffine && (this.hasDeadRows() || this.hasFaded(level)))
        ? 'drift'
        : undefined,
    )
  }

  private verdict(error: number | null, objection?: Verdict<Vector>['objection']): Verdict<Vector> {
    const { gap, reach, gauge, witness, rows, chord } = this
    const { count, value } = chord.equations
    if (!objection) return { rows, error, witness: witness.point }
    const unsettled = gap.slice(0, count).map((entry, j) => against(Math.abs(entry) + reach[j], gauge.sizes[j]))
    for (const j of chord.free) if (j < count) unsettled[j] = Math.max(unsettled[j], against(value[j], this.terms[j]))
    return { objection, rows, error, witness: chord.moved(witness.point, witness.step), unsettled }
  }

  private isQuiet({ value }: Stop, level: number): boolean {
    return this.chord.imbalance(value, this.terms) <= level
  }

  /** A move of each free coordinate by about its size: in the direction that `lean` gives, inward, or else at random. */
  private scattered(lean?: Vector): Vector {
    const { chord, gauge, witness } = this
    const { count, bounds } = chord.equations
    const move = new Float64Array(witness.point.length)
    for (const j of chord.free) {
      if (j >= count) break
      const inward = witness.point[j] === bounds?.lower[j] ? 1 : witness.point[j] === bounds?.upper[j] ? -1 : 0
      const draw = 2 * chord.random() - 1
      move[j] = (inward || Math.sign(lean?.[j] ?? 0) || Math.sign(draw)) * gauge.sizes[j] * (0.5 + Math.abs(draw) / 2)
    }
    return move
  }

  /** The coordinates of `move`, stretched to `length`. */
  private stretched(move: Vector, length: number): Vector {
    const factor = length / this.gauge.length(move)
    return move.map((entry, j) => (j < this.chord.equations.count ? factor * entry : 0))
  }

  /** Moves off by the error that is allowed. The softness is the least share of a move that Newton's step takes back. */
  private probe(): { softness: number; isStraight: boolean } {
    const { chord, gauge, witness, radius } = this
    const centre = witness
    let [softness, isStraight] = [1, true]
    for (let k = 0, move = this.scattered(this.gap); k < mostProbes && gauge.length(move) > 0; k++) {
      const aim = this.stretched(move, radius)
      let there = chord.stopAt(chord.moved(centre.point, aim))
      if (!(gauge.length(minus(there.point, centre.point)) > radius / 2 && gauge.length(there.step) < Infinity))
        there = chord.stopAt(chord.moved(centre.point, aim, -1))
      const [made, undone] = [minus(there.point, centre.point), minus(there.step, centre.step)]
      const length = gauge.length(made)
      if (length === 0) break
      softness = Math.min(softness, gauge.length(undone) < Infinity ? gauge.length(undone) / length : 0)
      move = combineInto(made, 1, made, 1, undone)
      const left = gauge.length(move) / length
      isStraight &&= left < 1 / 2
      if (k > 0 && left < 1 / 4) break
    }
    return { softness, isStraight }
  }

  /** What the rows do when the point moves in its last digits: rounding, for a map that is computed less well. */
  private roughness(): number {
    const { chord, witness, setting } = this
    const point = chord.moved(witness.point, this.scattered(), 1e3 * Number.EPSILON)
    const foretold = multiply(chord.equations.jacobian.matrix, minus(point, witness.point))
    const level =
      4 * chord.imbalance(minus(minus(chord.equations.residual(point), witness.value), foretold), this.terms)
    return level <= setting.tolerance / 100 ? Math.max(level, roundingLevel) : roundingLevel
  }

  /** The part of a move that Newton's steps leave in place. */
  private flatPart(move: Vector, length: number): { move: Vector; stop: Stop } {
    const { chord, witness } = this
    const stop = chord.settle(chord.stopAt(chord.moved(witness.point, this.stretched(move, length))))
    return { move: minus(stop.point, witness.point), stop }
  }

  /** Differences cannot tell a soft direction from a flat one, so another solution must be found some way along it. */
  private isLevel(level: number): boolean {
    const { chord, gauge } = this
    const scattered = this.scattered()
    if (chord.equations.jacobian.accuracy < shortWay ** 3 || gauge.length(scattered) === 0) return true
    const { move } = this.flatPart(scattered, shortWay)
    if (gauge.length(move) < shortWay ** 2) return true
    return [1, -1].some((sign) =>
      this.isQuiet(
        this.flatPart(
          move.map((entry) => sign * entry),
          middleWay,
        ).stop,
        level,
      ),
    )
  }

  /**
   * Whether the equations contradict each other by an amount that only the size of the point hides. Solved from the
   * start, they show it.
   */
  private isDrowned(level: number): boolean {
    const { chord, witness, setting, terms } = this
    const { jacobian } = chord.equations
    const { point: from, value: force } = this.origin()
    const step = new Float64Array(from.length)
    let left = force
    for (let pass = 0; pass < refinements; pass++) {
      combineInto(step, 1, step, 1, chord.stopAt(witness.point, left).step)
      left = combineInto(new Float64Array(force.length), 1, force, 1, multiply(jacobian.matrix, step))
    }
    const natural = termsOf(jacobian.matrix, step, termsOf(jacobian.matrix, from, force))
    const isHidden = (i: number): boolean =>
      natural[i] < drownedShare * terms[i] && Math.abs(left[i]) <= 8 * level * terms[i]
    return chord.free.some((i) => force[i] !== 0 && isHidden(i) && Math.abs(left[i]) > setting.tolerance * natural[i])
  }

  /** Whether rows that have no terms left at all lost them by fading, on the straight way from the start. */
  private hasDeadRows(): boolean {
    const { chord, witness, terms } = this
    const { point, value } = this.origin()
    const dead = chord.free.filter((i) => terms[i] === 0 && Math.abs(value[i]) > 0)
    const way = minus(witness.point, point)
    return (
      dead.length > 0 &&
      diedOut((share) => {
        const rows = share > 0 ? chord.equations.residual(chord.moved(point, way, share)) : value
        return dead.reduce((most, i) => Math.max(most, against(rows[i], Math.abs(value[i]))), 0)
      })
    )
  }

  /** Whether the run came along a flat direction in which the force faded away. */
  private hasFaded(level: number): boolean {
    const { chord, gauge, witness, setting } = this
    const travel = new Float64Array(witness.point.length)
    for (const j of chord.free) {
      if (j < chord.equations.count)
        travel[j] = Math.max(-gauge.sizes[j], Math.min(gauge.sizes[j], witness.point[j] - setting.start[j]))
    }
    if (!(gauge.length(travel) > shortWay)) return false
    const near = this.flatPart(travel, shortWay).move
    if (!(gauge.length(near) > shortWay * middleWay)) return false
    const { move, stop } = this.flatPart(near, longWay)
    if (!(gauge.length(move) > longWay / 2)) return false
    const leading = chord.free.find((j) => against(move[j], gauge.sizes[j]) === gauge.length(move)) ?? 0
    const times = Math.max(1, (witness.point[leading] - setting.start[leading]) / move[leading])
    const behind = chord.moved(witness.point, move, -times)
    const way = minus(witness.point, behind)
    const valueAt = (share: number): Vector => chord.equations.residual(chord.moved(behind, way, share))
    const scales = valueAt(0).map((row, i) => Math.max(this.terms[i], Math.abs(row)))
    // A row that shows none of its terms may flicker at the rounding of the force that it had behind.
    const terms = this.isQuiet(stop, level) ? this.terms : scales
    if (!(chord.imbalance(stop.value, terms) <= level)) return false
    return diedOut((share) => {
      const value = valueAt(share)
      return chord.imbalance(value, terms) <= 8 * level ? 0 : chord.imbalance(value, scales)
    })
  }
}

function compared(equations: Equations, units: Units, shift: number, setting: Setting): Verdict<Vector> {
  const chord = Chord.of(equations, units, shift)
  if (!chord) return noVerdict
  const comparison = new Comparison(chord, setting, shift > 0 ? chord.looseSizes() : undefined)
  const verdict = shift > 0 ? comparison.amongMany() : comparison.isolated()
  chord.release()
  return verdict
}

/** A Jacobian that is not `isFresh` was taken elsewhere. It serves only where the probes bear it out. */
export function weighByMatrix(equations: Equations, setting: Setting, isFresh: boolean): Verdict<Vector> {
  const { jacobian, point, value } = equations
  const units = unitsOf(jacobian.matrix, point, value)
  const isolated = compared(equations, units, 0, setting)
  if (!isolated.isOpen || !isFresh) return isolated
  const amongMany = compared(equations, units, flatMargin * jacobian.accuracy, setting)
  return amongMany.isOpen ? isolated : amongMany
}
