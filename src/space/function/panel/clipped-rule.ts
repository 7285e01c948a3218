// Quadrature between limits that cut through panels, with no point outside the limits.
import type { Vector } from '../../../linalg/vector.js'
import { gapOf, panelSizes, type Quadrature } from './quadrature.js'

/** A row of `size` points and weights for each pair of limits. */
interface Rows {
  readonly size: number
  readonly points: Vector
  readonly weights: Vector
}

export interface ClippedRule {
  /** For each pair of limits, a row of weights at the nodes. They are 0 but in the panels that lie wholly between them. */
  readonly whole: Vector
  /** The Gauss rule of a panel that a limit cuts, moved onto its part between the limits. */
  readonly ends: readonly Rows[]
}

export function clippedRule(quadrature: Quadrature, from: Vector, to: Vector): ClippedRule {
  const { edges, nodes, weights, panels } = quadrature
  const size = panelSizes['gauss-legendre']
  const whole = new Float64Array(from.length * nodes.length)
  const newRows = (): Rows => {
    const points = new Float64Array(from.length * size).fill(nodes[0])
    return { size, points, weights: new Float64Array(points.length) }
  }
  const ends = [newRows(), newRows()]
  for (let i = 0; i < from.length; i++) {
    const [low, high] = [Math.min(from[i], to[i]), Math.max(from[i], to[i])]
    const sign = to[i] < from[i] ? -1 : 1
    for (let panel = gapOf(edges, low); panel < panels && edges[panel] < high; panel++) {
      const [left, right] = [edges[panel], edges[panel + 1]]
      const start = Math.max(left, low)
      const share = Math.max(0, Math.min(right, high) - start) / (right - left)
      const [first, count] = [quadrature.firstNodeOf(panel), quadrature.ruleOf(panel).nodes.length]
      const end = ends[start > left ? 0 : 1]
      for (let j = 0; j < count && share > 0; j++) {
        const weight = sign * share * weights[first + j]
        if (share === 1) whole[i * nodes.length + first + j] = weight
        else {
          end.points[i * size + j] = start + share * (nodes[first + j] - left)
          end.weights[i * size + j] = weight
        }
      }
    }
  }
  return { whole, ends: ends.filter((end) => end.weights.some((weight) => weight !== 0)) }
}
