// What the engines of `auto` work on.
import type { OpenProblem } from '../../problem/open-problem.js'
import type { Oracle } from '../../problem/oracle.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { once } from '../../space/memo.js'
import { type Explicit, type Forms, optimalityOf } from '../linearise/coordinates.js'
import type { Optimality } from '../linearise/optimality.js'
import { longestThrow, nudged } from '../linearise/step-limits.js'
import { stepNear, type Trial } from './projecting/trial.js'

/** A point just inside the set lies this share of its size away: clear of rounding, and far below any tolerance. */
const insideShare = 1e-13

/**
 * Every problem as `auto` sees it: 0 ∈ F(x) + ∂g(x) + N_C(x). Fixed-point maps and regularisation are terms of F, so each
 * engine is written for this one form.
 */
export interface Task<V> {
  readonly oracle: OpenProblem<V>
  readonly F: (x: V) => V
  /** The terms of F beyond the problem's own operator. */
  readonly extra?: (x: V) => V
  /** The task as explicit conditions; undefined where it has no such form. */
  readonly explicit: () => Explicit<V> | undefined
  readonly longestThrow: () => number
}

export function taskOf<V>({ oracle, explicit }: Forms<V>, tolerance: number): Task<V> {
  return { oracle, F: oracle.operator, explicit, longestThrow: once(() => longestThrow(oracle.problem, tolerance)) }
}

/** `restate` gives the conditions with the term. By default their Jacobian is found by differences. */
export function withTerm<V>(
  task: Task<V>,
  term: (x: V) => V,
  restate?: (explicit: Explicit<V>) => Optimality | undefined,
): Task<V> {
  const { oracle, extra: before } = task
  const H = oracle.space
  const extra = before ? (x: V): V => H.add(before(x), term(x)) : term
  const F = (x: V): V => H.add(oracle.operator(x), extra(x))
  const explicit = once(() => {
    const own = task.explicit()
    if (!own || (own.isLifted && !restate)) return undefined
    const { to, from } = own
    const optimality = restate
      ? restate(own)
      : optimalityOf(own.oracle, own.optimality.conditions, (v) => to(F(from(v))))
    return optimality && { ...own, optimality }
  })
  return { ...task, extra, F, explicit }
}

/**
 * Adds κΣ(x − Sⱼx) to F, where κ is the slope of F `near` a trial. For a common solution p, ⟨x − Sx, x − p⟩ ≥ ½(1 − β)‖x − Sx‖²
 * and ⟨F(x), x − p⟩ ≥ 0, so the sum still points away from p, and its zeros are exactly the common solutions.
 */
export function withMaps<V>(task: Task<V>, near: Trial<V>): Task<V> {
  const kappa = 1 / stepNear(task, near)
  const { space: H, maps } = task.oracle
  const weights = maps.map(() => kappa)
  return withTerm(task, (x) =>
    H.linearCombination(
      weights,
      maps.map(({ map }) => H.subtract(x, map(x))),
    ),
  )
}

/** Reads F a hair inside the set, which keeps clear of corners where a formula's partial derivatives mislead. */
export function readInside<V>(task: Task<V>): Task<V> {
  const { oracle } = task
  const { space: H, operator } = oracle
  return withTerm(task, (x) => H.subtract(operator(nudged(oracle, x, insideShare * sizeOf(H, x))), operator(x)))
}

/** The task for a published method. A bifunction that may have kinks keeps its true prox step. */
export function oracleOf<V>({ oracle, F, extra }: Task<V>): Oracle<V> {
  const H = oracle.space
  const base = oracle.problem.bifunction.structure ? oracle.linearised() : oracle
  if (!extra) return base
  return {
    ...base,
    operator: F,
    prox: (a, c, lambda) => base.prox(a, H.combine(1, c, -lambda, extra(a)), lambda),
    mismatch: (step) => H.add(base.mismatch(step), H.subtract(extra(step.at), extra(step.y))),
  }
}
