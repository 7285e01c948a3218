// The command `solve`.
import { answerData, explanation, remarksOn, solutionTable } from '../command/answer/answer.js'
import { plotOf, recordCourse } from '../command/answer/plot.js'
import { answerText } from '../command/answer/text.js'
import { limitsOf } from '../command/settings/limits.js'
import { type MethodFlags, methodOf } from '../command/settings/method.js'
import { isDone, type Outcome, solveFile } from '../command/solve.js'
import type { LoadedProblem } from '../file/index.js'
import { csvLine } from '../report/tabular/writers.js'
import type { Progress } from '../solve/result.js'
import type { OutputFlags, RunFlags } from './flags/values.js'
import { loadMethod } from './input/module.js'
import { loadProblemFile, type ReadFlags } from './input/problem.js'
import { openOutput } from './output/files.js'
import { print, printJson, printTable, tell, tellWarning } from './output/streams.js'
import { watched } from './output/terminal.js'

export interface SolveFlags extends RunFlags, MethodFlags, ReadFlags {
  readonly trace?: string
}

function traceColumnsOf({ exact, measure }: LoadedProblem): (keyof Progress)[] {
  const readings = [...(exact ? ['error' as const] : []), ...(measure ? ['measure' as const] : [])]
  return ['iteration', 'change', 'residual', 'evaluations', 'seconds', ...readings]
}

function report(outcome: Outcome, flags: OutputFlags): void {
  if (flags.json) printJson(answerData(outcome))
  else if (flags.format === 'text') print(answerText(outcome))
  else {
    printTable(solutionTable(outcome), flags)
    remarksOn(outcome).forEach(tell)
  }
  outcome.result.warnings.forEach(tellWarning)
  if (outcome.result.status !== 'solved') tell(explanation(outcome))
}

export async function solve(file: string, flags: SolveFlags): Promise<number> {
  const loaded = await loadProblemFile(file, flags)
  const options = { ...limitsOf(flags, loaded), method: await methodOf(flags, loaded, loadMethod) }
  const [plotFile, traceFile] = [openOutput('--plot', flags.plot), openOutput('--trace', flags.trace)]
  const [course, traceColumns] = [recordCourse(loaded, options.tolerance), traceColumnsOf(loaded)]
  const trace = (row: Progress): void => {
    course.trace(row)
    traceFile?.write(`${csvLine(traceColumns.map((column) => row[column] ?? null))}\n`)
  }
  traceFile?.write(`${csvLine(traceColumns)}\n`)
  const outcome = await watched(options.tolerance, (watch) =>
    solveFile(loaded, { ...options, ...watch, trace: plotFile || traceFile ? trace : undefined }),
  )
  report(outcome, flags)
  await plotFile?.draw((format) => plotOf(outcome, course.history(), format))
  traceFile?.finish()
  return isDone(outcome.result.status) ? 0 : 1
}
