// Projections that have no finite formula. Their warm starts outlive a step, so they make no vector in a workspace.
import type { Vector } from '../../../linalg/vector.js'
import { noConstraints } from '../../../program/constraints.js'
import type { SmoothConstraints } from '../../../program/smooth-constraints.js'
import { isCoordinateSpace } from '../../../space/coordinate-space.js'
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import { once } from '../../../space/memo.js'
import { plainWorkspace } from '../../../space/workspace.js'
import { openSet, ProjectionError } from '../../convex-set.js'
import { curveOf, firstPoint, meets, settled, sphereOf } from '../curve.js'
import { inexactProjection } from '../failure.js'
import type { Pieces } from '../pieces.js'
import { augmentedLagrangian, curveTerm, proximalTerm, type Term } from './augmented-lagrangian.js'
import { SequentialQp } from './sequential-qp.js'
import { openSparseNewton } from './sparse-newton.js'

/** Up to this dimension Newton's method comes first. Up to the second it is still the remedy for kinks. */
const newtonFirst = 50
const newtonAtAll = 300

function openLinear<V>(H: HilbertSpace<V>, { linear }: Pieces<V>): (y: V) => V {
  return linear ? openSet(linear, plainWorkspace(H)) : (y) => y
}

/** Minimises ½‖y − z‖², plus the penalty if there is one, on the intersection. Bounds hold exactly. */
export function openMultipliers<V>(H: HilbertSpace<V>, pieces: Pieces<V>, penalty?: Term<V>): (z: V) => V {
  const confine = openLinear(H, pieces)
  const curves = pieces.sublevels.map((sublevel) => curveOf(H, sublevel))
  const sets = [...pieces.others, ...pieces.balls.map(({ set }) => set), ...(pieces.linear ? [pieces.linear] : [])]
  const projections = sets.map((set) => openSet(set, plainWorkspace(H)))
  const terms = [
    ...projections.map((project, k) => {
      const ball = pieces.balls[k - pieces.others.length]
      return { ...proximalTerm(H, project), reach: ball && ((y: V) => H.distance(y, ball.center) + ball.radius) }
    }),
    ...curves.map((curve) => curveTerm(H, curve, confine)),
    ...(penalty ? [penalty] : []),
  ]
  const sweep = (z: V): V => projections.reduce((y, project) => project(y), z)
  const holdsOrigin = (): boolean => H.norm(sweep(H.zero)) === 0 && curves.every((curve) => curve.excess(H.zero) <= 0)
  const first = (z: V): V => (curves.length > 0 ? firstPoint(H, curves, confine, sweep(z)) : sweep(z))
  const solve = augmentedLagrangian(H, terms, first, holdsOrigin)
  return (z) => confine(solve(z))
}

function openNewton<V>(H: HilbertSpace<V>, pieces: Pieces<V>): ((z: V) => V) | undefined {
  if (!isCoordinateSpace(H) || H.dimension > newtonAtAll || pieces.others.length > 0) return undefined
  const own = pieces as unknown as Pieces<Vector>
  const curves = [...own.sublevels.map((each) => curveOf(H, each)), ...own.balls.map((each) => sphereOf(H, each))]
  const newton = once(
    () => new SequentialQp(H, own.linear?.constraints?.() ?? noConstraints(H.dimension), curves, openLinear(H, own)),
  )
  return (z) => newton().project(z as Vector) as V
}

function openSparse<V>(H: HilbertSpace<V>, { linear, curves }: SmoothConstraints): ((z: V) => V) | undefined {
  const project = curves && isCoordinateSpace(H) && openSparseNewton(H, { linear, curves })
  if (!project) return undefined
  return (z) => {
    const y = project(z as Vector)
    if (!y) throw inexactProjection()
    return y as V
  }
}

/** The projection onto the intersection, by whichever method last worked. */
export function openIterative<V>(
  H: HilbertSpace<V>,
  pieces: Pieces<V>,
  conditions?: () => SmoothConstraints,
): (z: V) => V {
  const newton = openNewton(H, pieces)
  const methods = [openMultipliers(H, pieces), ...(newton ? [newton] : [])]
  if (isCoordinateSpace(H) && H.dimension <= newtonFirst) methods.reverse()
  const sparse = conditions && openSparse(H, conditions())
  if (sparse) methods.unshift(sparse)
  const confine = openLinear(H, pieces)
  const curves = pieces.sublevels.map((sublevel) => curveOf(H, sublevel))
  const sets = [...pieces.others, ...pieces.balls.map(({ set }) => set)]
  return (z) => {
    if (!Number.isFinite(H.norm(z))) return H.scale(Number.NaN, z)
    const y = confine(z)
    if (sets.every((set) => set.contains(y, settled)) && curves.every((curve) => meets(H, curve, y, settled))) return y
    for (let untried = methods.length - 1; ; untried--) {
      try {
        return methods[0](z)
      } catch (error) {
        if (!(error instanceof ProjectionError && error.reason === 'inexact' && untried > 0)) throw error
        methods.push(...methods.splice(0, 1))
      }
    }
  }
}
