// Projections that have no finite formula. Their warm starts outlive a step, so they make no vector in a workspace.
import type { Vector } from '../../../linalg/vector.js'
import { noConstraints } from '../../../program/constraints.js'
import type { SmoothConstraints } from '../../../program/smooth-constraints.js'
import { type CoordinateSpace, isCoordinateSpace } from '../../../space/coordinate-space.js'
import type { HilbertSpace } from '../../../space/hilbert-space.js'
import { once } from '../../../space/memo.js'
import { plainWorkspace } from '../../../space/workspace.js'
import { openSet, ProjectionError } from '../../convex-set.js'
import { curveOf, firstPoint, meets, settled, sphereOf } from '../curve.js'
import type { Pieces } from '../pieces.js'
import { augmentedLagrangian } from './augmented-lagrangian.js'
import { SequentialQp } from './sequential-qp.js'
import { openSparseNewton } from './sparse-newton.js'
import { curveTerm, proximalTerm, type Term } from './terms.js'

/** Up to this dimension sequential QPs come first. Up to the second they are still the remedy for kinks. */
const [newtonFirst, newtonAtAll] = [50, 300]

type Projection<V> = (z: V) => V

function openLinear<V>(H: HilbertSpace<V>, { linear }: Pieces<V>): Projection<V> {
  return linear ? openSet(linear, plainWorkspace(H)) : (y) => y
}

/** Minimises ½‖y − z‖², plus the penalty if there is one, on the intersection. Bounds hold exactly. */
export function openMultipliers<V>(H: HilbertSpace<V>, pieces: Pieces<V>, penalty?: Term<V>): Projection<V> {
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

function openSequentialQp(H: CoordinateSpace, pieces: Pieces<Vector>): Projection<Vector> {
  const { linear, sublevels, balls } = pieces
  const curves = [...sublevels.map((each) => curveOf(H, each)), ...balls.map((each) => sphereOf(H, each))]
  const newton = once(
    () => new SequentialQp(H, linear?.constraints?.() ?? noConstraints(H.dimension), curves, openLinear(H, pieces)),
  )
  return (z) => newton().project(z)
}

/**
 * The methods that apply, the likeliest first. Only that of multipliers takes any space and any set, only sequential QPs
 * see kinks, and only the sparse Newton method is quick on many curves.
 */
function methodsFor<V>(H: HilbertSpace<V>, pieces: Pieces<V>, conditions?: SmoothConstraints): Projection<V>[] {
  const methods = [openMultipliers(H, pieces)]
  if (!isCoordinateSpace(H)) return methods
  const typed = (project: Projection<Vector>): Projection<V> => project as unknown as Projection<V>
  if (H.dimension <= newtonAtAll && pieces.others.length === 0) {
    methods.push(typed(openSequentialQp(H, pieces as unknown as Pieces<Vector>)))
    if (H.dimension <= newtonFirst) methods.reverse()
  }
  if (conditions?.curves) methods.unshift(typed(openSparseNewton(H, conditions.linear, conditions.curves)))
  return methods
}

/** The projection onto the intersection, by whichever method last worked. `conditions` state all the pieces at once. */
export function openIterative<V>(H: HilbertSpace<V>, pieces: Pieces<V>, conditions?: SmoothConstraints): Projection<V> {
  const methods = methodsFor(H, pieces, conditions)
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
