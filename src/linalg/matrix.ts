// Dense and sparse matrices: how they are made, and applied to vectors.
import { requireCount, requireFinite, requireLength } from '../argument/checks.js'
import { allocateHeap, type Heap } from './kernel/heap.js'
import type { Vector } from './vector.js'

/** A matrix that stores every entry. */
export interface DenseMatrix {
  readonly kind: 'dense'
  readonly rows: number
  readonly columns: number
  /** @internal Row by row. */
  readonly values: Float64Array
  /** @internal Holds the values, then room for the two vectors of a product. */
  readonly heap: Heap
}

/** A matrix that stores only its nonzeros. */
export interface SparseMatrix {
  readonly kind: 'sparse'
  readonly rows: number
  readonly columns: number
  /** @internal Row i is at rowStart[i] ≤ k < rowStart[i + 1], by rising column. */
  readonly rowStart: Int32Array
  /** @internal */
  readonly columnOf: Int32Array
  /** @internal */
  readonly values: Float64Array
}

/** A matrix made by `matrix` or `sparseMatrix`. */
export type Matrix = DenseMatrix | SparseMatrix

/** A matrix, or the list of its rows. */
export type MatrixLike = Matrix | readonly ArrayLike<number>[]

export type EntryVisitor = (row: number, column: number, value: number) => void

/** A matrix of zeros, for its maker to fill. */
export function zeros(rows: number, columns: number): DenseMatrix {
  const heap = allocateHeap(rows * columns + rows + columns)
  return { kind: 'dense', rows, columns, values: heap.data.subarray(0, rows * columns), heap }
}

/** A copy of these values, which run row by row. */
export function denseMatrix(rows: number, columns: number, values: ArrayLike<number>): DenseMatrix {
  const result = zeros(rows, columns)
  result.values.set(values)
  return result
}

/** Checks and copies a list of rows. `name` is the argument that an error blames. */
export function toMatrix(name: string, source: MatrixLike): Matrix {
  if (!Array.isArray(source)) {
    const made = source as Matrix
    if (made?.values && (made.kind === 'dense' || made.kind === 'sparse')) return made
    throw new TypeError(`${name} must be a list of rows, or come from matrix() or sparseMatrix()`)
  }
  const rows: readonly ArrayLike<number>[] = source
  if (rows.length > 0 && typeof rows[0]?.length !== 'number') throw new TypeError(`${name} must be a list of rows`)
  const columns = rows[0]?.length ?? 0
  const result = zeros(rows.length, columns)
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]
    if (row?.length !== columns) requireLength(`${name}[${i}]`, row, columns)
    for (let j = 0; j < columns; j++) if (!Number.isFinite(row[j])) requireFinite(`${name}[${i}][${j}]`, row[j])
    result.values.set(row, i * columns)
  }
  return result
}

export function toSquareMatrix(name: string, source: MatrixLike, size: number): Matrix {
  const result = toMatrix(name, source)
  if (result.rows !== size || result.columns !== size) {
    throw new RangeError(`${name} must be ${size}×${size}, but is ${result.rows}×${result.columns}`)
  }
  return result
}

/** A dense matrix from its rows. Convert once where several problems share a large matrix. */
export function matrix(rows: readonly ArrayLike<number>[]): Matrix {
  return toMatrix('matrix: rows', rows)
}

/** A sparse matrix from `[row, column, value]` entries, counted from 0. Repeated positions add up. */
export function sparseMatrix(
  rows: number,
  columns: number,
  entries: Iterable<readonly [row: number, column: number, value: number]>,
): Matrix {
  requireCount('sparseMatrix: rows', rows, 0)
  requireCount('sparseMatrix: columns', columns, 0)
  const list = Array.isArray(entries) ? entries : [...entries]
  list.forEach(([i, j, value], k) => {
    if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && i < rows && j >= 0 && j < columns)) {
      throw new RangeError(`sparseMatrix: entries[${k}] is at (${i}, ${j}), outside a ${rows}×${columns} matrix`)
    }
    if (!Number.isFinite(value)) requireFinite(`sparseMatrix: the value of entries[${k}]`, value)
  })
  return assemble(rows, columns, (put) => {
    for (const entry of list) put(entry[0], entry[1], entry[2])
  })
}

