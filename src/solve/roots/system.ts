// Equations as the search for a root and its certificate see them: F, and the set that the root must lie in.

import { multiply } from '../../linalg/matrix.js'
import { clampInto, largest, type Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { type ConvexSet, openSet } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import { type OnCoordinates, optimalityOf } from '../linearise/coordinates.js'
import type { Field } from '../linearise/field.js'
import { lastDigits } from '../linearise/rounding.js'
import { termsOf } from '../linearise/terms.js'

/** The set of `equations`. Undefined for any other problem, and for equations to which something has been added. */
export function setOfRoots<V>({
  rootsIn,
  set,
  penalty,
  selection,
  maps,
  bifunction,
}: Problem<V>): ConvexSet<V> | undefined {
  if (!rootsIn || !set.isWholeSpace || penalty || selection || bifunction.structure?.kind !== 'linear') return undefined
  const isBare = rootsIn.isWholeSpace ? maps.length === 0 : maps.length === 1 && maps[0].map === rootsIn.project
  return isBare ? rootsIn : undefined
}

/** An inequality with no set is a system of equations. A minimisation is not, since its gradient is 0 at maxima too. */
export function isFreeSystem<V>({ problem: { set, bifunction, penalty, maps } }: OpenProblem<V>): boolean {
  return set.isWholeSpace === true && bifunction.structure?.kind === 'linear' && !penalty && maps.length === 0
}

/** The oracle with that set in the place of the map that stands for it. */
export function withinSet<V>(oracle: OpenProblem<V>, rootsIn: ConvexSet<V>): OpenProblem<V> {
  const project = openSet(rootsIn, oracle.work)
  return { ...oracle, problem: { ...oracle.problem, set: rootsIn, maps: [] }, project, resolvent: project, maps: [] }
}

/** A point of the set, and F there. */
export interface Point<V = Vector> {
  readonly x: V
  readonly value: V
}

/** On coordinates. */
export interface System {
  readonly field: Field
  /** As much of the set as is linear. */
  readonly linear: LinearConstraints
  /** Whether x meets each explicit constraint against that one's own terms. A set's own test goes by the norm of x. */
  readonly meets: (x: Vector, tolerance: number) => boolean
  /** The point of the set that stands for x; undefined where F is. */
  readonly at: (x: Vector) => Point | undefined
}

export type RootSystem<V> = System & OnCoordinates<V>

export function systemOf<V>(flat: OnCoordinates<V>): RootSystem<V> {
  const { oracle } = flat
  const { set, bifunction } = oracle.problem
  const { linear, curves } = describe(set)
  const conditions = { linear, nameOf: () => '', report: () => [] }
  const { field } = optimalityOf(oracle, conditions, oracle.operator, bifunction.structure?.F)
  const meets = (x: Vector, tolerance: number): boolean => {
    const { lower, upper, A, rowLower, rowUpper } = linear
    if (!x.every((entry, j) => entry >= lower[j] && entry <= upper[j])) return false
    const terms = termsOf(A, x)
    if (multiply(A, x).some((level, i) => Math.max(rowLower[i] - level, level - rowUpper[i]) > tolerance * terms[i]))
      return false
    const excess = curves?.values(x)
    if (!curves || !excess?.some((value) => value > 0)) return true
    // A curve with no slope to be had is left to the set's own test.
    return !termsOf(curves.jacobian(x), x).some((size, k) => excess[k] > tolerance * size)
  }
  const at = (given: Vector): Point | undefined => {
    if (!Number.isFinite(largest(given))) return undefined
    // A projection would blur the small unknowns of a point that is a member already.
    const x = meets(given, lastDigits) && set.contains(given) ? given : oracle.project(given)
    clampInto(x, x, linear.lower, linear.upper)
    const value = field.rows(x)
    return Number.isFinite(largest(value)) ? { x, value } : undefined
  }
  return { ...flat, field, linear, meets, at }
}
