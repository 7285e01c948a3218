// The elimination of one dense front.
import { largest, packRows, scale, solveStrip, subtractMultiple, subtractStrips, weighStrip } from './columns.js'
import { smaller, spend } from './common.js'
import { type Int, type Ints, type Reals, real } from './language.js'

/** Pivots in one product. Blocks of a quarter of this, and of a quarter again, work inside it. */
export const blockWidth: Int = 64
const narrowWidth: Int = 4
/** In a front up to this order, packing blocks for a product costs more than the product saves. */
const smallOrder: Int = 12
/** A diagonal entry at least this part of its column's largest is taken without a search. */
const goodPivot: number = 0.1

/** Three spare rows, and an odd total so that the columns do not share cache sets. */
export function strideOf(order: Int): Int {
  return (order + 3) | 1
}

/** Doubles in a front, with what `clear` may write past its end. */
export function frontArea(order: Int): number {
  return real(strideOf(order)) * real(order) + 4
}

/** Doubles of scratch for fronts up to this order: the weights, a strip of columns and the strips of rows. */
export function scratchSize(order: Int): Int {
  return blockWidth * (order + 9)
}

/**
 * A dense matrix, column by column, whose first `summed` rows and columns are complete and may be eliminated. That leaves
 * L under the diagonal, DU on and above it, and the remainder. A symmetric front has its lower triangle only.
 */
export class Front {
  at: Int = 0
  stride: Int = 0
  order: Int = 0
  summed: Int = 0
  /** Where `index` lists the unknowns of the rows, and of the columns. */
  rows: Int = 0
  columns: Int = 0
  isSymmetric: boolean = false
  /**
   * Unless negative, a pivot must exceed this part of its column's largest entry. Rows are exchanged to find one, or else
   * the column is left to the parent. A symmetric front cannot do that.
   */
  threshold: number = -1
  /** Unless `replacement` is 0, a pivot whose size is at most `least` is given that size. */
  least: number = 0
  replacement: number = 0
  hasFailed: boolean = false

  /** The scratch lies at the start of `data`. */
  constructor(
    private readonly data: Reals,
    private readonly index: Ints,
  ) {}

  /** Returns the number of pivots. */
  eliminate(): Int {
    let done = 0
    // A column that was passed over may have become fit since.
    for (let before = -1; done > before && done < this.summed && !this.hasFailed; ) {
      before = done
      done =
        this.order <= smallOrder
          ? this.eliminateEach(done, this.summed, this.order)
          : this.eliminateBlocks(done, this.summed, this.order, blockWidth)
    }
    return done
  }

  /** Eliminates columns from `from`, moving the unfit ones towards `to`, and updates up to `reach`. Returns the end. */
  private eliminateBlocks(from: Int, to: Int, reach: Int, width: Int): Int {
    let k = from
    for (let last = to; k < last; ) {
      const end = smaller(k + width, last)
      const done =
        end - k <= narrowWidth ? this.eliminateEach(k, end, end) : this.eliminateBlocks(k, end, end, width >> 2)
      if (this.hasFailed) break
      if (done > k && end < reach) this.update(k, done, end, reach)
      for (let j = end - 1; j >= done; j--) this.swapColumns(j, --last)
      k = done
    }
    return k
  }

  private eliminateEach(from: Int, to: Int, reach: Int): Int {
    const { data, at, stride, order, isSymmetric } = this
    let k = from
    for (let last = to; k < last; ) {
      if (this.threshold >= 0 && !this.findPivot(k)) {
        if (this.hasFailed) break
        this.swapColumns(k, --last)
        continue
      }
      const diagonal = at + k * stride + k
      if (this.replacement !== 0 && Math.abs(data[diagonal]) <= this.least)
        data[diagonal] = data[diagonal] >= 0 ? this.replacement : -this.replacement
      const inverse = 1 / data[diagonal]
      if (!(Math.abs(inverse) < Infinity)) {
        this.hasFailed = true
        break
      }
      scale(data, order - k - 1, inverse, diagonal + 1)
      const weight = weightOf(data[diagonal])
      for (let j = 1; j < reach - k; j++) {
        const top = diagonal + j * stride
        if (isSymmetric) subtractMultiple(data, order - k - j, data[diagonal + j] * weight, diagonal + j, top + j)
        else subtractMultiple(data, order - k - 1, data[top], diagonal + 1, top + 1)
      }
      k++
    }
    return k
  }

  /** Brings a fit pivot to the diagonal of column k, if there is one. */
  private findPivot(k: Int): boolean {
    const { data } = this
    const column = this.at + k * this.stride
    const most = largest(data, this.order - k, column + k)
    if (!(most > 0 && most < Infinity)) this.hasFailed = true
    if (this.hasFailed) return false
    if (Math.abs(data[column + k]) >= Math.max(goodPivot, this.threshold) * most) return true
    let best = k
    for (let i = k + 1; i < this.summed; i++) if (Math.abs(data[column + i]) > Math.abs(data[column + best])) best = i
    if (!(Math.abs(data[column + best]) > this.threshold * most)) return false
    this.swap(this.rows, k, best, 1, this.stride)
    return true
  }

  private swapColumns(j: Int, k: Int): void {
    this.swap(this.columns, j, k, this.stride, 1)
  }

  /** Swaps two rows or columns, which lie `apart` from one to the next and are walked by `step`. */
  private swap(list: Int, j: Int, k: Int, apart: Int, step: Int): void {
    const { data, index } = this
    if (j === k) return
    const unknown = index[list + j]
    index[list + j] = index[list + k]
    index[list + k] = unknown
    const gap = (k - j) * apart
    for (let p = this.at + j * apart, end = p + this.order * step; p < end; p += step) {
      const value = data[p]
      data[p] = data[p + gap]
      data[p + gap] = value
    }
    spend(this.order)
  }

  /** Applies the pivots from `from` to `to` to the columns from `first` to `reach`. */
  private update(from: Int, to: Int, first: Int, reach: Int): void {
    const { data, at, stride, order, isSymmetric } = this
    const depth = to - from
    const strip = blockWidth
    const strips = 5 * blockWidth
    const corner = at + from * stride + from
    const top = isSymmetric ? first : to
    packRows(data, order - top, depth, at + from * stride + top, stride, strips)
    if (isSymmetric) for (let k = 0; k < depth; k++) data[k] = weightOf(data[corner + k * (stride + 1)])
    for (let j = first; j < reach; j += 4) {
      const width = smaller(4, reach - j)
      const row = isSymmetric ? j : top
      const rows = strips + (row - top) * depth
      if (isSymmetric) weighStrip(data, depth, rows, 0, strip)
      else solveStrip(data, width, depth, corner, at + j * stride + from, stride, strip)
      subtractStrips(data, order - row, width, depth, rows, strip, at + j * stride + row, stride)
      spend(((order - row) * depth) >> 1)
    }
  }
}

/** An infinite pivot removes its unknown: its column of L is zero, and must stay so when multiplied. */
function weightOf(pivot: number): number {
  return Math.abs(pivot) < Infinity ? pivot : 0
}
