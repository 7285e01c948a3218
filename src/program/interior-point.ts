import { largest, type Vector } from '../linalg/vector.js'
import { applyKkt, type Kkt } from './kkt.js'
import type { Sides } from './primal-dual-active-set.js'

/**
 * Mehrotra's predictor–corrector method, from an infeasible start. On monotone problems it takes a few dozen steps
 * whatever their conditioning. Each finite bound b has a slack t = sign · (b − value) and a multiplier z, both positive.
 */
export class InteriorPoint {
  /** The coordinates, then the values that the rows are to take. */
  private readonly value: Vector
  private readonly owner: Int32Array
  private readonly sign: Int8Array
  private readonly t: Vector
  private readonly z: Vector
  private readonly dt: Vector
  private readonly dz: Vector
  private readonly image: Vector
  private readonly barrier: Vector
  private readonly diagonal: Vector
  private readonly push: Vector
  private readonly side: Vector
  private readonly move: Vector
  private readonly spare: Vector
  /** The share of the first infeasibility that is left. */
  infeasibility = 1

  /** `point` is the start, and is changed by each step. */
  constructor(
    private readonly kkt: Kkt,
    private readonly q: Vector,
    private readonly point: Vector,
  ) {
    const { n, low, high } = kkt
    const size = point.length
    const sized = (length: number): Vector => new Float64Array(length)
    ;[this.value, this.image, this.barrier, this.diagonal] = [size, size, size, size].map(sized)
    ;[this.push, this.side, this.move, this.spare] = [size, size, size, size].map(sized)
    const owner = new Int32Array(2 * size)
    this.sign = new Int8Array(2 * size)
    let count = 0
    applyKkt(kkt, point.fill(0, n), this.image)
    for (let k = 0; k < size; k++) {
      this.value[k] = Math.min(high[k], Math.max(low[k], k < n ? point[k] : this.image[k]))
      if (k < n) point[k] = this.value[k]
      for (let sign = -1; sign <= 1 && low[k] !== high[k]; sign += 2) {
        if (!Number.isFinite(sign < 0 ? low[k] : high[k])) continue
        owner[count] = k
        this.sign[count++] = sign
      }
    }
    this.owner = owner.subarray(0, count)
    ;[this.t, this.z, this.dt, this.dz] = [count, count, count, count].map(sized)
    for (let b = 0; b < count; b++) {
      this.t[b] = Math.max(1, this.slack(b))
      this.z[b] = 1 / this.t[b]
    }
    if (this.linearise()) this.widenStart()
  }

  /** The mean of t·z, which is 0 at a solution. */
  gap(length = 0): number {
    const { t, z, dt, dz } = this
    let sum = 0
    for (let b = 0; b < t.length; b++) sum += (t[b] + length * dt[b]) * (z[b] + length * dz[b])
    return sum / Math.max(1, t.length)
  }

  /** How far the rows are from the values that they are to take. */
  rowDefect(): number {
    const { kkt, point, image, value } = this
    applyKkt(kkt, point, image)
    return value.reduce((worst, wanted, k) => (k < kkt.n ? 0 : Math.max(worst, Math.abs(wanted - image[k]))), 0)
  }

  /** The length of the step taken, out of 1; 0 if none could be. */
  step(): number {
    const { t, z, dt, dz, point, value, move, spare } = this
    if (!this.linearise()) return 0
    const gap = this.gap()
    this.direction(0, 0)
    const predicted = Math.min(1, this.longestStep())
    const centring = gap > 0 ? Math.min(1, this.gap(predicted) / gap) ** 3 : 0
    // After a short predictor the second-order term misleads, so it is weighted down.
    this.direction(centring * gap, predicted > 0.1 ? 1 : predicted)
    const length = Math.min(1, 0.995 * this.longestStep())
    if (!(length > 0) || !Number.isFinite(largest(move))) return 0
    for (let b = 0; b < t.length; b++) {
      t[b] += length * dt[b]
      z[b] += length * dz[b]
    }
    for (let k = 0; k < point.length; k++) {
      point[k] += length * move[k]
      value[k] += length * spare[k]
    }
    this.infeasibility *= 1 - length
    return length
  }

