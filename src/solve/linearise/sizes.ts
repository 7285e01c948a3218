// Sizes of unknowns and of rows, read off a problem's own numbers, so that they change with its units.

import { entriesOf, type Matrix } from '../../linalg/matrix.js'
import { transpose } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { once } from '../../set/once.js'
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
    const [from, end] = entriesOf(K, i)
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
  const terms = termsOf(K, sizes, loads)
  const felt = wanted && termsOf(K, wanted)
  const [least, most] = [new Float64Array(sizes.length).fill(Infinity), new Float64Array(sizes.length)]
  const columns = once(() => transpose(K))
  let reached: number[] = []
  for (let i = 0; i < terms.length; i++) if (terms[i] > 0) reached.push(i)
  for (let unreached = terms.length - reached.length; reached.length > 0; unreached -= reached.length) {
    const wave: number[] = []
    for (const i of reached) {
      const [from, end] = entriesOf(K, i)
      for (let k = from; k < end; k++) {
        const j = K.kind === 'dense' ? k - from : K.columnOf[k]
        if (sizes[j] > 0) continue
        const slope = Math.abs(K.values[k])
        const size = terms[i] / slope
        if (!(size > 0 && size < Infinity)) continue
        if (least[j] === Infinity) wave.push(j)
        least[j] = Math.min(least[j], size)
        if (felt && wanted && slope * wanted[j] >= feltShare * felt[i]) most[j] = Math.max(most[j], size)
      }
    }
    for (const j of wave) sizes[j] = Math.max(least[j], Math.min(most[j], wanted?.[j] ?? 0))
    reached = unreached > 0 ? rowsReached(columns(), wave, sizes, terms) : []
  }
  return sizes
}

/** Enters the terms of the unknowns of `wave`, and returns the rows that had none before. */
function rowsReached(columns: Matrix, wave: readonly number[], sizes: Vector, terms: Vector): number[] {
  const reached: number[] = []
  for (const j of wave) {
    const [from, end] = entriesOf(columns, j)
    for (let k = from; k < end; k++) {
      const i = columns.kind === 'dense' ? k - from : columns.columnOf[k]
      const term = Math.abs(columns.values[k]) * sizes[j]
      if (terms[i] === 0 && term > 0) reached.push(i)
      terms[i] = Math.max(terms[i], term)
    }
  }
  return reached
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
