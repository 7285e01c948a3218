// The constraints of an answer as text.
import { plainText } from '../../report/escape.js'
import { formatCount, formatNumber } from '../../report/numbers.js'
import type { ConstraintReport } from '../../set/index.js'
import { leftOut, padded, valueText } from './lines.js'

/** More would bury the unknowns above them. */
const mostConstraints = 12
/** These two keep a constraint to one line. */
const [mostStretches, longestConstraint] = [4, 60]
/** The slack of a constraint that binds is rounding, of which only the size matters. */
export const bindingSlackDigits = 2
/** The end of a stretch is known only to the nearest node. */
const stretchDigits = 4

/** The end of a long text stays, since it has the limit and the index. */
function shortened(text: string): string {
  const signs = [...plainText(text)]
  const half = longestConstraint / 2
  return (signs.length > longestConstraint ? [...signs.slice(0, half - 1), '…', ...signs.slice(-half)] : signs).join('')
}

/** Of a long list, those that bind come first. */
function rowLines(constraints: readonly ConstraintReport[]): string[] {
  if (constraints.length === 0) return []
  const binding = constraints.filter(({ multiplier }) => multiplier !== 0)
  const isLong = constraints.length > mostConstraints
  const shown = isLong
    ? [...binding, ...constraints.filter(({ multiplier }) => multiplier === 0)].slice(0, mostConstraints)
    : constraints
  const rows = [
    ['constraint', 'slack', 'multiplier'],
    ...shown.map(({ constraint, slack, multiplier }) => [
      shortened(constraint),
      formatNumber(slack, multiplier === 0 ? undefined : bindingSlackDigits),
      Number.isNaN(multiplier) ? 'unknown' : valueText(multiplier),
    ]),
  ]
  const lines = padded(rows).map((row) => row.join('   ').trimEnd())
  const rest = leftOut(
    constraints.length - shown.length,
    `, of which ${Math.max(0, binding.length - shown.length)} bind`,
  )
  return isLong ? [...lines, rest] : lines
}

/** How the entry of a constraint between functions is named: its text, any labels, and the point. */
const entryAtPoint = /^(.*) \[((?:.*?, )??)(t[12]? = .*)\]$/

interface AtPoint extends ConstraintReport {
  readonly point: string
}

/** Where the entries bind: on an interval its first few stretches, and on a rectangle their number. */
export function bindingPlaces(entries: readonly AtPoint[]): string {
  const binds = (k: number): boolean => k in entries && entries[k].multiplier !== 0
  const binding = [...entries.keys()].filter(binds)
  if (binding.length === 0)
    return `binds nowhere; least slack ${formatNumber(entries.reduce((least, { slack }) => Math.min(least, slack), Infinity))}`
  if (binding.length === entries.length)
    return entries.some(({ multiplier }) => Number.isNaN(multiplier)) ? 'holds at each point' : 'binds everywhere'
  const [firsts, lasts] = [-1, 1].map((step) => binding.filter((k) => !binds(k + step)))
  if (!entries[0].point.startsWith('t = ') || firsts.length > mostStretches)
    return `binds at ${binding.length} of ${formatCount(entries.length, 'point')}`
  const time = (k: number): string => formatNumber(Number(entries[k].point.slice('t = '.length)), stretchDigits)
  const stretches = firsts.map((first, k) =>
    first === lasts[k] ? `near ${time(first)}` : `from ${time(first)} to ${time(lasts[k])}`,
  )
  return `binds for t ${stretches.join(', ')}`
}

/** In a space of functions, the entries of a constraint that holds at each point are gathered under its name. */
export function gathered(
  constraints: readonly ConstraintReport[],
  hasFunctions: boolean,
): { single: ConstraintReport[]; pointwise: Map<string, AtPoint[]> } {
  const pointwise = new Map<string, AtPoint[]>()
  const single = constraints.filter((entry) => {
    const [, text, labels, point] = (hasFunctions && entryAtPoint.exec(entry.constraint)) || []
    if (text === undefined) return true
    const name = labels ? `${text} [${labels.slice(0, -2)}]` : text
    if (!pointwise.get(name)?.push({ ...entry, point })) pointwise.set(name, [{ ...entry, point }])
    return false
  })
  return { single, pointwise }
}

/** A constraint that holds at each point gets one line. */
export function constraintLines(constraints: readonly ConstraintReport[], hasFunctions: boolean): string[] {
  const { single, pointwise } = gathered(constraints, hasFunctions)
  const summaries = [...pointwise]
    .slice(0, mostConstraints)
    .map(([name, entries]) => `${shortened(name)}   ${bindingPlaces(entries)}`)
  const rest = pointwise.size > mostConstraints ? [leftOut(pointwise.size - mostConstraints)] : []
  return [...rowLines(single), ...(single.length > 0 && summaries.length > 0 ? [''] : []), ...summaries, ...rest]
}
