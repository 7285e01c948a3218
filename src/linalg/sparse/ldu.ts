// Factors of K + diag(d) for one sparse pattern and many values.
//
//   const ldu = SparseLdu.of(K)      analyses the pattern of K, which holds both triangles and may hold explicit zeros;
//                                    its diagonal need not be stored. `analyse(n, entries)` assembles K first.
//   ldu.factor(d)                    factorises K + diag(d). An infinite dᵢ removes unknown i.
//   ldu.factor(d, values)            the same with `values` in place of K.values, position for position. They hold for
//                                    this call only; K.values is read anew at each call that gives none.
//   ldu.factor(d, values, guard)     replaces each pivot that is tiny or of the wrong sign; `ldu.replaced` counts them.
//   ldu.solve(b)                     one forward and one backward sweep, without refinement.
//
// Values that are symmetric to the last bit take half the work.
import { assemble, type EntryVisitor, forEachEntry, type SparseMatrix } from '../matrix.js'
import type { Vector } from '../vector.js'
import { eliminationOrder } from './ordering.js'

/** Factors with more entries than this would take too long and too much memory to be worth making. */
const mostFill = 3e7

/** Dynamic regularisation: the pivot p of unknown i becomes signs[i]·replacement unless signs[i]·p > least. */
export interface PivotGuard {
  /** 1 or −1 for each unknown; 0 stands for whichever sign the pivot has. */
  readonly signs: ArrayLike<number>
  readonly least: number
  readonly replacement: number
}

/**
 * LDU factors of K + diag(d), for one sparse K and many d. There is no pivoting, so the order and the fill are worked
 * out once; that is sound where the symmetric part is positive definite, or the matrix is quasi-definite.
 */
export class SparseLdu {
  /** Multiplications in one factorisation. */
  readonly work: number
  /** D, in the order of elimination. */
  readonly pivots: Vector
  /** How many pivots the guard replaced in the last factorisation. */
  replaced = 0
  /** Where each entry of K goes in `left`, or, complemented, in `above`. */
  private readonly target: Int32Array
  private readonly parent: Int32Array
  private readonly columnStart: Int32Array
  private readonly rowOf: Int32Array
  /** Column j of L and row j of U, which share a pattern. */
  private readonly lower: Vector
  private readonly upper: Vector
  /** K[k, j] and K[j, k] for each position (k, j) of the pattern. */
  private readonly left: Vector
  private readonly above: Vector
  private readonly row: Vector
  private readonly column: Vector
  private readonly filled: Int32Array
  private readonly visited: Int32Array
  private readonly path: Int32Array

  /** Undefined if the factors would be too large. */
  static analyse(n: number, entries: (put: EntryVisitor) => void): SparseLdu | undefined {
    return SparseLdu.of(assemble(n, n, entries))
  }

  /** Undefined if the factors would be too large. */
  static of(K: SparseMatrix): SparseLdu | undefined {
    const n = K.rows
    const symmetric = assemble(n, n, (put) =>
      forEachEntry(K, (i, j) => {
        put(i, j, 1)
        put(j, i, 1)
      }),
    )
    const order = eliminationOrder(symmetric, mostFill)
    if (!order) return undefined
    const rank = new Int32Array(n)
    for (let k = 0; k < n; k++) rank[order[k]] = k
    const triangle = assemble(n, n, (put) =>
      forEachEntry(symmetric, (i, j) => {
        if (rank[j] <= rank[i]) put(rank[i], rank[j], 1)
      }),
    )
    return new SparseLdu(order, triangle, K, rank)
  }

