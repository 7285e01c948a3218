// The figure of one run: its course, then the unknown functions, then the states.
import type { Graph, LoadedProblem } from '../../file/loaded.js'
import { type FigureFormat, figure } from '../../report/figure.js'
import { type NamedFunction, panelsOf } from '../../report/function-plot.js'
import { historyRecorder, startRow } from '../../report/history.js'
import type { Panel } from '../../report/panel.js'
import { courseAxis } from '../../report/plot.js'
import type { Progress } from '../../solve/result.js'
import type { Outcome } from '../solve.js'

/** Of each role. More could not be told apart. */
const mostFunctions = 12

/** Records the course of a run. Its `history` begins with the start. */
export function recordCourse(
  loaded: LoadedProblem,
  tolerance: number,
): { trace: (row: Progress) => void; history: () => Progress[] } {
  const recorder = historyRecorder()
  return {
    trace: (row) => recorder.add(row),
    history: () => [startRow(loaded.problem, { ...loaded, tolerance }), ...recorder.items()],
  }
}

export function coursePanel(history: readonly Progress[]): Panel {
  const x = history.map(({ iteration }) => iteration)
  const curves = (['residual', 'error'] as const)
    .filter((key) => key === 'residual' || history.some((row) => row[key] !== undefined))
    .map((key) => ({ label: key, x, y: history.map((row) => row[key] ?? Number.NaN) }))
  const label = curves.map((curve) => curve.label).join(' and ')
  return { x: courseAxis('iterations', curves), y: { label, logarithmic: true }, curves, markers: 'points' }
}

export function functionPanels({ posed: { functions }, result }: Outcome): Panel[] {
  if (!functions) return []
  const { base } = functions
  const graphs = functions.graphs(result.solution)
  const [lower, upper] = [-Infinity, Infinity].map((bound) => new Float64Array(base.dimension).fill(bound))
  const named = ({ name, role, values, bounds, at }: Graph): NamedFunction => ({
    label: 'rectangle' in base ? name : `${name}(t)`,
    values,
    ...(bounds ?? { lower, upper }),
    at,
    isContinuous: role === 'state',
  })
  const [unknowns, states] = ['unknown', 'state'].map((role) => graphs.filter((graph) => graph.role === role))
  const groups = states.length > 0 ? { control: unknowns, state: states } : { '': unknowns }
  return Object.entries(groups).flatMap(([noun, members]) => {
    if (members.length === 0) return []
    const cut = members.length > mostFunctions ? `the first ${mostFunctions} of ${members.length}` : undefined
    const panels = panelsOf(base, members.slice(0, mostFunctions).map(named), { title: cut })
    return panels.map((panel) => ({ ...panel, y: { label: panel.y.label || (noun && `${noun}s`) } }))
  })
}

export function plotOf(outcome: Outcome, history: readonly Progress[], format?: FigureFormat): Promise<string> {
  return figure([coursePanel(history), ...functionPanels(outcome)], { format, title: outcome.posed.name })
}
