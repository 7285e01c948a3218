// Rows and columns that add up the others. One called "total" can also be a constraint, so it stays unless the file says otherwise.
import { type Decimal, isTotal, numberIn } from '../cells.js'
import type { Query } from '../table.js'
import type { Body } from './body.js'

/** A sum of fewer lines, or of fewer terms, comes about by chance in small matrices. */
const fewestLines = 3
const fewestTerms = 2
/** A spreadsheet saves ten digits or more, so a true total is this close to the sum, relative to its terms. */
const rounding = 1e-9

/** The lines that are named as totals, or else the last if it adds up the others. */
function totalsAmong(labels: readonly string[], length: number, at: (line: number, k: number) => number): number[] {
  const addsUp = (line: number, fewest: number): boolean => {
    for (let k = 0; k < length; k++) {
      let [sum, size, terms] = [0, 0, 0]
      for (let other = 0; other < labels.length; other++) {
        const value = other === line ? 0 : at(other, k)
        sum += value
        size += Math.abs(value)
        terms += Number(value !== 0)
      }
      if (!(terms >= fewest && Math.abs(sum - at(line, k)) <= rounding * size && size < Infinity)) return false
    }
    return true
  }
  const last = labels.length - 1
  const named = [...labels.keys()].filter((line) => isTotal(labels[line]))
  if (last > 0 && named.length > 0) return named.at(-1) === last || named.length > 1 || addsUp(named[0], 0) ? named : []
  return last >= fewestLines && length > 1 && addsUp(last, fewestTerms) ? [last] : []
}

export function withoutTotals(body: Body, decimal: Decimal, totals: boolean | undefined): Body {
  if (totals === false) return body
  const { heads, rows, columns } = body
  const at = (i: number, k: number): number => numberIn(rows[i].cells[columns[k]] ?? '', decimal) ?? Number.NaN
  const labels = rows.map(({ cells }) => cells.slice(0, columns[0]).find(isTotal) ?? '')
  const down = new Set(totalsAmong(labels, columns.length, at))
  const across = new Set(
    totalsAmong(
      columns.map((j) => heads[j] ?? ''),
      rows.length,
      (k, i) => at(i, k),
    ),
  )
  if (totals)
    return { ...body, rows: rows.filter((_, i) => !down.has(i)), columns: columns.filter((_, k) => !across.has(k)) }
  const query = (about: Query['about'], place: string): Query => ({
    about,
    message: `${place} looks like a total, but is read with the rest; leave it out with totals: true beside file, or keep it with totals: false`,
  })
  const queries = [
    ...[...down].slice(-1).map((i) => query('rows', `line ${rows[i].line}`)),
    ...[...across].slice(-1).map((k) => query('columns', `column ${columns[k] + 1}`)),
  ]
  return { ...body, queries: [...body.queries, ...queries] }
}
