// LU factors of a band matrix.
import { clear, subtractMultiple } from './columns.js'
import { larger, smaller, spend, stepsPerCall } from './common.js'
import { type Int, type Ints, ints, type Reals, reals } from './language.js'
import type { System } from './system.js'

/** LU factors with partial pivoting, of a matrix with `below` diagonals under the main one and `above` over it. */
export class Band {
  /** Entry (i, j) is at i·step + j + below. Exchanges may add `below` more diagonals to U; one more stays 0. */
  private readonly data: Reals
  private readonly step: Int
  private readonly exchange: Ints
  /** The last column of each row that may be nonzero. */
  private readonly reach: Ints

  constructor(
    private readonly n: Int,
    private readonly below: Int,
    above: Int,
  ) {
    this.step = 2 * below + above + 1
    this.data = reals(n * (2 * below + above + 2) + 4)
    this.exchange = ints(n)
    this.reach = ints(n)
  }

  /** False if a pivot is zero or not finite. */
  factor(system: System): boolean {
    const { n, below } = this
    for (let i = 0; i < smaller(below, n); i++) this.load(i, system)
    for (let k = 0; k < n; k++) {
      if (k + below < n) this.load(k + below, system)
      if (!this.eliminate(k)) return false
    }
    return true
  }

  private load(i: Int, system: System): void {
    const { data, step, below } = this
    const { rowStart: start, columnOf, values } = system
    const end = start[i + 1]
    clear(data, step + 1, i * (step + 1))
    for (let k = start[i]; k < end; k++) data[i * step + below + columnOf[k]] += values[k]
    this.reach[i] = end > start[i] ? columnOf[end - 1] : 0
  }

  private eliminate(k: Int): boolean {
    const { data, step, reach } = this
    const rows = smaller(this.below, this.n - 1 - k)
    const diagonal = k * step + k + this.below
    let best = 0
    for (let i = 1; i <= rows; i++)
      if (Math.abs(data[diagonal + i * step]) > Math.abs(data[diagonal + best * step])) best = i
    const pivot = data[diagonal + best * step]
    if (!(Math.abs(pivot) > 0 && Math.abs(pivot) < Infinity)) return false
    const last = reach[k + best]
    this.exchange[k] = k + best
    if (best > 0) {
      for (let p = diagonal, end = p + larger(last, reach[k]) - k; p <= end; p++) {
        const value = data[p]
        data[p] = data[p + best * step]
        data[p + best * step] = value
      }
      reach[k + best] = reach[k]
      reach[k] = last
    }
    for (let i = 1; i <= rows; i++) {
      const row = diagonal + i * step
      if (data[row] === 0) continue
      const factor = data[row] / pivot
      data[row] = factor
      subtractMultiple(data, last - k, factor, diagonal + 1, row + 1)
      reach[k + i] = larger(reach[k + i], last)
    }
    spend(stepsPerCall + rows * (last - k))
    return true
  }

  /** Overwrites x with the solution. */
  solve(x: Reals): void {
    const { n, data, step, below, exchange, reach } = this
    for (let k = 0; k < n; k++) {
      const value = x[exchange[k]]
      x[exchange[k]] = x[k]
      x[k] = value
      for (let i = k + 1, end = smaller(n, i + below); i < end; i++) x[i] -= value * data[i * step + below + k]
    }
    for (let k = n - 1; k >= 0; k--) {
      const row = k * step + below
      let value = x[k]
      for (let j = reach[k]; j > k; j--) value -= data[row + j] * x[j]
      x[k] = value / data[row + k]
    }
  }
}
