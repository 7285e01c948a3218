// The constraints of a set in a few coordinates, repeated at every node of as many functions.
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { noConstraints } from '../../program/constraints.js'
import type { Curves } from '../../program/smooth-constraints.js'
import { type Description, rowCount } from './description.js'

/** Of `dimension` coordinates, function j has its values at the `nodes` from starts[j] on. */
export interface Points {
  readonly dimension: number
  readonly nodes: number
  readonly starts: readonly number[]
  /** What a name calls node i. */
  readonly nameOf: (i: number) => string
}

/** The values of the functions at node i. */
export function pointAt({ starts }: Points, x: Vector, i: number): Vector {
  const point = new Float64Array(starts.length)
  for (let j = 0; j < point.length; j++) point[j] = x[starts[j] + i]
  return point
}

/** `height` rows for each node. */
function rowsAt({ dimension, nodes, starts }: Points, height: number, blockAt: (i: number) => Matrix): Matrix {
  return assemble(nodes * height, dimension, (put) => {
    for (let i = 0; i < nodes; i++)
      forEachEntry(blockAt(i), (row, j, value) => put(i * height + row, starts[j] + i, value))
  })
}

function repeatedCurves(points: Points, { count, values, jacobian, hessian }: Curves): Curves {
  const { dimension, nodes, starts } = points
  return {
    count: nodes * count,
    values: (x) => {
      const all = new Float64Array(nodes * count)
      for (let i = 0; i < nodes; i++) all.set(values(pointAt(points, x, i)), i * count)
      return all
    },
    jacobian: (x) => rowsAt(points, count, (i) => jacobian(pointAt(points, x, i))),
    hessian: (x, weights) => {
      let isKnown = true
      const all = assemble(dimension, dimension, (put) => {
        for (let i = 0; i < nodes && isKnown; i++) {
          const block = hessian(pointAt(points, x, i), weights.slice(i * count, (i + 1) * count))
          if (block) forEachEntry(block, (j, k, value) => put(starts[j] + i, starts[k] + i, value))
          else isKnown = false
        }
      })
      return isKnown ? all : undefined
    },
  }
}

/** `point` has no hidden part. */
export function repeated(points: Points, point: Description): Description {
  const { dimension, nodes, starts } = points
  const { A, rowLower, rowUpper } = point.linear
  const { lower, upper } = noConstraints(dimension)
  for (const [j, start] of starts.entries()) {
    lower.fill(point.linear.lower[j], start, start + nodes)
    upper.fill(point.linear.upper[j], start, start + nodes)
  }
  const tiled = (limits: Vector): Vector => new Float64Array(nodes * A.rows).map((_, k) => limits[k % A.rows])
  const [curveCount, firstCurve] = [point.curves?.count ?? 0, dimension + nodes * A.rows]
  /** Where entry k of the point at node i is among the coordinates followed by the rows. */
  const entryAt = (i: number, k: number): number => {
    const row = k - starts.length
    if (row < 0) return starts[k] + i
    return row < A.rows ? dimension + i * A.rows + row : firstCurve + i * curveCount + row - A.rows
  }
  const entries = new Float64Array(starts.length + rowCount(point))
  return {
    linear: { lower, upper, A: rowsAt(points, A.rows, () => A), rowLower: tiled(rowLower), rowUpper: tiled(rowUpper) },
    curves: point.curves && repeatedCurves(points, point.curves),
    nameOf: (k, side) => {
      if (k < dimension) return undefined
      const [first, height, before] = k < firstCurve ? [dimension, A.rows, 0] : [firstCurve, curveCount, A.rows]
      const name = point.nameOf(starts.length + before + ((k - first) % height), side)
      return `${name} at ${points.nameOf(Math.floor((k - first) / height))}`
    },
    report: (x, multipliers) =>
      Array.from({ length: nodes }, (_, i) =>
        point
          .report(
            pointAt(points, x, i),
            entries.map((_, k) => multipliers[entryAt(i, k)]),
          )
          .map((each) => ({ ...each, constraint: `${each.constraint} at ${points.nameOf(i)}` })),
      ).flat(),
    isOffered: point.isOffered,
  }
}
