// What is made on coordinates, for the space that has them. `onCoordinates` finds the originals again.
import type { Vector } from '../../linalg/vector.js'
import { type Chart, madeOnChart, requireChart } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { operatorFromChart } from '../../space/operator/on-chart.js'
import type { Bifunction, Structure } from '../bifunction.js'
import type { Penalty } from '../penalty.js'

/** The penalty that `make` states on the coordinates of H. `name` is the function that needs them. */
export function penaltyFromChart<V>(
  name: string,
  H: HilbertSpace<V>,
  make: (chart: Chart<V>) => Penalty<Vector>,
): Penalty<V> {
  const chart = requireChart(name, H)
  const flat = make(chart)
  if (chart.isTrivial) return flat as unknown as Penalty<V>
  const { flatten, restore } = chart
  return {
    space: H,
    value: madeOnChart((x: V) => flat.value(flatten(x)), chart, flat.value),
    prox: madeOnChart((x: V, step: number) => restore(flat.prox(flatten(x), step)), chart, flat),
  }
}

/** The structure is not that of a multivalued operator. */
export function structureFromChart<V>(
  chart: Chart<V>,
  structure: Structure<Vector> | undefined,
): Structure<V> | undefined {
  return structure && ({ ...structure, F: operatorFromChart(chart, structure.F) } as Structure<V>)
}

export function bifunctionFromChart<V>(chart: Chart<V>, flat: Bifunction<Vector>): Bifunction<V> {
  if (chart.isTrivial) return flat as unknown as Bifunction<V>
  const { flatten, restore } = chart
  return {
    value: madeOnChart((x: V, y: V) => flat.value(flatten(x), flatten(y)), chart, flat.value),
    subgradient: madeOnChart(
      (x: V, y: V) => restore(flat.subgradient(flatten(x), flatten(y))),
      chart,
      flat.subgradient,
    ),
    structure: structureFromChart(chart, flat.structure),
    operator: flat.operator && operatorFromChart(chart, flat.operator),
    convexIn: flat.convexIn,
  }
}
