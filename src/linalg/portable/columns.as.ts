// The SIMD twins of columns.ts, which states what each does.
import { at, bytes } from './address.js'
import type { Int, Ints, Reals } from './language.js'

function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b))
}

export function clear(data: Reals, n: Int, x: Int): void {
  const zero = f64x2.splat(0)
  for (let p = at(data, x), end = p + bytes(n); p < end; p += 32) {
    v128.store(p, zero)
    v128.store(p, zero, 16)
  }
}

export function copy(data: Reals, n: Int, x: Int, y: Int): void {
  for (let p = at(data, x), q = at(data, y), end = p + bytes(n); p < end; p += 32, q += 32) {
    v128.store(q, v128.load(p))
    v128.store(q, v128.load(p, 16), 16)
  }
}

export function scale(data: Reals, n: Int, alpha: f64, x: Int): void {
  const factor = f64x2.splat(alpha)
  for (let p = at(data, x), end = p + bytes(n); p < end; p += 16) v128.store(p, f64x2.mul(v128.load(p), factor))
}

export function subtractMultiple(data: Reals, n: Int, alpha: f64, x: Int, y: Int): void {
  const factor = f64x2.splat(alpha)
  for (let p = at(data, x), q = at(data, y), end = p + bytes(n); p < end; p += 16, q += 16) {
    v128.store(q, f64x2.sub(v128.load(q), f64x2.mul(factor, v128.load(p))))
  }
}

export function largest(data: Reals, n: Int, x: Int): f64 {
  let most = f64x2.splat(0)
  for (let p = at(data, x), end = p + bytes(n); p < end; p += 16) most = f64x2.pmax(most, f64x2.abs(v128.load(p)))
  return f64x2.extract_lane(f64x2.pmax(most, v128.shuffle<f64>(most, most, 1, 0)), 0)
}

export function packRows(data: Reals, rows: Int, depth: Int, a: Int, stride: Int, strips: Int): void {
  let q = at(data, strips)
  for (let i = 0; i < rows; i += 4) {
    for (let p = at(data, a + i), end = q + bytes(4 * depth); q < end; p += bytes(stride), q += 32) {
      v128.store(q, v128.load(p))
      v128.store(q, v128.load(p, 16), 16)
    }
  }
}

export function weighStrip(data: Reals, depth: Int, strip: Int, weights: Int, out: Int): void {
  let p = at(data, strip)
  let q = at(data, out)
  for (let w = at(data, weights), end = w + bytes(depth); w < end; w += 8, p += 32, q += 32) {
    const weight = v128.load64_splat(w)
    v128.store(q, f64x2.mul(v128.load(p), weight))
    v128.store(q, f64x2.mul(v128.load(p, 16), weight), 16)
  }
}

export function solveStrip(data: Reals, width: Int, depth: Int, l: Int, b: Int, stride: Int, strip: Int): void {
  const step = bytes(stride)
  // Columns that are missing repeat the first, and so write what it does.
  const second = width > 1 ? step : 0
  const third = width > 2 ? step * 2 : 0
  const fourth = width > 3 ? step * 3 : 0
  for (let k = 0; k < depth; k++) {
    const p = at(data, b + k)
    let low = v128.load64_lane(p + second, v128.load64_zero(p), 1)
    let high = v128.load64_lane(p + fourth, v128.load64_zero(p + third), 1)
    let q = at(data, strip)
    for (let row = at(data, l + k), end = q + bytes(4 * k); q < end; q += 32, row += step) {
      const factor = v128.load64_splat(row)
      low = f64x2.sub(low, f64x2.mul(factor, v128.load(q)))
      high = f64x2.sub(high, f64x2.mul(factor, v128.load(q, 16)))
    }
    v128.store(q, low)
    v128.store(q, high, 16)
    v128.store64_lane(p, low, 0)
    v128.store64_lane(p + second, low, 1)
    v128.store64_lane(p + third, high, 0)
    v128.store64_lane(p + fourth, high, 1)
  }
}

function subtractFrom(c: usize, low: v128, high: v128): void {
  v128.store(c, f64x2.sub(v128.load(c), low))
  v128.store(c, f64x2.sub(v128.load(c, 16), high), 16)
}

// A 4×4 block of C stays in eight registers while the whole depth streams past.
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
  const step = bytes(stride)
  const first = at(data, b)
  const last = first + bytes(4 * depth)
  let p = at(data, a)
  for (let target = at(data, c), end = target + bytes(rows); target < end; target += 32) {
    let low0 = f64x2.splat(0)
    let low1 = low0
    let low2 = low0
    let low3 = low0
    let high0 = low0
    let high1 = low0
    let high2 = low0
    let high3 = low0
    let q = first
    do {
      const low = v128.load(p)
      const high = v128.load(p, 16)
      let factor = v128.load64_splat(q)
      low0 = multiplyAdd(low0, factor, low)
      high0 = multiplyAdd(high0, factor, high)
      factor = v128.load64_splat(q, 8)
      low1 = multiplyAdd(low1, factor, low)
      high1 = multiplyAdd(high1, factor, high)
      factor = v128.load64_splat(q, 16)
      low2 = multiplyAdd(low2, factor, low)
      high2 = multiplyAdd(high2, factor, high)
      factor = v128.load64_splat(q, 24)
      low3 = multiplyAdd(low3, factor, low)
      high3 = multiplyAdd(high3, factor, high)
      p += 32
      q += 32
    } while (q < last)
    subtractFrom(target, low0, high0)
    if (width > 1) subtractFrom(target + step, low1, high1)
    if (width > 2) subtractFrom(target + 2 * step, low2, high2)
    if (width > 3) subtractFrom(target + 3 * step, low3, high3)
  }
}

function addPair(p: usize, q: usize): void {
  v128.store(q, f64x2.add(v128.load(q), v128.load(p)))
}

function addOne(p: usize, q: usize): void {
  store<f64>(q, load<f64>(q) + load<f64>(p))
}

// Two columns at a time. For a triangle, that also adds an entry over the diagonal, where none is read.
export function scatter(
  data: Reals,
  size: Int,
  isLower: boolean,
  a: Int,
  aStride: Int,
  c: Int,
  cStride: Int,
  places: Ints,
  runEnd: Ints,
): void {
  const step = bytes(aStride)
  for (let j = 0, firstRun = 0; j < size; j += 2) {
    const source = at(data, a + j * aStride)
    const target = at(data, c + places[j] * cStride)
    const gap = j + 1 < size ? bytes((places[j + 1] - places[j]) * cStride) : 0
    while (isLower && runEnd[firstRun] <= j) firstRun++
    for (let i = isLower ? j : 0, run = firstRun; i < size; i = runEnd[run++]) {
      const last = source + bytes(runEnd[run] - 1)
      let p = source + bytes(i)
      let q = target + bytes(places[i])
      for (; p < last; p += 16, q += 16) {
        addPair(p, q)
        if (gap) addPair(p + step, q + gap)
      }
      if (p > last) continue
      addOne(p, q)
      if (gap) addOne(p + step, q + gap)
    }
  }
}
