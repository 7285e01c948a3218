// The SIMD twins of sweeps.ts, which states what each does.
import { at, bytes } from './address.js'
import type { Int, Ints, Reals } from './language.js'

export function groupColumns(data: Reals, length: Int, a: Int, stride: Int, group: Int): void {
  const step = bytes(stride)
  for (let p = at(data, a), q = at(data, group), end = p + bytes(length); p < end; p += 8, q += 32) {
    v128.store(q, v128.load64_lane(p + step, v128.load64_zero(p), 1))
    v128.store(q, v128.load64_lane(p + step * 3, v128.load64_zero(p + step * 2), 1), 16)
  }
}

export function groupRows(data: Reals, length: Int, a: Int, stride: Int, factors: Int, group: Int): void {
  const low = v128.load(at(data, factors))
  const high = v128.load(at(data, factors), 16)
  for (let p = at(data, a), q = at(data, group), end = q + bytes(4 * length); q < end; p += bytes(stride), q += 32) {
    v128.store(q, f64x2.mul(v128.load(p), low))
    v128.store(q, f64x2.mul(v128.load(p, 16), high), 16)
  }
}

export function spread(
  data: Reals,
  group: Int,
  index: Ints,
  from: Int,
  to: Int,
  x: Reals,
  a: f64,
  b: f64,
  c: f64,
  d: f64,
): void {
  const low = f64x2(a, b)
  const high = f64x2(c, d)
  for (let q = from, p = at(data, group); q < to; q++, p += 32) {
    const lanes = f64x2.add(f64x2.mul(low, v128.load(p)), f64x2.mul(high, v128.load(p, 16)))
    const target = at(x, index[q])
    store<f64>(target, load<f64>(target) - (f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1)))
  }
}

export function collect(data: Reals, group: Int, index: Ints, from: Int, to: Int, x: Reals, z: Reals, k: Int): void {
  let low = v128.load(at(z, k))
  let high = v128.load(at(z, k), 16)
  for (let q = to - 1, p = at(data, group + 4 * (q - from)); q >= from; q--, p -= 32) {
    const known = v128.load64_splat(at(x, index[q]))
    high = f64x2.sub(high, f64x2.mul(v128.load(p, 16), known))
    low = f64x2.sub(low, f64x2.mul(v128.load(p), known))
  }
  v128.store(at(z, k), low)
  v128.store(at(z, k), high, 16)
}
