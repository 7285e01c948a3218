// The memory from which a run takes its vectors, and to which it gives them back.

import { mostDoubles } from '../portable/common.js'
import type { Vector } from '../vector.js'
import { type Heap, largestSpare, simdHeap } from './heap.js'
import type { Kernels } from './kernels.js'
import { PlainVectors } from './vectors.js'

/** The SIMD twins of the loops in vector.ts. Those that write do so in whole blocks of four. */
interface VectorKernels extends Kernels {
  scale(n: number, out: number, a: number, x: number): void
  combine(n: number, out: number, a: number, x: number, b: number, y: number): void
  addCombination(n: number, out: number, a: number, x: number, b: number, y: number): void
  clamp(n: number, out: number, x: number, lower: number, upper: number): void
  weightedDot(n: number, w: number, x: number, y: number): number
  squaredDistance(n: number, w: number, x: number, y: number): number
}

/** Slots with a fixed job: the weights, and copies of operands and results that live elsewhere. */
const [weightSlot, firstStage, secondStage, resultStage, firstFreeSlot] = [0, 1, 2, 3, 4]
/** Below this length a call into WebAssembly costs more than the loop. */
const shortestSimdVector = 24
/** An arena has about 32 MB, in at least enough slots for a step and at most more than any needs. */
const [usualDoubles, fewestSlots, mostSlots] = [2 ** 22, 56, 256]

/** The arena of the last run, for the next one to take. */
let spare: Arena | undefined

/**
 * Vectors of one length that a run uses again and again. Allocation is the main cost of a pure step, and vectors that
 * stay in one WebAssembly memory reach the SIMD kernels without being copied. When every slot is taken, further vectors
 * are left to the garbage collector.
 */
export class Arena extends PlainVectors {
  private readonly stride: number
  private readonly slotsPerByte: number
  private readonly capacity: number
  private readonly heap: Heap | undefined
  private readonly kernels: VectorKernels | undefined
  private readonly block: Float64Array
  private readonly views: Vector[] = []
  /** Slots in the order pinned, handed out, free; and the place of each slot in that order. */
  private readonly order: Int32Array
  private readonly place: Int32Array
  private pinned = firstFreeSlot
  private used = firstFreeSlot
  private kept = 0

  static open(length: number, weights: Vector | undefined): Arena {
    const arena = spare?.length === length ? spare : new Arena(length)
    if (arena === spare) spare = undefined
    arena.weights = weights
    if (weights && arena.kernels) arena.block.set(weights, weightSlot)
    return arena
  }

  private constructor(length: number) {
    super(length, undefined)
    // The odd number of cache lines keeps equal positions of different vectors from sharing a cache set.
    this.stride = length < shortestSimdVector ? length : 8 * (Math.ceil(length / 8) | 1)
    this.slotsPerByte = 1 / (8 * this.stride)
    const wanted = Math.min(Math.max(fewestSlots, usualDoubles / length), mostSlots, mostDoubles / this.stride)
    this.capacity = Math.floor(Math.max(firstFreeSlot, wanted))
    this.heap = length >= shortestSimdVector ? simdHeap(this.capacity * this.stride) : undefined
    this.kernels = this.heap?.kernels as VectorKernels | undefined
    this.block = this.heap?.data ?? new Float64Array(this.capacity * this.stride)
    this.order = new Int32Array(this.capacity).map((_, slot) => slot)
    this.place = this.order.slice()
    while (this.views.length < firstFreeSlot) this.addView()
  }

  /** Ends the run. None of its vectors may be used afterwards. */
  close(): void {
    this.pinned = firstFreeSlot
    this.used = firstFreeSlot
    spare = this.views.length * this.stride <= largestSpare ? this : undefined
  }

  override allocate(): Vector {
    if (this.used === this.capacity) return super.allocate()
    const slot = this.order[this.used++]
    return slot < this.views.length ? this.views[slot] : this.addView()
  }

