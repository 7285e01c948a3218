// What a comparison found: its table, its data and its messages.
import type { Vector } from '../../linalg/vector.js'
import { comparisonTable } from '../../report/compare.js'
import type { Study, StudyRun } from '../../report/study/study.js'
import type { RichTable } from '../../report/table.js'
import type { Status } from '../../solve/result.js'
import { caseName, startHeading } from '../compare.js'
import { eachOnce } from '../messages.js'
import type { Entrant } from './entrants.js'

const failures: readonly Status[] = ['empty-set', 'undefined', 'diverged']

/** What went wrong, if anything did. A run that meets a limit is a result like any other. */
export function faultOf({ result, failure }: StudyRun<Vector>): string | undefined {
  return result && failures.includes(result.status) ? result.message : failure
}

function rowOf({ label, where, start, result, failure }: StudyRun<Vector>, entrants: readonly Entrant[]): object {
  const { solution: _x, undefinedAt: _at, operator: _F, constraints: _listed, ...figures } = result ?? {}
  return {
    label,
    ...(result ? figures : { status: 'failed', message: failure, warnings: [] }),
    parameters: entrants.find((entrant) => entrant.label === label)?.parameters,
    ...(Object.keys(where).length > 0 && { where }),
    start: start?.slice(startHeading.length),
  }
}

export function comparisonData({ runs, notes }: Study<Vector>, entrants: readonly Entrant[]): object {
  return { rows: runs.map((run) => rowOf(run, entrants)), notes }
}

/** One case has a row for each run, with all its figures. */
export function plainTable({ runs, notes }: Study<Vector>): RichTable {
  const { columns, rows } = comparisonTable(runs.flatMap(({ result, ...run }) => (result ? [{ ...run, result }] : [])))
  const failed = runs.filter(({ result }) => !result)
  return {
    columns,
    rows: [...rows, ...failed.map(({ label }) => [label, 'failed', ...columns.slice(2).map(() => null)])],
    notes,
  }
}

/** The warnings of the runs, and then their faults. */
export function messagesOf({ runs }: Study<Vector>): string[] {
  const told = (textsOf: (run: StudyRun<Vector>) => readonly string[]): string[] =>
    eachOnce(
      runs.flatMap((run) => {
        // A failure to state a case is the same for all its methods.
        const about = { run: [run.label, ...caseName(run)].join(', '), group: run.result && run.label }
        return textsOf(run).map((text) => ({ ...about, text }))
      }),
    )
  return [
    ...told(({ result }) => result?.warnings ?? []).map((line) => `warning: ${line}`),
    ...told((run) => [faultOf(run) ?? []].flat()),
  ]
}
