// Which rows and columns of a table are its numbers, when they are read by position.
import type { FileSource } from '../../format/format.js'
import {
  areYears,
  counts,
  isDate,
  isFiller,
  isKeyName,
  isMissing,
  isNumeric,
  isWord,
  quote,
  rises,
  startsAsNumber,
} from '../cells.js'
import { columnNamed, columnOf, inOrder, type Row, type Sheet, widthOf } from '../sheet.js'
import type { Query } from '../table.js'
import { bodyStart, isHeaderOf, mayBeHeader, namesRows } from './header.js'

/** Raises a query. */
type Ask = (message: string) => void

export interface Body {
  /** The cells of the header, over their columns. */
  readonly heads: readonly string[]
  readonly rows: readonly Row[]
  readonly columns: readonly number[]
  readonly queries: readonly Query[]
}

/** `#2 plant` among other labels is a label too. */
function withNumberedLabels({ rows, notes }: Sheet): readonly Row[] {
  const model = rows.findLast(({ cells }) => cells.some(isNumeric))?.cells
  const fits = (cells: readonly string[]): boolean =>
    !model ||
    (cells.length === model.length &&
      !isNumeric(model[0]) &&
      model.every((cell, j) => !isNumeric(cell) || isNumeric(cells[j])))
  const found = notes.filter(({ cells }) => /^#\d/.test(cells[0]) && cells.some(isNumeric) && fits(cells))
  return found.length > 0 ? inOrder([...rows, ...found]) : rows
}

/** Codes start with a digit, as 3M does. Gaps are empty cells and what stands in for a number. */
type Kind = 'numbers' | 'text' | 'codes' | 'gaps'

function kindOf(rows: readonly Row[], j: number): Kind {
  if (rows.some(({ cells }) => isNumeric(cells[j] ?? ''))) return 'numbers'
  const cells = columnOf(rows, j)
  if (cells.some((cell) => isWord(cell) || isDate(cell))) return 'text'
  if (cells.some((cell) => /^\W*\d+\/\d+$/.test(cell))) return 'numbers'
  return cells.some(startsAsNumber) ? 'codes' : 'gaps'
}

const labelAdvice = 'say whether it holds labels with labels: true or labels: false beside file'
const headerAdvice = 'say whether it is a header with header: true or header: false beside file'

/** Whether the first column labels the rows, though it may be made of numbers. */
function hasLabels(header: Row | undefined, rows: readonly Row[], variables: readonly string[], ask: Ask): boolean {
  const [corner, ...heads] = header?.cells ?? []
  const width = widthOf(rows)
  if (!header || width < 2) return false
  if (corner === '' && heads.filter(Boolean).length >= width - 1) return true
  const likelihood = namesRows(header, rows)
  const cells = columnOf(rows, 0)
  const isKey =
    isHeaderOf(header, rows[0]) &&
    rows.length > 1 &&
    !variables.includes(corner) &&
    (areYears(cells) || (isKeyName(corner) && (counts(cells) || rises(cells))))
  if (likelihood === 'probably') ask(`the first column is left out as the names of the rows; ${labelAdvice}`)
  else if (likelihood === 'perhaps' || (isKey && !likelihood))
    ask(`the first column is read as numbers, but may label the rows; ${labelAdvice}`)
  return likelihood === 'surely' || likelihood === 'probably'
}

function columnsOf(
  rows: readonly Row[],
  heads: readonly string[],
  isLabelled: boolean,
  source: FileSource,
  ask: Ask,
): number[] {
  const width = widthOf(rows)
  const columns: number[] = []
  for (let j = Number(isLabelled); j < Math.max(width, heads.findLastIndex(Boolean) + 1); j++) {
    const kind = j === 0 && source.labels === false ? 'numbers' : kindOf(rows, j)
    const [isLeft, cells] = [columns.length === 0, kind === 'numbers' ? [] : columnOf(rows, j)]
    const name = heads[j] ? `the column ${quote(heads[j])}` : `column ${j + 1}`
    const shown = cells.find(Boolean)
    const isBlank = kind === 'gaps' && (shown !== undefined || (j < width && !isLeft) || !!heads[j])
    if (kind === 'numbers' || (kind === 'codes' && !isLeft)) columns.push(j)
    else if (kind === 'codes') ask(`${name} is left out as labels, such as ${quote(shown ?? '')}; ${labelAdvice}`)
    else if (kind === 'text' && !isLeft && rows.length === 1 && !heads[j])
      ask(`${quote(shown ?? '')} is left out as a remark; name its column in a header if it is one`)
    else if (isBlank && (source.missing !== undefined || cells.some(isMissing) || (!isLeft && j < width)))
      columns.push(j)
    else if (isBlank && (j < width || heads.length === rows[0].cells.length))
      ask(`${name} has no numbers, and is left out; delete it, or fill it with missing: 0 beside file`)
  }
  return columns
}

/** What a row of text above the numbers is: a row that lacks its numbers, perhaps one, or else a header or a title. */
function roleOf(all: readonly Row[], k: number, columns: readonly number[]): 'data' | 'unclear' | undefined {
  const cells = columns.map((j) => all[k].cells[j] ?? '')
  const isUnderHeader = k > 0 && columns.every((j) => all[k - 1].cells[j])
  // As "about 5" is.
  if (isUnderHeader && cells.every((cell) => !isNumeric(cell) && !isDate(cell) && /(?:^|[\s<>~≈])\d/.test(cell)))
    return 'unclear'
  if (
    (all[k].cells[0] === '' && columns[0] > 0) ||
    cells.some((cell) => isWord(cell) || isDate(cell) || isNumeric(cell))
  )
    return undefined
  if (cells.every(startsAsNumber)) return columns.length > 1 ? 'unclear' : 'data'
  if (cells.some(startsAsNumber)) return undefined
  if (cells.some(isMissing)) return 'data'
  return cells.some(isFiller) || isUnderHeader ? 'unclear' : undefined
}

/** Lines among the numbers that are skipped, but could be rows. */
function skippedLines(
  { notes, blanks }: Sheet,
  header: Row | undefined,
  { rows, columns }: Pick<Body, 'rows' | 'columns'>,
): string[] {
  const [from, to] = [(header ?? rows[0]).line, rows[rows.length - 1].line]
  const amid = blanks.filter(({ line }) => line > from && line < to)
  const isDoubleSpaced = rows.length > 2 && rows.every(({ line }, i) => i === 0 || line === rows[i - 1].line + 2)
  const gap =
    columns[0] === 0 &&
    !isDoubleSpaced &&
    amid.find(({ cells, line }) => cells.length === rows[0].cells.length && (cells.length === 1 || line > rows[0].line))
  const kept = new Set(notes.length > 0 ? rows : [])
  const note =
    columns[0] > 0 &&
    notes.find(
      (row) =>
        !row.cells[0].startsWith('##') &&
        !kept.has(row) &&
        row.line >= from - 1 &&
        columns.every((j) => isNumeric(row.cells[j] ?? '')),
    )
  return [
    gap &&
      `line ${gap.line} is empty, and is skipped; if a value is missing there, write it, and otherwise delete the line`,
    note &&
      `line ${note.line} is skipped as a comment; put its label in quotes if it is a row, and start it with ## if it is not`,
  ].filter((message) => typeof message === 'string')
}

/** The cells of the header over their columns, or none if the row above the numbers is a title. */
function headsOf(header: Row | undefined, rows: readonly Row[], isLabelled: boolean): readonly string[] {
  if (!header) return []
  if (namesRows(header, rows)) return isLabelled ? ['', ...header.cells] : header.cells
  return isHeaderOf(header, rows[0]) ? header.cells : []
}

/** Where the rows begin, if those that lack their numbers above the `first` with numbers are counted in. */
function firstRow(
  all: readonly Row[],
  first: number,
  columns: readonly number[],
  { header }: FileSource,
  ask: Ask,
): number {
  const isRow = (k: number): boolean => {
    const role = roleOf(all, k, columns)
    if (header) return role === 'data' && k > 0
    if (header === false) return role !== undefined || isHeaderOf(all[k], all[first])
    if (role === 'unclear') ask(`line ${all[k].line} has no numbers, and is left out; ${headerAdvice}`)
    return role === 'data'
  }
  let start = first
  while (start > 0 && isRow(start - 1)) start--
  return start
}

export function bodyOf(sheet: Sheet, source: FileSource, variables: readonly string[]): Body {
  const queries: Query[] = []
  const [askOfRows, askOfColumns] = (['rows', 'columns'] as const).map(
    (about): Ask =>
      (message) =>
        queries.push({ about, message }),
  )
  const all = withNumberedLabels(sheet)
  const first = bodyStart(all, source)
  const [header, numbered] = [all[first - 1] as Row | undefined, all.slice(first)]
  const isLabelled =
    source.labels ?? hasLabels(header, numbered, variables, source.column === undefined ? askOfColumns : () => {})
  const heads = headsOf(header, numbered, isLabelled)
  const columns =
    source.column === undefined
      ? columnsOf(numbered, heads, isLabelled, source, askOfColumns)
      : [columnNamed(heads.length > 0 ? heads : header?.cells, source.column)]
  const lacksCorner = header !== undefined && heads.length > header.cells.length
  const start = lacksCorner ? first : firstRow(all, first, columns, source, askOfRows)
  if (source.header === undefined && heads.length === 0 && mayBeHeader(numbered))
    queries.push({
      about: 'rows',
      message: `line ${numbered[0].line} is read as numbers, but may name the columns; ${headerAdvice}`,
      isFaint: numbered[0].cells[0] === '0' && !numbered[1].cells.join().includes('.'),
    })
  const [above, rows] = [all[start - 1] as Row | undefined, all.slice(start)]
  // In a single column, a program writes a missing value as "".
  const isEmptyCell = ({ line, quoted }: Row): boolean => quoted !== undefined && line > (above?.line ?? 0)
  const empties = widthOf(numbered) === 1 ? sheet.blanks.filter(isEmptyCell) : []
  if (empties.length > 0) return { heads, rows: inOrder([...rows, ...empties]), columns, queries }
  for (const message of skippedLines(sheet, above, { rows, columns })) askOfRows(message)
  return { heads, rows, columns, queries }
}
