import { DenseLu } from '../linalg/dense/lu.js'
import { type DenseMatrix, forEachEntry, type Matrix } from '../linalg/matrix.js'
import { countNonzeros, toDense } from '../linalg/matrix-algebra.js'
import { SparseLdu } from '../linalg/sparse/ldu.js'
import type { Vector } from '../linalg/vector.js'

/**
 * The linear system behind a Newton step under constraints, [M + diag(d), Aᵀ; A, −diag(e)], for many d and e. They are
 * given as one vector, like the unknowns and the right-hand side. An infinite entry removes its unknown.
 */
export interface SaddleSystem {
  /** The least entry that the factorisation needs on a diagonal that would be zero, where the data are about 1. */
  readonly regularisation: number
  factor(diagonal: Vector): boolean
  /** Overwrites b with the solution. */
  solve(b: Vector): void
  /** Lets other systems use the memory until the next `factor`. */
  release(): void
}

/** A row whose e is at least this can be folded into M without losing digits that matter. */
const foldable = 1e-3
const largestDenseOrder = 6000

function gather(target: Vector, to: number, source: Vector, from: number, positions: readonly number[]): void {
  for (let c = 0; c < positions.length; c++) target[to + c] = source[from + positions[c]]
}

class DenseSaddleSystem implements SaddleSystem {
  readonly regularisation: number = 1e-13
  private readonly lu: DenseLu = new DenseLu()
  private readonly packed: Vector
  private free: number[] = []
  private kept: number[] = []
  private folded: number[] = []
  private diagonal: Vector

  constructor(
    private readonly M: DenseMatrix,
    private readonly A: DenseMatrix,
  ) {
    this.packed = new Float64Array(M.rows + A.rows)
    this.diagonal = this.packed
  }

  factor(diagonal: Vector): boolean {
    const { rows: n, values: M } = this.M
    const { rows: m, values: A } = this.A
    const free: number[] = []
    const kept: number[] = []
    const folded: number[] = []
    for (let j = 0; j < n; j++) if (diagonal[j] < Infinity) free.push(j)
    for (let i = 0; i < m; i++) if (diagonal[n + i] < Infinity) (diagonal[n + i] < foldable ? kept : folded).push(i)
    this.free = free
    this.kept = kept
    this.folded = folded
    this.diagonal = diagonal
    const width = free.length
    const order = width + kept.length
    const { data, kernels } = this.lu.reserve(order, 2 * width * folded.length)
    for (let r = 0; r < width; r++) {
      if (width === n) data.set(M.subarray(r * n, r * n + n), r * order)
      else gather(data, r * order, M, free[r] * n, free)
      data[r * order + r] += diagonal[free[r]]
    }
    kept.forEach((i, k) => {
      const r = width + k
      for (let c = 0; c < width; c++) {
        data[r * order + c] = A[i * n + free[c]]
        data[c * order + r] = A[i * n + free[c]]
      }
      data.fill(0, r * order + width, (r + 1) * order)
      data[r * order + r] = -diagonal[n + i]
    })
    const left = order * order
    const right = left + width * folded.length
    folded.forEach((i, k) => {
      for (let c = 0; c < width; c++) {
        data[left + c * folded.length + k] = -A[i * n + free[c]] / diagonal[n + i]
        data[right + k * width + c] = A[i * n + free[c]]
      }
    })
    if (folded.length > 0)
      kernels.subtractProduct(width, width, folded.length, left, folded.length, right, width, 0, order)
    return this.lu.factor()
  }

  release(): void {
    this.lu.release()
  }

  solve(b: Vector): void {
    const { free, kept, folded, packed, diagonal } = this
    const { columns: n, values: A } = this.A
    const width = free.length
    for (let c = 0; c < width; c++) packed[c] = b[free[c]]
    for (let k = 0; k < kept.length; k++) packed[width + k] = b[n + kept[k]]
    const foldedSides = folded.map((i) => b[n + i])
    for (const i of folded) {
      const weight = b[n + i] / diagonal[n + i]
      for (let c = 0; c < width; c++) packed[c] += weight * A[i * n + free[c]]
    }
    this.lu.solve(packed)
    b.fill(0)
    for (let c = 0; c < width; c++) b[free[c]] = packed[c]
    for (let k = 0; k < kept.length; k++) b[n + kept[k]] = packed[width + k]
    folded.forEach((i, k) => {
      let sum = -foldedSides[k]
      for (let c = 0; c < width; c++) sum += A[i * n + free[c]] * packed[c]
      b[n + i] = sum / diagonal[n + i]
    })
  }
}

/** Sparse or dense, whichever is quicker; undefined if both are out of reach. */
export function saddleSystem(M: Matrix, A: Matrix): SaddleSystem | undefined {
  const n = M.rows
  const size = n + A.rows
  // Dense factors pivot, so they are the safer choice wherever they are cheap.
  const isSmall = n <= (A.rows > 0 ? 150 : 40) && A.rows <= 2000
  const denseEntries = (M.kind === 'dense' ? n * n : countNonzeros(M)) + countNonzeros(A)
  const fitsDense = n <= largestDenseOrder && n * size <= 2 * largestDenseOrder ** 2
  if (!isSmall && (denseEntries < 0.2 * n * size || !fitsDense)) {
    const factors = SparseLdu.analyse(size, (put) => {
      forEachEntry(M, put)
      forEachEntry(A, (i, j, value) => {
        put(n + i, j, value)
        put(j, n + i, value)
      })
    })
    if (factors && factors.work < (fitsDense ? (n * n * size) / 40 : 2e10)) {
      const signed = new Float64Array(size)
      return {
        regularisation: 1e-8,
        factor: (diagonal) => {
          for (let k = 0; k < size; k++) signed[k] = k < n ? diagonal[k] : -diagonal[k]
          return factors.factor(signed)
        },
        solve: (b) => void factors.solve(b),
        release: () => {},
      }
    }
  }
  return fitsDense ? new DenseSaddleSystem(toDense(M), toDense(A)) : undefined
}
