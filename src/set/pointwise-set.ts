// Constraints that couple several functions at each point.
import { largest, type Vector } from '../linalg/vector.js'
import type { Chart } from '../space/chart.js'
import {
  type CoordinateSpace,
  euclidean,
  isCoordinateSpace,
  type SpaceWithCoordinates,
} from '../space/coordinate-space.js'
import { coordinateName, functionBlocks } from '../space/meaning.js'
import { once } from '../space/memo.js'
import { plainWorkspace } from '../space/workspace.js'
import { type ConvexSet, containsAtSize, defineSet, openSet, requireSet } from './convex-set.js'
import { describe } from './description/conditions.js'
import { type Points, pointAt, repeated } from './description/repeated.js'
import { describedBy } from './description/shape.js'
import { setFromChart } from './restate/from-chart.js'
import { setInMetric } from './restate/in-metric.js'

/** The functions of a space or, if it has none, its parts. */
function pointsOf<V>({ space, leaves }: Chart<V>, count: number): Points {
  const functions = functionBlocks(space)
  const blocks = functions.length > 0 ? functions : leaves.map(({ H, from }) => ({ from, to: from + H.dimension }))
  if (blocks.length !== count)
    throw new RangeError(
      `pointwiseSet: the set must have ${blocks.length} coordinates, one for each function, but has ${count}`,
    )
  const nodes = blocks[0].to - blocks[0].from
  const placeOf = (k: number): string | undefined => /[([]([^([]*)[)\]]$/.exec(coordinateName(space, k))?.[1]
  const isAlike = ({ from, to }: (typeof blocks)[number]): boolean =>
    to - from === nodes && [0, nodes >> 1, nodes - 1].every((i) => placeOf(from + i) === placeOf(blocks[0].from + i))
  if (!blocks.every(isAlike)) throw new RangeError('pointwiseSet: the functions must all have the same nodes')
  const starts = blocks.map(({ from }) => from)
  return { dimension: space.dimension, nodes, starts, nameOf: (i) => `${placeOf(starts[0] + i)}` }
}

/** The weights of the functions against the first, if they are the same at every node. Each node is then on its own. */
function sharedRatios({ metric: { weights } }: CoordinateSpace, { nodes, starts }: Points): Vector | undefined {
  if (!weights) return undefined
  const ratios = Float64Array.from(starts, (start) => weights[start] / weights[starts[0]])
  for (const [j, start] of starts.entries()) {
    for (let i = 0; i < nodes; i++)
      if (Math.abs(weights[start + i] / weights[starts[0] + i] / ratios[j] - 1) > 4 * Number.EPSILON) return undefined
  }
  return ratios
}

/** The set with these weights, up to a factor; undefined if it is known only by its projection under others. */
function weighted(set: ConvexSet<Vector>, ratios: Vector): ConvexSet<Vector> | undefined {
  const { weights } = (set.space as CoordinateSpace).metric
  if (weights?.every((weight, j) => weight / weights[0] === ratios[j])) return set
  return setInMetric(set, euclidean(ratios.length, { weights: ratios }))
}

/** Projects each node onto `set`, which is right where H weighs the functions as the space of `set` does. */
function nodeByNode(H: CoordinateSpace, points: Points, set: ConvexSet<Vector>): ConvexSet<Vector> {
  const { nodes, starts } = points
  const description = once(() => repeated(points, describe(set)))
  const whole = defineSet(H, {
    constraints: set.constraints && (() => description().linear),
    contains: (x, tolerance) => {
      for (let i = 0, size = largest(x); i < nodes; i++)
        if (!containsAtSize(set, pointAt(points, x, i), tolerance, size)) return false
      return true
    },
    open: ({ space }) => {
      const project = openSet(set, plainWorkspace(set.space))
      return (x) => {
        const y = (space as CoordinateSpace).allocate()
        y.set(x)
        for (let i = 0; i < nodes; i++) {
          const nearest = project(pointAt(points, x, i))
          for (let j = 0; j < starts.length; j++) y[starts[j] + i] = nearest[j]
        }
        return y
      }
    },
  })
  return describe(set).hidden ? whole : describedBy(whole, description)
}

/**
 * The elements whose functions u, v, … have (u(t), v(t), …) in `set` at every node. `set` lies in `euclidean(k)`, for k
 * functions. Numbers beside the functions are left free.
 */
export function pointwiseSet<V = Vector>(H: SpaceWithCoordinates<V>, set: ConvexSet<Vector>): ConvexSet<V> {
  const stated = requireSet('pointwiseSet: set', set)
  const K = stated.space
  if (!isCoordinateSpace(K)) throw new TypeError('pointwiseSet: set must lie in euclidean(k), for k functions')
  return setFromChart('pointwiseSet', H, (chart) => {
    const { space } = chart
    const points = pointsOf(chart, K.dimension)
    const ratios = sharedRatios(space, points)
    const atNode = ratios && weighted(stated, ratios)
    const flat = atNode ? nodeByNode(space, points, atNode) : setInMetric(nodeByNode(space, points, stated), space)
    if (flat) return flat
    throw new RangeError(
      'pointwiseSet: a set that is known only by its projection needs functions in L² that are weighted as its coordinates are',
    )
  })
}
