// The inner loops of a front, on positions in one block of doubles. columns.as.ts holds their SIMD twins, which round
// in the same order. Those may work on to a multiple of four rows (`subtractMultiple`: of two), so each column ends in
// three spare zeros.
//
// A strip is four rows, or four columns, packed for a product: `depth` groups of four doubles.
import type { Int, Ints, Reals } from './language.js'

export function clear(data: Reals, n: Int, x: Int): void {
  data.fill(0, x, x + n)
}

/** y = x */
export function copy(data: Reals, n: Int, x: Int, y: Int): void {
  for (let i = 0; i < n; i++) data[y + i] = data[x + i]
}

/** x = αx */
export function scale(data: Reals, n: Int, alpha: number, x: Int): void {
  for (let i = 0; i < n; i++) data[x + i] *= alpha
}

/** y −= αx */
export function subtractMultiple(data: Reals, n: Int, alpha: number, x: Int, y: Int): void {
  for (let i = 0; i < n; i++) data[y + i] -= alpha * data[x + i]
}

/** The greatest magnitude that is a number. */
export function largest(data: Reals, n: Int, x: Int): number {
  let most = 0
  for (let i = 0; i < n; i++) if (Math.abs(data[x + i]) > most) most = Math.abs(data[x + i])
  return most
}

/** Packs a block of `depth` columns into strips of rows. */
export function packRows(data: Reals, rows: Int, depth: Int, a: Int, stride: Int, strips: Int): void {
  for (let i = 0; i < rows; i += 4) {
    for (let k = 0; k < depth; k++) copy(data, 4, a + i + k * stride, strips + i * depth + 4 * k)
  }
}

/** Multiplies each group of a strip by its weight. */
export function weighStrip(data: Reals, depth: Int, strip: Int, weights: Int, out: Int): void {
  for (let q = 0; q < 4 * depth; q++) data[out + q] = data[strip + q] * data[weights + (q >> 2)]
}

/** B = L⁻¹B for up to four columns and a unit lower triangle. Packs the result into a strip as well. */
export function solveStrip(data: Reals, width: Int, depth: Int, l: Int, b: Int, stride: Int, strip: Int): void {
  for (let j = 0; j < width; j++) {
    for (let k = 0; k < depth; k++) {
      let value = data[b + k + j * stride]
      for (let t = 0; t < k; t++) value -= data[l + k + t * stride] * data[strip + 4 * t + j]
      data[b + k + j * stride] = value
      data[strip + 4 * k + j] = value
    }
  }
}

/** C −= AB, for strips of rows A and one strip B of up to four columns. */
export function subtractStrips(
  data: Reals,
  rows: Int,
  width: Int,
  depth: Int,
  a: Int,
  b: Int,
  c: Int,
  stride: Int,
): void {
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < rows; i++) {
      const row = a + (i & ~3) * depth + (i & 3)
      let sum = 0
      for (let k = 0; k < 4 * depth; k += 4) sum += data[row + k] * data[b + k + j]
      data[c + i + j * stride] -= sum
    }
  }
}

/** Adds the square A, or its lower triangle, to these rows and columns of C. `runEnd` lists where they cease to be adjacent. */
export function scatter(
  data: Reals,
  size: Int,
  isLower: boolean,
  a: Int,
  aStride: Int,
  c: Int,
  cStride: Int,
  places: Ints,
  _runEnd: Ints,
): void {
  for (let j = 0; j < size; j++) {
    for (let i = isLower ? j : 0; i < size; i++) data[c + places[i] + places[j] * cStride] += data[a + i + j * aStride]
  }
}
