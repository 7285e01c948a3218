// Near a point, the problem is a square system of equations: those of the unknowns and constraints that are not idle.

import { assemble, forEachEntry, type Matrix, multiply } from '../../linalg/matrix.js'
import { toDense } from '../../linalg/matrix-algebra.js'
import { combineInto, dot, type Vector } from '../../linalg/vector.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import { joined } from '../../program/kkt.js'
import type { Bounds, Jacobian } from '../linearise/differences.js'
import type { Optimality, Station } from '../linearise/optimality.js'
import { roundingLevel, termsOf } from '../linearise/sizes.js'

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
  /** For each coordinate the bound that holds it, in place of its equation; NaN if none does. */
  readonly held?: Vector
  /** For each multiplier the sign that it must keep; 0 for that of an equation. */
  readonly signs?: readonly number[]
}

/** [M Aᵀ; A 0], for the given rows of A. */
function bordered(M: Matrix, A: Matrix, rows: readonly number[]): Matrix {
  if (rows.length === 0) return M
  const n = M.rows
  const place = new Int32Array(A.rows)
  for (const [k, i] of rows.entries()) place[i] = n + k
  const K = assemble(n + rows.length, n + rows.length, (put) => {
    forEachEntry(M, put)
    forEachEntry(A, (i, j, value) => {
      if (place[i] === 0) return
      put(place[i], j, value)
      put(j, place[i], value)
    })
  })
  return K.values.length > (K.rows * K.rows) / 4 ? toDense(K) : K
}

/** Multipliers this many times larger than F mostly push against each other, and their rounding would hide it. */
const mostCancellation = 1e10

function cancelEachOther({ x, force, normals }: Station, J: Matrix, y: Vector): boolean {
  return dot(termsOf(normals, x), y.map(Math.abs)) > mostCancellation * dot(termsOf(J, x, force), x.map(Math.abs))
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
  const { low, high, conditions } = optimality
  const { x, levels, normals } = station
  const { lower, upper } = conditions.linear
  const n = x.length
  const stiffness = optimality.stiffness(station, solution.y, ofField)
  const rowTerms = termsOf(normals, x)
  const [rows, limits, signs]: number[][] = [[], [], []]
  for (let i = 0; i < levels.length; i++) {
    const pushed = low[i] === high[i] ? -1 : solution.y[i] * solution.sides[n + i] > 0 ? solution.sides[n + i] : 0
    const rounding = roundingLevel * rowTerms[i]
    const side = pushed || (levels[i] > high[i] + rounding ? 1 : levels[i] < low[i] - rounding ? -1 : 0)
    if (side === 0) continue
    rows.push(i)
    signs.push(low[i] === high[i] ? 0 : side)
    limits.push(side > 0 ? high[i] : low[i])
  }
  const multipliers = (w: Vector): Vector => {
    const y = new Float64Array(levels.length)
    for (const [k, i] of rows.entries()) y[i] = w[n + k]
    return y
  }
  const residualOf = (at: Station, w: Vector): Vector => {
    const unbalanced = optimality.unbalanced(at, multipliers(w))
    return rows.length === 0
      ? unbalanced
      : joined(
          unbalanced,
          Float64Array.from(rows, (i, k) => at.levels[i] - limits[k]),
        )
  }
  const isKept = rows.length > 0 && !cancelEachOther(station, ofField.matrix, solution.y)
  const point =
    rows.length === 0
      ? x
      : joined(
          x,
          Float64Array.from(rows, (i) => (isKept ? solution.y[i] : 0)),
        )
  const matrix = bordered(stiffness.matrix, normals, rows)
  const value = residualOf(station, point)

  const terms = termsOf(matrix, point, value)
  const moved = solution.x === x ? undefined : multiply(stiffness.matrix, combineInto(x.slice(), 1, solution.x, -1, x))
  const held = x.map((_, j) => {
    const side = solution.sides[j]
    const isPushed = -side * (value[j] + (moved ? moved[j] : 0)) > roundingLevel * terms[j]
    return lower[j] === upper[j] || isPushed ? (side > 0 ? upper : lower)[j] : Number.NaN
  })
  const residual = (w: Vector): Vector => {
    const at = optimality.at(w.slice(0, n))
    return at ? residualOf(at, w) : w.map(() => Number.NaN)
  }
  const jacobian = { matrix, accuracy: stiffness.accuracy }
  const isAffine = optimality.field.kind === 'affine' && !conditions.curves
  return { count: n, isAffine, point, value, jacobian, residual, bounds: conditions.linear, held, signs, multipliers }
}
