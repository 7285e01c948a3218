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
    let sorted = true
    for (let k = from; k < to; k++) {
      sums[columnOf[k]] += values[k]
      if (k > from && columnOf[k] < columnOf[k - 1]) sorted = false
    }
    if (!sorted) columnOf.subarray(from, to).sort()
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

export function diagonalMatrix(diagonal: Vector): SparseMatrix {
  return assemble(diagonal.length, diagonal.length, (put) => {
    for (let i = 0; i < diagonal.length; i++) put(i, i, diagonal[i])
  })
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

/** Where a row lies in `values`. */
export function entriesOf(A: Matrix, row: number): readonly [from: number, to: number] {
  return A.kind === 'dense' ? [row * A.columns, (row + 1) * A.columns] : [A.rowStart[row], A.rowStart[row + 1]]
}
