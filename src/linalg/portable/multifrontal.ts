// The multifrontal method of Duff and Reid (1983). Each front adds its remainder straight into its parent, which is
// opened when its first child is done. Fronts of even and odd depth lie on two stacks, so none is ever moved to make room.
import { clear, copy, scatter } from './columns.js'
import { spend } from './common.js'
import { Front, frontArea, scratchSize, strideOf } from './front.js'
import { type Int, type Ints, intRoom, ints, type Reals, real, reals, truncate } from './language.js'
import type { Plan } from './plan.js'
import { Triangles } from './triangles.js'

/** How a factorisation ends. */
export const factored: Int = 0
const noPivot: Int = 1
export const noRoom: Int = 2

/** From this order on, clearing only the lower triangle is quicker than clearing all of a symmetric front. */
const smallestTriangle: Int = 16
/** What even the smallest front costs, in passes through an inner loop. */
const stepsPerFront: Int = 64

/** The room for one factorisation: what the plan needs, and `extra` doubles in each factor for delayed pivots. */
export class Room {
  readonly factor: Int
  readonly stack: Int
  readonly indices: Int
  /** No front that fits on the stack is wider. */
  readonly widest: Int
  readonly bytes: number

  constructor(plan: Plan, extra: Int) {
    const factor = plan.factorSize + extra
    const stack = plan.stackSize + 2 * extra
    const indices = 2 * plan.indices + extra
    const widest = truncate(Math.sqrt(stack)) + 1
    this.factor = factor
    this.stack = stack
    this.indices = indices
    this.widest = widest
    this.bytes =
      8 * real(2 * factor + stack + scratchSize(widest) + 2 * plan.n) + 4 * real(indices + 2 * widest + 8 * plan.fronts)
  }
}

export class Multifrontal {
  readonly front: Front
  readonly triangles: Triangles
  /** The scratch of the front, the stacks, L and U. */
  private readonly data: Reals
  private readonly index: Ints
  /** The free space between the stacks. */
  private low: Int = 0
  private high: Int = 0
  /**
   * For each open front: where its planned part begins (0 until it is open), and the top of its stack before it. Delayed
   * rows and columns go before the planned ones, where `spare` of them fit.
   */
  private readonly corner: Ints
  private readonly under: Ints
  private readonly spare: Ints
  private readonly delayed: Ints
  /** Lists of the children that delayed pivots, latest first, each as its number + 1. */
  private readonly firstLate: Ints
  private readonly nextLate: Ints
  /** Scratch for `scatter`. */
  private readonly places: Ints
  private readonly runEnd: Ints

  constructor(
    readonly plan: Plan,
    private readonly room: Room,
  ) {
    const lower = scratchSize(room.widest) + room.stack
    const data = reals(lower + 2 * room.factor)
    const index = intRoom(room.indices)
    this.data = data
    this.index = index
    this.front = new Front(data, index)
    this.triangles = new Triangles(plan.n, plan.fronts, data, index, lower)
    this.corner = ints(plan.fronts)
    this.under = ints(plan.fronts)
    this.spare = ints(plan.fronts)
    this.delayed = ints(plan.fronts)
    this.firstLate = ints(plan.fronts)
    this.nextLate = ints(plan.fronts)
    this.places = ints(room.widest)
    this.runEnd = ints(room.widest)
  }

  /** Factorises K + diag(d), in the way that `front` is set to. */
  factor(values: Reals, d: Reals): Int {
    const { plan, front, triangles, room } = this
    this.low = scratchSize(room.widest)
    this.high = this.low + room.stack
    this.corner.fill(0, 0, plan.fronts)
    this.delayed.fill(0, 0, plan.fronts)
    this.firstLate.fill(0, 0, plan.fronts)
    front.hasFailed = false
    triangles.begin(front.isSymmetric ? 0 : room.factor, !front.isSymmetric && front.threshold >= 0)
    for (let s = 0; s < plan.fronts; s++) {
      const outcome = this.factorFront(s, values, d)
      if (outcome !== factored) return outcome
    }
    return factored
  }

  private factorFront(s: Int, values: Reals, d: Reals): Int {
    const { plan, front, triangles } = this
    const delayed = this.delayed[s]
    if (this.corner[s] === 0 && !this.open(s, 0)) return noRoom
    front.stride = strideOf(this.plannedOrder(s) + this.spare[s])
    front.at = this.corner[s] - delayed * (front.stride + 1)
    front.order = this.plannedOrder(s) + delayed
    front.summed = plan.pivots[s] + delayed
    front.rows = triangles.start[s]
    front.columns = front.rows + (triangles.hasExchanges ? front.order : 0)
    if (front.columns + front.order > this.room.indices) return noRoom
    if (triangles.size + trapezium(front.summed, front.order) > this.room.factor) return noRoom
    this.listUnknowns(s, front.rows, false)
    if (triangles.hasExchanges) this.listUnknowns(s, front.columns, true)
    this.addEntries(s, values, d)
    const pivots = front.eliminate()
    if (front.hasFailed || (pivots < front.summed && plan.parent[s] < 0)) return noPivot
    triangles.append(s, front, pivots)
    if (plan.parent[s] >= 0 && !this.passOn(s, pivots)) return noRoom
    if (plan.depth[s] & 1) this.high = this.under[s]
    else this.low = this.under[s]
    spend(stepsPerFront + ((front.order * front.order) >> 1))
    return factored
  }

