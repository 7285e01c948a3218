/**
 * A linear operator A comes with the adjoint of its spaces, which is not the transpose unless both are Euclidean:
 * ⟨Ax, y⟩ = ⟨x, A*y⟩ for all x and y. `checkAdjoint` from `hilbert-ts/laws` tests it.
 */

import { finiteVector, requireFinite, requireFunction, requireKnownKeys, requireLength } from '../../argument/checks.js'
import {
  diagonalMatrix,
  type Matrix,
  type MatrixLike,
  multiply,
  multiplyTransposed,
  noEntries,
  toMatrix,
} from '../../linalg/matrix.js'
import { combineMatrices } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { agree, type ByPart, chartOf, madeOnChart, requireChart } from '../chart.js'
import { type CoordinateSpace, covector, type SpaceWithCoordinates } from '../coordinate-space.js'
import type { FunctionSpace } from '../function/function-space.js'
import type { HilbertSpace } from '../hilbert-space.js'
import { isSameSpace, requireSpace } from '../same-space.js'
import { coordinateOperator, copied } from './operator.js'

/** A bounded linear map, called like any function. From a space to itself, it can be the operator of a problem. */
export interface LinearOperator<V, W = V> {
  (x: V): W
  readonly domain: HilbertSpace<V>
  readonly codomain: HilbertSpace<W>
  readonly adjoint: LinearOperator<W, V>
  /** @internal The matrices on coordinates whose product it is, if it was made from matrices. */
  readonly factors?: readonly Matrix[]
}

/** A linear map is its own derivative. It may be a caller's, so it gets a copy and its value is copied. */
function derivativeOf<V, W>(A: (x: V) => W): (x: V, v: V) => W {
  return (_x, v) => copied(A(copied(v)))
}

/** Makes two fresh functions each other's adjoints. */
export function adjointPair<V, W>(
  domain: HilbertSpace<V>,
  codomain: HilbertSpace<W>,
  apply: (x: V) => W,
  adjoint: (y: W) => V,
): LinearOperator<V, W> {
  Object.assign(adjoint, { domain: codomain, codomain: domain, adjoint: apply, derivative: derivativeOf(adjoint) })
  return Object.assign(apply, {
    domain,
    codomain,
    adjoint: adjoint as LinearOperator<W, V>,
    derivative: derivativeOf(apply),
  })
}

/** An operator of the caller's own, from H to `codomain`, which is H by default. */
export function linearOperator<V, W = V>(
  H: HilbertSpace<V>,
  definition: {
    readonly apply: (x: V) => NoInfer<W>
    readonly adjoint: (y: NoInfer<W>) => NoInfer<V>
    readonly codomain?: HilbertSpace<W>
  },
): LinearOperator<V, W> {
  requireKnownKeys('linearOperator', definition, ['apply', 'adjoint', 'codomain'])
  const apply = requireFunction('linearOperator: apply', definition?.apply)
  const adjoint = requireFunction('linearOperator: adjoint', definition.adjoint)
  const codomain = requireSpace('linearOperator: codomain', definition.codomain ?? H) as HilbertSpace<W>
  return adjointPair(
    requireSpace('linearOperator: H', H),
    codomain,
    (x) => apply(x),
    (y) => adjoint(y),
  )
}

/** The matrix as an operator. Within one space it shows its matrix to the solver. */
export function fromMatrix(H: CoordinateSpace, K: CoordinateSpace, matrix: Matrix): LinearOperator<Vector> {
  const apply =
    H === K
      ? coordinateOperator(H, (x, out) => multiply(matrix, x, out), { matrix, offset: H.zero })
      : (x: Vector): Vector => multiply(matrix, requireLength('an element of the domain', x, H.dimension))
  const A = adjointPair(H, K, apply, (y) =>
    H.riesz(multiplyTransposed(matrix, covector(K, requireLength('an element of the codomain', y, K.dimension)))),
  )
  return Object.assign(A, { factors: [matrix] })
}

/** The same between any two spaces that have coordinates. */
function matrixBetween<V, W>(H: HilbertSpace<V>, K: HilbertSpace<W>, matrix: Matrix): LinearOperator<V, W> {
  const [from, to] = [requireChart('a matrix', H), requireChart('a matrix', K)]
  const flat = fromMatrix(from.space, to.space, matrix)
  if (from.isTrivial && to.isTrivial) return flat as unknown as LinearOperator<V, W>
  const A = adjointPair(
    H,
    K,
    (x) => to.restore(flat(from.flatten(x))),
    (y) => from.restore(flat.adjoint(to.flatten(y))),
  )
  return Object.assign(from.space === to.space ? madeOnChart(A, from, flat) : A, { factors: flat.factors })
}

