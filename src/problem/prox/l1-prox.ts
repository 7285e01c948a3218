// The prox step of an ℓ¹ penalty on a polyhedron.
import { chained } from '../../linalg/blocks.js'
import { multiplyTransposed } from '../../linalg/matrix.js'
import { largest, type Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import type { Resolvent } from '../../set/projection/cut.js'
import { quadraticProgram } from '../../set/projection/quadratic-program.js'
import { splitBySign } from '../../set/projection/sign-split.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { Workspace } from '../../space/workspace.js'

/** An entry below this share of the largest is 0 but for rounding. */
const zeroShare = 1e-14

/**
 * The step of Σ ratesᵢ |yᵢ|, under a diagonal inner product. With y = p − q the penalty is linear. Unlike the lifted
 * program, this one is strictly convex, so the dense method solves it, and from any distance.
 */
export function openL1Prox(work: Workspace<Vector>, rates: Vector, within: LinearConstraints): Resolvent<Vector> {
  const H = work.space as CoordinateSpace
  const [n, weights] = [H.dimension, H.metric.weights as Vector]
  const hessian = chained([weights, weights])
  const program = quadraticProgram(work, hessian, splitBySign(within))
  program.setHessian(hessian)
  const [linear, parts] = [new Float64Array(2 * n), new Float64Array(2 * n)]
  return (z, step) => {
    for (let j = 0; j < n; j++) {
      linear[j] = step * rates[j] - weights[j] * z[j]
      linear[n + j] = step * rates[j] + weights[j] * z[j]
    }
    program.minimise(linear, parts)
    const [y, multipliers] = [H.allocate(), program.rowMultipliers()]
    for (let j = 0; j < n; j++) y[j] = parts[j] - parts[n + j]
    const s = (): Vector => {
      const [pushes, zero] = [multiplyTransposed(within.A, multipliers), zeroShare * largest(y)]
      return rates.map((rate, j) => {
        if (Math.abs(y[j]) > zero) return (Math.sign(y[j]) * rate) / weights[j]
        // At 0, the slope is whatever the rows leave of the pull of z.
        return Math.max(-rate, Math.min(rate, (weights[j] * z[j] - pushes[j]) / step)) / weights[j]
      })
    }
    return { y, s }
  }
}
