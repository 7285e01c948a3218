// Matrices made from other matrices.
import { allocateHeap } from './kernel/heap.js'
import {
  assemble,
  type DenseMatrix,
  entriesOf,
  forEachEntry,
  type Matrix,
  RowWriter,
  type SparseMatrix,
  zeros,
} from './matrix.js'
import { combineInto, largest, scattered, type Vector } from './vector.js'

export function toDense(A: Matrix): DenseMatrix {
  if (A.kind === 'dense') return A
  const result = zeros(A.rows, A.columns)
  forEachEntry(A, (i, j, value) => {
    result.values[i * A.columns + j] = value
  })
  return result
}

export function toSparse(A: Matrix): SparseMatrix {
  return A.kind === 'sparse' ? A : sparseRows(A.columns, [A])
}

function total(blocks: readonly Matrix[], of: (block: Matrix) => number): number {
  return blocks.reduce((sum, block) => sum + of(block), 0)
}

/** A writer with room for all the rows and entries of the blocks. */
function writerFor(blocks: readonly Matrix[], columns: number): RowWriter {
  const rows = total(blocks, (block) => block.rows)
  return new RowWriter(rows, columns, total(blocks, countNonzeros))
}

function sparseRows(columns: number, blocks: readonly Matrix[]): SparseMatrix {
  const writer = writerFor(blocks, columns)
  for (const block of blocks) for (let i = 0; i < block.rows; i++) writer.copyRow(block, i)
  return writer.finish()
}

export function countNonzeros(A: Matrix): number {
  const { values } = A
  if (A.kind === 'sparse') return values.length
  let count = 0
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) count++
  return count
}

function sparseTranspose(A: SparseMatrix): SparseMatrix {
  const { rows, columns } = A
  const rowStart = new Int32Array(columns + 1)
  for (let k = 0; k < A.values.length; k++) if (A.values[k] !== 0) rowStart[A.columnOf[k] + 1]++
  for (let j = 0; j < columns; j++) rowStart[j + 1] += rowStart[j]
  const columnOf = new Int32Array(rowStart[columns])
  const values = new Float64Array(rowStart[columns])
  const next = rowStart.slice()
  for (let i = 0, k = 0; i < rows; i++) {
    for (const end = A.rowStart[i + 1]; k < end; k++) {
      if (A.values[k] === 0) continue
      const to = next[A.columnOf[k]]++
      columnOf[to] = i
      values[to] = A.values[k]
    }
  }
  return { kind: 'sparse', rows: columns, columns: rows, rowStart, columnOf, values }
}

export function transpose(A: Matrix): Matrix {
  const { rows, columns, values } = A
  if (A.kind === 'sparse') return sparseTranspose(A)
  const result = zeros(columns, rows)
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.values[j * rows + i] = values[i * columns + j]
  return result
}

function sparseCombination(a: number, A: SparseMatrix, b: number, B: SparseMatrix): SparseMatrix {
  const { rows, columns } = A
  const writer = new RowWriter(rows, columns, A.values.length + B.values.length)
  for (let i = 0, p = 0, q = 0; i < rows; i++) {
    for (const pEnd = A.rowStart[i + 1], qEnd = B.rowStart[i + 1]; p < pEnd || q < qEnd; ) {
      const left = p < pEnd ? A.columnOf[p] : columns
      const right = q < qEnd ? B.columnOf[q] : columns
      const sum = (left <= right ? a * A.values[p++] : 0) + (right <= left ? b * B.values[q++] : 0)
      writer.put(Math.min(left, right), sum)
    }
    writer.endRow()
  }
  return writer.finish()
}

/** aA + bB, sparse if both are. */
export function combineMatrices(a: number, A: Matrix, b: number, B: Matrix): Matrix {
  const { rows, columns } = A
  if (A.kind === 'sparse' && B.kind === 'sparse') return sparseCombination(a, A, b, B)
  if (A.kind === 'sparse') return combineMatrices(b, B, a, A)
  const result = zeros(rows, columns)
  const { values } = result
  if (B.kind === 'dense') combineInto(values, a, A.values, b, B.values)
  else {
    combineInto(values, a, A.values, 0, values)
    forEachEntry(B, (i, j, value) => {
      values[i * columns + j] += b * value
    })
  }
  return result
}

