// An order of the rows that puts large entries on the diagonal, after Duff and Koster (2001).

import { blockAt } from '../blocks.js'
import { checkpoint } from '../checkpoint.js'
import type { SparseMatrix } from '../matrix.js'
import type { Vector } from '../vector.js'

/** A diagonal entry under this part of its row's largest is a poor pivot. */
const weakDiagonal = 0.01
/** Fronts absorb the delays of this share of the rows at less cost than a matching and a new analysis. */
const fewRows = 0.02
/** About a millisecond of work. */
const scansPerCheckpoint = 8192

function hasEntry({ rowStart, columnOf }: SparseMatrix, i: number, j: number): boolean {
  return rowStart[i] < rowStart[i + 1] && columnOf[blockAt(columnOf, j, rowStart[i], rowStart[i + 1])] === j
}

/**
 * Whether the rows seem to be out of order. A weak diagonal alone does not show it: in a saddle-point matrix a row can
 * change places with a neighbour in its front, since the pattern is symmetric.
 */
export function needsMatching(K: SparseMatrix): boolean {
  const { rows, rowStart, columnOf, values } = K
  let stranded = 0
  for (let i = 0; i < rows; i++) {
    let diagonal = 0
    let most = 0
    let column = i
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const size = Math.abs(values[k])
      if (columnOf[k] === i) diagonal = size
      if (size > most) {
        most = size
        column = columnOf[k]
      }
    }
    if (diagonal < weakDiagonal * most && !hasEntry(K, column, i)) stranded++
  }
  return stranded > fewRows * rows
}

/** Row j of the result is row rowOf[j] of K. */
export function permuteRows(K: SparseMatrix, rowOf: Int32Array): SparseMatrix {
  const rowStart = new Int32Array(K.rows + 1)
  const columnOf = new Int32Array(K.values.length)
  const values = new Float64Array(K.values.length)
  for (let j = 0, next = 0; j < K.rows; j++) {
    for (let k = K.rowStart[rowOf[j]]; k < K.rowStart[rowOf[j] + 1]; k++, next++) {
      columnOf[next] = K.columnOf[k]
      values[next] = K.values[k]
    }
    rowStart[j + 1] = next
  }
  return { ...K, rowStart, columnOf, values }
}

/** Whole-numbered keys, each with its columns. Keys may only be added at or above the least. */
class Buckets {
  private readonly lists: number[][] = []
  private highest = 0
  key = 0

  push(key: number, column: number): void {
    while (this.lists.length <= key) this.lists.push([])
    this.lists[key].push(column)
    this.highest = Math.max(this.highest, key)
  }

  /** The columns of the least key that has any, which may grow while they are read. */
  next(): number[] | undefined {
    while (this.key <= this.highest && !this.lists[this.key]?.length) this.key++
    return this.key <= this.highest ? this.lists[this.key] : undefined
  }

  clear(): void {
    for (let key = 0; key <= this.highest && key < this.lists.length; key++) this.lists[key].length = 0
    this.highest = 0
    this.key = 0
  }
}

/** The row of each column, and the entry of each row; −1 where there is none yet. */
interface Matching {
  readonly rowOf: Int32Array
  readonly entryOf: Int32Array
}

/** How many halvings each entry is below its row's largest. Undefined if a row is zero or not finite. */
function costsOf({ rows, rowStart, values }: SparseMatrix): Vector | undefined {
  const cost = new Float64Array(values.length)
  for (let i = 0; i < rows; i++) {
    let most = 0
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) most = Math.max(most, Math.abs(values[k]))
    if (!(most > 0 && most < Infinity)) return undefined
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) cost[k] = Math.ceil(Math.log2(most / Math.abs(values[k])))
  }
  return cost
}

/** The entries that cost nothing. Rows keep their own column where they can, and so the symmetry of the pattern. */
function freeMatching({ rows: n, rowStart, columnOf }: SparseMatrix, cost: Vector): Matching {
  const rowOf = new Int32Array(n).fill(-1)
  const entryOf = new Int32Array(n).fill(-1)
  for (const isOwnOnly of [true, false]) {
    for (let i = 0; i < n; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1] && entryOf[i] < 0; k++) {
        if (cost[k] > 0 || rowOf[columnOf[k]] >= 0 || (isOwnOnly && columnOf[k] !== i)) continue
        rowOf[columnOf[k]] = i
        entryOf[i] = k
      }
    }
  }
  return { rowOf, entryOf }
}

/** Each row that is left takes the shortest augmenting path. Prices of the columns keep its steps from being negative. */
function completed(K: SparseMatrix, cost: Vector, { rowOf, entryOf }: Matching): Int32Array | undefined {
  const { rows: n, rowStart, columnOf } = K
  const price = new Float64Array(n)
  const distance = new Float64Array(n).fill(Infinity)
  const viaRow = new Int32Array(n)
  const viaEntry = new Int32Array(n)
  const buckets = new Buckets()
  const reached: number[] = []
  let steps = 0
  let free = -1
  const scan = (i: number, base: number): void => {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = columnOf[k]
      const length = base + cost[k] + price[j]
      if (!(length < distance[j] && (free < 0 || length < distance[free]))) continue
      if (distance[j] === Infinity) reached.push(j)
      distance[j] = length
      viaRow[j] = i
      viaEntry[j] = k
      if (rowOf[j] < 0) free = j
      else buckets.push(length, j)
    }
    if (++steps % scansPerCheckpoint === 0) checkpoint()
  }
  for (let root = 0; root < n; root++) {
    if (entryOf[root] >= 0) continue
    free = -1
    scan(root, 0)
    const isOpen = (): boolean => free < 0 || buckets.key < distance[free]
    for (let list = buckets.next(); list && isOpen(); buckets.key++, list = buckets.next()) {
      for (let q = 0; q < list.length && isOpen(); q++) {
        const j = list[q]
        if (distance[j] === buckets.key) scan(rowOf[j], distance[j] - cost[entryOf[rowOf[j]]] - price[j])
      }
    }
    if (free < 0) return undefined
    const shortest = distance[free]
    for (const j of reached) {
      price[j] += Math.max(0, shortest - distance[j])
      distance[j] = Infinity
    }
    reached.length = 0
    buckets.clear()
    for (let j = free; j >= 0; ) {
      const i = viaRow[j]
      const left = i === root ? -1 : columnOf[entryOf[i]]
      rowOf[j] = i
      entryOf[i] = viaEntry[j]
      j = left
    }
  }
  return rowOf
}

/**
 * For each column its row, so that the product of the matched entries is greatest, each rounded to a power of 2 times
 * its row's largest. Undefined if there is no matching: K is then singular.
 */
export function heaviestMatching(K: SparseMatrix): Int32Array | undefined {
  const cost = costsOf(K)
  return cost && completed(K, cost, freeMatching(K, cost))
}
