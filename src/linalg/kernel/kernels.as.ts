// AssemblyScript source of the SIMD kernels. kernels.ts states what each does, and holds plain twins that add in the
// same order. Positions and strides count doubles. The sparse factorisation has its own in ../portable.

function at(index: i32): usize {
  return (<usize>index) << 3
}

function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b))
}

function finishDot(low: v128, high: v128, x: usize, y: usize, from: usize, end: usize): f64 {
  const lanes = f64x2.add(low, high)
  let sum = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1)
  for (let i = from; i < end; i += 8) sum += load<f64>(x + i) * load<f64>(y + i)
  return sum
}

export function dot(n: i32, xAt: i32, yAt: i32): f64 {
  const x = at(xAt)
  const y = at(yAt)
  const body = at(n & ~3)
  let low = f64x2.splat(0)
  let high = low
  for (let i: usize = 0; i < body; i += 32) {
    low = multiplyAdd(low, v128.load(x + i), v128.load(y + i))
    high = multiplyAdd(high, v128.load(x + i, 16), v128.load(y + i, 16))
  }
  return finishDot(low, high, x, y, body, at(n))
}

export function axpy(n: i32, alpha: f64, xAt: i32, yAt: i32): void {
  const x = at(xAt)
  const y = at(yAt)
  const body = at(n & ~3)
  const factor = f64x2.splat(alpha)
  for (let i: usize = 0; i < body; i += 32) {
    v128.store(y + i, multiplyAdd(v128.load(y + i), factor, v128.load(x + i)))
    v128.store(y + i, multiplyAdd(v128.load(y + i, 16), factor, v128.load(x + i, 16)), 16)
  }
  for (let i = body; i < at(n); i += 8) store<f64>(y + i, load<f64>(y + i) + alpha * load<f64>(x + i))
}

export function rotate(n: i32, c: f64, s: f64, xAt: i32, yAt: i32): void {
  const x = at(xAt)
  const y = at(yAt)
  const body = at(n & ~1)
  const cosine = f64x2.splat(c)
  const sine = f64x2.splat(s)
  for (let i: usize = 0; i < body; i += 16) {
    const a = v128.load(x + i)
    const b = v128.load(y + i)
    v128.store(x + i, f64x2.add(f64x2.mul(cosine, a), f64x2.mul(sine, b)))
    v128.store(y + i, f64x2.sub(f64x2.mul(cosine, b), f64x2.mul(sine, a)))
  }
  if (n & 1) {
    const a = load<f64>(x + body)
    const b = load<f64>(y + body)
    store<f64>(x + body, c * a + s * b)
    store<f64>(y + body, c * b - s * a)
  }
}

export function gemv(rows: i32, n: i32, aAt: i32, stride: i32, xAt: i32, outAt: i32): void {
  const x = at(xAt)
  const body = at(n & ~3)
  let row = 0
  for (; row + 4 <= rows; row += 4) {
    const a0 = at(aAt + row * stride)
    const a1 = a0 + at(stride)
    const a2 = a1 + at(stride)
    const a3 = a2 + at(stride)
    let low0 = f64x2.splat(0)
    let low1 = low0
    let low2 = low0
    let low3 = low0
    let high0 = low0
    let high1 = low0
    let high2 = low0
    let high3 = low0
    for (let i: usize = 0; i < body; i += 32) {
      const low = v128.load(x + i)
      const high = v128.load(x + i, 16)
      low0 = multiplyAdd(low0, v128.load(a0 + i), low)
      high0 = multiplyAdd(high0, v128.load(a0 + i, 16), high)
      low1 = multiplyAdd(low1, v128.load(a1 + i), low)
      high1 = multiplyAdd(high1, v128.load(a1 + i, 16), high)
      low2 = multiplyAdd(low2, v128.load(a2 + i), low)
      high2 = multiplyAdd(high2, v128.load(a2 + i, 16), high)
      low3 = multiplyAdd(low3, v128.load(a3 + i), low)
      high3 = multiplyAdd(high3, v128.load(a3 + i, 16), high)
    }
    const out = at(outAt + row)
    store<f64>(out, inline.always(finishDot(low0, high0, a0, x, body, at(n))))
    store<f64>(out, inline.always(finishDot(low1, high1, a1, x, body, at(n))), 8)
    store<f64>(out, inline.always(finishDot(low2, high2, a2, x, body, at(n))), 16)
    store<f64>(out, inline.always(finishDot(low3, high3, a3, x, body, at(n))), 24)
  }
  for (; row < rows; row++) store<f64>(at(outAt + row), dot(n, aAt + row * stride, xAt))
}

