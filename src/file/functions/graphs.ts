// A point in a space of functions, cut into its functions, its states and its numbers.
import type { Vector } from '../../linalg/vector.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import { type Domain, valueAtPoint } from '../../space/function/domain.js'
import { compileValues, later } from '../../symbolic/compile/compile.js'
import type { Limits, Mesh } from '../../symbolic/read/mesh/mesh.js'
import { countOf, nameAt } from '../../symbolic/read/model/axis.js'
import { spread } from '../../symbolic/read/model/free-indices.js'
import { readValue } from '../../symbolic/read/read.js'
import type { SpaceScope } from '../../symbolic/read/scope.js'
import { asVector } from '../../symbolic/read/shapes.js'
import { expressionsIn } from '../../symbolic/read/values.js'
import type { Functions, Graph, LoadedProblem, Quantity } from '../loaded.js'
import { cutIntegrals, doubtfulIntegrals, roughStates } from './doubts.js'
import { stateScales } from './fit/features.js'

/** A bound between the nodes. Beside a node without one there is none. */
function boundAt(base: Domain, bound: Vector, none: number): (point: readonly number[]) => number {
  if (bound.every((value) => value === bound[0])) return () => bound[0]
  return (point) => {
    const value = valueAtPoint(base, bound, point)
    return Number.isFinite(value) ? value : none
  }
}

/** An unknown in H¹₀ falls to 0 at the edge, but its bound does not; and a line between nodes cannot overshoot. */
function limitsOf({ H: base, isSobolev }: Mesh, bounds: (first: number) => Graph['bounds']): Limits {
  const known = new Map<number, (point: readonly number[]) => [number, number]>()
  const make = (first: number): ((point: readonly number[]) => [number, number]) => {
    const own = isSobolev ? undefined : bounds(first)
    if (!own) return () => [-Infinity, Infinity]
    const [lower, upper] = [boundAt(base, own.lower, -Infinity), boundAt(base, own.upper, Infinity)]
    return (point) => [lower(point), upper(point)]
  }
  return (first, point) => {
    if (!known.has(first)) known.set(first, make(first))
    return (known.get(first) as ReturnType<typeof make>)(point)
  }
}

/** From here on, the scope's formulas too keep the unknowns within the bounds of the set. */
export function readGraphs(
  scope: SpaceScope,
  mesh: Mesh,
  set: ConvexSet<Vector>,
  stateNames: readonly string[],
): Pick<Functions, 'base' | 'graphs' | 'numbers' | 'integrals' | 'warnings' | 'stateScales'> {
  const { H: base, size } = mesh
  const variables =
    scope.variables.size > 0 ? [...scope.variables.values()] : [{ name: 'x', axes: [], first: 0, nodes: size }]
  const bounds = (first: number): Graph['bounds'] => {
    const { linear } = describe(set)
    // A boundary value is no obstacle.
    const isGiven = (k: number): boolean => mesh.isSobolev && linear.lower[first + k] === linear.upper[first + k]
    const [lower, upper] = [linear.lower, linear.upper].map((ends, side) =>
      ends.slice(first, first + size).map((end, k) => (isGiven(k) ? [-Infinity, Infinity][side] : end)),
    )
    return lower.some(Number.isFinite) || upper.some(Number.isFinite) ? { lower, upper } : undefined
  }
  const limits = limitsOf(mesh, bounds)
  const states = stateNames.map((name) => {
    const value = readValue(scope, name, ['states', name])
    const axes = scope.indices.freeIn(expressionsIn(value))
    const entries = asVector(scope, spread(scope, value), countOf(axes) * size)
    return { name, axes, values: later(() => compileValues(entries)) }
  })
  mesh.limits = limits
  scope.values.clear()
  const unknownGraph = (name: string, first: number, x: Vector): Graph => {
    const values = x.subarray(first, first + size)
    const at = (...point: number[]): number => {
      const [lower, upper] = limits(first, point)
      return Math.max(lower, Math.min(upper, valueAtPoint(base, values, point)))
    }
    return { name, role: 'unknown', values, bounds: bounds(first), at }
  }
  const graphs = (x: Vector): Graph[] => [
    ...variables.flatMap(({ name, axes, first, nodes }) =>
      Array.from({ length: nodes ? countOf(axes) : 0 }, (_, k) =>
        unknownGraph(nameAt(name, axes, k), first + k * size, x),
      ),
    ),
    ...states.flatMap(({ name, axes, values: valuesAt }) => {
      const all = valuesAt()(x)
      return Array.from({ length: countOf(axes) }, (_, k): Graph => {
        const values = all.slice(k * size, (k + 1) * size)
        return {
          name: nameAt(name, axes, k),
          role: 'state',
          values,
          at: (...point) => valueAtPoint(base, values, point),
        }
      })
    }),
  ]
  return {
    base,
    graphs,
    stateScales: (x) => stateScales(mesh, x),
    integrals: () => doubtfulIntegrals(mesh),
    warnings: (x, tolerance) => [...roughStates(mesh, graphs(x), tolerance), ...cutIntegrals(mesh, x, tolerance)],
    numbers: (x) =>
      variables.flatMap(({ name, axes, first, nodes }): Quantity[] =>
        nodes ? [] : [{ name, axes, values: x.slice(first, first + countOf(axes)) }],
      ),
  }
}

/** A value at a point is left out, since in L² it need not converge. */
export function derivedAt(
  { objective, players = [], reported }: Pick<LoadedProblem, 'objective' | 'players' | 'reported'>,
  { graphs }: Pick<Functions, 'graphs'>,
  x: Vector,
): (Vector | number)[] {
  return [
    ...graphs(x).flatMap(({ role, values }) => (role === 'state' ? [values] : [])),
    ...(objective ? [objective(x)] : []),
    ...players.map(({ value }) => value(x)),
    ...(reported?.(x) ?? []).flatMap(({ isIntegral, values }) => (isIntegral ? [...values] : [])),
  ]
}
