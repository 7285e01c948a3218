// Where the numbers start, in a table that is read by position.
import { refuse } from '../../../symbolic/fault.js'
import type { FileSource } from '../../format/format.js'
import { areYears, counts, countsFrom, folded, isKeyName, isNumeric, isWord, rises } from '../cells.js'
import { columnOf, hasNamesFor, type Row, widthOf } from '../sheet.js'

const numbersOf = ({ cells }: Row): string[] => cells.filter(isNumeric)
const isQuoted = (row: Row, j: number): boolean => row.quoted?.includes(j) ?? false
const quotesNumbers = (row: Row): boolean[] =>
  [...row.cells.keys()].filter((j) => isNumeric(row.cells[j])).map((j) => isQuoted(row, j))

export const isHeaderOf = (above: Row | undefined, row: Row): boolean => hasNamesFor(above, row, numbersOf(row).length)

/** Numbers that can only be a header: they stand beside no label where the rows have one, or they alone are in quotes. */
function isSurelyHeader(row: Row, below: Row, isUnderHeader: boolean): boolean {
  const [corner, ...heads] = row.cells.slice(0, widthOf([row]))
  const hasLabel = below.cells[0] !== '' && (!isNumeric(below.cells[0]) || isQuoted(below, 0))
  if (corner === '' && below.cells[0] !== '' && counts(heads)) return true
  if (isUnderHeader) return false
  if (corner === '')
    return below.cells[0] !== '' && (areYears(heads) || (hasLabel && new Set(heads).size === heads.length))
  const all = [corner, ...heads]
  if (
    widthOf([below]) === all.length + 1 &&
    below.cells.length > row.cells.length &&
    isNumeric(below.cells[all.length])
  )
    return rises(all) && (hasLabel || countsFrom(0, all) || areYears(all))
  return rises(numbersOf(row)) && quotesNumbers(row).every(Boolean) && !quotesNumbers(below).at(-1)
}

/** Rows of data often start 1, 2 and even 1, 2, 3. So a count this short needs another sign of being a header. */
const chanceCount = 3

/** Whether the first of these rows of numbers reads like a header: of years, or of the columns' own numbers. */
export function mayBeHeader(rows: readonly Row[]): boolean {
  if (rows.length < 2) return false
  const [row, ...below] = rows
  const heads = numbersOf(row)
  const columns = [...row.cells.keys()].filter((j) => isNumeric(row.cells[j]))
  // A lone 2000 or 1950 is as likely a round number.
  const isYearly = (some: readonly string[]): boolean => areYears(some) && some.some((cell) => !/[05]0$/.test(cell))
  if (heads.length > 1 ? areYears(heads) : isYearly(heads))
    return !numbersOf(below[0]).every((cell) => areYears([cell]))
  if (!counts(heads)) return false
  // A program writes every number of a column with a point, or none.
  const points = columns.map((j) => new Set(columnOf(below, j).map((cell) => /[.,e]/i.test(cell))))
  if (heads[0] === '0') return columns[0] === 0 && points.every(({ size }) => size === 1)
  const isCorner = isWord(row.cells[0]) && (isKeyName(row.cells[0]) || heads.length > chanceCount)
  return isCorner || (heads.length >= chanceCount && points.every((kinds) => !kinds.has(false)))
}

/** The position of the first row of numbers under any header. */
export function bodyStart(rows: readonly Row[], { header, column }: FileSource): number {
  const first = rows.findIndex(({ cells }) => cells.some(isNumeric))
  if (first < 0) refuse('it holds no numbers')
  const [above, row, below] = [rows[first - 1], rows[first], rows[first + 1]]
  const isUnderHeader = isHeaderOf(above, row)
  const hasColumn = (each?: Row): boolean =>
    column !== undefined && !!each?.cells.some((cell) => folded(cell) === folded(column))
  if (header === false || hasColumn(above)) return first
  const isStated = hasColumn(row) || (header && (!above || (!isUnderHeader && mayBeHeader(rows.slice(first)))))
  if (isStated && !below) refuse('it holds no numbers under its header')
  return first + Number(isStated || (below !== undefined && isSurelyHeader(row, below, isUnderHeader)))
}

/** R's header lacks the corner above the names of the rows, which are in quotes or count. */
export function namesRows(header: Row, rows: readonly Row[]): 'surely' | 'probably' | 'perhaps' | undefined {
  const { cells } = header
  if (cells.length !== widthOf(rows) - 1 || !cells.every(Boolean)) return undefined
  const names = columnOf(rows, 0)
  if (!names.some(isNumeric) || rows.every((row) => isQuoted(row, 0) && !isQuoted(row, cells.length))) return 'surely'
  if (!counts(names) || (rows.length === 1 && !/^V1$|^0$/.test(cells[0])))
    return header.quoted?.length === cells.length && cells.length > 1 ? 'perhaps' : undefined
  if (cells.every((cell) => /^[VX]?\d+$/.test(cell))) return 'surely'
  return cells.length > 1 ? 'probably' : 'perhaps'
}
