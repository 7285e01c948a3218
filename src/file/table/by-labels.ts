// A table matched to the indices of a model by its labels. Every number finds one place, or the table is refused.
import type { Matrix } from '../../linalg/matrix.js'
import { toDense } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { excerpt, refuse, warn } from '../../symbolic/fault.js'
import { limits } from '../../symbolic/limits.js'
import { type Axis, axisNames, countOf, labelsAt } from '../../symbolic/read/model/axis.js'
import type { FileSource } from '../format/format.js'
import { type Index, indexOf, labelFault } from './by-labels/labels.js'
import { type Layout, layoutOf } from './by-labels/layout.js'
import { decimalOf, isGap, isNumeric, isTotal, notANumber, numberIn, quote } from './cells.js'
import { type Row, readSheet, type Sheet } from './sheet.js'

const fillAdvice = 'write a number, or add missing: 0 beside file'

function sizeOver(axes: readonly Axis[]): number {
  const size = countOf(axes)
  if (size <= limits.entries) return size
  return refuse(`a table over ${axisNames(axes)} has ${size} entries, and the limit is ${limits.entries}`)
}

/** Rows that are counted have no labels to show that one is lost or added. */
function countedRows({ rows, values }: Layout, index: Index, sheet: Sheet, { totals }: FileSource): readonly Row[] {
  const total = totals === false ? undefined : rows.findLast(({ cells }) => isTotal(cells[0]))
  if (total && !totals) refuse(`line ${total.line}: ${labelFault(index, total.cells[0])}`)
  const kept = total ? rows.filter(({ cells }) => !isTotal(cells[0])) : rows
  if (kept.length === index.size) return kept
  const gap =
    values.length === 1 && sheet.blanks.find(({ line }) => line > rows[0].line && line < rows[rows.length - 1].line)
  return refuse(
    `it has ${kept.length} rows of numbers, but ${index.name} counts to ${index.size}${gap ? `; line ${gap.line} is empty` : ''}`,
  )
}

/** A row's and a column's share of the position of an entry. A total that is left out has −∞, which keeps the sum negative. */
interface Offsets {
  readonly ofRow: (row: Row, i: number) => number
  readonly ofColumns: readonly number[]
}

function offsetsOf(
  { header, down, values, across, counted }: Layout,
  indices: readonly Index[],
  { totals }: FileSource,
): Offsets {
  const strideOf = (index: Index): number => countOf(indices.slice(indices.indexOf(index) + 1))
  const positionOf = (index: Index, row: Row | undefined, j: number): number => {
    const cell = row?.cells[j] ?? ''
    const position = index.find(cell)
    if (position >= 0) return position
    return totals && isTotal(cell) ? -Infinity : refuse(`line ${row?.line}: ${labelFault(index, cell)}`)
  }
  const keys = [...down].map(([index, j]) => ({ index, j, stride: strideOf(index) }))
  const step = counted ? strideOf(counted) : 0
  return {
    ofRow: (row, i) => keys.reduce((sum, { index, j, stride }) => sum + stride * positionOf(index, row, j), i * step),
    ofColumns: values.map((j, k) =>
      across ? strideOf(across.index) * (across.isLabelled ? positionOf(across.index, header, j) : k) : 0,
    ),
  }
}

/** A line such as `#2 plant, 5` has the shape of a row. */
function warnOfSkippedRow({ notes }: Sheet, rows: readonly Row[], width: number, j: number): void {
  const skipped = notes.find(
    ({ line, cells }) =>
      /^#\d/.test(cells[0]) && cells.length === width && isNumeric(cells[j]) && !rows.some((row) => row.line === line),
  )
  if (skipped)
    warn(
      `line ${skipped.line} is skipped as a comment, since ${quote(skipped.cells[0])} is not a label; start it with ## if it is one`,
    )
}

/** The values, with the last index fastest. */
export function readLabelled(text: string, axes: readonly Axis[], source: FileSource): Vector {
  const result = new Float64Array(sizeOver(axes)).fill(source.missing ?? 0)
  const indices = axes.map(indexOf)
  const sheet = readSheet(text, source.decimal)
  const layout = layoutOf(sheet, indices, source)
  const { header, values: columns, counted } = layout
  const rows = counted ? countedRows(layout, counted, sheet, source) : layout.rows
  const { ofRow, ofColumns } = offsetsOf(layout, indices, source)
  const nameOf = (entry: number): string => `[${excerpt(labelsAt(axes, entry).join(', '), 100)}]`
  const decimal = source.decimal ?? decimalOf(rows, columns, sheet.separator)
  const width = Math.max(header?.cells.length ?? 0, rows[0].cells.length)
  /** For each entry, the line that gives it, or 0. */
  const lines = new Int32Array(result.length)
  for (const [i, { line, cells }] of rows.entries()) {
    // Where spaces part the cells, nothing shows which one a short row lacks.
    if (cells.length > width ? cells.slice(width).some(Boolean) : sheet.separator === ' ' && cells.length < width)
      refuse(`line ${line} has ${cells.length} cells, but the table has ${width} columns`)
    const start = ofRow(rows[i], i)
    for (const [k, j] of columns.entries()) {
      const [entry, cell] = [start + ofColumns[k], cells[j] ?? '']
      if (entry < 0) continue
      if (lines[entry] > 0)
        refuse(
          `line ${line}: ${nameOf(entry)} is given twice${lines[entry] === line ? '' : `, first on line ${lines[entry]}`}`,
        )
      lines[entry] = line
      const value = numberIn(cell, decimal)
      if (value === undefined && !isGap(cell)) refuse(`line ${line}, at ${nameOf(entry)}: ${notANumber(cell, decimal)}`)
      result[entry] =
        value ??
        source.missing ??
        refuse(`line ${line}: the cell for ${nameOf(entry)} is ${cell ? quote(cell) : 'empty'}; ${fillAdvice}`)
    }
  }
  const lacking = lines.indexOf(0)
  if (lacking >= 0 && source.missing === undefined) {
    const others = lines.reduce((count, line) => count + Number(line === 0), -1)
    refuse(`it has no value for ${nameOf(lacking)}${others > 0 ? ` and ${others} more` : ''}; ${fillAdvice}`)
  }
  warnOfSkippedRow(sheet, rows, width, columns[0])
  return result
}

/** A matrix without labels, for indices that only count. */
export function matrixOver(matrix: Matrix, axes: readonly Axis[]): Vector {
  const { rows, columns } = matrix
  const labelled = axes.find(({ labels }) => labels)
  if (labelled)
    refuse(`a Matrix Market file has no labels to match with ${labelled.name}; without over, it is read by position`)
  const fits = axes.length === 1 ? Math.min(rows, columns) === 1 : axes.length === 2 && rows === axes[0].size
  if (fits && rows * columns === sizeOver(axes)) return toDense(matrix).values
  return refuse(`it is ${rows}×${columns}, but ${axisNames(axes)} needs ${axes.map(({ size }) => size).join('×')}`)
}
