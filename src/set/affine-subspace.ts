// Affine subspaces, given by their normals or by their directions.
import { finiteVector, requireKnownKeys } from '../argument/checks.js'
import { assemble, multiply } from '../linalg/matrix.js'
import { combineInto, largest, scaleInto, type Vector } from '../linalg/vector.js'
import { type LinearConstraints, noConstraints } from '../program/constraints.js'
import { chartOf } from '../space/chart.js'
import { isCoordinateSpace } from '../space/coordinate-space.js'
import { type ElementLike, type HilbertSpace, toElement } from '../space/hilbert-space.js'
import { once } from '../space/memo.js'
import { requireSpace } from '../space/same-space.js'
import { type ConvexSet, defineSet } from './convex-set.js'
import { describedBy } from './description/shape.js'
import { bandsSet } from './projection/bands.js'
import { coordinatesIn, orthonormalBasis } from './projection/basis.js'
import { setFromChart } from './restate/from-chart.js'

/** Sparse equations for point + span(basis): elimination picks a few coordinates that fix all the others. */
function equationsOf(point: Vector, basis: readonly Vector[]): LinearConstraints {
  const rows = basis.map((q) => q.slice())
  const pivots = rows.map((row) => {
    const size = largest(row)
    const pivot = row.findIndex((value) => Math.abs(value) === size)
    scaleInto(row, 1 / row[pivot], row)[pivot] = 1
    for (const other of rows) if (other !== row) combineInto(other, 1, other, -other[pivot], row)
    return pivot
  })
  const fixed = [...point.keys()].filter((j) => !pivots.includes(j))
  const A = assemble(fixed.length, point.length, (put) =>
    fixed.forEach((j, i) => {
      put(i, j, 1)
      for (let k = 0; k < rows.length; k++) put(i, pivots[k], -rows[k][j])
    }),
  )
  const values = multiply(A, point)
  return { ...noConstraints(point.length), A, rowLower: values, rowUpper: values }
}

function spanned<V>(H: HilbertSpace<V>, point: V, directions: readonly V[]): ConvexSet<V> {
  if (chartOf(H)?.isTrivial === false)
    return setFromChart('affineSubspace', H, ({ space, flatten }) =>
      spanned(
        space,
        flatten(point),
        directions.map((x) => flatten(x)),
      ),
    )
  const basis = orthonormalBasis(H, directions)
  const offOrigin = H.norm(point)
  const nearest = (space: HilbertSpace<V>, x: V): V =>
    space.add(point, space.linearCombination(coordinatesIn(space, basis, space.subtract(x, point)), basis))
  const constraints = once(() => equationsOf(point as Vector, basis as Vector[]))
  const set = defineSet(H, {
    constraints: isCoordinateSpace(H) ? constraints : undefined,
    contains: (x, tolerance) => H.distance(x, nearest(H, x)) <= tolerance * (H.norm(x) + offOrigin),
    open:
      ({ space }) =>
      (x) => {
        const y = nearest(space, x)
        return space.distance(x, y) <= 8 * Number.EPSILON * space.norm(x) ? x : y
      },
  })
  // The equations are not the caller's, so none is reported.
  const nameOf = (): string => 'x in point + span(directions)'
  return describedBy(set, () => ({ linear: constraints(), nameOf, report: () => [] }))
}

/**
 * {x : ⟨normals[j], x⟩ = offsets[j] for all j}, or else `point` plus the span of `directions`. The vectors may depend on
 * each other. The offsets and the point are 0 by default.
 */
export function affineSubspace<V>(
  H: HilbertSpace<V>,
  options: NoInfer<
    | { readonly normals: readonly (V | ElementLike<V>)[]; readonly offsets?: ArrayLike<number> | number }
    | { readonly point?: V | ElementLike<V>; readonly directions: readonly (V | ElementLike<V>)[] }
  >,
): ConvexSet<V> {
  requireSpace('affineSubspace: H', H)
  const elements = (name: string, given: readonly (V | ElementLike<V>)[]): V[] => {
    if (!Array.isArray(given)) throw new TypeError('affineSubspace: give a list of normals, or a list of directions')
    return given.map((x, j) => toElement(H, `affineSubspace: ${name}[${j}]`, x))
  }
  if (options && 'normals' in options) {
    requireKnownKeys('affineSubspace', options, ['normals', 'offsets'])
    const normals = elements('normals', options.normals)
    const offsets = finiteVector('affineSubspace: offsets', options.offsets ?? 0, normals.length)
    return bandsSet(
      H,
      normals.map((normal, j) => ({ normal, lower: offsets[j], upper: offsets[j], form: `inner(normals[${j}], x)` })),
    )
  }
  const directions = elements('directions', options?.directions)
  requireKnownKeys('affineSubspace', options, ['point', 'directions'])
  return spanned(H, toElement<V>(H, 'affineSubspace: point', options.point ?? H.zero), directions)
}
