// The sets of an intersection, sorted by kind.
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import type { ConvexSet } from '../convex-set.js'
import { combineLinear, everywhere } from '../description/combine.js'
import { type Ball, type Band, type Sublevel, shapeOf } from '../description/shape.js'
import { constrainedSet } from '../polyhedron.js'
import { bandsSet } from './bands.js'

/** The sets of an intersection, sorted by how they are best projected on. */
export interface Pieces<V> {
  /** All the polyhedral ones, merged. */
  readonly linear?: ConvexSet<V>
  readonly balls: readonly (Ball<V> & { readonly set: ConvexSet<V> })[]
  readonly sublevels: readonly Sublevel<V>[]
  /** Those known by their projections alone. */
  readonly others: readonly ConvexSet<V>[]
}

/** The sets, with each intersection replaced by its pieces, and without the whole space. */
export function piecesIn<V>(sets: readonly ConvexSet<V>[]): ConvexSet<V>[] {
  return sets.flatMap((set) => {
    const shape = shapeOf(set)
    return shape?.kind === 'intersection' ? shape.pieces : set.isWholeSpace ? [] : [set]
  })
}

export function bandsOf<V>(set: ConvexSet<V> | undefined): readonly Band<V>[] | undefined {
  const shape = set && shapeOf(set)
  return shape?.kind === 'bands' ? shape.bands : undefined
}

function mergePolyhedra<V>(H: HilbertSpace<V>, sets: readonly ConvexSet<V>[]): ConvexSet<V> | undefined {
  if (sets.length <= 1) return sets[0]
  if (sets.every(bandsOf))
    return bandsSet(
      H,
      sets.flatMap((set) => bandsOf(set) ?? []),
    )
  const space = H as unknown as CoordinateSpace
  const all = sets.flatMap((set) => set.constraints?.() ?? [])
  return constrainedSet(
    space,
    combineLinear(space.dimension, everywhere(space.dimension, all)),
  ) as unknown as ConvexSet<V>
}

export function sortPieces<V>(H: HilbertSpace<V>, sets: readonly ConvexSet<V>[]): Pieces<V> {
  const polyhedra: ConvexSet<V>[] = []
  const balls: Pieces<V>['balls'][number][] = []
  const sublevels: Sublevel<V>[] = []
  const others: ConvexSet<V>[] = []
  for (const set of piecesIn(sets)) {
    const shape = shapeOf(set)
    if (set.constraints || shape?.kind === 'bands') polyhedra.push(set)
    else if (shape?.kind === 'ball') balls.push({ ...shape, set })
    else if (shape?.kind === 'sublevel') sublevels.push(shape)
    else others.push(set)
  }
  return { linear: mergePolyhedra(H, polyhedra), balls, sublevels, others }
}

/** The radius of the smallest of the sets, if they are all ℓ¹ balls: infinite if there are none. */
export function l1Radius<V>(sets: readonly ConvexSet<V>[]): number | undefined {
  const radii = sets.map(shapeOf).flatMap((shape) => (shape?.kind === 'l1-ball' ? [shape.radius] : []))
  return radii.length === sets.length ? Math.min(...radii) : undefined
}
