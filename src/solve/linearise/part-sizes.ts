// What has a size of its own in an element: each number, and each function as a whole.
import { seededRandom } from '../../linalg/random.js'
import { absolute, largest, type Vector } from '../../linalg/vector.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { functionBlocks } from '../../space/meaning.js'

/** The size of the part that each coordinate belongs to. Without coordinates there is one part, and that is the norm. */
export function partSizes<V>(H: HilbertSpace<V>, x: V): Vector {
  const chart = chartOf(H)
  if (!chart) return Float64Array.of(H.norm(x))
  const values = chart.flatten(x)
  const sizes = absolute(values)
  for (const { from, to } of functionBlocks(chart.space))
    sizes.fill(chart.space.norm(values.slice().fill(0, 0, from).fill(0, to)), from, to)
  return sizes
}

/** A random move, of at least half of each entry of x and at most all of it. Undefined without coordinates. */
export function scatteredLike<V>(H: HilbertSpace<V>, x: V, seed = 1): V | undefined {
  const chart = chartOf(H)
  if (!chart) return undefined
  const [random, sizes] = [seededRandom(seed), chart.flatten(x)]
  for (const { from, to } of functionBlocks(chart.space)) sizes.fill(largest(sizes.subarray(from, to)), from, to)
  return chart.restore(sizes.map((size) => ((random() < 0.5 ? -size : size) * (1 + random())) / 2))
}