  private constructor(
    private readonly order: Int32Array,
    private readonly pattern: SparseMatrix,
    private readonly K: SparseMatrix,
    rank: Int32Array,
  ) {
    const { rows: n, rowStart, columnOf } = pattern
    this.left = pattern.values.fill(0)
    this.above = new Float64Array(columnOf.length)
    this.target = new Int32Array(K.values.length)
    let entry = 0
    forEachEntry(K, (i, j) => {
      const position = positionOf(pattern, Math.max(rank[i], rank[j]), Math.min(rank[i], rank[j]))
      this.target[entry++] = rank[i] >= rank[j] ? position : ~position
    })
    const parent = new Int32Array(n).fill(-1)
    const visited = new Int32Array(n)
    const start = new Int32Array(n + 1)
    for (let k = 0; k < n; k++) {
      visited[k] = k
      for (let p = rowStart[k]; p < rowStart[k + 1]; p++) {
        for (let j = columnOf[p]; visited[j] !== k; j = parent[j]) {
          if (parent[j] < 0) parent[j] = k
          start[j + 1]++
          visited[j] = k
        }
      }
    }
    this.work = start.reduce((sum, count) => sum + count * count, n)
    for (let j = 0; j < n; j++) start[j + 1] += start[j]
    this.parent = parent
    this.visited = visited
    this.columnStart = start
    this.rowOf = new Int32Array(start[n])
    this.lower = new Float64Array(start[n])
    this.upper = new Float64Array(start[n])
    this.pivots = new Float64Array(n)
    this.row = new Float64Array(n)
    this.column = new Float64Array(n)
    this.filled = new Int32Array(n)
    this.path = new Int32Array(n)
  }

  /** An infinite dᵢ removes unknown i: solutions are 0 there. False if a pivot is zero. */
  factor(d: Vector, values: Vector = this.K.values, guard?: PivotGuard): boolean {
    const { order, parent, columnStart, rowOf, lower, upper, left, above, pivots, row, column, filled, visited, path } =
      this
    const { rows: n, rowStart, columnOf } = this.pattern
    row.fill(0)
    this.replaced = 0
    this.target.forEach((position, k) => {
      if (position >= 0) left[position] = values[k]
      else above[~position] = values[k]
    })
    for (let k = 0; k < n; k++) {
      let pivot = d[order[k]]
      let top = n
      visited[k] = k
      filled[k] = columnStart[k]
      pivots[k] = pivot
      if (!Number.isFinite(pivot)) continue
      // Row k of L is nonzero along the tree's paths from the entries of row k of K.
      for (let p = rowStart[k]; p < rowStart[k + 1]; p++) {
        let j = columnOf[p]
        if (j === k) pivot += left[p]
        if (j === k || !Number.isFinite(pivots[j])) continue
        row[j] = left[p]
        column[j] = above[p]
        let length = 0
        for (; visited[j] !== k; j = parent[j]) {
          path[length++] = j
          visited[j] = k
        }
        while (length > 0) path[--top] = path[--length]
      }
      for (; top < n; top++) {
        const j = path[top]
        const across = row[j]
        const down = column[j]
        if (across === 0 && down === 0) continue
        row[j] = 0
        column[j] = 0
        const end = filled[j]++
        for (let p = columnStart[j]; p < end; p++) {
          row[rowOf[p]] -= upper[p] * across
          column[rowOf[p]] -= lower[p] * down
        }
        rowOf[end] = k
        lower[end] = across / pivots[j]
        upper[end] = down / pivots[j]
        pivot -= lower[end] * down
      }
      const sign = guard?.signs[order[k]] || (pivot < 0 ? -1 : 1)
      if (guard && sign * pivot <= guard.least) {
        pivot = sign * guard.replacement
        this.replaced++
      }
      if (!(Math.abs(pivot) > 0)) return false
      pivots[k] = pivot
    }
    return true
  }

  /** Overwrites b with the solution. */
  solve(b: Vector): Vector {
    const { order, columnStart, filled, rowOf, lower, upper, pivots, row: x } = this
    const n = order.length
    for (let k = 0; k < n; k++) x[k] = Number.isFinite(pivots[k]) ? b[order[k]] : 0
    for (let j = 0; j < n; j++) for (let p = columnStart[j]; p < filled[j]; p++) x[rowOf[p]] -= lower[p] * x[j]
    for (let j = n - 1; j >= 0; j--) {
      let value = x[j] / pivots[j]
      for (let p = columnStart[j]; p < filled[j]; p++) value -= upper[p] * x[rowOf[p]]
      x[j] = value
      b[order[j]] = value
    }
    return b
  }
}

function positionOf({ rowStart, columnOf }: SparseMatrix, i: number, j: number): number {
  let low = rowStart[i]
  for (let high = rowStart[i + 1] - 1; low < high; ) {
    const middle = (low + high) >> 1
    if (columnOf[middle] < j) low = middle + 1
    else high = middle
  }
  return low
}
