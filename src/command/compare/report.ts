// What a comparison found: its table, its data and its messages.
import type { Vector } from '../../linalg/vector.js'
import { comparisonTable } from '../../report/compare.js'
import { formatCount } from '../../report/numbers.js'
import type { Study, StudyRun } from '../../report/study/study.js'
import type { RichTable } from '../../report/table.js'
import type { Status } from '../../solve/result.js'
import { caseName, startHeading } from '../compare.js'
import type { Entrant } from './entrants.js'

const failures: readonly Status[] = ['empty-set', 'undefined', 'diverged']
/** More would bury the table. */
const mostMessages = 20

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

/** Each message once, after the first run that it is about. */
export function messagesOf({ runs }: Study<Vector>): string[] {
  const found = new Map<string, { readonly line: (more: string) => string; count: number }>()
  for (const run of runs) {
    const { label, result } = run
    const fault = faultOf(run)
    const warnings = (result?.warnings ?? []).map((warning) => ['warning: ', warning])
    for (const [kind, text] of fault === undefined ? warnings : [...warnings, ['', fault]]) {
      const line = (more: string): string => `${kind}${[label, ...caseName(run)].join(', ')}${more}: ${text}`
      // A failure to state a case is the same for all its methods.
      const key = JSON.stringify([result && label, text])
      found.set(key, { line: found.get(key)?.line ?? line, count: (found.get(key)?.count ?? 0) + 1 })
    }
  }
  const lines = Array.from(found.values(), ({ line, count }) =>
    line(count > 1 ? ` and ${formatCount(count - 1, 'other run')}` : ''),
  )
  const rest = `… and ${formatCount(lines.length - mostMessages, 'more message')}; --json lists them all`
  return lines.length > mostMessages ? [...lines.slice(0, mostMessages), rest] : lines
}
