// The command `check`.
import { checkFile } from '../command/check.js'
import { formatTable } from '../report/tabular/writers.js'
import type { OutputFlags } from './flags/values.js'
import { loadProblemFile, type ReadFlags } from './input/problem.js'
import { print, printJson, tell } from './output/streams.js'

export interface CheckFlags extends ReadFlags, OutputFlags {
  readonly seed?: number
  readonly runs?: number
}

export async function check(file: string, flags: CheckFlags): Promise<number> {
  const { json, format, seed, runs } = flags
  const { isPassed, verdict, tables, counterexamples, data } = checkFile(await loadProblemFile(file, flags), seed, runs)
  if (json) printJson(data)
  if (!tables) tell(verdict)
  else if (!json) {
    const [laws, methods] = [tables.laws, tables.methods].map((table) => formatTable(table, format))
    if (format === 'text') print([laws, ...counterexamples, methods, verdict].join('\n\n'))
    else {
      print(format === 'csv' ? laws : `${laws}\n\n${methods}`)
      tell([...counterexamples, verdict].join('\n\n'))
    }
  }
  return isPassed ? 0 : 1
}
