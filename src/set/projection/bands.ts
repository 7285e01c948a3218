// The projection onto bands, the points between two parallel planes, in any space.
import { matrix } from '../../linalg/matrix.js'
import { dot, largest, minus, type Vector } from '../../linalg/vector.js'
import { type LinearConstraints, noConstraints } from '../../program/constraints.js'
import { covector, euclidean, isCoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { plainWorkspace } from '../../space/workspace.js'
import { type ConvexSet, defineSet, openSet } from '../convex-set.js'
import { type Band, withShape } from '../description/shape.js'
import { constrainedSet } from '../polyhedron.js'
import { coordinatesIn, orthonormalBasis } from './basis.js'
import { emptySet } from './failure.js'

/** The bands as constraints on n coordinates, in which `rowOf` writes the form of a normal. */
function rowsOfBands<V>(n: number, bands: readonly Band<V>[], rowOf: (normal: V) => Vector): LinearConstraints {
  if (bands.length === 0) return noConstraints(n)
  return {
    ...noConstraints(n),
    A: matrix(bands.map(({ normal }) => rowOf(normal))),
    rowLower: Float64Array.from(bands, ({ lower }) => lower),
    rowUpper: Float64Array.from(bands, ({ upper }) => upper),
  }
}

/** `constraints` for a set made of bands, where H has coordinates. */
export function bandConstraints<V>(H: HilbertSpace<V>, bands: readonly Band<V>[]): ConvexSet<V>['constraints'] {
  if (!isCoordinateSpace(H)) return undefined
  return () => rowsOfBands(H.dimension, bands, (normal) => covector(H, normal as Vector))
}

/** x ↦ ⟨normal, x⟩. Under a Gram matrix, one product with it serves every call. */
function linearForm<V>(H: HilbertSpace<V>, normal: V): (x: V) => number {
  if (!isCoordinateSpace(H) || H.metric.kind !== 'gram') return (x) => H.inner(normal, x)
  const form = covector(H, normal as Vector)
  return (x) => dot(form, x as Vector)
}

function singleBand<V>(H: HilbertSpace<V>, band: Band<V>): ConvexSet<V> {
  // Scaling by a power of 2 is exact, and keeps ‖normal‖² in range.
  const factor = 2 ** -Math.round(Math.log2(H.norm(band.normal) || 1))
  const normal = H.scale(factor, band.normal)
  const [lower, upper] = [factor * band.lower, factor * band.upper]
  const form = linearForm(H, normal)
  const square = form(normal)
  const excessAt = (x: V): number => {
    const value = form(x)
    return value > upper ? value - upper : value >= lower ? 0 : value - lower
  }
  const set = defineSet(H, {
    constraints: bandConstraints(H, [band]),
    contains: (x, tolerance) => Math.abs(excessAt(x)) <= tolerance * Math.sqrt(square) * H.norm(x),
    open:
      ({ space }) =>
      (x) => {
        const excess = excessAt(x)
        if (excess === 0) return x
        if (square === 0 && !Number.isNaN(excess)) throw emptySet('its normal is zero, and 0 does not meet its bound')
        const bound = excess > 0 ? upper : lower
        let y = x
        // From far away, one step lands off the plane by the rounding of x, which may dwarf y.
        for (let gap = excess, last = Infinity; ; gap = form(y) - bound) {
          if (Math.abs(gap) <= 4 * Number.EPSILON * space.norm(y) || Math.abs(gap) >= last / 2) return y
          y = space.combine(1, y, -gap / square, normal)
          last = Math.abs(gap)
          if (!Number.isFinite(gap)) return y
        }
      },
  })
  return withShape(set, { kind: 'bands', bands: [{ ...band, normal, lower, upper, unit: factor * (band.unit ?? 1) }] })
}

/** The points in all the bands. A projection moves only within the span of the normals, where it is a small QP. */
export function bandsSet<V>(H: HilbertSpace<V>, bands: readonly Band<V>[]): ConvexSet<V> {
  const singles = bands.map((band) => singleBand(H, band))
  if (singles.length === 1) return singles[0]
  const basis = orthonormalBasis(
    H,
    bands.map(({ normal }) => normal),
  )
  // A zero vector stands in for an empty basis, so that the QP still judges the bounds.
  if (basis.length === 0) basis.push(H.zero)
  const span = euclidean(basis.length)
  const rows = rowsOfBands(basis.length, bands, (normal) => coordinatesIn(H, basis, normal))
  const reduced = constrainedSet(span, rows)
  const set = defineSet(H, {
    constraints: bandConstraints(H, bands),
    contains: (x, tolerance) => singles.every((single) => single.contains(x, tolerance)),
    open: ({ space }) => {
      const project = openSet(reduced, plainWorkspace(span))
      return (x) => {
        let here: Vector = coordinatesIn(space, basis, x)
        const target = project(here)
        // From far away, one move misses by the rounding of x, which may dwarf y.
        for (let y = x, last = Infinity; ; here = coordinatesIn(space, basis, y)) {
          const move = minus(target, here)
          const size = largest(move)
          if (size <= 4 * Number.EPSILON * space.norm(y) || size >= last / 2) return y
          y = space.add(y, space.linearCombination(move, basis))
          if (Number.isNaN(size)) return y
          last = size
        }
      }
    },
  })
  return withShape(set, { kind: 'bands', bands })
}
