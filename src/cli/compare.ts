import type { LoadedProblem } from '../file/index.js'
import type { Vector } from '../linalg/vector.js'
import { type MethodName, namedMethods } from '../method/catalogue.js'
import { type ComparedRun, compareMethods, comparisonTable } from '../report/compare.js'
import { formatCount, formatNumber } from '../report/numbers.js'
import { type ConvergencePlotOptions, convergencePlot } from '../report/plot.js'
import { formatTable } from '../report/table.js'
import type { Status } from '../solve/result.js'
import { remarksOn } from './answer.js'
import { loadProblemFile, type ReadFlags } from './input.js'
import { print, printJson, tell, UsageError } from './output.js'
import { openOutput } from './output-file.js'
import { refinesNodes, solveFile } from './solve-file.js'
import {
  createMethod,
  fileParameters,
  knownMethod,
  type Limits,
  limitsOf,
  type ParameterName,
  type Parameters,
  parameterNames,
  type RunFlags,
  requireTaken,
  takes,
} from './solver-options.js'
import { watched } from './terminal.js'

export interface CompareFlags extends RunFlags, ReadFlags, Readonly<Partial<Record<ParameterName, readonly string[]>>> {
  readonly methods?: readonly string[]
  readonly against: ConvergencePlotOptions['against']
}

interface Entrant {
  readonly label: string
  readonly method: 'auto' | MethodName
  readonly parameters: Parameters
}

const mostRuns = 200
const failures: readonly Status[] = ['empty-set', 'undefined', 'diverged']

function methodsOf(flags: CompareFlags, { problem }: LoadedProblem, { nearest }: Limits): ('auto' | MethodName)[] {
  if (flags.methods) return flags.methods.map(knownMethod)
  if (problem.own) return ['auto']
  const fitting = Object.entries(namedMethods).filter(
    ([, entry]) => (entry.nearest || !nearest) && (entry.fixedPoints || problem.maps.length === 0),
  )
  return ['auto', ...fitting.map(([name]) => name as MethodName)]
}

/** The method with every combination of the values given for its parameters. */
function entrantsOf(method: Entrant['method'], flags: CompareFlags, defaults: Parameters): Entrant[] {
  let entrants: Entrant[] = [{ label: method, method, parameters: {} }]
  for (const name of parameterNames) {
    const values = flags[name] ?? (defaults[name] === undefined ? undefined : [defaults[name]])
    if (!values || !takes(method, name)) continue
    requireFewRuns(entrants.length * values.length)
    entrants = entrants.flatMap(({ label, parameters }) =>
      values.map((value) => ({
        label: `${label}, ${name} = ${value}`,
        method,
        parameters: { ...parameters, [name]: value },
      })),
    )
  }
  return entrants
}

function requireFewRuns(count: number): void {
  if (count > mostRuns) throw new UsageError(`the lists make ${count} runs or more, and the limit is ${mostRuns}`)
}

function report(
  runs: readonly ComparedRun<Vector>[],
  entrants: readonly Entrant[],
  notes: string[],
  flags: CompareFlags,
): void {
  const rows = runs.map(
    ({ label, result: { solution: _x, undefinedAt: _at, operator: _F, constraints: _listed, ...figures } }, i) => ({
      label,
      ...figures,
      parameters: entrants[i].parameters,
    }),
  )
  if (flags.json) printJson({ rows, notes })
  else print(formatTable({ ...comparisonTable(runs), notes }, flags.format))
  if (flags.format === 'csv') notes.slice(1).forEach(tell)
  for (const { label, status, message, warnings } of rows) {
    for (const warning of warnings) tell(`warning: ${label}: ${warning}`)
    if (failures.includes(status)) tell(`${label}: ${message}`)
  }
}

function conditions(posed: LoadedProblem, { tolerance, stop, maxIterations = 0, timeLimit = 0 }: Limits): string {
  const goal = `${stop === 'change' ? 'a change' : 'a residual'} of ${formatNumber(tolerance)}`
  const limits = `${formatCount(maxIterations, 'iteration')} or ${formatNumber(timeLimit)} s`
  return `Each run ends at ${goal}, or after ${limits}${posed.L2 ? `, on ${formatCount(posed.space.dimension, 'node')}` : ''}.`
}

/** What the table would otherwise seem to say. */
function caveats(posed: LoadedProblem, runs: readonly ComparedRun<Vector>[]): string[] {
  const { own, rootsIn } = posed.problem
  return [
    ...(own ? ["Only auto takes players' own constraints."] : []),
    ...(rootsIn ? ['Unlike auto, the published methods depend on the order and the signs of the equations.'] : []),
    ...new Set(runs.flatMap(({ result }) => remarksOn({ posed, result }))),
  ]
}

export async function compare(file: string, flags: CompareFlags): Promise<number> {
  const loaded = await loadProblemFile(file, flags)
  const given = limitsOf(flags, loaded)
  const limits = { ...given, maxIterations: given.maxIterations ?? 10_000, timeLimit: given.timeLimit ?? 5 }
  const names = methodsOf(flags, loaded, limits)
  for (const parameter of parameterNames) if (flags[parameter]) requireTaken(names, parameter)
  const entrants = names.flatMap((name) => entrantsOf(name, flags, fileParameters(loaded)))
  requireFewRuns(entrants.length)
  const methods = Object.fromEntries(
    entrants.map((each) => [each.label, createMethod(each.method, each.parameters, loaded)]),
  )
  const plotFile = openOutput('--plot', flags.plot)
  const { posed, runs, isComplete } = await watched(limits.tolerance, async (watch) => {
    // The methods must share one mesh: the one that `auto` needs.
    const { tolerance, timeLimit, nearest } = limits
    const posed = refinesNodes(loaded)
      ? (await solveFile(loaded, { ...watch, tolerance, timeLimit, nearest })).posed
      : loaded
    const runs = await compareMethods(posed.problem, methods, {
      ...limits,
      ...watch,
      start: posed.start,
      history: !!plotFile,
    })
    return { posed, runs, isComplete: !watch.signal.aborted }
  })
  report(runs, entrants, [conditions(posed, limits), ...caveats(posed, runs)], flags)
  plotFile?.finish(await convergencePlot(runs, { title: loaded.name, against: flags.against }))
  return isComplete && runs.some(({ result }) => !failures.includes(result.status)) ? 0 : 1
}
