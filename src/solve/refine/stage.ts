// A problem as it is posed on one mesh, with its unknowns on coordinates.
import type { Vector } from '../../linalg/vector.js'
import type { Problem } from '../../problem/problem.js'
import { type Chart, chartOf } from '../../space/chart.js'
import type { Domain } from '../../space/function/domain.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import type { RectangleSpace } from '../../space/function/rectangle.js'
import type { ElementLike } from '../../space/hilbert-space.js'
import { functionBlocks } from '../../space/meaning.js'

/**
 * States a problem, and its start, on whichever discretisation it is given. The unknown is a function of H, or a product,
 * power or struct of such functions and other spaces of coordinates.
 */
export type PoseProblem<V = Vector, S = L2Space> = (H: S) => {
  readonly problem: Problem<V>
  readonly start?: NoInfer<V | ElementLike<V>>
  /** As in the options of `solve`. */
  readonly previous?: NoInfer<V | ElementLike<V>>
  readonly exact?: NoInfer<V | ElementLike<V>>
  /** As the option of `solve`, on this mesh. */
  readonly measure?: (x: NoInfer<V>) => number
  /** Further functions of H, such as states, and numbers, which the mesh must get right too. */
  readonly derived?: (x: NoInfer<V>) => readonly (ArrayLike<number> | number)[]
}

export interface Stage<V, S extends Domain> extends ReturnType<PoseProblem<V, S>> {
  readonly space: S
  readonly chart: Chart<V>
  /** The first coordinate of each function of `space`. */
  readonly offsets: readonly number[]
  /** The coordinates that belong to none. */
  readonly numbers: readonly number[]
}

export function stageOn<V, S extends Domain>(space: S, pose: PoseProblem<V, S>): Stage<V, S> {
  const { problem, start, previous, exact, measure, derived } = pose(space) ?? {}
  if (!problem?.space) throw new TypeError('solveRefined: pose must return { problem, start }')
  if (derived !== undefined && typeof derived !== 'function')
    throw new TypeError('solveRefined: derived must be a function of the solution, such as (x) => [state(x)]')
  const chart = chartOf(problem.space)
  const n = space.dimension
  const isLone = chart?.space.dimension === n
  const blocks = chart && !isLone ? functionBlocks(chart.space) : []
  const offsets = isLone
    ? [0]
    : blocks.flatMap(({ from, to, space: own = space }) => (own === space && to - from === n ? [from] : []))
  if (!chart || offsets.length === 0) {
    throw new TypeError(
      'solveRefined: pose must state its problem in the space that it is given, or in a product of that and other spaces of coordinates',
    )
  }
  const numbers: number[] = []
  for (const [k, to] of [...offsets, chart.space.dimension].entries())
    for (let j = k > 0 ? offsets[k - 1] + n : 0; j < to; j++) numbers.push(j)
  return { space, problem, start, previous, exact, measure, derived, chart, offsets, numbers }
}

/** The values in x of the function whose first coordinate is `from`. */
export function functionIn(x: Vector, from: number, { dimension }: Domain): Vector {
  return x.subarray(from, from + dimension)
}

/** A function of one mesh at the nodes of another. */
export function resampled(from: Domain, values: Vector, to: Domain): Vector {
  return (to as RectangleSpace).sample((t1, t2) => from.evaluate(values, t1, t2))
}

/** The coordinates x of one stage, on another. */
export function carried<V, S extends Domain>(from: Stage<V, S>, x: Vector, to: Stage<V, S>): Vector {
  if (from.offsets.length !== to.offsets.length || from.numbers.length !== to.numbers.length)
    throw new RangeError('solveRefined: pose must have the same functions and numbers as unknowns on every mesh')
  const y = new Float64Array(to.chart.space.dimension)
  for (const [k, first] of from.offsets.entries())
    y.set(resampled(from.space, functionIn(x, first, from.space), to.space), to.offsets[k])
  for (const [k, j] of from.numbers.entries()) y[to.numbers[k]] = x[j]
  return y
}
