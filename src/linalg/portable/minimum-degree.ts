// Approximate minimum degree, after Amestoy, Davis and Duff (1996). An eliminated vertex becomes an element: a clique,
// stored as the list of its members. Vertices with the same neighbours merge into one of greater weight.
import { filled, larger, smaller, spend, stepsPerCall, widestFront } from './common.js'
import { crowdedDegree, type Graph } from './graph.js'
import { allocated, freeFrom, type Int, type Ints, intRoom, ints, real } from './language.js'

/** Only the members of one element are hashed at a time, so more buckets would gain nothing. */
const mostBuckets: Int = 4096

class Elimination {
  /** The list of i is `length[i]` long from pool[start[i]]. That of a vertex begins with its `elements[i]` elements. */
  private pool: Ints
  private sparePool: Ints
  private readonly poolSize: Int
  private free: Int = 0
  private readonly start: Ints
  private readonly length: Ints
  private readonly elements: Ints
  /** Vertices that i stands for: 0 once it is gone, and negated while it is in the newest element. */
  private readonly weight: Ints
  /** For a vertex, a bound on the weight of its neighbours; for an element, the weight of its members. */
  private readonly degree: Ints
  /** The weight of an element's members outside the newest element, valid where `seen` holds the current `stamp`. */
  private readonly outside: Ints
  private readonly seen: Ints
  private stamp: Int = 0
  /** Doubly linked lists by degree. Members of the newest element leave them, and use the links for hashing. */
  private readonly head: Ints
  private readonly next: Ints
  private readonly previous: Ints
  private lowest: Int = 0
  private readonly bucket: Ints
  private readonly bucketMask: Int
  /** A ring through the vertices that have merged. */
  private readonly ring: Ints
  private current: Int = 0
  private done: Int = 0
  private last: Int

  constructor(
    private readonly graph: Graph,
    private readonly stage: Ints,
    private readonly order: Ints,
  ) {
    const { n } = graph
    const poolSize = graph.start[n] + (graph.start[n] >> 1) + 2 * n
    let buckets = 1
    while (buckets < smaller(n, mostBuckets)) buckets *= 2
    this.poolSize = poolSize
    this.pool = intRoom(poolSize)
    this.sparePool = intRoom(poolSize)
    this.start = ints(n)
    this.length = ints(n)
    this.elements = ints(n)
    this.weight = ints(n)
    this.degree = ints(n)
    this.outside = ints(n)
    this.seen = ints(n)
    this.head = filled(n + 1, -1)
    this.next = ints(n)
    this.previous = ints(n)
    this.bucket = filled(buckets, -1)
    this.bucketMask = buckets - 1
    this.ring = ints(n)
    this.last = n
  }

  run(): boolean {
    const { head, weight, stage, degree } = this
    const { n } = this.graph
    this.load()
    for (; this.done < this.last; this.current++) {
      for (let i = 0; i < n; i++) if (weight[i] > 0 && stage[i] === this.current) this.enqueue(i)
      while (this.lowest < n) {
        const pivot = head[this.lowest]
        if (pivot < 0) this.lowest++
        else {
          this.eliminate(pivot)
          if (degree[pivot] > widestFront) return false
        }
      }
    }
    return true
  }

  private load(): void {
    const { pool, weight, ring } = this
    const { n, start, neighbour } = this.graph
    const crowded = crowdedDegree(n)
    for (let i = n - 1; i >= 0; i--) {
      ring[i] = i
      if (real(start[i + 1] - start[i]) > crowded) this.order[--this.last] = i
      else weight[i] = 1
    }
    let free = 0
    for (let i = 0; i < n; i++) {
      if (weight[i] === 0) continue
      this.start[i] = free
      for (let k = start[i], end = start[i + 1]; k < end; k++) if (weight[neighbour[k]] > 0) pool[free++] = neighbour[k]
      this.length[i] = free - this.start[i]
      this.degree[i] = this.length[i]
    }
    this.free = free
  }

  private enqueue(i: Int): void {
    const { head, previous } = this
    const degree = larger(0, smaller(this.degree[i], this.last - this.done - this.weight[i]))
    const first = head[degree]
    this.degree[i] = degree
    this.next[i] = first
    previous[i] = -1
    if (first >= 0) previous[first] = i
    head[degree] = i
    if (degree < this.lowest) this.lowest = degree
  }

  private dequeue(i: Int): void {
    const after = this.next[i]
    const before = this.previous[i]
    if (after >= 0) this.previous[after] = before
    if (before >= 0) this.next[before] = after
    else this.head[this.degree[i]] = after
  }

  private emit(i: Int): void {
    const { ring, order } = this
    order[this.done++] = i
    for (let j = ring[i]; j !== i; j = ring[j]) order[this.done++] = j
    this.weight[i] = 0
  }