export function gemvTransposed(rows: i32, n: i32, alpha: f64, aAt: i32, stride: i32, xAt: i32, outAt: i32): void {
  const out = at(outAt)
  const body = at(n & ~1)
  let row = 0
  for (; row + 4 <= rows; row += 4) {
    const a0 = at(aAt + row * stride)
    const a1 = a0 + at(stride)
    const a2 = a1 + at(stride)
    const a3 = a2 + at(stride)
    const x = at(xAt + row)
    const x0 = f64x2.splat(alpha * load<f64>(x))
    const x1 = f64x2.splat(alpha * load<f64>(x, 8))
    const x2 = f64x2.splat(alpha * load<f64>(x, 16))
    const x3 = f64x2.splat(alpha * load<f64>(x, 24))
    for (let i: usize = 0; i < body; i += 16) {
      const half = multiplyAdd(multiplyAdd(v128.load(out + i), x0, v128.load(a0 + i)), x1, v128.load(a1 + i))
      v128.store(out + i, multiplyAdd(multiplyAdd(half, x2, v128.load(a2 + i)), x3, v128.load(a3 + i)))
    }
    if (n & 1) {
      let sum = load<f64>(out + body)
      for (let r = 0; r < 4; r++) sum += alpha * load<f64>(x + at(r)) * load<f64>(a0 + at(r * stride) + body)
      store<f64>(out + body, sum)
    }
  }
  for (; row < rows; row++) axpy(n, alpha * load<f64>(at(xAt + row)), aAt + row * stride, outAt)
}

export function gemvAbsolute(rows: i32, n: i32, aAt: i32, xAt: i32, outAt: i32): void {
  const x = at(xAt)
  const body = at(n & ~3)
  for (let row = 0; row < rows; row++) {
    const a = at(aAt + row * n)
    let low = f64x2.splat(0)
    let high = low
    for (let i: usize = 0; i < body; i += 32) {
      low = f64x2.add(low, f64x2.abs(f64x2.mul(v128.load(a + i), v128.load(x + i))))
      high = f64x2.add(high, f64x2.abs(f64x2.mul(v128.load(a + i, 16), v128.load(x + i, 16))))
    }
    const lanes = f64x2.add(low, high)
    let sum = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1)
    for (let i = body; i < at(n); i += 8) sum += abs(load<f64>(a + i) * load<f64>(x + i))
    store<f64>(at(outAt + row), sum)
  }
}

export function raise(n: i32, alpha: f64, xAt: i32, yAt: i32): void {
  const x = at(xAt)
  const y = at(yAt)
  const body = at(n & ~1)
  const factor = f64x2.splat(alpha)
  for (let i: usize = 0; i < body; i += 16) {
    v128.store(y + i, f64x2.pmax(v128.load(y + i), f64x2.mul(factor, f64x2.abs(v128.load(x + i)))))
  }
  if (n & 1) {
    const size = alpha * abs(load<f64>(x + body))
    if (size > load<f64>(y + body)) store<f64>(y + body, size)
  }
}

function subtractFrom(c: usize, low: v128, high: v128): void {
  v128.store(c, f64x2.sub(v128.load(c), low))
  v128.store(c, f64x2.sub(v128.load(c, 16), high), 16)
}

// A 4×4 block of C stays in eight registers while the whole depth streams past.
function subtractBlock(depth: i32, a: usize, aStride: usize, b: usize, bStride: usize, c: usize, cStride: usize): void {
  let low0 = f64x2.splat(0)
  let low1 = low0
  let low2 = low0
  let low3 = low0
  let high0 = low0
  let high1 = low0
  let high2 = low0
  let high3 = low0
  const a1 = a + aStride
  const a2 = a1 + aStride
  const a3 = a2 + aStride
  const end = at(depth)
  for (let k: usize = 0, from = b; k < end; k += 8, from += bStride) {
    const low = v128.load(from)
    const high = v128.load(from, 16)
    let factor = v128.load64_splat(a + k)
    low0 = multiplyAdd(low0, factor, low)
    high0 = multiplyAdd(high0, factor, high)
    factor = v128.load64_splat(a1 + k)
    low1 = multiplyAdd(low1, factor, low)
    high1 = multiplyAdd(high1, factor, high)
    factor = v128.load64_splat(a2 + k)
    low2 = multiplyAdd(low2, factor, low)
    high2 = multiplyAdd(high2, factor, high)
    factor = v128.load64_splat(a3 + k)
    low3 = multiplyAdd(low3, factor, low)
    high3 = multiplyAdd(high3, factor, high)
  }
  subtractFrom(c, low0, high0)
  subtractFrom(c + cStride, low1, high1)
  subtractFrom(c + 2 * cStride, low2, high2)
  subtractFrom(c + 3 * cStride, low3, high3)
}

