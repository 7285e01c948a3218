// What `check` finds in a problem file: its verdict, its tables and its data.

import type { BifunctionReport } from '../../laws/index.js'
import { onSmallMesh } from '../file/functions/coarser.js'
import type { LoadedProblem } from '../file/index.js'
import { plainText } from '../report/escape.js'
import { formatNumber } from '../report/numbers.js'
import type { Table } from '../report/table.js'
import { ProjectionError } from '../set/convex-set.js'
import { nodeCount } from './answer/functions.js'
import { describePoint } from './answer/point.js'
import { type Examination, examine, type Finding, isFault, nameOf } from './check/laws.js'
import { type Suitability, suitabilities } from './check/methods.js'

const classNames: Readonly<Record<BifunctionReport['monotonicity'], string>> = {
  'strongly-monotone': 'is strongly monotone',
  monotone: 'is monotone',
  pseudomonotone: 'is pseudomonotone, but not monotone',
  neither: 'is not pseudomonotone',
  unknown: 'could not be tested: the set seems to have at most one point where it is finite',
}

function summary(subject: string, report: BifunctionReport): string {
  const { monotonicity, modulus, lipschitz, quasimonotone, cocoercivity = 0 } = report
  const kind =
    monotonicity === 'neither' && quasimonotone ? 'is quasimonotone, but not pseudomonotone' : classNames[monotonicity]
  const beta = modulus > 0 ? `, with β ≈ ${formatNumber(modulus, 4)}` : ''
  const L =
    lipschitz === Infinity
      ? ' It has no Lipschitz constant L.'
      : ` Its Lipschitz constant is L ≈ ${formatNumber(lipschitz, 4)}.`
  const firm =
    cocoercivity > 0 && cocoercivity < Infinity
      ? ` It is cocoercive, with the constant ≈ ${formatNumber(cocoercivity, 4)}.`
      : ''
  return `The ${subject} ${kind}${beta}.${Number.isNaN(lipschitz) ? '' : L}${firm}`
}

function lawTable(
  { laws, bifunction, operator, selection, betas }: Examination,
  { kind, problem }: LoadedProblem,
): Table {
  const outcomes = { passed: 'holds', failed: 'fails', untested: 'not tested' }
  const worthNoting = laws.filter(({ note, name }) => note && /finite|Lipschitz|demicontractivity/.test(name))
  return {
    columns: [
      ...['part', 'law', 'result', 'needed', 'cases'].map((title) => ({ title })),
      { title: 'worst violation', scientific: true },
    ],
    rows: laws.map(({ subject, name, status, required, cases, worst }) => [
      subject,
      name,
      outcomes[status],
      required ? 'yes' : 'no',
      cases,
      status === 'untested' ? null : worst,
    ]),
    notes: [
      ...(bifunction ? [summary(kind === 'operator' ? 'operator' : 'bifunction', bifunction)] : []),
      ...(operator
        ? [
            summary(
              kind === 'players' ? 'operator (the marginal costs)' : 'operator (the gradient in y at y = x)',
              operator,
            ),
          ]
        : []),
      ...(selection ? [summary('selection (the upper level)', selection)] : []),
      ...(problem.rootsIn ? ['That depends on the order and the signs of the equations, which auto does not.'] : []),
      ...betas.flatMap((beta, j) => (beta > 1e-6 ? [`Map ${j + 1} needs β ≥ ${formatNumber(beta, 4)}.`] : [])),
      ...worthNoting
        .filter((law) => !isFault(law) || !law.counterexample)
        .map(({ subject, name, note }) => `Note on ${nameOf(subject)} (${name}): ${note}.`),
    ],
  }
}

function methodTable(methods: readonly Suitability[]): Table {
  return {
    columns: ['method', 'assumptions', 'remark'].map((title) => ({ title })),
    rows: methods.map(({ method, met, reason, stepBelow }) => [
      method,
      met ? 'met' : 'not met',
      reason ?? (stepBelow ? `a fixed step must be below about ${formatNumber(stepBelow, 4)}` : ''),
    ]),
  }
}

/** A long point by its few entries that are not 0, which a cut in the middle would hide. */
function sparseLines({ variables, functions }: LoadedProblem, x: Float64Array): string[] | undefined {
  if (functions) return x.every((value) => value === x[0]) ? [`the constant ${formatNumber(x[0], 12)}`] : undefined
  const kept = [...x.keys()].filter((i) => x[i] !== 0)
  if (x.length <= 20 || kept.length > 12) return undefined
  const entries = kept.map((i) => `${plainText(variables?.[i] ?? `x[${i + 1}]`)} = ${formatNumber(x[i], 12)}`)
  return [...entries, kept.length > 0 ? 'and 0 elsewhere' : '0 throughout']
}