  private eliminate(pivot: Int): void {
    if (this.free + this.graph.n > this.poolSize) this.compact()
    const { pool, weight, degree, stage } = this
    const from = this.free
    this.dequeue(pivot)
    this.emit(pivot)
    const to = this.gather(pivot)
    this.measure(from, to)
    let size = 0
    for (let k = from; k < to; k++) size += this.prune(pool[k], pivot)
    for (let k = from; k < to; k++) if (weight[pool[k]] < 0) this.mergeTwins(this.previous[pool[k]] & this.bucketMask)
    let end = from
    for (let k = from; k < to; k++) {
      const i = pool[k]
      if (weight[i] === 0) continue
      weight[i] = -weight[i]
      degree[i] = smaller(degree[i] + size, this.last - this.done) - weight[i]
      if (stage[i] === this.current) this.enqueue(i)
      pool[end++] = i
    }
    this.start[pivot] = from
    this.length[pivot] = end - from
    degree[pivot] = size
    this.free = end
  }

  /** Lists the pivot's neighbours at the free end of the pool, and absorbs its elements. Returns the list's end. */
  private gather(pivot: Int): Int {
    const { pool, start, length, weight, stage, current } = this
    const firstVertex = start[pivot] + this.elements[pivot]
    let end = this.free
    for (let k = start[pivot]; k <= firstVertex; k++) {
      const owner = k < firstVertex ? pool[k] : pivot
      for (let q = k < firstVertex ? start[owner] : k, stop = start[owner] + length[owner]; q < stop; q++) {
        const i = pool[q]
        if (weight[i] <= 0) continue
        weight[i] = -weight[i]
        pool[end++] = i
        if (stage[i] === current) this.dequeue(i)
      }
      length[owner] = 0
      this.degree[owner] = 0
    }
    return end
  }

  private measure(from: Int, to: Int): void {
    const { pool, start, elements, outside, seen, degree, weight } = this
    const stamp = ++this.stamp
    let steps = 0
    for (let k = from; k < to; k++) {
      const i = pool[k]
      const negated = weight[i]
      for (let q = start[i], end = q + elements[i]; q < end; q++) {
        const e = pool[q]
        outside[e] = (seen[e] === stamp ? outside[e] : degree[e]) + negated
        seen[e] = stamp
      }
      steps += stepsPerCall + this.length[i]
    }
    spend(steps)
  }

  /** Drops from the list of i what the new element covers, and hashes the rest. Returns the weight that stays. */
  private prune(i: Int, pivot: Int): Int {
    const { pool, outside, weight, length } = this
    const first = this.start[i]
    const firstVertex = first + this.elements[i]
    let end = first
    let reach = 0
    let hash = 0
    for (let q = first; q < firstVertex; q++) {
      const e = pool[q]
      if (outside[e] > 0) {
        reach += outside[e]
        hash = (hash + e) | 0
        pool[end++] = e
      } else length[e] = 0
    }
    const middle = end
    for (let q = firstVertex, stop = first + length[i]; q < stop; q++) {
      const j = pool[q]
      if (weight[j] <= 0) continue
      reach += weight[j]
      hash = (hash + j) | 0
      pool[end++] = j
    }
    if (end === first) {
      // With no neighbour outside the element, it can follow the pivot without fill.
      this.emit(i)
      length[i] = 0
      return 0
    }
    // The pivot or one of its elements has left the list, so there is room.
    pool[end] = pool[middle]
    pool[middle] = pool[first]
    pool[first] = pivot
    this.elements[i] = middle - first + 1
    length[i] = end - first + 1
    this.degree[i] = smaller(this.degree[i], reach)
    this.previous[i] = hash
    this.next[i] = this.bucket[hash & this.bucketMask]
    this.bucket[hash & this.bucketMask] = i
    return -weight[i]
  }

  /** Merges the vertices of one bucket that have equal lists, and empties it. */
  private mergeTwins(slot: Int): void {
    const { next, previous: hash, weight, ring } = this
    for (let i = this.bucket[slot]; i >= 0; i = next[i]) {
      for (let before = i, j = next[i]; j >= 0; j = next[j]) {
        if (hash[i] === hash[j] && this.areTwins(i, j)) {
          const after = ring[i]
          ring[i] = ring[j]
          ring[j] = after
          weight[i] += weight[j]
          weight[j] = 0
          this.length[j] = 0
          next[before] = next[j]
        } else before = j
      }
    }
    this.bucket[slot] = -1
  }

  private areTwins(i: Int, j: Int): boolean {
    const { pool, start, seen } = this
    const length = this.length[i]
    if (length !== this.length[j] || this.stage[i] !== this.stage[j]) return false
    const stamp = ++this.stamp
    for (let q = 1; q < length; q++) seen[pool[start[i] + q]] = stamp
    for (let q = 1; q < length; q++) if (seen[pool[start[j] + q]] !== stamp) return false
    return true
  }

  /** The live lists never hold more than the graph did. */
  private compact(): void {
    const { pool, sparePool, start, length } = this
    let free = 0
    for (let i = 0; i < this.graph.n; i++) {
      const from = start[i]
      start[i] = free
      for (let q = from, end = from + length[i]; q < end; q++) sparePool[free++] = pool[q]
    }
    this.pool = sparePool
    this.sparePool = pool
    this.free = free
  }
}

/** Fills `order` with the vertices, by rising `stage`. False as soon as the factors are sure not to fit in memory. */
export function minimumDegree(graph: Graph, stage: Ints, order: Ints): boolean {
  const mark = allocated()
  const fits = new Elimination(graph, stage, order).run()
  freeFrom(mark)
  return fits
}
