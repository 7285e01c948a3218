// From the values at the nodes to points that show a function truly: within its bounds, and upright where it jumps.

import { blockAt } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import type { FunctionSpace } from '../../space/function/function-space.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import type { RectangleSpace } from '../../space/function/rectangle.js'
import type { Bound, Curve, Field } from '../panel.js'
import { extent, type Range } from './scale.js'

/** A function and its bounds at the nodes. A bound is infinite where there is none. */
export interface Sampled {
  readonly values: Vector
  readonly lower: Vector
  readonly upper: Vector
  /** Its value anywhere, if not that of the element `values`. */
  readonly at?: (...point: number[]) => number
  readonly isContinuous?: boolean
}

/** Nodes that are further apart than this share of the plot would show as corners. */
const widestGap = 1 / 30
/** How many even steps replace such nodes, on an interval and along the side of a rectangle. */
const [curveSteps, fieldSteps] = [300, 96]
/** A jump is this many times as steep as the function on both sides of it, and this share of its range. */
const [jumpSteepness, leastJump] = [20, 0.02]
/** A function touches a bound that is within this share of its range. The gap grows with the square of the distance. */
const contactGap = 1e-6
/** On an unbounded interval, a function matters where √w·|x| is at least this share of its peak. */
const faintest = 0.01

const isL2 = (H: FunctionSpace): H is L2Space => 'quadrature' in H
const held = ({ lower, upper }: Sampled, node: number, value: number): number =>
  Math.min(Math.max(value, lower[node]), upper[node])
const evenly = ([a, b]: Range, steps: number): number[] =>
  Array.from({ length: steps + 1 }, (_, k) => Math.min(b, a + ((b - a) * k) / steps))

/** The line through the two nodes that are nearest to t, one on each side if there are such. */
function linearAt(nodes: Vector, values: Vector, t: number): number {
  const i = Math.min(blockAt(nodes, t), nodes.length - 2)
  if (i < 0) return values[0]
  const value = values[i] + ((values[i + 1] - values[i]) * (t - nodes[i])) / (nodes[i + 1] - nodes[i])
  return Number.isFinite(value) ? value : values[t < nodes[i + 1] ? i : i + 1]
}

/** Whether the space's polynomials show more of a smooth function than lines between its nodes do. */
function isCoarse(H: FunctionSpace, [a, b]: Range): boolean {
  const points = [a, ...H.nodes.filter((t) => t > a && t < b).subarray(0, curveSteps)]
  if (points.length <= curveSteps) points.push(b)
  return isL2(H) && points.some((t, i) => t - points[i - 1] > widestGap * (b - a))
}

function contactsOf(f: Sampled): { side: Bound['side']; holds: (node: number) => boolean }[] {
  const [low, high] = extent([f.values])
  const gap = contactGap * (high - low || Math.abs(high))
  return (['lower', 'upper'] as const)
    .map((side) => ({ side, holds: (k: number): boolean => Math.abs(held(f, k, f.values[k]) - f[side][k]) <= gap }))
    .filter(({ holds }) => f.values.some((_, k) => holds(k)))
}

/** The interval, with an infinite end moved to where all the functions have faded. Zero fades with the weight. */
export function shownInterval(H: FunctionSpace, functions: readonly Sampled[]): Range {
  const [a, b] = H.interval
  if (b - a < Infinity || !isL2(H)) return [a, b]
  const root = H.weights.map((weight, i) => Math.sqrt(weight / H.quadratureWeights[i]))
  const rangeOf = (sizes: Vector): number[] => {
    const peak = extent([sizes])[1]
    const matters = H.nodes.map((_, i) => (sizes[i] > faintest * peak ? i : Number.NaN))
    const [first, last] = extent([matters])
    return first <= last ? [H.nodes[Math.max(first - 1, 0)], H.nodes[Math.min(last + 1, H.dimension - 1)]] : []
  }
  const ranges = functions.flatMap(({ values }) => rangeOf(root.map((factor, i) => factor * Math.abs(values[i]))))
  // A weight that does not fade leaves the middle half of the nodes.
  const middle = [0.25, 0.75].map((share) => H.nodes[Math.floor(share * H.dimension)])
  const fades = root.some((factor) => factor < faintest * root[H.dimension >> 1])
  const [low, high] = extent([ranges.length > 0 ? ranges : fades ? rangeOf(root) : middle])
  return [Number.isFinite(a) ? a : low, Number.isFinite(b) ? b : high]
}

/** The function goes from its value at the node `from` to that at the node `to`, at the place `at`. */
interface Jump {
  readonly from: number
  readonly to: number
  readonly at: number
}

/**
 * Each node stands for a cell, in proportion to its weight. A jump is on the border of two cells, or inside one whose node
 * has a value in between: there it is placed so that the integral is kept.
 */
