// Variables and reported values, in the shape in which they are shown.
import type { Functions, LoadedProblem, Quantity } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { formatNumber } from '../../report/numbers.js'
import { coordinateNames, type Domain, valueAtPoint } from '../../space/function/domain.js'
import { countOf, nameAt } from '../../symbolic/read/model/axis.js'
import { noiseIn } from './point.js'
import { samplePoints, sampleTimes } from './samples.js'

/** A value between the nodes has the rounding of a panel's 16 values. */
const interpolationGain = 16

/** A vector without indices runs over its positions. */
function indexed(quantity: Quantity): Quantity {
  const { axes, values } = quantity
  return countOf(axes) === values.length ? quantity : { ...quantity, axes: [{ name: 'i', size: values.length }] }
}

/** A function with these `values` at the sample points. */
function sampled(base: Domain, name: string, atNodes: Vector, values: ArrayLike<number>): Quantity {
  const axes = sampleTimes(base).map((times, k) => ({
    name: coordinateNames(base)[k],
    size: times.length,
    labels: times.map((time) => formatNumber(time, 10)),
  }))
  const noise = interpolationGain * noiseIn(atNodes)
  return { name, axes, values: Float64Array.from(values, (value) => (Math.abs(value) < noise ? 0 : value)) }
}

/** The unknown functions and the states at the sample points. */
export function graphsAt({ base, graphs }: Functions, x: Vector): Quantity[] {
  const points = samplePoints(base)
  return graphs(x).map(({ name, values, at }) =>
    sampled(
      base,
      name,
      values,
      points.map((point) => at(...point)),
    ),
  )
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
    const points = samplePoints(functions.base)
    const exact = quantity.at(points)
    return membersOf(quantity).map(({ name, values }, k) => {
      const own = exact?.subarray(k * points.length, (k + 1) * points.length)
      return sampled(
        functions.base,
        name,
        values,
        own ?? points.map((point) => valueAtPoint(functions.base, values, point)),
      )
    })
  })
}

export function entryNames(quantity: Quantity): string[] {
  const { name, axes, values } = indexed(quantity)
  return Array.from(values, (_, k) => nameAt(name, axes, k))
}
