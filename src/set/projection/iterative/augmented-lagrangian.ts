/**
 * The projection onto any intersection, by the method of multipliers. Each constraint exerts a force on y, normal to it
 * at a point close by. The search ends on the optimality conditions: those points are y and the forces add up to z − y,
 * both up to rounding. It never ends because y has stopped moving, which it can do far from the answer.
 */
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import { openWorkspace } from '../../../space/workspace.js'
import { isApex } from '../curve.js'
import { horizon } from '../cut.js'
import { inexactProjection, noCommonPoint } from '../failure.js'
import { minimise } from './quasi-newton.js'
import { areApart, type Pull, type Term, totalOf } from './terms.js'

/** The boost of the stiffness: a stiffer round gains more, but is harder to minimise. It changes by the factor. */
const [softest, stiffest, boostFactor] = [30, 1e6, 5]
/** The share of the miss that a round leaves: below the first it may soften, above the second it must stiffen. */
const [quickProgress, slowProgress] = [0.003, 0.1]
/** A round's minimisation need only keep up with what the round can gain, which is about 1/boost. */
const innerShare = 0.1
/** A search fails after so many rounds, or after so many in a row that do not halve the miss. */
const [mostRounds, mostStuck] = [150, 12]
/** Rounds that are stuck show rounding, so each doubles what the end allows, up to this factor. */
const mostSlack = 30
/** A miss of this share of y is rounding, and only one above the second can show that the sets are apart. */
const [closeMiss, plainMiss] = [1e-14, 1e-12]
/** Stiffness magnifies rounding, but excuses no more imbalance than these shares of the points and of the forces. */
const [ofPoints, ofLoad] = [1e-9, 1e-13]

/** Where a search starts, and the sum of the sizes of the forces there. */
interface Start<V> {
  readonly y: V
  readonly load: number
}

/** The rounds of the method. Errors are measured against y, or against `leastSize` if that is more. */
function search<V>(
  H: HilbertSpace<V>,
  terms: readonly Term<V>[],
  z: V,
  start: Start<V>,
  holdsOrigin: () => boolean,
  leastSize = 0,
): Start<V> {
  const isOfSet = (_: unknown, k: number): boolean => terms[k].kind !== 'penalty'
  const sets = terms.filter(isOfSet)
  const scratch = openWorkspace(H)
  let { y, load } = start
  let [boost, miss] = [softest, Infinity]
  for (let round = 0, stuck = 0; round < mostRounds && stuck < mostStuck; round++) {
    const size = Math.max(H.norm(y), round > 0 ? miss : 0, leastSize) || H.norm(z) || 1
    // A far z presses y against the sets with a force of its distance, and the terms must be stiff in proportion.
    const stiffness = boost * Math.max(1, Math.max(H.distance(y, z), load) / size)
    const forces = terms.map((term) => term.stiffen(y, stiffness))
    const imbalance = (point: V): V => forces.reduce((sum, force) => H.add(sum, force(point)), H.subtract(point, z))
    const rounding = 2 * Number.EPSILON * stiffness * size
    y = minimise(H, scratch, imbalance, y, { reduction: innerShare / boost, floor: rounding, stiffness })
    const pulls = terms.map((term) => term.settle(y, stiffness))
    const { residual, load: newLoad } = totalOf(H, pulls, H.subtract(y, z))
    const newMiss = Math.max(...pulls.map((pull) => pull.miss))
    const progress = newMiss / miss
    ;[miss, load] = [newMiss, newLoad]
    if (!Number.isFinite(residual + miss)) break
    const slack = Math.min(mostSlack, 2 ** stuck)
    const isClose = miss <= closeMiss * slack * Math.max(H.norm(y), leastSize)
    if (isClose && residual <= Math.min(8 * slack * rounding, ofPoints * (H.norm(z) + H.norm(y)) + ofLoad * load))
      return { y, load }
    if (isApex(H, y, z, holdsOrigin)) {
      if (sets.length < terms.length) balanceAtApex(H, terms, pulls, z)
      return { y: H.zero, load }
    }
    const ofSets = totalOf(H, pulls.filter(isOfSet))
    if (miss > plainMiss * size && ofSets.gap / ofSets.residual > horizon * size) break
    stuck = progress < 0.5 && !isClose ? 0 : stuck + 1
    if (isClose || progress < quickProgress) boost = Math.max(softest, boost / boostFactor)
    else if (progress > slowProgress) boost = Math.min(stiffest, boost * boostFactor)
  }
  throw areApart(H, sets, y) ? noCommonPoint() : inexactProjection()
}

/**
 * The forces do not balance while y sinks to the origin, and that of a penalty is part of the answer. So they are sought
 * again, at the size of z. That cannot be done under a curve that pulls, since at an apex it has no gradient.
 */
function balanceAtApex<V>(H: HilbertSpace<V>, terms: readonly Term<V>[], pulls: readonly Pull<V>[], z: V): void {
  if (terms.some(({ kind }, k) => kind === 'curve' && H.norm(pulls[k].force) > 0)) return
  const others = terms.filter(({ kind }) => kind !== 'curve')
  search(H, others, z, { y: H.zero, load: totalOf(H, pulls).load }, () => false, H.norm(z))
}

/** z ↦ the point where the terms' forces add up to z − y. Each search starts from the last answer, or from `first(z)`. */
export function augmentedLagrangian<V>(
  H: HilbertSpace<V>,
  terms: readonly Term<V>[],
  first: (z: V) => V,
  holdsOrigin: () => boolean,
): (z: V) => V {
  let last: (Start<V> & { readonly distance: number }) | undefined
  return (z) => {
    const warm = last
    const factor = warm ? H.distance(warm.y, z) / warm.distance : 0
    const isWarm = warm && factor > 0 && factor < Infinity && H.norm(warm.y) > 0
    for (const term of terms) term.scaleMultiplier(isWarm ? factor : 0)
    last = undefined
    const start = isWarm ? { y: warm.y, load: factor * warm.load } : { y: first(z), load: 0 }
    const found = search(H, terms, z, start, holdsOrigin)
    last = { ...found, distance: H.distance(found.y, z) }
    return found.y
  }
}
