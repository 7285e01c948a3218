// What makes a bifunction: f(x,x) = 0, and f(x,·) convex on the set.
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import type { Vector } from '../../linalg/vector.js'
import type { Bifunction } from '../../problem/bifunction.js'
import type { ConvexSet } from '../../set/convex-set.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { Operator } from '../../space/operator/operator.js'
import type { Player } from '../../symbolic/calculus/own-slopes.js'
import {
  type Compiled,
  type CompiledGame,
  compileOwnCurvatures,
  deviation,
  formOf,
} from '../../symbolic/compile/bifunctions.js'
import { kinksOfPlayers } from '../../symbolic/compile/lifted.js'
import { type Path, refuse, shortNumber } from '../../symbolic/fault.js'
import { workOf } from '../../symbolic/graph/graph.js'
import { degreeOf, type Entries, expressionsOf } from '../../symbolic/graph/tables.js'
import type { Scope } from '../../symbolic/read/scope.js'
import { curvesDown, findBend, hasNonlinearStates } from '../../symbolic/structure/convexity.js'
import { type Differentiable, pointName, type Search, sampler, searchWithin } from '../../symbolic/structure/search.js'
import type { Context } from '../context.js'
import type { LoadedPlayer } from '../loaded.js'
import type { Stake } from './stakes.js'

/** Then f(x,·) is convex by its construction. */
const isSettled = ({ structure }: Bifunction<Vector>): boolean =>
  structure?.kind === 'linear' || structure?.kind === 'quadratic'

/**
 * Through nonlinear states, some wild control nearly always shows a cost to be neither convex nor pseudoconvex, and a search
 * that finds none shows little. So none is made, and every stationary point is challenged.
 */
const isBeyondSearch = (scope: Scope, slopes: Entries, controls?: readonly number[]): boolean =>
  hasNonlinearStates(scope, controls) && degreeOf(slopes) > 1

/** The pieces into which a close look cuts each segment. */
const closeCuts = 16
/** Past this many operations in an evaluation, a close look would take longer than solving. */
const mostWorkForCloseLook = 10_000

const bendsNarrowly = (search: Search): boolean =>
  search.work <= mostWorkForCloseLook && findBend({ ...search, work: closeCuts * search.work }, closeCuts) !== undefined

/** A Hessian that changes from point to point is formed only up to this size. */
const mostForHessian = 300

/** The Hessian of a function of these coordinates, whose gradient in them is F. */
function hessianOf(H: CoordinateSpace, F: Operator<Vector>, controls?: readonly number[]): Stake['hessianAt'] {
  const own = controls && new Set(controls)
  return (x) => {
    const J = F.affine?.matrix ?? (x.length <= mostForHessian ? F.jacobian?.(x) : undefined)
    const block = (whole: Matrix): Matrix =>
      assemble(x.length, x.length, (put) =>
        forEachEntry(whole, (i, j, value) => own?.has(i) && own.has(j) && put(i, j, value)),
      )
    return J && formOf(H, own ? block(J) : J)
  }
}

/** f(x,·), if it is shown not to be convex. */
export function bentInY(
  { scope, start }: Context,
  set: ConvexSet<Vector>,
  { bifunction, indefinite, slopes }: Compiled,
  key: 'minimize' | 'maximize' | 'bifunction',
  objective?: (y: Vector) => number,
): Stake[] {
  if (isSettled(bifunction)) return []
  const isGain = key === 'maximize'
  const claim = `${key === 'bifunction' ? 'f(x, ·)' : 'the objective'} is not ${isGain ? 'concave' : 'convex'}`
  const F = bifunction.structure?.F
  const stake = {
    path: [key],
    isGain,
    work: workOf(expressionsOf(slopes)),
    functionAt: (x: Vector): Differentiable => ({
      // A difference of two values hides how large their rounding is.
      value: objective ?? ((y) => bifunction.value(x, y)),
      gradient: (y) => bifunction.subgradient(x, y),
    }),
    hessianAt: F && key !== 'bifunction' ? hessianOf(scope.H, F) : () => indefinite,
  }
  if (isBeyondSearch(scope, slopes)) return [stake]
  if (curvesDown(indefinite, set))
    return [{ ...stake, finding: { claim, proof: `its Hessian has a ${isGain ? 'positive' : 'negative'} eigenvalue` } }]
  const search = { set, start, ...stake }
  const [a, b] = findBend(search)?.map((x) => pointName(scope, x)) ?? []
  const proof = `halfway between ${a} and ${b} it lies ${isGain ? 'below' : 'above'} its chord`
  if (a) return [{ ...stake, finding: { claim: `${claim} on the set`, proof } }]
  return bendsNarrowly(search) ? [stake] : []
}

