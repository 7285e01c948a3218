// What Newton's steps and those of least squares share: fitted units, and the rules by which they end.

import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { mostNewtonSteps, vanished } from '../linearise/newton-steps.js'
import { roundingLevel } from '../linearise/rounding.js'
import { type Units, unitsOf } from '../linearise/sizes.js'
import { termsOf, worstAgainst } from '../linearise/terms.js'
import type { Point, System } from './system.js'

/** F near a point. */
export interface Tangent extends Point, Units {
  readonly J: Matrix
}

/** The next point; undefined if there is no better one. */
export type Stepper = (here: Tangent) => Point | undefined

export interface Reached<V = Vector> extends Point<V> {
  /** A guess at the relative residual. */
  readonly misfit: number
  readonly isCandidate: boolean
}

/** The steps in a row that may fail to halve the residual. */
export const patience = 20

/** The Euclidean length, with each entry in its own unit. */
export function lengthIn(units: Vector, v: Vector): number {
  let square = 0
  for (let i = 0; i < v.length; i++) square += (v[i] / (units[i] || 1)) ** 2
  return Math.sqrt(square)
}

/** Steps for as long as they gain, and returns the last point. */
export function* descend({ field }: System, from: Point, step: Stepper, tolerance: number): Generator<Reached, Point> {
  let [here, mark, isNear, isOffered, misfit] = [from, from.value, false, false, 1]
  for (let k = 0, idle = 0; k < mostNewtonSteps && idle < patience; k++, idle++) {
    const J = field.jacobian(here.x, here.value)?.matrix
    if (!J) break
    const { sizes, terms } = unitsOf(J, here.x, here.value)
    const next = worstAgainst(here.value, termsOf(J, here.x)) > Number.EPSILON && step({ ...here, J, sizes, terms })
    const { x, value } = next || here
    const way = sizes.map((size, j) => Math.max(size, Math.abs(from.x[j])))
    isNear = worstAgainst(value, termsOf(J, way)) <= Math.sqrt(tolerance)
    misfit = worstAgainst(value, termsOf(J, x, value))
    if (!next) break
    const hasVanished = x.every((entry, j) => Math.abs(entry - here.x[j]) <= vanished * tolerance * way[j])
    if (lengthIn(terms, value) < lengthIn(terms, mark) / 2) [mark, idle] = [value, 0]
    here = next
    const isCandidate: boolean = isNear && !isOffered && (misfit <= roundingLevel || hasVanished)
    isOffered ||= isCandidate
    yield { x, value, misfit, isCandidate }
  }
  if (isNear) yield { ...here, misfit, isCandidate: true }
  return here
}
