// Products of matrices whose patterns are found once, and whose numbers are filled in for each point.
import { blockAt, startsOf } from '../../linalg/blocks.js'
import { checkpoint } from '../../linalg/checkpoint.js'
import { type Matrix, type SparseMatrix, zeros } from '../../linalg/matrix.js'
import { matrixProduct, stackRows, toDense } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'

/** A matrix, and what brings its numbers up to date once those of its factors are. */
export interface Refilled {
  readonly matrix: Matrix
  readonly refill: () => void
}

export class TooLarge extends Error {}

/** A matrix with a greater share of nonzeros is better stored whole. */
export const denseShare: number = 1 / 3

export const isFairlyFull = (A: Matrix, entries: number = A.values.length): boolean =>
  entries > denseShare * A.rows * A.columns

/** The multiplications that a product may take for each entry that it may have. */
const workPerEntry = 1000
/** The dense kernel does about this many multiplications in the time of one sparse one… */
const denseSpeed = 4
/** …if all three sides of the product are this long, so that copying the factors costs little beside it. */
const shortestDenseSide = 32
/** Multiplications in about a millisecond. */
const workPerCheckpoint = 2 ** 20

const startOf = (A: Matrix, i: number): number => (A.kind === 'sparse' ? A.rowStart[i] : i * A.columns)

/** Adds a multiple of row j of B to the numbers of `out` from `first` on. As in the chain rule, 0 wins over ∞ and NaN. Gives the row's length. */
function addRow(out: Vector, first: number, factor: number, B: Matrix, j: number): number {
  const { values } = B
  const from = startOf(B, j)
  const to = startOf(B, j + 1)
  if (!Number.isFinite(factor)) {
    for (let k = from; k < to; k++)
      if (values[k] !== 0) out[first + (B.kind === 'sparse' ? B.columnOf[k] : k - from)] += factor * values[k]
  } else if (B.kind === 'dense' || to - from === B.columns) {
    for (let k = from, at = first; k < to; k++) out[at++] += factor * values[k]
  } else for (let k = from, { columnOf } = B; k < to; k++) out[first + columnOf[k]] += factor * values[k]
  return to - from
}

function isAllFinite({ values }: Matrix): boolean {
  let zero = 0
  for (let k = 0; k < values.length; k++) zero += 0 * values[k]
  return zero === 0
}

/** A times the rows of all the blocks, in order. A is sparse if there are several. */
export class Product implements Refilled {
  readonly matrix: Matrix
  private readonly firstRows: readonly number[]
  /** The block that each entry of A multiplies. */
  private readonly blockOf: Int32Array | undefined
  private readonly usesKernel: boolean

  /** `sums` is a row of zeros to work in. The result is dense if it is known to be `fullFrom` full. */
  constructor(
    private readonly A: Matrix,
    private readonly blocks: readonly Matrix[],
    private readonly sums: Vector,
    mostEntries: number,
    fullFrom: number,
  ) {
    this.firstRows = startsOf(blocks.map(({ rows }) => rows))
    if (A.kind === 'sparse' && blocks.length > 1) this.blockOf = A.columnOf.map((j) => blockAt(this.firstRows, j))
    let [work, fewest] = [0, 0]
    for (let i = 0; i < A.rows; i++) {
      let longest = 0
      this.eachRow(i, (B, j) => {
        const length = startOf(B, j + 1) - startOf(B, j)
        work += length
        longest = Math.max(longest, length)
      })
      fewest += longest
    }
    const size = A.rows * sums.length
    this.usesKernel =
      Math.min(A.rows, A.columns, sums.length) >= shortestDenseSide && denseSpeed * work > size * A.columns
    const isDense = this.usesKernel || fewest >= fullFrom * size
    if ((isDense ? size : fewest) > mostEntries || work > workPerEntry * mostEntries) throw new TooLarge()
    this.matrix = isDense ? zeros(A.rows, sums.length) : this.pattern(mostEntries)
  }

