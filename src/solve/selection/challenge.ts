// The path's limit is the selected solution if F is pseudomonotone and G monotone. These tests look for signs that they are not.

import { diagonalMatrix } from '../../linalg/matrix.js'
import { combineMatrices, scaleMatrix, transpose } from '../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import { absolute, largest } from '../../linalg/vector.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import type { Pull } from '../auto/path/pull.js'
import { innerTerms, termsOf } from '../linearise/terms.js'

/** A Jacobian's entries may be off by this many times its stated accuracy. */
const accuracyMargin = 100
/** G is read this share of the way to another solution, since on a kink it has no one value. */
const aside = 1e-4
/** The rest of that way is looked at in so many places. */
const cuts = 16

/** Whether G's Jacobian at x shows a direction in which G falls. `extent` has the sizes of the unknowns. */
export function fallsAt<V>(H: HilbertSpace<V>, pull: Pull<V>, x: V, extent: V): boolean {
  const [chart, field] = [chartOf(H), pull.onCoordinates()?.field]
  const point = chart?.flatten(x)
  const found = point && field?.jacobian(point, field.rows(point))
  if (!chart || !point || !field || !found || !Number.isFinite(largest(found.matrix.values))) return false
  const { matrix, accuracy } = found
  const sizes = absolute(chart.flatten(extent)).map((size) => size || 1)
  const doubts = termsOf(matrix, sizes, termsOf(transpose(matrix), sizes, field.rows(point))).map(
    (terms, j) => (accuracyMargin * accuracy * terms) / sizes[j],
  )
  const lenient = combineMatrices(1, combineMatrices(1, matrix, 1, transpose(matrix)), 1, diagonalMatrix(doubts))
  // With a unit diagonal, a row in small units counts as much as any.
  const units = termsOf(lenient, sizes).map((terms, j) => (terms > 0 ? Math.sqrt(sizes[j] / terms) : 0))
  return !isPositiveSemidefinite(scaleMatrix(units, lenient, units))
}

/**
 * What the solutions between x and another one, y, say against x, when each may be off by the share `error` of `extent`:
 * `beaten` if G pushes from x towards y, and `falls` if it does so further on.
 */
export function objectionOf<V>(
  H: HilbertSpace<V>,
  { G }: Pull<V>,
  { x, y, extent }: Readonly<Record<'x' | 'y' | 'extent', V>>,
  error: number,
): 'beaten' | 'falls' | undefined {
  const way = H.subtract(y, x)
  const ofSlope = innerTerms(H, H.subtract(G(H.combine(1, x, error, extent)), G(x)), way) || 0
  const pushesAt = (share: number): boolean => {
    const force = G(H.combine(1, x, share, way))
    return -H.inner(force, way) > ofSlope + error * (innerTerms(H, force, extent) + innerTerms(H, force, way))
  }
  if (pushesAt(aside)) return 'beaten'
  for (let cut = 1; cut <= cuts; cut++) if (pushesAt(cut / cuts)) return 'falls'
  return undefined
}
