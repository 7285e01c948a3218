/**
 * The projection onto any intersection, by the method of multipliers. Each constraint exerts a force on y, normal to it
 * at a point close by. The search ends on the optimality conditions: those points are y and the forces add up to z − y,
 * both up to rounding. It never ends because y has stopped moving, which it can do far from the answer.
 */
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import { openWorkspace } from '../../../space/workspace.js'
import { type Curve, isApex } from '../curve.js'
import { horizon, roundingShare } from '../cut.js'
import { inexactProjection, noCommonPoint } from '../failure.js'
import { minimise } from './quasi-newton.js'

interface Pull<V> {
  readonly force: V
  /** How far y is from the point where the force is normal. */
  readonly miss: number
  /** Each member w of a set has ⟨force, y − w⟩ ≥ gap. */
  readonly gap: number
}

/** A constraint or a penalty, with its multiplier. */
export interface Term<V> {
  readonly kind: 'set' | 'curve' | 'penalty'
  /** Starts a round at y, and returns the force at any point. A stiffer term holds the point closer. */
  readonly stiffen: (y: V, stiffness: number) => (y: V) => V
  /** Ends the round: the force at y becomes the multiplier. */
  readonly settle: (y: V, stiffness: number) => Pull<V>
  readonly scaleMultiplier: (factor: number) => void
  /** No member of its set is farther from y than this. */
  readonly reach?: (y: V) => number
}

/** The term of a projection, or of a proximal map, which also uses the step. */
export function proximalTerm<V>(
  H: HilbertSpace<V>,
  prox: (v: V, step: number) => V,
  kind: 'set' | 'penalty' = 'set',
): Term<V> & { readonly multiplier: () => V } {
  let multiplier = H.zero
  const pull = (y: V, stiffness: number): { force: V; foot: V } => {
    const v = H.combine(1, y, 1 / stiffness, multiplier)
    const foot = prox(v, 1 / stiffness)
    return { force: H.scale(stiffness, H.subtract(v, foot)), foot }
  }
  return {
    kind,
    multiplier: () => multiplier,
    stiffen: (_y, stiffness) => (y) => pull(y, stiffness).force,
    settle: (y, stiffness) => {
      const { force, foot } = pull(y, stiffness)
      const offset = H.subtract(y, foot)
      multiplier = force
      return { force, miss: H.norm(offset), gap: H.inner(force, offset) }
    },
    scaleMultiplier: (factor) => {
      multiplier = factor > 0 ? H.scale(factor, multiplier) : H.zero
    },
  }
}

/** The term of a smooth constraint. Outside its domain it goes on along its tangent at confine(y). */
export function curveTerm<V>(H: HilbertSpace<V>, curve: Curve<V>, confine: (y: V) => V): Term<V> {
  let multiplier = 0
  let slope = 1
  const local = (y: V): { excess: number; gradient: () => V } => {
    const excess = curve.excess(y)
    if (!Number.isNaN(excess)) return { excess, gradient: () => curve.gradient(y) }
    const foot = confine(y)
    const gradient = curve.gradient(foot)
    return { excess: curve.excess(foot) + H.inner(gradient, H.subtract(y, foot)), gradient: () => gradient }
  }
  const pull = (y: V, stiffness: number): { force: V; excess: number; strength: number } => {
    const { excess, gradient } = local(y)
    const strength = Math.max(0, multiplier + (stiffness * (excess / slope)) / slope)
    return { force: strength === 0 ? H.zero : H.scale(strength, gradient()), excess, strength }
  }
  return {
    kind: 'curve',
    stiffen: (y, stiffness) => {
      const { excess, gradient } = local(y)
      const estimate = H.norm(gradient()) || Math.abs(excess) / H.norm(y)
      if (estimate > 0 && estimate < Infinity) slope = estimate
      return (point) => pull(point, stiffness).force
    },
    settle: (y, stiffness) => {
      const { force, excess, strength } = pull(y, stiffness)
      multiplier = strength
      const gap = strength > 0 ? strength * excess : 0
      return { force, miss: strength > 0 ? Math.abs(excess) / slope : 0, gap }
    },
    scaleMultiplier: (factor) => {
      multiplier = factor > 0 ? factor * multiplier : 0
    },
  }
}

interface Total {
  /** The norm of the sum of the forces, and the sum of their norms. */
  readonly residual: number
  readonly load: number
  /** No member of all the sets is nearer to y than gap / residual, as the sum of their supporting half-spaces shows. */
  readonly gap: number
}

function totalOf<V>(H: HilbertSpace<V>, pulls: readonly Pull<V>[], start: V = H.zero): Total {
  return {
    residual: H.norm(pulls.reduce((sum, { force }) => H.add(sum, force), start)),
    load: pulls.reduce((sum, { force }) => sum + H.norm(force), 0),
    gap: pulls.reduce((sum, { gap }) => sum + gap, 0),
  }
}

/** Forces cancel if this share of them is left. A function rounds at the size of its own terms, which y does not show. */
const cancelled = 1e-12

/**
 * Whether the sets are seen to have no common point. Near `start`, their forces come as close to cancelling as they can.
 * They prove it if the half-space that they add up to misses a ball, or if they cancel up to rounding.
 */
function areApart<V>(H: HilbertSpace<V>, sets: readonly Term<V>[], start: V): boolean {
  const forget = (): void => {
    for (const term of sets) term.scaleMultiplier(0)
  }
  const isProof = (y: V): boolean => {
    const pulls = sets.map((term) => term.settle(y, 1))
    forget()
    const { residual, load, gap } = totalOf(H, pulls)
    const size = pulls.reduce((sum, { miss }) => sum + miss, H.norm(y))
    const rounding = roundingShare * size * sets.length + cancelled * load
    const distance = gap / Math.max(residual, Number.EPSILON * size)
    return (
      sets.some(({ reach }) => reach && distance > 2 * reach(y)) || (residual <= rounding && distance > horizon * size)
    )
  }
  forget()
  const forces = sets.map((term) => term.stiffen(start, 1))
  const imbalance = (point: V): V => forces.reduce((sum, force) => H.add(sum, force(point)), H.zero)
  return isProof(minimise(H, openWorkspace(H), imbalance, start, { stiffness: 1, suffices: isProof }))
}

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
  const sets = terms.filter(({ kind }) => kind !== 'penalty')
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
    const progress = Math.max(...pulls.map((pull) => pull.miss)) / miss
    miss = Math.max(...pulls.map((pull) => pull.miss))
    load = newLoad
    if (!Number.isFinite(residual + miss)) break
    const slack = Math.min(mostSlack, 2 ** stuck)
    const isClose = miss <= closeMiss * slack * Math.max(H.norm(y), leastSize)
    if (isClose && residual <= Math.min(8 * slack * rounding, ofPoints * (H.norm(z) + H.norm(y)) + ofLoad * load))
      return { y, load }
    if (isApex(H, y, z, holdsOrigin)) {
      if (sets.length < terms.length) balanceAtApex(H, terms, pulls, z)
      return { y: H.zero, load }
    }
    const ofSets = totalOf(
      H,
      pulls.filter((_, k) => terms[k].kind !== 'penalty'),
    )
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
