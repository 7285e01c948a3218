// Dolan and Moré, Benchmarking optimization software with performance profiles, Math. Program. 91 (2002).
import { requireKnownKeys, requireOneOf } from '../../argument/checks.js'
import { type FigureOptions, figure } from '../figure.js'
import { costs } from '../history.js'
import { joinLabels, tex } from '../label.js'
import type { Panel } from '../panel.js'
import { layoutOf } from './layout.js'
import { finished, labelOf, type Study, type StudyRun } from './study.js'

/** What a profile compares. */
export interface ProfileOptions {
  /** By default `iterations` or, where their number is fixed, `seconds`. */
  readonly cost?: 'iterations' | 'evaluations' | 'seconds'
}

/**
 * For each method, the share of the cases that it finishes within τ times the least cost of any, as a panel for `figure`.
 * A run that does not finish never counts, so a curve ends at the share of the cases that its method finishes.
 */
export function performanceProfile<V>(study: Study<V>, options: ProfileOptions = {}): Panel {
  requireKnownKeys('performanceProfile', options, ['cost'])
  const { methods, down, runsAt } = layoutOf('performanceProfile', study, [])
  const { cost = study.stop === 'iterations' ? 'seconds' : 'iterations' } = options
  requireOneOf('performanceProfile: cost', cost, costs)
  const hadItsTurn = (run: StudyRun<V> | undefined): boolean =>
    run !== undefined && run.result?.status !== 'interrupted'
  const ratios = down
    .map((place) => methods.map((method) => runsAt(place, []).get(method)))
    .filter((runs) => runs.every(hadItsTurn))
    .map((runs) => {
      const spent = runs.map((run) => finished(run)?.[cost] ?? Infinity)
      const least = Math.min(...spent)
      // A start that meets the rule costs 0.
      return spent.map((each) => (each === least && least < Infinity ? 1 : each / least))
    })
  const curves = methods.map((method, j) => {
    const own = ratios.map((row) => row[j]).filter(Number.isFinite)
    const reached = new Map([[1, 0]])
    for (const [k, ratio] of own.sort((a, b) => a - b).entries()) reached.set(ratio, (k + 1) / ratios.length)
    return { label: labelOf(study, method), x: [...reached.keys()], y: [...reached.values()] }
  })
  const ratio = joinLabels([tex('$\\tau$', 'τ'), labelOf(study, cost)], ': ratio to the best in ')
  return {
    x: { label: ratio, logarithmic: true, base: 2 },
    y: { label: 'share of cases', min: 0, max: 1 },
    steps: true,
    curves,
  }
}

/** The performance profile as a figure. */
export async function profilePlot<V>(
  study: Study<V>,
  options: ProfileOptions & Omit<FigureOptions, 'columns'> = {},
): Promise<string> {
  requireKnownKeys('profilePlot', options, ['cost', 'format', 'title'])
  const { cost, ...arrangement } = options
  return figure([performanceProfile(study, { cost })], arrangement)
}
