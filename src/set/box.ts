// Boxes, the orthant and the simplex.
import { requireKnownKeys, requireLength, requireNonnegative } from '../argument/checks.js'
import { assemble } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import { noConstraints } from '../program/constraints.js'
import type { ByPart, Chart } from '../space/chart.js'
import type { CoordinateSpace, SpaceWithCoordinates } from '../space/coordinate-space.js'
import { coordinateName, functionBlocks, measureOf } from '../space/meaning.js'
import { type ConvexSet, defineSet } from './convex-set.js'
import { constrainedSet, statedRows } from './polyhedron.js'
import { setFromChart } from './restate/from-chart.js'

function boundsOf(name: string, bounds: ArrayLike<number> | number, none: number, n: number): Vector {
  const isBound = (value: number): boolean => Number.isFinite(value) || value === none
  const refuse = (place: string, value: unknown): never => {
    throw new RangeError(`${place} must be a finite number or ${none}, but is ${value}`)
  }
  if (typeof bounds === 'number') return new Float64Array(n).fill(isBound(bounds) ? bounds : refuse(name, bounds))
  requireLength(name, bounds, n)
  for (let i = 0; i < n; i++) if (!isBound(bounds[i])) refuse(`${name}[${i}]`, bounds[i])
  return new Float64Array(bounds)
}

function flatBox<V>(
  { space: H, spread, isTrivial }: Chart<V>,
  options: Partial<Record<'lower' | 'upper', ByPart<V>>>,
): ConvexSet<Vector> {
  const { dimension, metric } = H
  requireKnownKeys('box', options, ['lower', 'upper'])
  const [below, above] = [
    spread('box: lower', options?.lower, -Infinity),
    spread('box: upper', options?.upper, Infinity),
  ]
  const lower = boundsOf('box: lower', below, -Infinity, dimension)
  const upper = boundsOf('box: upper', above, Infinity, dimension)
  const crossed = lower.findIndex((least, i) => least > upper[i])
  if (crossed >= 0) {
    const [low, high] = ['lower', 'upper'].map((bound) =>
      isTrivial ? `${bound}[${crossed}]` : `${bound} of ${coordinateName(H, crossed)}`,
    )
    throw new RangeError(`box: ${low} is ${lower[crossed]}, above ${high}, ${upper[crossed]}`)
  }
  const set = constrainedSet(H, { ...noConstraints(dimension), lower, upper })
  if (metric.kind === 'gram' || typeof below === 'object' || typeof above === 'object') return set
  // Bounds held in registers halve the memory that a projection reads.
  const [least, most] = [lower[0], upper[0]]
  return defineSet(H, {
    constraints: set.constraints,
    contains: set.contains,
    open:
      ({ space }) =>
      (x) =>
        (space as CoordinateSpace).clamp(x, least, most),
  })
}

/** {x : lower ≤ x ≤ upper}, coordinate by coordinate. One number stands for all, and a bound left out is infinite. */
export function box<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly lower?: NoInfer<ByPart<V>>; readonly upper?: NoInfer<ByPart<V>> },
): ConvexSet<V> {
  return setFromChart('box', H, (chart) => flatBox(chart, options))
}

/** {x : x ≥ 0} */
export function orthant<V = Vector>(H: SpaceWithCoordinates<V>): ConvexSet<V> {
  return setFromChart('orthant', H, (chart) => flatBox(chart, { lower: 0 }))
}

function flatSimplex(H: CoordinateSpace, options: { readonly total?: number }): ConvexSet<Vector> {
  const { dimension } = H
  requireKnownKeys('simplex', options, ['total'])
  const total = Float64Array.of(requireNonnegative('simplex: total', options.total ?? 1))
  const measure = measureOf(H)
  const A = assemble(1, dimension, (put) => {
    for (let j = 0; j < dimension; j++) put(0, j, measure[j])
  })
  const free = noConstraints(dimension)
  const linear = { ...free, lower: free.lower.fill(0), A, rowLower: total, rowUpper: total }
  return statedRows(H, linear, () =>
    'quadratureWeights' in H && functionBlocks(H).length > 0 ? 'integral(x)' : 'sum(x)',
  )
}

/** {x ≥ 0 : Σxᵢ = total}, and in a space of functions {x ≥ 0 : ∫x dt = total}. The total is 1 by default. */
export function simplex<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly total?: number } = {},
): ConvexSet<V> {
  return setFromChart('simplex', H, ({ space }) => flatSimplex(space, options))
}
