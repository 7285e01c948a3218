import { multiply } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import type { LinearConstraints } from '../program/constraints.js'
import { type ElementLike, toElement } from '../space/hilbert-space.js'
import { ball } from './ball.js'
import { bandsSet } from './bands.js'
import { type ConvexSet, defineSet, openSet } from './convex-set.js'
import { intersection } from './intersection.js'
import { requireSet, shapeOf, withShape } from './shape.js'

function shiftConstraints(
  { lower, upper, A, rowLower, rowUpper }: LinearConstraints,
  shift: Vector,
): LinearConstraints {
  const rowShift = multiply(A, shift)
  const moved = (bounds: Vector, by: Vector): Vector => bounds.map((bound, i) => bound + by[i])
  return {
    lower: moved(lower, shift),
    upper: moved(upper, shift),
    A,
    rowLower: moved(rowLower, rowShift),
    rowUpper: moved(rowUpper, rowShift),
  }
}

/** The set moved as a black box. Subtracting the shift rounds at its size, so membership is judged at that size too. */
function shifted<V>(set: ConvexSet<V>, shift: V): ConvexSet<V> {
  const { space: H, constraints } = set
  const size = H.norm(shift)
  return defineSet(H, {
    constraints: constraints && (() => shiftConstraints(constraints(), shift as Vector)),
    contains: (x, tolerance) => {
      const back = H.subtract(x, shift)
      return set.contains(back, tolerance) || H.distance(back, set.project(back)) <= tolerance * size
    },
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

/** {x + shift : x in the set} */
export function translation<V>(set: ConvexSet<V>, shift: NoInfer<V | ElementLike<V>>): ConvexSet<V> {
  const H = requireSet('translation: set', set).space
  const by = toElement(H, 'translation: shift', shift)
  const shape = shapeOf(set)
  switch (shape?.kind) {
    case 'ball':
      return ball(H, { center: H.add(shape.center, by), radius: shape.radius })
    case 'intersection':
      return intersection(...shape.pieces.map((piece) => translation(piece, by)))
    case 'bands':
      return bandsSet(
        H,
        shape.bands.map(({ normal, lower, upper }) => {
          const offset = H.inner(normal, by)
          return { normal, lower: lower + offset, upper: upper + offset }
        }),
      )
    case 'sublevel':
      return withShape(shifted(set, by), {
        ...shape,
        value: (x) => shape.value(H.subtract(x, by)),
        gradient: (x) => shape.gradient(H.subtract(x, by)),
      })
    default:
      return set.isWholeSpace ? set : shifted(set, by)
  }
}
