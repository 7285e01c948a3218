// The table of a sweep.
import { formatCount, formatNumber } from '../../report/numbers.js'
import type { Cell, Column, RichTable, TableFormat } from '../../report/table.js'
import { type Grid, numbersOf } from '../flags/grid.js'
import type { Family } from './values.js'

/** Text is for reading, so of an indexed quantity with more entries than the hours of a day it shows only the first few. */
const [mostEntries, shownEntries] = [24, 3]

/** The table for the first runs of the grid, which ended in these statuses. */
export function sweepTable(
  grid: Grid,
  statuses: readonly string[],
  families: readonly Family[],
  format: TableFormat,
): RichTable {
  const isCut = ({ name, columns }: Family): boolean => format === 'text' && name !== '' && columns.length > mostEntries
  const values = families.flatMap((family) => (isCut(family) ? family.columns.slice(0, shownEntries) : family.columns))
  const notes = families
    .filter(isCut)
    .map(({ name, columns }) => `${name} has ${formatCount(columns.length - shownEntries, 'more column')}.`)
  if (notes.length > 0) notes.push('--format csv lists them all, and the key report chooses what is shown.')
  const parameters = grid.swept.map((p): Column => {
    const parameter = grid.parameters[p]
    return { title: parameter.name, align: numbersOf(parameter) ? 'right' : 'left' }
  })
  // Rounding must not make two values of a parameter look the same.
  const inFull = (value: Cell): Cell =>
    typeof value === 'number' && format !== 'csv' && Number(formatNumber(value)) !== value ? String(value) : value
  return {
    columns: [...parameters, { title: 'status' }, ...values.map(({ name }) => ({ title: name }))],
    rows: statuses.map((status, run) => [
      ...grid.swept.map((p) => inFull(grid.valueAt(grid.points[run], p))),
      status,
      ...values.map(({ at }) => (Number.isNaN(at(run)) ? null : at(run))),
    ]),
    notes,
  }
}