/** diag(left) · A · diag(right); a side that is left out is the identity. */
export function scaleMatrix(left: Vector | undefined, A: Matrix, right?: Vector): Matrix {
  const { rows, columns } = A
  const result: Matrix =
    A.kind === 'sparse' ? { ...A, values: new Float64Array(A.values.length) } : zeros(rows, columns)
  for (let i = 0, k = 0; i < rows; i++) {
    const factor = left ? left[i] : 1
    for (let j = 0, end = A.kind === 'sparse' ? A.rowStart[i + 1] : k + columns; k < end; j++, k++) {
      result.values[k] = factor * A.values[k] * (right ? right[A.kind === 'sparse' ? A.columnOf[k] : j] : 1)
    }
  }
  return result
}

/** AB, sparse if both are. */
export function matrixProduct(A: Matrix, B: Matrix): Matrix {
  if (A.kind === 'sparse' && B.kind === 'sparse') {
    return assemble(A.rows, B.columns, (put) =>
      forEachEntry(A, (i, j, value) => {
        for (let k = B.rowStart[j]; k < B.rowStart[j + 1]; k++) put(i, B.columnOf[k], value * B.values[k])
      }),
    )
  }
  const result = zeros(A.rows, B.columns)
  const size = result.values.length
  const { data, kernels } = allocateHeap(size + A.rows * A.columns + B.rows * B.columns)
  const right = size + A.rows * A.columns
  data.set(toDense(A).values, size)
  data.set(toDense(B).values, right)
  kernels.subtractProduct(A.rows, B.columns, A.columns, size, A.columns, right, B.columns, 0, B.columns)
  for (let k = 0; k < size; k++) result.values[k] = 0 - data[k]
  return result
}

/** The rows of all the blocks, in order; sparse if any block is. */
export function stackRows(columns: number, blocks: readonly Matrix[]): Matrix {
  const filled = blocks.filter((block) => block.rows > 0)
  if (filled.length === 1) return filled[0]
  const stacked = sparseRows(columns, filled)
  return filled.length > 0 && filled.every((block) => block.kind === 'dense') ? toDense(stacked) : stacked
}

/** A copy of row i, with its zeros. */
export function rowOf(A: Matrix, i: number): Vector {
  const [from, to] = entriesOf(A, i)
  const values = A.values.subarray(from, to)
  return A.kind === 'dense' ? values.slice() : scattered(values, A.columnOf.subarray(from, to), A.columns)
}

export function diagonalOf(A: Matrix): Vector {
  const { rows, columns, values } = A
  const diagonal = new Float64Array(rows)
  if (A.kind === 'dense') for (let i = 0; i < rows; i++) diagonal[i] = values[i * columns + i]
  else {
    const { rowStart, columnOf } = A
    for (let i = 0, k = 0; i < rows; i++)
      for (const end = rowStart[i + 1]; k < end; k++) if (columnOf[k] === i) diagonal[i] = values[k]
  }
  return diagonal
}

/** Whether A = Aᵀ, up to `tolerance` times its largest entry. */
export function isSymmetric(A: Matrix, tolerance = 1e-12): boolean {
  const { rows, values } = A
  const allowed = tolerance * largest(values)
  if (A.kind === 'sparse') return largest(combineMatrices(1, A, -1, transpose(A)).values) <= allowed
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) if (Math.abs(values[i * rows + j] - values[j * rows + i]) > allowed) return false
  }
  return true
}

/** A ⊗ B */
export function kronecker(A: SparseMatrix, B: SparseMatrix): SparseMatrix {
  const writer = new RowWriter(A.rows * B.rows, A.columns * B.columns, A.values.length * B.values.length)
  for (let i = 0; i < A.rows; i++) {
    for (let j = 0; j < B.rows; j++) {
      for (let p = A.rowStart[i]; p < A.rowStart[i + 1]; p++)
        for (let q = B.rowStart[j]; q < B.rowStart[j + 1]; q++)
          writer.put(A.columnOf[p] * B.columns + B.columnOf[q], A.values[p] * B.values[q])
      writer.endRow()
    }
  }
  return writer.finish()
}

export function blockDiagonal(blocks: readonly Matrix[]): SparseMatrix {
  const width = total(blocks, (block) => block.columns)
  const writer = writerFor(blocks, width)
  let left = 0
  for (const { rows, columns, rowStart, columnOf, values } of blocks.map(toSparse)) {
    for (let i = 0, p = 0; i < rows; i++) {
      for (; p < rowStart[i + 1]; p++) writer.put(left + columnOf[p], values[p])
      writer.endRow()
    }
    left += columns
  }
  return writer.finish()
}
