// What makes a bifunction: f(x,x) = 0, and f(x,·) convex on the set.

import type { Vector } from '../linalg/vector.js'
import type { Bifunction } from '../problem/bifunction.js'
import type { ConvexSet } from '../set/convex-set.js'
import type { Operator } from '../space/operator/operator.js'
import { workOf } from '../symbolic/calculus/affine.js'
import {
  type Compiled,
  type CompiledGame,
  compileOwnCurvatures,
  deviation,
  type Player,
} from '../symbolic/compile/bifunctions.js'
import { kinksOfPlayers } from '../symbolic/compile/lifted.js'
import { refuse, shortNumber } from '../symbolic/fault.js'
import { expressionsOf } from '../symbolic/graph/tables.js'
import {
  curvesDown,
  type Differentiable,
  findBend,
  pointName,
  sampler,
  searchWithin,
} from '../symbolic/structure/convexity.js'
import type { LoadedPlayer } from './loaded.js'
import type { Context } from './sets.js'

const isSettled = ({ structure }: Bifunction<Vector>): boolean =>
  structure?.kind === 'linear' || structure?.kind === 'quadratic'

export function requireConvexInY(
  { scope, start }: Context,
  set: ConvexSet<Vector>,
  compiled: Compiled,
  what: string,
): void {
  const { bifunction, indefinite, slopes } = compiled
  if (isSettled(bifunction)) return
  if (curvesDown(indefinite, set)) refuse(`${what} is not convex: its Hessian has a negative eigenvalue`)
  const functionAt = (x: Vector): Differentiable => ({
    value: (y) => bifunction.value(x, y),
    gradient: (y) => bifunction.subgradient(x, y),
  })
  const [a, b] =
    findBend({ set, start, functionAt, work: workOf(expressionsOf(slopes)) })?.map((x) => pointName(scope, x)) ?? []
  if (a) refuse(`${what} is not convex on the set: halfway between ${a} and ${b} it lies above its chord`)
}

export function requireZeroDiagonal(
  { scope, start }: Context,
  set: ConvexSet<Vector>,
  { value }: Bifunction<Vector>,
): void {
  const search = (project: (x: Vector) => Vector): Vector | undefined => {
    const sample = sampler(start)
    const points = Array.from({ length: 8 }, () => project(sample().map(Math.abs)))
    const isFar = (x: Vector): boolean =>
      Math.abs(value(x, x)) >
      1e-6 *
        Math.abs(
          value(
            x,
            x.map((entry) => 2 * entry + 1),
          ),
        )
    return points.find(isFar)
  }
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

export function requireConvexCosts(
  context: Context,
  set: ConvexSet<Vector>,
  { bifunction, indefinite, slopes, costs, formulas }: CompiledGame,
  players: readonly LoadedPlayer[],
): void {
  if (isSettled(bifunction)) return
  const { scope, start } = context
  const searched = suspects(context, set, formulas)
  const work = searched.length * workOf(expressionsOf(slopes))
  const gradient = bifunction.operator as Operator<Vector>
  for (const p of searched) {
    const { controls, kind } = players[p]
    const own: Differentiable = {
      value: (x) => costs[p](x),
      gradient: (x) => deviation(scope.H.zero, gradient(x), controls),
    }
    const witness = findBend({ set, start, work, functionAt: () => own, partner: (a, b) => deviation(a, b, controls) })
    const [a, b] = witness?.map((x) => pointName(scope, x)) ?? []
    const shape = kind === 'cost' ? 'convex' : 'concave, so its cost is not convex,'
    if (a)
      refuse(`the ${kind} is not ${shape} in the player's own controls: this shows between ${a} and ${b}`, [
        'players',
        p,
        kind,
      ])
  }
  if (curvesDown(indefinite, set))
    refuse("a cost is not convex in its player's own controls: its Hessian there has a negative eigenvalue")
}
