// The forces that sets, curves and a penalty exert in the method of multipliers, and what those prove.
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import { openWorkspace } from '../../../space/workspace.js'
import type { Curve } from '../curve.js'
import { horizon, roundingShare } from '../cut.js'
import { minimise } from './quasi-newton.js'

export interface Pull<V> {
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

export function totalOf<V>(H: HilbertSpace<V>, pulls: readonly Pull<V>[], start: V = H.zero): Total {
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
export function areApart<V>(H: HilbertSpace<V>, sets: readonly Term<V>[], start: V): boolean {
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
