// What `compare` prints.

import type { Entrant } from '../../command/compare/entrants.js'
import { comparisonData, messagesOf, plainTable } from '../../command/compare/report.js'
import type { Vector } from '../../linalg/vector.js'
import type { Study } from '../../report/study/study.js'
import { type StudyTableOptions, studyTable } from '../../report/study/table.js'
import { folded } from '../../report/tabular/layout.js'
import { formatTable } from '../../report/tabular/writers.js'
import type { RunFlags } from '../flags/values.js'
import { print, printJson, tell } from '../output/streams.js'

export interface ReportFlags extends RunFlags, Pick<StudyTableOptions, 'columns'> {
  readonly across?: readonly string[]
}

function printTable(study: Study<Vector>, isPlain: boolean, { format, booktabs, columns, across }: ReportFlags): void {
  const table = isPlain ? plainTable(study) : studyTable(study, { columns, across })
  const keys = table.columns.findIndex(({ align }) => align === 'right')
  const parts = format === 'text' && keys > 0 ? folded(table, keys) : [table]
  print(parts.map((part) => formatTable(part, format, { booktabs })).join('\n\n'))
  if (format === 'csv') table.notes?.slice(1).forEach(tell)
}

export function report(
  study: Study<Vector>,
  entrants: readonly Entrant[],
  isOneCase: boolean,
  flags: ReportFlags,
): void {
  if (flags.json) printJson(comparisonData(study, entrants))
  else printTable(study, (isOneCase && !flags.columns) || study.runs.length === 0, flags)
  messagesOf(study).forEach(tell)
}
