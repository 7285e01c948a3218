// The derivative of an element of H¹ or H¹₀, as an element of L². It is held exactly, by its values at Gauss points.
import { RowWriter, type SparseMatrix } from '../../linalg/matrix.js'
import { kronecker } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { adjointPair, fromMatrix, type LinearOperator } from '../operator/linear-operator.js'
import { type ProductSpace, tupleSpace } from '../product.js'
import { isSobolev } from './domain.js'
import { L2OnInterval, type L2Space } from './lebesgue.js'
import { L2OnRectangle, type RectangleSpace, type SobolevRectangle } from './rectangle.js'
import { pinnedOf, type SobolevSpace } from './sobolev.js'

/** The matrix that gives the values, or the slopes, at `points`: the same number of them in each cell. */
function atPoints(H: SobolevSpace, points: Vector, what: 'values' | 'slopes'): SparseMatrix {
  const { edges, widths, dimension } = H
  const writer = new RowWriter(points.length, dimension, 2 * points.length)
  for (let p = 0; p < points.length; p++) {
    const cell = Math.floor((p * widths.length) / points.length)
    const slope = 1 / widths[cell]
    const share = (points[p] - edges[cell]) * slope
    const left = cell - pinnedOf(H)
    if (left >= 0) writer.put(left, what === 'slopes' ? -slope : 1 - share)
    if (left + 1 < dimension) writer.put(left + 1, what === 'slopes' ? slope : share)
    writer.endRow()
  }
  return writer.finish()
}

/** ∇. Either of `codomain.parts` samples and evaluates the partial derivatives. */
export interface GradientOperator extends LinearOperator<Vector, readonly [Vector, Vector]> {
  readonly codomain: ProductSpace<readonly [Vector, Vector]> & {
    readonly parts: readonly [RectangleSpace<L2Space>, RectangleSpace<L2Space>]
  }
}

function onRectangle(H: SobolevRectangle): GradientOperator {
  const [first, second] = H.sides
  const K = L2OnRectangle({
    rectangle: H.rectangle,
    nodes: [2 * first.edges.length - 2, 2 * second.edges.length - 2],
    breakpoints: [first.edges, second.edges],
  })
  const [s, t] = [K.sides[0].nodes, K.sides[1].nodes]
  const down = fromMatrix(H, K, kronecker(atPoints(first, s, 'slopes'), atPoints(second, t, 'values')))
  const across = fromMatrix(H, K, kronecker(atPoints(first, s, 'values'), atPoints(second, t, 'slopes')))
  return adjointPair<Vector, readonly [Vector, Vector]>(
    H,
    tupleSpace(K, K),
    (x) => [down(x), across(x)],
    (y) => H.add(down.adjoint(y[0]), across.adjoint(y[1])),
  ) as GradientOperator
}

/** x ↦ ∇x, from H¹ or H¹₀ on a rectangle to pairs of functions in L², with four nodes in each cell. */
export function gradientOperator(H: SobolevRectangle): GradientOperator
/** x ↦ x′, from H¹ or H¹₀ on an interval to L², with one node in the middle of each piece. */
export function gradientOperator(H: SobolevSpace): LinearOperator<Vector> & { readonly codomain: L2Space }
export function gradientOperator(H: SobolevSpace | SobolevRectangle): LinearOperator<Vector> | GradientOperator {
  if (!isSobolev(H)) throw new TypeError('gradientOperator needs a space made by H1(…) or H10(…)')
  if ('sides' in H) return onRectangle(H)
  const K = L2OnInterval({ interval: H.interval, nodes: H.edges.length - 1, breakpoints: H.edges })
  return fromMatrix(H, K, atPoints(H, K.nodes, 'slopes'))
}
