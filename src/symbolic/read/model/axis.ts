// An index of a model, such as the plants or the hours.
import { excerpt, refuse, suggestion } from '../../fault.js'

export interface Axis {
  readonly name: string
  readonly size: number
  /** Left out of an index that only counts. */
  readonly labels?: readonly string[]
}

export const labelOf = ({ labels }: Axis, position: number): string => labels?.[position] ?? `${position + 1}`

/** The number of combinations of values. */
export const countOf = (axes: readonly Pick<Axis, 'size'>[]): number =>
  axes.reduce((count, { size }) => count * size, 1)

/** The labels of one combination, where the last index runs fastest. */
export function labelsAt(axes: readonly Axis[], entry: number): string[] {
  return axes.map((axis, k) => labelOf(axis, Math.floor(entry / countOf(axes.slice(k + 1))) % axis.size))
}

/** As in `ship[north, east]`. */
export function nameAt(name: string, axes: readonly Axis[], entry: number): string {
  return axes.length === 0 ? name : `${name}[${labelsAt(axes, entry).join(', ')}]`
}

/** Without `advice` of the caller's, it points to the nearest label. */
export function notALabel(label: string, { name, labels, size }: Axis, advice?: string): string {
  const remedy = advice ?? (labels ? suggestion(label, labels, 'its labels') : `it counts from 1 to ${size}`)
  return `"${excerpt(label)}" is not a label of ${name}; ${remedy}`
}

export const axisNames = (axes: readonly Axis[]): string => `[${axes.map(({ name }) => name).join(', ')}]`

export function requireSubscripts(axes: readonly Axis[], subscripts: readonly unknown[]): void {
  if (axes.length !== subscripts.length) refuse(`this takes the indices ${axisNames(axes)}`)
}

/** Two names for one list of labels, or for one count, can stand for each other. */
export function isAlike(a: Axis, b: Axis): boolean {
  return a === b || (a.size === b.size && `${a.labels?.join('\0')}` === `${b.labels?.join('\0')}`)
}

/** The indices of vectors that are combined entry by entry. Equal lengths alone would pair the wrong entries. */
export function commonAxes(all: readonly (readonly Axis[] | undefined)[]): readonly Axis[] | undefined {
  const [first, ...others] = all.filter((axes) => axes !== undefined)
  const fits = (axes: readonly Axis[]): boolean =>
    axes.length === first.length && axes.every((axis, k) => isAlike(axis, first[k]))
  const odd = others.find((axes) => !fits(axes))
  if (odd) refuse(`cannot pair values over ${axisNames(first)} with values over ${axisNames(odd)}; write their indices`)
  return first
}
