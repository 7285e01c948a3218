// What a check returns, and its text.
import fc from 'fast-check'

/** What became of one law. */
export interface LawResult {
  readonly name: string
  /** The law, as a formula. */
  readonly statement: string
  /** `untested` means that no case met the law's premise. */
  readonly status: 'passed' | 'failed' | 'untested'
  /** False for a law that only classifies, such as monotonicity where pseudomonotonicity is all that was asked. */
  readonly required: boolean
  /** How many cases met the premise. */
  readonly cases: number
  /** The worst violation, relative to the sizes in its case. NaN if that was the result; infinite if a call threw. */
  readonly worst: number
  /** The shrunk failing case, under the letters of the statement. */
  readonly counterexample?: Readonly<Record<string, unknown>>
  readonly note?: string
  /** Pass it as the option `seed` to run the same cases again. */
  readonly seed: number
}

/** The outcome of a check, as plain data. */
export interface LawReport {
  /** Whether every required law passed. That is evidence, not proof. */
  readonly ok: boolean
  readonly laws: readonly LawResult[]
}

export function reportOf(laws: readonly LawResult[]): LawReport {
  return { ok: laws.every(({ status, required }) => status === 'passed' || !required), laws }
}

/** A value is cut after so many characters. */
const longestValue = 400

function formatValue(value: unknown): string {
  const text = value instanceof Float64Array ? `[${value.subarray(0, longestValue).join(', ')}]` : fc.stringify(value)
  return text.length > longestValue ? `${text.slice(0, longestValue)}…` : text
}

function formatLaw({ name, statement, status, required, cases, worst, counterexample, note, seed }: LawResult): string {
  const figures = status === 'untested' ? '' : ` (${cases} cases, worst violation ${worst.toExponential(1)})`
  return [
    `${(status === 'failed' && required ? 'FAILED' : status).padEnd(9)}${name}: ${statement}${figures}`,
    ...(note ? [note] : []),
    ...Object.entries(counterexample ?? {}).map(([letter, value]) => `${letter} = ${formatValue(value)}`),
    ...(status === 'passed' ? [] : [`${required ? '' : 'not required; '}seed ${seed}`]),
  ].join('\n           ')
}

/** The report as text: a line for each law, with the counterexample and the seed of any that failed. */
export function formatReport({ ok, laws }: LawReport): string {
  const verdict = ok ? 'Every required law passed. That is evidence, not proof.' : 'A required law did not pass.'
  return [...laws.map(formatLaw), verdict].join('\n')
}

/** Registers a test for each required law: `testLaws(test, checkSpace(H, elements(H)))`, in any test runner. */
export function testLaws(test: (name: string, body: () => void) => unknown, report: LawReport): void {
  for (const law of report.laws.filter(({ required }) => required)) {
    test(`${law.name}: ${law.statement}`, () => {
      if (law.status !== 'passed') throw new Error(formatLaw(law))
    })
  }
}
