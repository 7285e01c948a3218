// A study as a figure, with a panel for each case.
import { requireKnownKeys, requireOneOf } from '../../argument/checks.js'
import { type FigureOptions, figure } from '../figure.js'
import { costs } from '../history.js'
import { joinLabels, type Label, tex, textOf } from '../label.js'
import type { Axis, Curve, Panel } from '../panel.js'
import { courseAxis, courseOf } from '../plot.js'
import { headingsOf, layoutOf } from './layout.js'
import { accuracies, accuracyOf, labelOf, requireRecorded, type Study, type StudyRun } from './study.js'
import type { StudyTableOptions } from './table.js'

/** What a study's figure shows, and how it is written. */
export interface StudyPlotOptions extends FigureOptions, Pick<StudyTableOptions, 'across'> {
  /** The vertical axis. By default what the study stops on, or else its measure, its error or the residual. */
  readonly show?: 'error' | 'measure' | 'residual' | 'change'
  /** The horizontal axis, by default `iterations`. */
  readonly against?: 'iterations' | 'evaluations' | 'seconds'
}

type Shown = NonNullable<StudyPlotOptions['show']>

const axisLabels: Readonly<Record<Shown, Label>> = {
  error: tex('$\\|x_k - x^*\\|$', '‖xₖ − x*‖'),
  change: tex('$\\|x_k - x_{k-1}\\|$', '‖xₖ − xₖ₋₁‖'),
  measure: 'measure',
  residual: 'residual',
}

/** More panels in a row would be too narrow to read on a page. */
const widestRow = 4
/** A run that diverges leaves its panel this many times above all else in it, so that it does not flatten the others. */
const headroom = 100

function verticalAxis(label: Label, runs: readonly StudyRun<unknown>[], curves: readonly Curve[]): Axis {
  if (curves.some(({ y }) => Array.from(y).some((value) => value < 0))) return { label }
  const hasDiverged = runs.map(({ result }) => result?.status === 'diverged')
  const tame = curves.flatMap(({ y }, i) => Array.from(y).slice(0, hasDiverged[i] ? 1 : undefined))
  const highest = tame.reduce((most, value) => (value > most && value < Infinity ? value : most), 0)
  const isCapped = hasDiverged.includes(true) && hasDiverged.includes(false) && highest > 0
  return { label, logarithmic: true, ...(isCapped && { max: headroom * highest }) }
}

/** A panel for each case, set out like the table, with a curve for each method. */
export async function studyPlot<V>(study: Study<V>, options: StudyPlotOptions = {}): Promise<string> {
  requireKnownKeys('studyPlot', options, ['show', 'against', 'across', 'format', 'columns', 'title'])
  const { across, down, runsAt } = layoutOf('studyPlot', study, options.across)
  const { show = accuracyOf(study), against = 'iterations', across: _, ...arrangement } = options
  requireRecorded('studyPlot', study, requireOneOf('studyPlot: show', show, [...accuracies, 'change']))
  requireOneOf('studyPlot: against', against, costs)
  if (study.runs.some(({ result, history }) => result && history.length === 0))
    throw new RangeError('studyPlot: the study was run with history: false')
  // The start has not changed from anything.
  const curveOf = ({ label, history }: StudyRun<V>): Curve => ({
    label: labelOf(study, label),
    ...courseOf(show === 'change' ? history.slice(1) : history, against, show),
  })
  const panels = down.flatMap((block) =>
    across.map((place): Panel => {
      const runs = [...runsAt(block, place).values()].filter(({ result }) => result)
      const [curves, headings] = [runs.map(curveOf), headingsOf(study, [...block, ...place])]
      const x = courseAxis(against, curves)
      return {
        title: headings.length > 0 ? joinLabels(headings) : undefined,
        x: { ...x, label: labelOf(study, textOf(x.label)) },
        y: verticalAxis(labelOf(study, show, axisLabels[show]), runs, curves),
        curves,
      }
    }),
  )
  const columns = down.length > 1 && across.length > 1 && across.length <= widestRow ? across.length : undefined
  return figure(panels, { ...arrangement, columns: arrangement.columns ?? columns })
}
