// Variables and reported values, in the shape in which they are shown.
import type { LoadedProblem, Quantity } from '../file/loaded.js'
import type { Vector } from '../linalg/vector.js'
import { formatNumber } from '../report/numbers.js'
import type { L2Space } from '../space/index.js'
import { countOf, nameAt } from '../symbolic/read/axis.js'
import { noiseIn, sampleTimes } from './point.js'

/** Whether it has a value for each node. */
export function isFunction(H: L2Space, { axes, values }: Quantity): boolean {
  return axes.length === 0 && values.length === H.dimension
}

/** A vector without indices runs over its positions. */
function indexed(quantity: Quantity): Quantity {
  const { axes, values } = quantity
  return countOf(axes) === values.length ? quantity : { ...quantity, axes: [{ name: 'i', size: values.length }] }
}

/** A function at a few points, which are the same on every mesh. */
export function sampled(H: L2Space, name: string, x: Vector): Quantity {
  const times = sampleTimes(H)
  const t = { name: 't', size: times.length, labels: times.map((time) => formatNumber(time, 10)) }
  const [values, noise] = [Float64Array.from(times, (time) => H.evaluate(x, time)), noiseIn(x)]
  return { name, axes: [t], values: values.map((value) => (Math.abs(value) < noise ? 0 : value)) }
}

export function reportedAt({ reported, L2, space }: LoadedProblem, x: Vector): Quantity[] {
  const H = space as L2Space
  return (reported?.(x) ?? []).map((each) =>
    L2 && isFunction(H, each) ? sampled(H, each.name, each.values) : indexed(each),
  )
}

export function entryNames(quantity: Quantity): string[] {
  const { name, axes, values } = indexed(quantity)
  return Array.from(values, (_, k) => nameAt(name, axes, k))
}
