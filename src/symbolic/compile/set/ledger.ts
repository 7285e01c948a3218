// What each stated constraint was turned into, so that the multipliers of those pieces can be credited back to it.
import { blockAt, startsOf } from '../../../linalg/blocks.js'
import type { Vector } from '../../../linalg/vector.js'
import type { ConstraintReport } from '../../../set/description/conditions.js'
import { type Entries, endToEnd } from '../../graph/tables.js'
import { type Axis, labelsAt } from '../../read/model/axis.js'
import { compileValues, later } from '../compile.js'

/** Numbers that depend on the unknown: a formula, or a function. */
export type Values = Entries | ((x: Vector) => Vector)

/** g ≤ 0 or g = 0, entry by entry, as it was stated. */
export interface Statement {
  readonly text: string
  readonly length: number
  /** Of a constraint between functions: the point at which an entry holds. */
  readonly placeOf?: (entry: number) => string
  /** The indices that its entries run through. */
  readonly axes?: readonly Axis[]
  /** 0 for each entry that a condition switches off. */
  readonly applies?: Vector
  /** Left out of one that has a name but is not reported. */
  readonly g?: Values
}

/** Inequalities h ≤ 0 that stand for a statement, or for a part of it. */
interface Share {
  readonly length: number
  /** The one entry of the statement that they all come from. Without it they go entry by entry. */
  readonly entry?: number
  /** dh/dg where they bind; 1 if it is left out. */
  readonly gain?: Values
}

/** The values of each of a list. All its formulas run as one program. */
function together(list: readonly (Values | undefined)[]): (x: Vector) => (Vector | undefined)[] {
  const formulas = list.filter((each) => typeof each === 'object')
  const starts = startsOf(list.map((each) => (typeof each === 'object' ? each.length : 0)))
  const program = formulas.length > 0 ? compileValues(endToEnd(formulas)) : undefined
  return (x) => {
    const all = program?.(x)
    return list.map((each, k) => (typeof each === 'object' ? all?.subarray(starts[k], starts[k + 1]) : each?.(x)))
  }
}

/** Each entry of each share has a number, its *slot*. */
export class Ledger {
  private readonly statements: Statement[] = []
  private readonly shares: (Share & { readonly statement: Statement })[] = []
  private readonly firstSlots: number[] = []
  private readonly evaluate = later(() =>
    together([...this.statements.map(({ g }) => g), ...this.shares.map(({ gain }) => gain)]),
  )
  slots = 0

  /** Statements are reported in the order of these calls. */
  state(statement: Statement): Statement {
    this.statements.push(statement)
    return statement
  }

  /** The first slot of a new share, which by default is the statement itself. */
  share(statement: Statement, { length, entry, gain }: Share = statement): number {
    this.shares.push({ statement, length, entry, gain })
    this.firstSlots.push(this.slots)
    this.slots += length
    return this.slots - length
  }

  private entryText({ text, length, placeOf, axes }: Statement, entry: number): string {
    if (axes) return `${text} [${labelsAt(axes, entry).join(', ')}]`
    if (length === 1) return text
    return `${text} [${placeOf?.(entry) ?? entry + 1}]`
  }

  nameOf(slot: number): string {
    const k = blockAt(this.firstSlots, slot)
    const { statement, entry = slot - this.firstSlots[k] } = this.shares[k]
    return this.entryText(statement, entry)
  }

  /** `multipliers` has one for each slot. */
  report(x: Vector, multipliers: Vector): ConstraintReport[] {
    const { statements, shares, firstSlots } = this
    const values = this.evaluate()(x)
    const totals = new Map(statements.map((each) => [each, new Float64Array(each.length)]))
    for (const [s, { statement, length, entry }] of shares.entries()) {
      const [total, gains] = [totals.get(statement) as Vector, values[statements.length + s]]
      for (let k = 0; k < length; k++) {
        const [multiplier, gain] = [multipliers[firstSlots[s] + k], gains?.[k] ?? 1]
        if (multiplier !== 0 && gain !== 0) total[entry ?? k] += multiplier * gain
      }
    }
    return statements.flatMap((statement, s) => {
      const total = totals.get(statement) as Vector
      return Array.from(values[s] ?? [], (g, k) => ({
        constraint: this.entryText(statement, k),
        slack: 0 - g,
        multiplier: total[k],
      })).filter((_, k) => statement.applies?.[k] !== 0)
    })
  }
}
