// A set moved by a vector, with all the structure that it had.
import type { Vector } from '../linalg/vector.js'
import { type ElementLike, toElement } from '../space/hilbert-space.js'
import { ball } from './ball.js'
import { type ConvexSet, containsAtSize, defineSet, openSet, requireSet } from './convex-set.js'
import { shiftLinear } from './description/combine.js'
import { shapeOf, withOrigin, withShape } from './description/shape.js'
import { bandsSet } from './projection/bands.js'
import { intersectionOf } from './projection/intersection.js'

/** The set moved as a black box. Subtracting the shift rounds at its size, so membership is judged at that size too. */
function shifted<V>(set: ConvexSet<V>, shift: V): ConvexSet<V> {
  const { space: H, constraints } = set
  const size = H.norm(shift)
  return defineSet(H, {
    constraints: constraints && (() => shiftLinear(constraints(), shift as Vector)),
    contains: (x, tolerance) => containsAtSize(set, H.subtract(x, shift), tolerance, size),
    open: (work) => {
      const { space } = work
      const project = openSet(set, work)
      return (x) => {
        const back = space.subtract(x, shift)
        const y = project(back)
        return space.distance(y, back) === 0 ? x : space.add(y, shift)
      }
    },
  })
}

function moved<V>(set: ConvexSet<V>, by: V): ConvexSet<V> {
  const H = set.space
  const shape = shapeOf(set)
  switch (shape?.kind) {
    case 'ball':
      return ball(H, { center: H.add(shape.center, by), radius: shape.radius })
    case 'intersection':
      return intersectionOf(shape.pieces.map((piece) => moved(piece, by)))
    case 'bands':
      return bandsSet(
        H,
        shape.bands.map((band) => {
          const offset = H.inner(band.normal, by)
          return { ...band, lower: band.lower + offset, upper: band.upper + offset }
        }),
      )
    case 'sublevel':
      return withShape(shifted(set, by), {
        ...shape,
        value: (x) => shape.value(H.subtract(x, by)),
        gradient: (x) => shape.gradient(H.subtract(x, by)),
      })
    default:
      return shifted(set, by)
  }
}

/** {x + shift : x in the set} */
export function translation<V>(set: ConvexSet<V>, shift: NoInfer<V | ElementLike<V>>): ConvexSet<V> {
  const stated = requireSet('translation: set', set)
  const by = toElement(stated.space, 'translation: shift', shift)
  return stated.isWholeSpace ? stated : withOrigin(moved(stated, by), { kind: 'translation', set: stated, shift: by })
}
