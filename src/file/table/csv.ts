// A matrix as a spreadsheet saves it. What could be read in two ways is refused.
import { type Matrix, zeros } from '../../linalg/matrix.js'
import { excerpt, refuse } from '../../symbolic/fault.js'
import { plainNumber } from '../../symbolic/read/spelling.js'
import { requireStorable } from '../../symbolic/read/values.js'

export interface CsvOptions {
  readonly decimal?: '.' | ','
  /** Whether the first row is a header. By default it is if it holds no number. */
  readonly header?: boolean
}

interface Row {
  readonly line: number
  cells: string[]
}

const startsAsNumber = (cell: string): boolean => /^[\s"'(+−$€£-]*[.,]?\d/.test(cell)
const isMissing = (cell: string): boolean => /^(?:#.*[!?]|#N\/A|n\/?a|nan|null|none|[+-]?inf(?:inity)?)$/i.test(cell)
const isLabel = (cell: string): boolean => !startsAsNumber(cell) && !isMissing(cell)

/** The separator of the last lines with digits: those above may be titles. */
function separatorOf(lines: readonly string[], { decimal }: CsvOptions): string {
  const sample = lines
    .filter((line) => /\d/.test(line) && !line.startsWith('#'))
    .slice(-2)
    .map((line) => line.replace(/"[^"]*"/g, '0').trim())
    .join('\n')
  const found = [';', '\t', '|'].find((sign) => sample.includes(sign))
  if (found) return found
  const spaced = /\d +[\d+−.-]/.test(sample)
  const hasCommas = sample.includes(',') && decimal !== ','
  // In "1,5 2,5" the commas are decimal marks, and in "1 000,2,3" they part the cells.
  return hasCommas && (!spaced || /,\S*,|,\s/.test(sample)) ? ',' : spaced ? ' ' : ';'
}

function splitRows(text: string, options: CsvOptions): { rows: Row[]; separator: string } {
  // A line break in a quoted cell, which only a label has, does not end the row.
  const lines = text.replace(/"[^"]*"/g, (cell) => cell.replaceAll('\n', '\r')).split('\n')
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0])?.[1]
  const separator = declared ?? separatorOf(lines, options)
  const rows: Row[] = []
  let line = 1
  for (const content of lines) {
    const isNote = /^\s*#(?!N\/A|\S*[!?])/.test(content) || (declared && line === 1)
    const shielded =
      content.trim() && content.replace(/"[^"]*"/g, (cell) => cell.slice(1, -1).replaceAll(separator, '\0'))
    const pieces = separator === ' ' ? shielded.trim().split(/\s+/) : shielded.split(separator)
    const cells = pieces.map((cell) => cell.replaceAll('\0', separator).trim())
    if (!isNote && cells.some(Boolean)) rows.push({ line, cells })
    line += content.split('\r').length
  }
  return { rows, separator }
}

/** Drops titles, the header, labels of rows, and empty columns at either side. */
function bodyOf(all: readonly Row[], { header }: CsvOptions): Row[] {
  const first = all.findIndex(({ cells }) => !cells.every(isLabel))
  const rows = all.slice(header === false ? 0 : first < 0 ? all.length : Math.max(first, Number(header ?? 0)))
  const [corner, ...heads] = rows[0]?.cells ?? []
  const counts = heads.length > 0 && heads.every((cell, k) => cell === String(k + Number(heads[0] === '1')))
  const isNumbered = header !== false && corner === '' && counts && rows.length > 1 && rows[1].cells[0] !== ''
  if (isNumbered) rows.shift()
  const above = all[all.length - rows.length - 1]?.cells
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0)
  // A column under an empty corner of the header numbers the rows.
  let skipped = Number(above?.[0] === '' && width > 1 && above.filter(Boolean).length === width - 1)
  while (skipped < width - 1 && rows.every(({ cells }) => isLabel(cells[skipped] ?? ''))) skipped++
  for (const row of rows) row.cells = row.cells.slice(skipped, width)
  return rows
}

const grouped = {
  '.': /^[+−-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?$/,
  ',': /^[+−-]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?$/,
}

function numberIn(cell: string, decimal: '.' | ','): number | undefined {
  if (grouped[decimal].test(cell))
    return plainNumber(cell.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.'))
  return decimal === '.' ? plainNumber(cell) : cell.includes('.') ? undefined : plainNumber(cell.replace(',', '.'))
}

/** The decimal mark that the cells show. 1,234 and 1.234 show none, and are taken on trust only in their usual company. */
function decimalOf(rows: readonly Row[], separator: string): '.' | ',' {
  const doubtful: Record<string, string> = {}
  let [shown, groups]: ['.' | ',' | undefined, boolean] = [undefined, false]
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell) || (shown === '.' && !cell.includes(','))) continue
      const [point, comma] = [numberIn(cell, '.'), numberIn(cell, ',')]
      if (point !== undefined && comma !== undefined)
        doubtful[cell.includes(',') ? ',' : '.'] ??= `line ${line}: ${cell}`
      else if (point !== comma) {
        shown ??= point === undefined ? ',' : '.'
        groups ||= grouped[shown].test(cell)
      }
    }
  }
  const decimal = shown ?? (separator === ';' && rows[0].cells.length > 1 ? ',' : '.')
  const doubt = groups ? undefined : doubtful[decimal === '.' ? ',' : '.']
  if (doubt)
    refuse(
      `${doubt} may have a decimal mark or a thousands separator; say which with decimal: "." or decimal: "," beside file`,
    )
  return decimal
}

/** Columns are taken by position, so a header that names the variables in another order is a mistake. */
function requireOrder(header: readonly string[], variables: readonly string[]): void {
  const names = header.filter((cell) => variables.includes(cell))
  if (new Set(names).size === variables.length && names.some((name, k) => name !== variables[k])) {
    refuse(
      `its columns are ${excerpt(names.join(', '))}, but must be in the order of the variables: ${excerpt(variables.join(', '))}`,
    )
  }
}

export function readCsv(text: string, options: CsvOptions, variables: readonly string[] = []): Matrix {
  const { rows: all, separator } = splitRows(text, options)
  const rows = bodyOf(all, options)
  if (rows.length === 0) refuse('it holds no numbers')
  requireOrder(all[all.length - rows.length - 1]?.cells ?? [], variables)
  const columns = rows[0].cells.length
  requireStorable(rows.length, columns)
  const decimal = options.decimal ?? decimalOf(rows, separator)
  const matrix = zeros(rows.length, columns)
  for (const [i, { line, cells }] of rows.entries()) {
    if (cells.length !== columns) {
      const hint = separator === ',' ? '; if the commas are decimal marks, add decimal: "," beside file' : ''
      refuse(`line ${line} has ${cells.length} cells, but line ${rows[0].line} has ${columns}${hint}`)
    }
    for (let j = 0; j < columns; j++) {
      const value = numberIn(cells[j], decimal)
      if (!Number.isFinite(value)) {
        const fault = cells[j]
          ? `"${excerpt(cells[j], 30)}" is not a finite number with "${decimal}" as its decimal mark`
          : 'the cell is empty; write 0 for a zero'
        refuse(`line ${line}, column ${j + 1} of the numbers: ${fault}`)
      }
      matrix.values[i * columns + j] = value as number
    }
  }
  return matrix
}
