// What a law is, and how one is run.
import fc from 'fast-check'
import type { Settings } from './options.js'
import type { LawResult } from './report.js'

/** A law, apart from the runner. C is a record of the values that it quantifies over. */
export interface Law<C extends object> {
  readonly name: string
  readonly statement: string
  readonly required?: boolean
  readonly cases: fc.Arbitrary<C>
  /** What `cases` gives under the seed, where several laws share that, and so share the values computed there. */
  readonly drawn?: readonly C[]
  /** Cases that a search proposes. */
  readonly suspects?: readonly C[]
  /** How far the case is from obeying, relative to its sizes; undefined if it does not meet the premise. */
  readonly violation: (values: C) => number | undefined
  /** Nearly the same case, with other rounding errors. `amounts` are two numbers in (0, 1). */
  readonly nudge?: (values: C, amounts: readonly [number, number]) => C
  /** A simpler case for which `fails` holds, beyond what fast-check's shrinking finds. */
  readonly simplify?: (values: C, fails: (values: C) => boolean) => C
  /** The counterexample to report, if not the case itself. */
  readonly show?: (values: C) => object
  /** What to say if no case meets the premise. */
  readonly unmet?: string
}

/** Thrown by a law whose failure is better told in words than by a number. */
export class Breach extends Error {}

type Verdict =
  | { readonly kind: 'unmet' }
  | { readonly kind: 'holds' | 'fails' | 'noise'; readonly amount: number; readonly note?: string }

/** A true violation stays within this factor of its size under so many nudges. */
const [steadiness, nudges] = [1.5, 16]
/** The cases that each of the two stages of shrinking may try. */
const mostShrinks = 600
/** A counterexample should be plain to see, so it may shrink only to this share of the worst violation. */
const faintestShare = 1e-3

function describeError(error: unknown): string {
  return error instanceof Breach ? error.message : `a call threw ${error}`
}

/** A true violation survives a nudge of its case. One made of rounding errors changes with them. */
function persists<C extends object>({ nudge, violation }: Law<C>, values: C, amount: number): boolean {
  for (let k = 1; nudge && k <= nudges; k++) {
    const again = violation(nudge(values, [(k * Math.SQRT2) % 1, (k * Math.E) % 1]))
    if (again === undefined || again < amount / steadiness || again > amount * steadiness) return false
  }
  return true
}

function judge<C extends object>(law: Law<C>, values: C, tolerance: number, confirms = true): Verdict {
  try {
    const amount = law.violation(values)
    if (amount === undefined) return { kind: 'unmet' }
    if (Number.isNaN(amount)) return { kind: 'fails', amount, note: 'a result is NaN' }
    if (amount <= tolerance) return { kind: 'holds', amount: Math.max(amount, 0) }
    return { kind: !confirms || persists(law, values, amount) ? 'fails' : 'noise', amount }
  } catch (error) {
    return { kind: 'fails', amount: Infinity, note: describeError(error) }
  }
}

/** The counts of one law's cases, and the worst of those that failed and of those lost in rounding. */
class Tally<C extends object> {
  readonly counts: Record<Verdict['kind'], number> = { unmet: 0, holds: 0, fails: 0, noise: 0 }
  readonly worst: Record<'holds' | 'fails' | 'noise', number> = { holds: 0, fails: 0, noise: 0 }
  readonly example: { holds?: C; fails?: C; noise?: C } = {}

  constructor(
    private readonly law: Law<C>,
    private readonly tolerance: number,
  ) {}

  add(values: C): void {
    let verdict = judge(this.law, values, this.tolerance, false)
    // Once the law has failed, only a worse case is worth the cost of confirming.
    if (verdict.kind === 'fails' && verdict.amount > this.worst.fails) verdict = judge(this.law, values, this.tolerance)
    this.counts[verdict.kind]++
    if (verdict.kind === 'unmet' || verdict.amount <= this.worst[verdict.kind]) return
    if (Number.isNaN(this.worst[verdict.kind])) return
    this.worst[verdict.kind] = verdict.amount
    this.example[verdict.kind] = values
  }
}

function shrink<C extends object>(law: Law<C>, worst: C, amount: number, settings: Settings, isSampled: boolean): C {
  const tolerance = Math.max(settings.tolerance, Number.isFinite(amount) ? faintestShare * Math.min(amount, 1) : 0)
  const shrunk = (confirms: boolean): C => {
    let budget = mostShrinks + settings.runs
    const fails = (values: C): boolean => budget-- > 0 && judge(law, values, tolerance, confirms).kind === 'fails'
    const property = fc.property(law.cases, (values) => !fails(values))
    const found = isSampled && fc.check(property, { seed: settings.seed, numRuns: settings.runs }).counterexample
    const smallest = found ? found[0] : worst
    budget = mostShrinks
    return law.simplify?.(smallest, fails) ?? smallest
  }
  // Confirming is most of the cost, and only the last case needs it, unless that turns out to be rounding.
  const quick = shrunk(false)
  return judge(law, quick, tolerance).kind === 'fails' ? quick : shrunk(true)
}

function shown<C extends object>({ show }: Law<C>, values: C): Record<string, unknown> {
  try {
    return { ...(show?.(values) ?? values) }
  } catch {
    return { ...values } as Record<string, unknown>
  }
}

type Heading = Pick<Law<object>, 'name' | 'statement' | 'required'>

/** The result of a law that was not run. */
export function untested({ name, statement, required = true }: Heading, { seed }: Settings, note: string): LawResult {
  return { name, statement, status: 'untested', required, cases: 0, worst: 0, note, seed }
}

function examine<C extends object>(law: Law<C>, settings: Settings): Partial<LawResult> {
  const tally = new Tally(law, settings.tolerance)
  const { counts, worst, example } = tally
  const add = (values: C): void => tally.add(values)
  if (law.drawn) law.drawn.forEach(add)
  else fc.check(fc.property(law.cases, add), { seed: settings.seed, numRuns: settings.runs })
  const isSampled = counts.fails > 0
  const isDrowned = counts.noise > counts.holds
  law.suspects?.forEach(add)
  const cases = counts.holds + counts.fails
  if (example.fails) {
    const smallest = shrink(law, example.fails, worst.fails, settings, isSampled)
    const counterexample = shown(law, smallest)
    const { note } = judge(law, smallest, settings.tolerance, false) as { readonly note?: string }
    return { status: 'failed', cases, worst: worst.fails, counterexample, note }
  }
  if (isDrowned && example.noise) {
    const note = 'most cases miss the tolerance by erratic amounts: the results are random, or of too low a precision'
    const counterexample = shown(law, example.noise)
    return { status: 'failed', cases: cases + counts.noise, worst: worst.noise, counterexample, note }
  }
  if (cases === 0) return {}
  const note = counts.noise > 0 ? `${counts.noise} more cases were lost in rounding errors` : undefined
  return { status: 'passed', cases, worst: worst.holds, note }
}

export function runLaw<C extends object>(law: Law<C>, settings: Settings): LawResult {
  const blank = untested(law, settings, `its premise was never met${law.unmet ? `: ${law.unmet}` : ''}`)
  try {
    return { ...blank, ...examine(law, settings) }
  } catch (error) {
    return { ...blank, status: 'failed', worst: Infinity, note: describeError(error) }
  }
}

/** A defect as a share of the size of its case. No defect is no violation, even in a case of size 0. */
export function relative(defect: number, size: number): number {
  return defect === 0 ? 0 : defect / size
}

/** A law's own part: the rest may be shared with others over the same cases. */
export type Claim<C extends object> = Pick<Law<C>, 'name' | 'statement' | 'violation'> & Partial<Law<C>>
