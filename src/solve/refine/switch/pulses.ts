// What the nodes may miss where a limit holds a function: between them, the force that holds it may change its sign.

import { dot, largest, type Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { tailErrors } from '../../../space/function/panel/tails.js'
import { radiusOf } from '../../certificate/verdict.js'
import { lastDigits } from '../../linearise/rounding.js'
import { lengthAt } from '../panel/edges.js'
import { functionIn } from '../stage.js'
import type { SwitchEquations } from './equations.js'
import { type Forces, nudge, type SwitchSetting } from './forces.js'

/** Between its nodes, a panel's polynomial strays by at most this many times its range at them. */
const overshoot = 4
/** The part of a function that its polynomial misses may be this many times the last terms. */
const tailAllowance = 10
/** The points of a panel that are tried, four to a degree, and the golden sections around each dip among them. */
const [samples, sections] = [64, 40]
/** A dip is at an end of the panel if the polynomial is higher this far inside. */
const besideEnd = 2 ** -20
const golden = (3 - Math.sqrt(5)) / 2
/** The share by which x is moved to see the size of the terms of its force. */
const shrinking = 2 ** -10
/** A dip counts once it is this share of the force's terms: some sixteen roundings. */
const shallowest = lastDigits / 64
/** A pulse that is shorter than this share of the tolerance moves no switch by enough to count. */
const shortestShare = 1 / 4
/** Across its range, the value of a soft function brings about at least this share of the terms of its force. */
const leastRival = 0.01

/** The lowest point of p on [−1, 1] near each dip of its samples. */
function dipsOf(p: (s: number) => number): number[] {
  const places = Array.from({ length: samples + 1 }, (_, k) => -Math.cos((Math.PI * k) / samples))
  const values = places.map(p)
  return places.flatMap((place, k) => {
    if (values[k] > values[k - 1] || values[k] >= values[k + 1]) return []
    let [a, b] = [places[k - 1] ?? -1, places[k + 1] ?? 1]
    for (let round = 0; round < sections; round++) {
      const [left, right] = [a + golden * (b - a), b - golden * (b - a)]
      if (p(left) < p(right)) b = right
      else a = left
    }
    return [Math.abs(place) === 1 && p(Math.sign(place) * (1 - besideEnd)) > values[k] ? place : a]
  })
}

/** Cuts for the panels on which `cost` is positive at every node, and yet may be negative between them. */
function cutsFor<V>(space: L2Space, cost: Vector, terms: Vector, { knots, tolerance }: SwitchSetting<V>): number[] {
  const { quadrature } = space
  const { edges } = quadrature
  const noise = lastDigits * largest(terms)
  const cuts: number[] = []
  let tails: Vector | undefined
  for (let k = 0; k < quadrature.panels; k++) {
    const rule = quadrature.ruleOf(k)
    const [values, sizes, weights] = [cost, terms, space.weights].map((all) => quadrature.onPanel(all, k))
    const [least, most, size] = [Math.min(...values), Math.max(...values), largest(sizes)]
    const isHeld = least > 0 && most > Math.max(noise, radiusOf(tolerance) * size)
    const [half, shortest] = [(edges[k + 1] - edges[k]) / 2, shortestShare * tolerance * lengthAt(space, edges[k])]
    if (!isHeld || least > overshoot * (most - least) || half < shortest) continue
    const p = (s: number): number => dot(rule.valuesAt(s), values)
    const timeAt = (s: number): number => edges[k] + half * (1 + s)
    // Where the next panel is not held in the same way, the seam between the two shows what hides beside their edge.
    const isSeen = (s: number): boolean => {
      const beyond = s < 0 ? quadrature.firstNodeOf(k) - 1 : quadrature.firstNodeOf(k + 1)
      return Math.abs(s) === 1 && !knots.has(edges[s < 0 ? k : k + 1]) && cost[beyond] <= radiusOf(tolerance) * size
    }
    const dips = dipsOf(p).filter((s) => !isSeen(s))
    tails ??= tailErrors(space, cost)
    const doubt = tailAllowance * Math.sqrt(tails[k] / weights.reduce((sum, weight) => sum + weight))
    if (doubt > Math.max(noise, tolerance * size, Math.min(least, ...dips.map(p)))) cuts.push(timeAt(0))
    else {
      for (const dip of dips.filter((s) => p(s) < -Math.max(doubt, shallowest * size))) {
        const around = (reach: number): number[] => [dip - reach, dip + reach].filter((s) => Math.abs(s) < 1)
        let reach = 0.5
        while (reach * half >= shortest && around(reach).some((s) => p(s) >= 0)) reach /= 2
        if (reach * half >= shortest) cuts.push(...around(reach).map(timeAt))
      }
    }
  }
  return cuts
}

/**
 * Whether the force on a function answers its own value, node by node, strongly enough to rival its other terms. Such a
 * function does not jump when the force changes sign.
 */
function isSoft<V>(forces: Forces<V>, x: Vector, from: number, terms: Vector): boolean {
  const { lower, upper } = forces.limits
  const n = forces.stage.space.dimension
  const size = largest(x.subarray(from, from + n)) || 1
  const steps = x.map((value, j) => {
    if (j < from || j >= from + n) return 0
    const range = upper[j] - lower[j]
    return (upper[j] - value > value - lower[j] ? shrinking : -shrinking) * (range < Infinity ? range : size)
  })
  const [even, jagged] = [0, 1].map((extra) =>
    forces.own(x.map((value, j) => value + (1 + extra * (j % 2)) * steps[j])),
  )
  const response = jagged.map((value, j) => value - even[j]).subarray(from, from + n)
  const jag = largest(response.map((value, i) => value - response[i + 1] || 0))
  const isUnbounded = !(upper[from] - lower[from] < Infinity)
  return jag > largest(response) / 2 && (isUnbounded || jag > leastRival * shrinking * largest(terms))
}

/** Further edges, which give nodes to every pulse that the forces call for, or resolve the forces until that can be told. */
export function pulseCuts<V>(
  { forces, x, binding }: SwitchEquations<V>,
  y: Vector,
  setting: SwitchSetting<V>,
): number[] {
  const { space, offsets } = forces.stage
  const n = space.dimension
  const of = (all: Vector, from: number): Vector => functionIn(all, from, space)
  const sizes = new Float64Array(x.length)
  for (const from of offsets) sizes.fill(largest(of(x, from)) || Number.EPSILON, from, from + n)
  const isHeld = (from: number): boolean =>
    forces.hasHiddenLimits || forces.limits.along(x, from).some((limit) => limit >= 0)
  const held = offsets.filter(isHeld)
  if (held.length === 0) return []
  // At a kink of the cost, the force depends on the way that the function would go.
  const [down, up] = [-nudge, nudge].map((share) =>
    forces.total(forces.limits.clamped(x.map((value, j) => value + share * sizes[j])), binding, y),
  )
  const [own, shrunk] = [1, 1 - shrinking].map((factor) =>
    forces.own(forces.limits.clamped(x.map((value) => factor * value))),
  )
  const terms = own.map(
    (value, j) => Math.abs(value) + Math.abs(up[j] - value || 0) + Math.abs(shrunk[j] - value || 0) / shrinking,
  )
  return held.flatMap((from) => {
    const costs = [of(up, from), of(down, from).map((value) => -value)].map((cost) => [cost, of(terms, from)])
    // Along a row that two functions share, one rises as the other gives way.
    for (const other of forces.limits.pointRows.size > 0 ? offsets.filter((each) => each !== from) : []) {
      const rates = space.nodes.map((_, i) => {
        const row = forces.limits.pointRows.get(from + i)?.find(({ columns }) => columns.includes(other + i))
        return row ? row.slopes[row.columns.indexOf(from + i)] / row.slopes[row.columns.indexOf(other + i)] : Number.NaN
      })
      costs.push([
        rates.map((rate, i) => up[from + i] - rate * (rate > 0 ? down : up)[other + i]),
        rates.map((rate, i) => terms[from + i] + Math.abs(rate * terms[other + i] || 0)),
      ])
    }
    const cuts = costs.flatMap(([cost, size]) => cutsFor(space, cost, size, setting))
    return cuts.length > 0 && isSoft(forces, x, from, of(terms, from)) ? [] : cuts
  })
}
