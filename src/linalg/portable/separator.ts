// Finds and improves a small set of vertices that cuts a graph in two.
import { filled, larger, smaller, spend } from './common.js'
import type { Graph } from './graph.js'
import { allocated, freeFrom, type Int, type Ints, intRoom, ints, real } from './language.js'
import { Queue } from './queue.js'

/** The side of a vertex that is in neither part. */
export const between: Int = 2
/** A part under this share of the whole leaves the other too large for the recursion to gain. */
const leastShare: number = 0.1
/** Moves that may follow the best separator so far in search of a better one. */
const patience: Int = 200
/** A small separator gets as many such moves as it has vertices, but at least these. */
const leastPatience: Int = 8
/** A bound on the pushes, which usually end much sooner. */
const mostPushes: Int = 16

/** Lower is better: the separator's weight against the product of the parts'. */
function costOf(first: Int, second: Int, separator: Int): number {
  const total = real(first + second + separator)
  const lack = Math.max(1, (leastShare * total) / real(smaller(first, second) + 1))
  return (real(separator + 1) * lack * lack * total * total) / (real(first + 1) * real(second + 1))
}

/** Vertices with weights, split into parts 0 and 1 with no edge from one to the other, and the separator `between`. */
export class Separator {
  readonly side: Ints
  /** The weight on each side. */
  private readonly total: Ints

  constructor(
    private readonly graph: Graph,
    private readonly weight: Ints,
  ) {
    this.side = ints(graph.n)
    this.total = ints(3)
  }

  get cost(): number {
    return costOf(this.total[0], this.total[1], this.total[between])
  }

  /** Takes for each vertex the side of its image in `other`. */
  inherit(other: Separator, image: Ints): void {
    const { side, total, weight } = this
    total.fill(0, 0, 3)
    for (let v = 0; v < this.graph.n; v++) {
      side[v] = other.side[image[v]]
      total[side[v]] += weight[v]
    }
  }

  /** Cuts at the best distance from `root`. Returns a vertex at the far end of the main component. */
  cutAround(root: Int): Int {
    const { side, total, weight } = this
    const { n, start, neighbour } = this.graph
    const mark = allocated()
    const level = filled(n, -1)
    const queue = ints(n)
    const levelWeight = ints(2 * n + 1)
    let levels = 0
    let sum = 0
    let furthest = -1
    for (let head = 0, tail = 0, unseen = 0; head < n; head++) {
      if (head === tail) {
        // An empty level lies between two components.
        while (level[unseen] >= 0) unseen++
        if (furthest < 0 && 2 * head > n) furthest = queue[head - 1]
        queue[tail++] = head === 0 ? root : unseen
        level[queue[head]] = levels + 1
      }
      const v = queue[head]
      levels = level[v] + 1
      levelWeight[level[v]] += weight[v]
      sum += weight[v]
      for (let q = start[v], end = start[v + 1]; q < end; q++) {
        const u = neighbour[q]
        if (level[u] >= 0) continue
        level[u] = levels
        queue[tail++] = u
      }
      spend(start[v + 1] - start[v])
    }
    let best = 0
    let least: number = Infinity
    for (let k = 1, before = 0; k < levels; before += levelWeight[k++]) {
      const cost = costOf(before, sum - before - levelWeight[k], levelWeight[k])
      if (cost < least) best = k
      least = Math.min(least, cost)
    }
    total.fill(0, 0, 3)
    for (let v = 0; v < n; v++) {
      side[v] = level[v] < best ? 0 : level[v] > best ? 1 : between
      total[side[v]] += weight[v]
    }
    if (furthest < 0) furthest = queue[n - 1]
    freeFrom(mark)
    return furthest
  }

  /** Pushes the separator to one side and the other, until neither helps (Fiduccia and Mattheyses; Ashcraft and Liu). */
  improve(): void {
    const mark = allocated()
    const queue = new Queue(this.graph.n)
    const log = intRoom(2 * this.graph.n)
    let to = this.total[0] < this.total[1] ? 0 : 1
    for (let pass = 0, failures = 0; failures < 2 && pass < mostPushes; pass++, to = 1 - to) {
      failures = this.push(to, queue, log) ? 0 : failures + 1
    }
    freeFrom(mark)
  }

  private move(v: Int, to: Int): void {
    this.total[this.side[v]] -= this.weight[v]
    this.total[to] += this.weight[v]
    this.side[v] = to
  }

  /** Moves vertices into part `to`; their neighbours in the other part take their place. True if that helped. */
  private push(to: Int, queue: Queue, log: Ints): boolean {
    const { side, weight, total } = this
    const { n, start, neighbour } = this.graph
    const from = 1 - to
    queue.clear()
    for (let v = 0; v < n; v++) if (side[v] === between) queue.add(v, this.gain(v, from))
    const allowed = smaller(patience, larger(queue.size, leastPatience))
    let least = this.cost
    let logged = 0
    let kept = 0
    for (let idle = 0; idle < allowed && queue.size > 0 && total[from] > 0; idle++) {
      const v = queue.take()
      this.move(v, to)
      log[logged++] = v
      for (let q = start[v], end = start[v + 1]; q < end; q++) {
        const u = neighbour[q]
        if (side[u] !== from) continue
        this.move(u, between)
        log[logged++] = u
        let gain = weight[u]
        for (let r = start[u], stop = start[u + 1]; r < stop; r++) {
          const w = neighbour[r]
          if (side[w] === from) gain -= weight[w]
          else if (side[w] === between) queue.raise(w, weight[u])
        }
        queue.add(u, gain)
        spend(start[u + 1] - start[u])
      }
      const { cost } = this
      if (cost >= least) continue
      least = cost
      kept = logged
      idle = -1
    }
    while (logged > kept) {
      const v = log[--logged]
      this.move(v, side[v] === to ? between : from)
    }
    return kept > 0
  }

  /** By how much the separator shrinks if v leaves it, away from part `from`. */
  private gain(v: Int, from: Int): Int {
    const { side, weight } = this
    const { start, neighbour } = this.graph
    let gain = weight[v]
    for (let q = start[v], end = start[v + 1]; q < end; q++)
      if (side[neighbour[q]] === from) gain -= weight[neighbour[q]]
    spend(start[v + 1] - start[v])
    return gain
  }
}
