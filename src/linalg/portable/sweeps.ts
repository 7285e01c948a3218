// The inner loops of a triangular solve, on four columns of L or rows of U whose entries lie interleaved at `group`.
// sweeps.as.ts holds their SIMD twins, which round in the same order.
import type { Int, Ints, Reals } from './language.js'

/** Interleaves four columns of a front. */
export function groupColumns(data: Reals, length: Int, a: Int, stride: Int, group: Int): void {
  for (let i = 0; i < length; i++) for (let k = 0; k < 4; k++) data[group + 4 * i + k] = data[a + i + k * stride]
}

/** Interleaves four rows of a front, each times its number at `factors`. */
export function groupRows(data: Reals, length: Int, a: Int, stride: Int, factors: Int, group: Int): void {
  for (let j = 0; j < length; j++) {
    for (let k = 0; k < 4; k++) data[group + 4 * j + k] = data[a + k + j * stride] * data[factors + k]
  }
}

/** x −= G(a, b, c, d), at the unknowns that `index` lists from `from` to `to`. */
export function spread(
  data: Reals,
  group: Int,
  index: Ints,
  from: Int,
  to: Int,
  x: Reals,
  a: number,
  b: number,
  c: number,
  d: number,
): void {
  for (let q = from, p = group; q < to; q++, p += 4) {
    x[index[q]] -= a * data[p] + c * data[p + 2] + (b * data[p + 1] + d * data[p + 3])
  }
}

/** Subtracts Gᵀx from the four numbers at z[k], taking the listed unknowns from the last to the first. */
export function collect(data: Reals, group: Int, index: Ints, from: Int, to: Int, x: Reals, z: Reals, k: Int): void {
  for (let q = to - 1; q >= from; q--) {
    const known = x[index[q]]
    for (let i = 0; i < 4; i++) z[k + i] -= data[group + 4 * (q - from) + i] * known
  }
}
