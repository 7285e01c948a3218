// The command `sweep`.
import { setImmediate } from 'node:timers/promises'
import { isDone } from '../command/solve.js'
import { plainText } from '../report/escape.js'
import { figure, figureFormatOf } from '../report/figure.js'
import { formatCount } from '../report/numbers.js'
import { wrapped } from '../report/text.js'
import { defaultTolerance } from '../solve/options.js'
import { Grid } from './flags/grid.js'
import { openProblemFile } from './input/problem.js'
import { print, tell } from './output/streams.js'
import { watched } from './output/terminal.js'
import { sweepPanels } from './sweep/plot.js'
import { type Row, Sweep, type SweepFlags } from './sweep/runs.js'
import { sweepTable } from './sweep/table.js'

/** Of each kind. More would bury the table. */
const mostMessages = 10

/** Each message once, after the runs that it is about unless that is all of them. */
function summarised({ grid, rows }: Sweep, messagesOf: (row: Row) => readonly string[]): string[] {
  const runsOf = new Map<string, number[]>()
  for (const [run, row] of rows.entries())
    for (const message of new Set(messagesOf(row))) if (!runsOf.get(message)?.push(run)) runsOf.set(message, [run])
  const everywhere = rows.filter(({ status }) => status !== 'refused').length
  const lines = Array.from(runsOf, ([message, [first, ...others]]) => {
    if (others.length + 1 === everywhere && others.length > 0 && rows[first].status !== 'refused') return message
    const more = others.length > 0 ? ` and ${formatCount(others.length, 'other run')}` : ''
    return `${grid.labelAt(grid.points[first])}${more}: ${message}`
  })
  const rest = `… and ${formatCount(lines.length - mostMessages, 'more message')}; --json lists them all`
  return lines.length > mostMessages ? [...lines.slice(0, mostMessages), rest] : lines
}

function report(sweep: Sweep, { json, format, booktabs }: SweepFlags): void {
  const { grid, rows, values } = sweep
  const statuses = rows.map(({ status }) => status)
  const remarks = summarised(sweep, (row) => row.remarks)
  if (json) {
    // Row by row, since together they may be longer than a string can be.
    for (const part of ['{"rows":[', ...rows.flatMap((row) => [',', row.json ?? '']).slice(1), ']}\n'])
      process.stdout.write(part)
  } else {
    print(sweepTable(grid, statuses, values.families(), format, { booktabs }))
    if (format !== 'text') remarks.forEach(tell)
    else if (remarks.length > 0) print(`\n${remarks.map(plainText).map(wrapped).join('\n')}`)
  }
  for (const warning of summarised(sweep, (row) => row.warnings)) tell(`warning: ${warning}`)
  for (const fault of summarised(sweep, (row) => (row.fault ? [row.fault] : []))) tell(fault)
}

export async function sweep(file: string, flags: SweepFlags): Promise<number> {
  const grid = new Grid(flags.where)
  const sweep = new Sweep(grid, await openProblemFile(file), flags)
  const { points } = grid
  await watched(defaultTolerance, async (watch, announce) => {
    for (const [run, point] of points.entries()) {
      announce(`${run + 1}/${points.length}, ${grid.labelAt(point)}`, run / points.length)
      await sweep.run(point, watch)
      // A short run ends before it would let Ctrl-C through.
      await setImmediate()
      if (watch.signal.aborted) break
    }
  })
  const statuses = sweep.rows.map(({ status }) => status)
  if (statuses.length === points.length && statuses.every((status) => status === 'refused')) throw sweep.refusal
  report(sweep, flags)
  const done = statuses.filter(isDone).length
  const isCutShort = statuses.length < points.length || statuses.includes('interrupted')
  if (done < points.length)
    tell(`${isCutShort ? 'Interrupted: ' : ''}${done} of ${formatCount(points.length, 'run')} succeeded.`)
  if (sweep.plotFile) {
    const { panels, warnings } = sweepPanels(grid, statuses, sweep.values.families(), sweep.title)
    for (const warning of warnings) tell(`warning: ${warning}`)
    sweep.plotFile.finish(await figure(panels, { format: figureFormatOf(flags.plot ?? '') }))
  }
  return done === points.length ? 0 : 1
}