  /** A copy that is never recycled. Call it before any other vector is made. */
  pin(x: Vector): Vector {
    const copy = this.allocate()
    copy.set(x)
    this.pinned = this.used
    return copy
  }

  /** Frees every vector that is not in `live`, or in the arrays and records under it. */
  recycle(live: unknown): void {
    this.kept = this.pinned
    if (typeof live === 'object') this.keep(live)
    this.used = this.kept
  }

  override scale(a: number, x: Vector): Vector {
    if (!this.kernels) return super.scale(a, x)
    this.kernels.scale(this.length, this.target(), a, this.at(x, firstStage))
    return this.result()
  }

  override combine(a: number, x: Vector, b: number, y: Vector): Vector {
    if (!this.kernels) return super.combine(a, x, b, y)
    this.kernels.combine(this.length, this.target(), a, this.at(x, firstStage), b, this.at(y, secondStage))
    return this.result()
  }

  override linearCombination(c: ArrayLike<number>, v: readonly Vector[]): Vector {
    const { kernels, length } = this
    if (!kernels || v.length === 0) return super.linearCombination(c, v)
    const out = this.target()
    if (v.length & 1) kernels.scale(length, out, c[0], this.at(v[0], firstStage))
    else kernels.combine(length, out, c[0], this.at(v[0], firstStage), c[1], this.at(v[1], secondStage))
    for (let j = 2 - (v.length & 1); j < v.length; j += 2) {
      kernels.addCombination(length, out, c[j], this.at(v[j], firstStage), c[j + 1], this.at(v[j + 1], secondStage))
    }
    return this.result()
  }

  override clamp(x: Vector, lower: number, upper: number): Vector {
    if (!this.kernels) return super.clamp(x, lower, upper)
    this.kernels.clamp(this.length, this.target(), this.at(x, firstStage), lower, upper)
    return this.result()
  }

  override inner(x: Vector, y: Vector): number {
    const { kernels, length } = this
    if (!kernels) return super.inner(x, y)
    const first = this.at(x, firstStage)
    const second = y === x ? first : this.at(y, secondStage)
    return this.weights ? kernels.weightedDot(length, weightSlot, first, second) : kernels.dot(length, first, second)
  }

  override squaredDistance(x: Vector, y: Vector): number {
    if (!this.kernels) return super.squaredDistance(x, y)
    return this.kernels.squaredDistance(
      this.length,
      this.weights ? weightSlot : -1,
      this.at(x, firstStage),
      this.at(y, secondStage),
    )
  }

  private addView(): Vector {
    const from = this.views.length * this.stride
    this.views.push(this.block.subarray(from, from + this.length))
    return this.views[this.views.length - 1]
  }

  /** −1 for a vector that lives elsewhere. */
  private slotOf(x: Vector): number {
    const slot = (x.byteOffset * this.slotsPerByte + 0.5) | 0
    return slot < this.views.length && this.views[slot] === x ? slot : -1
  }

  private at(x: Vector, stage: number): number {
    const slot = this.slotOf(x)
    if (slot < 0) this.views[stage].set(this.sized(x))
    return (slot < 0 ? stage : slot) * this.stride
  }

  /** Where the next result is to be written, before `result` hands it out. */
  private target(): number {
    return (this.used === this.capacity ? resultStage : this.order[this.used]) * this.stride
  }

  private result(): Vector {
    return this.used === this.capacity ? this.views[resultStage].slice() : this.allocate()
  }

  private keep(value: object | null): void {
    if (value instanceof Float64Array) {
      const { order, place, kept } = this
      const slot = this.slotOf(value)
      if (slot < 0 || place[slot] < kept) return
      order[place[slot]] = order[kept]
      place[order[kept]] = place[slot]
      order[kept] = slot
      place[slot] = this.kept++
    } else if (Array.isArray(value)) {
      for (const item of value) if (typeof item === 'object') this.keep(item)
    } else if (!ArrayBuffer.isView(value)) {
      for (const key in value) {
        const item = (value as Record<string, unknown>)[key]
        if (typeof item === 'object') this.keep(item)
      }
    }
  }
}
