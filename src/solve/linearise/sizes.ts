// Sizes of unknowns and of rows, read off a problem's own numbers, so that they change with its units.
import type { Matrix } from '../../linalg/matrix.js'
import { toSparse, transpose } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { covector, isCoordinateSpace } from '../../space/coordinate-space.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'

/** What a row's residual may be, against its terms, and still be called rounding. */
export const roundingLevel: number = 16 * Number.EPSILON

/** |value| / size, where 0/0 is 0 and NaN is as bad as can be. */
export function against(value: number, size: number): number {
  const ratio = value === 0 ? 0 : Math.abs(value) / size
  return ratio >= 0 ? ratio : Infinity
}

/** The largest of the first `count` entries, each against its own size. */
export function worstAgainst(values: Vector, sizes: Vector, count: number = values.length): number {
  let worst = 0
  for (let i = 0; i < count; i++) if (!(Math.abs(values[i]) <= worst * sizes[i])) worst = against(values[i], sizes[i])
  return worst
}

/** How large the terms of ⟨u, v⟩ are: coordinate by coordinate, if the space has any. */
export function innerTerms<V>(H: HilbertSpace<V>, u: V, v: V): number {
  if (!isCoordinateSpace(H)) return H.norm(u) * H.norm(v)
  return covector(H, u as Vector).reduce((sum, entry, j) => sum + Math.abs(entry * (v as Vector)[j]), 0)
}

/** |loads[i]| + Σ |Kᵢⱼ · sizes[j]|: how large the terms of each row are. */
export function termsOf(K: Matrix, sizes: Vector, loads?: Vector): Vector {
  const { rows, columns, values } = K
  const terms = new Float64Array(rows)
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = loads ? Math.abs(loads[i]) : 0
    if (K.kind === 'dense') for (let j = 0; j < columns; j++) sum += Math.abs(values[k++] * sizes[j])
    else for (const end = K.rowStart[i + 1]; k < end; k++) sum += Math.abs(values[k] * sizes[K.columnOf[k]])
    terms[i] = sum
  }
  return terms
}

/** For each unknown, the least value at which it would match the terms of a row that it enters; 0 if there is none. */
export function matchingSizes(K: Matrix, terms: Vector): Vector {
  const { rows, columns, values } = K
  const weights = new Float64Array(columns)
  for (let i = 0; i < rows; i++) {
    const inverse = 1 / terms[i]
    if (!(inverse < Infinity)) continue
    const [from, end] = K.kind === 'dense' ? [i * columns, (i + 1) * columns] : [K.rowStart[i], K.rowStart[i + 1]]
    for (let k = from; k < end; k++) {
      const j = K.kind === 'dense' ? k - from : K.columnOf[k]
      const weight = Math.abs(values[k]) * inverse
      if (weight > weights[j]) weights[j] = weight
    }
  }
  for (let j = 0; j < columns; j++) weights[j] = 1 / weights[j] < Infinity ? 1 / weights[j] : 0
  return weights
}

/** A row feels an unknown that makes up this share of it. */
const feltShare = 0.1

/**
 * Gives a size to each unknown that has none, outward from the rows that have terms: the least at which it matches a
 * row, or up to `wanted` if a row that feels `wanted` is that much larger. One that no row reaches keeps its 0.
 */
export function spreadSizes(K: Matrix, sizes: Vector, loads: Vector, wanted?: Vector): Vector {
  if (!sizes.includes(0)) return sizes
  const [rows, columns] = [toSparse(K), toSparse(transpose(K))]
  const terms = termsOf(K, sizes, loads)
  const felt = wanted && termsOf(K, wanted)
  const isQueued = sizes.map((size) => Number(size > 0))
  let reached = [...terms.keys()].filter((i) => terms[i] > 0)
  while (reached.length > 0) {
    const wave: number[] = []
    for (const i of reached) {
      for (let k = rows.rowStart[i]; k < rows.rowStart[i + 1]; k++) {
        if (rows.values[k] !== 0 && !isQueued[rows.columnOf[k]]++) wave.push(rows.columnOf[k])
      }
    }
    for (const j of wave) {
      let [least, most] = [Infinity, 0]
      for (let k = columns.rowStart[j]; k < columns.rowStart[j + 1]; k++) {
        const [i, slope] = [columns.columnOf[k], Math.abs(columns.values[k])]
        const size = terms[i] / slope
        if (size > 0) least = Math.min(least, size)
        if (felt && wanted && size < Infinity && slope * wanted[j] >= feltShare * felt[i]) most = Math.max(most, size)
      }
      if (least < Infinity) sizes[j] = Math.max(least, Math.min(most, wanted?.[j] ?? 0))
    }
    reached = []
    for (const j of wave) {
      for (let k = columns.rowStart[j]; k < columns.rowStart[j + 1]; k++) {
        const [i, term] = [columns.columnOf[k], Math.abs(columns.values[k]) * sizes[j]]
        if (terms[i] === 0 && term > 0) reached.push(i)
        terms[i] = Math.max(terms[i], term)
      }
    }
  }
  return sizes
}

/** Units in which a linear system is well scaled. */
export interface Units {
  readonly sizes: Vector
  readonly terms: Vector
}

/** The units of K near `point`, where its rows have the values `loads`. An unknown that nothing measures gets 1. */
export function unitsOf(K: Matrix, point: Vector, loads: Vector): Units {
  const sizes = matchingSizes(K, termsOf(K, point, loads))
  for (let j = 0; j < sizes.length; j++) sizes[j] = Math.max(sizes[j], Math.abs(point[j]))
  spreadSizes(K, sizes, loads)
  for (let j = 0; j < sizes.length; j++) sizes[j] ||= 1
  return { sizes, terms: termsOf(K, sizes, loads) }
}
