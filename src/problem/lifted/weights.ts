// The weights of the pieces of a kink, which x alone does not tell. The proximal step from x does: a solution stays in
// place, and the step's weights are then its own.
import { assemble, forEachEntry, type Matrix, multiply } from '../../linalg/matrix.js'
import { absolute, largest, minus, type Vector } from '../../linalg/vector.js'
import { AffineInequality, finish } from '../../program/affine-inequality.js'
import { type SmoothConstraints, tangentsAt } from '../../program/smooth-constraints.js'
import type { Operator } from '../../space/operator/operator.js'

/** The step's matrix: the part of J by which the weights push, its negative transpose, and any positive diagonal. */
function stepMatrix(J: Matrix, forces: Vector, z: Vector, isWeight: Uint8Array): Matrix {
  const sizes = absolute(forces)
  forEachEntry(J, (i, j, value) => {
    if (isWeight[j]) sizes[i] += Math.abs(value)
  })
  const [length, typical] = [Math.max(1, largest(z)), largest(sizes) || 1]
  return assemble(J.rows, J.columns, (put) => {
    for (let j = 0; j < z.length; j++) if (!isWeight[j]) put(j, j, (sizes[j] || typical) / length)
    forEachEntry(J, (i, j, value) => {
      if (isWeight[i] || !isWeight[j]) return
      put(i, j, value)
      put(j, i, -value)
    })
  })
}

/** Sets the coordinates `weights` of z. They keep their guesses where F is undefined or the set is empty. */
export function weigh(
  z: Vector,
  weights: readonly number[],
  force: Operator<Vector>,
  constraints: SmoothConstraints,
): Vector {
  const [forces, J] = [force(z), force.jacobian?.(z)]
  if (!J) return z
  const isWeight = new Uint8Array(z.length)
  for (const j of weights) isWeight[j] = 1
  const M = stepMatrix(J, forces, z, isWeight)
  const q = minus(forces, multiply(M, z))
  const linear = tangentsAt(constraints, z)
  if (!linear || !q.every(Number.isFinite)) return z
  const { point } = finish(new AffineInequality(M, linear).solve(q, { x: z.slice() }))
  if (point) for (const j of weights) z[j] = point.x[j]
  return z
}
