import { type Matrix, multiply, multiplyTransposed } from '../linalg/matrix.js'
import { diagonalOf } from '../linalg/matrix-algebra.js'
import { largest, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { type SaddleSystem, saddleSystem } from './saddle-system.js'

/**
 * The optimality conditions of ⟨Mx + q, y − x⟩ ≥ 0 under linear constraints, for one M and many q. A point is one vector:
 * the n coordinates, then a multiplier for each row. `low` and `high` bound the coordinates, then the rows.
 */
export interface Kkt {
  readonly n: number
  readonly M: Matrix
  readonly A: Matrix
  readonly low: Vector
  readonly high: Vector
  readonly system: SaddleSystem
  /** M's diagonal, with a typical value where it is not positive. */
  readonly stiffness: Vector
  /** Added to the system's diagonal. Refinement removes its effect, and picks a nearby solution where there are many. */
  readonly damping: Vector
}

export function joined(first: Vector, second: Vector): Vector {
  const both = new Float64Array(first.length + second.length)
  both.set(first)
  both.set(second, first.length)
  return both
}

/** Undefined if the problem is too large to factorise. Where there are rows, the data should be scaled to about 1. */
export function kktOf(M: Matrix, { lower, upper, A, rowLower, rowUpper }: LinearConstraints): Kkt | undefined {
  const system = saddleSystem(M, A)
  if (!system) return undefined
  const stiffness = diagonalOf(M)
  const typical = A.rows > 0 ? 1 : largest(stiffness) || largest(M.values) || 1
  const damping = new Float64Array(M.rows + A.rows).fill(system.regularisation)
  for (let j = 0; j < M.rows; j++) {
    const isStiff = stiffness[j] > (A.rows > 0 ? system.regularisation : 0)
    damping[j] = isStiff ? (M.kind === 'dense' ? 1e-11 : 1e-14) * stiffness[j] : system.regularisation * typical
    if (!isStiff) stiffness[j] = typical
  }
  return { n: M.rows, M, A, low: joined(lower, rowLower), high: joined(upper, rowUpper), system, stiffness, damping }
}

/** out = (Mx + Aᵀy, Ax) for the point (x, y). */
export function applyKkt({ n, M, A }: Kkt, point: Vector, out: Vector): Vector {
  if (A.rows === 0) return multiply(M, point, out)
  const x = point.subarray(0, n)
  const pull = multiplyTransposed(A, point.subarray(n))
  multiply(M, x, out)
  for (let j = 0; j < n; j++) out[j] += pull[j]
  multiply(A, x, out.subarray(n))
  return out
}
