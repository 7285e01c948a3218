// A matrix as a spreadsheet saves it, read by position.
import { type Matrix, zeros } from '../../linalg/matrix.js'
import { excerpt, refuse } from '../../symbolic/fault.js'
import { requireStorable } from '../../symbolic/read/values.js'
import { bodyOf, type Query } from './body.js'
import { type Decimal, decimalOf, isGap, isNumeric, notANumber, numberIn } from './cells.js'
import { readSheet } from './rows.js'
import type { FileSource } from './source.js'
import { withoutTotals } from './totals.js'

export interface Table {
  readonly matrix: Matrix
  readonly queries: readonly Query[]
  /** Where ∞ and −∞ first stand. */
  readonly infinite: ReadonlyMap<number, string>
}

/** Columns are taken by position, so a header that names the variables in another order is a mistake. */
function requireOrder(header: readonly string[], variables: readonly string[]): void {
  const known = new Set(variables)
  const names = header.filter((cell) => known.has(cell))
  if (new Set(names).size === variables.length && names.some((name, k) => name !== variables[k])) {
    refuse(
      `its columns are ${excerpt(names.join(', '))}, but must be in the order of the variables: ${excerpt(variables.join(', '))}`,
    )
  }
}

function faultOf(cell: string, decimal: Decimal, isFirstRow: boolean, isFirstColumn: boolean): string {
  if (cell === '') return 'the cell is empty; write 0 for a zero, or add missing: 0 beside file'
  const advice = isNumeric(cell)
    ? ''
    : isGap(cell)
      ? 'to fill such cells, add missing: 0'
      : isFirstColumn
        ? 'if this column holds labels, add labels: true'
        : isFirstRow
          ? 'if this line is a header, add header: true'
          : ''
  return `${notANumber(cell, decimal)}${advice && `; ${advice} beside file`}`
}

export function readCsv(text: string, source: FileSource, variables: readonly string[] = []): Table {
  const sheet = readSheet(text, source.decimal)
  const body = bodyOf(sheet, source, variables)
  if (body.columns.length === 0) refuse('it holds no numbers beside its labels')
  if (source.column === undefined) requireOrder(body.heads, variables)
  requireStorable(body.rows.length, body.columns.length)
  const decimal = source.decimal ?? decimalOf(body.rows, body.columns, sheet.separator)
  const { heads, rows, columns, queries } = withoutTotals(body, decimal, source.totals)
  if (rows.length * columns.length === 0) refuse('it holds no numbers but totals')
  const matrix = zeros(rows.length, columns.length)
  const infinite = new Map<number, string>()
  // A row may stop before its remarks. With one column chosen, its length is all that shows a shifted row.
  const needed = columns[columns.length - 1] + 1
  const usual = rows[0].cells.length
  for (const [i, { line, cells }] of rows.entries()) {
    const isShifted = source.column !== undefined && cells.slice(heads.length || usual).some(Boolean)
    if (isShifted || cells.length < needed) {
      const other = rows.find((row) => row.cells.length !== cells.length)
      const hint = sheet.separator === ',' ? '; if the commas are decimal marks, add decimal: "," beside file' : ''
      refuse(
        `line ${line} has ${cells.length} cells, but ${other ? `line ${other.line} has ${other.cells.length}` : `the header has ${heads.length}`}${hint}`,
      )
    }
    for (let k = 0; k < columns.length; k++) {
      const cell = cells[columns[k]]
      const value = numberIn(cell, decimal) ?? (isGap(cell) ? source.missing : undefined)
      if (value === undefined || (!Number.isFinite(value) && !infinite.has(value))) {
        const place = `line ${line}, column ${k + 1} of the numbers`
        if (value === undefined)
          refuse(`${place}: ${faultOf(cell, decimal, i === 0, columns[k] === 0 && columns.length > 1)}`)
        infinite.set(value, place)
      }
      matrix.values[i * columns.length + k] = value
    }
  }
  return { matrix, queries, infinite }
}
