// The projection onto the points between two parallel planes.
import { matrix } from '../../linalg/matrix.js'
import { dot, type Vector } from '../../linalg/vector.js'
import { type LinearConstraints, noConstraints } from '../../program/constraints.js'
import { covector, isCoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { type ConvexSet, defineSet, ProjectionError } from '../convex-set.js'
import { type Band, withShape } from '../description/shape.js'

/** The bands as constraints on n coordinates, in which `rowOf` writes the form of a normal. */
export function rowsOfBands<V>(n: number, bands: readonly Band<V>[], rowOf: (normal: V) => Vector): LinearConstraints {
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

export function bandSet<V>(H: HilbertSpace<V>, band: Band<V>): ConvexSet<V> {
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
        if (square === 0 && !Number.isNaN(excess)) {
          throw new ProjectionError('empty', 'the set is empty: its normal is zero, and 0 does not meet its bound')
        }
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
