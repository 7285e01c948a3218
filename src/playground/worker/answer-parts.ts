// An answer as tables that leave nothing out, and as curves where it runs over a numbered index.
import { operatorOf, solutionTable, unknownsOf } from '../../command/answer/answer.js'
import { bindingPlaces, bindingSlackDigits, gathered } from '../../command/answer/constraints.js'
import { type Listing, listingsOf, type Shown } from '../../command/answer/listings.js'
import { forcesAt } from '../../command/answer/point.js'
import { reportedAt, worthsOf } from '../../command/answer/quantities.js'
import type { Outcome } from '../../command/solve.js'
import type { Panel } from '../../report/panel.js'
import type { Cell } from '../../report/table.js'
import { coordinateName } from '../../space/meaning.js'
import { labelOf } from '../../symbolic/read/model/axis.js'
import type { TablePart } from '../protocol.js'

/** Fewer values are read better in their table. */
const shortestSeries = 8
/** More would push the tables off the screen. */
const mostSeries = 6

function tableOf(title: string, titles: readonly string[], rows: readonly Cell[][], notes?: string[]): TablePart[] {
  const columns = titles.map((each) => ({ title: each }))
  return rows.length > 0 || notes ? [{ kind: 'table', title, table: { columns, rows, notes } }] : []
}

function listingTable({ title, keys, labelsOf, columns, rows, note }: Listing): TablePart[] {
  const cellsOf = (row: number): Cell[] => columns.map(({ at, isForce }) => (isForce ? at(row) || null : at(row)))
  const titles = columns.map((column) => column.title)
  return tableOf(
    title ?? columns.flatMap((column) => (column.isForce ? [] : [column.title])).join(', '),
    [...keys, ...titles],
    rows.map((row) => [...labelsOf(row), ...cellsOf(row)]),
    note === undefined ? undefined : [note],
  )
}

type Entry = readonly [name: string, value: number, force?: number]

function entryTable(title: string, entries: readonly Entry[]): TablePart[] {
  const hasForces = entries.some(([, , force]) => force)
  const rows = entries.map(([name, value, force]) => (hasForces ? [name, value, force || null] : [name, value]))
  return tableOf(title, hasForces ? ['name', 'value', 'F'] : ['name', 'value'], rows)
}

function quantityTables(title: string, quantities: readonly Shown[]): TablePart[] {
  const numbers = quantities.filter(({ axes }) => axes.length === 0)
  const entries = numbers.map(({ name, values, forces }): Entry => [name, values[0], forces?.[0]])
  return [...entryTable(title, entries), ...listingsOf(quantities).flatMap(listingTable)]
}

function unknownTables(outcome: Outcome): TablePart[] {
  const unknowns = unknownsOf(outcome)
  if (unknowns) return quantityTables('Unknowns', unknowns)
  const [{ posed, result }, operator] = [outcome, operatorOf(outcome)]
  const forces = operator && forcesAt(posed, result.solution, operator)
  const entries = Array.from(result.solution, (value, i): Entry => [coordinateName(posed.space, i), value, forces?.[i]])
  return entryTable('Unknowns', entries)
}

function constraintTables({ posed, result: { constraints = [] } }: Outcome): TablePart[] {
  const { single, pointwise } = gathered(constraints, posed.functions !== undefined)
  const rows = single.map(({ constraint, slack, multiplier }): Cell[] => [
    constraint,
    multiplier === 0 ? slack : Number(slack.toPrecision(bindingSlackDigits)),
    Number.isNaN(multiplier) ? null : multiplier,
  ])
  const places = Array.from(pointwise, ([name, entries]) => [name, bindingPlaces(entries)])
  return [
    ...tableOf('Constraints', ['constraint', 'slack', 'multiplier'], rows),
    ...tableOf('Constraints at each point', ['constraint', 'where'], places),
  ]
}

export function answerTables(outcome: Outcome): TablePart[] {
  const [{ posed }, x] = [outcome, outcome.result.solution]
  const worths = worthsOf(posed).map(({ name, value }): Entry => [name, value(x)])
  return [
    ...unknownTables(outcome),
    ...entryTable(posed.players ? 'Players' : 'Objective', worths),
    ...quantityTables('Report', reportedAt(posed, x)),
    ...constraintTables(outcome),
    ...(posed.functions
      ? [{ kind: 'table', title: 'At the nodes', table: solutionTable(outcome), isFolded: true } as const]
      : []),
  ]
}

/** A curve for each unknown or reported value that runs over one index of numbers, such as the hours of a day. */
export function seriesPanels(outcome: Outcome): Panel[] {
  const [{ posed }, x] = [outcome, outcome.result.solution]
  if (posed.functions) return []
  const whole = posed.variables ? [] : [{ name: 'x', axes: [{ name: 'i', size: x.length }], values: x }]
  return [...(unknownsOf(outcome) ?? whole), ...reportedAt(posed, x)]
    .filter(({ axes, values }) => axes.length === 1 && values.length >= shortestSeries)
    .flatMap(({ name, axes: [axis], values }): Panel[] => {
      const places = values.map((_, k) => Number(labelOf(axis, k)))
      if (!places.every(Number.isFinite)) return []
      const across = { label: axis.name, whole: places.every(Number.isInteger) }
      return [{ x: across, y: { label: name }, curves: [{ label: name, x: places, y: values }], markers: 'points' }]
    })
    .slice(0, mostSeries)
}
