// What `check` found, as sentences, tables and data.
import type { BifunctionReport } from '../../../laws/index.js'
import type { LoadedProblem } from '../../file/index.js'
import { plainText } from '../../report/escape.js'
import { formatNumber } from '../../report/numbers.js'
import type { Table } from '../../report/table.js'
import { wrapped } from '../../report/text.js'
import { mostUnnamed, shownFirst, shownLast } from '../answer/lines.js'
import { describePoint } from '../answer/point.js'
import { type Examination, type Finding, isFault, nameOf } from './laws.js'
import type { Suitability } from './methods.js'

const classNames: Readonly<Record<BifunctionReport['monotonicity'], string>> = {
  'strongly-monotone': 'is strongly monotone',
  monotone: 'is monotone',
  pseudomonotone: 'is pseudomonotone, but not monotone',
  neither: 'is not pseudomonotone',
  unknown: 'could not be tested: the set seems to have at most one point where it is finite',
}

/** Constants are only estimates. */
const roughly = (value: number): string => formatNumber(value, 4)

function summary(subject: string, report: BifunctionReport): string {
  const { monotonicity, modulus, lipschitz, quasimonotone, cocoercivity = 0 } = report
  const kind =
    monotonicity === 'neither' && quasimonotone ? 'is quasimonotone, but not pseudomonotone' : classNames[monotonicity]
  const beta = modulus > 0 ? `, with β ≈ ${roughly(modulus)}` : ''
  const sentences = [`The ${subject} ${kind}${beta}.`]
  if (lipschitz === Infinity) sentences.push('It has no Lipschitz constant L.')
  else if (!Number.isNaN(lipschitz)) sentences.push(`Its Lipschitz constant is L ≈ ${roughly(lipschitz)}.`)
  if (cocoercivity > 0 && cocoercivity < Infinity)
    sentences.push(`It is cocoercive, with the constant ≈ ${roughly(cocoercivity)}.`)
  return sentences.join(' ')
}

/** A smaller β is the rounding of a map that needs none. */
const leastBeta = 1e-6

function notesOn(
  { laws, bifunction, operator, selection, betas }: Examination,
  { kind, problem }: LoadedProblem,
): string[] {
  const subjects = [
    [kind === 'operator' ? 'operator' : 'bifunction', bifunction],
    [`operator (${kind === 'players' ? 'the marginal costs' : 'the gradient in y at y = x'})`, operator],
    ['selection (the upper level)', selection],
  ] as const
  // A counterexample says more than a note.
  const isWorthNoting = (law: Finding): boolean =>
    !!law.note && /finite|Lipschitz|demicontractivity/.test(law.name) && !(isFault(law) && law.counterexample)
  return [
    ...subjects.flatMap(([subject, report]) => (report ? [summary(subject, report)] : [])),
    ...(problem.rootsIn ? ['That depends on the order and the signs of the equations, which auto does not.'] : []),
    ...betas.flatMap((beta, j) => (beta > leastBeta ? [`Map ${j + 1} needs β ≥ ${roughly(beta)}.`] : [])),
    ...laws.filter(isWorthNoting).map(({ subject, name, note }) => `Note on ${nameOf(subject)} (${name}): ${note}.`),
  ]
}

export function lawTable(found: Examination, loaded: LoadedProblem): Table {
  const outcomes = { passed: 'holds', failed: 'fails', untested: 'not tested' }
  return {
    columns: [
      ...['part', 'law', 'result', 'needed', 'cases'].map((title) => ({ title })),
      { title: 'worst violation', scientific: true },
    ],
    rows: found.laws.map(({ subject, name, status, required, cases, worst }) => [
      subject,
      name,
      outcomes[status],
      required ? 'yes' : 'no',
      cases,
      status === 'untested' ? null : worst,
    ]),
    notes: notesOn(found, loaded),
  }
}

export function methodTable(methods: readonly Suitability[]): Table {
  return {
    columns: ['method', 'assumptions', 'remark'].map((title) => ({ title })),
    rows: methods.map(({ method, met, reason, stepBelow }) => [
      method,
      met ? 'met' : 'not met',
      reason ?? (stepBelow ? `a fixed step must be below about ${roughly(stepBelow)}` : ''),
    ]),
  }
}

/** A counterexample may lie close to a kink or a bound, so it has more digits than an answer. A function is only sampled. */
const [pointDigits, functionDigits] = [12, 6]