/** A sparse matrix from the entries that `emit` puts, in any order. It is called twice: to count, then to fill. */
export function assemble(rows: number, columns: number, emit: (put: EntryVisitor) => void): SparseMatrix {
  const rowStart = new Int32Array(rows + 1)
  emit((i) => {
    rowStart[i + 1]++
  })
  for (let i = 0; i < rows; i++) rowStart[i + 1] += rowStart[i]
  const columnOf = new Int32Array(rowStart[rows])
  const values = new Float64Array(rowStart[rows])
  const next = rowStart.slice(0, rows)
  emit((i, j, value) => {
    columnOf[next[i]] = j
    values[next[i]++] = value
  })
  const sums = new Float64Array(columns)
  let kept = 0
  for (let i = 0; i < rows; i++) {
    const from = rowStart[i]
    const to = next[i]
    let isSorted = true
    for (let k = from; k < to; k++) {
      sums[columnOf[k]] += values[k]
      if (k > from && columnOf[k] < columnOf[k - 1]) isSorted = false
    }
    if (!isSorted) columnOf.subarray(from, to).sort()
    rowStart[i] = kept
    for (let k = from; k < to; k++) {
      const j = columnOf[k]
      if (sums[j] === 0) continue
      columnOf[kept] = j
      values[kept++] = sums[j]
      sums[j] = 0
    }
  }
  rowStart[rows] = kept
  return {
    kind: 'sparse',
    rows,
    columns,
    rowStart,
    columnOf: columnOf.subarray(0, kept),
    values: values.subarray(0, kept),
  }
}

/** A sparse matrix of zeros. */
export function noEntries(rows: number, columns: number): SparseMatrix {
  return new RowWriter(rows, columns, 0).finish()
}

/** Makes a sparse matrix from entries that come row by row, and by rising column. Zeros are left out. */
export class RowWriter {
  private readonly rowStart: Int32Array
  private readonly columnOf: Int32Array
  private readonly values: Float64Array
  private row = 0
  private count = 0

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    mostEntries: number,
  ) {
    this.rowStart = new Int32Array(rows + 1)
    this.columnOf = new Int32Array(mostEntries)
    this.values = new Float64Array(mostEntries)
  }

  put(column: number, value: number): void {
    if (value !== 0) this.store(column, value)
  }

  /** Keeps even a zero. */
  store(column: number, value: number): void {
    this.columnOf[this.count] = column
    this.values[this.count++] = value
  }

  endRow(): void {
    this.rowStart[++this.row] = this.count
  }

  /** Adds a whole row: row i of A. */
  copyRow(A: Matrix, i: number): void {
    const { columns, values } = A
    if (A.kind === 'dense') for (let j = 0; j < columns; j++) this.put(j, values[i * columns + j])
    else for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) this.put(A.columnOf[k], values[k])
    this.endRow()
  }

  finish(): SparseMatrix {
    const { rows, columns, rowStart, count } = this
    const [columnOf, values] = [this.columnOf.subarray(0, count), this.values.subarray(0, count)]
    return { kind: 'sparse', rows, columns, rowStart, columnOf, values }
  }
}

export function diagonalMatrix(diagonal: Vector): SparseMatrix {
  const writer = new RowWriter(diagonal.length, diagonal.length, diagonal.length)
  for (let i = 0; i < diagonal.length; i++) {
    writer.put(i, diagonal[i])
    writer.endRow()
  }
  return writer.finish()
}

export function identityMatrix(n: number): SparseMatrix {
  return diagonalMatrix(new Float64Array(n).fill(1))
}

