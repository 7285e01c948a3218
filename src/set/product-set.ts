// Products of sets, which are projected on part by part.
import { startsOf } from '../linalg/blocks.js'
import { blockDiagonal, combineMatrices } from '../linalg/matrix-algebra.js'
import { largest, type Vector } from '../linalg/vector.js'
import { type CoordinateSpace, gramMatrix, isCoordinateSpace } from '../space/coordinate-space.js'
import { layoutOf } from '../space/layout.js'
import { once } from '../space/memo.js'
import type { ProductSpace } from '../space/product.js'
import { isSameSpace } from '../space/same-space.js'
import { plainWorkspace } from '../space/workspace.js'
import { type ConvexSet, containsAtSize, defineSet, openSet, requireSet } from './convex-set.js'
import { combineLinear, sideBySide } from './description/combine.js'
import { withOrigin } from './description/shape.js'

/** The sets' spaces, once they are seen to make up H. Otherwise projecting block by block would be wrong. */
function blocksOf(H: CoordinateSpace, sets: readonly ConvexSet<Vector>[]): CoordinateSpace[] {
  const spaces = sets.map(({ space }) => space).filter(isCoordinateSpace)
  const total = spaces.reduce((sum, { dimension }) => sum + dimension, 0)
  if (spaces.length < sets.length || total !== H.dimension) {
    throw new RangeError(`productSet: the sets must have ${H.dimension} coordinates in all, but have ${total}`)
  }
  const G = gramMatrix(H)
  const difference = combineMatrices(1, G, -1, blockDiagonal(spaces.map(gramMatrix)))
  if (largest(difference.values) > 0) {
    throw new RangeError("productSet: the inner product of the space must be the sum of those of the sets' spaces")
  }
  return spaces
}

function onBlocks(H: CoordinateSpace, given: readonly ConvexSet<Vector>[]): ConvexSet<Vector> {
  if (!Array.isArray(given)) throw new TypeError('productSet: sets must be a list')
  const sets = given.map((set, i) => requireSet<Vector>(`productSet: sets[${i}]`, set))
  const starts = startsOf(blocksOf(H, sets).map(({ dimension }) => dimension))
  const block = (x: Vector, k: number): Vector => x.slice(starts[k], starts[k + 1])
  const isPolyhedral = sets.every((set) => set.constraints)
  const constraints = once(() => {
    const parts = sets.flatMap((set) => set.constraints?.() ?? [])
    return combineLinear(H.dimension, sideBySide(parts, starts))
  })
  const product = defineSet(H, {
    constraints: isPolyhedral ? constraints : undefined,
    contains: (x, tolerance) => sets.every((set, k) => containsAtSize(set, block(x, k), tolerance, H.norm(x))),
    open: ({ space }) => {
      const projections = sets.map((set) => openSet(set, plainWorkspace(set.space)))
      return (x) => {
        const y = (space as CoordinateSpace).allocate()
        for (const [k, project] of projections.entries()) y.set(project(block(x, k)), starts[k])
        return y
      }
    },
  })
  return withOrigin(product, { kind: 'product', sets })
}

function onParts<V>(H: ProductSpace<V>, given: { readonly [K in keyof V]: ConvexSet<V[K]> }): ConvexSet<V> {
  const { keys, build } = layoutOf<V>(H.parts)
  const sets = keys.map((key) => {
    const set = requireSet(`productSet: sets[${String(key)}]`, given?.[key])
    if (isSameSpace(H.parts[key], set.space)) return set
    throw new RangeError(`productSet: sets[${String(key)}] belongs to another space than that part of the product`)
  })
  if (Object.keys(given).length > keys.length) throw new RangeError('productSet: there are more sets than parts')
  const product = defineSet(H, {
    contains: (x, tolerance) => keys.every((key, i) => containsAtSize(sets[i], x[key], tolerance, H.norm(x))),
    open: () => {
      const projections = sets.map((set) => openSet(set, plainWorkspace(set.space)))
      return (x) => build((key, i) => projections[i](x[key]))
    },
  })
  return withOrigin(product, { kind: 'product', sets })
}

/**
 * The elements whose parts lie in the given sets. In a product space, `sets` has the shape of an element. In a space of
 * coordinates, each set takes the next block of them, as with two simplices for a matrix game.
 */
export function productSet(H: CoordinateSpace, sets: readonly ConvexSet<Vector>[]): ConvexSet<Vector>
export function productSet<V>(
  H: ProductSpace<V>,
  sets: NoInfer<{ readonly [K in keyof V]: ConvexSet<V[K]> }>,
): ConvexSet<V>
export function productSet<V>(H: CoordinateSpace | ProductSpace<V>, sets: unknown): ConvexSet<Vector> | ConvexSet<V> {
  if (isCoordinateSpace(H)) return onBlocks(H, sets as ConvexSet<Vector>[])
  if (H?.parts) return onParts(H, sets as Parameters<typeof onParts<V>>[1])
  throw new TypeError('productSet needs a product space or a space of coordinates as its first argument')
}
