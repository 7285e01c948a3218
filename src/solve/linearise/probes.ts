// Small moves that show a map's slopes and terms. Their directions are random, so that no symmetry hides a term, and seeded.

import { seededRandom } from '../../linalg/random.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { functionBlocks } from '../../space/meaning.js'

/** A difference over this share of an unknown loses about as much to curvature as to rounding. */
export const differenceShare = 1e-7
/** Over this share a change shows how large the terms of a row are, even if the map is computed to half the digits. */
export const probeShare = 1e-4

/** A move of each coordinate, either way, by up to its size. */
export function movesWithin(sizes: Vector, random: () => number): Vector {
  const move = new Float64Array(sizes.length)
  for (let j = 0; j < move.length; j++) move[j] = (2 * random() - 1) * sizes[j]
  return move
}

/** The same, but by at least half its size, so that none is left out. */
export function movesOfAbout(sizes: Vector, random: () => number): Vector {
  return sizes.map((size) => (random() < 0.5 ? -size : size) * (0.5 + random() / 2))
}

/** Such a move for an element, in which a function has one size. Undefined without coordinates. */
export function scatteredLike<V>(H: HilbertSpace<V>, x: V, seed = 1): V | undefined {
  const chart = chartOf(H)
  if (!chart) return undefined
  const sizes = chart.flatten(x)
  for (const { from, to } of functionBlocks(chart.space)) sizes.fill(largest(sizes.subarray(from, to)), from, to)
  return chart.restore(movesOfAbout(sizes, seededRandom(seed)))
}
