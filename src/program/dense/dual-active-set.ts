// The dual active set method, for the nearest point of a polyhedron.
import { checkpoint } from '../../linalg/checkpoint.js'
import type { Heap } from '../../linalg/kernel/heap.js'
import type { Vector } from '../../linalg/vector.js'
import { WorkingSet } from './working-set.js'

/** A normal this far from the span of the others is independent however large their weights, and at the second is kept from a guess. */
const [mostDependence, clearOfSpan] = [1e-7, 1e-6]
/** Past these steps, or these fresh starts from the active set, the method is cycling. */
const [leastSteps, stepsPerSize, mostRounds] = [100, 20, 30]
/** The bits of a constraint's status. A side is implied if the active constraints hold it to rounding. */
const [isActive, highImplied, lowImplied] = [1, 2, 4]
/** A normal this close to the span of the active ones counts as lying in it. */
const dependence = 1e-12
/** What rounding leaves of a short sum. The weights that imply a constraint come from a solve, and may leave more. */
const [rounding, impliedRoundings] = [8 * Number.EPSILON, 16]
const stepsPerCheckpoint = 16

export type QpOutcome = 'solved' | 'empty' | 'cycling'

/** One active constraint: sign · normal(index) · w = bound. */
interface Active {
  readonly index: number
  readonly sign: number
  readonly bound: number
}

/**
 * The point of {low ≤ Nᵀw ≤ high} nearest a given one, by the dual method of Goldfarb and Idnani (1983). Each solve
 * starts from the last one's active set. N is n×m with unit or zero columns, and is the caller's to fill.
 */
export class DualActiveSet {
  active: Active[] = []
  /** Positions in the heap: N, the given point, and the answer. */
  readonly normals: number
  readonly point: number
  readonly w: number
  readonly low: Vector
  readonly high: Vector
  private readonly z: number
  private readonly values: number
  private readonly multipliers: number
  private readonly rates: number
  private readonly factors: WorkingSet
  private readonly status: Uint8Array

  static space(n: number, m: number): number {
    return n * m + 5 * n + m + WorkingSet.space(n, Math.min(n, m))
  }

  constructor(
    private readonly heap: Heap,
    first: number,
    private readonly n: number,
    private readonly m: number,
  ) {
    this.normals = first
    this.point = first + n * m
    this.w = this.point + n
    this.z = this.w + n
    this.multipliers = this.z + n
    this.rates = this.multipliers + n
    this.values = this.rates + n
    this.factors = new WorkingSet(heap, this.values + m, n, Math.min(n, m))
    this.low = new Float64Array(m)
    this.high = new Float64Array(m)
    this.status = new Uint8Array(m)
  }

  /** Starts again from these constraints, after N has changed. */
  restart(guess: readonly { readonly index: number; readonly sign: number }[]): void {
    this.active = []
    this.factors.size = 0
    for (const { index, sign } of guess) {
      const length = this.reduceNormal(index, sign)
      if (length > clearOfSpan) this.activate(index, sign, length)
    }
  }

  solve(): QpOutcome {
    let budget = leastSteps + stepsPerSize * (this.n + this.m)
    this.status.fill(0)
    for (const { index } of this.active) this.status[index] = isActive
    // Steps gather rounding errors, so the answer is always computed afresh from the active set and checked again.
    for (let round = 0; round < mostRounds; round++) {
      this.solveOnActiveSet()
      let index = this.mostViolated()
      if (index < 0) return 'solved'
      for (; index >= 0; index = this.mostViolated()) {
        if (budget-- === 0) return 'cycling'
        if (budget % stepsPerCheckpoint === 0) checkpoint()
        if (!this.enforce(index)) return 'empty'
      }
    }
    return 'cycling'
  }

  /** The multiplier of the active constraint at this position, after a solve. */
  multiplierAt(position: number): number {
    return this.heap.data[this.multipliers + position]
  }

  private canLeave(position: number): boolean {
    const { index } = this.active[position]
    return this.low[index] !== this.high[index]
  }

  private solveOnActiveSet(): void {
    const { n, w, point, rates, multipliers, factors, active } = this
    const { data } = this.heap
    for (;;) {
      for (let i = 0; i < active.length; i++) data[rates + i] = active[i].bound
      factors.toTarget(rates)
      data.copyWithin(w, point, point + n)
      factors.project(w, rates)
      factors.weightsOfMove(multipliers)
      let worst = -1
      let lowest = 0
      let highest = 0
      for (let i = 0; i < active.length; i++) {
        highest = Math.max(highest, Math.abs(data[multipliers + i]))
        if (data[multipliers + i] < lowest && this.canLeave(i)) {
          lowest = data[multipliers + i]
          worst = i
        }
      }
      if (!(lowest < -rounding * highest)) return
      this.deactivate(worst)
    }
  }

