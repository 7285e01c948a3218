// Mehrotra's predictor–corrector method, from an infeasible start. On monotone problems it takes a few dozen steps
// whatever their conditioning.
import type { Matrix } from '../../linalg/matrix.js'
import { combineInto, dot, largest, productInto, reciprocals, type Vector, weightedDot } from '../../linalg/vector.js'
import { Barrier } from './barrier.js'
import { type Limits, rounding, vectors } from './kkt.js'
import type { SaddleSystem } from './saddle-system.js'
import type { Units } from './units.js'

/** A predictor is short if a limit stops it within this share of its step. */
const shortPredictor = 0.1

/** Conditions as the path sees them. Between them, the two functions keep `terms` as `measure` would. */
export interface Linearisable extends Limits {
  /** Affine conditions hold outside the bounds too, and a Newton step of any length is true to them. */
  readonly isAffine: boolean
  evaluate(point: Vector, image: Vector, terms: Vector): void
  /** The derivative of the image, at the point last evaluated. */
  derivative(point: Vector, terms: Vector): Matrix
}

/** How much of the way to the nearest limit a step may go. */
const boundaryShare = 0.995
/** Multipliers that start too large cost less than a step, and ones that start too small a lift and a dozen. */
const headroom = 10
/** A direction may miss its equations by this share of the distance to the end. */
const inexactness = 0.1
/** Two steps in a row that gain less than this share mean that the slacks and multipliers are too small for the way still to go. */
const shortStep = 0.2
/** That is, if the residual has grown to this many times the gap; short steps without it are a sign of a fold. */
const outgrown = 1.5
/** Then each t·z is lifted to this many times the residual. */
const liftFactor = 1e3
/** So many lifts cover all the digits of a double. */
const mostLifts = 5
/** The path is given up after this many steps that do not halve the distance to its end. */
const mostIdleSteps = 15
/** A nonlinear step leaves the residual within this many times the gap, or lowers it and lags by at most this factor. */
const neighbourhood = 10
/** A nonlinear step is halved at most this often. */
const mostHalvings = 12

function sidesOfEquations({ low, high }: Limits): Int8Array {
  const sides = new Int8Array(low.length)
  for (let k = 0; k < low.length; k++) if (low[k] === high[k]) sides[k] = -1
  return sides
}

export class CentralPath {
  readonly sides: Int8Array
  /** How many sides the last step changed. */
  changes = Infinity
  /** The length of the last step, out of 1. */
  private length = 0
  /** The mean of t·z, and the root mean square of the residuals, in units. */
  gap = 0
  residual = 0
  /** The residual in plain units, which compares two points fairly. */
  private misfit = 0
  /** The share of the gap and the residuals that the last direction meant to keep. */
  private centring = 0
  private readonly barrier: Barrier
  private readonly image: Vector
  private readonly terms: Vector
  private readonly defect: Vector
  /** The defect, where it is more than rounding. */
  private readonly excess: Vector
  private readonly perForce: Vector
  private readonly weight: Vector
  private readonly diagonal: Vector
  private readonly push: Vector
  private readonly side: Vector
  private readonly move: Vector

  /** `point` is the start, and is changed by each step. */
  constructor(
    private readonly conditions: Linearisable,
    private readonly system: SaddleSystem,
    private readonly units: Units,
    readonly point: Vector,
  ) {
    ;[this.image, this.terms, this.defect, this.excess, this.weight] = vectors(5, point.length)
    ;[this.diagonal, this.push, this.side, this.move] = vectors(4, point.length)
    this.perForce = reciprocals(units.force)
    this.barrier = new Barrier(conditions, units)
    this.sides = sidesOfEquations(conditions)
  }

  /** 0 at a solution. */
  get distance(): number {
    return Math.max(this.gap, this.residual)
  }

  /** Yields after each step, for as long as steps make progress. */
  *steps(): Generator<void, void> {
    if (!this.start()) return
    for (let record = Infinity, idle = 0, short = 0, lifts = 0; idle < mostIdleSteps && this.step(); ) {
      yield
      const left = Math.max(this.gap, this.misfit)
      if (left < record / 2) [record, idle] = [left, 0]
      else idle++
      short = this.length * (1 - this.centring) < shortStep && this.residual > outgrown * this.gap ? short + 1 : 0
      if (short < 2 || this.gap === 0) continue
      if (lifts++ === mostLifts) return
      this.barrier.lift(liftFactor * this.residual, this.pinned)
      if (!this.assess()) return
      ;[record, short] = [Infinity, 0]
    }
  }

  /** One Newton step shows how large the slacks and multipliers need to be. It is taken only if the model is true. */
  private start(): boolean {
    const { barrier, point, move } = this
    const { isAffine } = this.conditions
    if (!isAffine) barrier.moveInside(point)
    if (!this.restart(1, 1)) return false
    if (barrier.t.length === 0) return true
    if (!this.factor()) return false
    this.direction(0, 0)
    const [slack, multiplier] = [barrier.deepestSlack(), barrier.largestMultiplier()]
    if (isAffine) combineInto(point, 1, point, 1, move)
    return this.restart(slack, slack * multiplier * (isAffine ? headroom : 1))
  }

