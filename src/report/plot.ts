// The convergence of runs as a figure.
import { requireKnownKeys, requireOneOf } from '../argument/checks.js'
import type { Progress } from '../solve/result.js'
import { type FigureFormat, figure } from './figure.js'
import { type Cost, costs, type History, requireRuns } from './history.js'
import type { Label } from './label.js'
import type { Axis, Curve } from './panel.js'

/** How to draw convergence. */
export interface ConvergencePlotOptions {
  /** A line above the plot. */
  readonly title?: string
  /** The horizontal axis, by default `iterations`. It is logarithmic where one run is over 50 times another. */
  readonly against?: 'iterations' | 'evaluations' | 'seconds'
  /** The name of the vertical axis, by default "residual". */
  readonly label?: Label
  /** By default `svg`. */
  readonly format?: FigureFormat
}

const horizontalAxes = { iterations: 'iteration', evaluations: 'evaluations', seconds: 'seconds' } as const

/** On a linear axis, a run this many times shorter than another would be lost against the frame. */
const widestRatio = 50

/** The horizontal axis for the courses of runs. */
export function courseAxis(against: Cost, curves: readonly Curve[]): Axis {
  const lengths = curves.map(({ x }) => x[x.length - 1]).filter((length) => length > 0)
  const label = horizontalAxes[against]
  if (Math.max(...lengths) > widestRatio * Math.min(...lengths)) return { label, logarithmic: true }
  return { label, min: 0, whole: against !== 'seconds' }
}

/** One quantity in the rows of a history, against a cost. */
export function courseOf(rows: readonly Progress[], against: Cost, shown: keyof Progress): Pick<Curve, 'x' | 'y'> {
  return { x: rows.map((row) => row[horizontalAxes[against]]), y: rows.map((row) => row[shown] ?? Number.NaN) }
}

/** The residual of each run on a logarithmic scale. A residual that is not finite leaves a gap. */
export function convergencePlot(runs: readonly History[], options: ConvergencePlotOptions = {}): Promise<string> {
  requireRuns('convergencePlot', runs)
  requireKnownKeys('convergencePlot', options, ['title', 'against', 'label', 'format'])
  const { title, against = 'iterations', label = 'residual', format } = options
  requireOneOf('convergencePlot: against', against, costs)
  const curves = runs.map((run) => ({ label: run.label, ...courseOf(run.history, against, 'residual') }))
  const markers = curves.length > 1 ? 'spaced' : 'points'
  return figure([{ title, x: courseAxis(against, curves), y: { label, logarithmic: true }, curves, markers }], {
    format,
  })
}
