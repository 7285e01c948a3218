// The projection onto an intersection: direct where its pieces allow, and otherwise by iteration.
import type { Vector } from '../../linalg/vector.js'
import type { SmoothConstraints } from '../../program/smooth-constraints.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { isSameSpace } from '../../space/same-space.js'
import type { Workspace } from '../../space/workspace.js'
import { type ConvexSet, defineSet, openSet, requireSet } from '../convex-set.js'
import { withOrigin, withShape } from '../description/shape.js'
import { wholeSpace } from '../whole-space.js'
import { cutByBalls, cutByBand, mostBalls, type Resolvent } from './cut.js'
import { openIterative } from './iterative/iterative.js'
import { bandsOf, l1Radius, type Pieces, piecesIn, sortPieces } from './pieces.js'
import { openSignSplit } from './sign-split.js'

/** The projection onto all the pieces but the balls, where it needs no iteration. */
function openCore<V>(H: HilbertSpace<V>, { linear, others }: Pieces<V>, work: Workspace<V>): Resolvent<V> | undefined {
  const resolvent =
    (project: (z: V) => V): Resolvent<V> =>
    (z) => ({ y: project(z) })
  if (others.length + (linear ? 1 : 0) === 1) return resolvent(openSet(linear ?? others[0], work))
  const radius = l1Radius(others)
  if (radius !== undefined && linear?.constraints && isCoordinateSpace(H)) {
    const project = openSignSplit(H, work as unknown as Workspace<Vector>, linear.constraints(), radius)
    return resolvent((z) => project(z as Vector) as V)
  }
  const bands = bandsOf(linear)
  if (others.length !== 1 || bands?.length !== 1) return undefined
  return cutByBand(work.space, bands[0], resolvent(openSet(others[0], work)))
}

export function openPieces<V>(
  H: HilbertSpace<V>,
  pieces: Pieces<V>,
  work: Workspace<V>,
  conditions?: () => SmoothConstraints,
): (z: V) => V {
  const { linear, sublevels, others } = pieces
  const [first, ...rest] = pieces.balls
  // Among balls alone, the first is the set that the others cut.
  const direct = first && !linear && others.length === 0 ? { ...pieces, others: [first.set], balls: rest } : pieces
  const core = sublevels.length === 0 && direct.balls.length <= mostBalls && openCore(H, direct, work)
  if (core) {
    const resolve = cutByBalls(work.space, direct.balls, core)
    return (z) => resolve(z, 0).y
  }
  const project = openIterative(H, pieces, conditions?.())
  return (z) => work.adopt('a projection', project(work.detach(z)))
}

/** `intersection`, in the space as it is. `conditions` state all the sets at once. */
export function intersectionOf<V>(given: readonly ConvexSet<V>[], conditions?: () => SmoothConstraints): ConvexSet<V> {
  const H = requireSet('intersection: the first argument', given[0]).space
  const sets = given.map((each, i) => {
    const set = requireSet(`intersection: argument ${i + 1}`, each)
    if (isSameSpace(H, set.space)) return set
    throw new RangeError(`intersection: argument ${i + 1} belongs to another space than the first`)
  })
  const flat = piecesIn(sets)
  if (flat.length === 0 || (flat.length === 1 && !conditions)) return flat[0] ?? wholeSpace(H)
  const pieces = sortPieces(H, flat)
  const origin = { kind: 'intersection', sets } as const
  if (pieces.linear && pieces.balls.length + pieces.sublevels.length + pieces.others.length === 0)
    return withOrigin(pieces.linear, origin)
  const set = defineSet(H, {
    contains: (x, tolerance) => flat.every((each) => each.contains(x, tolerance)),
    open: (work) => openPieces(H, pieces, work, conditions),
  })
  return withOrigin(withShape(set, { kind: 'intersection', pieces: flat }), origin)
}
