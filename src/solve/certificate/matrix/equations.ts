// Near a point, the problem is a square system of equations: those of the unknowns and constraints that are not idle.

import { chained } from '../../../linalg/blocks.js'
import { type Matrix, multiply, RowWriter } from '../../../linalg/matrix.js'
import { countNonzeros, toDense } from '../../../linalg/matrix-algebra.js'
import type { Mesh } from '../../../linalg/multigrid/mesh.js'
import { absolute, combineInto, dot, gathered, minus, scattered, type Vector } from '../../../linalg/vector.js'
import type { PrimalDual } from '../../../program/affine-inequality.js'
import { saddleMatrix } from '../../../program/primal-dual/kkt.js'
import type { Bounds, Jacobian } from '../../linearise/differences.js'
import type { Optimality, Station } from '../../linearise/optimality.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { termsOf } from '../../linearise/terms.js'

export interface Equations {
  /** How many of the unknowns are coordinates. Multipliers follow them. */
  readonly count: number
  readonly point: Vector
  /** The residual at `point`, and its Jacobian there. */
  readonly value: Vector
  readonly jacobian: Jacobian
  /** Not finite where the problem is undefined. */
  readonly residual: (w: Vector) => Vector
  readonly isAffine?: boolean
  readonly bounds?: Bounds
  /** Where the coordinates lie, if they are values of functions that have derivatives. */
  readonly mesh?: Mesh
  /** For each coordinate the bound that holds it, in place of its equation; NaN if none does. */
  readonly held?: Vector
  /** For each multiplier the sign that it must keep; 0 for that of an equation. */
  readonly signs?: readonly number[]
}

/** [M Aᵀ; A 0], for the given rows of A. */
function bordered(M: Matrix, A: Matrix, rows: readonly number[]): Matrix {
  if (rows.length === 0) return M
  const chosen = new RowWriter(rows.length, A.columns, countNonzeros(A))
  for (const i of rows) chosen.copyRow(A, i)
  const K = saddleMatrix(M, chosen.finish())
  return K.values.length > (K.rows * K.rows) / 4 ? toDense(K) : K
}

/** Multipliers this many times larger than F mostly push against each other, and their rounding would hide it. */
const mostCancellation = 1e10

function cancelEachOther({ x, force, normals }: Station, J: Matrix, y: Vector): boolean {
  return dot(termsOf(normals, x), absolute(y)) > mostCancellation * dot(termsOf(J, x, force), absolute(x))
}

/** The rows that are pushed on from the right side, or broken: each with its limit, and the sign of its multiplier. */
function bindingRows(
  { low, high }: Optimality,
  { x, levels, normals }: Station,
  { y, sides }: PrimalDual,
): Record<'rows' | 'limits' | 'signs', number[]> {
  const terms = termsOf(normals, x)
  const [rows, limits, signs]: number[][] = [[], [], []]
  for (let i = 0, k = x.length; i < levels.length; i++, k++) {
    const pushed = low[i] === high[i] ? -1 : y[i] * sides[k] > 0 ? sides[k] : 0
    const rounding = roundingLevel * terms[i]
    const side = pushed || (levels[i] > high[i] + rounding ? 1 : levels[i] < low[i] - rounding ? -1 : 0)
    if (side === 0) continue
    rows.push(i)
    signs.push(low[i] === high[i] ? 0 : side)
    limits.push(side > 0 ? high[i] : low[i])
  }
  return { rows, limits, signs }
}

function heldBounds({ lower, upper }: Bounds, sides: Int8Array, forces: Vector, terms: Vector): Vector {
  const held = new Float64Array(lower.length).fill(Number.NaN)
  for (let j = 0; j < held.length; j++) {
    const isPushed = -sides[j] * forces[j] > roundingLevel * terms[j]
    if (lower[j] === upper[j] || isPushed) held[j] = sides[j] > 0 ? upper[j] : lower[j]
  }
  return held
}

/**
 * The equations of the face on which the linearised problem has its `solution`. A bound or a constraint counts only if
 * it is pushed on from the right side, or broken. So whatever `solution` is, a point that meets the equations meets every
 * optimality condition. `multipliers` reads those of all the rows from a point of the equations.
 */
export function faceEquations(
  optimality: Optimality,
  station: Station,
  ofField: Jacobian,
  solution: PrimalDual,
): Equations & { readonly multipliers: (w: Vector) => Vector } {
  const { conditions } = optimality
  const { x, levels, normals } = station
  const n = x.length
  const stiffness = optimality.stiffness(station, solution.y, ofField)
  const { rows, limits, signs } = bindingRows(optimality, station, solution)
  const multipliers = (w: Vector): Vector => scattered(w.subarray(n), rows, levels.length)
  const wanted = Float64Array.from(limits)
  const residualOf = (at: Station, w: Vector): Vector => {
    const unbalanced = optimality.unbalanced(at, multipliers(w))
    if (rows.length === 0) return unbalanced
    const found = gathered(at.levels, rows)
    return chained([unbalanced, combineInto(found, 1, found, -1, wanted)])
  }
  const isKept = rows.length > 0 && !cancelEachOther(station, ofField.matrix, solution.y)
  const point =
    rows.length === 0 ? x : chained([x, isKept ? gathered(solution.y, rows) : new Float64Array(rows.length)])
  const matrix = bordered(stiffness.matrix, normals, rows)
  const value = residualOf(station, point)

  const terms = termsOf(matrix, point, value)
  const moved = solution.x === x ? undefined : multiply(stiffness.matrix, minus(solution.x, x))
  const forces = moved ? combineInto(moved, 1, value, 1, moved) : value
  const held = heldBounds(conditions.linear, solution.sides, forces, terms)
  const residual = (w: Vector): Vector => {
    const at = optimality.at(w.slice(0, n))
    return at ? residualOf(at, w) : w.map(() => Number.NaN)
  }
  const jacobian = { matrix, accuracy: stiffness.accuracy }
  const isAffine = optimality.field.kind === 'affine' && !conditions.curves
  const { mesh } = optimality.field
  return {
    count: n,
    isAffine,
    mesh,
    point,
    value,
    jacobian,
    residual,
    bounds: conditions.linear,
    held,
    signs,
    multipliers,
  }
}
