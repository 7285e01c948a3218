// A control as a list of functions on one mesh, whether its space is L² or a product of such spaces.
import { requireLength } from '../../../argument/checks.js'
import type { Vector } from '../../../linalg/vector.js'
import type { HilbertSpace } from '../../hilbert-space.js'
import { layoutOf, requireShape } from '../../layout.js'
import type { ProductSpace } from '../../product.js'
import { isL2, type L2Space } from '../lebesgue.js'

export interface Controls<V> {
  readonly spaces: readonly L2Space[]
  /** The values of each function at the nodes, one function after another. */
  readonly joined: (u: V) => Vector
  /** The element that represents these partial derivatives in the values of each function. */
  readonly riesz: (slopes: readonly Vector[]) => V
}

export function joined(name: string, functions: readonly ArrayLike<number>[], n: number): Vector {
  const all = new Float64Array(functions.length * n)
  for (const [c, values] of functions.entries()) all.set(requireLength(name, values, n), c * n)
  return all
}

export function controlsOf<V>(name: string, U: HilbertSpace<V>): Controls<V> {
  const { parts } = (U ?? {}) as Partial<ProductSpace<V>>
  const layout = parts && layoutOf<V>(parts)
  const spaces = (layout?.keys.map((key) => parts?.[key]) ?? [U]) as unknown as L2Space[]
  if (!spaces.every(isL2))
    throw new TypeError(`${name} needs a space made by L2(…), or a product of such spaces, as its first argument`)
  const [{ nodes, interval }] = spaces
  if (!spaces.every((H) => H.nodes.length === nodes.length && H.nodes.every((t, i) => t === nodes[i])))
    throw new RangeError(`${name}: all the controls must have the same nodes`)
  if (interval[0] === -Infinity) throw new RangeError(`${name}: the interval must have a start`)
  const label = `${name}: the control`
  const functionsOf = (u: V): unknown[] =>
    (parts && layout?.keys.map((key) => requireShape(label, parts, u)[key])) ?? [u]
  return {
    spaces,
    joined: (u) => joined(label, functionsOf(u) as Vector[], nodes.length),
    riesz: (slopes) => layout?.build((_, c) => spaces[c].riesz(slopes[c])) ?? (spaces[0].riesz(slopes[0]) as V),
  }
}
