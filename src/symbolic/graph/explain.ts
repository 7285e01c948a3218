// Traces a value that is not finite down to the operation that made it so.
import type { Vector } from '../../linalg/vector.js'
import { excerpt, type Path, shortNumber } from '../fault.js'
import { limits } from '../limits.js'
import { fixIndices, valuesOver } from './combinations.js'
import { run } from './generate.js'
import { type Expr, type Index, type Origin, rounds, type Table, textOf } from './graph.js'
import { operations } from './operations.js'
import { type Entries, entriesOf, listOf, sumOf, valuesOf } from './tables.js'

interface Explanation {
  readonly text: string
  readonly path?: Path
  /** The entry of the result that is not finite. */
  readonly entry: number
}

type Cause = Omit<Explanation, 'entry'>

const firstUndefined = (values: Vector): number => values.findIndex((value) => !Number.isFinite(value))

function inExpression(root: Expr, over: readonly Index[], flat: number, x: Vector, outer?: Origin): Cause | undefined {
  const numberAt = (e: Expr): number => valuesOver(fixIndices(e, over, flat), [], x)[0]
  let origin = outer
  for (let e = root; ; ) {
    if (e.kind === 'load') return inTable(e.args[0], x, origin) ?? named(origin, 'has a part that is not finite')
    if (e.kind !== 'call') return named(origin, 'has a part that is not finite')
    origin = e.origin ?? origin
    const args = e.name === 'choose' ? [e.args[0], e.args[numberAt(e.args[0]) ? 1 : 2]] : e.args
    const values = args.map(numberAt)
    const culprit = args.find((_, k) => !Number.isFinite(values[k]))
    if (!culprit) {
      const value = numberAt(e)
      const given = values.map(shortNumber).join(' and ')
      const reason =
        operations[e.name].domain ??
        (Number.isNaN(value) || e.name === 'logSlope' ? 'it is undefined there' : 'it overflows')
      return named(origin, `is ${value}, from ${given}: ${reason}`)
    }
    e = culprit
  }
}

function named(origin: Origin | undefined, what: string): Cause {
  return { text: `${excerpt(textOf(origin), 80)} ${what}`, path: origin?.path }
}

function inTable(table: Table, x: Vector, origin?: Origin): Cause | undefined {
  if (table.kind === 'mapped') {
    const [source] = table.args
    return inTable(source, x, origin) ?? table.kernel.equation?.breakdown(valuesOf(entriesOf(source), x))
  }
  if (table.kind === 'data' && table.source) return inTable(table.source, x, origin)
  if (table.kind !== 'sum') return undefined
  const single = table.parts.filter((part) => part.over.length === 0).map((part) => part.value)
  const at = firstUndefined(valuesOf(listOf(single), x))
  if (at >= 0) return inExpression(single[at], [], 0, x, origin)
  for (const { value, over } of table.parts) {
    const flat = over.length > 0 && rounds(over) <= limits.entries ? firstUndefined(valuesOver(value, over, x)) : -1
    if (flat >= 0) return inExpression(value, over, flat, x, origin)
  }
  return undefined
}

/** Why an entry is not finite where every input is x; undefined if all are finite. */
export function explain(v: Entries, x: Vector = new Float64Array(0)): Explanation | undefined {
  const entry = firstUndefined(run(sumOf(v), x))
  return entry < 0 ? undefined : { entry, ...(inTable(sumOf(v), x) ?? named(undefined, 'overflows')) }
}
