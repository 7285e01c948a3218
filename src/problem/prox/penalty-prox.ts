// Chooses how the prox step of a penalty on a set is taken.
import { multiplyTransposed } from '../../linalg/matrix.js'
import { risingRoot } from '../../linalg/root.js'
import type { Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'
import { type ConvexSet, ProjectionError } from '../../set/convex-set.js'
import { cutByBall, cutByBand } from '../../set/projection/cut.js'
import { mostBalls } from '../../set/projection/intersection.js'
import { proximalTerm } from '../../set/projection/iterative/augmented-lagrangian.js'
import { openMultipliers } from '../../set/projection/iterative/iterative.js'
import { bandsOf, type Pieces, sortPieces } from '../../set/projection/pieces.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { plainWorkspace, type Workspace } from '../../space/workspace.js'
import { openPenalty, type Penalty } from '../penalty.js'
import { openL1Prox } from './l1-prox.js'
import { openLiftedProx } from './lifted-prox.js'
import type { PenaltyProx } from './prox-step.js'

type ScalarProx = NonNullable<Penalty<Vector>['proxAt']>

function unconstrained<V>(penalty: Penalty<V>, work: Workspace<V>): PenaltyProx<V> {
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
  const move = risingRoot((t) => sign * (proxAt(y + sign * t, step, i) - y), -Math.abs(drift), Math.abs(drift), 1e300)
  if (move === undefined) throw new ProjectionError('empty', 'the set is empty: the penalty is infinite on all of it')
  return (sign * move) / step
}

function onBox(proxAt: ScalarProx, { lower, upper }: LinearConstraints, space: CoordinateSpace): PenaltyProx<Vector> {
  const isEmpty = lower.some((least, i) => least > upper[i])
  return (z, step) => {
    if (isEmpty) throw new ProjectionError('empty', 'the set is empty: a lower bound is above its upper bound')
    const y = space.allocate()
    for (let i = 0; i < y.length; i++) y[i] = Math.max(lower[i], Math.min(upper[i], proxAt(z[i], step, i)))
    const slope = (value: number, i: number): number =>
      value === proxAt(z[i], step, i) ? (z[i] - value) / step : slopeAt(proxAt, value, step, i)
    return { y, s: () => y.map(slope) }
  }
}

function onPolyhedron(
  H: CoordinateSpace,
  { proxAt, rates, sum }: Penalty<Vector>,
  constraints: LinearConstraints,
  work: Workspace<Vector>,
): PenaltyProx<Vector> | undefined {
  const { A, rowLower, rowUpper } = constraints
  if (sum?.matrix) return openLiftedProx(H, work, sum, constraints)
  if (rates && A.rows > 0) return openL1Prox(H, work, constraints, rates)
  if (!proxAt || A.rows > 1) return undefined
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
): PenaltyProx<V> | undefined {
  if (!linear) return unconstrained(penalty, work)
  if ((penalty.proxAt || penalty.sum) && linear.constraints) {
    const [H, scalar, own] = [linear.space, penalty, work] as unknown as [
      CoordinateSpace,
      Penalty<Vector>,
      Workspace<Vector>,
    ]
    return onPolyhedron(H, scalar, linear.constraints(), own) as PenaltyProx<V> | undefined
  }
  const bands = bandsOf(linear)
  return bands?.length === 1 ? cutByBand(work.space, bands[0], unconstrained(penalty, work)) : undefined
}

function iterative<V>(H: HilbertSpace<V>, penalty: Penalty<V>, pieces: Pieces<V>, work: Workspace<V>): PenaltyProx<V> {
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
export function openPenaltyProx<V>(penalty: Penalty<V>, set: ConvexSet<V>, work: Workspace<V>): PenaltyProx<V> {
  const pieces = sortPieces(set.space, [set])
  const { linear, balls, sublevels, others } = pieces
  const core = sublevels.length + others.length === 0 && balls.length <= mostBalls && direct(penalty, linear, work)
  if (!core) return iterative(set.space, penalty, pieces, work)
  return balls.reduce((inner, ball) => cutByBall(work.space, ball, inner), core)
}
