// The optimality conditions of a field under explicit constraints, which need no projection.

import { chained } from '../../linalg/blocks.js'
import { diagonalMatrix, type Matrix, multiply, multiplyTransposed } from '../../linalg/matrix.js'
import { combineMatrices, stackRows, transpose } from '../../linalg/matrix-algebra.js'
import { seededRandom } from '../../linalg/random.js'
import { absolute, combineInto, largest, raiseTo, type Vector } from '../../linalg/vector.js'
import { type AffineAnswer, AffineInequality, type PrimalDual } from '../../program/affine-inequality.js'
import type { LinearConstraints } from '../../program/constraints.js'
import type { Conditions } from '../../set/description/conditions.js'
import { Differences, type Jacobian } from './differences.js'
import type { Field } from './field.js'
import { movesWithin } from './probes.js'
import { unitsOf } from './sizes.js'
import { termsOf } from './terms.js'

/** What is known at a point within the bounds. The constraints' rows are the linear ones, then the curves. */
export interface Station {
  readonly x: Vector
  /** The rows of F. */
  readonly force: Vector
  /** The value of each constraint's row, and its gradient. */
  readonly levels: Vector
  readonly normals: Matrix
}

/** A kink is looked for within this share of each unknown. */
const kinkShare = 1e-6

export class Optimality {
  /** The limits of the constraints' rows. */
  readonly low: Vector
  readonly high: Vector
  private bending: { readonly differences: Differences; weights: Vector } | undefined

  constructor(
    readonly field: Field,
    readonly conditions: Conditions,
  ) {
    const { linear, curves } = conditions
    const count = curves?.count ?? 0
    this.low = count > 0 ? chained([linear.rowLower, new Float64Array(count).fill(-Infinity)]) : linear.rowLower
    this.high = count > 0 ? chained([linear.rowUpper, new Float64Array(count)]) : linear.rowUpper
  }

  /** Undefined where F or a constraint is. */
  at(x: Vector, force?: Vector): Station | undefined {
    const { linear, curves } = this.conditions
    let [levels, normals] = [multiply(linear.A, x), linear.A]
    if (curves) {
      levels = chained([levels, curves.values(x)])
      if (!Number.isFinite(largest(levels))) return undefined
      normals = stackRows(x.length, [normals, curves.jacobian(x)])
      if (!Number.isFinite(largest(normals.values))) return undefined
    }
    const rows = force ?? this.field.rows(x)
    return Number.isFinite(largest(rows)) ? { x, force: rows, levels, normals } : undefined
  }

  /** What is left of F when the multipliers y have pushed back. The bounds must take it up. */
  unbalanced({ force, normals }: Station, y: Vector): Vector {
    if (y.length === 0) return force
    const push = multiplyTransposed(normals, y)
    return combineInto(push, 1, force, 1, push)
  }

  /** The constraints with each curve replaced by its tangent, which every point of the set meets. */
  tangents({ x, levels, normals }: Station): LinearConstraints {
    const { linear, curves } = this.conditions
    if (!curves) return linear
    const rowUpper = multiply(normals, x).map((along, k) => (k < linear.A.rows ? this.high[k] : along - levels[k]))
    return { ...linear, A: normals, rowLower: this.low, rowUpper }
  }

  /** The Jacobian of `unbalanced`: that of F, and the curvature of the curves that y presses on. */
  stiffness({ x }: Station, y: Vector, ofField: Jacobian): Jacobian {
    const { linear, curves } = this.conditions
    if (!curves) return ofField
    const weights = y.subarray(linear.A.rows).map((weight) => Math.max(0, weight))
    if (largest(weights) === 0) return ofField
    const known = curves.hessian(x, weights)
    const isKnown = known && Number.isFinite(largest(known.values))
    const found = isKnown ? { matrix: known, accuracy: 0 } : this.bendingByDifferences(x, weights)
    if (!found) return ofField
    const accuracy = Math.max(ofField.accuracy, found.accuracy)
    return { matrix: combineMatrices(1, ofField.matrix, 1, found.matrix), accuracy }
  }

  /** Whether the curves have a gradient at x that holds nearby too. At a kink or an apex they need have no multipliers. */
  isSmoothAt(x: Vector): boolean {
    const { curves } = this.conditions
    if (!curves) return true

    const here = curves.jacobian(x)
    const reach = x.map((entry) => (kinkShare / 2) * (entry || largest(x) || 1))
    const move = movesWithin(reach, seededRandom(1))
    const slopes = termsOf(here, move)
    return [1, -1].every((sign) => {
      const there = curves.jacobian(combineInto(x.slice(), 1, x, sign, move))
      return termsOf(combineMatrices(1, here, -1, there), move).every(
        (turn, k) => turn <= Math.sqrt(kinkShare) * slopes[k],
      )
    })
  }

  private bendingByDifferences(x: Vector, weights: Vector): Jacobian | undefined {
    const { linear, curves } = this.conditions
    const push = (at: Vector): Vector =>
      multiplyTransposed(curves?.jacobian(at) as Matrix, this.bending?.weights as Vector)
    this.bending ??= { differences: new Differences(push, linear), weights }
    this.bending.weights = weights
    return this.bending.differences.at(x, push(x))
  }
}

/** Sizes for the unknowns, and for the terms of F's rows and of the constraints' rows. */
export interface Balance {
  readonly sizes: Vector
  readonly forces: Vector
  readonly levels: Vector
}

/** How far each row is from its nearer limit. */
function roomOf({ low, high }: Pick<Optimality, 'low' | 'high'>, levels: Vector): Vector {
  return levels.map((level, i) => Math.min(Math.abs(low[i] - level), Math.abs(high[i] - level)))
}

/** The units of the conditions near a station, where M is their stiffness. No size is below `least`. */
export function balanceOf(
  station: Station,
  y: Vector,
  M: Matrix,
  limits: Pick<Optimality, 'low' | 'high'>,
  least?: Vector,
): Balance {
  const { x, force, normals } = station
  const n = x.length
  const point = least ? raiseTo(absolute(x), least) : x
  const loads =
    y.length === 0 ? force : chained([termsOf(transpose(normals), y, force), roomOf(limits, station.levels)])
  const { sizes, terms } = unitsOf(y.length === 0 ? M : stackRows(n, [M, normals]), point, loads)
  // A row with no terms at all is given the work that the others do.
  let work = 0
  for (let j = 0; j < n; j++) work = Math.max(work, sizes[j] * terms[j])
  for (let j = 0; j < n; j++) terms[j] ||= (work || 1) / sizes[j]
  return { sizes, forces: terms.subarray(0, n), levels: terms.subarray(n) }
}

/** M + share · diag(forces / sizes): the matrix of a proximal step that treats all the unknowns alike. */
export function damped(M: Matrix, { sizes, forces }: Balance, share: number): Matrix {
  return combineMatrices(1, M, share, diagonalMatrix(forces.map((force, j) => force / sizes[j])))
}

/** The linearised problem with the matrix M, solved from the station. */
export function solveLinearised(
  optimality: Optimality,
  station: Station,
  M: Matrix,
  guess: Partial<PrimalDual>,
): Generator<void, AffineAnswer> {
  const q = multiply(M, station.x)
  combineInto(q, 1, station.force, -1, q)
  return new AffineInequality(M, optimality.tangents(station), optimality.field.mesh).solve(q, {
    ...guess,
    x: station.x,
  })
}