/** A term that was forgotten shows nearly everywhere, so few points will do. */
const diagonalPoints = 8
/** f(x, x) is rounding up to this share of f(x, y) at a distant y. */
const diagonalRounding = 1e-6

export function requireZeroDiagonal(
  { scope, start }: Context,
  set: ConvexSet<Vector>,
  { value }: Bifunction<Vector>,
): void {
  const isOff = (x: Vector): boolean => {
    const distant = x.map((entry) => 2 * entry + 1)
    return Math.abs(value(x, x)) > diagonalRounding * Math.abs(value(x, distant))
  }
  const search = (project: (x: Vector) => Vector): Vector | undefined => {
    const sample = sampler(start)
    return Array.from({ length: diagonalPoints }, () => project(sample().map(Math.abs))).find(isOff)
  }
  // Projections are dear, so the set is searched only once the whole space has shown a fault.
  const x = search((point) => point) && searchWithin(set, search)
  if (x)
    refuse(
      `a bifunction must have f(x, x) = 0, but at ${pointName(scope, x)} it is ${shortNumber(value(x, x))}; subtract f(x, x)`,
    )
}

/** Up to this many players, each has a search of its own. Each search costs as much as the whole game. */
const mostSearches = 32
/** The points at which the curvatures of more players are looked at. */
const screeningPoints = 24

/** The players whose costs may not be convex: those that curve down at some point of the set, or may at a kink. */
function suspects({ scope, start }: Context, set: ConvexSet<Vector>, players: readonly Player[]): number[] {
  if (players.length <= mostSearches) return [...players.keys()]
  const curvatures = compileOwnCurvatures(scope, players)
  const screen = (project: (x: Vector) => Vector): Set<number> => {
    const [sample, found] = [sampler(start), new Set<number>()]
    for (let k = 0; k < screeningPoints; k++) {
      const x = project(k % 2 === 0 ? sample() : sample().map(Math.abs))
      for (const [p, curvature] of curvatures(x, sample(scope.H.zero)).entries()) if (curvature < 0) found.add(p)
    }
    return found
  }
  const curved = screen((x) => x).size > 0 ? searchWithin(set, screen) : undefined
  const kinks = kinksOfPlayers(scope, players)
  return [...players.keys()].filter((p) => curved?.has(p) || !kinks[p])
}

/** The costs that are shown not to be convex in their players' own controls. */
export function bentCosts(
  context: Context,
  set: ConvexSet<Vector>,
  { bifunction, indefinite, slopes, costs, formulas }: CompiledGame,
  players: readonly LoadedPlayer[],
  pathOf: (p: number) => Path,
): Stake[] {
  if (isSettled(bifunction)) return []
  const { scope, start } = context
  const searched = suspects(context, set, formulas)
  const work = searched.length * workOf(expressionsOf(slopes))
  const gradient = bifunction.operator as Operator<Vector>
  const isIndefinite = curvesDown(indefinite, set)
  return searched.flatMap((p): Stake[] => {
    const { controls, kind } = players[p]
    const own: Differentiable = {
      value: (x) => costs[p](x),
      gradient: (x) => deviation(scope.H.zero, gradient(x), controls),
    }
    const hessianAt = bifunction.structure && hessianOf(scope.H, gradient, controls)
    const stake = { path: pathOf(p), isGain: kind === 'payoff', controls, work, functionAt: () => own, hessianAt }
    if (isBeyondSearch(scope, slopes, controls)) return [stake]
    const search: Search = { set, start, ...stake, partner: (a, b) => deviation(a, b, controls) }
    const [a, b] = findBend(search)?.map((x) => pointName(scope, x)) ?? []
    const shape = kind === 'cost' ? 'convex' : 'concave, so its cost is not convex,'
    const claim = `the ${kind} is not ${shape} in the player's own controls`
    if (a) return [{ ...stake, finding: { claim, proof: `this shows between ${a} and ${b}` } }]
    const hessian = isIndefinite ? hessianAt?.(start) : undefined
    const curves = hessian && !isPositiveSemidefinite(hessian) && curvesDown(hessian, set)
    if (curves)
      return [{ ...stake, finding: { claim, proof: 'its Hessian there has an eigenvalue of the wrong sign' } }]
    return bendsNarrowly(search) ? [stake] : []
  })
}
