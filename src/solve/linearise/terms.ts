// A value is large or small only against the terms that make it up. That ratio has no unit.

import { type Matrix, multiplyAbsolute } from '../../linalg/matrix.js'
import { addSizes, type Vector } from '../../linalg/vector.js'
import { covector, isCoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'

/** |value| / size, where 0/0 is 0 and NaN is as bad as can be. */
export function against(value: number, size: number): number {
  const ratio = value === 0 ? 0 : Math.abs(value) / size
  return ratio >= 0 ? ratio : Infinity
}

/** The largest of the first `count` entries, each against its own size. */
export function worstAgainst(values: Vector, sizes: Vector, count: number = values.length): number {
  let worst = 0
  for (let i = 0; i < count && worst < Infinity; i++)
    if (!(Math.abs(values[i]) <= worst * sizes[i])) worst = against(values[i], sizes[i])
  return worst
}

/** How large the terms of ⟨u, v⟩ are: coordinate by coordinate, if the space has any. */
export function innerTerms<V>(H: HilbertSpace<V>, u: V, v: V): number {
  if (!isCoordinateSpace(H)) return H.norm(u) * H.norm(v)
  return covector(H, u as Vector).reduce((sum, entry, j) => sum + Math.abs(entry * (v as Vector)[j]), 0)
}

/** |loads[i]| + Σ |Kᵢⱼ · sizes[j]|: how large the terms of each row are. */
export function termsOf(K: Matrix, sizes: Vector, loads?: Vector): Vector {
  const terms = multiplyAbsolute(K, sizes)
  return loads ? addSizes(terms, loads) : terms
}
