// How much of a function its nodes fail to capture, judged from its own values.
import { dot, type Vector, weightedDot } from '../../linalg/vector.js'
import { chartOf } from '../chart.js'
import type { CoordinateSpace } from '../coordinate-space.js'
import { type HilbertSpace, sizeOf } from '../hilbert-space.js'
import { coordinateName, functionBlocks, measureOf } from '../meaning.js'
import { type Domain, sidesOf } from './domain.js'
import type { FunctionSpace } from './function-space.js'
import type { L2Space } from './lebesgue.js'
import { tailWarning } from './panel/beyond.js'
import { type PanelRule, panelRule } from './panel/rule.js'

/** A panel with fewer nodes has no coefficients that could be called its last. */
const fewestForTail = 8

/** A function that is this small a share of the whole solution may be rounding, which is rough on any mesh. */
const noise = 1e-14

const tailRows = new Map<PanelRule, Vector[]>()

/** The rows that give, at each node, what is lost by a polynomial of two degrees less. */
function tailOf(rule: PanelRule): Vector[] {
  const known = tailRows.get(rule)
  if (known) return known
  const lesser = panelRule(rule.nodes.length - 2, false)
  const down = Array.from(lesser.nodes, (t) => rule.valuesAt(t))
  const rows = Array.from(rule.nodes, (t, i) => {
    const up = lesser.valuesAt(t)
    return rule.nodes.map((_, j) => down.reduce((rest, row, k) => rest - up[k] * row[j], Number(i === j)))
  })
  tailRows.set(rule, rows)
  return rows
}

/** For each panel, the squared norm of the last two terms of the polynomial that x is there. */
export function tailErrors({ quadrature, weights }: L2Space, x: Vector): Vector {
  return new Float64Array(quadrature.panels).map((_, k) => {
    const [rule, first] = [quadrature.ruleOf(k), quadrature.firstNodeOf(k)]
    if (rule.nodes.length < fewestForTail) return 0
    const values = x.subarray(first, first + rule.nodes.length)
    return tailOf(rule).reduce((sum, row, i) => sum + weights[first + i] * dot(row, values) ** 2, 0)
  })
}

/**
 * For each panel, the squared norm of what may hide between its outer nodes and its edges. A kink there leaves both
 * neighbours smooth, but they fail to meet. At `breakpoints` they need not.
 */
export function seamErrors({ quadrature, weights }: L2Space, x: Vector, breakpoints: ReadonlySet<number>): Vector {
  const errors = new Float64Array(quadrature.panels)
  const endValue = (k: number, end: number): number =>
    dot(quadrature.ruleOf(k).valuesAt(end), x.subarray(quadrature.firstNodeOf(k)))
  for (let k = 1; k < quadrature.panels; k++) {
    if (breakpoints.has(quadrature.edges[k])) continue
    // The gap outside a Gauss node is about 0.4 of its weight.
    const square = 0.4 * (endValue(k - 1, 1) - endValue(k, -1)) ** 2
    errors[k - 1] += square * weights[quadrature.firstNodeOf(k) - 1]
    errors[k] += square * weights[quadrature.firstNodeOf(k)]
  }
  return errors
}

export function totalError(squares: Vector): number {
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0))
}

/** The error of joining the nodes by lines along a side: a quarter of that of joining every other one. */
function chordError({ nodes }: FunctionSpace, weights: Vector, x: Vector, stride = 1): number {
  const misses = x.map((value, k) => {
    const i = Math.floor(k / stride) % nodes.length
    const share = (nodes[i] - nodes[i - 1]) / (nodes[i + 1] - nodes[i - 1])
    return (value - (1 - share) * x[k - stride] - share * x[k + stride]) / 4 || 0
  })
  return Math.sqrt(weightedDot(weights, misses, misses))
}

/** Lines between the nodes are never expected to give many digits, but with this error they do not give two. */
const plainForLines = 1e-2

/** In H¹ or H¹₀, the error that the values of x suggest against their own size, if that is plain. */
function plainErrorOfLines(space: Domain, x: Vector, tolerance: number): number {
  const [weights, sides] = [measureOf(space), sidesOf(space)]
  const errors = sides.map((side, axis) => chordError(side, weights, x, sides[axis + 1]?.dimension))
  const error = Math.hypot(...errors) / Math.sqrt(weightedDot(weights, x, x))
  return error > Math.max(100 * tolerance, plainForLines) ? error : 0
}

/** The error that the values of x suggest against its `size`, if that is plainly more than the tolerance. */
function plainError(space: L2Space, x: Vector, size: number, tolerance: number): number {
  const isLowOrder = space.quadrature.ruleOf(space.quadrature.panels - 1).nodes.length < fewestForTail
  const error = (isLowOrder ? chordError(space, space.weights, x) : totalError(tailErrors(space, x))) / size
  return error > Math.max(100 * tolerance, isLowOrder ? 1e-3 : 1e-6) ? error : 0
}

const isL2 = (space: CoordinateSpace): space is L2Space => 'quadrature' in space
const isSobolev = (space: CoordinateSpace): space is Domain => 'load' in space

function otherRemedy(base: Domain): string {
  if (!isL2(base)) return ''
  return `${base.core ? 'give the scale on which it varies, ' : ''}put breakpoints at its kinks, `
}

/** A warning if x, or a function that is part of it, is plainly too rough for the nodes. */
export function resolutionWarning<V>(
  H: HilbertSpace<V>,
  x: V,
  tolerance: number,
  subject = 'The solution',
): string | undefined {
  const chart = chartOf(H)
  const blocks = chart ? functionBlocks(chart.space) : []
  if (!chart || blocks.length === 0) return undefined
  const flat = chart.flatten(x)
  const whole = sizeOf(chart.space, flat)
  const functions = blocks.flatMap(({ from, to, space }) =>
    space && (isL2(space) || isSobolev(space)) ? [{ from, base: space, values: flat.subarray(from, to) }] : [],
  )
  const cutOff = functions
    .map(({ base, values }) => (isL2(base) ? tailWarning(base, values, tolerance) : undefined))
    .find(Boolean)
  if (cutOff) return cutOff
  const rough = functions.flatMap(({ from, base, values }) => {
    const size = values.length === flat.length ? whole : base.norm(values)
    if (!(size > noise * whole)) return []
    const error = isL2(base) ? plainError(base, values, size, tolerance) : plainErrorOfLines(base, values, tolerance)
    const name = coordinateName(chart.space, from).replace(/\([^()]*\)$/, '')
    return error > 0 ? [{ name, error, base }] : []
  })
  if (rough.length === 0) return undefined
  const { base, error } = rough.reduce((worst, each) => (each.error > worst.error ? each : worst))
  const where = blocks.length > 1 ? ` in ${rough.map(({ name }) => name).join(', ')}` : ''
  return (
    `${subject} is under-resolved${where}: with ${base.dimension} nodes its discretisation error may be ` +
    `${error.toExponential(0)} or more. Use more nodes, ${otherRemedy(base)}or refine automatically ` +
    '(nodes: auto in a problem file, solveRefined in the library).'
  )
}