  private plannedOrder(s: Int): Int {
    return this.plan.indexStart[s + 1] - this.plan.indexStart[s]
  }

  /** Puts a front of zeros on its stack, or a roomier copy of one that is open. False if it does not fit. */
  private open(s: Int, spare: Int): boolean {
    const { data } = this
    const order = this.plannedOrder(s) + spare
    if (frontArea(order) > this.high - this.low) return false
    const area = truncate(frontArea(order))
    const stride = strideOf(order)
    const isOdd = (this.plan.depth[s] & 1) === 1
    const old = this.corner[s]
    if (old === 0) this.under[s] = isOdd ? this.high : this.low
    const at = isOdd ? this.high - area : this.low
    if (isOdd) this.high -= area
    else this.low += area
    if (!this.front.isSymmetric || order < smallestTriangle) clear(data, stride * order, at)
    else for (let j = 0; j < order; j++) clear(data, stride - j, at + j * stride + j)
    const corner = at + spare * (stride + 1)
    if (old !== 0) {
      const oldStride = strideOf(this.plannedOrder(s) + this.spare[s])
      const first = -this.delayed[s]
      const end = order - spare
      for (let j = first; j < end; j++)
        copy(data, end - first, old + j * oldStride + first, corner + j * stride + first)
    }
    this.corner[s] = corner
    this.spare[s] = spare
    return true
  }

  /** Writes the unknowns of the front's rows or columns: those that its children left, then the planned ones. */
  private listUnknowns(s: Int, at: Int, ofColumns: boolean): void {
    const { index, plan, triangles } = this
    let next = at
    for (let child = this.firstLate[s] - 1; child >= 0; child = this.nextLate[child] - 1) {
      const list = ofColumns ? triangles.columnsOf(child) : triangles.start[child]
      const summed = plan.pivots[child] + this.delayed[child]
      for (let i = triangles.count[child]; i < summed; i++) index[next++] = index[list + i]
    }
    const { index: planned } = plan
    for (let q = plan.indexStart[s], end = plan.indexStart[s + 1]; q < end; q++) index[next++] = planned[q]
  }

  private addEntries(s: Int, values: Reals, d: Reals): void {
    const { data, plan } = this
    const { source, place, index } = plan
    const { stride } = this.front
    const corner = this.corner[s]
    for (let q = plan.entryStart[s], end = plan.entryStart[s + 1]; q < end; q++) {
      const target = corner + (place[q] & 0xffff) + (place[q] >> 16) * stride
      data[target] += values[source[q]]
    }
    for (let q = plan.indexStart[s], end = q + plan.pivots[s], p = corner; q < end; q++, p += stride + 1) {
      data[p] += d[index[q]]
    }
  }

  /** Adds the remainder of a front to its parent. False if that does not fit. */
  private passOn(s: Int, pivots: Int): boolean {
    const { data, plan, front, places, runEnd } = this
    const { placeInParent } = plan
    const up = plan.parent[s]
    const late = front.summed - pivots
    const delayed = this.delayed[up] + late
    if ((this.corner[up] === 0 || delayed > this.spare[up]) && !this.open(up, delayed + (delayed >> 1))) return false
    if (late > 0) {
      this.delayed[up] = delayed
      this.nextLate[s] = this.firstLate[up]
      this.firstLate[up] = s + 1
    }
    const size = front.order - pivots
    const planned = plan.indexStart[s] + plan.pivots[s] - late
    let runs = 0
    for (let i = 0; i < size; i++) {
      places[i] = i < late ? i - delayed : placeInParent[planned + i]
      if (i > 0 && places[i] !== places[i - 1] + 1) runEnd[runs++] = i
    }
    runEnd[runs] = size
    const stride = strideOf(this.plannedOrder(up) + this.spare[up])
    const from = front.at + pivots * (front.stride + 1)
    scatter(data, size, front.isSymmetric, from, front.stride, this.corner[up], stride, places, runEnd)
    return true
  }
}

/** Entries under the diagonal in the first columns of a front. */
function trapezium(columns: Int, order: Int): Int {
  return columns * order - ((columns * (columns + 1)) >> 1)
}
