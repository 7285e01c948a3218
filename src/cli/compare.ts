// The command `compare`.
import { type Entrant, type EntrantFlags, entrantsOf } from '../command/compare/entrants.js'
import { comparisonData, faultOf, messagesOf, plainTable } from '../command/compare/report.js'
import { type FileCase, runComparison } from '../command/compare.js'
import { UsageError } from '../command/errors.js'
import { comparisonLimits, limitsOf } from '../command/settings/limits.js'
import type { LoadedProblem } from '../file/index.js'
import type { Vector } from '../linalg/vector.js'
import { type StudyPlotOptions, studyPlot } from '../report/study/plot.js'
import { profilePlot } from '../report/study/profile.js'
import type { Study } from '../report/study/study.js'
import { type StudyTableOptions, studyTable } from '../report/study/table.js'
import { fittingMethod } from '../solve/options.js'
import { type CaseFlags, fileCases } from './flags/cases.js'
import type { RunFlags } from './flags/values.js'
import { loadMethod } from './input/module.js'
import { openProblemFile } from './input/problem.js'
import { openOutput } from './output/files.js'
import { printJson, printTable, tell, tellWarning } from './output/streams.js'
import { watched } from './output/terminal.js'

export interface CompareFlags
  extends RunFlags,
    CaseFlags,
    EntrantFlags,
    Pick<StudyPlotOptions, 'show' | 'against'>,
    Pick<StudyTableOptions, 'columns'> {
  readonly across?: readonly string[]
  readonly profile?: string
  readonly repeats?: number
}

/** The first case that can be run shows what the flags may ask for. It is not read again. */
async function firstCase(cases: FileCase[], flags: CompareFlags): Promise<[LoadedProblem, Entrant[]]> {
  const refusals: unknown[] = []
  for (const [k, each] of cases.entries()) {
    try {
      const loaded = each.load()
      cases[k] = { ...each, load: () => loaded }
      return [loaded, await entrantsOf(flags, loaded, loadMethod)]
    } catch (error) {
      // A parameter may be out of range in this case alone, but a misused flag is so in all.
      if (cases[k] !== each && error instanceof UsageError) throw error
      refusals.push(error)
    }
  }
  throw refusals[0]
}

/** A mistake in what is to be shown must not wait for the end of the runs. */
function requireShowable(flags: CompareFlags, { exact, measure }: LoadedProblem, { where, start }: FileCase): void {
  const shown = [flags.show, ...(flags.columns ?? [])]
  if (shown.includes('error') && !exact) throw new UsageError('there is no error to show: the file has no `exact`')
  if (shown.includes('measure') && !measure) throw new UsageError('there is no measure to show: add --measure')
  const factors = [...Object.keys(where), ...(start === undefined ? [] : ['start'])]
  const unknown = flags.across?.find((name) => !factors.includes(name))
  const remedy = factors.length > 0 ? `use ${factors.join(' or ')}` : 'repeat --start, or give --where several values'
  if (unknown !== undefined) throw new UsageError(`--across: "${unknown}" does not vary; ${remedy}`)
}

function printStudy(study: Study<Vector>, isOneCase: boolean, flags: CompareFlags): void {
  const { columns, across, format } = flags
  const table =
    (isOneCase && !columns) || study.runs.length === 0 ? plainTable(study) : studyTable(study, { columns, across })
  const keys = table.columns.findIndex(({ align }) => align === 'right')
  printTable(table, flags, keys)
  // CSV has no room for notes. The first only repeats the flags.
  if (format === 'csv') table.notes?.slice(1).forEach(tell)
}

export async function compare(file: string, flags: CompareFlags): Promise<number> {
  const cases = fileCases(await openProblemFile(file), flags)
  const [loaded, entrants] = await firstCase(cases, flags)
  requireShowable(flags, loaded, cases[0])
  const limits = comparisonLimits(limitsOf(flags, loaded))
  // With several cases, a method that does not fit one fails only there.
  if (cases.length === 1)
    for (const { method } of entrants)
      if (method !== 'auto') fittingMethod(loaded.problem, method, limits.nearest === true)
  const [plotFile, profileFile] = [openOutput('--plot', flags.plot), openOutput('--profile', flags.profile)]
  const labels = entrants.map(({ label }) => label)
  const terms = { ...limits, history: !!plotFile, repeats: flags.repeats }
  const { study, isComplete } = await watched(limits.tolerance, (watch, announce) =>
    runComparison(cases, labels, (each) => entrantsOf(flags, each, loadMethod), terms, {
      watch,
      announce,
      warn: tellWarning,
    }),
  )
  const { runs } = study
  if (flags.json) printJson(comparisonData(study, entrants))
  else printStudy(study, cases.length === 1, flags)
  messagesOf(study).forEach(tell)
  if (runs.length === 0) return 1
  const [{ show, against, across }, title] = [flags, loaded.name]
  await plotFile?.draw((format) => studyPlot(study, { show, against, across, title, format }))
  await profileFile?.draw((format) => profilePlot(study, { cost: against, title, format }))
  return isComplete && runs.every(({ result }) => result) && runs.some((run) => faultOf(run) === undefined) ? 0 : 1
}
