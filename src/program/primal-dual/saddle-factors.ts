// Factors of K + diag(d) for K = [M Aᵀ; A 0], dense or sparse. An infinite entry of d removes its unknown.
import { DenseLu } from '../../linalg/dense/lu.js'
import { assemble, forEachEntry, type Matrix, type SparseMatrix } from '../../linalg/matrix.js'
import { countNonzeros, diagonalOf, toSparse } from '../../linalg/matrix-algebra.js'
import { type PivotGuard, SparseLdu } from '../../linalg/sparse/ldu.js'
import { productInto, type Vector } from '../../linalg/vector.js'
import type { Units } from './units.js'

export interface SaddleFactors {
  /** The least |d| for each unknown, in units, with which the factors are accurate. */
  readonly proximity: Vector
  /** K may differ from call to call. False if a pivot vanishes. */
  factor(K: Matrix, d: Vector, units: Units): boolean
  solve(b: Vector, out: Vector): void
  /** Lets others use the memory until the next `factor`. */
  release(): void
}

/** Enough to make a singular system regular. Each direction that is softer than this costs a Krylov step. */
const lightProximity = 1e-11
/** Without pivoting, the product of two pivots that are nothing but proximal terms must be near the rounding unit. */
const heavyProximity = 3e-9
/** A row whose |d| is at least this many units can be folded into M without losing digits that matter. */
const foldable = 1e-3
/** Up to this many coordinates, dense factors cost less than finding a sparse ordering. */
const smallOrder = 40
/** With this share of nonzeros, sparse factors fill in completely. */
const denseShare = 0.2
/** Dense factors of this order take 300 MB. */
const largestDenseOrder = 6000
/**
 * A pivot this far below the proximal term has cancelled, in a dependent equation. It is replaced by the rounding of its
 * terms, which are as large as the reciprocal of the proximal term.
 */
const guard: PivotGuard = { least: 1e-20, replacement: 1e-7 }
/** Dense factors hold at most this many unknowns for each coordinate, since all the rows may bind at once. */
const mostPerCoordinate = 4

/** LU with partial pivoting, on the unknowns that are neither removed nor folded, with each equation in its unit. */
class DenseFactors implements SaddleFactors {
  readonly proximity: Vector
  private readonly lu: DenseLu = new DenseLu()
  private readonly packed: Vector
  /** Where each unknown is among the kept ones, or −1. */
  private readonly place: Int32Array
  private kept: number[] = []
  private folded: number[] = []
  private K!: Matrix
  private d!: Vector
  private force!: Vector

  constructor(
    private readonly n: number,
    count: number,
  ) {
    this.proximity = new Float64Array(count).fill(lightProximity)
    this.packed = new Float64Array(count)
    this.place = new Int32Array(count)
  }

  factor(K: Matrix, d: Vector, { size, force }: Units): boolean {
    const { n, place } = this
    const kept: number[] = []
    const folded: number[] = []
    let width = 0
    for (let k = 0; k < d.length; k++) {
      place[k] = -1
      if (!Number.isFinite(d[k])) continue
      if (k >= n && -d[k] * size[k] >= foldable * force[k]) folded.push(k)
      else place[k] = kept.push(k) - 1
      if (k < n) width++
    }
    this.kept = kept
    this.folded = folded
    this.K = K
    this.d = d
    this.force = force
    const order = kept.length
    const depth = folded.length
    const { data, kernels } = this.lu.reserve(order, 2 * width * depth)
    for (let r = 0; r < order; r++) {
      this.copyRow(kept[r], 1 / force[kept[r]], data, r * order, order)
      data[r * order + r] += d[kept[r]] / force[kept[r]]
    }
    const left = order * order
    const right = left + width * depth
    for (let r = 0; r < depth; r++) {
      this.copyRow(folded[r], 1, data, right + r * width, width)
      for (let c = 0; c < width; c++)
        data[left + c * depth + r] = data[right + r * width + c] / (d[folded[r]] * force[kept[c]])
    }
    if (depth > 0) kernels.subtractProduct(width, width, depth, left, depth, right, width, 0, order)
    return this.lu.factor()
  }

  solve(b: Vector, out: Vector): void {
    const { kept, folded, packed, place, d, force } = this
    // Only a matrix with rows has anything to fold, and that is sparse.
    const { rowStart, columnOf, values } = this.K as SparseMatrix
    for (let r = 0; r < kept.length; r++) packed[r] = b[kept[r]]
    for (const k of folded) {
      for (let p = rowStart[k], share = b[k] / d[k]; p < rowStart[k + 1]; p++)
        if (place[columnOf[p]] >= 0) packed[place[columnOf[p]]] -= share * values[p]
    }
    for (let r = 0; r < kept.length; r++) packed[r] /= force[kept[r]]
    this.lu.solve(packed)
    for (let k = 0; k < out.length; k++) out[k] = place[k] < 0 ? 0 : packed[place[k]]
    for (const k of folded) {
      let rest = b[k]
      for (let p = rowStart[k]; p < rowStart[k + 1]; p++) rest -= values[p] * out[columnOf[p]]
      out[k] = rest / d[k]
    }
  }

