// A matrix as a spreadsheet saves it, read by position.
import { zeros } from '../../linalg/matrix.js'
import { excerpt, refuse } from '../../symbolic/fault.js'
import { requireStorable } from '../../symbolic/read/values.js'
import type { FileSource } from '../format/format.js'
import { type Body, bodyOf } from './by-position/body.js'
import { withoutTotals } from './by-position/totals.js'
import { type Decimal, decimalOf, isGap, isNumeric, notANumber, numberIn } from './cells.js'
import { type Row, readSheet } from './sheet.js'
import type { Table } from './table.js'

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
  const fault = notANumber(cell, decimal)
  if (isNumeric(cell)) return fault
  if (isGap(cell)) return `${fault}; to fill such cells, add missing: 0 beside file`
  if (isFirstColumn) return `${fault}; if this column holds labels, add labels: true beside file`
  return isFirstRow ? `${fault}; if this line is a header, add header: true beside file` : fault
}

function lengthFault({ line, cells }: Row, { heads, rows }: Body, separator: string): string {
  const other = rows.find((row) => row.cells.length !== cells.length)
  const usual = other ? `line ${other.line} has ${other.cells.length}` : `the header has ${heads.length}`
  const hint = separator === ',' ? '; if the commas are decimal marks, add decimal: "," beside file' : ''
  return `line ${line} has ${cells.length} cells, but ${usual}${hint}`
}

export function readCsv(text: string, source: FileSource, variables: readonly string[] = []): Table {
  const sheet = readSheet(text, source.decimal)
  const body = bodyOf(sheet, source, variables)
  if (body.columns.length === 0) refuse('it holds no numbers beside its labels')
  if (source.column === undefined) requireOrder(body.heads, variables)
  requireStorable(body.rows.length, body.columns.length)
  const decimal = source.decimal ?? decimalOf(body.rows, body.columns, sheet.separator)
  const kept = withoutTotals(body, decimal, source.totals)
  const { heads, rows, columns, queries } = kept
  if (rows.length * columns.length === 0) refuse('it holds no numbers but totals')
  const matrix = zeros(rows.length, columns.length)
  const infinite = new Map<number, string>()
  // A row may stop before its remarks. With one column chosen, its length is all that shows a shifted row.
  const needed = columns[columns.length - 1] + 1
  const usual = rows[0].cells.length
  for (const [i, { line, cells }] of rows.entries()) {
    const isShifted = source.column !== undefined && cells.slice(heads.length || usual).some(Boolean)
    if (isShifted || cells.length < needed) refuse(lengthFault(rows[i], kept, sheet.separator))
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
