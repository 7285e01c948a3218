// What one cell holds, and what a line of them looks like.
import { excerpt, refuse } from '../../symbolic/fault.js'
import { plainNumber } from '../../symbolic/read/text/spelling.js'

export type Decimal = '.' | ','

const infinity = /^([+−-]?)(?:inf(?:inity)?|∞)$/i

export function infinityIn(cell: string): number | undefined {
  const sign = infinity.exec(cell)?.[1]
  return sign === undefined ? undefined : sign === '' || sign === '+' ? Infinity : -Infinity
}

/** Meant as a number, though perhaps in a form that is refused, such as $5 or 10%. */
export const isNumeric = (cell: string): boolean =>
  /^[\s'(+−$€£-]*[.,]?\d[\d.,'’ ]*(?:[ed][+−-]?\d+)?[%)$€£-]*$/i.test(cell) || infinity.test(cell)
export const startsAsNumber = (cell: string): boolean => /^[\s"'(+−$€£-]*[.,]?\p{Nd}/u.test(cell)
export const isMissing = (cell: string): boolean => /^(?:#.*[!?]|#N\/A|n\/?a|<na>|nan|null|none)$/i.test(cell)
/** What people put where they have no number. */
export const isFiller = (cell: string): boolean => /^(?:[-–—?:]|\.{1,3}|…|n\.a\.?|true|false)$/i.test(cell)
/** A cell that `missing` fills. */
export const isGap = (cell: string): boolean =>
  cell === '' || isMissing(cell) || (isFiller(cell) && !/^[tf]/i.test(cell))
export const isDate = (cell: string): boolean =>
  /^(?:19|20)\d\d ?(?:[-/]|[QMWH]\d)|^\d\d?(?::\d\d|[-/ ](?:\w+[-/ ])?(?:19|20)\d\d\b)/i.test(cell)
/** What the column that tells rows apart is often called. */
export const isKeyName = (cell: string): boolean =>
  /^(?:(?:\w+[ _.])?(?:id|no\.?|nr\.?|number|code)|index|idx|row|i|t|time|period|step|hour|day|week|month|quarter|year|age|name|item|node|zone|region|country|sector|firm|plant|product|unnamed: 0)$/i.test(
    cell,
  )
/** Text that cannot stand for a number. */
export const isWord = (cell: string): boolean =>
  cell !== '' && !startsAsNumber(cell) && !isMissing(cell) && !isFiller(cell) && !infinity.test(cell)
export const isTotal = (cell: string): boolean =>
  /^(?:(?:grand|sub|row|column)[ -]?)?(?:totals?|totale|totaal|sum|summe|suma|gesamt|all|mean|average)(?![\p{L}\d])/iu.test(
    cell,
  )

export const countsFrom = (first: number, cells: readonly string[]): boolean =>
  cells.length > 0 && cells.every((cell, k) => cell === `${first + k}`)
/** As pandas and R number rows and columns. */
export const counts = (cells: readonly string[]): boolean => countsFrom(0, cells) || countsFrom(1, cells)
export const rises = (cells: readonly string[]): boolean =>
  cells.every((cell, k) => /^\d+$/.test(cell) && (k === 0 || Number(cell) > Number(cells[k - 1])))
export const areYears = (cells: readonly string[]): boolean =>
  cells.every((cell) => /^(?:19|20)\d\d$|^2100$/.test(cell)) && (rises(cells) || rises(cells.toReversed()))

export const quote = (cell: string): string => `"${excerpt(cell, 30)}"`

/** A label in a form that is the same for 2020, 2020.0 and R's X2020, and for New York, new_york and New.York. */
export function folded(label: string): string {
  const bare = label
    .normalize('NFKC')
    .trim()
    .replace(/^'(.*)'$|^X(?=\d{4}$)/, '$1')
  return `${plainNumber(bare) ?? bare.toLowerCase().replace(/(?<=\p{L})[\s_.-]+(?=[\p{L}\d])/gu, ' ')}`
}

/** Numbers with separators of thousands, by their decimal mark. */
const grouped = {
  '.': /^[+−-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?$/,
  ',': /^[+−-]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?$/,
}

export function numberIn(cell: string, decimal: Decimal): number | undefined {
  const bare = grouped[decimal].test(cell) ? cell.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, '') : cell
  const value =
    decimal === '.' ? plainNumber(bare) : bare.includes('.') ? undefined : plainNumber(bare.replace(',', '.'))
  return Number.isFinite(value) ? value : infinityIn(cell)
}

export const notANumber = (cell: string, decimal: Decimal): string =>
  `${quote(cell)} is not a finite number with "${decimal}" as its decimal mark`

/** The decimal mark that the cells show. 1,234 and 1.234 show none, and are taken on trust only in their usual company. */
export function decimalOf(
  rows: readonly { readonly line: number; readonly cells: readonly string[] }[],
  columns: readonly number[],
  separator: string,
): Decimal {
  const doubtful: Record<string, string> = {}
  let [shown, hasGroups]: [Decimal | undefined, boolean] = [undefined, false]
  for (const { line, cells } of rows) {
    for (const j of columns) {
      const cell = cells[j] ?? ''
      if (!cell.includes(',') && (shown === '.' || !cell.includes('.'))) continue
      const [point, comma] = [numberIn(cell, '.'), numberIn(cell, ',')]
      if (point !== undefined && comma !== undefined)
        doubtful[cell.includes(',') ? ',' : '.'] ??= `line ${line}: ${cell}`
      else if (point !== comma) {
        shown ??= point === undefined ? ',' : '.'
        hasGroups ||= grouped[shown].test(cell)
      }
    }
  }
  const decimal = shown ?? (separator === ';' && columns.length > 1 ? ',' : '.')
  const doubt = hasGroups ? undefined : doubtful[decimal === '.' ? ',' : '.']
  if (doubt)
    refuse(
      `${doubt} may have a decimal mark or a thousands separator; say which with decimal: "." or decimal: "," beside file`,
    )
  return decimal
}
