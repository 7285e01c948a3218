// A problem in a composed space, restated on its coordinates.
import type { Vector } from '../../linalg/vector.js'
import { setOnChart } from '../../set/restate/on-chart.js'
import { agree, type Chart, chartOf, originalOf, requireChart } from '../../space/chart.js'
import { coordinateName } from '../../space/meaning.js'
import { adjointPair } from '../../space/operator/linear-operator.js'
import { operatorOnChart } from '../../space/operator/on-chart.js'
import type { Operator } from '../../space/operator/operator.js'
import type { Bifunction, Structure } from '../bifunction.js'
import { kinksOf, withKinks } from '../lifted/term.js'
import type { Penalty } from '../penalty.js'
import type { Problem } from '../problem.js'
import type { SplitCondition } from '../split.js'

/** What a message calls coordinate k of the unknown. */
export function unknownName<V>({ space }: Problem<V>, k: number): string {
  const chart = chartOf(space)
  return chart ? coordinateName(chart.space, k) : `x[${k}]`
}

/** A problem on coordinates, and the isometry between its points and those of the problem that it restates. */
export interface Flattened<V> {
  readonly problem: Problem<Vector>
  readonly flatten: (x: V) => Vector
  readonly restore: (v: Vector) => V
}

function bifunctionOnChart<V>(chart: Chart<V>, bifunction: Bifunction<V>): Bifunction<Vector> {
  const { flatten, restore } = chart
  const { structure, operator, convexIn } = bifunction
  const structureOnChart = (given: Structure<V>): Structure<Vector> => {
    const F = operatorOnChart(chart, 'F', given.F)
    if (given.kind !== 'multivalued') return { ...given, F }
    return { ...given, F, nearest: (x, u) => flatten(given.nearest(restore(x), restore(u)), 'the value of F.nearest') }
  }
  const flat = structure && structureOnChart(structure)
  const flatOperator =
    operator === structure?.F ? flat?.F : operator && operatorOnChart(chart, 'the subgradient', operator)
  const subgradient = (x: Vector, y: Vector): Vector =>
    flatten(bifunction.subgradient(restore(x), restore(y)), 'the value of the subgradient')
  const kinks = convexIn === 'all' && flatOperator ? kinksOf(flatOperator) : undefined
  return {
    value: originalOf(bifunction.value, chart) ?? ((x, y) => bifunction.value(restore(x), restore(y))),
    subgradient: originalOf(bifunction.subgradient, chart) ?? withKinks(subgradient, kinks),
    structure: flat,
    operator: flatOperator,
    convexIn,
  }
}

/** A proximal map or a resolvent. */
function resolventOnChart<V>(
  { flatten, restore }: Chart<V>,
  name: string,
  J: Penalty<V>['prox'],
): Penalty<Vector>['prox'] {
  return (x, step) => flatten(J(restore(x), step), `the value of ${name}`)
}

export function penaltyOnChart<V>(chart: Chart<V>, penalty: Penalty<V>): Penalty<Vector> {
  if (chart.isTrivial) return penalty as unknown as Penalty<Vector>
  const original = originalOf(penalty.value, chart) && originalOf<Penalty<Vector>, V>(penalty.prox, chart)
  return (
    (original as Penalty<Vector> | undefined) ?? {
      value: (x) => penalty.value(chart.restore(x)),
      prox: resolventOnChart(chart, 'prox', (x, step) => penalty.prox(x, step)),
      longestStep: penalty.longestStep,
    }
  )
}

function splitOnChart<V>(chart: Chart<V>, { A, Q }: SplitCondition<V, unknown>): SplitCondition<Vector, unknown> {
  const { space, flatten, restore } = chart
  const flat = adjointPair(
    space,
    A.codomain,
    (x) => A(restore(x)),
    (y) => flatten(A.adjoint(y), 'the value of the adjoint of A'),
  )
  const factors = A.factors && agree(requireChart('A', A.domain), chart) ? A.factors : undefined
  return { A: Object.assign(flat, { factors }), Q }
}

/** The type asks for every member, so that a new one cannot be left behind. */
function restated<V>(
  problem: Problem<V>,
  chart: Chart<V>,
): { [K in keyof Required<Problem<Vector>>]: Problem<Vector>[K] } {
  const { space, flatten, restore } = chart
  const { bifunction, penalty, selection, inclusion, splits, betterThan } = problem
  const rootsIn = problem.rootsIn && setOnChart(problem.rootsIn, chart)
  const mapOnChart = (map: Operator<V>, j: number): Operator<Vector> =>
    rootsIn && map === problem.rootsIn?.project ? rootsIn.project : operatorOnChart(chart, `maps[${j}]`, map)
  const better: Problem<Vector>['betterThan'] = (x, error) => {
    const found = betterThan?.(restore(x), error)
    return found === undefined ? undefined : flatten(found)
  }
  return {
    space,
    set: setOnChart(problem.set, chart),
    bifunction: bifunctionOnChart(chart, bifunction),
    penalty: penalty && penaltyOnChart(chart, penalty),
    maps: problem.maps.map(({ map, beta }, j) => ({ map: mapOnChart(map, j), beta })),
    selection: selection && { operator: operatorOnChart(chart, 'G', selection.operator) },
    inclusion: inclusion && {
      ...inclusion,
      resolvents: inclusion.resolvents.map((J, i) => resolventOnChart(chart, `resolvents[${i}]`, J)),
    },
    splits: splits?.map((split) => splitOnChart(chart, split)),
    betterThan: betterThan && better,
    rootsIn,
    // Only a game in ℝⁿ has these.
    own: undefined,
    repriced: undefined,
  }
}

/** Undefined unless the space has coordinates, or is made from such spaces by products, scaling and transport. */
export function onCoordinates<V>(problem: Problem<V>): Flattened<V> | undefined {
  const chart = chartOf(problem.space)
  if (!chart) return undefined
  const flat = chart.isTrivial ? (problem as unknown as Problem<Vector>) : restated(problem, chart)
  return { problem: flat, flatten: (x) => chart.flatten(x), restore: chart.restore }
}
