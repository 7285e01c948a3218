import { requireKnownKeys, requireLength, requireNonnegative } from '../argument/checks.js'
import { assemble } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import { type CoordinateSpace, requireCoordinates } from '../space/coordinate-space.js'
import { measureOf } from '../space/function/function-space.js'
import { type ConvexSet, defineSet } from './convex-set.js'
import { constrainedSet, statedRows } from './polyhedron.js'
import { noConstraints } from './whole-space.js'

function boundsOf(name: string, given: ArrayLike<number> | number | undefined, none: number, n: number): Vector {
  const isBound = (value: number): boolean => Number.isFinite(value) || value === none
  const refuse = (place: string, value: unknown): never => {
    throw new RangeError(`${place} must be a finite number or ${none}, but is ${value}`)
  }
  const bounds = given ?? none
  if (typeof bounds === 'number') return new Float64Array(n).fill(isBound(bounds) ? bounds : refuse(name, bounds))
  requireLength(name, bounds, n)
  for (let i = 0; i < n; i++) if (!isBound(bounds[i])) refuse(`${name}[${i}]`, bounds[i])
  return new Float64Array(bounds)
}

/** {x : lower ≤ x ≤ upper}, coordinate by coordinate. One number stands for all, and a bound left out is infinite. */
export function box(
  H: CoordinateSpace,
  options: { readonly lower?: ArrayLike<number> | number; readonly upper?: ArrayLike<number> | number },
): ConvexSet<Vector> {
  const { dimension, metric } = requireCoordinates('box', H)
  requireKnownKeys('box', options, ['lower', 'upper'])
  const lower = boundsOf('box: lower', options?.lower, -Infinity, dimension)
  const upper = boundsOf('box: upper', options?.upper, Infinity, dimension)
  const crossed = lower.findIndex((least, i) => least > upper[i])
  if (crossed >= 0) {
    throw new RangeError(`box: lower[${crossed}] is ${lower[crossed]}, above upper[${crossed}], ${upper[crossed]}`)
  }
  const set = constrainedSet(H, { ...noConstraints(dimension), lower, upper })
  if (metric.kind === 'gram' || typeof options?.lower === 'object' || typeof options?.upper === 'object') return set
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

/** {x : x ≥ 0} */
export function orthant(H: CoordinateSpace): ConvexSet<Vector> {
  return box(requireCoordinates('orthant', H), { lower: 0 })
}

/** {x ≥ 0 : Σxᵢ = total}, and in a space of functions {x ≥ 0 : ∫x dt = total}. The total is 1 by default. */
export function simplex(H: CoordinateSpace, options: { readonly total?: number } = {}): ConvexSet<Vector> {
  const { dimension } = requireCoordinates('simplex', H)
  requireKnownKeys('simplex', options, ['total'])
  const total = Float64Array.of(requireNonnegative('simplex: total', options.total ?? 1))
  const measure = measureOf(H)
  const A = assemble(1, dimension, (put) => {
    for (let j = 0; j < dimension; j++) put(0, j, measure[j])
  })
  const free = noConstraints(dimension)
  const linear = { ...free, lower: free.lower.fill(0), A, rowLower: total, rowUpper: total }
  return statedRows(H, linear, () => ('nodes' in H ? 'integral(x)' : 'sum(x)'))
}
