// Names the constraints that leave a set empty.

import { chained } from '../../linalg/blocks.js'
import { identityMatrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type AffineAnswer, AffineInequality, finish } from '../../program/affine-inequality.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { tangentsAt } from '../../program/smooth-constraints.js'
import type { Conditions } from '../../set/description/conditions.js'

/** Tangents close in on a gap between convex curves about as fast as halving does. */
const mostRounds = 40

/** Weights under which the constraints add up to a contradiction. A curve enters by ever more of its tangents. */
export function contradictionIn({ linear, curves }: Conditions): Vector | undefined {
  const n = linear.lower.length
  const [zero, straight] = [new Float64Array(n), n + linear.A.rows]
  const identity = identityMatrix(n)
  let cuts: LinearConstraints | undefined = linear
  for (let round = 0; cuts && round < mostRounds; round++) {
    const answer: AffineAnswer = finish(new AffineInequality(identity, cuts).solve(zero, { x: zero }))
    if (answer.outcome === 'empty') {
      const weights = chained([answer.weights.subarray(0, straight), new Float64Array(curves?.count ?? 0)])
      for (let k = straight; curves && k < answer.weights.length; k++)
        weights[straight + ((k - straight) % curves.count)] += answer.weights[k]
      return weights
    }
    cuts = curves && answer.point && tangentsAt({ linear: cuts, curves }, answer.point.x)
  }
  return undefined
}

/** The constraints that have a weight: rows first, then bounds. */
export function namesIn({ linear: { lower, upper }, nameOf }: Conditions, weights: Vector): string[] {
  const isRow = (k: number): number => Number(k >= lower.length)
  const sidesOf = (k: number): number[] => (lower[k] > upper[k] ? [-1, 1] : [Math.sign(weights[k])])
  const used = [...weights.keys()].filter((k) => weights[k] !== 0).sort((a, b) => isRow(b) - isRow(a) || a - b)
  return [...new Set(used.flatMap((k) => sidesOf(k).map((side) => nameOf(k, side))))]
}
