// Sizes of unknowns and of rows, read off a problem's own numbers, so that they change with its units.

import { columnPeaks, entriesOf, type Matrix } from '../../linalg/matrix.js'
import { transpose } from '../../linalg/matrix-algebra.js'
import { absolute, raiseTo, type Vector } from '../../linalg/vector.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { functionBlocks } from '../../space/meaning.js'
import { termsOf } from './terms.js'

/** For an unknown that is 0, and that no row measures: where it started, or else 1. */
export const lastResort = (start: number): number => Math.abs(start) || 1

/** For each unknown, the least value at which it would match the terms of a row that it enters; 0 if there is none. */
export function matchingSizes(K: Matrix, terms: Vector): Vector {
  const sizes = columnPeaks(K, terms)
  for (let j = 0; j < sizes.length; j++) sizes[j] = 1 / sizes[j] < Infinity ? 1 / sizes[j] : 0
  return sizes
}

/** A row feels an unknown that makes up this share of it. */
const feltShare = 0.1

/** Sizes on their way outward, in waves: from rows to the unknowns in them that have none, and from those to further rows. */
class Spread {
  private readonly felt: Vector | undefined
  /** The least size at which an unknown matches a row, and the most at which it matches one that feels it. */
  private readonly least: Vector
  private readonly most: Vector
  private transposed: Matrix | undefined

  constructor(
    private readonly K: Matrix,
    private readonly sizes: Vector,
    private readonly terms: Vector,
    private readonly wanted: Vector | undefined,
  ) {
    this.felt = wanted && termsOf(K, wanted)
    this.least = new Float64Array(sizes.length).fill(Infinity)
    this.most = new Float64Array(sizes.length)
  }

  /** Gives sizes to the unknowns of these rows that lack one, and returns those unknowns. */
  fromRows(rows: readonly number[]): number[] {
    const { K, sizes, least, most, wanted } = this
    const wave: number[] = []
    const lacking = K.kind === 'dense' ? positionsOf(sizes, false) : []
    for (const i of rows) {
      if (K.kind === 'sparse') {
        for (let k = K.rowStart[i], end = K.rowStart[i + 1]; k < end; k++)
          if (!(sizes[K.columnOf[k]] > 0)) this.match(i, K.columnOf[k], K.values[k], wave)
      } else for (const j of lacking) this.match(i, j, K.values[i * K.columns + j], wave)
    }
    for (const j of wave) sizes[j] = Math.max(least[j], Math.min(most[j], wanted ? wanted[j] : 0))
    return wave
  }

  /** Enters the terms of the unknowns of `wave`, and returns the rows that had none before. */
  fromUnknowns(wave: readonly number[]): number[] {
    const { sizes, terms } = this
    const reached: number[] = []
    for (const j of wave) {
      this.transposed ??= transpose(this.K)
      const columns = this.transposed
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

  private match(i: number, j: number, entry: number, wave: number[]): void {
    const { least, most, felt, wanted } = this
    const slope = Math.abs(entry)
    const isFelt = felt !== undefined && wanted !== undefined && slope * wanted[j] >= feltShare * felt[i]
    if (!isFelt && !(this.terms[i] < least[j] * slope)) return
    const size = this.terms[i] / slope
    if (!(size > 0 && size < Infinity)) return
    if (least[j] === Infinity) wave.push(j)
    if (size < least[j]) least[j] = size
    if (isFelt && size > most[j]) most[j] = size
  }
}

/** Of the values that are positive, or of the others. */
function positionsOf(values: Vector, arePositive: boolean): number[] {
  const positions: number[] = []
  for (let k = 0; k < values.length; k++) if (values[k] > 0 === arePositive) positions.push(k)
  return positions
}

/**
 * Gives a size to each unknown that has none, outward from the rows that have terms: the least at which it matches a
 * row, or up to `wanted` if a row that feels `wanted` is that much larger. One that no row reaches keeps its 0.
 */
export function spreadSizes(K: Matrix, sizes: Vector, loads: Vector, wanted?: Vector): Vector {
  if (!sizes.includes(0)) return sizes
  const terms = termsOf(K, sizes, loads)
  const spread = new Spread(K, sizes, terms, wanted)
  let reached = positionsOf(terms, true)
  for (let unreached = terms.length - reached.length; reached.length > 0; unreached -= reached.length) {
    const wave = spread.fromRows(reached)
    reached = unreached > 0 ? spread.fromUnknowns(wave) : []
  }
  return sizes
}

/** Below this, a number's rounding is itself subnormal, and so no longer relative. */
export const leastSize: number = 2 ** -1022 / Number.EPSILON

/** An unknown whose terms would underflow, as far out on a decaying function, is as large as it takes for them not to. */
export function aboveUnderflow(K: Matrix, sizes: Vector): Vector {
  if (!sizes.some((size) => size < Math.sqrt(leastSize))) return sizes
  const peaks = columnPeaks(K, new Float64Array(K.rows).fill(1))
  for (let j = 0; j < sizes.length; j++) sizes[j] = Math.max(sizes[j], leastSize / Math.min(1, peaks[j] || 1))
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
  spreadSizes(K, raiseTo(sizes, point), loads)
  for (let j = 0; j < sizes.length; j++) sizes[j] ||= 1
  return { sizes, terms: termsOf(K, aboveUnderflow(K, sizes), loads) }
}

/** The size of the part that each coordinate belongs to. Without coordinates there is one part, and that is the norm. */
export function partSizes<V>(H: HilbertSpace<V>, x: V): Vector {
  const chart = chartOf(H)
  if (!chart) return Float64Array.of(H.norm(x))
  const values = chart.flatten(x)
  const sizes = absolute(values)
  for (const { from, to } of functionBlocks(chart.space))
    sizes.fill(chart.space.norm(values.slice().fill(0, 0, from).fill(0, to)), from, to)
  return sizes
}