  /** Starts from slacks of at least `least`, with each t·z equal to `gap`. */
  private restart(least: number, gap: number): boolean {
    const { barrier, point, image, conditions } = this
    conditions.evaluate(point, image, this.terms)
    barrier.centre(point, image, least, gap, this.pinned)
    return this.assess()
  }

  /** How many slacks must stay true: those of the bounds, if the conditions may not be asked outside them. */
  private get pinned(): number {
    return this.conditions.isAffine ? 0 : this.barrier.bounds
  }

  private step(): boolean {
    const { barrier, gap } = this
    if (!this.factor()) return false
    let longest = this.direction(0, 0)
    this.changes = barrier.readSides(this.sides)
    if (gap > 0) {
      const predicted = Math.min(1, longest)
      // After a short predictor the second-order term misleads, so it is weighted down.
      this.centring = Math.min(1, barrier.gapAfter(predicted) / gap) ** 3
      longest = this.direction(this.centring, predicted > shortPredictor ? 1 : predicted)
    }
    this.length = Math.min(1, boundaryShare * longest)
    return this.length > 0 && Number.isFinite(largest(this.move)) && this.advance()
  }

  /** Takes the step. A nonlinear one is halved while it leaves the domain, or the gap outruns the residual. */
  private advance(): boolean {
    const { barrier, point, move, misfit, gap } = this
    for (let halvings = 0, change = this.length; halvings <= mostHalvings; halvings++) {
      barrier.advance(change)
      combineInto(point, 1, point, change, move)
      const isDefined = this.assess()
      if (this.conditions.isAffine) return isDefined
      const keepsPace = gap === 0 || this.misfit * gap <= neighbourhood * misfit * this.gap
      if (isDefined && (this.misfit <= neighbourhood * this.gap || (this.misfit <= misfit && keepsPace))) return true
      this.length /= 2
      change = -this.length
    }
    return false
  }

  /** Finds the residuals. An entry that has outgrown its unit does more harm with the same residual, and weighs more. */
  private assess(): boolean {
    const { barrier, point, image, defect, excess } = this
    barrier.writeMultipliers(point)
    this.conditions.evaluate(point, image, this.terms)
    this.writeDefect()
    const ofSlacks = barrier.compare(point, image, defect)
    this.weighDefect()
    const square = ofSlacks + weightedDot(this.weight, excess, excess)
    productInto(excess, excess, this.perForce)
    this.misfit = Math.sqrt((dot(barrier.mismatch, barrier.mismatch) + dot(excess, excess)) / point.length)
    this.residual = Math.sqrt(square / point.length)
    this.gap = barrier.gap()
    return Number.isFinite(square)
  }

  /** What the equations lack, before the forces of the bounds are added. */
  private writeDefect(): void {
    const { image, defect } = this
    const { n, low, high } = this.conditions
    for (let k = 0; k < defect.length; k++) {
      const isFixed = low[k] === high[k]
      defect[k] = k < n ? (isFixed ? 0 : image[k]) : isFixed ? image[k] - low[k] : 0
    }
  }

  private weighDefect(): void {
    const { point, terms, defect, weight, excess, perForce } = this
    const { size } = this.units
    for (let k = 0; k < point.length; k++) {
      const factor = Math.max(1, Math.abs(point[k]) / size[k]) * perForce[k]
      weight[k] = factor * factor
      excess[k] = Math.abs(defect[k]) < rounding * terms[k] ? 0 : defect[k]
    }
  }

  private factor(): boolean {
    const { diagonal, point, terms } = this
    this.barrier.writeDiagonal(diagonal)
    return this.system.factor(this.conditions.derivative(point, terms), diagonal, this.units, point, terms)
  }

  /**
   * The Newton step to the point of the path where the gap and the residuals are `centring` times what they are now.
   * Residuals that fell faster than the gap would send the point far along any unbounded face. Returns the longest step.
   */
  private direction(centring: number, secondOrder: number): number {
    const { barrier, push, side, move, diagonal, system } = this
    const share = 1 - centring
    barrier.aimAt(centring * this.gap, secondOrder, share, push)
    this.writeSide(share)
    if (secondOrder === 0 && this.gap > 0) system.estimate(side, move)
    else system.solve(side, move, this.weight, side.length * (inexactness * this.distance) ** 2)
    return barrier.follow(move, push, diagonal, share)
  }

  private writeSide(share: number): void {
    const { push, side, defect, diagonal } = this
    const { n } = this.conditions
    for (let k = 0; k < side.length; k++)
      side[k] = k >= n && push[k] !== 0 ? diagonal[k] * push[k] : -share * defect[k] - push[k]
  }
}
