// Groups the columns of a factorisation into fronts.
import { filled, zeros } from './common.js'
import { type Int, type Ints, intRoom, ints, real } from './language.js'
import type { Tree } from './tree.js'

// What a front costs, in units of one multiplication in a matrix product.
/** Opening and closing it. */
const costOfFront: number = 1200
/** Clearing an entry of its remainder, and adding it to the parent. */
const costOfPassing: number = 6
/** Storing an entry of the factors, and reading it in a few solves. */
const costOfKeeping: number = 24

/** For this many pivots with this many rows under them. */
function cost(pivots: Int, below: Int): number {
  const p = real(pivots)
  const b = real(below)
  const kept = p * (b + p / 2)
  return costOfFront + (costOfPassing * b * b) / 2 + costOfKeeping * kept + (p * (b * b + p * b + (p * p) / 3)) / 2
}

/** Columns grouped into dense fronts, in the order of work. A group takes in zeros where that is quicker. */
export class Fronts {
  count: Int = 0
  /** For each column. */
  readonly frontOf: Ints
  /** For each front. */
  readonly parent: Ints
  readonly pivots: Ints
  readonly below: Ints

  constructor(n: Int, tree: Tree) {
    this.frontOf = ints(n)
    this.parent = intRoom(n)
    this.pivots = intRoom(n)
    this.below = intRoom(n)
    const pivots = mergeColumns(n, tree)
    const { frontOf } = this
    const top = intRoom(n)
    let count = 0
    for (let j = 0; j < n; j++) {
      if (pivots[j] === 0) continue
      top[count] = j
      frontOf[j] = count++
    }
    for (let j = n - 1; j >= 0; j--) if (pivots[j] === 0) frontOf[j] = frontOf[tree.parent[j]]
    const parent = ints(count)
    const size = ints(count)
    for (let s = 0; s < count; s++) {
      parent[s] = tree.parent[top[s]] < 0 ? -1 : frontOf[tree.parent[top[s]]]
      size[s] = pivots[top[s]] + tree.below[top[s]]
    }
    const place = heaviestFirst(count, parent, size)
    for (let s = 0; s < count; s++) {
      this.parent[place[s]] = parent[s] < 0 ? -1 : place[parent[s]]
      this.pivots[place[s]] = pivots[top[s]]
      this.below[place[s]] = tree.below[top[s]]
    }
    for (let j = 0; j < n; j++) frontOf[j] = place[frontOf[j]]
    this.count = count
  }
}

/** The pivots of the front that ends at each column, or 0 where the column has joined its parent. */
function mergeColumns(n: Int, tree: Tree): Ints {
  const { parent, below } = tree
  const pivots = filled(n, 1)
  // Each list of children begins with the tallest, which brings the fewest zeros.
  const first = filled(n, -1)
  const next = filled(n, -1)
  for (let j = 0; j < n; j++) {
    for (let child = first[j]; child >= 0; child = next[child]) {
      const apart = cost(pivots[child], below[child]) + cost(pivots[j], below[j])
      if (cost(pivots[child] + pivots[j], below[j]) > apart) continue
      pivots[j] += pivots[child]
      pivots[child] = 0
    }
    if (parent[j] < 0) continue
    const tallest = first[parent[j]]
    if (tallest < 0 || below[j] >= below[tallest]) {
      next[j] = tallest
      first[parent[j]] = j
    } else {
      next[j] = next[tallest]
      next[tallest] = j
    }
  }
  return pivots
}

/**
 * Places in a postorder that starts each family with its heaviest subtree. A front is open from the end of its first
 * child to its own, so few are then open at once.
 */
function heaviestFirst(count: Int, parent: Ints, size: Ints): Ints {
  const weight = zeros(count)
  const heaviest = filled(count, -1)
  const descendants = ints(count)
  for (let s = 0; s < count; s++) {
    const up = parent[s]
    weight[s] += real(size[s]) * real(size[s])
    if (up < 0) continue
    weight[up] += weight[s]
    descendants[up] += descendants[s] + 1
    if (heaviest[up] < 0 || weight[s] > weight[heaviest[up]]) heaviest[up] = s
  }
  const place = ints(count)
  const left = ints(count)
  for (let s = count - 1, leftForRoots = count; s >= 0; s--) {
    const up = parent[s]
    if (up < 0) {
      place[s] = leftForRoots - 1
      leftForRoots -= descendants[s] + 1
    } else if (heaviest[up] === s) place[s] = place[up] - descendants[up] + descendants[s]
    else {
      place[s] = left[up] - 1
      left[up] -= descendants[s] + 1
    }
    left[s] = place[s]
  }
  return place
}