/** x ↦ matrix · x, on coordinates, from H to `codomain`, which is H by default. */
export function matrixOperator<V = Vector, W = V>(
  H: SpaceWithCoordinates<V>,
  options: { readonly matrix: MatrixLike; readonly codomain?: SpaceWithCoordinates<W> },
): LinearOperator<V, W> {
  requireKnownKeys('matrixOperator', options, ['matrix', 'codomain'])
  const { dimension } = requireChart('matrixOperator', H).space
  const matrix = toMatrix('matrixOperator: matrix', options?.matrix)
  const codomain = (options.codomain ?? H) as HilbertSpace<W>
  const K = chartOf(codomain)?.space
  if (!K) throw new TypeError('matrixOperator: codomain must be a space of coordinates')
  if (matrix.rows !== K.dimension || matrix.columns !== dimension) {
    throw new RangeError(
      `matrixOperator: matrix must be ${K.dimension}×${dimension}, but is ${matrix.rows}×${matrix.columns}`,
    )
  }
  return matrixBetween(H, codomain, matrix)
}

/** x ↦ factor · x, entry by entry. In a space of functions the factor may be a function of t. A part that is left out gets 1. */
export function multiplicationOperator<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly factor: NoInfer<ByPart<V>> | ((t: number) => number) },
): LinearOperator<V> {
  requireKnownKeys('multiplicationOperator', options, ['factor'])
  const { space, spread } = requireChart('multiplicationOperator', H)
  const { dimension, sample } = space as FunctionSpace
  const [name, factor] = ['multiplicationOperator: factor', options?.factor]
  if (factor === undefined) throw new RangeError(`${name} is missing`)
  if (typeof factor === 'function' && !sample) {
    throw new TypeError('multiplicationOperator: factor can be a function only in a space of functions')
  }
  const values =
    typeof factor === 'function' ? sample(factor as (t: number) => number) : spread(name, factor as ByPart<V>, 1)
  return matrixBetween(H, H, diagonalMatrix(finiteVector(name, values as ArrayLike<number>, dimension)))
}

/** x ↦ x */
export function identityOperator<V>(H: HilbertSpace<V>): LinearOperator<V> {
  if (chartOf(requireSpace('identityOperator: H', H)))
    return multiplicationOperator(H as SpaceWithCoordinates<V>, { factor: 1 })
  return linearOperator(H, { apply: (x) => x, adjoint: (y) => y })
}

export function requireLinear<A>(name: string, operators: readonly A[]): void {
  if (operators.length === 0 || operators.some((A) => typeof (A as LinearOperator<unknown>)?.adjoint !== 'function')) {
    throw new TypeError(`${name} needs linear operators, such as matrixOperator(…) or linearOperator(…) makes`)
  }
}

/** Two records of spaces may have the same keys in another order. */
function numberAlike<V>(H: HilbertSpace<V>, K: HilbertSpace<V>): boolean {
  const [mine, theirs] = [chartOf(H), chartOf(K)]
  return mine !== undefined && theirs !== undefined && agree(mine, theirs)
}

function combination<V, W>(coefficients: number[], terms: readonly LinearOperator<V, W>[]): LinearOperator<V, W> {
  const { domain, codomain } = terms[0]
  const matrices = terms.flatMap((A) => (A.factors?.length === 1 ? A.factors : []))
  if (
    matrices.length === terms.length &&
    terms.every((A) => numberAlike(A.domain, domain) && numberAlike(A.codomain, codomain))
  ) {
    const none: Matrix = noEntries(matrices[0].rows, matrices[0].columns)
    const sum = matrices.reduce((all, matrix, j) => combineMatrices(1, all, coefficients[j], matrix), none)
    return matrixBetween(domain, codomain, sum)
  }
  return adjointPair(
    domain,
    codomain,
    (x) =>
      codomain.linearCombination(
        coefficients,
        terms.map((A) => A(x)),
      ),
    (y) =>
      domain.linearCombination(
        coefficients,
        terms.map((A) => A.adjoint(y)),
      ),
  )
}

/** x ↦ factor · Ax */
export function scaledOperator<V, W>(A: LinearOperator<V, W>, factor: number): LinearOperator<V, W> {
  requireLinear('scaledOperator', [A])
  return combination([requireFinite('scaledOperator: factor', factor)], [A])
}

/** x ↦ Ax + Bx + … */
export function operatorSum<V, W>(...terms: readonly LinearOperator<V, W>[]): LinearOperator<V, W> {
  requireLinear('operatorSum', terms)
  if (!terms.every((A) => isSameSpace(A.domain, terms[0].domain) && isSameSpace(A.codomain, terms[0].codomain))) {
    throw new RangeError('operatorSum: the operators must have the same domain and the same codomain')
  }
  return combination(
    terms.map(() => 1),
    terms,
  )
}

/** The composition x ↦ A(Bx). */
export function operatorProduct<U, V, W>(A: LinearOperator<V, W>, B: LinearOperator<U, V>): LinearOperator<U, W> {
  requireLinear('operatorProduct', [A, B])
  if (!isSameSpace(A.domain, B.codomain)) throw new RangeError('operatorProduct: B must map into the domain of A')
  const product = adjointPair(
    B.domain,
    A.codomain,
    (x) => A(B(x)),
    (y) => B.adjoint(A.adjoint(y)),
  )
  return Object.assign(product, {
    factors: A.factors && B.factors && numberAlike(A.domain, B.codomain) ? [...A.factors, ...B.factors] : undefined,
  })
}
