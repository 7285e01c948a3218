// A study as a table.
import { requireKnownKeys, requireOneOf } from '../../argument/checks.js'
import type { Status } from '../../solve/result.js'
import { costs } from '../history.js'
import { type TeX, tex } from '../label.js'
import { formatCount } from '../numbers.js'
import type { Cell, RichColumn, RichTable } from '../table.js'
import { factorLabel, headingsOf, layoutOf, valueLabel } from './layout.js'
import { accuracies, accuracyOf, finished, labelOf, requireRecorded, type Study, type StudyRun } from './study.js'

/** What a study's table shows, and where. */
export interface StudyTableOptions {
  /** What stands under each case. By default the iterations and the seconds or, where the iterations are fixed, the error and the seconds. */
  readonly columns?: readonly ('iterations' | 'evaluations' | 'seconds' | 'error' | 'measure' | 'residual')[]
  /** What runs across: `start`, a parameter, or a list of them. The rest runs down. By default the starts, or else the last parameter. */
  readonly across?: string | readonly string[]
}

type Quantity = NonNullable<StudyTableOptions['columns']>[number]

const meanings: Readonly<Record<Exclude<Status, 'solved' | 'stopped'>, string>> = {
  'iteration-limit': 'the run had not finished at the limit of N iterations',
  'time-limit': 'the run had not finished at the time limit',
  stalled: 'the run made no more progress',
  diverged: 'the iterates ran away',
  'empty-set': 'there is no feasible point',
  undefined: 'F was not finite at a point that the run needed',
  interrupted: 'the run was ended from outside',
}

/** What stands in place of the figures of a run that did not finish. */
function markOf({ result }: StudyRun<unknown>, column: Quantity): string | TeX {
  if (result?.status !== 'iteration-limit' || column !== 'iterations') return result?.status ?? 'failed'
  return tex(`$> ${result.iterations}$`, `> ${result.iterations}`)
}

function legendOf({ runs }: Study<unknown>, column: Quantity): string[] {
  const statuses = new Set<string | undefined>(runs.map(({ result }) => result?.status))
  const marks = Object.entries(meanings).filter(([status]) => statuses.has(status))
  const failures = new Map<string, StudyRun<unknown>[]>()
  for (const run of runs)
    if (run.failure !== undefined && !failures.get(run.failure)?.push(run)) failures.set(run.failure, [run])
  return [
    ...marks.map(
      ([status, words]) => `${status === 'iteration-limit' && column === 'iterations' ? '> N' : status}: ${words}.`,
    ),
    ...Array.from(failures, ([failure, failed]) => {
      const labels = [...new Set(failed.map(({ label }) => label))]
      return `failed (${formatCount(failed.length, 'run')} of ${labels.join('; ')}): ${failure}`
    }),
  ]
}

/** Enough for two digits of the shortest time. The clock resolves no more than microseconds. */
function decimalsOfSeconds({ runs }: Study<unknown>): number {
  const shortest = runs.reduce((least, run) => Math.min(least, finished(run)?.seconds ?? 1), 1)
  return Math.min(6, Math.max(2, 1 - Math.floor(Math.log10(shortest))))
}

/** A row for each method, and a group of columns for each start or size. A run that did not finish has a mark, and no figures. */
export function studyTable<V>(study: Study<V>, options: StudyTableOptions = {}): RichTable {
  requireKnownKeys('studyTable', options, ['columns', 'across'])
  const { methods, across, down, runsAt } = layoutOf('studyTable', study, options.across)
  const { columns = [study.stop === 'iterations' ? accuracyOf(study) : 'iterations', 'seconds'] } = options
  if (!Array.isArray(options.columns ?? []) || columns.length === 0)
    throw new RangeError('studyTable: columns must be a list that is not empty')
  for (const name of columns)
    requireRecorded('studyTable', study, requireOneOf('studyTable: columns', name, [...costs, ...accuracies]))
  const decimals = decimalsOfSeconds(study)
  const columnOf = (name: Quantity): RichColumn => ({
    title: labelOf(study, name),
    align: 'right',
    ...(name === 'seconds' ? { decimals } : { scientific: accuracies.some((each) => each === name) }),
  })
  const cellsOf = (run: StudyRun<V> | undefined): (Cell | TeX)[] =>
    columns.map((name, j) => (run && !finished(run) && j === 0 ? markOf(run, name) : (finished(run)?.[name] ?? null)))
  return {
    columns: [
      ...(down[0] ?? []).map(([factor]) => ({ title: factorLabel(study, factor), blocks: true })),
      { title: labelOf(study, 'method') },
      ...across.flatMap((place) => columns.map((name) => ({ ...columnOf(name), group: headingsOf(study, place) }))),
    ],
    rows: down.flatMap((block) =>
      methods.map((method) => [
        ...block.map(([, value]) => valueLabel(study, value)),
        labelOf(study, method),
        ...across.flatMap((place) => cellsOf(runsAt(block, place).get(method))),
      ]),
    ),
    notes: [...study.notes, ...legendOf(study, columns[0])],
  }
}
