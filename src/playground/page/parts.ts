// The tables, figures and sentences of a report as elements, with the buttons that save them.
import { answerDigits } from '../../command/answer/lines.js'
import { textOf } from '../../report/label.js'
import type { RichTable } from '../../report/table.js'
import { isRightAligned, numberText } from '../../report/tabular/layout.js'
import { formatTable } from '../../report/tabular/writers.js'
import type { FigurePart, Part, TablePart } from '../protocol.js'
import { make, save, smallButton } from './dom.js'

/** More would make the page slow to follow a slider. What is saved has them all. */
const [mostParts, mostRows, mostColumns] = [100, 200, 60]
/** What fits a card that has another beside it: columns, and characters in the first. */
const narrowCard = { columns: 4, characters: 24 }
/** Of the name of a saved file. */
const longestName = 80

/** The name of a format, the ending of its files, and what writes one. */
type Format = readonly [name: string, ending: string, write: () => string]

function card(kind: string, title: string, stem: string, formats: readonly Format[], ...body: Node[]): HTMLElement {
  const name = `${stem}-${title.toLowerCase().replace(/[^\p{L}\d]+/gu, '-')}`.slice(0, longestName).replace(/-$/, '')
  const buttons = formats.map(([format, ending, write]) =>
    smallButton(format, `Save ${title} as ${format}`, () => save({ name: `${name}.${ending}`, text: write() })),
  )
  const heading = make('div', { className: 'heading' }, make('h3', { title }, title), ...buttons)
  return make('section', { className: `card ${kind}` }, heading, ...body)
}

function tableElement(title: string, table: RichTable): HTMLElement {
  const columns = table.columns.slice(0, mostColumns)
  const classes = columns.map((_, j) => (isRightAligned(table, j) ? 'number' : ''))
  const titles = columns.map((column, j) => make('th', { scope: 'col', className: classes[j] }, textOf(column.title)))
  const rows = table.rows.slice(0, mostRows).map((row) => {
    const cells = columns.map((column, j) => {
      const cell = row[j] ?? ''
      const text = typeof cell === 'number' ? numberText(cell, column, answerDigits) : textOf(cell)
      return make('td', { className: isLong(cell) ? 'long' : classes[j] }, text)
    })
    return make('tr', {}, ...cells)
  })
  const parts = [make('thead', {}, make('tr', {}, ...titles)), make('tbody', {}, ...rows)]
  return make('div', { className: 'scroll' }, make('table', { ariaLabel: title }, ...parts))
}

const isLong = (cell: unknown): boolean => typeof cell === 'string' && cell.length > narrowCard.characters

function isWide({ columns, rows }: RichTable): boolean {
  return columns.length > narrowCard.columns || rows.some(([first]) => isLong(first))
}

function tableCard({ title, table, isFolded }: TablePart, stem: string): HTMLElement {
  const { columns, rows, notes = [] } = table
  const plain = { columns: columns.map((column) => textOf(column.title)), rows, notes }
  const formats: Format[] = [
    ['CSV', 'csv', () => `${formatTable(table, 'csv')}\n`],
    ['JSON', 'json', () => `${JSON.stringify(plain)}\n`],
    ['LaTeX', 'tex', () => `${formatTable(table, 'latex')}\n`],
  ]
  const size = `${rows.length.toLocaleString('en-US')} rows of ${columns.length} columns`
  const isCut = rows.length > mostRows || columns.length > mostColumns
  const sentences = [...notes, ...(isCut ? [`Only the beginning is shown. A saved file has all ${size}.`] : [])]
  const body = [tableElement(title, table), ...sentences.map((note) => make('p', { className: 'note' }, note))]
  const shown = isFolded ? [make('details', {}, make('summary', {}, size), ...body)] : body
  return card(isWide(table) && !isFolded ? 'wide' : '', title, stem, formats, ...shown)
}

/** As an image, an SVG can run no script and load nothing. */
function figureCard({ title, svg, pgfplots }: FigurePart, stem: string): HTMLElement {
  const [width, height] = (/viewBox="0 0 (\S+) (\S+)"/.exec(svg) ?? []).slice(1).map(Number)
  const src = `data:image/svg+xml,${encodeURIComponent(svg.replace(/\p{Cs}/gu, '\ufffd'))}`
  const formats: Format[] = [
    ['SVG', 'svg', () => svg],
    ['LaTeX', 'tex', () => pgfplots],
  ]
  // One that is higher than wide has a long legend, which would be too small to read beside another card.
  const image = make('img', { src, width, height, alt: `Plot: ${title}`, decoding: 'sync' })
  return card(height > width ? 'wide' : '', title, `${stem}-plot`, formats, image)
}

function partElement(part: Part, stem: string): HTMLElement {
  if (part.kind === 'table') return tableCard(part, stem)
  if (part.kind === 'figure') return figureCard(part, stem)
  return make(part.kind === 'message' ? 'pre' : 'p', { className: part.kind }, part.text)
}

/** `stem` begins the names of the files that are saved. */
export function partElements(parts: readonly Part[], stem: string): HTMLElement[] {
  const rest: Part = {
    kind: 'remark',
    text: `${parts.length - mostParts} more are not shown. The JSON has every value.`,
  }
  return (parts.length > mostParts ? [...parts.slice(0, mostParts), rest] : parts).map((part) =>
    partElement(part, stem),
  )
}
