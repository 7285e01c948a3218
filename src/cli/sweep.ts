// The command `sweep`.
import { setImmediate } from 'node:timers/promises'
import { eachOnce } from '../command/messages.js'
import { isDone } from '../command/solve.js'
import { plainText } from '../report/escape.js'
import { figure } from '../report/figure.js'
import { formatCount } from '../report/numbers.js'
import { wrapped } from '../report/text.js'
import { defaultTolerance } from '../solve/options.js'
import { Grid } from './flags/grid.js'
import type { OutputFlags } from './flags/values.js'
import { openProblemFile } from './input/problem.js'
import { print, printTable, tell, tellWarning } from './output/streams.js'
import { watched } from './output/terminal.js'
import { sweepPanels } from './sweep/plot.js'
import { type Row, Sweep, type SweepFlags } from './sweep/runs.js'
import { sweepTable } from './sweep/table.js'

function summarised({ grid, rows }: Sweep, textsOf: (row: Row) => readonly string[]): string[] {
  const made = rows.filter(({ status }) => status !== 'refused').length
  return eachOnce(
    rows.flatMap((row, k) => {
      const about = { run: grid.labelAt(grid.points[k]), outOf: row.status === 'refused' ? undefined : made }
      return Array.from(new Set(textsOf(row)), (text) => ({ ...about, text }))
    }),
  )
}

function report(sweep: Sweep, statuses: readonly string[], flags: OutputFlags): void {
  const [{ grid, rows, values }, { json, format }] = [sweep, flags]
  const remarks = summarised(sweep, (row) => row.remarks)
  if (json) {
    // Row by row, since together they may be longer than a string can be.
    for (const part of ['{"rows":[', ...rows.flatMap((row) => [',', row.json ?? '']).slice(1), ']}\n'])
      process.stdout.write(part)
  } else {
    printTable(sweepTable(grid, statuses, values.families(), format), flags, grid.swept.length)
    if (format !== 'text') remarks.forEach(tell)
    else if (remarks.length > 0) print(`\n${remarks.map(plainText).map(wrapped).join('\n')}`)
  }
  summarised(sweep, (row) => row.warnings).forEach(tellWarning)
  summarised(sweep, (row) => (row.fault ? [row.fault] : [])).forEach(tell)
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
  report(sweep, statuses, flags)
  const done = statuses.filter(isDone).length
  const isCutShort = statuses.length < points.length || statuses.includes('interrupted')
  if (done < points.length)
    tell(`${isCutShort ? 'Interrupted: ' : ''}${done} of ${formatCount(points.length, 'run')} succeeded.`)
  if (sweep.plotFile) {
    const { panels, warnings } = sweepPanels(grid, statuses, sweep.values.families(), sweep.title)
    warnings.forEach(tellWarning)
    await sweep.plotFile.draw((format) => figure(panels, { format }))
  }
  return done === points.length ? 0 : 1
}
