// Dense LU factors, in blocks on the kernels.
import { checkpoint } from '../checkpoint.js'
import { borrowHeap, type Heap, plainHeap, returnHeap } from '../kernel/heap.js'
import type { Vector } from '../vector.js'

const panelWidth = 4
const blockWidth = 64
/** A multiple of 4, so that the kernel rounds as it would in one call. */
const rowsPerCheckpoint = 128
/** Below this many doubles, twice the room is taken, for a matrix that grows by a row at a time. */
const smallHeap = 1024
const noHeap = plainHeap(0)

/** LU factors with partial pivoting, made in place. Its memory is reused from one matrix to the next. */
export class DenseLu {
  private heap: Heap = noHeap
  private pivots: Int32Array = new Int32Array(0)
  private n = 0

  /** Room for an n×n matrix, row by row from position 0, followed by at least `spare` free doubles. */
  reserve(n: number, spare = 0): Heap {
    const size = n * n + n + spare
    if (this.heap.data.length < size) {
      this.release()
      this.heap = borrowHeap(size < smallHeap ? 2 * size : size)
    }
    if (this.pivots.length < n) this.pivots = new Int32Array(2 * n)
    this.n = n
    return this.heap
  }

  /** Hands the memory on, and with it the factors. */
  release(): void {
    returnHeap(this.heap)
    this.heap = noHeap
  }

  /** False if a pivot is zero or not finite. */
  factor(): boolean {
    return this.factorColumns(0, this.n)
  }

  /** Overwrites the first n entries of b with A⁻¹b. */
  solve(b: Vector): void {
    const { n, pivots } = this
    const { data, kernels } = this.heap
    const x = n * n
    for (let i = 0; i < n; i++) {
      const value = b[pivots[i]]
      b[pivots[i]] = b[i]
      data[x + i] = value - kernels.dot(i, i * n, x)
    }
    for (let i = n - 1; i >= 0; i--) {
      data[x + i] = (data[x + i] - kernels.dot(n - i - 1, i * n + i + 1, x + i + 1)) / data[i * n + i]
      b[i] = data[x + i]
    }
  }

  // Recursion on the columns puts nearly all the work into matrix products.
  private factorColumns(from: number, to: number): boolean {
    const { n } = this
    const { data, kernels } = this.heap
    if (to - from <= panelWidth) return this.factorPanel(data, from, to)
    const middle = from + Math.min(blockWidth, ((to - from + 7) >> 3) << 2)
    if (!this.factorColumns(from, middle)) return false
    const corner = from * n + middle
    for (let i = from + 1; i < middle; i++) {
      kernels.gemvTransposed(i - from, to - middle, -1, corner, n, i * n + from, i * n + middle)
    }
    for (let i = middle; i < n; i += rowsPerCheckpoint) {
      const rows = Math.min(rowsPerCheckpoint, n - i)
      kernels.subtractProduct(rows, to - middle, middle - from, i * n + from, n, corner, n, i * n + middle, n)
      if (rows === rowsPerCheckpoint && middle - from === blockWidth) checkpoint()
    }
    return this.factorColumns(middle, to)
  }

  private factorPanel(data: Float64Array, from: number, to: number): boolean {
    const { n, pivots } = this
    for (let k = from; k < to; k++) {
      let best = k
      let size = 0
      for (let i = k; i < n; i++) {
        const candidate = Math.abs(data[i * n + k])
        if (candidate > size) {
          size = candidate
          best = i
        }
      }
      if (!(size > 0 && size < Infinity)) return false
      pivots[k] = best
      if (best !== k) {
        data.copyWithin(n * n, k * n, k * n + n)
        data.copyWithin(k * n, best * n, best * n + n)
        data.copyWithin(best * n, n * n, n * n + n)
      }
      const inverse = 1 / data[k * n + k]
      for (let row = (k + 1) * n; row < n * n; row += n) {
        const factor = data[row + k] * inverse
        data[row + k] = factor
        for (let j = k + 1; j < to; j++) data[row + j] -= factor * data[k * n + j]
      }
    }
    return true
  }
}
