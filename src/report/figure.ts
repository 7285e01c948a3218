// A caller's panels, checked and written as one figure.
import {
  requireCount,
  requireFinite,
  requireKnownKeys,
  requireLength,
  requireOneOf,
  requirePositive,
} from '../argument/checks.js'
import { layOut } from './drawing/layout.js'
import { writePgfplots } from './drawing/pgfplots.js'
import { writeSvg } from './drawing/svg.js'
import { type Label, requireLabel } from './label.js'
import type { Axis, Panel } from './panel.js'

/** A stand-alone SVG document, or a `tikzpicture` to `\input` in a paper that uses the package pgfplots. */
export type FigureFormat = 'svg' | 'pgfplots'

/** How to arrange and write a figure. */
export interface FigureOptions {
  /** By default `svg`. */
  readonly format?: FigureFormat
  /** How many panels stand in a row. By default 2, or 3 where that fills the rows and 2 does not. */
  readonly columns?: number
  /** A line above all the panels. */
  readonly title?: Label
}

/** The format that a file's name asks for. */
export function figureFormatOf(path: string): FigureFormat | undefined {
  if (/\.(tex|tikz|pgf)$/i.test(path)) return 'pgfplots'
  return /\.svg$/i.test(path) ? 'svg' : undefined
}

function requireAxis(name: string, axis: Axis): void {
  requireLabel(`${name}.label`, axis?.label)
  requireKnownKeys(name, axis, ['label', 'logarithmic', 'base', 'min', 'max', 'whole', 'names'])
  if (axis.base !== undefined) requireOneOf(`${name}.base`, axis.base, [2, 10])
  const { min, max } = axis
  const requireEnd = axis.logarithmic ? requirePositive : requireFinite
  if (min !== undefined && min !== 0) requireEnd(`${name}.min`, min)
  if (max !== undefined) requireEnd(`${name}.max`, max)
  if (min !== undefined && max !== undefined && min >= max)
    throw new RangeError(`${name}.min must be below max, but they are ${min} and ${max}`)
}

function requirePanel(name: string, panel: Panel): void {
  if (!Array.isArray(panel?.curves)) throw new TypeError(`${name} must have a list of curves, and the axes x and y`)
  requireKnownKeys(name, panel, ['title', 'x', 'y', 'curves', 'steps', 'markers', 'crosses', 'field'])
  requireLabel(`${name}.title`, panel.title ?? '')
  requireAxis(`${name}.x`, panel.x)
  requireAxis(`${name}.y`, panel.y)
  if (panel.markers !== undefined) requireOneOf(`${name}.markers`, panel.markers, ['spaced', 'points', 'none'])
  for (const [c, curve] of panel.curves.entries()) {
    requireLabel(`${name}.curves[${c}].label`, curve?.label)
    if (typeof curve.x?.length !== 'number') throw new TypeError(`${name}.curves[${c}].x must be a list of numbers`)
    requireLength(`${name}.curves[${c}].y`, curve.y, curve.x.length)
  }
}

function usualColumns(panels: number): number {
  return panels % 3 === 0 && panels % 2 !== 0 ? 3 : 2
}

/** Panels in a grid. Where they have curves of the same name, they share one legend. */
export function figure(panels: readonly Panel[], options: FigureOptions = {}): Promise<string> {
  if (!Array.isArray(panels) || panels.length === 0) throw new TypeError('figure needs a list of one panel or more')
  for (const [p, panel] of panels.entries()) requirePanel(`figure: panels[${p}]`, panel)
  requireKnownKeys('figure', options, ['format', 'columns', 'title'])
  const { format = 'svg', columns = usualColumns(panels.length), title = '' } = options
  requireOneOf('figure: format', format, ['svg', 'pgfplots'])
  requireCount('figure: columns', columns)
  const sheet = layOut(panels, Math.min(columns, panels.length), requireLabel('figure: title', title))
  return Promise.resolve(format === 'pgfplots' ? writePgfplots(sheet) : writeSvg(sheet))
}
