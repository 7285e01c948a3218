// Indexed values as labelled tables, and these as text.
import type { Quantity } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { plainText } from '../../report/escape.js'
import { formatCount, formatNumber } from '../../report/numbers.js'
import { folded } from '../../report/tabular/layout.js'
import { formatTable } from '../../report/tabular/writers.js'
import { type Axis, axisNames, labelOf, labelsAt } from '../../symbolic/read/model/axis.js'
import { aligned, forceRemark, type Line, shownFirst, shownLast, valueText } from './lines.js'

export interface Shown extends Quantity {
  /** F where it is a force, and otherwise 0. */
  readonly forces?: Vector
}

/** A column of numbers. */
interface Numbers {
  readonly title: string
  readonly at: (row: number) => number
  readonly isForce?: boolean
}

/** A table whose cells are read only where they are shown. */
export interface Listing {
  readonly title?: string
  /** The names of the indices that run down. */
  readonly keys: readonly string[]
  readonly labelsOf: (row: number) => string[]
  readonly columns: readonly Numbers[]
  readonly rows: readonly number[]
  /** What is left out. Where there are no rows, it is all there is to say. */
  readonly note?: string
}

/** A table of more rows than a screen holds is cut short. */
const mostRows = 60
/** Enough for the hours of a day. */
const mostGridColumns = 24

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k)

/** With the decimal points one above the other, once they are set to the right. */
function onPoint(texts: readonly string[]): string[] {
  const fraction = (text: string): number => /[.e].*/.exec(text)?.[0].length ?? 0
  const longest = Math.max(...texts.map(fraction))
  return texts.map((text) => text + ' '.repeat(longest - fraction(text)))
}

/** Where some rows are left out, the extremes of each column speak for them. */
function tableLines({ keys, labelsOf, columns, rows }: Listing): string[] {
  const isLong = rows.length > mostRows
  const laidOut = <T>(ofRow: (row: number) => T, gap: T, extremes: () => T[]): T[] =>
    isLong
      ? [...rows.slice(0, shownFirst).map(ofRow), gap, ...rows.slice(-shownLast).map(ofRow), ...extremes()]
      : rows.map(ofRow)
  const caption = (text: string): string[] => keys.map((_, k) => (k === 0 ? text : ''))
  const labels = laidOut(labelsOf, caption('…'), () => [caption('(least)'), caption('(greatest)')])
  const cells = columns.map(({ at, isForce }) => {
    const show = (value: number): string => (!isForce ? valueText(value) : value === 0 ? '' : formatNumber(value))
    const extreme = (of: (a: number, b: number) => number): number =>
      rows.reduce((most, row) => of(most, at(row)), at(rows[0]))
    return onPoint(
      laidOut(
        (row) => show(at(row)),
        '',
        () => [Math.min, Math.max].map(extreme).map(show),
      ),
    )
  })
  const table = {
    columns: [...keys.map((title) => ({ title })), ...columns.map(({ title }) => ({ title, align: 'right' as const }))],
    rows: labels.map((label, i) => [...label, ...cells.map((column) => column[i])]),
    notes: isLong
      ? [`… ${formatCount(rows.length - shownFirst - shownLast, 'more row')}; --json or --format csv lists them all`]
      : [],
  }
  // A force stays beside its unknown.
  const mayBegin = (j: number): boolean =>
    !columns[j - keys.length].isForce || columns[j - keys.length - 1].isForce === true
  return folded(table, keys.length, mayBegin)
    .map((part) => formatTable(part).replace('\n\n', '\n'))
    .join('\n\n')
    .split('\n')
}

function columnsOf({ name, values, forces }: Shown, rows: readonly number[]): Numbers[] {
  const own = { title: name, at: (row: number): number => values[row] }
  return forces && rows.some((row) => forces[row] !== 0)
    ? [own, { title: `F(${name})`, at: (row) => forces[row], isForce: true }]
    : [own]
}

function sideBySide(axis: Axis, quantities: readonly Shown[]): Listing {
  const rows = upTo(axis.size)
  const columns = quantities.flatMap((quantity) => columnsOf(quantity, rows))
  return { keys: [axis.name], labelsOf: (row) => [labelOf(axis, row)], columns, rows }
}

/** The second index runs across, unless it is too long for that. */
function grids({ name, axes, values, forces }: Shown): Listing[] {
  const isTurned = axes[1].size > mostGridColumns
  const [down, across] = isTurned ? [axes[1], axes[0]] : axes
  const grid = (title: string, entries: Vector, isForce: boolean): Listing => {
    const columns = upTo(across.size).map((j) => ({
      title: labelOf(across, j),
      at: (i: number): number => entries[isTurned ? j * down.size + i : i * across.size + j],
      isForce,
    }))
    return { title, keys: [down.name], labelsOf: (i) => [labelOf(down, i)], columns, rows: upTo(down.size) }
  }
  const title = name + axisNames(axes)
  return [grid(title, values, false), ...(forces?.some(Boolean) ? [grid(`F(${title})`, forces, true)] : [])]
}

/** A row for each entry. Of many entries, such as the flows of a network, most are often 0. */
function longForm(quantity: Shown): Listing {
  const { name, axes, values } = quantity
  const rows = upTo(values.length).filter((row) => values.length <= mostRows || values[row] !== 0)
  const zeros = values.length - rows.length
  const note =
    rows.length === 0
      ? `${name}${axisNames(axes)} = 0 throughout`
      : `${name} is 0 in ${formatCount(zeros, 'other row')}`
  const keys = axes.map((axis) => axis.name)
  return {
    keys,
    labelsOf: (row) => labelsAt(axes, row),
    columns: columnsOf(quantity, rows),
    rows,
    ...(zeros > 0 && { note }),
  }
}

/** A table for each index or combination of indices. Plain numbers have none. */
export function listingsOf(quantities: readonly Shown[]): Listing[] {
  return quantities.flatMap((quantity) => {
    const { axes } = quantity
    if (axes.length === 0) return []
    if (axes.length === 2 && axes.some(({ size }) => size <= mostGridColumns)) return grids(quantity)
    if (axes.length > 1) return [longForm(quantity)]
    const [{ name, size }] = axes
    const alike = quantities.filter(({ axes: [axis, other] }) => axis?.name === name && axis.size === size && !other)
    return alike[0] === quantity ? [sideBySide(axes[0], alike)] : []
  })
}

function listingLines(listing: Listing): string[] {
  const { title, rows, note } = listing
  const line = (text?: string): string[] => (text ? [plainText(text)] : [])
  return [...line(title), ...(rows.length > 0 ? tableLines(listing) : []), ...line(note)]
}

/** The plain numbers, then the tables, with an empty line between. */
export function quantityLines(quantities: readonly Shown[]): string[] {
  const numbers = quantities
    .filter(({ axes }) => axes.length === 0)
    .map(({ name, values, forces }): Line => [name, valueText(values[0]), forceRemark(forces?.[0])])
  const tables = listingsOf(quantities).map(listingLines)
  return [aligned(numbers), ...tables].flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1)
}