function valueLines(loaded: LoadedProblem, letter: string, value: unknown): string[] {
  if (!(value instanceof Float64Array)) return [`  ${letter} = ${formatNumber(value as number)}`]
  const lines = sparseLines(loaded, value) ?? describePoint(loaded, value, { digits: loaded.functions ? 6 : 12 })
  const joined = `  ${letter}: ${lines.map((line) => line.replace(/ += /, ' = ')).join(', ')}`
  return joined.length <= 100 ? [joined] : [`  ${letter}:`, ...lines.map((line) => `    ${line}`)]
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
function counterexamples({ laws }: Examination, loaded: LoadedProblem): string[] {
  const failed = laws.filter(({ counterexample }) => counterexample)
  const needed = failed.filter(({ required }) => required)
  const subject = loaded.kind === 'bifunction' ? 'bifunction' : 'operator'
  const telling =
    needed.length > 0 ? needed : failed.filter((law) => law.name === 'monotonicity' && law.subject === subject)
  return telling.map((finding) => counterexampleText(loaded, finding))
}

function verdict({ problem, solver }: LoadedProblem, faults: readonly Finding[], seed: number): string {
  if (faults.length === 0 && problem.own) {
    return `The laws were tested without the players' own constraints (seed ${seed}), so they do not show that a run will succeed. "solved" is certified with those constraints.`
  }
  if (faults.length === 0) return `No needed assumption failed (seed ${seed}). That is evidence, not proof.`
  const names = faults.map(({ name, subject }) => `${name} of ${nameOf(subject)}`).join('; ')
  const promise = solver.stationary ? 'then certifies a stationary point' : 'is certified either way'
  return `Not met (seed ${seed}): ${names}. A run may still succeed, and "solved" ${promise}.`
}

/** Fewer in a large space, where each case costs more. Under a Gram matrix even a box takes an iteration to project on. */
function defaultRuns({ space }: LoadedProblem): number {
  const work = space.metric.kind === 'gram' ? 1e4 : 4e5
  return Math.round(Math.max(12, Math.min(200, work / space.dimension)))
}

function constants(report?: BifunctionReport): object | undefined {
  if (!report) return undefined
  const { monotonicity, quasimonotone, modulus, lipschitz, cocoercivity } = report
  return { monotonicity, quasimonotone, modulus, lipschitz, cocoercivity }
}

function findingsData(loaded: LoadedProblem, { laws, bifunction, operator, selection }: Examination): object {
  return {
    ...constants(loaded.kind === 'players' ? operator : bifunction),
    ...(operator && { bifunction: constants(bifunction), operator: constants(operator) }),
    selection: constants(selection),
    variables: loaded.variables,
    laws,
  }
}

export interface Checked {
  readonly isPassed: boolean
  readonly verdict: string
  /** Absent if nothing could be tested. */
  readonly tables?: { readonly laws: Table; readonly methods: Table }
  readonly counterexamples: readonly string[]
  /** All of it, for JSON. */
  readonly data: object
}

/** The laws do not depend on the mesh, and in H¹ each projection is an iteration. */
export function checkFile(stated: LoadedProblem, seed = 1, runs?: number): Checked {
  const loaded = onSmallMesh(stated)
  const place = loaded === stated || !loaded.functions ? '' : ` The laws were tested on ${nodeCount(loaded.functions)}.`
  let found: Examination
  try {
    found = examine(loaded, { seed, runs: runs ?? defaultRuns(loaded) })
  } catch (error) {
    if (!(error instanceof ProjectionError)) throw error
    const message = `Nothing could be tested: ${error.message}`
    const data = { ok: false, message, seed, laws: [], methods: [] }
    return { isPassed: false, verdict: message, counterexamples: [], data }
  }
  const faults = found.laws.filter(isFault)
  const methods = suitabilities(loaded, found)
  const [ok, message] = [faults.length === 0, verdict(loaded, faults, seed) + place]
  return {
    isPassed: ok,
    verdict: message,
    tables: { laws: lawTable(found, loaded), methods: methodTable(methods) },
    counterexamples: counterexamples(found, loaded),
    data: { ok, message, seed, ...findingsData(loaded, found), methods },
  }
}