  private mostViolated(): number {
    const { n, m, w, values, low, high, status } = this
    const { data, kernels } = this.heap
    data.fill(0, values, values + m)
    kernels.gemvTransposed(n, m, 1, this.normals, m, w, values)
    let worst = -1
    let excess = rounding * Math.sqrt(kernels.dot(n, w, w))
    for (let j = 0; j < m; j++) {
      const value = data[values + j]
      if (
        (value - high[j] > excess || low[j] - value > excess) &&
        (status[j] & (isActive | (value > high[j] ? highImplied : lowImplied))) === 0
      ) {
        excess = Math.max(value - high[j], low[j] - value)
        worst = j
      }
    }
    return worst
  }

  /** Moves w onto the constraint, releasing those whose multipliers reach 0 on the way. False if nothing can give. */
  private enforce(index: number): boolean {
    const { n, w, z, rates, multipliers, active } = this
    const { data, kernels } = this.heap
    const value = data[this.values + index]
    const sign = value > this.high[index] ? 1 : -1
    const bound = sign > 0 ? this.high[index] : -this.low[index]
    let excess = sign * value - bound
    for (let multiplier = 0; ; ) {
      const length = this.reduceNormal(index, sign)
      this.factors.weightsOfMove(rates)
      let total = 1
      for (let i = 0; i < active.length; i++) total += Math.abs(data[rates + i])
      const isIndependent = length > Math.min(dependence * total, mostDependence)
      if (!isIndependent && multiplier === 0 && this.isImplied(bound, total)) {
        this.status[index] |= sign > 0 ? highImplied : lowImplied
        return true
      }
      let step = isIndependent ? excess / (length * length) : Infinity
      let leaving = -1
      for (let i = 0; i < active.length; i++) {
        const rate = data[rates + i]
        if (
          rate > (isIndependent ? 0 : dependence * total) &&
          data[multipliers + i] < step * rate &&
          this.canLeave(i)
        ) {
          step = Math.max(0, data[multipliers + i] / rate)
          leaving = i
        }
      }
      if (step === Infinity) return false
      if (isIndependent) {
        kernels.axpy(n, -step, z, w)
        excess -= step * length * length
      }
      kernels.axpy(active.length, -step, rates, multipliers)
      multiplier += step
      if (leaving < 0) {
        data[multipliers + active.length] = multiplier
        this.activate(index, sign, length)
        return true
      }
      this.deactivate(leaving)
    }
  }

  /** Whether a constraint whose normal is a combination of the active ones holds wherever those do, up to rounding. */
  private isImplied(bound: number, totalWeight: number): boolean {
    const { data, kernels } = this.heap
    let excess = -bound
    let size = Math.abs(bound)
    this.active.forEach((each, i) => {
      excess += data[this.rates + i] * each.bound
      size = Math.max(size, Math.abs(each.bound))
    })
    const slip = Math.abs(kernels.dot(this.n, this.z, this.w))
    return excess <= impliedRoundings * rounding * totalWeight * size + Math.min(slip, dependence * size)
  }

  /** Puts in z the part of a normal that the active ones do not span, and returns its length. */
  private reduceNormal(index: number, sign: number): number {
    const { n, m, z, normals, factors } = this
    const { data, kernels } = this.heap
    for (let j = 0; j < n; j++) data[z + j] = sign * data[normals + j * m + index]
    factors.project(z)
    return factors.size < factors.capacity ? Math.sqrt(kernels.dot(n, z, z)) : 0
  }

  private activate(index: number, sign: number, length: number): void {
    this.factors.push(this.z, length)
    this.active.push({ index, sign, bound: sign > 0 ? this.high[index] : -this.low[index] })
    this.status[index] = isActive
  }

  private deactivate(position: number): void {
    const { multipliers, active, status } = this
    this.heap.data.copyWithin(multipliers + position, multipliers + position + 1, multipliers + active.length)
    this.factors.remove(position)
    status[active.splice(position, 1)[0].index] = 0
    for (let j = 0; j < status.length; j++) status[j] &= isActive
  }
}
