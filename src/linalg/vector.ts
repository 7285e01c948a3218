// Unchecked loops over vectors. Sums run on four accumulators, in the order of the SIMD kernels, to give the same bits.

/** The coordinates of an element of ℝⁿ, or the values of a function at the nodes. */
export type Vector = Float64Array

export function dot(x: Vector, y: Vector): number {
  const n = x.length
  let s0 = 0
  let s1 = 0
  let s2 = 0
  let s3 = 0
  let i = 0
  for (; i < n - 3; i += 4) {
    s0 += x[i] * y[i]
    s1 += x[i + 1] * y[i + 1]
    s2 += x[i + 2] * y[i + 2]
    s3 += x[i + 3] * y[i + 3]
  }
  let sum = s0 + s2 + (s1 + s3)
  for (; i < n; i++) sum += x[i] * y[i]
  return sum
}

export function weightedDot(w: Vector, x: Vector, y: Vector): number {
  const n = w.length
  let s0 = 0
  let s1 = 0
  let s2 = 0
  let s3 = 0
  let i = 0
  for (; i < n - 3; i += 4) {
    s0 += w[i] * x[i] * y[i]
    s1 += w[i + 1] * x[i + 1] * y[i + 1]
    s2 += w[i + 2] * x[i + 2] * y[i + 2]
    s3 += w[i + 3] * x[i + 3] * y[i + 3]
  }
  let sum = s0 + s2 + (s1 + s3)
  for (; i < n; i++) sum += w[i] * x[i] * y[i]
  return sum
}

export function squaredDistance(w: Vector | undefined, x: Vector, y: Vector): number {
  const term = (i: number): number => (w ? w[i] * (x[i] - y[i]) : x[i] - y[i]) * (x[i] - y[i])
  const n = x.length
  let s0 = 0
  let s1 = 0
  let s2 = 0
  let s3 = 0
  let i = 0
  for (; i < n - 3; i += 4) {
    s0 += term(i)
    s1 += term(i + 1)
    s2 += term(i + 2)
    s3 += term(i + 3)
  }
  let sum = s0 + s2 + (s1 + s3)
  for (; i < n; i++) sum += term(i)
  return sum
}

/** out = ax */
export function scaleInto(out: Vector, a: number, x: Vector): Vector {
  for (let i = 0; i < out.length; i++) out[i] = a * x[i]
  return out
}

/** out = ax + by; out may be x or y. */
export function combineInto(out: Vector, a: number, x: Vector, b: number, y: Vector): Vector {
  const n = out.length
  let i = 0
  for (; i < (n & 3); i++) out[i] = a * x[i] + b * y[i]
  for (; i < n; i += 4) {
    out[i] = a * x[i] + b * y[i]
    out[i + 1] = a * x[i + 1] + b * y[i + 1]
    out[i + 2] = a * x[i + 2] + b * y[i + 2]
    out[i + 3] = a * x[i + 3] + b * y[i + 3]
  }
  return out
}

export function minus(x: Vector, y: Vector): Vector {
  return combineInto(new Float64Array(x.length), 1, x, -1, y)
}

/** out = Σ cⱼvⱼ, two vectors to a pass. */
export function linearCombinationInto(out: Vector, c: ArrayLike<number>, v: readonly Vector[]): Vector {
  if (v.length === 0) return out.fill(0)
  if (v.length & 1) scaleInto(out, c[0], v[0])
  else combineInto(out, c[0], v[0], c[1], v[1])
  for (let j = 2 - (v.length & 1); j < v.length; j += 2) {
    const a = c[j]
    const b = c[j + 1]
    const x = v[j]
    const y = v[j + 1]
    for (let i = 0; i < out.length; i++) out[i] += a * x[i] + b * y[i]
  }
  return out
}

export function haveSameEntries<A extends Vector | Int32Array>(x: A, y: A): boolean {
  if (x.length !== y.length) return false
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false
  return true
}

/** The largest absolute entry; NaN if there is one. */
export function largest(x: ArrayLike<number>): number {
  let most = 0
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i])
    if (size > most) most = size
    else if (Number.isNaN(size)) return size
  }
  return most
}

export function clampInto(out: Vector, x: Vector, lower: Vector, upper: Vector): Vector {
  for (let i = 0; i < out.length; i++) {
    const value = x[i]
    out[i] = value < lower[i] ? lower[i] : value > upper[i] ? upper[i] : value
  }
  return out
}

/** sums += |x| */
export function addSizes(sums: Vector, x: Vector): Vector {
  for (let i = 0; i < sums.length; i++) sums[i] += Math.abs(x[i])
  return sums
}

export function absolute(x: Vector): Vector {
  return addSizes(new Float64Array(x.length), x)
}

/** The entries of x at these positions. */
export function gathered(x: Vector, positions: ArrayLike<number>): Vector {
  const out = new Float64Array(positions.length)
  for (let k = 0; k < out.length; k++) out[k] = x[positions[k]]
  return out
}

/** A vector with these values at these positions, and 0 elsewhere. */
export function scattered(values: Vector, positions: ArrayLike<number>, length: number): Vector {
  const out = new Float64Array(length)
  for (let k = 0; k < positions.length; k++) out[positions[k]] = values[k]
  return out
}

/** sizes = max(sizes, |x|) */
export function raiseTo(sizes: Vector, x: Vector): Vector {
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.max(sizes[i], Math.abs(x[i]))
  return sizes
}

/** out = x·y, entry by entry; out may be x or y. */
export function productInto(out: Vector, x: Vector, y: Vector): Vector {
  for (let i = 0; i < out.length; i++) out[i] = x[i] * y[i]
  return out
}

export function reciprocals(x: Vector): Vector {
  const out = new Float64Array(x.length)
  for (let i = 0; i < out.length; i++) out[i] = 1 / x[i]
  return out
}
