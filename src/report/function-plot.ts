// Plots of the elements of a space of functions.
import { requireBetween, requireKnownKeys, requireLength } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import type { FunctionSpace } from '../space/function/function-space.js'
import type { RectangleSpace } from '../space/function/rectangle.js'
import { fieldOf, graphOf, type Sampled, shownInterval } from './drawing/graph.js'
import { type FigureFormat, figure } from './figure.js'
import { joinLabels, type Label, requireLabel, requireLabelled, tex } from './label.js'
import type { Panel } from './panel.js'

/** An element with the bounds that it obeys. It is drawn within them, and they are drawn too. */
export interface PlottedFunction {
  readonly values: Vector
  /** By default its key. */
  readonly label?: Label
  /** A number, or an element such as an obstacle. */
  readonly lower?: number | ArrayLike<number>
  /** A number, or an element. */
  readonly upper?: number | ArrayLike<number>
}

/** How to draw functions. */
export interface FunctionPlotOptions {
  /** A line above the plot. */
  readonly title?: Label
  /** The part of the interval to show. By default all of it, or of an unbounded one the part where the functions matter. */
  readonly interval?: readonly [number, number]
  /** By default `svg`. */
  readonly format?: FigureFormat
}

export interface NamedFunction extends Sampled {
  readonly label: Label
}

/** One panel with all the graphs or, on a rectangle, one for each function. */
export function panelsOf(
  H: FunctionSpace | RectangleSpace,
  functions: readonly NamedFunction[],
  { title, interval }: FunctionPlotOptions = {},
): Panel[] {
  if ('rectangle' in H) {
    const [x, y] = ['$t_1$', '$t_2$'].map((name) => ({ label: tex(name) }))
    return functions.map((f) => ({
      title: title ? joinLabels([title, f.label], ': ') : f.label,
      x,
      y,
      curves: [],
      field: fieldOf(H, f),
    }))
  }
  const range = interval ?? shownInterval(H, functions)
  const curves = functions.map((f) => ({ label: f.label, ...graphOf(H, f, range) }))
  const y = { label: curves.length === 1 ? curves[0].label : '' }
  return [{ title, x: { label: tex('$t$') }, y, curves, markers: 'none' }]
}

function named(key: string, given: Vector | PlottedFunction, dimension: number): NamedFunction {
  const name = `functionPlot: ${key}`
  const isBare = typeof given !== 'object' || given === null || 'length' in given
  const f: PlottedFunction = isBare ? { values: given } : given
  requireKnownKeys(name, f, ['values', 'label', 'lower', 'upper'])
  const atNodes = (part: string, value: number | ArrayLike<number>): Vector =>
    typeof value === 'number'
      ? new Float64Array(dimension).fill(value)
      : new Float64Array(requireLength(`${name}.${part}`, value, dimension))
  const [lower, upper] = [atNodes('lower', f.lower ?? -Infinity), atNodes('upper', f.upper ?? Infinity)]
  const crossed = lower.findIndex((bound, k) => !(bound <= upper[k]))
  if (crossed >= 0)
    throw new RangeError(
      `${name}: lower must not exceed upper, but they are ${lower[crossed]} and ${upper[crossed]} at node ${crossed}`,
    )
  const values = new Float64Array(requireLength(name, f.values, dimension))
  return { label: requireLabel(`${name}.label`, f.label ?? key), values, lower, upper }
}

/** The panels of `functionPlot`, for a `figure` with others: one with all the graphs or, on a rectangle, one for each function. */
export function functionPanels(
  H: FunctionSpace | RectangleSpace,
  functions: Readonly<Record<string, Vector | PlottedFunction>>,
  options: Omit<FunctionPlotOptions, 'format'> = {},
): Panel[] {
  if (typeof H?.evaluate !== 'function' || !('rectangle' in H || 'interval' in H))
    throw new TypeError('functionPlot needs a space made by L2(…), H1(…) or H10(…) as its first argument')
  requireLabelled('functionPlot: functions', functions, 'elements, such as { u: solution }')
  requireKnownKeys('functionPlot', options, ['title', 'interval'])
  requireLabel('functionPlot: title', options.title ?? '')
  if (options.interval) {
    if ('rectangle' in H) throw new RangeError('functionPlot: a rectangle is drawn whole, and takes no interval')
    const [[from, to], [a, b]] = [requireLength('functionPlot: interval', options.interval, 2), H.interval]
    requireBetween('functionPlot: interval[0]', from, a, b, Number.isFinite(a) ? '[)' : '()')
    requireBetween('functionPlot: interval[1]', to, from, b, Number.isFinite(b) ? '(]' : '()')
  }
  const all = Object.entries(functions).map(([key, given]) => named(key, given, H.dimension))
  return panelsOf(H, all, options)
}

/** Elements of a space of functions, each under its name: graphs on an interval, and filled contours on a rectangle. */
export function functionPlot(
  H: FunctionSpace | RectangleSpace,
  functions: Readonly<Record<string, Vector | PlottedFunction>>,
  options: FunctionPlotOptions = {},
): Promise<string> {
  requireKnownKeys('functionPlot', options, ['title', 'interval', 'format'])
  const { format, title, interval } = options
  const isGrid = Object.keys(functions ?? {}).length > 1 && 'rectangle' in Object(H)
  const panels = functionPanels(H, functions, { interval, title: isGrid ? undefined : title })
  return figure(panels, { format, title: isGrid ? title : undefined })
}