export function subtractProduct(
  rows: i32,
  n: i32,
  depth: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  c: i32,
  cStride: i32,
): void {
  const blockRows = rows & ~3
  const blockColumns = n & ~3
  for (let i = 0; i < blockRows; i += 4) {
    for (let j = 0; j < blockColumns; j += 4) {
      const target = at(c + i * cStride + j)
      inline.always(subtractBlock(depth, at(a + i * aStride), at(aStride), at(b + j), at(bStride), target, at(cStride)))
    }
    for (let r = i; r < i + 4; r++) {
      for (let j = blockColumns; j < n; j++) {
        let sum: f64 = 0
        for (let k = 0; k < depth; k++) sum += load<f64>(at(a + r * aStride + k)) * load<f64>(at(b + k * bStride + j))
        store<f64>(at(c + r * cStride + j), load<f64>(at(c + r * cStride + j)) - sum)
      }
    }
  }
  for (let i = blockRows; i < rows; i++) gemvTransposed(depth, n, -1, b, bStride, a + i * aStride, c + i * cStride)
}

// The kernels below work on the vectors of an arena; vector.ts holds their plain twins.

export function scale(n: i32, outAt: i32, a: f64, xAt: i32): void {
  const out = at(outAt)
  const x = at(xAt)
  const factor = f64x2.splat(a)
  for (let i: usize = 0; i < at(n); i += 32) {
    v128.store(out + i, f64x2.mul(factor, v128.load(x + i)))
    v128.store(out + i, f64x2.mul(factor, v128.load(x + i, 16)), 16)
  }
}

function mix(a: v128, x: usize, b: v128, y: usize): v128 {
  return f64x2.add(f64x2.mul(a, v128.load(x)), f64x2.mul(b, v128.load(y)))
}

export function combine(n: i32, outAt: i32, a: f64, xAt: i32, b: f64, yAt: i32): void {
  const out = at(outAt)
  const x = at(xAt)
  const y = at(yAt)
  const first = f64x2.splat(a)
  const second = f64x2.splat(b)
  for (let i: usize = 0; i < at(n); i += 32) {
    v128.store(out + i, mix(first, x + i, second, y + i))
    v128.store(out + i, mix(first, x + i + 16, second, y + i + 16), 16)
  }
}

export function addCombination(n: i32, outAt: i32, a: f64, xAt: i32, b: f64, yAt: i32): void {
  const out = at(outAt)
  const x = at(xAt)
  const y = at(yAt)
  const first = f64x2.splat(a)
  const second = f64x2.splat(b)
  for (let i: usize = 0; i < at(n); i += 32) {
    v128.store(out + i, f64x2.add(v128.load(out + i), mix(first, x + i, second, y + i)))
    v128.store(out + i, f64x2.add(v128.load(out + i, 16), mix(first, x + i + 16, second, y + i + 16)), 16)
  }
}

export function clamp(n: i32, outAt: i32, xAt: i32, lower: f64, upper: f64): void {
  const out = at(outAt)
  const x = at(xAt)
  const least = f64x2.splat(lower)
  const most = f64x2.splat(upper)
  for (let i: usize = 0; i < at(n); i += 32) {
    v128.store(out + i, f64x2.pmin(f64x2.pmax(v128.load(x + i), least), most))
    v128.store(out + i, f64x2.pmin(f64x2.pmax(v128.load(x + i, 16), least), most), 16)
  }
}

function total(low: v128, high: v128): f64 {
  const lanes = f64x2.add(low, high)
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1)
}

export function weightedDot(n: i32, wAt: i32, xAt: i32, yAt: i32): f64 {
  const w = at(wAt)
  const x = at(xAt)
  const y = at(yAt)
  let low = f64x2.splat(0)
  let high = low
  let i: usize = 0
  for (; i < at(n & ~3); i += 32) {
    low = multiplyAdd(low, f64x2.mul(v128.load(w + i), v128.load(x + i)), v128.load(y + i))
    high = multiplyAdd(high, f64x2.mul(v128.load(w + i, 16), v128.load(x + i, 16)), v128.load(y + i, 16))
  }
  let sum = total(low, high)
  for (; i < at(n); i += 8) sum += load<f64>(w + i) * load<f64>(x + i) * load<f64>(y + i)
  return sum
}

/** A negative `wAt` stands for weights of 1. */
export function squaredDistance(n: i32, wAt: i32, xAt: i32, yAt: i32): f64 {
  const w = at(wAt)
  const x = at(xAt)
  const y = at(yAt)
  let low = f64x2.splat(0)
  let high = low
  let i: usize = 0
  for (; i < at(n & ~3); i += 32) {
    const first = f64x2.sub(v128.load(x + i), v128.load(y + i))
    const second = f64x2.sub(v128.load(x + i, 16), v128.load(y + i, 16))
    low = multiplyAdd(low, wAt < 0 ? first : f64x2.mul(v128.load(w + i), first), first)
    high = multiplyAdd(high, wAt < 0 ? second : f64x2.mul(v128.load(w + i, 16), second), second)
  }
  let sum = total(low, high)
  for (; i < at(n); i += 8) {
    const gap = load<f64>(x + i) - load<f64>(y + i)
    sum += (wAt < 0 ? gap : load<f64>(w + i) * gap) * gap
  }
  return sum
}
