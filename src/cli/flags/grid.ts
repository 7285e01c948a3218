// The values that `sweep --where` takes, and their combinations.
import { InvalidArgumentError } from 'commander'
import { formatCount } from '../../report/numbers.js'
import { plainName, plainNumber } from '../../symbolic/read/text/spelling.js'
import { assignment, itemsOf, pieces } from './values.js'

/** A number, or the text of a list or a formula. */
export type Value = number | string

export interface Parameter {
  readonly name: string
  readonly values: readonly Value[]
}

/** For each parameter, the position of its value. */
export type GridPoint = readonly number[]

/** A slip in a range, such as a step that is too fine, should not run for hours. */
const mostRuns = 10_000
/** A step such as 1/3 is rounded, so a range that misses its end by less than one part in this many of a step reaches it. */
const partsOfStep = 10n ** 9n

function refuse(reason: string): never {
  throw new InvalidArgumentError(reason)
}

function requireFewRuns(count: number): void {
  if (count > mostRuns) refuse(`That makes more than the limit of ${formatCount(mostRuns, 'run')}.`)
}

/** A decimal or a fraction. */
function numberIn(text: string): number | undefined {
  const [top, bottom = 1, more] = text.split('/').map((part) => plainNumber(part) ?? Number.NaN)
  return more === undefined && Number.isFinite(top / bottom) ? top / bottom : undefined
}

/** The numbers as whole multiples of one power of ten, in which 0.1 + 0.2 is 0.3. */
function inDecimal(numbers: readonly number[]): { wholes: bigint[]; exponent: number } {
  const parts = numbers.map((value) => {
    const [mantissa, power] = value.toExponential().split('e')
    const [whole, fraction = ''] = mantissa.split('.')
    return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length }
  })
  const exponent = Math.min(...parts.map((part) => part.exponent))
  return { wholes: parts.map((part) => part.digits * 10n ** BigInt(part.exponent - exponent)), exponent }
}

function range(parts: readonly string[]): number[] {
  const form = 'A range is first:last or first:step:last, such as 30:10:60'
  if (parts.length > 3) refuse(`${form}.`)
  const numbers = parts.map((part) => numberIn(part) ?? refuse(`${form}, but "${part}" is not a number.`))
  const [first, last] = [numbers[0], numbers[numbers.length - 1]]
  const step = numbers.length === 3 ? numbers[1] : Math.sign(last - first)
  if (first === last) return [first]
  if (step === 0) refuse('The step of a range cannot be 0.')
  const { wholes, exponent } = inDecimal([first, step, last])
  const [from, by, to] = wholes
  const reach = ((to - from) * partsOfStep) / by
  const steps = Number((reach + 1n) / partsOfStep)
  // This also catches first:last:step, the order of some languages.
  if (steps < 1) refuse(`${form} or 60:-10:30, but a step of ${step} does not lead from ${first} to ${last}.`)
  requireFewRuns(steps + 1)
  const values = Array.from({ length: steps + 1 }, (_, k) => Number(`${from + BigInt(k) * by}e${exponent}`))
  return reach <= BigInt(steps) * partsOfStep ? values.with(steps, last) : values
}

function valuesIn(item: string): Value[] {
  if (/^0\d\d$/.test(item)) refuse('A comma parts two values; write 1000 for 1,000.')
  const parts = pieces(item, ':')
  return parts.length > 1 && !item.includes('?') ? range(parts) : [numberIn(item) ?? item]
}

/** Adds the values of NAME=VALUES, to those of the same name if it was given before. */
export function sweptAssignment(text: string, earlier: readonly Parameter[] = []): Parameter[] {
  const [[name, list]] = Object.entries(assignment(text))
  const same = earlier.find((each) => plainName(each.name) === plainName(name))
  const values = [...(same?.values ?? [])]
  const others = earlier.reduce((count, each) => (each === same ? count : count * each.values.length), 1)
  for (const item of itemsOf(list)) requireFewRuns(others * values.push(...valuesIn(item)))
  return same ? earlier.with(earlier.indexOf(same), { ...same, values }) : [...earlier, { name, values }]
}

export class Grid {
  /** Every combination of values, the last parameter fastest. */
  readonly points: readonly GridPoint[]
  /** The positions of the parameters that have several values or, if none has, of all. */
  readonly swept: readonly number[]

  constructor(readonly parameters: readonly Parameter[]) {
    this.points = parameters.reduce<GridPoint[]>(
      (points, { values }) => points.flatMap((point) => values.map((_, k) => [...point, k])),
      [[]],
    )
    const several = parameters.flatMap(({ values }, p) => (values.length > 1 ? [p] : []))
    this.swept = several.length > 0 ? several : [...parameters.keys()]
  }

  valueAt(point: GridPoint, p: number): Value {
    return this.parameters[p].values[point[p]]
  }

  whereAt(point: GridPoint): Record<string, Value> {
    return Object.fromEntries(this.parameters.map(({ name }, p) => [name, this.valueAt(point, p)]))
  }

  /** As in `cap = 30, tax = 2`. */
  labelAt(point: GridPoint, shown = this.swept): string {
    return shown.map((p) => `${this.parameters[p].name} = ${this.valueAt(point, p)}`).join(', ')
  }
}

/** Its values, if they are all numbers. */
export function numbersOf({ values }: Parameter): readonly number[] | undefined {
  return values.every((value) => typeof value === 'number') ? values : undefined
}
