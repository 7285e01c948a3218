import { csvText, latexText, markdownText, plainText } from './escape.js'
import { formatNumber, formatScientific } from './numbers.js'

export const tableFormats = ['text', 'csv', 'markdown', 'latex'] as const

/** Aligned text, CSV, a Markdown table, or a LaTeX `tabular` that needs no package. */
export type TableFormat = 'text' | 'csv' | 'markdown' | 'latex'

/** Text, a number, or null for no value. */
export type Cell = string | number | null

/** A column of a table. */
export interface Column {
  /** Its heading. */
  readonly title: string
  /** By default a column of numbers is on the right, and any other on the left. */
  readonly align?: 'left' | 'right'
  /** Shows each number as 1.20e-3. */
  readonly scientific?: boolean
  /** Shows each number with this many decimals. */
  readonly decimals?: number
}

/** A table as plain data. */
export interface Table {
  /** The columns, from the left. */
  readonly columns: readonly Column[]
  /** Each row has a cell for every column. */
  readonly rows: readonly (readonly Cell[])[]
  /** Sentences under the table. CSV leaves them out. */
  readonly notes?: readonly string[]
}

const lineWidth = 120

function numberText(value: number, { scientific, decimals }: Column): string {
  if (scientific) return formatScientific(value)
  if (decimals !== undefined) return value.toFixed(decimals)
  return Number.isSafeInteger(value) ? String(value) : formatNumber(value)
}

function latexNumber(text: string): string {
  if (text === 'NaN') return text
  return `$${text.replace('Infinity', '\\infty').replace(/e\+?(-?\d+)/, ' \\times 10^{$1}')}$`
}

function isRightAligned({ columns, rows }: Table, j: number): boolean {
  const { align } = columns[j]
  return align ? align === 'right' : rows.every((row) => typeof row[j] !== 'string')
}

/** Columns that the text takes in a terminal: none for a combining mark, two for a wide character. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu)
  return [...text.replace(/\p{M}/gu, '')].length + (wide?.length ?? 0)
}

interface Spelling {
  readonly text: (text: string) => string
  readonly number?: (text: string) => string
  readonly missing: string
}

/** The heading, then the rows, with the cells of each column padded to one width. */
function alignedCells(table: Table, { text, number = String, missing }: Spelling): string[][] {
  const { columns, rows } = table
  const spell = (cell: Cell, j: number): string =>
    typeof cell === 'number' ? number(numberText(cell, columns[j])) : cell === null ? missing : text(cell)
  const lines = [columns.map(({ title }) => text(title)), ...rows.map((row) => row.map(spell))]
  const widths = columns.map((_, j) => lines.reduce((most, line) => Math.max(most, widthOf(line[j])), 3))
  const right = columns.map((_, j) => isRightAligned(table, j))
  return lines.map((line) =>
    line.map((cell, j) => {
      const padding = ' '.repeat(widths[j] - widthOf(cell))
      return right[j] ? padding + cell : cell + padding
    }),
  )
}

/** The table in parts that each fit a terminal's line. Every part repeats the first `keys` columns. */
export function folded(table: Table, keys: number, mayBegin = (_column: number): boolean => true): Table[] {
  const widths = alignedCells(table, { text: plainText, missing: '–' })[0].map((cell) => widthOf(cell) + 2)
  const fixed = Array.from({ length: keys }, (_, j) => j)
  const parts = [[...fixed]]
  for (let j = keys; j < widths.length; j++) {
    const part = parts[parts.length - 1]
    const fits =
      part.length === keys || !mayBegin(j) || part.reduce((sum, each) => sum + widths[each], widths[j]) <= lineWidth
    if (fits) part.push(j)
    else parts.push([...fixed, j])
  }
  return parts.map((part, k) => ({
    columns: part.map((j) => table.columns[j]),
    rows: table.rows.map((row) => part.map((j) => row[j])),
    notes: k === parts.length - 1 ? table.notes : undefined,
  }))
}

export function csvLine(cells: readonly Cell[]): string {
  return cells.map((cell) => (typeof cell === 'string' ? csvText(cell) : (cell ?? ''))).join(',')
}

/** Breaks a paragraph into lines of at most 100 characters. */
export function wrapped(paragraph: string): string {
  return paragraph.replace(/(.{1,100})(?: +|$)/gu, '$1\n').trimEnd()
}

const writers: Record<TableFormat, (table: Table, notes: readonly string[]) => string[]> = {
  text: (table, notes) => {
    const [heading, ...body] = alignedCells(table, { text: plainText, missing: '–' })
    const rule = heading.map((cell) => '─'.repeat(widthOf(cell)))
    return [
      ...[heading, rule, ...body].map((line) => line.join('  ').trimEnd()),
      ...(notes.length > 0 ? ['', ...notes.map(plainText).map(wrapped)] : []),
    ]
  },
  csv: ({ columns, rows }) => [columns.map(({ title }) => title), ...rows].map(csvLine),
  markdown: (table, notes) => {
    const [heading, ...body] = alignedCells(table, { text: markdownText, missing: '–' })
    const rule = heading.map((cell, j) => '-'.repeat(widthOf(cell) - 1) + (isRightAligned(table, j) ? ':' : '-'))
    return [
      ...[heading, rule, ...body].map((line) => `| ${line.join(' | ')} |`),
      ...notes.flatMap((note) => ['', markdownText(note)]),
    ]
  },
  latex: (table, notes) => {
    const [heading, ...body] = alignedCells(table, { text: latexText, number: latexNumber, missing: '--' }).map(
      (line) => `  ${line.join(' & ')} \\\\`,
    )
    const alignment = table.columns.map((_, j) => (isRightAligned(table, j) ? 'r' : 'l')).join('')
    return [
      ...[`\\begin{tabular}{${alignment}}`, '  \\hline', heading, '  \\hline', ...body, '  \\hline', '\\end{tabular}'],
      ...notes.map((note) => `% ${plainText(note)}`),
    ]
  },
}

/** The table as text, without a final line break. CSV keeps every digit, and text stays text in every format. */
export function formatTable(table: Table, format: TableFormat = 'text'): string {
  if (!tableFormats.includes(format)) {
    throw new RangeError(`formatTable: format must be one of ${tableFormats.join(', ')}, but is "${format}"`)
  }
  const { columns, rows, notes = [] } = table
  const ragged = rows.findIndex((row) => row.length !== columns.length)
  if (ragged >= 0) {
    throw new RangeError(`formatTable: rows[${ragged}] has ${rows[ragged].length} cells for ${columns.length} columns`)
  }
  return writers[format](table, notes).join('\n')
}
