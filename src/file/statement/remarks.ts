// What a reader of a solution should know about what it is.
import { forEachEntry, type Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import { blurOf } from '../../space/operator/blur.js'
import { shortNumber } from '../../symbolic/fault.js'
import { relationSigns } from '../../symbolic/read/relations.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { entryName } from '../../symbolic/read/shapes.js'
import { hasNonlinearStates } from '../../symbolic/structure/convexity.js'
import type { LoadedPlayer } from '../loaded.js'
import type { Force } from './force.js'
import type { Shape } from './stakes.js'

export function shapeRemarks(scope: SpaceScope, shape: Shape): string[] {
  if (shape === 'convex') return []
  if (shape === 'any')
    return ['This is only a stationary point: the first-order conditions hold, but a better point may exist.']
  const searched = 'This point is stationary, and a search found none better'
  return hasNonlinearStates(scope)
    ? [`The states are not linear, so the problem need not be convex. ${searched}; another start still may.`]
    : [`The problem is not convex. ${searched}; it is the best if the problem is pseudoconvex.`]
}

/** More would bury the answer. */
const mostNamed = 5

/** The conditions that were written with = and do not hold at x. */
export function unmetEquations(scope: SpaceScope, { F, signs }: Force, set: ConvexSet<Vector>, x: Vector): string[] {
  if (!signs?.includes(relationSigns.equation) || set.isWholeSpace) return []
  const Fx = F(x)
  const blur = blurOf(F, x, Fx)
  const unmet = [...signs.keys()].filter((k) => signs[k] === relationSigns.equation && Math.abs(Fx[k]) > blur[k])
  const { lower, upper } = describe(set).linear
  const told = unmet.slice(0, mostNamed).map((k) => {
    const [side, end] = Fx[k] > 0 ? (['lower', lower[k]] as const) : (['upper', upper[k]] as const)
    const isOnBound = Math.abs(x[k] - end) <= Math.sqrt(Number.EPSILON) * (Math.abs(end) || 1) && Number.isFinite(end)
    const cause = isOnBound ? `is on its ${side} bound ${shortNumber(end)}` : 'is held by a constraint of the set'
    return `The condition of ${entryName(scope, k)} is written with =, but left less right is ${shortNumber(Fx[k])}: it ${cause}.`
  })
  return unmet.length > mostNamed ? [...told, `So it is with ${unmet.length - mostNamed} more.`] : told
}

/** Whether some constraint of the set joins the controls of two players. */
function isShared(set: ConvexSet<Vector>, players: readonly LoadedPlayer[], x: Vector): boolean {
  const owners = new Int32Array(x.length)
  for (const [p, { controls }] of players.entries()) for (const k of controls) owners[k] = p
  const joins = (rows: Matrix): boolean => {
    const first = new Int32Array(rows.rows).fill(-1)
    let isFound = false
    forEachEntry(rows, (i, j, value) => {
      if (value !== 0 && first[i] < 0) first[i] = owners[j]
      isFound ||= value !== 0 && first[i] !== owners[j]
    })
    return isFound
  }
  const { linear, curves } = describe(set)
  return joins(linear.A) || (curves !== undefined && joins(curves.jacobian(x)))
}

export function sharingRemarks(set: ConvexSet<Vector>, players: readonly LoadedPlayer[], x: Vector): string[] {
  if (players.length < 2 || !isShared(set, players, x)) return []
  return [
    'The players share constraints, so this is the variational equilibrium: all of them pay one multiplier for each. The game may have other generalised Nash equilibria.',
  ]
}
