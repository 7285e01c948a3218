// Spaces whose elements are lists of numbers, under any inner product.
import { finiteVector, requireCount, requireFunction, requireLength, requirePositive } from '../argument/checks.js'
import { Arena } from '../linalg/kernel/arena.js'
import { PlainVectors } from '../linalg/kernel/vectors.js'
import { diagonalMatrix, type Matrix, multiply } from '../linalg/matrix.js'
import { matrixProduct, scaleMatrix } from '../linalg/matrix-algebra.js'
import { dot, type Vector } from '../linalg/vector.js'
import { type HilbertSpace, hilbertSpace, isSafeSquare } from './hilbert-space.js'
import { coordinateOperator, type Operator } from './operator/operator.js'
import type { Workspace } from './workspace.js'

/** The inner product xᵀGy of a space of coordinates. */
export type Metric =
  | { readonly kind: 'identity' | 'diagonal'; readonly weights: Vector }
  | {
      readonly kind: 'gram'
      readonly weights?: undefined
      readonly matrix: Matrix
      /** Gx, as a new vector, where that can be had with less rounding than from the matrix. */
      readonly times?: (x: Vector) => Vector
      /** G⁻¹b, as a new vector */
      readonly solve: (b: Vector) => Vector
    }

/** The coordinates from `from` up to but without `to`, which are an element of `space`. */
export interface FunctionBlock {
  readonly from: number
  readonly to: number
  readonly space?: CoordinateSpace
}

/** A linear isometry onto a space of coordinates. */
export interface Coordinates<V> {
  readonly space: CoordinateSpace
  /** The coordinates of an element. */
  readonly to: (x: V) => Vector
  /** The element with these coordinates. */
  readonly from: (v: Vector) => V
}

/** Boxes, polyhedra, matrices and formulas need one. In a product, the coordinates of the parts follow each other. */
export interface SpaceWithCoordinates<V> extends HilbertSpace<V> {
  readonly coordinates: Coordinates<V>
}

/** A space whose elements are `Float64Array`s of one length, and so their own coordinates. */
export interface CoordinateSpace extends SpaceWithCoordinates<Vector> {
  readonly dimension: number
  /** The element with these coordinates; one number stands for all of them. */
  readonly vector: (values: ArrayLike<number> | number) => Vector
  /** The operator that applies f to each coordinate. */
  readonly pointwise: (f: (value: number, index: number) => number) => Operator<Vector>
  /** The element g with ⟨g, x⟩ = Σ aᵢxᵢ. It turns partial derivatives into the space's own gradient. */
  readonly riesz: (a: ArrayLike<number>) => Vector
  /** @internal */
  readonly metric: Metric
  /** @internal What a message calls coordinate k, if not x[k]. */
  readonly nameOf?: (k: number) => string
  /** @internal The ranges of coordinates that are the values of one function, if the space is not itself one of functions. */
  readonly functions?: readonly FunctionBlock[]
  /** @internal A vector to fill whole: in a workspace it holds old numbers. */
  readonly allocate: () => Vector
  /** @internal */
  readonly clamp: (x: Vector, lower: number, upper: number) => Vector
  /** @internal */
  readonly element: (name: string, value: unknown) => Vector
}

export function isCoordinateSpace(H: unknown): H is CoordinateSpace {
  return (H as Partial<CoordinateSpace> | undefined)?.metric !== undefined
}

/** `name` is the function that needs coordinates. */
export function requireCoordinates(name: string, H: unknown): CoordinateSpace {
  if (isCoordinateSpace(H)) return H
  throw new TypeError(`${name} needs a space of coordinates, such as euclidean(n) or L2(…), as its first argument`)
}

export function scaledMetric(metric: Metric, factor: number): Metric {
  if (metric.kind !== 'gram') return { kind: 'diagonal', weights: metric.weights.map((weight) => factor * weight) }
  const { times } = metric
  return {
    kind: 'gram',
    matrix: scaleMatrix(new Float64Array(metric.matrix.rows).fill(factor), metric.matrix),
    times: times && ((x) => times(x).map((value) => factor * value)),
    solve: (b) => metric.solve(b).map((value) => value / factor),
  }
}

export function gramMatrix({ metric }: CoordinateSpace): Matrix {
  return metric.kind === 'gram' ? metric.matrix : diagonalMatrix(metric.weights)
}

/** Gx: the coefficients of the linear form ⟨x, ·⟩. The inverse of `riesz`. */
export function covector({ metric }: CoordinateSpace, x: Vector): Vector {
  if (metric.kind === 'gram') return metric.times?.(x) ?? multiply(metric.matrix, x)
  return metric.kind === 'identity' ? x.slice() : x.map((value, i) => value * metric.weights[i])
}

