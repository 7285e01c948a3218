// The curves of a set that have kinks, with the epigraphs that take their place.
import { chained } from '../../linalg/blocks.js'
import { assemble } from '../../linalg/matrix.js'
import { minus, type Vector } from '../../linalg/vector.js'
import { noConstraints } from '../../program/constraints.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { measureOf } from '../../space/meaning.js'
import { asStated, type ConvexSet } from '../convex-set.js'
import { shiftConstraints } from '../description/combine.js'
import { describe } from '../description/conditions.js'
import type { KinkedCurves } from '../description/description.js'
import { originOf, shapeOf } from '../description/shape.js'

/** Σ measure · (2s − x) ≤ radius, with x ≤ s and 0 ≤ s. */
function liftedL1Ball(H: CoordinateSpace, radius: number): KinkedCurves {
  const n = H.dimension
  const measure = measureOf(H)
  const { lower, upper } = noConstraints(2 * n)
  const A = assemble(n + 1, 2 * n, (put) => {
    for (let j = 0; j < n; j++) {
      put(0, j, -measure[j])
      put(0, n + j, 2 * measure[j])
      put(j + 1, j, 1)
      put(j + 1, n + j, -1)
    }
  })
  const [rowLower, rowUpper] = [new Float64Array(n + 1).fill(-Infinity), new Float64Array(n + 1).fill(radius, 0, 1)]
  return {
    linear: { lower: lower.fill(0, n), upper, A, rowLower, rowUpper },
    count: n,
    valuesAt: (x) => x.map((value) => Math.max(value, 0)),
    from: 0,
    standsFor: new Int32Array(n + 1).fill(-1, 1),
  }
}

function shifted(kinked: KinkedCurves, shift: Vector): KinkedCurves {
  const own = shift.subarray(kinked.from, kinked.from + kinked.linear.lower.length - kinked.count)
  const moved = shiftConstraints(kinked, chained([own, new Float64Array(kinked.count)]))
  return { ...kinked, ...moved, valuesAt: (x) => kinked.valuesAt(minus(x, own)) }
}

/** The same, in a set that has so many curves and coordinates before them. */
export function after(kinked: KinkedCurves, curves: number, coordinates = 0): KinkedCurves {
  return {
    ...kinked,
    from: kinked.from + coordinates,
    standsFor: kinked.standsFor.map((k) => (k < 0 ? k : k + curves)),
  }
}

/** Undefined if some part of the set would still be known by its projection alone. */
export function kinkedCurvesOf(given: ConvexSet<Vector>): readonly KinkedCurves[] | undefined {
  const set = asStated(given)
  const [origin, shape] = [originOf(set), shapeOf(set)]
  if (origin?.kind === 'translation') return kinkedCurvesOf(origin.set)?.map((each) => shifted(each, origin.shift))
  if (!origin && shape?.kind === 'l1-ball') return [liftedL1Ball(set.space as CoordinateSpace, shape.radius)]
  if (!origin || origin.kind === 'stated') {
    const { kinked, hidden } = describe(set)
    return kinked ? kinked() : hidden ? undefined : []
  }
  const all: KinkedCurves[] = []
  let [curves, coordinates] = [0, 0]
  for (const part of origin.sets as readonly ConvexSet<Vector>[]) {
    const own = kinkedCurvesOf(part)
    if (!own) return undefined
    for (const each of own) all.push(after(each, curves, coordinates))
    curves += describe(part).curves?.count ?? 0
    if (origin.kind === 'product') coordinates += (part.space as CoordinateSpace).dimension
  }
  return all
}
