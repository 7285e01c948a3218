// Every combination of the values of some parameters.
import { requireFunction } from '../../argument/checks.js'
import { requireLabelled } from '../label.js'

/** A study of more runs would take days, and is more likely a mistake. */
export const mostRuns = 100_000

/** Every choice of one item from each list, the last list fastest. */
export function combinations<Item>(name: string, lists: readonly (readonly Item[])[]): Item[][] {
  const count = lists.reduce((product, list) => product * list.length, 1)
  if (count > mostRuns) throw new RangeError(`${name} makes ${count} combinations, and the limit is ${mostRuns}`)
  return lists.reduce<Item[][]>((all, list) => all.flatMap((some) => list.map((item) => [...some, item])), [[]])
}

export function requirePlainValues(name: string, values: readonly unknown[], otherwise = ''): void {
  const isPlain = (value: unknown): boolean =>
    typeof value === 'string' || (typeof value === 'number' && !Number.isNaN(value))
  if (!Array.isArray(values) || values.length === 0 || !values.every(isPlain))
    throw new TypeError(`${name} must be a list of numbers or strings that is not empty${otherwise}`)
  if (new Set(values.map(String)).size < values.length) throw new RangeError(`${name} has a value twice`)
}

/**
 * The method with every combination of its parameters, under labels such as "Tseng, step = 0.1", to spread into `methods`.
 * A parameter has a list of numbers or strings, or an object from labels to any values, such as sequences.
 */
export function methodGrid<
  const Grid extends Readonly<Record<string, readonly (number | string)[] | Readonly<Record<string, unknown>>>>,
  Made,
>(
  label: string,
  grid: Grid,
  make: (
    parameters: {
      readonly [Name in keyof Grid]: Grid[Name] extends readonly (infer Value)[] ? Value : Grid[Name][keyof Grid[Name]]
    },
  ) => Made,
): Record<string, Made> {
  requireLabelled('methodGrid: grid', grid, 'lists of values')
  requireFunction('methodGrid: make', make)
  const lists = Object.entries(grid).map(([name, values]) => {
    const isNamed = typeof values === 'object' && values !== null && !Array.isArray(values)
    const shown = isNamed ? Object.keys(values) : (values as readonly unknown[])
    requirePlainValues(`methodGrid: ${name}`, shown, ', or an object from labels to values')
    return Object.values(values).map((value, k) => ({ name, value, text: `${name} = ${shown[k]}` }))
  })
  return Object.fromEntries(
    combinations('methodGrid: grid', lists).map((chosen) => [
      [label, ...chosen.map(({ text }) => text)].join(', '),
      make(Object.fromEntries(chosen.map(({ name, value }) => [name, value])) as Parameters<typeof make>[0]),
    ]),
  )
}
