// The library's penalties. Their sums run over the coordinates, and in L² are integrals ∫ dt.
import {
  finiteVector,
  requireFunction,
  requireKnownKeys,
  requireLength,
  requireNonnegative,
  requirePositive,
} from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import type { ByPart, Chart } from '../space/chart.js'
import { type CoordinateSpace, requireDiagonal, type SpaceWithCoordinates } from '../space/coordinate-space.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { measureOf } from '../space/meaning.js'
import { requireSpace } from '../space/same-space.js'
import { definePenalty, type Penalty } from './penalty.js'
import { penaltyFromChart } from './restate/from-chart.js'

/** A convex function φᵢ of one number for each coordinate i. */
export interface ScalarPenalty {
  /** φᵢ(v) */
  readonly value: (v: number, index: number) => number
  /** argmin { step · φᵢ(u) + ½(u − v)² } */
  readonly prox: (v: number, step: number, index: number) => number
}

function separable(name: string, H: CoordinateSpace, { value, prox }: ScalarPenalty): Penalty<Vector> {
  const weights = requireDiagonal(name, H)
  const measure = measureOf(H)
  const rates = measure.map((mass, i) => mass / weights[i])
  const sized = (x: Vector): Vector => requireLength(`${name}: x`, x, rates.length)
  const proxAt = (v: number, step: number, i: number): number => prox(v, step * rates[i], i)
  const total = (x: Vector): number => sized(x).reduce((sum, v, i) => sum + measure[i] * value(v, i), 0)
  const penalty = definePenalty(H, total, ({ space }) => (x, step) => {
    const y = (space as CoordinateSpace).allocate()
    for (let i = 0, n = sized(x).length; i < n; i++) y[i] = proxAt(x[i], step, i)
    return y
  })
  return { ...penalty, proxAt }
}

/** Where a weight is given by part, a part that is left out has none. */
function weightsOf<V>(name: string, { space: H, spread }: Chart<V>, given: ByPart<V> = 1): Vector {
  const weight = spread(`${name}: weight`, given, 0)
  const weights = finiteVector(`${name}: weight`, weight, requireDiagonal(name, H).length)
  const negative = weights.findIndex((each) => each < 0)
  if (negative >= 0)
    requireNonnegative(`${name}: weight${typeof weight === 'number' ? '' : `[${negative}]`}`, weights[negative])
  return weights
}

function measured(H: CoordinateSpace, weight: Vector): Vector {
  return measureOf(H).map((mass, i) => mass * weight[i])
}

/** g(x) = Σ φᵢ(xᵢ), and in L² its integral. The library rescales the step for the inner product of the space. */
export function separablePenalty<V = Vector>(H: SpaceWithCoordinates<V>, definition: ScalarPenalty): Penalty<V> {
  requireFunction('separablePenalty: value', definition?.value)
  requireFunction('separablePenalty: prox', definition.prox)
  return penaltyFromChart('separablePenalty', H, ({ space }) => separable('separablePenalty', space, definition))
}

/** g(x) = Σ weightᵢ |xᵢ|, and in L² ∫ weight · |x| dt. The weight is 1 by default. */
export function l1Penalty<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly weight?: NoInfer<ByPart<V>> } = {},
): Penalty<V> {
  requireKnownKeys('l1Penalty', options, ['weight'])
  return penaltyFromChart('l1Penalty', H, (chart) => {
    const weight = weightsOf('l1Penalty', chart, options.weight)
    const penalty = separable('l1Penalty', chart.space, {
      value: (v, i) => weight[i] * Math.abs(v),
      prox: (v, step, i) => v - Math.max(-step * weight[i], Math.min(step * weight[i], v)),
    })
    return { ...penalty, sum: { weights: measured(chart.space, weight) } }
  })
}

/**
 * g(x) = Σ weightᵢ h(xᵢ), and in L² its integral. h(v) is v²/2 for |v| up to the threshold δ, and δ(|v| − δ/2) beyond.
 * The weight and the threshold are 1 by default.
 */
export function huberPenalty<V = Vector>(
  H: SpaceWithCoordinates<V>,
  options: { readonly weight?: NoInfer<ByPart<V>>; readonly threshold?: number } = {},
): Penalty<V> {
  requireKnownKeys('huberPenalty', options, ['weight', 'threshold'])
  const delta = requirePositive('huberPenalty: threshold', options.threshold ?? 1)
  return penaltyFromChart('huberPenalty', H, (chart) => {
    const weight = weightsOf('huberPenalty', chart, options.weight)
    const penalty = separable('huberPenalty', chart.space, {
      value: (v, i) => weight[i] * (Math.abs(v) <= delta ? (v * v) / 2 : delta * (Math.abs(v) - delta / 2)),
      prox: (v, step, i) => {
        const inside = v / (1 + step * weight[i])
        return Math.abs(inside) <= delta ? inside : v - Math.sign(v) * step * weight[i] * delta
      },
    })
    return { ...penalty, sum: { weights: measured(chart.space, weight), threshold: delta } }
  })
}

/** g(x) = weight · ‖x‖, in the norm of any space. The weight is 1 by default. */
export function normPenalty<V>(H: HilbertSpace<V>, options: { readonly weight?: number } = {}): Penalty<V> {
  requireSpace('normPenalty: H', H)
  requireKnownKeys('normPenalty', options, ['weight'])
  const weight = requireNonnegative('normPenalty: weight', options.weight ?? 1)
  return definePenalty(
    H,
    (x) => weight * H.norm(x),
    ({ space }) =>
      (x, step) => {
        const norm = space.norm(x)
        return space.scale(norm <= step * weight ? 0 : 1 - (step * weight) / norm, x)
      },
  )
}