  /** The bounds whose slacks shrank faster than their multipliers in the last step (Tapia's indicator). */
  sides(): Sides {
    const { low, high } = this.kkt
    const { t, z, dt, dz, owner, sign } = this
    const sides = new Int8Array(low.length)
    for (let k = 0; k < low.length; k++) if (low[k] === high[k]) sides[k] = -1
    for (let b = 0; b < t.length; b++) if (dt[b] / t[b] < dz[b] / z[b]) sides[owner[b]] = sign[b]
    return sides
  }

  private slack(b: number): number {
    const k = this.owner[b]
    return this.sign[b] < 0 ? this.value[k] - this.kkt.low[k] : this.kkt.high[k] - this.value[k]
  }

  /** One full Newton step shows how large the slacks and multipliers need to be. */
  private widenStart(): void {
    const { t, z, dt, dz } = this
    this.direction(0, 0)
    let slack = 1
    let multiplier = 1
    for (let b = 0; b < t.length; b++) {
      slack = Math.max(slack, -(t[b] + dt[b]))
      multiplier = Math.max(multiplier, Math.abs(z[b] + dz[b]))
    }
    for (let b = 0; b < t.length; b++) {
      t[b] = Math.max(t[b], slack)
      z[b] = (slack * multiplier) / t[b]
    }
  }

  private linearise(): boolean {
    const { n, low, high, damping, system } = this.kkt
    const { t, z, owner, barrier, diagonal } = this
    applyKkt(this.kkt, this.point, this.image)
    for (let k = 0; k < barrier.length; k++) barrier[k] = low[k] === high[k] ? Infinity : 0
    for (let b = 0; b < t.length; b++) barrier[owner[b]] += z[b] / t[b]
    for (let k = 0; k < barrier.length; k++) diagonal[k] = damping[k] + (k < n ? barrier[k] : 1 / barrier[k])
    return system.factor(diagonal)
  }

  /** The Newton step towards t·z = target: `move` for the point, `spare` for the values, `dt` and `dz`. */
  private direction(target: number, secondOrder: number): void {
    const { t, z, dt, dz, owner, sign, push, side, move, spare, image, barrier, point, value, q } = this
    const { n } = this.kkt
    push.fill(0)
    for (let b = 0; b < t.length; b++) {
      const mismatch = this.slack(b) - t[b]
      dz[b] = (target - (secondOrder && secondOrder * dt[b] * dz[b]) - z[b] * mismatch) / t[b]
      dt[b] = mismatch
      push[owner[b]] -= sign[b] * dz[b]
    }
    for (let k = 0; k < side.length; k++) {
      if (k < n) side[k] = push[k] - image[k] - q[k]
      else side[k] = barrier[k] > 0 ? value[k] - image[k] + (point[k] + push[k]) / barrier[k] : 0
    }
    this.solveForMove(secondOrder > 0)
    for (let k = 0; k < side.length; k++) {
      spare[k] = k < n ? move[k] : barrier[k] > 0 ? (point[k] + move[k] + push[k]) / barrier[k] : 0
    }
    for (let b = 0; b < t.length; b++) {
      const outward = sign[b] * spare[owner[b]]
      dt[b] -= outward
      dz[b] += (z[b] / t[b]) * outward - z[b]
    }
  }

  private solveForMove(refine: boolean): void {
    const { n, system } = this.kkt
    const { side, move, spare, barrier } = this
    move.set(side)
    system.solve(move)
    if (!refine) return
    applyKkt(this.kkt, move, spare)
    for (let k = 0; k < side.length; k++) {
      const own = move[k] === 0 ? 0 : k < n ? barrier[k] * move[k] : -move[k] / barrier[k]
      spare[k] = side[k] - spare[k] - own
    }
    system.solve(spare)
    for (let k = 0; k < side.length; k++) move[k] += spare[k]
  }

  private longestStep(): number {
    const { t, z, dt, dz } = this
    let length = Infinity
    for (let b = 0; b < t.length; b++) {
      if (t[b] + length * dt[b] < 0) length = -t[b] / dt[b]
      if (z[b] + length * dz[b] < 0) length = -z[b] / dz[b]
    }
    return length
  }
}
