// A table as text, CSV, Markdown or LaTeX.
import { requireKnownKeys, requireOneOf } from '../../argument/checks.js'
import { csvText, markdownText, plainText } from '../escape.js'
import { type Label, latexOf, requireLabel, type TeX, textOf } from '../label.js'
import {
  type Cell,
  type RichColumn,
  type RichTable,
  type TableFormat,
  type TableOptions,
  tableFormats,
} from '../table.js'
import { widthOf, wrapped } from '../text.js'
import {
  alignedCells,
  blockBegunBy,
  gap,
  groupsOf,
  isRightAligned,
  plain,
  type Span,
  spansOf,
  widthUnder,
} from './layout.js'

/** For the formats with one row of headings, each title follows its groups: "m = 5: seconds". */
function ungrouped(table: RichTable): RichTable {
  const titleOf = (column: RichColumn): string =>
    [groupsOf(column).map(textOf).join(', '), textOf(column.title)].filter(Boolean).join(': ')
  return { ...table, columns: table.columns.map((column) => ({ ...column, title: titleOf(column), group: [] })) }
}

/** The lines of the rows, with a rule between the outermost blocks. */
function ruledOff<Line>(table: RichTable, lines: readonly Line[], rule: Line): Line[] {
  const outermost = table.columns.findIndex(({ blocks }) => blocks)
  return lines.flatMap((line, i) => (i > 0 && blockBegunBy(table, i) === outermost ? [rule, line] : [line]))
}

function latexNumber(text: string): string {
  if (text === 'NaN') return text
  return `$${text.replace('Infinity', '\\infty').replace(/e\+?(-?\d+)/, ' \\times 10^{$1}')}$`
}

export function csvLine(cells: readonly (Cell | TeX)[]): string {
  return cells
    .map((cell) => (typeof cell === 'string' || (cell && typeof cell === 'object') ? csvText(textOf(cell)) : cell))
    .join(',')
}

function textLines(table: RichTable): string[] {
  const { columns, notes = [] } = table
  const spans = spansOf(columns)
  const [heading, ...body] = alignedCells(table, { text: plain, missing: '–', spans })
  const widths = heading.map(widthOf)
  const centred = (span: Span): string => {
    const text = plain(span.label ?? '')
    const spare = widthUnder(span, widths) - widthOf(text)
    return ' '.repeat(Math.floor(spare / 2)) + text + ' '.repeat(Math.ceil(spare / 2))
  }
  const underline = (span: Span): string => (span.label ? '─' : ' ').repeat(widthUnder(span, widths))
  const groups = spans.flatMap((row) => [row.map(centred), row.map(underline)])
  return [
    ...[...groups, heading, widths.map((width) => '─'.repeat(width)), ...ruledOff(table, body, [])].map((line) =>
      line.join(gap).trimEnd(),
    ),
    ...(notes.length > 0 ? ['', ...notes.map(plainText).map(wrapped)] : []),
  ]
}

function csvLines(table: RichTable): string[] {
  return [ungrouped(table).columns.map(({ title }) => title), ...table.rows].map(csvLine)
}

function markdownLines(table: RichTable): string[] {
  const text = (label: Label): string => markdownText(textOf(label))
  const [heading, ...body] = alignedCells(ungrouped(table), { text, missing: '–' })
  const rule = heading.map((cell, j) => '-'.repeat(widthOf(cell) - 1) + (isRightAligned(table, j) ? ':' : '-'))
  return [
    ...[heading, rule, ...body].map((line) => `| ${line.join(' | ')} |`),
    ...(table.notes ?? []).flatMap((note) => ['', markdownText(note)]),
  ]
}

function latexLines(table: RichTable, { booktabs }: TableOptions): string[] {
  const { columns, notes = [] } = table
  const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`
  const [heading, ...body] = alignedCells(table, { text: latexOf, number: latexNumber, missing: '--' }).map(line)
  const [top, middle, bottom] = booktabs ? ['\\toprule', '\\midrule', '\\bottomrule'] : Array(3).fill('\\hline')
  const underline = booktabs ? '\\cmidrule(lr)' : '\\cline'
  const groups = spansOf(columns).flatMap((row) => [
    line(row.map(({ label, first, end }) => (label ? `\\multicolumn{${end - first}}{c}{${latexOf(label)}}` : ''))),
    row.flatMap(({ label, first, end }) => (label ? [`${underline}{${first + 1}-${end}}`] : [])).join(' '),
  ])
  return [
    `\\begin{tabular}{${columns.map((_, j) => (isRightAligned(table, j) ? 'r' : 'l')).join('')}}`,
    ...[top, ...groups, heading, middle, ...ruledOff(table, body, middle), bottom].map((each) => `  ${each}`),
    '\\end{tabular}',
    ...notes.map((note) => `% ${plainText(note)}`),
  ]
}

function requireTable(table: RichTable): void {
  if (!Array.isArray(table?.columns) || !Array.isArray(table.rows))
    throw new TypeError('formatTable needs a table with lists of columns and rows, such as comparisonTable(runs)')
  const { columns, rows } = table
  for (const [j, column] of columns.entries()) {
    for (const label of groupsOf(column)) requireLabel(`formatTable: columns[${j}].group`, label)
    requireLabel(`formatTable: columns[${j}].title`, column.title)
  }
  for (const [i, row] of rows.entries()) {
    if (row.length !== columns.length) {
      throw new RangeError(`formatTable: rows[${i}] has ${row.length} cells for ${columns.length} columns`)
    }
    for (const [j, cell] of row.entries())
      if (cell && typeof cell === 'object') requireLabel(`formatTable: rows[${i}][${j}]`, cell)
  }
}

const writers = { text: textLines, csv: csvLines, markdown: markdownLines, latex: latexLines }

/** The table as text, without a final line break. CSV keeps every digit, and text stays text in every format. */
export function formatTable(table: RichTable, format: TableFormat = 'text', options: TableOptions = {}): string {
  requireOneOf('formatTable: format', format, tableFormats)
  requireKnownKeys('formatTable', options, ['booktabs'])
  requireTable(table)
  return writers[format](table, options).join('\n')
}
