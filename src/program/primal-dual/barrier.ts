// The slacks and multipliers of an interior-point method.
import { combineInto, dot, largest, type Vector } from '../../linalg/vector.js'
import { type Limits, rounding, vectors } from './kkt.js'
import type { Units } from './units.js'

/** A start is at least one unit inside its bounds, or this share of the way across if that is less. */
const across = 0.3

/** Of the first `owners` entries. */
function countLimits({ low, high }: Limits, owners: number): number {
  let count = 0
  for (let k = 0; k < owners; k++)
    if (low[k] !== high[k]) count += (low[k] > -Infinity ? 1 : 0) + (high[k] < Infinity ? 1 : 0)
  return count
}

/** Each finite limit that is no equation has a slack t and a multiplier z, both positive and both counted in units. */
export class Barrier {
  /** The coordinate or row of each limit, in rising order. */
  readonly owner: Int32Array
  /** The first so many limits are bounds on coordinates. */
  readonly bounds: number
  readonly t: Vector
  readonly z: Vector
  readonly dt: Vector
  readonly dz: Vector
  /** The true slack less t. */
  readonly mismatch: Vector
  /** The change in t·z that a direction aims for. */
  readonly aim: Vector
  private readonly limit: Vector
  /** The reciprocal of the unit of t, and the unit of z. Both are negative for a lower limit. */
  private readonly perSlack: Vector
  private readonly multiplierUnit: Vector

  constructor(
    private readonly limits: Limits,
    units: Units,
  ) {
    const count = countLimits(limits, limits.low.length)
    this.bounds = countLimits(limits, limits.n)
    this.owner = new Int32Array(count)
    ;[this.t, this.z, this.dt, this.dz, this.mismatch, this.aim] = vectors(6, count)
    ;[this.limit, this.perSlack, this.multiplierUnit] = vectors(3, count)
    this.listLimits(units)
  }

  private listLimits({ size, force }: Units): void {
    const { n, low, high } = this.limits
    for (let k = 0, b = 0; k < low.length; k++) {
      for (let sign = -1; sign <= 1 && low[k] !== high[k]; sign += 2) {
        const limit = sign < 0 ? low[k] : high[k]
        if (!Number.isFinite(limit)) continue
        this.owner[b] = k
        this.limit[b] = limit
        this.perSlack[b] = sign / (k < n ? size[k] : force[k])
        this.multiplierUnit[b++] = sign * (k < n ? force[k] : size[k])
      }
    }
  }

  moveInside(point: Vector): void {
    const { owner, limit, perSlack } = this
    const { low, high } = this.limits
    for (let b = 0; b < this.bounds; b++) {
      const j = owner[b]
      const room = Math.min(1, across * (high[j] - low[j]) * Math.abs(perSlack[b]))
      if ((limit[b] - point[j]) * perSlack[b] < room) point[j] = limit[b] - room / perSlack[b]
    }
  }

  /** Sets each t to the true slack or, but for the first `pinned`, to `least` if that is more; and each t·z to `gap`. */
  centre(point: Vector, image: Vector, least: number, gap: number, pinned: number): void {
    const { owner, bounds, t, z, limit, perSlack } = this
    for (let b = 0; b < t.length; b++) {
      const slack = (limit[b] - (b < bounds ? point : image)[owner[b]]) * perSlack[b]
      t[b] = b < pinned ? slack : Math.max(slack, least)
      z[b] = gap / t[b]
    }
  }

  /** The mean of t·z, which is 0 at a solution. */
  gap(): number {
    return dot(this.t, this.z) / Math.max(1, this.t.length)
  }

  gapAfter(length: number): number {
    const { t, z, dt, dz } = this
    const slope = dot(t, dz) + dot(z, dt)
    return Math.max(0, dot(t, z) + length * (slope + length * dot(dt, dz))) / t.length
  }

  /** How far below 0 a whole step would take a slack, but at least 1. */
  deepestSlack(): number {
    const { t, dt } = this
    let depth = 1
    for (let b = 0; b < t.length; b++) depth = Math.max(depth, -(t[b] + dt[b]))
    return depth
  }

  /** After a whole step, but at least 1. */
  largestMultiplier(): number {
    return Math.max(1, largest(combineInto(this.z.slice(), 1, this.z, 1, this.dz)))
  }