/** Visits the nonzeros, row by row. */
export function forEachEntry(A: Matrix, visit: EntryVisitor): void {
  const { rows, columns, values } = A
  for (let i = 0; i < rows; i++) {
    if (A.kind === 'sparse') for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) visit(i, A.columnOf[k], values[k])
    else for (let j = 0; j < columns; j++) if (values[i * columns + j] !== 0) visit(i, j, values[i * columns + j])
  }
}

/** out = Ax */
export function multiply(A: Matrix, x: Vector, out: Vector = new Float64Array(A.rows)): Vector {
  const { rows, columns, values } = A
  if (A.kind === 'dense') {
    const { data, kernels } = A.heap
    const result = values.length + columns
    data.set(x, values.length)
    kernels.gemv(rows, columns, 0, columns, values.length, result)
    for (let i = 0; i < rows; i++) out[i] = data[result + i]
    return out
  }
  const { rowStart, columnOf } = A
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = 0
    for (const end = rowStart[i + 1]; k < end; k++) sum += values[k] * x[columnOf[k]]
    out[i] = sum
  }
  return out
}

/** out = Aᵀx */
export function multiplyTransposed(A: Matrix, x: Vector, out: Vector = new Float64Array(A.columns)): Vector {
  const { rows, columns, values } = A
  if (A.kind === 'dense') {
    const { data, kernels } = A.heap
    const result = values.length + rows
    data.set(x, values.length)
    data.fill(0, result)
    kernels.gemvTransposed(rows, columns, 1, 0, columns, values.length, result)
    for (let j = 0; j < columns; j++) out[j] = data[result + j]
    return out
  }
  const { rowStart, columnOf } = A
  out.fill(0)
  for (let i = 0, k = 0; i < rows; i++)
    for (const end = rowStart[i + 1]; k < end; k++) out[columnOf[k]] += values[k] * x[i]
  return out
}

/** out = |A||x| */
export function multiplyAbsolute(A: Matrix, x: Vector, out: Vector = new Float64Array(A.rows)): Vector {
  const { rows, columns, values } = A
  if (A.kind === 'dense') {
    const { data, kernels } = A.heap
    const result = values.length + columns
    for (let j = 0; j < columns; j++) data[values.length + j] = x[j]
    kernels.gemvAbsolute(rows, columns, 0, values.length, result)
    for (let i = 0; i < rows; i++) out[i] = data[result + i]
    return out
  }
  const { rowStart, columnOf } = A
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = 0
    for (const end = rowStart[i + 1]; k < end; k++) sum += Math.abs(values[k] * x[columnOf[k]])
    out[i] = sum
  }
  return out
}

/** For each column, the largest |Aᵢⱼ| / unitsᵢ. Rows whose unit is 0 do not count. */
export function columnPeaks(A: Matrix, units: Vector): Vector {
  const { rows, columns, values } = A
  if (A.kind === 'dense') {
    const { data, kernels } = A.heap
    data.fill(0, values.length)
    for (let i = 0; i < rows; i++)
      if (1 / units[i] < Infinity) kernels.raise(columns, 1 / units[i], i * columns, values.length)
    return data.slice(values.length, values.length + columns)
  }
  const { rowStart, columnOf } = A
  const peaks = new Float64Array(columns)
  for (let i = 0; i < rows; i++) {
    const inverse = 1 / units[i]
    for (let k = rowStart[i], end = inverse < Infinity ? rowStart[i + 1] : k; k < end; k++) {
      const share = Math.abs(values[k]) * inverse
      if (share > peaks[columnOf[k]]) peaks[columnOf[k]] = share
    }
  }
  return peaks
}

/** Where a row lies in `values`. */
export function entriesOf(A: Matrix, row: number): readonly [from: number, to: number] {
  return A.kind === 'dense' ? [row * A.columns, (row + 1) * A.columns] : [A.rowStart[row], A.rowStart[row + 1]]
}
