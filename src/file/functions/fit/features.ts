// What the nodes may not show: a pulse or a layer between two of them, and the scales on which data and states change.
import { largest, type Vector } from '../../../linalg/vector.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { probedDoublings } from '../../../space/function/panel/unbounded.js'
import { entriesOf, valuesOf } from '../../../symbolic/graph/tables.js'
import type { Mesh } from '../../../symbolic/read/mesh/mesh.js'
import { PanelMesh } from '../../../symbolic/read/mesh/panel-mesh.js'
import type { Datum, Range } from './datum.js'

/** A datum is compared with its values at about so many of the nodes. */
const mostSamples = 128
/** A feature stands out from those values by this many times their spread. */
const leastHeight = 4
/** The stretches of time that one search may look at. A pulse with sharp edges takes about 200. */
const mostLooks = 4096
/** A stretch that is this share of its distance from 0, or at 0 that share of the interval, is a point. */
const [ofPlace, ofInterval] = [16 * Number.EPSILON, 1e-60]

/** Halves [a, b] and its parts, from left to right, wherever `look` asks for it. False if there were too many. */
function bisect([a, b]: Range, look: (from: number, to: number, middle: number) => boolean): boolean {
  const pending: Range[] = [[a, b]]
  for (let looks = 0; looks < mostLooks; looks++) {
    const stretch = pending.pop()
    if (!stretch) return true
    const [from, to] = stretch
    const middle = from + (to - from) / 2
    const isPoint = to - from <= Math.max(ofPlace * Math.abs(middle), ofInterval * (b - a))
    if (!isPoint && look(from, to, middle)) pending.push([middle, to], [from, middle])
  }
  return false
}

export interface Hidden {
  /** The stretches in which the datum is near its peak, and which hold no node. */
  readonly stretches: readonly Range[]
  /** False if there may be more. */
  readonly isAll: boolean
}

/** Interval arithmetic only says where to look: the peak is a value that was found. A pole is left to the nodes. */
export function hiddenFeatures(datum: Datum, nodes: Vector, span: Range): Hidden | undefined {
  const whole = datum.over(...span)
  if (!whole.every(Number.isFinite)) return undefined
  const stride = Math.ceil(nodes.length / mostSamples)
  const shown = nodes
    .filter((_, i) => i % stride === 0 || i === nodes.length - 1)
    .map((t) => datum.at(t))
    .filter(Number.isFinite)
  if (shown.length === 0) return undefined
  const [least, most] = [Math.min(...shown), Math.max(...shown)]
  const mayReach = (height: number, [low, high]: Range): boolean => Math.max(high - most, least - low) > height
  const floor = leastHeight * (most - least) + ofPlace * Math.max(-least, most)
  // The greatest height, to within a factor of 2.
  let peak = 0
  bisect(span, (from, to, middle) => {
    const value = datum.at(middle)
    if (Number.isFinite(value)) peak = Math.max(peak, value - most, least - value)
    return mayReach(Math.max(floor, 2 * peak), datum.over(from, to))
  })
  if (peak <= floor) return undefined
  const stretches: [number, number][] = []
  // Between a quarter and a half of the peak, a stretch may be taken or left. So the halving ends, but at a jump.
  const isAll = bisect(span, (from, to) => {
    const [low, high] = datum.over(from, to)
    if (!(Math.max(low - most, least - high) > peak / 4)) return mayReach(peak / 2, [low, high])
    const last = stretches.at(-1)
    if (last?.[1] === from) last[1] = to
    else stretches.push([from, to])
    return false
  })
  const holdsNode = ([from, to]: Range): boolean =>
    [0, 1].some((k) => from <= nodes[gapOf(nodes, from) + k] && nodes[gapOf(nodes, from) + k] <= to)
  return { stretches: stretches.filter((stretch) => !holdsNode(stretch)), isAll }
}

/** It has settled, near the origin or far out, if the outermost doubling holds less than this share of its change. */
const settledShare = 1e-6

/** The distance from the origin, on one side, at which a datum has made half of all its change. Undefined unless it settles. */
export function scaleOf(datum: Datum, origin: number, side: number): number | undefined {
  const distances = Array.from({ length: 2 * probedDoublings + 1 }, (_, k) => 2 ** (k - probedDoublings))
  const values = distances.map((distance) => datum.at(origin + side * distance))
  const changes = values.slice(1).map((value, k) => Math.abs(value - values[k]))
  const total = changes.reduce((sum, change) => sum + change)
  if (!(changes[0] + changes[changes.length - 1] < settledShare * total && total < Infinity)) return undefined
  let k = 0
  for (let passed = 0; passed <= total / 2; k++) passed += changes[k]
  return distances[k]
}

/** For each state, the time in which it would settle at its greatest rate. That shows even where the nodes lose the way there. */
export function stateScales(mesh: Mesh, x: Vector): number[] {
  const states = mesh instanceof PanelMesh ? [...mesh.states.values()] : []
  return states.map(({ values, rate }) => {
    const [y, rates] = [entriesOf(values), { length: mesh.size, body: rate }].map((entries) => valuesOf(entries, x))
    return largest(y.map((value) => value - y[y.length - 1])) / largest(rates)
  })
}
