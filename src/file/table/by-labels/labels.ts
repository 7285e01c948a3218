// Finding a cell among the labels of an index.
import { type Axis, notALabel } from '../../../symbolic/read/model/axis.js'
import { plainNumber } from '../../../symbolic/read/text/spelling.js'
import { folded, isTotal } from '../cells.js'

/** A label as it comes out of a file in an old code page. */
const garbled = (label: string): string => label.normalize('NFC').replace(/[^ -~]/gu, '\ufffd')

/** An index, with the position of the label in a cell, or −1. */
export interface Index extends Axis {
  readonly find: (cell: string) => number
}

export function indexOf(axis: Axis): Index {
  const { labels, size } = axis
  if (!labels) {
    const find = (cell: string): number => {
      const value = plainNumber(cell) ?? 0
      return Number.isInteger(value) && value >= 1 && value <= size ? value - 1 : -1
    }
    return { ...axis, find }
  }
  const exact = new Map(labels.map((label, k) => [label, k]))
  const loose = new Map<string, number>()
  const find = (cell: string): number => {
    const known = exact.get(cell)
    if (known !== undefined) return known
    // A spelling that two labels share finds neither.
    if (loose.size === 0)
      for (const [k, label] of labels.entries())
        for (const key of new Set([folded(label), folded(garbled(label))])) loose.set(key, loose.has(key) ? -1 : k)
    const position = exact.get(cell.normalize('NFC')) ?? loose.get(folded(cell)) ?? -1
    exact.set(cell, position)
    return position
  }
  return { ...axis, find }
}

export const matches = (index: Index, cells: readonly string[]): number =>
  cells.filter((cell) => index.find(cell) >= 0).length

export const areMostlyOf = (index: Index, cells: readonly string[]): boolean => 2 * matches(index, cells) > cells.length

/** A corner such as from\to names the rows first. */
export const isNameOf = (index: Index, cell: string): boolean => folded(cell.split(/[\\/]/)[0]) === folded(index.name)

/** Why the cell has no place in the index. */
export function labelFault(axis: Axis, cell: string): string {
  if (cell === '') return `a label of ${axis.name} is empty`
  if (isTotal(cell)) return notALabel(cell, axis, 'to leave totals out, add totals: true beside file')
  if (cell.includes('\ufffd')) return notALabel(cell, axis, 'save the file as UTF-8')
  const fault = notALabel(cell, axis)
  return axis.labels ? fault : `${fault}; to take the rows in their order, add labels: false beside file`
}

/** The first index that has each of its labels in a cell of the text. Small numbers would be found among the values too. */
export function indexShownIn(text: string, axes: readonly Axis[]): Axis | undefined {
  const cells = new Set(text.split(/[,;|\t\n"]/).map((cell) => cell.trim()))
  return axes.find(
    ({ labels = [] }) =>
      labels.length > 1 &&
      labels.every((label) => cells.has(label)) &&
      labels.some((label) => !/^\d{1,3}$/.test(label)),
  )
}
