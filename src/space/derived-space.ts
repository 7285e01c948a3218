// Spaces made from another, by a change of inner product or of representation.
import { requireFunction, requireKnownKeys, requirePositive } from '../argument/checks.js'
import { type Matrix, type MatrixLike, toSquareMatrix, zeros } from '../linalg/matrix.js'
import {
  combineMatrices,
  countNonzeros,
  diagonalOf,
  isSymmetric,
  matrixProduct,
  toSparse,
  transpose,
} from '../linalg/matrix-algebra.js'
import { positiveDefiniteSolver } from '../linalg/positive-definite.js'
import type { Vector } from '../linalg/vector.js'
import { scaledMetric, standingFor } from './chart.js'
import {
  type CoordinateSpace,
  coordinateSpace,
  covector,
  gramMatrix,
  isCoordinateSpace,
  requireCoordinates,
} from './coordinate-space.js'
import { withDerivation } from './derivation.js'
import { type HilbertSpace, hilbertSpace } from './hilbert-space.js'
import type { Operator, OperatorLike } from './operator/operator.js'
import { requireSpace } from './same-space.js'

/** Past this dimension, a caller's operator is not turned into a matrix. */
const largestTabulated = 4096

function withInner<V>(H: HilbertSpace<V>, inner: (x: V, y: V) => number): HilbertSpace<V> {
  const { zero, add, scale, combine, linearCombination, element } = H
  return { ...hilbertSpace({ zero, add, scale, combine, linearCombination, inner }), element }
}

/** H with its inner product multiplied by `factor`. A space of coordinates keeps its members, such as `sample`. */
export function scaledSpace<S extends CoordinateSpace>(H: S, factor: number): S
export function scaledSpace<V>(H: HilbertSpace<V>, factor: number): HilbertSpace<V>
export function scaledSpace<V>(H: HilbertSpace<V>, factor: number): HilbertSpace<V> | CoordinateSpace {
  requireSpace('scaledSpace: H', H)
  requirePositive('scaledSpace: factor', factor)
  if (!isCoordinateSpace(H)) {
    return withDerivation(
      withInner(H, (x, y) => factor * H.inner(x, y)),
      { kind: 'scaled', base: H, factor },
    )
  }
  const scaled = coordinateSpace(H.dimension, scaledMetric(H.metric, factor))
  const { load } = H as { readonly load?: (f: unknown) => Vector }
  return {
    ...(H as CoordinateSpace),
    ...scaled,
    ...('weights' in H && { weights: scaled.metric.weights }),
    ...(load && { load: (f: unknown): Vector => scaled.scale(1 / factor, load(f)) }),
  }
}

/** The coordinates with the inner product xᵀGy. `name` is what an error blames. */
function gramSpace(name: string, G: Matrix): CoordinateSpace {
  if (!isSymmetric(G, 1e-10)) throw new RangeError(`${name} must be symmetric (self-adjoint)`)
  const weights = diagonalOf(G)
  if (countNonzeros(G) === G.rows && weights.every((weight) => weight > 0)) {
    return coordinateSpace(G.rows, { kind: 'diagonal', weights })
  }
  const matrix = combineMatrices(0.5, G, 0.5, transpose(G))
  const solve = positiveDefiniteSolver(matrix)
  if (!solve) throw new RangeError(`${name} must be positive definite`)
  return coordinateSpace(G.rows, { kind: 'gram', matrix, solve })
}

/** The matrix of ⟨Ax, y⟩. */
function tabulate(H: CoordinateSpace, A: Operator<Vector>): Matrix {
  const n = H.dimension
  if (A.affine?.offset.some((value) => value !== 0)) throw new RangeError('withInnerProduct: operator must be linear')
  if (A.affine) return matrixProduct(gramMatrix(H), A.affine.matrix)
  if (n > largestTabulated) {
    throw new RangeError(
      `withInnerProduct: past ${largestTabulated} coordinates, give a sparse gram, or a matrix or multiplication operator`,
    )
  }
  const table = zeros(n, n)
  for (let j = 0; j < n; j++) {
    const image = H.element('withInnerProduct: the value of operator', A(new Float64Array(n).fill(1, j, j + 1)))
    table.values.set(covector(H, image), j * n)
  }
  return countNonzeros(table) > (n * n) / 8 ? table : toSparse(table)
}

/**
 * The elements of H under another inner product: ⟨operator(x), y⟩ for a self-adjoint, positive definite operator, or on
 * coordinates xᵀ · gram · y. Coordinates stay coordinates, so boxes and polyhedra are still projected exactly.
 */
export function withInnerProduct(
  H: CoordinateSpace,
  options: { readonly gram: MatrixLike } | { readonly operator: OperatorLike<Vector> },
): CoordinateSpace
export function withInnerProduct<V>(H: HilbertSpace<V>, options: { readonly operator: (x: V) => V }): HilbertSpace<V>
export function withInnerProduct<V>(
  H: HilbertSpace<V>,
  options: { readonly gram?: MatrixLike; readonly operator?: unknown },
): HilbertSpace<V> | CoordinateSpace {
  requireSpace('withInnerProduct: H', H)
  requireKnownKeys('withInnerProduct', options, ['gram', 'operator'])
  if (!options?.gram === !options?.operator) throw new RangeError('withInnerProduct: give either gram or operator')
  if (options.gram) {
    const plain = requireCoordinates('withInnerProduct with a Gram matrix', H)
    const G = toSquareMatrix('withInnerProduct: gram', options.gram, plain.dimension)
    return standingFor(plain, gramSpace('withInnerProduct: gram', G))
  }
  const A = requireFunction('withInnerProduct: operator', options.operator)
  if (isCoordinateSpace(H))
    return standingFor(H, gramSpace('withInnerProduct: operator', tabulate(H, A as Operator<Vector>)))
  return withInner(H, (x, y) => H.inner((A as Operator<V>)(x), y))
}

/** The space of another type W, given a one-to-one map `to` from W onto H and its inverse `from`. */
export function transportedSpace<V, W>(
  H: HilbertSpace<V>,
  isomorphism: { readonly to: (w: W) => NoInfer<V>; readonly from: (x: V) => W },
): HilbertSpace<W> {
  requireSpace('transportedSpace: H', H)
  const to = requireFunction('transportedSpace: to', isomorphism?.to)
  const from = requireFunction('transportedSpace: from', isomorphism.from)
  const space = hilbertSpace<W>({
    zero: from(H.scale(1, H.zero)),
    add: (x, y) => from(H.add(to(x), to(y))),
    scale: (c, x) => from(H.scale(c, to(x))),
    inner: (x, y) => H.inner(to(x), to(y)),
    combine: (a, x, b, y) => from(H.combine(a, to(x), b, to(y))),
    linearCombination: (coefficients, vectors) =>
      from(
        H.linearCombination(
          coefficients,
          vectors.map((x) => to(x)),
        ),
      ),
    norm: (x) => H.norm(to(x)),
    distance: (x, y) => H.distance(to(x), to(y)),
  })
  return withDerivation(space, { kind: 'transported', base: H as HilbertSpace<unknown>, to, from })
}
