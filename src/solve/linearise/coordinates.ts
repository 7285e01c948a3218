// A run's problem as Newton's method and the certificate see it: on coordinates, and where it can be, smooth and explicit.

import { withAnyNumbers } from '../../argument/checks.js'
import { checkpoint } from '../../linalg/checkpoint.js'
import type { Vector } from '../../linalg/vector.js'
import { operatorOf } from '../../problem/bifunction.js'
import { liftedOf } from '../../problem/lifted/lifted-problem.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { onCoordinates } from '../../problem/restate/on-chart.js'
import { type Conditions, conditionsOf } from '../../set/description/conditions.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { once } from '../../space/memo.js'
import type { Operator } from '../../space/operator/operator.js'
import { innerOracle, undefinedOutside } from '../run/inner-problem.js'
import { fieldOf } from './field.js'
import { Optimality } from './optimality.js'

/** A problem in another space, and the way there and back. */
export interface View<V, W> {
  readonly oracle: OpenProblem<W>
  readonly to: (x: V) => W
  readonly from: (w: W) => V
}

export interface OnCoordinates<V> extends View<V, Vector> {
  readonly H: CoordinateSpace
}

/** With its constraints written out. Kinks have become unknowns that follow the problem's own. */
export interface Explicit<V> extends OnCoordinates<V> {
  readonly optimality: Optimality
  readonly isLifted: boolean
}

export function coordinatesOf<V>(oracle: OpenProblem<V>): OnCoordinates<V> | undefined {
  const flat = onCoordinates(oracle.problem)
  if (!flat) return undefined
  const { problem, flatten, restore } = flat
  const isOwn = problem === (oracle.problem as unknown)
  const own = isOwn ? (oracle as unknown as OpenProblem<Vector>) : innerOracle(oracle, problem, flatten(oracle.start))
  return { oracle: own, H: problem.space as CoordinateSpace, to: flatten, from: restore }
}

/** The conditions of `F` on the oracle's set.  */
export function optimalityOf(
  { problem, f }: OpenProblem<Vector>,
  conditions: Conditions,
  F: (x: Vector) => Vector,
  offers?: Problem<Vector>['bifunction']['operator'],
): Optimality {
  const guarded = (map: (x: Vector) => Vector): typeof map =>
    undefinedOutside(problem, (x) => withAnyNumbers(() => map(x)))
  const own = offers?.form
  const counted = (x: Vector): Vector => {
    f.tally.count++
    checkpoint()
    return (own as Operator<Vector>)(x)
  }
  const offered = own ? Object.assign(guarded(F), { form: Object.assign(guarded(counted), own) }) : offers
  return new Optimality(fieldOf(problem.space as CoordinateSpace, guarded(F), offered, conditions.linear), conditions)
}

/** Undefined if the set or the penalty is known only by its projection or its proximal map. */
function explicitOf<V>(flat: OnCoordinates<V>): Explicit<V> | undefined {
  const lifted = liftedOf(flat.oracle.problem)
  const problem = lifted?.problem ?? flat.oracle.problem
  const { structure } = problem.bifunction
  const conditions = problem.penalty || structure?.kind === 'multivalued' ? undefined : conditionsOf(problem.set)
  if (!conditions) return undefined
  const oracle = lifted ? innerOracle(flat.oracle, problem, lifted.lift(flat.oracle.start.slice())) : flat.oracle
  const optimality = optimalityOf(oracle, conditions, oracle.operator, operatorOf(problem.bifunction))
  if (!lifted) return { ...flat, optimality, isLifted: false }
  const to = (x: V): Vector => lifted.lift(flat.to(x))
  const from = (v: Vector): V => flat.from(v.slice(0, flat.H.dimension))
  return { oracle, H: problem.space as CoordinateSpace, to, from, optimality, isLifted: true }
}

/** The forms of one problem, which `auto` and the certificate share. Each is made when first asked for, if it can be. */
export interface Forms<V> {
  readonly oracle: OpenProblem<V>
  readonly flat: () => OnCoordinates<V> | undefined
  readonly explicit: () => Explicit<V> | undefined
}

export function formsOf<V>(oracle: OpenProblem<V>): Forms<V> {
  const flat = once(() => coordinatesOf(oracle))
  const explicit = once(() => {
    const own = flat()
    return own && explicitOf(own)
  })
  return { oracle, flat, explicit }
}