  /** Visits the rows of the blocks that row i of A combines. */
  private eachRow(i: number, visit: (B: Matrix, j: number) => void): void {
    const { A, blocks, blockOf, firstRows } = this
    for (let from = startOf(A, i), k = from, to = startOf(A, i + 1); k < to; k++) {
      const b = blockOf ? blockOf[k] : 0
      visit(blocks[b], A.kind === 'sparse' ? A.columnOf[k] - firstRows[b] : k - from)
    }
  }

  private pattern(mostEntries: number): SparseMatrix {
    const [rows, columns] = [this.A.rows, this.sums.length]
    const rowStart = new Int32Array(rows + 1)
    const lastRow = new Int32Array(columns)
    let columnOf = new Int32Array(columns + this.A.values.length)
    let [count, work] = [0, 0]
    for (let i = 0; i < rows; i++) {
      if (count + columns > columnOf.length) {
        const longer = new Int32Array(2 * columnOf.length)
        longer.set(columnOf)
        columnOf = longer
      }
      let isSorted = true
      this.eachRow(i, (B, j) => {
        if (count - rowStart[i] === columns) return
        for (let from = startOf(B, j), k = from, to = startOf(B, j + 1); k < to; k++, work++) {
          const column = B.kind === 'sparse' ? B.columnOf[k] : k - from
          if (lastRow[column] > i) continue
          lastRow[column] = i + 1
          isSorted &&= count === rowStart[i] || columnOf[count - 1] < column
          columnOf[count++] = column
        }
      })
      if (!isSorted) columnOf.subarray(rowStart[i], count).sort()
      rowStart[i + 1] = count
      if (count > mostEntries) throw new TooLarge()
      if (work > workPerCheckpoint) {
        checkpoint()
        work = 0
      }
    }
    const values = new Float64Array(count)
    return { kind: 'sparse', rows, columns, rowStart, columnOf: columnOf.slice(0, count), values }
  }

  refill(): void {
    const { A, blocks, blockOf, firstRows, matrix, sums } = this
    const { values } = matrix
    if (this.usesKernel && isAllFinite(A) && blocks.every(isAllFinite)) {
      values.set(matrixProduct(toDense(A), stackRows(sums.length, blocks)).values)
      return
    }
    if (matrix.kind === 'dense') values.fill(0)
    const out = matrix.kind === 'dense' ? values : sums
    for (let i = 0, k = 0, work = 0; i < A.rows; i++) {
      const first = matrix.kind === 'dense' ? i * sums.length : 0
      for (const from = k, to = startOf(A, i + 1); k < to; k++) {
        if (A.values[k] === 0) continue
        const b = blockOf ? blockOf[k] : 0
        work += addRow(
          out,
          first,
          A.values[k],
          blocks[b],
          A.kind === 'sparse' ? A.columnOf[k] - firstRows[b] : k - from,
        )
      }
      if (matrix.kind === 'sparse') {
        for (let at = matrix.rowStart[i], to = matrix.rowStart[i + 1]; at < to; at++) {
          values[at] = sums[matrix.columnOf[at]]
          sums[matrix.columnOf[at]] = 0
        }
      }
      if (work > workPerCheckpoint) {
        checkpoint()
        work = 0
      }
    }
  }
}

/** The images of the columns of B under a linear map, which is quicker than its matrix if it is a running sum. */
export function mappedColumns(rows: number, apply: (x: Vector, out: Vector) => unknown, B: Matrix): Refilled {
  const matrix = zeros(rows, B.columns)
  const [column, image] = [new Float64Array(B.rows), new Float64Array(rows)]
  const refill = (): void => {
    const { values, columns } = toDense(B)
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < column.length; i++) column[i] = values[i * columns + j]
      apply(column, image)
      for (let i = 0; i < rows; i++) matrix.values[i * columns + j] = image[i]
    }
  }
  return { matrix, refill }
}
