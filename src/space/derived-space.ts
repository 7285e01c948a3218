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
import { chartOf, offeringCoordinates, requireChart } from './chart.js'
import {
  type CoordinateSpace,
  coordinateSpace,
  covector,
  gramMatrix,
  isCoordinateSpace,
  type SpaceWithCoordinates,
  scaledMetric,
} from './coordinate-space.js'
import { withDerivation } from './derivation.js'
import { type HilbertSpace, hilbertSpace } from './hilbert-space.js'
import { standingFor } from './meaning.js'
import type { LinearOperator } from './operator/linear-operator.js'
import { operatorOnChart } from './operator/on-chart.js'
import type { Operator, OperatorLike } from './operator/operator.js'
import { requireSpace } from './same-space.js'

/** Past this dimension, a caller's operator is not turned into a matrix. */
const largestTabulated = 4096

/** A table with more than this share of nonzeros stays dense. */
const denseShare = 1 / 8

/** A Gram matrix may be unsymmetric by this share, through the rounding of its assembly. */
const asymmetry = 1e-10

function withInner<V>(H: HilbertSpace<V>, inner: (x: V, y: V) => number): HilbertSpace<V> {
  const { zero, add, scale, combine, linearCombination, element, compress } = H
  return { ...hilbertSpace({ zero, add, scale, combine, linearCombination, inner, compress }), element }
}

/** H with its inner product multiplied by `factor`. A space of coordinates keeps its members, such as `sample`. */
export function scaledSpace<S extends CoordinateSpace>(H: S, factor: number): S
export function scaledSpace<V>(H: SpaceWithCoordinates<V>, factor: number): SpaceWithCoordinates<V>
export function scaledSpace<V>(H: HilbertSpace<V>, factor: number): HilbertSpace<V>
export function scaledSpace<V>(H: HilbertSpace<V>, factor: number): HilbertSpace<V> | CoordinateSpace {
  requireSpace('scaledSpace: H', H)
  requirePositive('scaledSpace: factor', factor)
  if (!isCoordinateSpace(H)) {
    const space = withInner(H, (x, y) => factor * H.inner(x, y))
    return offeringCoordinates<V, HilbertSpace<V>>(withDerivation(space, { kind: 'scaled', base: H, factor }), [H])
  }
  const scaled = coordinateSpace(H.dimension, scaledMetric(H.metric, factor))
  const { load } = H as { readonly load?: (f: unknown) => Vector }
  return Object.assign(scaled, {
    ...(H as CoordinateSpace),
    ...scaled,
    ...('weights' in H && { weights: scaled.metric.weights }),
    ...(load && { load: (f: unknown): Vector => scaled.scale(1 / factor, load(f)) }),
  })
}

/** The coordinates with the inner product xᵀGy. `name` is what an error blames. */
function gramSpace(name: string, G: Matrix): CoordinateSpace {
  if (!isSymmetric(G, asymmetry)) throw new RangeError(`${name} must be symmetric (self-adjoint)`)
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
  return countNonzeros(table) > denseShare * n * n ? table : toSparse(table)
}

/** What a space of functions has that does not depend on its inner product. */
const keptMembers = ['interval', 'rectangle', 'nodes', 'sample', 'evaluate'] as const

/** H with the inner product that `space` has on its coordinates. */
function remeasured<V>(H: HilbertSpace<V>, space: CoordinateSpace): HilbertSpace<V> | CoordinateSpace {
  const { space: plain, flatten } = requireChart('withInnerProduct', H)
  const flat = standingFor(plain, space)
  if (!isCoordinateSpace(H)) {
    const composed = withInner(H, (x, y) => flat.inner(flatten(x), flatten(y)))
    withDerivation(composed, { kind: 'remeasured', base: H, space: flat })
    return offeringCoordinates<V, HilbertSpace<V>>(composed, [flat])
  }
  const kept = keptMembers.filter((key) => key in H).map((key) => [key, Reflect.get(H, key)])
  return Object.assign(flat, Object.fromEntries(kept))
}

/**
 * The elements of H under another inner product: ⟨operator(x), y⟩ for a self-adjoint, positive definite operator, or on
 * coordinates xᵀ · gram · y. Coordinates stay coordinates, so boxes and polyhedra are still projected exactly,
 * and a space of functions keeps `sample` and `evaluate`.
 */
export function withInnerProduct<S extends CoordinateSpace>(
  H: S,
  options: { readonly gram: MatrixLike } | { readonly operator: OperatorLike<Vector> },
): CoordinateSpace & Pick<S, keyof S & (typeof keptMembers)[number]>
export function withInnerProduct<V>(
  H: SpaceWithCoordinates<V>,
  options: { readonly gram: MatrixLike } | { readonly operator: LinearOperator<V> },
): SpaceWithCoordinates<V>
export function withInnerProduct<V>(H: HilbertSpace<V>, options: { readonly operator: (x: V) => V }): HilbertSpace<V>
export function withInnerProduct<V>(
  H: HilbertSpace<V>,
  options: { readonly gram?: MatrixLike; readonly operator?: unknown },
): HilbertSpace<V> | CoordinateSpace {
  requireSpace('withInnerProduct: H', H)
  requireKnownKeys('withInnerProduct', options, ['gram', 'operator'])
  if (!options?.gram === !options?.operator) throw new RangeError('withInnerProduct: give either gram or operator')
  if (options.gram) {
    const { dimension } = requireChart('withInnerProduct with a Gram matrix', H).space
    const name = 'withInnerProduct: gram'
    return remeasured(H, gramSpace(name, toSquareMatrix(name, options.gram, dimension)))
  }
  const A = requireFunction('withInnerProduct: operator', options.operator)
  const chart = chartOf(H)
  const flat = chart && operatorOnChart(chart, 'withInnerProduct: operator', A as Operator<V>)
  // In a composed space, a plain function is taken on trust, whatever its size.
  if (chart && flat && (isCoordinateSpace(H) || flat.affine))
    return remeasured(H, gramSpace('withInnerProduct: operator', tabulate(chart.space, flat)))
  return withInner(H, (x, y) => H.inner((A as Operator<V>)(x), y))
}

/** The space of another type W, given a one-to-one map `to` from W onto H and its inverse `from`. */
export function transportedSpace<V, W>(
  H: SpaceWithCoordinates<V>,
  isomorphism: { readonly to: (w: W) => NoInfer<V>; readonly from: (x: V) => W },
): SpaceWithCoordinates<W>
export function transportedSpace<V, W>(
  H: HilbertSpace<V>,
  isomorphism: { readonly to: (w: W) => NoInfer<V>; readonly from: (x: V) => W },
): HilbertSpace<W>
export function transportedSpace<V, W>(
  H: HilbertSpace<V>,
  isomorphism: { readonly to: (w: W) => NoInfer<V>; readonly from: (x: V) => W },
): HilbertSpace<W> {
  requireSpace('transportedSpace: H', H)
  const to = requireFunction('transportedSpace: to', isomorphism?.to)
  const from = requireFunction('transportedSpace: from', isomorphism.from)
  const { compress } = H
  const space = hilbertSpace<W>({
    compress: compress && ((x, tolerance) => from(compress(to(x), tolerance))),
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
  withDerivation(space, { kind: 'transported', base: H as HilbertSpace<unknown>, to, from })
  return offeringCoordinates<W, HilbertSpace<W>>(space, [H])
}
