// What a problem is, and the ways to state one.
import { requireBetween, requireFunction } from '../argument/checks.js'
import { asStated, type ConvexSet } from '../set/convex-set.js'
import { wholeSpace } from '../set/whole-space.js'
import type { ElementLike, HilbertSpace } from '../space/hilbert-space.js'
import type { Operator, OperatorLike } from '../space/operator/operator.js'
import { isSameSpace, requireSpace } from '../space/same-space.js'
import { type Bifunction, linearBifunction, type MultivaluedOperator } from './bifunction.js'
import type { OwnRows } from './game/own-rows.js'
import type { InclusionTerms } from './inclusion.js'
import { kinksOf, withKinks } from './lifted/term.js'
import { type Penalty, requirePenalty } from './penalty.js'
import type { Selection } from './selection.js'
import type { SplitCondition } from './split.js'

/** A map S with ‖Sx − p‖² ≤ ‖x − p‖² + β‖x − Sx‖² for every fixed point p. */
export interface DemicontractiveMap<V> {
  readonly map: Operator<V>
  /** β in [0, 1). It is 0 for a projection and for any nonexpansive map. */
  readonly beta: number
}

/** Find x in `set` with f(x,y) + g(y) − g(x) ≥ 0 for all y in `set`, and with Sx = x for each of `maps`. */
export interface Problem<V> {
  readonly space: HilbertSpace<V>
  readonly set: ConvexSet<V>
  /** f */
  readonly bifunction: Bifunction<V>
  /** g */
  readonly penalty?: Penalty<V>
  readonly maps: readonly DemicontractiveMap<V>[]
  /** @internal Which of the solutions is meant. */
  readonly selection?: Selection<V>
  /** @internal Of a monotone inclusion. Its `penalty` has the resolvent as its proximal map, and no values. */
  readonly inclusion?: InclusionTerms<V>
  /** @internal Of split feasibility: the conditions Ax ∈ Q, whose least squares the bifunction states. */
  readonly splits?: readonly SplitCondition<V, unknown>[]
  /**
   * @internal Of a problem that is only the first-order conditions of one that is not convex: a search for a point that
   * is clearly better than x, which may be off by the share `error`.
   */
  readonly betterThan?: (x: V, error: number) => V | undefined
  /** @internal Of `equations`: the set in which a root is sought. Unless it is all of H, the first map projects onto it. */
  readonly rootsIn?: ConvexSet<V>
  /** @internal Of a generalised game in ℝⁿ: the constraints that each bind one player. The rest is the game without them. */
  readonly own?: OwnRows
  /** @internal Of the optimality conditions of such a game: the same choices, with the multipliers that suit them best. */
  readonly repriced?: (z: V) => V
}

/** The equilibrium problem: find x in the set with f(x,y) ≥ 0 for all y in it. The set is all of H by default. */
export function equilibrium<V>(
  H: HilbertSpace<V>,
  bifunction: {
    readonly value: (x: V, y: V) => number
    readonly subgradient: (x: V, y: V) => NoInfer<V | ElementLike<V>>
  },
  set: ConvexSet<V> = wholeSpace(H),
): Problem<V> {
  requireFunction('equilibrium: bifunction.value', bifunction?.value)
  requireFunction('equilibrium: bifunction.subgradient', bifunction.subgradient)
  requireSpace('the space of a problem', H)
  requireFunction('the projection of the set', set?.project)
  if (!isSameSpace(H, set.space)) throw new RangeError('the set belongs to another space than the problem')
  return { space: H, set: asStated(set), bifunction: bifunction as Bifunction<V>, maps: [] }
}

/** The variational inequality: find x in the set with ⟨F(x), y − x⟩ ≥ 0 for all y in it. */
export function variationalInequality<V>(
  H: HilbertSpace<V>,
  F: NoInfer<OperatorLike<V>>,
  set?: ConvexSet<V>,
): Problem<V> {
  return equilibrium(H, linearBifunction(H, requireFunction('variationalInequality: F', F) as Operator<V>), set)
}

