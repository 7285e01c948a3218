// The matrix of a coarser mesh, from that of a finer one.
import { checkpoint } from '../checkpoint.js'
import type { SparseMatrix } from '../matrix.js'
import type { Vector } from '../vector.js'
import type { Coarsening } from './mesh.js'

/** About a millisecond of work. */
const rowsPerCheckpoint = 4096

/** PᵀAP, without the rows and columns of A at which `live` is 0. Its pattern has room for them all. */
export class Galerkin {
  readonly matrix: SparseMatrix
  /** One row of PᵀA, and one of PᵀAP. Between uses they are 0. */
  private readonly fineSums: Vector
  private readonly sums: Vector
  /** The columns of that row of PᵀA, and marks on those that are listed. */
  private readonly reached: Int32Array
  private readonly isReached: Uint8Array

  constructor(
    private readonly A: SparseMatrix,
    private readonly coarsening: Coarsening,
    private readonly live: Vector,
  ) {
    const n = coarsening.mesh.size
    this.fineSums = new Float64Array(A.rows)
    this.sums = new Float64Array(n)
    this.reached = new Int32Array(A.rows)
    this.isReached = new Uint8Array(A.rows)
    const { rowStart: from, columnOf: parentOf } = coarsening.interpolation
    const { reached } = this
    const rowStart = new Int32Array(n + 1)
    const listedIn = new Int32Array(n).fill(-1)
    let [columnOf, values] = [new Int32Array(0), new Float64Array(0)]
    for (let k = 0, end = 0; k < n; k++) {
      if (k % rowsPerCheckpoint === 0) checkpoint()
      if (end + n > columnOf.length) {
        const room = 2 * n + Math.max(2 * end, Math.ceil((n * A.values.length) / A.rows))
        const [columns, entries] = [columnOf, values]
        ;[columnOf, values] = [new Int32Array(room), new Float64Array(room)]
        columnOf.set(columns)
        values.set(entries)
      }
      const count = this.sumRow(k)
      for (let c = 0; c < count; c++) {
        for (let p = from[reached[c]], last = from[reached[c] + 1]; p < last; p++) {
          const column = parentOf[p]
          if (listedIn[column] === k) continue
          listedIn[column] = k
          let place = end++
          for (; place > rowStart[k] && columnOf[place - 1] > column; place--) columnOf[place] = columnOf[place - 1]
          columnOf[place] = column
        }
      }
      rowStart[k + 1] = end
      this.store(rowStart[k], end, columnOf, values)
    }
    const used = { columnOf: columnOf.subarray(0, rowStart[n]), values: values.subarray(0, rowStart[n]) }
    this.matrix = { kind: 'sparse', rows: n, columns: n, rowStart, ...used }
  }

  /** Follows a change in these rows and columns of A, and returns the rows of its own that changed. */
  update(rows: readonly number[]): number[] {
    const { A, matrix } = this
    const { rowStart: from, columnOf: parentOf } = this.coarsening.interpolation
    const isStale = new Uint8Array(rows.length > 0 ? matrix.rows : 0)
    for (const i of rows) {
      for (let p = A.rowStart[i]; p < A.rowStart[i + 1]; p++)
        for (let q = from[A.columnOf[p]], last = from[A.columnOf[p] + 1]; q < last; q++) isStale[parentOf[q]] = 1
    }
    const stale: number[] = []
    for (let k = isStale.indexOf(1); k >= 0; k = isStale.indexOf(1, k + 1)) {
      this.sumRow(k)
      this.store(matrix.rowStart[k], matrix.rowStart[k + 1], matrix.columnOf, matrix.values)
      stale.push(k)
    }
    return stale
  }

  /** Leaves row k in `sums`, and returns how many columns of A it has `reached`. */
  private sumRow(k: number): number {
    const { fineSums, sums, reached, isReached, live } = this
    const { rowStart, columnOf, values } = this.A
    const { restriction: R, interpolation: P } = this.coarsening
    let count = 0
    for (let r = R.rowStart[k], last = R.rowStart[k + 1]; r < last; r++) {
      const i = R.columnOf[r]
      const share = live[i] === 0 ? 0 : R.values[r]
      for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) {
        const j = columnOf[p]
        fineSums[j] += share * values[p]
        if (isReached[j]) continue
        isReached[j] = 1
        reached[count++] = j
      }
    }
    const { rowStart: from, columnOf: parentOf, values: shares } = P
    for (let c = 0; c < count; c++) {
      const j = reached[c]
      const sum = fineSums[j]
      fineSums[j] = isReached[j] = 0
      if (live[j] !== 0) for (let p = from[j], end = from[j + 1]; p < end; p++) sums[parentOf[p]] += sum * shares[p]
    }
    return count
  }

  private store(from: number, to: number, columnOf: Int32Array, values: Vector): void {
    const { sums } = this
    for (let p = from; p < to; p++) {
      values[p] = sums[columnOf[p]]
      sums[columnOf[p]] = 0
    }
  }
}
