// The command `reproduce`.
import { type Experiment, errorsOf, experiments, type Row, runTrial } from '../paper/index.js'
import { summaryOf } from '../paper/summary.js'
import { figure } from '../report/figure.js'
import type { Panel } from '../report/panel.js'
import type { Table, TableFormat } from '../report/table.js'
import { formatTable } from '../report/tabular/writers.js'
import type { OutputFlags } from './flags/values.js'
import { openOutput } from './output/files.js'
import { print, printJson, printTable, tell } from './output/streams.js'

export interface ReproduceFlags extends OutputFlags {
  readonly seed?: number
}

interface Reproduction extends Experiment {
  readonly test: number
  readonly rows: readonly Row[]
}

const headings: Readonly<Record<Exclude<TableFormat, 'csv'>, string>> = { text: '', markdown: '## ', latex: '% ' }

const listMarks: typeof headings = { text: '', markdown: '- ', latex: '% ' }

function tableOf(rows: readonly Row[], notes?: readonly string[]): Table {
  return {
    columns: [
      { title: 'method' },
      { title: 'setting' },
      { title: 'published' },
      { title: 'iterations' },
      { title: 'error', scientific: true },
      { title: 'seconds', decimals: 5 },
    ],
    rows: rows.map((row) => [row.method, row.setting, row.published, row.iterations, row.error, row.seconds]),
    notes,
  }
}

function report(reproductions: readonly Reproduction[], { json, format, booktabs }: ReproduceFlags): void {
  const rows = reproductions.flatMap(({ test, rows }) => rows.map((row) => ({ test, ...row })))
  const notes = reproductions.flatMap(({ test, notes }) => notes.map((note) => `Test ${test}: ${note}`))
  const summary = reproductions.flatMap(({ test, rows }) => summaryOf(test, rows))
  if (json) printJson({ rows, notes, summary })
  else if (format === 'csv') {
    const { columns, rows: cells } = tableOf(rows)
    printTable(
      { columns: [{ title: 'test' }, ...columns], rows: cells.map((row, i) => [rows[i].test, ...row]) },
      { format },
    )
    tell([...notes, ...summary].join('\n'))
  } else {
    const sections = reproductions.map(
      (each) =>
        `${headings[format]}Test ${each.test}: ${each.title}\n\n${formatTable(tableOf(each.rows, each.notes), format, { booktabs })}`,
    )
    const closing = [`${headings[format]}Summary`, '', ...summary.map((line) => listMarks[format] + line)].join('\n')
    print([...sections, closing].join('\n\n\n'))
  }
}

function panelOf({ test, plotted }: Reproduction): Panel {
  return {
    title: `Test ${test}: ${plotted.caption}`,
    x: { label: 'iteration', whole: true },
    y: { label: 'distance to the solution', logarithmic: true },
    curves: plotted.trials.map((trial) => {
      const errors = errorsOf(trial)
      return { label: trial.method.name, x: errors.map((_, k) => k), y: errors }
    }),
  }
}

export async function reproduce(only: string | undefined, flags: ReproduceFlags): Promise<number> {
  const plotFile = openOutput('--plot', flags.plot)
  const reproductions = (only ? [Number(only)] : experiments.map((_, k) => k + 1)).map((test): Reproduction => {
    const experiment = experiments[test - 1](flags.seed ?? 1)
    return { ...experiment, test, rows: experiment.trials.map(runTrial) }
  })
  report(reproductions, flags)
  await plotFile?.draw((format) => figure(reproductions.map(panelOf), { format }))
  return reproductions.every(({ rows }) => rows.every((row) => row.status === 'stopped')) ? 0 : 1
}
