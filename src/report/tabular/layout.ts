// The cells of a table set out in columns, under their headings and within a line.
import { plainText } from '../escape.js'
import { keyOf, type Label, type TeX, textOf } from '../label.js'
import { formatNumber, formatScientific } from '../numbers.js'
import type { Cell, RichColumn, RichTable } from '../table.js'
import { widthOf } from '../text.js'

/** A heading over the columns from `first` to before `end`. Where they have none, it is one column without a label. */
export interface Span {
  readonly label?: Label
  readonly first: number
  readonly end: number
}

const lineWidth = 120
/** Markdown's rule under a heading needs this many characters. */
const narrowestColumn = 3
export const gap = '  '

export const groupsOf = ({ group = [] }: RichColumn): readonly Label[] => [group].flat()

/** The rows of headings above the titles, from the top. */
export function spansOf(columns: readonly RichColumn[]): Span[][] {
  const paths = columns.map(groupsOf)
  const depth = paths.reduce((most, path) => Math.max(most, path.length), 0)
  return Array.from({ length: depth }, (_, level) => {
    const keys = paths.map((path) => Boolean(path[level]) && String(path.slice(0, level + 1).map(keyOf)))
    const firsts = [...keys.keys()].filter((j) => !keys[j] || keys[j] !== keys[j - 1])
    return firsts.map((first, k) => ({ label: paths[first][level], first, end: firsts[k + 1] ?? columns.length }))
  })
}

/** The first column of blocks in which row i begins a new one, or else Infinity. */
export function blockBegunBy({ columns, rows }: RichTable, i: number): number {
  const differs = (j: number): boolean => JSON.stringify(rows[i][j]) !== JSON.stringify(rows[i - 1]?.[j])
  const first = columns.findIndex(({ blocks }, j) => blocks && differs(j))
  return first < 0 ? Infinity : first
}

export function numberText(value: number, { scientific, decimals }: RichColumn, digits?: number): string {
  if (scientific) return formatScientific(value)
  // What rounds to 0 has no sign.
  if (decimals !== undefined) return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '')
  return Number.isSafeInteger(value) ? String(value) : formatNumber(value, digits)
}

/** A reading that a result lacks is undefined. */
const isMissing = (cell: unknown): cell is null | undefined => cell === null || cell === undefined

export function isRightAligned({ columns, rows }: RichTable, j: number): boolean {
  const { align } = columns[j]
  return align ? align === 'right' : rows.every((row) => typeof row[j] === 'number' || isMissing(row[j]))
}

interface Spelling {
  readonly text: (label: Label) => string
  readonly number?: (text: string) => string
  readonly missing: string
  /** Rows of headings that their columns must be wide enough for. */
  readonly spans?: readonly Span[][]
}

export const plain = (label: Label): string => plainText(textOf(label))

export const widthUnder = ({ first, end }: Span, widths: readonly number[]): number =>
  widths.slice(first, end).reduce((sum, width) => sum + gap.length + width)

/** The heading, then the rows, with the cells of each column padded to one width. */
export function alignedCells(table: RichTable, { text, number = String, missing, spans = [] }: Spelling): string[][] {
  const { columns, rows } = table
  const spell = (cell: Cell | TeX, j: number): string => {
    if (typeof cell === 'number') return number(numberText(cell, columns[j]))
    return isMissing(cell) ? missing : text(typeof cell === 'object' ? cell : String(cell))
  }
  const isRepeat = (i: number, j: number): boolean => columns[j].blocks === true && j < blockBegunBy(table, i)
  const body = rows.map((row, i) => row.map((cell, j) => (isRepeat(i, j) ? '' : spell(cell, j))))
  const lines = [columns.map(({ title }) => text(title)), ...body]
  const widths = columns.map((_, j) => lines.reduce((most, line) => Math.max(most, widthOf(line[j])), narrowestColumn))
  for (const span of spans.flat().reverse()) {
    const lacking = widthOf(text(span.label ?? '')) - widthUnder(span, widths)
    for (let k = 0; k < lacking; k++) widths[span.first + (k % (span.end - span.first))]++
  }
  const right = columns.map((_, j) => isRightAligned(table, j))
  return lines.map((line) =>
    line.map((cell, j) => {
      const padding = ' '.repeat(widths[j] - widthOf(cell))
      return right[j] ? padding + cell : cell + padding
    }),
  )
}

/** The table in parts that each fit a terminal's line, with no innermost group split. Each repeats the first `keys` columns. */
export function folded(table: RichTable, keys: number, mayBegin = (_column: number): boolean => true): RichTable[] {
  const spans = spansOf(table.columns)
  const widths = alignedCells(table, { text: plain, missing: '–', spans })[0].map((cell) => widthOf(cell) + gap.length)
  const ends = new Map(spans.at(-1)?.map(({ first, end }) => [first, end]))
  const fixed = Array.from({ length: keys }, (_, j) => j)
  const parts = [[...fixed]]
  for (let j = keys; j < widths.length; ) {
    const block = Array.from({ length: (ends.get(j) ?? j + 1) - j }, (_, k) => j + k)
    const part = parts[parts.length - 1]
    const fits =
      part.length === keys || !mayBegin(j) || [...part, ...block].reduce((sum, k) => sum + widths[k], 0) <= lineWidth
    if (fits) part.push(...block)
    else parts.push([...fixed, ...block])
    j += block.length
  }
  return parts.map((part, k) => ({
    columns: part.map((j) => table.columns[j]),
    rows: table.rows.map((row) => part.map((j) => row[j])),
    notes: k === parts.length - 1 ? table.notes : undefined,
  }))
}