function jumpsOf({ nodes, quadratureWeights: weights }: FunctionSpace, y: Vector): Jump[] {
  const [low, high] = extent([y])
  const least = leastJump * Math.max(high - low, leastJump * Math.max(-low, high))
  const slope = (i: number, j: number): number => Math.abs(y[j] - y[i]) / (nodes[j] - nodes[i]) || 0
  const border = (i: number): number =>
    nodes[i] + ((nodes[i + 1] - nodes[i]) * weights[i]) / (weights[i] + weights[i + 1])
  const isJump = (i: number, j: number): boolean =>
    Math.abs(y[j] - y[i]) > least &&
    i > 0 &&
    j + 1 < y.length &&
    slope(i, j) > jumpSteepness * Math.max(slope(i - 1, i), slope(j, j + 1))
  const jumps: Jump[] = []
  for (let i = 0; i + 1 < y.length; i++) {
    if (isJump(i, i + 1)) jumps.push({ from: i, to: i + 1, at: border(i) })
    else if (isJump(i, i + 2) && !isJump(i + 1, i + 2)) {
      const share = (y[i + 1] - y[i + 2]) / (y[i] - y[i + 2])
      if (share >= 0 && share <= 1)
        jumps.push({ from: i, to: i + 2, at: border(i) + share * (border(i + 1) - border(i)) })
      i++
    }
  }
  return jumps
}

/** The graph over `range`, with its bounds. Polynomials overshoot at a jump or a kink, so there the nodes are joined. */
export function graphOf(H: FunctionSpace, f: Sampled, range: Range): Omit<Curve, 'label'> {
  const { nodes } = H
  const [a, b] = range
  const values = f.values.map((value, i) => held(f, i, value))
  const jumps = isL2(H) && !f.isContinuous ? jumpsOf(H, values) : []
  const isSmooth = jumps.length === 0 && contactsOf(f).length === 0
  const heightAt = (t: number): number => {
    const evaluated = f.at?.(t) ?? H.evaluate(values, t)
    if (!isL2(H)) return evaluated
    const value = isSmooth ? evaluated : linearAt(nodes, values, t)
    return Math.min(Math.max(value, linearAt(nodes, f.lower, t)), linearAt(nodes, f.upper, t))
  }
  const inner = nodes.filter((t) => t > a && t < b)
  const bounds = (['lower', 'upper'] as const)
    .filter((side) => f[side].some(Number.isFinite))
    .map((side): Bound => {
      const x = [a, ...inner, b]
      return { side, x, y: x.map((t) => linearAt(nodes, f[side], t)) }
    })
  if (isSmooth && isCoarse(H, range)) {
    const x = evenly(range, curveSteps)
    return { x, y: x.map(heightAt), bounds }
  }
  const [x, y] = [[a], [heightAt(a)]]
  const add = (t: number, value: number): void => {
    if (t <= a || t >= b) return
    x.push(t)
    y.push(value)
  }
  for (let i = 0, k = 0; i < nodes.length; i++) {
    add(nodes[i], values[i])
    if (jumps[k]?.from !== i) continue
    const { to, at } = jumps[k++]
    add(at, values[i])
    add(at, values[to])
    i = to - 1
  }
  return { x: [...x, b], y: [...y, heightAt(b)], bounds }
}

/** The function on a grid that reaches the edges of the rectangle, with the sets on which it touches its bounds. */
export function fieldOf(H: RectangleSpace, f: Sampled): Field {
  const contacts = contactsOf(f)
  const [x, y] = H.sides.map((side) => {
    const [a, b] = side.interval
    if (contacts.length === 0 && isCoarse(side, [a, b])) return evenly([a, b], fieldSteps)
    return [a, ...side.nodes.filter((t) => t > a && t < b), b]
  })
  const [first, second] = H.sides.map(({ nodes }) => nodes)
  const [rows, columns] = [x.map((t) => blockAt(first, t)), y.map((t) => blockAt(second, t))]
  const nodeAt = (k: number): number => rows[Math.floor(k / y.length)] * second.length + columns[k % y.length]
  const values = new Float64Array(x.length * y.length).map((_, k) => {
    const [i, j, node] = [Math.floor(k / y.length), k % y.length, nodeAt(k)]
    if (first[rows[i]] === x[i] && second[columns[j]] === y[j]) return held(f, node, f.values[node])
    const value = f.at?.(x[i], y[j]) ?? H.evaluate(f.values, x[i], y[j])
    // The edge of H¹₀ is 0, whatever the bounds at the nodes beside it.
    return isL2(H.sides[0]) ? held(f, node, value) : value
  })
  const regions = contacts.map(({ side, holds }) => ({
    label: contacts.length > 1 ? `${side} contact set` : 'contact set',
    holds: (k: number): boolean => holds(nodeAt(k)),
  }))
  return { x, y, values, regions }
}
