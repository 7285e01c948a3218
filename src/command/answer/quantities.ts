// Variables and reported values, in the shape in which they are shown.
import type { Functions, LoadedProblem, Quantity } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { coordinateNames, type Domain, valueAtPoint } from '../../space/function/domain.js'
import { countOf, nameAt } from '../../symbolic/read/model/axis.js'
import { noiseIn } from './point.js'
import { samplePoints, sampleTimes, timeText } from './samples.js'

/** A value between the nodes has the rounding of a panel's 16 values. */
const interpolationGain = 16

/** A vector without indices runs over its positions. */
function indexed(quantity: Quantity): Quantity {
  const { axes, values } = quantity
  return countOf(axes) === values.length ? quantity : { ...quantity, axes: [{ name: 'i', size: values.length }] }
}

/** A function at the sample points. */
function sampled(base: Domain, name: string, atNodes: Vector, at: (point: number[], k: number) => number): Quantity {
  const axes = sampleTimes(base).map((times, k) => ({
    name: coordinateNames(base)[k],
    size: times.length,
    labels: times.map(timeText),
  }))
  const noise = interpolationGain * noiseIn(atNodes)
  return {
    name,
    axes,
    values: Float64Array.from(samplePoints(base), at).map((value) => (Math.abs(value) < noise ? 0 : value)),
  }
}

/** The unknown functions and the states at the sample points. */
export function graphsAt({ base, graphs }: Functions, x: Vector): Quantity[] {
  return graphs(x).map(({ name, values, at }) => sampled(base, name, values, (point) => at(...point)))
}

/** A reported function for each combination of its indices. */
export function membersOf({ name, axes, values }: Quantity): Quantity[] {
  const size = values.length / countOf(axes)
  return Array.from({ length: countOf(axes) }, (_, k) => ({
    name: nameAt(name, axes, k),
    axes: [],
    values: values.subarray(k * size, (k + 1) * size),
  }))
}

export function reportedAt({ reported, functions }: LoadedProblem, x: Vector): Quantity[] {
  return (reported?.(x) ?? []).flatMap((quantity) => {
    if (!functions || !quantity.at) return [indexed(quantity)]
    const { base } = functions
    const points = samplePoints(base)
    const exact = quantity.at(points)
    return membersOf(quantity).map(({ name, values }, member) =>
      sampled(
        base,
        name,
        values,
        (point, k) => exact?.[member * points.length + k] ?? valueAtPoint(base, values, point),
      ),
    )
  })
}

/** The objective, or a player's cost or payoff. */
export interface Worth {
  readonly kind: 'objective' | 'cost' | 'payoff'
  readonly name: string
  readonly value: (x: Vector) => number
}

export function worthsOf({ objective, players = [] }: LoadedProblem): Worth[] {
  if (objective) return [{ kind: 'objective', name: 'objective', value: objective }]
  return players.map(({ name, kind, value }) => ({ kind, name: `${kind} of ${name}`, value }))
}

export function entryNames(quantity: Quantity): string[] {
  const { name, axes, values } = indexed(quantity)
  return Array.from(values, (_, k) => nameAt(name, axes, k))
}
