// Where the numbers start, in a table that is matched by its labels, and which line is its header.
import { refuse } from '../../../symbolic/fault.js'
import { countOf } from '../../../symbolic/read/model/axis.js'
import type { FileSource } from '../../format/format.js'
import { counts, countsFrom, isMissing, isNumeric } from '../cells.js'
import { filledIn, hasNamesFor, inOrder, type Row, type Sheet, widthOf } from '../sheet.js'
import { areMostlyOf, type Index, isNameOf, matches } from './labels.js'

const isHeading = (cell: string, indices: readonly Index[], { column }: FileSource): boolean =>
  cell === column || indices.some((index) => isNameOf(index, cell))

const isAnyLabel = (cell: string, indices: readonly Index[]): boolean => indices.some(({ find }) => find(cell) >= 0)

/** Whether the first row with numbers is a header all the same, as one of years is. */
function isHeader(rows: readonly Row[], first: number, indices: readonly Index[], source: FileSource): boolean {
  const [above, { cells }, below] = [rows[first - 1], rows[first], rows[first + 1]?.cells]
  if (!below || source.header === false) return false
  const isUnderHeader = hasNamesFor(above, rows[first], filledIn(rows[first]))
  const isName = (cell: string): boolean => isHeading(cell, indices, source)
  if (isUnderHeader && (source.header || above.cells.some(isName))) return false
  if (source.header || cells.some(isName)) return true
  const [corner, ...heads] = cells
  const isLabel = (cell: string): boolean => !isNumeric(cell) && isAnyLabel(cell, indices)
  if (cells.some(isLabel) && !below.some(isLabel)) return true
  if (isLabel(corner)) return false
  const areLabelsOf = (index: Index, some: readonly string[]): boolean =>
    new Set(some).size === some.length &&
    (index.labels ? areMostlyOf(index, some) : matches(index, some) === index.size)
  if (corner === '' ? below[0] !== '' : below.length === cells.length + 1)
    return (
      counts(cells.filter(Boolean)) ||
      !isNumeric(below[0]) ||
      indices.some((index) => areLabelsOf(index, cells.filter(Boolean)))
    )
  if (!isNumeric(corner)) return indices.some((index) => areLabelsOf(index, heads) && (!isUnderHeader || index.labels))
  // Numbers alone are a header only if the rest is a full table without them.
  const isFull = (index: Index): boolean => (rows.length - first - 1) * index.size === countOf(indices)
  return indices.some(
    (index) =>
      isFull(index) &&
      (index.labels || (source.missing === undefined && !isUnderHeader)) &&
      (areLabelsOf(index, cells) || (cells.length === index.size && index.size > 1 && countsFrom(0, cells))),
  )
}

/** The position of the first row under any header. */
function firstRow(all: readonly Row[], indices: readonly Index[], source: FileSource): number {
  const isWide = all.some((row) => filledIn(row) > 1)
  let first = all.findIndex((row) => row.cells.some(isNumeric) && (!isWide || filledIn(row) > 1 || row.cells[0] === ''))
  if (first < 0) refuse('it holds no numbers')
  if (isHeader(all, first, indices, source)) return first + 1
  // Rows at the top that lack their numbers are no header.
  const sharesLabels = ({ cells }: Row, { cells: below }: Row): boolean =>
    cells.some((cell, j) =>
      indices.some(({ find }) => find(cell) >= 0 && find(below[j] ?? '') >= 0 && !isNumeric(below[j])),
    )
  while (first > 0 && (sharesLabels(all[first - 1], all[first]) || (!isWide && isMissing(all[first - 1].cells[0]))))
    first--
  return first
}

/** NumPy writes its header as a comment. */
function commentAbove({ notes }: Sheet, row: Row): Row | undefined {
  const comment = notes.findLast(({ line }) => line === row.line - 1)
  const text = comment?.cells.join('\0').replace(/^#[\s\0]*/, '') ?? ''
  return comment && { ...comment, cells: text.split('\0') }
}

export function headerAndRows(
  sheet: Sheet,
  indices: readonly Index[],
  source: FileSource,
): { header?: Row; rows: Row[] } {
  // A line that starts with # is a row if it starts with a label.
  const marked = sheet.notes.filter(({ cells }) => isAnyLabel(cells[0], indices))
  const all = marked.length > 0 ? inOrder([...sheet.rows, ...marked]) : sheet.rows
  const first = firstRow(all, indices, source)
  const rows = all.slice(first)
  if (source.header === false) return { rows }
  // A row of units may stand under the header.
  const isTelling = (row: Row): boolean =>
    filledIn(row) >= widthOf([rows[0]]) - 1 &&
    row.cells.some((cell) => isHeading(cell, indices, source) || isAnyLabel(cell, indices))
  const header = all.slice(0, first).findLast(isTelling) ?? all[first - 1] ?? commentAbove(sheet, rows[0])
  // R leaves out the corner.
  const lacksCorner =
    header?.cells.length === widthOf(rows) - 1 &&
    header.cells[0] !== '' &&
    !indices.some((index) => isNameOf(index, header.cells[0]))
  return { header: lacksCorner ? { ...header, cells: ['', ...header.cells] } : header, rows }
}
