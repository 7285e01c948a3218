// Text as rows of cells, however a spreadsheet or a program parted them.
import { refuse, suggestion } from '../../symbolic/fault.js'
import type { FileSource } from '../format/format.js'
import { folded, isNumeric, quote } from './cells.js'

export interface Row {
  readonly line: number
  readonly cells: string[]
  /** The positions of the cells that were in quotes. */
  readonly quoted?: readonly number[]
}

export interface Sheet {
  readonly separator: string
  /** The rows that hold something. */
  readonly rows: readonly Row[]
  /** The lines that start with #. */
  readonly notes: readonly Row[]
  readonly blanks: readonly Row[]
}

/** #N/A and #DIV/0! are a spreadsheet's values. */
const isNote = (line: string): boolean => /^\s*#(?!N\/A|\S*[!?])/.test(line)
const isFootnote = (line: string): boolean => /^\W*(?:sources?|notes?)\s*:/i.test(line)

/** The last lines with numbers: those above may be titles. */
function sampleOf(lines: readonly string[]): string[] {
  const last = (keeps: (line: string) => boolean): string[] => {
    const found: string[] = []
    for (let k = lines.length - 1; k >= 0 && found.length < 2; k--)
      if (/\d|\binf/i.test(lines[k]) && keeps(lines[k])) found.push(lines[k].replace(/"[^"]*"/g, '"0"').trim())
    return found
  }
  const plain = last((line) => !isNote(line) && !isFootnote(line))
  return plain.length > 0 ? plain : last(() => true)
}

/** One column of numbers such as 950 and 1 000, which cannot be rows of equal length or of plain numbers. */
function isSpacedColumn(lines: readonly string[]): boolean {
  const numbers = lines.map((line) => line.trim()).filter((line) => /^[+−-]?\d/.test(line))
  return (
    numbers.every((line) => /^[+−-]?\d{1,3}(?: \d{3})*(?:[.,]\d+)?$/.test(line)) &&
    numbers.some((line) => line.includes(' 0'))
  )
}

function separatorOf(lines: readonly string[], decimal: FileSource['decimal']): string {
  const sample = sampleOf(lines)
  const parts = (sign: string): boolean =>
    sample.some(
      (line) => line.includes(sign) && line.split(sign).some((cell) => isNumeric(cell.replaceAll('"', '').trim())),
    )
  const found = [';', '\t', '|'].find(parts)
  if (found) return found
  const text = sample.join('\n').replaceAll('"', '')
  const hasCommas = decimal === ',' ? sample.some((line) => /",|,"/.test(line)) : text.includes(',')
  // In "1,5 2,5" the commas are decimal marks, and in "1 000,2,3" they part the cells.
  if (hasCommas && (!/\d +[\d+−.-]/.test(text) || /,\S*,|,\s|[a-z],|,[a-z]/i.test(text))) return ','
  const spaced = /\S +[+−-]?(?:[\d.,]*\d|inf)\S*$|\d +[\d+−.-]/im.test(text)
  return spaced && !isSpacedColumn(lines) ? ' ' : ';'
}

/** A quote counts only around a whole cell, so that one in `5" pipe` does not swallow the rows below. */
function cellPattern(separator: string): RegExp {
  if (separator === ' ') return /[^\S\n]*(?:"([^"]*(?:""[^"]*)*)"(?=\s|$)|(\S*))[^\S\n]*(\n|$)?/y
  const sign = `\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}`
  const space = `[^\\S\\n${sign}]*`
  return new RegExp(`(?:${space}"([^"]*(?:""[^"]*)*)"${space}|([^${sign}\\n]*))(?:${sign}|(\\n|$))`, 'y')
}

/** The row that starts at `from`, and where the next one starts. A quoted cell may hold line breaks. */
function quotedRow(text: string, from: number, line: number, pattern: RegExp): { row: Row; next: number } {
  const [cells, quoted]: [string[], number[]] = [[], []]
  pattern.lastIndex = from
  for (;;) {
    const [, inQuotes, bare, end] = pattern.exec(text) as RegExpExecArray
    if (inQuotes !== undefined) quoted.push(cells.length)
    cells.push((inQuotes?.replaceAll('""', '"') ?? bare).trim())
    if (end !== undefined) return { row: { line, cells, quoted }, next: pattern.lastIndex }
  }
}

export function readSheet(source: string, decimal: FileSource['decimal']): Sheet {
  const text = source.endsWith('\n') ? source : `${source}\n`
  const lines = text.split('\n').slice(0, -1)
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0])?.[1]
  const separator = declared ?? separatorOf(lines, decimal)
  const pattern = cellPattern(separator)
  const [rows, notes, blanks]: Row[][] = [[], [], []]
  for (let k = 0, from = 0; k < lines.length; ) {
    const content = lines[k]
    const isAside = isNote(content)
    let row: Row
    let next = from + content.length + 1
    if (!content.includes('"')) {
      const cells = separator === ' ' ? content.trim().split(/\s+/) : content.split(separator)
      for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim()
      row = { line: k + 1, cells }
    } else if (isAside) row = quotedRow(`${content}\n`, 0, k + 1, pattern).row
    else ({ row, next } = quotedRow(text, from, k + 1, pattern))
    if (!(declared && k === 0)) (isAside ? notes : row.cells.some(Boolean) ? rows : blanks).push(row)
    while (from < next) from += lines[k++].length + 1
  }
  const isRemark = ({ cells }: Row): boolean =>
    isFootnote(cells.join(' ')) && (separator === ' ' || !isNumeric(cells.findLast(Boolean) ?? ''))
  while (rows.length > 0 && isRemark(rows[rows.length - 1])) rows.pop()
  return { separator, rows, notes, blanks }
}

export const widthOf = (rows: readonly Row[]): number =>
  rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0)

export const columnOf = (rows: readonly Row[], j: number): string[] => rows.map(({ cells }) => cells[j] ?? '')

export const filledIn = ({ cells }: Row): number => cells.filter(Boolean).length

export const inOrder = (rows: readonly Row[]): Row[] => rows.toSorted((a, b) => a.line - b.line)

/** The column that `column` names. */
export function columnNamed(header: readonly string[] | undefined, name: string): number {
  if (!header) refuse(`it has no header, so no column is called ${quote(name)}`)
  const where = (plain: (cell: string) => string): number[] =>
    [...header.keys()].filter((j) => plain(header[j]) === plain(name))
  const [j, other] = header.includes(name) ? where(String) : where(folded)
  if (other !== undefined) refuse(`two columns are called ${quote(name)}`)
  return j ?? refuse(`no column is called ${quote(name)}; ${suggestion(name, header.filter(Boolean), 'the columns')}`)
}

/** Whether a row has a name for each of this many cells of the row below, but perhaps for the first. */
export const hasNamesFor = (above: Row | undefined, row: Row, count: number): boolean =>
  above !== undefined && filledIn(above) >= Math.max(count - 1, Math.min(2, row.cells.length))