/** Find x in the set and w in F(x) with ⟨w, y − x⟩ ≥ 0 for all y in the set. */
export function multivaluedInequality<V>(
  H: HilbertSpace<V>,
  F: MultivaluedOperator<V>,
  set?: ConvexSet<V>,
): Problem<V> {
  const select = requireFunction('multivaluedInequality: F.select', F?.select)
  const nearest = requireFunction('multivaluedInequality: F.nearest', F.nearest)
  const bifunction: Bifunction<V> = {
    ...linearBifunction(H, select),
    structure: { kind: 'multivalued', F: select, nearest },
  }
  return equilibrium(H, bifunction, set)
}

/** Minimise a convex function on the set. `gradient` is the space's own; at a kink, any subgradient will do. */
export function minimization<V>(
  H: HilbertSpace<V>,
  objective: { readonly value: (x: V) => number; readonly gradient: NoInfer<OperatorLike<V>> },
  set?: ConvexSet<V>,
): Problem<V> {
  const value = requireFunction('minimization: objective.value', objective?.value)
  const gradient = requireFunction('minimization: objective.gradient', objective.gradient)
  const { structure } = objective as Pick<Bifunction<V>, 'structure'>
  const bifunction: Bifunction<V> = {
    value: (x, y) => value(y) - value(x),
    subgradient: withKinks((_x: V, y: V) => gradient(y) as V, kinksOf(gradient)),
    structure,
    operator: gradient as Operator<V>,
    convexIn: 'all',
  }
  return equilibrium(H, bifunction, set)
}

/** Adds g(y) − g(x) to the bifunction. On a variational inequality this gives the mixed one. */
export function withPenalty<V>(problem: Problem<V>, penalty: Penalty<V>): Problem<V> {
  const g = requirePenalty('withPenalty: penalty', penalty)
  if (g.sum?.matrix && g.space && !isSameSpace(problem.space, g.space))
    throw new RangeError('withPenalty: the penalty belongs to another space than the problem')
  if (problem.inclusion)
    throw new RangeError("withPenalty: an inclusion takes no penalty; give the penalty's prox as one of its resolvents")
  if (problem.splits)
    throw new RangeError(
      'withPenalty: split feasibility takes no penalty; to choose among its solutions, use withSelection',
    )
  if (problem.penalty) throw new RangeError('withPenalty: the problem has a penalty already')
  return { ...problem, penalty: g }
}

/** A β-demicontractive map. */
export function demicontractive<V>(map: (x: V) => NoInfer<V | ElementLike<V>>, beta = 0): DemicontractiveMap<V> {
  requireBetween('demicontractive: beta', beta, 0, 1, '[)')
  return { map: requireFunction('demicontractive: map', map) as Operator<V>, beta }
}

/** Asks also that the solution be a fixed point of each map. */
export function withFixedPoints<V>(problem: Problem<V>, maps: readonly DemicontractiveMap<V>[]): Problem<V> {
  if (!Array.isArray(maps)) throw new TypeError('maps must be a list, such as [demicontractive(S)]')
  if (problem.own && maps.length > 0)
    throw new RangeError("withFixedPoints: players' own constraints cannot be combined with fixed-point maps")
  const checked = maps.map((each) => demicontractive<V>(each?.map ?? each, each?.beta))
  return { ...problem, maps: [...problem.maps, ...checked] }
}

/** Find a point of the set that each map leaves in place. */
export function commonFixedPoint<V>(
  H: HilbertSpace<V>,
  maps: readonly DemicontractiveMap<V>[],
  set?: ConvexSet<V>,
): Problem<V> {
  return withFixedPoints(
    variationalInequality(H, () => H.zero, set),
    maps,
  )
}

/** The equations F(x) = 0, in any order and with any signs: find a root in the set, which is all of H by default. */
export function equations<V>(H: HilbertSpace<V>, F: NoInfer<OperatorLike<V>>, set?: ConvexSet<V>): Problem<V> {
  const { set: rootsIn, ...rest } = variationalInequality(H, requireFunction('equations: F', F), set)
  return { ...rest, set: wholeSpace(H), maps: rootsIn.isWholeSpace ? [] : [demicontractive(rootsIn.project)], rootsIn }
}
