// The numbers that a sweep shows for each run, gathered into columns.
import { entryNames, graphsAt, reportedAt, worthsOf } from '../../command/answer/quantities.js'
import type { Outcome } from '../../command/solve.js'
import type { Quantity } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { coordinateName } from '../../space/meaning.js'
import { labelsAt } from '../../symbolic/read/model/axis.js'

/** The family is what an entry is one of, such as an indexed variable. Plain numbers have the empty one. */
type Entry = readonly [family: string, name: string, value: number]

function entriesOf(quantity: Quantity): Entry[] {
  const family = quantity.axes.length > 0 ? quantity.name : ''
  return entryNames(quantity).map((name, k) => [family, name, quantity.values[k]])
}

function unknownEntries({
  posed: { byVariable, variables, functions, space },
  result: { solution: x },
}: Outcome): Entry[] {
  if (byVariable) return byVariable(x).flatMap(entriesOf)
  if (!functions) return Array.from(x, (value, k) => [variables ? '' : 'x', coordinateName(space, k), value])
  const samples = graphsAt(functions, x).flatMap(({ name, axes, values }) =>
    Array.from(values, (value, k): Entry => [name, `${name}(${labelsAt(axes, k).join(', ')})`, value]),
  )
  return [...samples, ...functions.numbers(x).flatMap(entriesOf), ['', '‖x‖', space.norm(x)]]
}

/** What the file reports, or else the unknowns and what they are worth. */
function shownOf(outcome: Outcome): Entry[] {
  const [{ posed }, x] = [outcome, outcome.result.solution]
  const reported = reportedAt(posed, x)
  if (reported.length > 0) return reported.flatMap(entriesOf)
  return [...unknownEntries(outcome), ...worthsOf(posed).map(({ kind, name, value }): Entry => [kind, name, value(x)])]
}

function readingsOf({ result }: Outcome): Entry[] {
  return (['error', 'measure'] as const).flatMap((name) =>
    result[name] === undefined ? [] : [[name, name, result[name]]],
  )
}

export interface ValueColumn {
  readonly name: string
  /** NaN for a run that has no such value. */
  readonly at: (run: number) => number
}

export interface Family {
  readonly name: string
  readonly columns: readonly ValueColumn[]
}

/** Runs may differ in what they have, as when the parameter is the number of firms. */
export class Values {
  private readonly positions = new Map<string, Map<string, number>>()
  private readonly runs: Vector[] = []
  private count = 0

  add(run: number, outcome: Outcome): void {
    const entries = [...shownOf(outcome), ...readingsOf(outcome)]
    const positions = entries.map(([family, name]) => this.positionOf(family, name))
    this.runs[run] = new Float64Array(this.count).fill(Number.NaN)
    for (const [k, [, , value]] of entries.entries()) this.runs[run][positions[k]] = value
  }

  families(): Family[] {
    return Array.from(this.positions, ([name, members]) => ({
      name,
      columns: Array.from(members, ([name, j]) => ({ name, at: (run) => this.runs[run]?.[j] ?? Number.NaN })),
    }))
  }

  private positionOf(family: string, name: string): number {
    const members = this.positions.get(family) ?? new Map<string, number>()
    const position = members.get(name) ?? this.count++
    this.positions.set(family, members.set(name, position))
    return position
  }
}
