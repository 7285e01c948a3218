// Chooses how the prox step of a penalty on a set is taken.
import { multiplyTransposed } from '../../linalg/matrix.js'
import { risingRoot } from '../../linalg/root.js'
import type { Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { cutByBalls, cutByBand, mostBalls, type Resolvent } from '../../set/projection/cut.js'
import { emptySet } from '../../set/projection/failure.js'
import { openMultipliers } from '../../set/projection/iterative/iterative.js'
import { proximalTerm } from '../../set/projection/iterative/terms.js'
import { bandsOf, type Pieces, sortPieces } from '../../set/projection/pieces.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { plainWorkspace, type Workspace } from '../../space/workspace.js'
import { openPenalty, type Penalty } from '../penalty.js'
import { openL1Prox } from './l1-prox.js'
import { openLiftedProx } from './lifted-prox.js'

/** A move this long is just short of overflow. */
const farthest = 1e300

type ScalarProx = NonNullable<Penalty<Vector>['proxAt']>

function unconstrained<V>(penalty: Penalty<V>, work: Workspace<V>): Resolvent<V> {
  const { space } = work
  const prox = openPenalty(penalty, work)
  return (z, step) => {
    const y = prox(z, step)
    return { y, s: () => space.scale(1 / step, space.subtract(z, y)) }
  }
}

/** A subgradient of one coordinate's term at y, from the point that its proximal map takes to y. */
function slopeAt(proxAt: ScalarProx, y: number, step: number, i: number): number {
  const drift = proxAt(y, step, i) - y
  if (!(Math.abs(drift) > 0)) return drift
  const sign = -Math.sign(drift)
  const overshoot = (t: number): number => sign * (proxAt(y + sign * t, step, i) - y)
  const move = risingRoot(overshoot, -Math.abs(drift), Math.abs(drift), farthest)
  if (move === undefined) throw emptySet('the penalty is infinite on all of it')
  return (sign * move) / step
}

function onBox(proxAt: ScalarProx, { lower, upper }: LinearConstraints, space: CoordinateSpace): Resolvent<Vector> {
  const isEmpty = lower.some((least, i) => least > upper[i])
  return (z, step) => {
    if (isEmpty) throw emptySet('a lower bound is above its upper bound')
    const y = space.allocate()
    for (let i = 0; i < y.length; i++) y[i] = Math.max(lower[i], Math.min(upper[i], proxAt(z[i], step, i)))
    const slope = (value: number, i: number): number =>
      value === proxAt(z[i], step, i) ? (z[i] - value) / step : slopeAt(proxAt, value, step, i)
    return { y, s: () => y.map(slope) }
  }
}

function onPolyhedron(
  H: CoordinateSpace,
  { proxAt, sum }: Pick<Penalty<Vector>, 'proxAt' | 'sum'>,
  constraints: LinearConstraints,
  work: Workspace<Vector>,
): Resolvent<Vector> | undefined {
  const { A, rowLower, rowUpper } = constraints
  if (proxAt && A.rows > 1 && sum && sum.threshold === undefined) return openL1Prox(work, sum.weights, constraints)
  if (!proxAt || A.rows > 1) return sum && openLiftedProx(H, work, sum, constraints)
  const boxed = onBox(proxAt, constraints, work.space as CoordinateSpace)
  if (A.rows === 0) return boxed
  const normal = H.riesz(multiplyTransposed(A, Float64Array.of(1)))
  return cutByBand(work.space, { normal, lower: rowLower[0], upper: rowUpper[0] }, boxed)
}

/** The step on the polyhedral part of the set, where it needs no iteration. */
function direct<V>(
  penalty: Penalty<V>,
  linear: ConvexSet<V> | undefined,
  work: Workspace<V>,
): Resolvent<V> | undefined {
  if (!linear) return unconstrained(penalty, work)
  if ((penalty.proxAt || penalty.sum) && linear.constraints) {
    const [H, own] = [linear.space as unknown as CoordinateSpace, work as unknown as Workspace<Vector>]
    return onPolyhedron(H, penalty, linear.constraints(), own) as Resolvent<V> | undefined
  }
  const bands = bandsOf(linear)
  return bands?.length === 1 ? cutByBand(work.space, bands[0], unconstrained(penalty, work)) : undefined
}

function iterative<V>(H: HilbertSpace<V>, penalty: Penalty<V>, pieces: Pieces<V>, work: Workspace<V>): Resolvent<V> {
  const prox = openPenalty(penalty, plainWorkspace(H))
  let weight = 1
  const term = proximalTerm(H, (v, step) => prox(v, weight * step), 'penalty')
  const solve = openMultipliers(H, pieces, term)
  return (z, step) => {
    if (!Number.isFinite(H.norm(z))) return { y: H.scale(Number.NaN, z), s: () => H.scale(Number.NaN, z) }
    weight = step
    const y = work.adopt('a prox step', solve(work.detach(z)))
    const force = term.multiplier()
    return { y, s: () => work.space.scale(1 / step, force) }
  }
}

/** The prox step of a penalty on a set, for one run. */
export function openPenaltyProx<V>(penalty: Penalty<V>, set: ConvexSet<V>, work: Workspace<V>): Resolvent<V> {
  const pieces = sortPieces(set.space, [set])
  const { linear, balls, sublevels, others } = pieces
  const core = sublevels.length + others.length === 0 && balls.length <= mostBalls && direct(penalty, linear, work)
  return core ? cutByBalls(work.space, balls, core) : iterative(set.space, penalty, pieces, work)
}
