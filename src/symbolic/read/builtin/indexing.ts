// x[k], x[a:b], A[i, j] and ranges. Indices start at 1.
import { assemble, forEachEntry, type Matrix } from '../../../linalg/matrix.js'
import { toDense } from '../../../linalg/matrix-algebra.js'
import { refuse } from '../../fault.js'
import { add, fromTerms, load, multiply, subtract, termsOf } from '../../graph/algebra.js'
import { constant, type Expr, index, isCall, type Origin, traced } from '../../graph/graph.js'
import { positionsByValue } from '../../graph/groups.js'
import { checksOf, position } from '../../graph/in-range.js'
import { bodyOf, entryAt, mapEntries, valuesOf } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import {
  dataValue,
  describe,
  eachEntry,
  entriesIn,
  flatTable,
  isFixed,
  knownNumber,
  type MatrixValue,
  numberValue,
  requireFewEntries,
  settled,
  type Value,
  type VectorValue,
  vectorValue,
} from '../values.js'

/** The share of a step by which rounding may keep a range short of its end, as in 0:0.1:0.3. */
const stepRounding = 1e-10

export function rangeValue(ends: readonly Value[]): VectorValue {
  const [first, last, step = 1] = ends.map(
    (end) =>
      knownNumber(end) ??
      refuse('the ends of a range must be constant; for x[1:i] write cumsum(x) or sum(x[j], j, 1, i)'),
  )
  const length = Math.floor((last - first) / step + stepRounding) + 1
  if (!(length >= 1)) refuse(`the range from ${first} to ${last} is empty`)
  requireFewEntries(length)
  return vectorValue({ length, body: add(multiply(constant(step), index(length)), constant(first)) })
}

/** The position from 0 of a subscript, which counts from 1. */
export function fromZero(counted: Expr, size: number, origin: Origin): Expr {
  const at = position(fromTerms(termsOf(subtract(counted, constant(1)))), size)
  return isCall(at, 'position') ? traced(at, origin) : at
}

/** The rows and columns that two constant indices pick. */
function submatrix(A: Matrix, picks: readonly Value[], origin: Origin): Matrix {
  const places = picks.map((pick, axis) => {
    const size = axis === 0 ? A.rows : A.columns
    const at = mapEntries(entriesIn('an index', pick), (e) => fromZero(e, size, origin))
    const isGuarded = pick.kind === 'vector' && pick.isPointwise
    return { targets: positionsByValue(valuesOf(isGuarded ? at : settled(at))), length: at.length }
  })
  const [rows, columns] = places
  if (rows.length * columns.length > Math.max(limits.entries, A.rows * A.columns)) refuse('this matrix is too large')
  return assemble(rows.length, columns.length, (put) =>
    forEachEntry(A, (i, j, value) => {
      for (const row of rows.targets.get(i) ?? []) for (const to of columns.targets.get(j) ?? []) put(row, to, value)
    }),
  )
}

function matrixEntries(target: MatrixValue, picks: readonly Value[], origin: Origin): Value {
  const { matrix, factor } = target
  const [byRow, byColumn] = picks.map((pick) => pick.kind === 'vector' && !pick.isPointwise)
  const [inRow, inColumn] = picks.map((pick) => pick.kind === 'vector' && pick.isPointwise)
  // A row that changes with an index is no matrix of its own.
  const hasIndices = picks.some((pick) => pick.kind === 'number' && pick.expr.indices.length > 0)
  if (hasIndices || (!byRow && !byColumn)) {
    return eachEntry(picks, (i, j) => {
      const row = multiply(constant(matrix.columns), fromZero(i, matrix.rows, origin))
      return multiply(factor, load(flatTable(matrix), add(row, fromZero(j, matrix.columns, origin))))
    })
  }
  if (inColumn) refuse("for column i of A, write A'[i, :]")
  const picked = submatrix(matrix, picks, origin)
  // A condition on i may guard the rows, so their check is left to the product.
  const checks = inRow
    ? checksOf(fromZero(bodyOf((picks[0] as VectorValue).entries), matrix.rows, origin))
    : constant(0)
  if (byColumn && (byRow || inRow))
    return { kind: 'matrix', matrix: picked, factor: add(factor, checks), isPointwise: inRow }
  return eachEntry([numberValue(factor), dataValue(toDense(picked).values)], multiply)
}

/** How far each subscript of the value may go. */
export function sizesOf(value: Value): number[] {
  if (value.kind === 'matrix') return [value.matrix.rows, value.matrix.columns]
  return value.kind === 'number' ? [] : (value.axes?.map(({ size }) => size) ?? [value.entries.length])
}

function vectorEntries(target: VectorValue, picks: readonly Value[], origin: Origin): Value {
  const { entries, axes } = target
  const sizes = sizesOf(target)
  const ranges = picks.filter((pick): pick is VectorValue => pick.kind === 'vector' && !pick.isPointwise)
  if (ranges.length > 1) refuse('only one of these indices may be a range')
  const picked = eachEntry(picks, (...counted) => {
    const at = counted.reduce<Expr>(
      (before, k, axis) => add(multiply(constant(sizes[axis]), before), fromZero(k, sizes[axis], origin)),
      constant(0),
    )
    const entry = entryAt(at.kind === 'constant' || entries.body ? entries : settled(entries), at)
    // An entry that is the same everywhere would lose the check of its index.
    return at.isUnchecked && !entry.isUnchecked ? add(entry, subtract(add(at, at), multiply(constant(2), at))) : entry
  })
  const axis = axes?.[picks.indexOf(ranges[0])]
  const isWhole = axis && ranges[0].entries.body === add(index(axis.size), constant(1))
  return isWhole ? { ...(picked as VectorValue), axes: [axis] } : picked
}

export function indexValue(target: Value, picks: readonly Value[], origin: Origin): Value {
  if (!picks.every(isFixed)) refuse('an index may not depend on the unknown')
  if (picks.some((pick) => pick.kind === 'matrix')) refuse('an index must be a number or a list of numbers')
  if (target.kind === 'number') refuse('a number has no entries to index')
  const wanted = sizesOf(target).length
  if (picks.length !== wanted)
    refuse(`${describe(target)} takes ${wanted === 1 ? 'one index' : 'two indices, as in A[1, 2] or A[1, :]'}`)
  return target.kind === 'matrix' ? matrixEntries(target, picks, origin) : vectorEntries(target, picks, origin)
}
