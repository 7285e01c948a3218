// The command `solve`.
import { answerData, answerText, explanation, remarksOn, solutionTable } from '../command/answer/answer.js'
import { plotOf } from '../command/answer/plot.js'
import { limitsOf } from '../command/settings/limits.js'
import { type MethodFlags, methodOf } from '../command/settings/method.js'
import { isDone, type Outcome, solveFile } from '../command/solve.js'
import type { LoadedProblem } from '../file/index.js'
import { historyRecorder, startRow } from '../report/compare.js'
import { figureFormatOf } from '../report/figure.js'
import { csvLine, formatTable } from '../report/tabular/writers.js'
import type { Progress } from '../solve/result.js'
import type { RunFlags } from './flags/values.js'
import { loadMethod } from './input/module.js'
import { loadProblemFile, type ReadFlags } from './input/problem.js'
import { openOutput } from './output/files.js'
import { print, printJson, tell } from './output/streams.js'
import { watched } from './output/terminal.js'

export interface SolveFlags extends RunFlags, MethodFlags, ReadFlags {
  readonly trace?: string
}

function traceColumnsOf({ exact, measure }: LoadedProblem): (keyof Progress)[] {
  const readings = [...(exact ? ['error' as const] : []), ...(measure ? ['measure' as const] : [])]
  return ['iteration', 'change', 'residual', 'evaluations', 'seconds', ...readings]
}

function report(outcome: Outcome, { json, format, booktabs }: SolveFlags): void {
  if (json) printJson(answerData(outcome))
  else print(format === 'text' ? answerText(outcome) : formatTable(solutionTable(outcome), format, { booktabs }))
  if (!json && format !== 'text') for (const remark of remarksOn(outcome)) tell(remark)
  for (const warning of outcome.result.warnings) tell(`warning: ${warning}`)
  if (outcome.result.status !== 'solved') tell(explanation(outcome))
}

export async function solve(file: string, flags: SolveFlags): Promise<number> {
  const loaded = await loadProblemFile(file, flags)
  const options = { ...limitsOf(flags, loaded), method: await methodOf(flags, loaded, loadMethod) }
  const [plotFile, traceFile] = [openOutput('--plot', flags.plot), openOutput('--trace', flags.trace)]
  const [history, traceColumns] = [historyRecorder(), traceColumnsOf(loaded)]
  const trace = (row: Progress): void => {
    history.add(row)
    traceFile?.write(`${csvLine(traceColumns.map((column) => row[column] ?? null))}\n`)
  }
  traceFile?.write(`${csvLine(traceColumns)}\n`)
  const outcome = await watched(options.tolerance, (watch) =>
    solveFile(loaded, { ...options, ...watch, trace: plotFile || traceFile ? trace : undefined }),
  )
  report(outcome, flags)
  if (plotFile) {
    const first = startRow(loaded.problem, { ...loaded, tolerance: options.tolerance })
    plotFile.finish(await plotOf(outcome, [first, ...history.items()], figureFormatOf(flags.plot ?? '')))
  }
  traceFile?.finish()
  return isDone(outcome.result.status) ? 0 : 1
}