/** GA: the matrix of the bilinear form ⟨Ax, y⟩. */
export function formMatrix({ metric }: CoordinateSpace, A: Matrix): Matrix {
  if (metric.kind === 'gram') return matrixProduct(metric.matrix, A)
  return metric.kind === 'identity' ? A : scaleMatrix(metric.weights, A)
}

function instance(zero: Vector, metric: Metric, vectors: PlainVectors): CoordinateSpace {
  const dimension = zero.length
  const space: CoordinateSpace = Object.assign(
    hilbertSpace<Vector>({
      zero,
      inner:
        metric.kind === 'gram'
          ? (x, y) => dot(vectors.sized(x), covector(space, vectors.sized(y)))
          : (x, y) => vectors.inner(x, y),
      add: (x, y) => vectors.combine(1, x, 1, y),
      subtract: (x, y) => vectors.combine(1, x, -1, y),
      scale: (c, x) => vectors.scale(c, x),
      combine: (a, x, b, y) => vectors.combine(a, x, b, y),
      linearCombination: (coefficients, terms) => vectors.linearCombination(coefficients, terms),
      distance: (x, y) => {
        const square = metric.kind === 'gram' ? 0 : vectors.squaredDistance(x, y)
        return isSafeSquare(square) ? Math.sqrt(square) : space.norm(vectors.combine(1, x, -1, y))
      },
    }),
    {
      dimension,
      metric,
      coordinates: {
        get space(): CoordinateSpace {
          return space
        },
        to: (x: Vector): Vector => new Float64Array(requireLength('coordinates.to: x', x, dimension)),
        from: (v: Vector): Vector => new Float64Array(requireLength('coordinates.from: v', v, dimension)),
      },
      allocate: (): Vector => vectors.allocate(),
      clamp: (x: Vector, lower: number, upper: number): Vector => vectors.clamp(x, lower, upper),
      element: (name: string, value: unknown): Vector => finiteVector(name, value as ArrayLike<number>, dimension),
      vector: (values: ArrayLike<number> | number): Vector => finiteVector('vector: values', values, dimension),
      riesz: (a: ArrayLike<number>): Vector => {
        const form = new Float64Array(requireLength('riesz: a', a, dimension))
        if (metric.kind === 'gram') return metric.solve(form)
        if (metric.kind === 'diagonal') for (let i = 0; i < dimension; i++) form[i] /= metric.weights[i]
        return form
      },
      pointwise: (f: (value: number, index: number) => number): Operator<Vector> => {
        requireFunction('pointwise: f', f)
        return coordinateOperator(space, (x, out) => {
          for (let i = 0; i < out.length; i++) out[i] = f(x[i], i)
        })
      },
      workspace: (): Workspace<Vector> => recyclingWorkspace(zero, metric),
    },
  )
  return space
}

function weightsOf(metric: Metric): Vector | undefined {
  return metric.kind === 'diagonal' ? metric.weights : undefined
}

function recyclingWorkspace(zero: Vector, metric: Metric): Workspace<Vector> {
  const arena = Arena.open(zero.length, weightsOf(metric))
  const releases = [(): void => arena.close()]
  return {
    space: instance(zero, metric, arena),
    detach: (x) => x.slice(),
    adopt: (name, x) => {
      const copy = arena.allocate()
      copy.set(requireLength(name, x, zero.length))
      return copy
    },
    recycle: (live) => arena.recycle(live),
    pin: (x) => arena.pin(x),
    close: () => {
      for (const release of releases.splice(0)) release()
    },
    onClose: (release) => void releases.push(release),
  }
}

export function coordinateSpace(dimension: number, metric: Metric): CoordinateSpace {
  return instance(new Float64Array(dimension), metric, new PlainVectors(dimension, weightsOf(metric)))
}

/** ℝⁿ with the inner product Σ wᵢxᵢyᵢ. The weights are 1 unless given. */
export function euclidean(dimension: number, options: { readonly weights?: ArrayLike<number> } = {}): CoordinateSpace {
  requireCount('euclidean: dimension', dimension)
  const weights = finiteVector('euclidean: weights', options.weights ?? 1, dimension)
  if (options.weights)
    for (let i = 0; i < dimension; i++) if (weights[i] <= 0) requirePositive(`euclidean: weights[${i}]`, weights[i])
  return coordinateSpace(dimension, { kind: options.weights ? 'diagonal' : 'identity', weights })
}

/** The weights of a space in which coordinates can be treated one at a time. `name` is the function that needs them. */
export function requireDiagonal(name: string, H: CoordinateSpace): Vector {
  const { weights } = requireCoordinates(name, H).metric
  if (weights) return weights
  throw new RangeError(`${name} needs an inner product that does not couple coordinates, as in euclidean(n) or L2(…)`)
}
