// Where a price or a bound jumps, a control may switch although no force vanishes. Such a step is found by closing in on it.

import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { lengthAt, withCuts } from '../panel/edges.js'
import type { Binding, Forces, SwitchSetting } from './forces.js'
import { leastJump } from './pattern.js'

/** A step is this many times as steep as the data on either side of it. */
const leastSteepness = 8
/** The slopes of so many binding constraints are searched. More than that hold at each point, and have no data of their own. */
const mostRows = 8
/** Where a bracket is cut for a closer look, as shares of its width. */
const closerCuts = [-0.25, 0, 0.25, 0.5, 0.75, 1, 1.25]
/** Seen from nearer, a step keeps this share of its height, and makes up that share of the variation around it. */
const [keptHeight, ownVariation] = [1 / 2, 1 / 3]

/** One of the data, for one function, jumps by about `height` between two times. */
interface Bracket {
  readonly datum: number
  readonly f: number
  readonly height: number
  readonly from: number
  readonly to: number
}

/** The bounds, the slopes of the constraints, and the force on functions that are as nearly constant as they may be. */
function dataOf<V>(
  forces: Forces<V>,
  levels: readonly number[],
  numbers: readonly number[],
  binding: readonly Binding[],
): Vector[] {
  const { stage } = forces
  const { lower, upper } = forces.limits
  const z = new Float64Array(lower.length)
  for (const [f, from] of stage.offsets.entries()) z.fill(levels[f], from, from + stage.space.dimension)
  for (const [k, j] of stage.numbers.entries()) z[j] = numbers[k]
  const flat = forces.limits.clamped(z)
  const rows = binding.length > mostRows ? [] : binding
  return [lower, upper, forces.own(flat), ...rows.map((row) => forces.pull(forces.slopes(flat), [row], [1]))]
}

/** Narrows each bracket, on ever finer meshes, until it is a step or turns out to be none. */
function closedInOn<V>(
  seen: Bracket[],
  space: L2Space,
  dataOn: (forces: Forces<V>) => Vector[],
  setting: SwitchSetting<V>,
): number[] {
  const steps: number[] = []
  for (let brackets = seen; brackets.length > 0; ) {
    const cuts = brackets.flatMap(({ from, to }) => closerCuts.map((share) => from + share * (to - from)))
    const closer = setting.forcesOn(withCuts(space.quadrature.edges, cuts))
    if (!closer) break
    const [data, times] = [dataOn(closer), closer.stage.space.nodes]
    brackets = brackets.flatMap((wide) => {
      const values = data[wide.datum].subarray(closer.stage.offsets[wide.f])
      const rise = (i: number): number => Math.abs(values[i + 1] - values[i])
      let [at, variation] = [gapOf(times, wide.from), 0]
      for (let i = at; times[i] < wide.to && i + 1 < times.length; i++) {
        variation += rise(i)
        if (rise(i) > rise(at)) at = i
      }
      if (!(rise(at) > Math.max(keptHeight * wide.height, ownVariation * variation))) return []
      const [from, to] = [Math.max(wide.from, times[at]), Math.min(wide.to, times[at + 1])]
      if (to - from > roundingLevel * lengthAt(space, to) && to - from < (wide.to - wide.from) / 2)
        return [{ ...wide, from, to }]
      steps.push((from + to) / 2)
      return []
    })
  }
  return steps
}

/** The places where the data of x's problem jump while a bound holds x, other than the knots. */
export function stepsInData<V>(
  forces: Forces<V>,
  x: Vector,
  binding: readonly Binding[],
  setting: SwitchSetting<V>,
): number[] {
  const { space, offsets, numbers } = forces.stage
  const { nodes, edges } = space.quadrature
  const isHeld = (j: number): boolean =>
    [forces.limits.lower, forces.limits.upper].some((bound) => forces.limits.isAt(x, j, bound[j], Math.abs(x[j])))
  if (!x.some((_, j) => isHeld(j))) return []
  const one = space.vector(1)
  const means = offsets.map((from) => space.inner(one, x.slice(from, from + nodes.length)) / space.inner(one, one))
  const dataOn = (on: Forces<V>): Vector[] =>
    dataOf(
      on,
      means,
      numbers.map((j) => x[j]),
      binding,
    )
  const seen = new Map<number, Bracket>()
  for (const [datum, values] of dataOn(forces).entries()) {
    for (const [f, first] of offsets.entries()) {
      const rise = (i: number): number => Math.abs(values[first + i + 1] - values[first + i])
      const slope = (i: number): number => rise(i) / (nodes[i + 1] - nodes[i]) || 0
      for (let i = 0, j = first; i + 1 < nodes.length; i++, j++) {
        const isStep =
          rise(i) > leastJump * Math.abs(values[j]) && slope(i) > leastSteepness * Math.max(slope(i - 1), slope(i + 1))
        if (!isStep || !(isHeld(j) || isHeld(j + 1))) continue
        const edge = edges[gapOf(edges, nodes[i + 1])]
        if (edge < nodes[i] || !setting.knots.has(edge))
          seen.set(i, { datum, f, height: rise(i), from: nodes[i], to: nodes[i + 1] })
      }
    }
  }
  return closedInOn([...seen.values()], space, dataOn, setting)
}
