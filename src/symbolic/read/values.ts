// What a formula can stand for: a number, a vector or a matrix, and what applies to each entry of one.
import { denseMatrix, type Matrix, zeros } from '../../linalg/matrix.js'
import { scaleMatrix, toDense } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { cached } from '../../space/memo.js'
import { refuse } from '../fault.js'
import { constant, data, type Expr, index, type Kernel, type Table } from '../graph/graph.js'
import { requireInRange } from '../graph/in-range.js'
import {
  bodyOf,
  type Entries,
  endToEnd,
  entriesOf,
  entryAt,
  expressionsOf,
  hasOtherIndices,
  isShort,
  itemsOf,
  listOf,
  mapTable,
  tableOf,
  valuesOf,
} from '../graph/tables.js'
import { limits } from '../limits.js'
import { type Axis, commonAxes } from './model/axis.js'

export interface NumberValue {
  readonly kind: 'number'
  readonly expr: Expr
}

export interface VectorValue {
  readonly kind: 'vector'
  readonly entries: Entries
  /** A formula in i or in t: one number for each coordinate, so that products are taken entry by entry. */
  readonly isPointwise?: boolean
  /** Written with ', so that its product with a vector is a number. */
  readonly isRow?: boolean
  /** The indices that its entries run through, the last one fastest. */
  readonly axes?: readonly Axis[]
}

/** factor · matrix */
export interface MatrixValue {
  readonly kind: 'matrix'
  readonly matrix: Matrix
  readonly factor: Expr
  /** Written A[i, :], so that a product with a vector is a formula in i. */
  readonly isPointwise?: boolean
}

export type Value = NumberValue | VectorValue | MatrixValue

export const numberValue = (expr: Expr): NumberValue => ({ kind: 'number', expr })
export const vectorValue = (entries: Entries, isPointwise = false): VectorValue => ({
  kind: 'vector',
  entries,
  isPointwise,
})
export const matrixValue = (matrix: Matrix): MatrixValue => ({ kind: 'matrix', matrix, factor: constant(1) })
export const dataValue = (values: Vector): VectorValue => vectorValue(entriesOf(data(values)))

export const functionValue = ({ size }: { readonly size: number }, body: Expr): VectorValue =>
  vectorValue({ length: size, body }, true)

export function isFunctionOn(
  mesh: { readonly size: number } | undefined,
  value: Value,
): value is VectorValue & { readonly isPointwise: true } {
  return value.kind === 'vector' && value.isPointwise === true && value.entries.length === mesh?.size
}

export function describe(value: Value): string {
  if (value.kind === 'number') return 'a number'
  if (value.kind === 'matrix') return `a ${value.matrix.rows}×${value.matrix.columns} matrix`
  return value.isPointwise ? 'a value for each coordinate' : `a vector of length ${value.entries.length}`
}

export function expressionsIn(value: Value): readonly Expr[] {
  return value.kind === 'vector' ? expressionsOf(value.entries) : [value.kind === 'number' ? value.expr : value.factor]
}

export function isFixed(value: Value): boolean {
  return expressionsIn(value).every((e) => e.inputs === 0)
}

/** The number that a value is, if it is known now. */
export function knownNumber(value: Value): number | undefined {
  if (value.kind !== 'number' || value.expr.inputs !== 0 || value.expr.indices.length > 0) return undefined
  requireInRange(value.expr)
  return value.expr.kind === 'constant' ? value.expr.value : valuesOf(listOf([value.expr]))[0]
}

export function requireVector(name: string, value: Value): VectorValue {
  return value.kind === 'vector' ? value : refuse(`${name} needs a vector, but gets ${describe(value)}`)
}

/** A number counts as a vector of one entry. */
export function asEntries(value: NumberValue | VectorValue): Entries {
  return value.kind === 'number' ? listOf([value.expr]) : value.entries
}

/** The same for an argument of the function `name`, which takes no matrix. */
export function entriesIn(name: string, value: Value): Entries {
  return asEntries(value.kind === 'number' ? value : requireVector(name, value))
}

/** A number, or the body of a function. */
export function exprOf(value: Value, length?: number): Expr {
  if (value.kind === 'number') return value.expr
  if (value.kind === 'vector' && value.entries.length === (length ?? value.entries.length)) return bodyOf(value.entries)
  return refuse(`this needs a number or a function of t, but gets ${describe(value)}`)
}

/** The entries, checked and ready to be stored. */
export function settled(entries: Entries): Entries {
  if (hasOtherIndices(entries))
    refuse('this vector changes with the variable of a sum or an integral; write it entry by entry')
  for (const e of expressionsOf(entries)) requireInRange(e)
  return entries
}

