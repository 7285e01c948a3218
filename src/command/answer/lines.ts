// Values as lines of text, in columns and cut short.
import { plainText } from '../../report/escape.js'
import { formatNumber } from '../../report/numbers.js'
import { widthOf } from '../../report/text.js'

/** Those that the default tolerance asks for. */
export const answerDigits = 8
/** What a list that is too long keeps of its start and its end. */
export const shownFirst = 8
export const shownLast = 4
/** The most values that are listed whole, if they have names of the user's. */
export const mostNamed = 100
/** The same, if they have only positions. */
export const mostUnnamed = 20

export const valueText = (value: number): string => formatNumber(value, answerDigits)

export const forceRemark = (force: number | undefined): string | undefined =>
  force ? `F = ${formatNumber(force)}` : undefined

/** Stands where a list is cut. */
export const leftOut = (count: number, detail = ''): string => `… ${count} more${detail}; --json lists them all`

/** The cells of each row, each padded to the widest of its column. */
export function padded(rows: readonly (readonly string[])[]): string[][] {
  const widths = rows[0]?.map((_, j) => rows.reduce((most, row) => Math.max(most, widthOf(row[j])), 0))
  return rows.map((row) => row.map((cell, j) => cell + ' '.repeat(widths[j] - widthOf(cell))))
}

export type Line = readonly [name: string, value: string, remark?: string]

export function aligned(lines: readonly Line[]): string[] {
  const rows = padded(lines.map(([name, value, remark = '']) => [plainText(name), value, remark]))
  return rows.map(([name, value, remark]) => `${name} = ${value}   ${remark}`.trimEnd())
}