/** A long point by its few entries that are not 0, which a cut in the middle would hide. */
function sparseLines({ variables, functions }: LoadedProblem, x: Float64Array): string[] | undefined {
  if (functions)
    return x.every((value) => value === x[0]) ? [`the constant ${formatNumber(x[0], pointDigits)}`] : undefined
  const kept = [...x.keys()].filter((i) => x[i] !== 0)
  if (x.length <= mostUnnamed || kept.length > shownFirst + shownLast) return undefined
  const entries = kept.map((i) => `${plainText(variables?.[i] ?? `x[${i + 1}]`)} = ${formatNumber(x[i], pointDigits)}`)
  return [...entries, kept.length > 0 ? 'and 0 elsewhere' : '0 throughout']
}

function valueLines(loaded: LoadedProblem, letter: string, value: unknown): string[] {
  if (!(value instanceof Float64Array)) return [`  ${letter} = ${formatNumber(value as number)}`]
  const lines =
    sparseLines(loaded, value) ??
    describePoint(loaded, value, { digits: loaded.functions ? functionDigits : pointDigits })
  const joined = `  ${letter}: ${lines.map((line) => line.replace(/ += /, ' = ')).join(', ')}`
  return wrapped(joined) === joined ? [joined] : [`  ${letter}:`, ...lines.map((line) => `    ${line}`)]
}

function counterexampleText(loaded: LoadedProblem, finding: Finding): string {
  const { subject, name, statement, required, counterexample = {}, note } = finding
  const values = Object.entries(counterexample)
  const cause = name === 'finite values' && values.map(([, x]) => loaded.explain(x as Float64Array)).find(Boolean)
  const penalty = subject === 'operator' && loaded.problem.penalty ? ' + g(y) − g(x)' : ''
  const isOperator = ['operator', 'selection'].includes(subject) && statement.includes('f(')
  return [
    `Counterexample to ${name} of ${nameOf(subject)}${required ? '' : ', which is not needed'}:`,
    `  the law: ${statement}${isOperator ? `, where f(x,y) = ⟨F(x), y − x⟩${penalty}` : ''}`,
    ...values.flatMap(([letter, value]) => valueLines(loaded, letter, value)),
    ...(note && name === 'pseudomonotonicity' ? [`  ${note}`] : []),
    ...(cause ? [`  ${plainText(cause)}`] : []),
  ].join('\n')
}

/** Every needed law that failed; otherwise the weakest class that the problem is not in, if that is plain monotonicity. */
export function counterexamples({ laws }: Examination, loaded: LoadedProblem): string[] {
  const failed = laws.filter(({ counterexample }) => counterexample)
  const needed = failed.filter(({ required }) => required)
  const subject = loaded.kind === 'bifunction' ? 'bifunction' : 'operator'
  const telling =
    needed.length > 0 ? needed : failed.filter((law) => law.name === 'monotonicity' && law.subject === subject)
  return telling.map((finding) => counterexampleText(loaded, finding))
}

export function verdict({ problem, solver }: LoadedProblem, faults: readonly Finding[], seed: number): string {
  if (faults.length === 0 && problem.own) {
    return `The laws were tested without the players' own constraints (seed ${seed}), so they do not show that a run will succeed. "solved" is certified with those constraints.`
  }
  if (faults.length === 0) return `No needed assumption failed (seed ${seed}). That is evidence, not proof.`
  const names = faults.map(({ name, subject }) => `${name} of ${nameOf(subject)}`).join('; ')
  const promise = solver.stationary ? 'then certifies a stationary point' : 'is certified either way'
  return `Not met (seed ${seed}): ${names}. A run may still succeed, and "solved" ${promise}.`
}

function constants(report?: BifunctionReport): object | undefined {
  if (!report) return undefined
  const { monotonicity, quasimonotone, modulus, lipschitz, cocoercivity } = report
  return { monotonicity, quasimonotone, modulus, lipschitz, cocoercivity }
}

export function findingsData(loaded: LoadedProblem, { laws, bifunction, operator, selection }: Examination): object {
  return {
    ...constants(loaded.kind === 'players' ? operator : bifunction),
    ...(operator && { bifunction: constants(bifunction), operator: constants(operator) }),
    selection: constants(selection),
    variables: loaded.variables,
    laws,
  }
}