export function applyKernel(kernel: Kernel, entries: Entries): Table {
  return mapTable(kernel, tableOf(settled(entries)))
}

export function plainMatrix({ matrix, factor }: MatrixValue): Matrix {
  if (factor.kind !== 'constant') refuse('this matrix must be constant; multiply it by a vector first')
  return factor.value === 1 ? matrix : scaleMatrix(new Float64Array(matrix.rows).fill(factor.value), matrix)
}

export function requireFewEntries(length: number): void {
  if (length > limits.dimension) refuse(`a vector may have at most ${limits.dimension} entries`)
}

export function requireStorable(rows: number, columns: number): void {
  if (rows * columns > limits.entries) {
    refuse(`this needs a dense ${rows}×${columns} matrix, and the limit is ${limits.entries} entries`)
  }
}

/** The entries of a matrix, row by row. */
export const flatTable: (matrix: Matrix) => Table = cached((matrix: Matrix) => {
  if (matrix.kind === 'sparse') requireStorable(matrix.rows, matrix.columns)
  return data(toDense(matrix).values)
})

/** Whether one of them is written A[i, :]. */
export const hasRowI = (values: readonly Value[]): boolean =>
  values.some((value) => value.kind === 'matrix' && value.isPointwise)

function eachMatrixEntry(values: readonly Value[], shape: MatrixValue, f: (...args: Expr[]) => Expr): Value {
  const { rows, columns } = shape.matrix
  const flat = values.map((value) => {
    if (value.kind === 'number') return value
    if (value.kind === 'matrix' && value.matrix.rows === rows && value.matrix.columns === columns) {
      return vectorValue(entriesOf(flatTable(plainMatrix(value))))
    }
    return refuse(`cannot combine ${describe(shape)} and ${describe(value)} entry by entry; their product is written *`)
  })
  const result = eachEntry(flat, f) as VectorValue
  if (!isFixed(result)) refuse('the entries of a matrix must be constant')
  return { ...matrixValue(denseMatrix(rows, columns, valuesOf(settled(result.entries)))), isPointwise: hasRowI(values) }
}

/** Applies f entry by entry. A number goes with every entry. */
export function eachEntry(values: readonly Value[], f: (...args: Expr[]) => Expr): Value {
  const matrix = values.find((value) => value.kind === 'matrix')
  if (matrix) return eachMatrixEntry(values, matrix, f)
  const vectors = values.filter((value) => value.kind === 'vector')
  const at = (k: Expr): Expr =>
    f(...values.map((value) => (value.kind === 'vector' ? entryAt(value.entries, k) : (value as NumberValue).expr)))
  if (vectors.length === 0) return numberValue(at(constant(0)))
  const { length } = vectors[0].entries
  const other = vectors.find(({ entries }) => entries.length !== length)
  if (other) refuse(`cannot combine vectors of lengths ${length} and ${other.entries.length}`)
  const entries = vectors.some((each) => each.entries.items)
    ? listOf(Array.from({ length }, (_, k) => at(constant(k))))
    : { length, body: at(index(length)) }
  const isPointwise = vectors.some((each) => each.isPointwise)
  const axes = commonAxes(vectors.map((each) => each.axes))
  return { kind: 'vector', entries, isPointwise, axes, isRow: vectors.every((each) => each.isRow) }
}

/** Numbers and vectors, end to end. */
export function concatenate(values: readonly Value[]): VectorValue {
  const pieces = values.map((value) => entriesIn('a list', value))
  requireFewEntries(pieces.reduce((sum, piece) => sum + piece.length, 0))
  if (!pieces.every(isShort)) return vectorValue(endToEnd(pieces.map(settled)))
  const items = listOf(pieces.flatMap(itemsOf))
  const isData = expressionsOf(items).every((item) => item.kind === 'constant')
  return vectorValue(isData ? entriesOf(tableOf(items)) : items)
}

/** What brackets make: a vector of numbers, or a matrix of rows. */
export function listValue(items: readonly Value[]): Value {
  if (items.length === 0) refuse('a list needs at least one entry')
  if (items.every((item) => item.kind === 'number')) return concatenate(items)
  const columns = items[0].kind === 'vector' ? items[0].entries.length : 0
  const odd = items.findIndex((item) => item.kind !== 'vector' || item.entries.length !== columns)
  if (odd >= 0) refuse(`the rows of a matrix must be equally long, but row ${odd + 1} is ${describe(items[odd])}`)
  if (!items.every(isFixed)) refuse('the entries of a matrix must be constant; to join vectors, write concat(a, b)')
  requireStorable(items.length, columns)
  const matrix = zeros(items.length, columns)
  for (const [i, row] of items.entries())
    matrix.values.set(valuesOf(settled((row as VectorValue).entries)), i * columns)
  return matrixValue(matrix)
}