  /** Sets the multiplier of each inequality row to that of its limits. */
  writeMultipliers(point: Vector): void {
    const { owner, z, multiplierUnit } = this
    for (let b = this.bounds, last = -1; b < z.length; last = owner[b++])
      point[owner[b]] = (owner[b] === last ? point[last] : 0) + multiplierUnit[b] * z[b]
  }

  /** Adds the bounds' forces to `defect`, finds the mismatches, and returns the sum of their weighted squares. */
  compare(point: Vector, image: Vector, defect: Vector): number {
    const { owner, bounds, t, z, limit, perSlack, multiplierUnit, mismatch } = this
    let square = 0
    for (let b = 0; b < t.length; b++) {
      const k = owner[b]
      if (b < bounds) defect[k] += multiplierUnit[b] * z[b]
      mismatch[b] = (limit[b] - (b < bounds ? point[k] : image[k])) * perSlack[b] - t[b]
      // The slack of a far limit is known only to its own rounding.
      if (Math.abs(mismatch[b]) < rounding * t[b]) mismatch[b] = 0
      const weighted = mismatch[b] * Math.max(z[b], t[b] > 1 ? 1 / t[b] : 1)
      square += weighted * weighted
    }
    return square
  }

  /** What eliminating t and z adds to the diagonal of the Newton system. */
  writeDiagonal(diagonal: Vector): void {
    const { owner, t, z, perSlack, multiplierUnit } = this
    const { n, low, high } = this.limits
    for (let k = 0, b = 0; k < diagonal.length; k++) {
      let sum = low[k] === high[k] ? Infinity : 0
      for (; b < t.length && owner[b] === k; b++) sum += (multiplierUnit[b] * perSlack[b] * z[b]) / t[b]
      diagonal[k] = k < n ? sum : -1 / sum
    }
  }

  /**
   * Aims for t·z = target, allowing for a share of the product of the last direction. `push` gets the change in each
   * owner's multiplier if the point stood still and `share` of the mismatch were removed.
   */
  aimAt(target: number, secondOrder: number, share: number, push: Vector): void {
    const { owner, t, z, dt, dz, aim, mismatch, multiplierUnit } = this
    push.fill(0)
    for (let b = 0; b < t.length; b++) {
      aim[b] = target - t[b] * z[b] - secondOrder * dt[b] * dz[b]
      push[owner[b]] += (multiplierUnit[b] * (aim[b] - z[b] * share * mismatch[b])) / t[b]
    }
  }

  /** Finds dt and dz from the move of the point. Returns the longest step that keeps t and z positive. */
  follow(move: Vector, push: Vector, diagonal: Vector, share: number): number {
    const { owner, bounds, t, z, dt, dz, aim, mismatch, perSlack } = this
    let length = Infinity
    for (let b = 0; b < t.length; b++) {
      const k = owner[b]
      dt[b] = share * mismatch[b] - perSlack[b] * (b < bounds ? move[k] : diagonal[k] * (push[k] - move[k]))
      dz[b] = (aim[b] - z[b] * dt[b]) / t[b]
      if (t[b] + length * dt[b] < 0) length = -t[b] / dt[b]
      if (z[b] + length * dz[b] < 0) length = -z[b] / dz[b]
    }
    return length
  }

  advance(length: number): void {
    combineInto(this.t, 1, this.t, length, this.dt)
    combineInto(this.z, 1, this.z, length, this.dz)
  }

  /** Raises each t·z to at least `least`. The first `pinned` slacks stay as they are. */
  lift(least: number, pinned: number): void {
    const { t, z } = this
    for (let b = 0; b < t.length; b++) {
      const factor = Math.max(1, least / (t[b] * z[b]))
      const ofSlack = b < pinned ? 1 : Math.sqrt(factor)
      t[b] *= ofSlack
      z[b] *= factor / ofSlack
    }
  }

  /** A limit binds if the direction shrinks its slack faster than its multiplier (Tapia). Returns how many changed. */
  readSides(sides: Int8Array): number {
    const { owner, t, z, dt, dz, perSlack } = this
    let changes = 0
    for (let b = 0; b < t.length; b++) {
      const k = owner[b]
      let nearer = b
      if (b + 1 < t.length && owner[b + 1] === k && t[++b] < t[nearer]) nearer = b
      const side = dt[nearer] * z[nearer] < dz[nearer] * t[nearer] ? Math.sign(perSlack[nearer]) : 0
      if (sides[k] !== side) changes++
      sides[k] = side
    }
    return changes
  }
}
