import { copy } from './columns.js'
import type { Front } from './front.js'
import { type Int, type Ints, ints, type Reals, reals } from './language.js'

/** The factors L, D and U, front by front. Columns of L and rows of U are stored from just past the diagonal. */
export class Triangles {
  /** D, in the order of elimination. */
  readonly pivots: Reals
  /** For each front: its pivots, and where `index` lists its rows and then, if rows are exchanged, its columns. */
  readonly count: Ints
  readonly start: Ints
  hasExchanges: boolean = false
  /** Doubles in L so far. */
  size: Int = 0
  private done: Int = 0
  private upper: Int = 0
  /** D⁻¹L⁻¹b, in the order of elimination. */
  private readonly halfway: Reals

  constructor(
    n: Int,
    private readonly fronts: Int,
    private readonly data: Reals,
    private readonly index: Ints,
    private readonly lower: Int,
  ) {
    this.pivots = reals(n)
    this.halfway = reals(n)
    this.count = ints(fronts)
    this.start = ints(fronts + 1)
  }

  /** U is to lie this far after L: 0 if it is Lᵀ. */
  begin(gap: Int, hasExchanges: boolean): void {
    this.upper = this.lower + gap
    this.hasExchanges = hasExchanges
    this.size = 0
    this.done = 0
  }

  columnsOf(s: Int): Int {
    return this.hasExchanges ? (this.start[s] + this.start[s + 1]) >> 1 : this.start[s]
  }

  append(s: Int, front: Front, count: Int): void {
    const { data, lower, upper } = this
    const { at, stride, order } = front
    this.count[s] = count
    this.start[s + 1] = front.columns + order
    for (let k = 0; k < count; k++) {
      const diagonal = at + k * stride + k
      const length = order - k - 1
      this.pivots[this.done++] = data[diagonal]
      copy(data, length, diagonal + 1, lower + this.size)
      if (upper !== lower) {
        const inverse = 1 / data[diagonal]
        for (let q = upper + this.size, end = q + length, p = diagonal + stride; q < end; q++, p += stride) {
          data[q] = data[p] * inverse
        }
      }
      this.size += length
    }
  }

  /** Overwrites x with the solution. */
  solve(x: Reals): void {
    const { start, count } = this
    let at = 0
    let done = 0
    for (let s = 0; s < this.fronts; s++) {
      at = this.forward(x, start[s], this.hasExchanges ? this.columnsOf(s) : start[s + 1], count[s], done, at)
      done += count[s]
    }
    for (let s = this.fronts - 1; s >= 0; s--) {
      done -= count[s]
      at = this.backward(x, this.columnsOf(s), start[s + 1], count[s], done, at)
    }
  }

  // Both sweeps take four pivots at a time, which saves three in four of the scattered reads and writes.

  private forward(x: Reals, first: Int, end: Int, count: Int, done: Int, at: Int): Int {
    const { data, index, pivots, halfway, lower } = this
    let p = lower + at
    let q = first
    for (; q + 4 <= first + count; q += 4) {
      const length = end - q - 4
      const p1 = p + length + 3
      const p2 = p1 + length + 2
      const p3 = p2 + length + 1
      const a = x[index[q]]
      const b = x[index[q + 1]] - a * data[p]
      const c = x[index[q + 2]] - a * data[p + 1] - b * data[p1]
      const d = x[index[q + 3]] - a * data[p + 2] - b * data[p1 + 1] - c * data[p2]
      const k = done + q - first
      halfway[k] = a / pivots[k]
      halfway[k + 1] = b / pivots[k + 1]
      halfway[k + 2] = c / pivots[k + 2]
      halfway[k + 3] = d / pivots[k + 3]
      for (let i = 0; i < length; i++) {
        const row = index[q + 4 + i]
        x[row] -= a * data[p + 3 + i] + b * data[p1 + 2 + i] + (c * data[p2 + 1 + i] + d * data[p3 + i])
      }
      p = p3 + length
    }
    for (; q < first + count; q++) {
      const a = x[index[q]]
      halfway[done + q - first] = a / pivots[done + q - first]
      for (let i = q + 1; i < end; i++, p++) {
        const row = index[i]
        x[row] -= a * data[p]
      }
    }
    return p - lower
  }

  private backward(x: Reals, first: Int, end: Int, count: Int, done: Int, at: Int): Int {
    const { data, index, halfway, upper } = this
    let p = upper + at
    let q = first + count
    while ((q - first) & 3) {
      q--
      p -= end - q - 1
      let a = halfway[done + q - first]
      for (let i = end - 1; i > q; i--) a -= data[p + i - q - 1] * x[index[i]]
      x[index[q]] = a
    }
    while (q > first) {
      q -= 4
      const length = end - q - 4
      const p3 = p - length
      const p2 = p3 - length - 1
      const p1 = p2 - length - 2
      p = p1 - length - 3
      const k = done + q - first
      let a = halfway[k]
      let b = halfway[k + 1]
      let c = halfway[k + 2]
      let d = halfway[k + 3]
      for (let i = length - 1; i >= 0; i--) {
        const known = x[index[q + 4 + i]]
        a -= data[p + 3 + i] * known
        b -= data[p1 + 2 + i] * known
        c -= data[p2 + 1 + i] * known
        d -= data[p3 + i] * known
      }
      c -= data[p2] * d
      b -= data[p1 + 1] * d + data[p1] * c
      x[index[q]] = a - (data[p + 2] * d + data[p + 1] * c + data[p] * b)
      x[index[q + 1]] = b
      x[index[q + 2]] = c
      x[index[q + 3]] = d
    }
    return p - upper
  }
}