  release(): void {
    this.lu.release()
  }

  private copyRow(k: number, factor: number, data: Vector, to: number, length: number): void {
    const { K, kept, place } = this
    const { values } = K
    if (K.kind === 'dense') {
      for (let c = 0, from = k * K.columns; c < length; c++) data[to + c] = factor * values[from + kept[c]]
      return
    }
    data.fill(0, to, to + length)
    for (let p = K.rowStart[k], end = K.rowStart[k + 1]; p < end; p++) {
      const c = place[K.columnOf[p]]
      if (c >= 0) data[to + c] = factor * values[p]
    }
  }
}

function writeScale(scale: Vector, { size, force }: Units): void {
  for (let k = 0; k < scale.length; k++) scale[k] = Math.sqrt(size[k] / force[k])
}

function scaleBothSides(out: Vector, { rows, rowStart, columnOf, values }: SparseMatrix, scale: Vector): void {
  for (let i = 0, p = 0; i < rows; i++)
    for (const end = rowStart[i + 1], own = scale[i]; p < end; p++) out[p] = values[p] * (own * scale[columnOf[p]])
}

/** LDU in a fixed order, on a pattern that grows if K leaves it. Both sides are scaled alike, to keep any symmetry. */
class SparseFactors implements SaddleFactors {
  private readonly scale: Vector
  private readonly diagonal: Vector
  private values: Vector
  private loaded: { readonly K: Matrix; readonly units: Units } | undefined

  constructor(
    private pattern: SparseMatrix,
    private ldu: SparseLdu,
    readonly proximity: Vector,
  ) {
    this.scale = new Float64Array(pattern.rows)
    this.diagonal = new Float64Array(pattern.rows)
    this.values = new Float64Array(pattern.values.length)
  }

  factor(K: Matrix, d: Vector, units: Units): boolean {
    const { scale, diagonal } = this
    const isLoaded = this.loaded?.K === K && this.loaded.units === units
    if (this.loaded?.units !== units) writeScale(scale, units)
    this.loaded = isLoaded || this.load(toSparse(K)) || this.widen(toSparse(K)) ? { K, units } : undefined
    if (!this.loaded) return false
    productInto(diagonal, productInto(diagonal, d, scale), scale)
    return (isLoaded ? this.ldu.refactor(diagonal) : undefined) ?? this.ldu.factor(diagonal, this.values, guard)
  }

  solve(b: Vector, out: Vector): void {
    productInto(out, this.ldu.solve(productInto(out, b, this.scale)), this.scale)
  }

  release(): void {
    this.ldu.release()
  }

  /** False if K has an entry outside the pattern. */
  private load(K: SparseMatrix): boolean {
    const { scale, values } = this
    const { rows, rowStart, columnOf } = this.pattern
    if (K.rowStart === rowStart && K.columnOf === columnOf) {
      scaleBothSides(values, K, scale)
      return true
    }
    for (let i = 0, p = 0, from = 0; i < rows; i++) {
      const last = K.rowStart[i + 1]
      for (; p < rowStart[i + 1]; p++) {
        const j = columnOf[p]
        values[p] = from < last && K.columnOf[from] === j ? K.values[from++] * (scale[i] * scale[j]) : 0
      }
      if (from < last) return false
    }
    return true
  }

  private widen(K: SparseMatrix): boolean {
    const pattern = assemble(K.rows, K.rows, (put) => {
      for (const part of [this.pattern, K]) forEachEntry(part, (i, j) => put(i, j, 1))
    })
    const ldu = SparseLdu.of(pattern)
    if (!ldu) return false
    this.pattern = pattern
    this.ldu = ldu
    this.values = new Float64Array(pattern.values.length)
    return this.load(K)
  }
}

/** Light for an equation whose coordinates all have slopes of their own, unless it is a force that rows act on. */
function proximityWithoutPivoting(K: SparseMatrix, n: number): Vector {
  const { rows, rowStart, columnOf } = K
  const slopes = diagonalOf(K)
  const proximity = new Float64Array(rows)
  for (let k = 0; k < rows; k++) {
    let isFirm = k >= n || slopes[k] !== 0
    for (let p = rowStart[k]; p < rowStart[k + 1] && isFirm; p++) isFirm = slopes[columnOf[p]] !== 0
    proximity[k] = isFirm ? lightProximity : heavyProximity
  }
  return proximity
}

/** Sparse or dense, whichever is quicker for matrices like K, with n coordinates; undefined if both are out of reach. */
export function saddleFactors(K: Matrix, n: number): SaddleFactors | undefined {
  const count = K.rows
  const isSmall = n <= smallOrder && count <= mostPerCoordinate * smallOrder
  const suitsDense = count <= Math.min(largestDenseOrder, mostPerCoordinate * n)
  if (isSmall || (suitsDense && countNonzeros(K) >= denseShare * count * count)) return new DenseFactors(n, count)
  const pattern = toSparse(K)
  const ldu = SparseLdu.of(pattern)
  if (ldu) return new SparseFactors(pattern, ldu, proximityWithoutPivoting(pattern, n))
  return count <= largestDenseOrder ? new DenseFactors(n, count) : undefined
}
