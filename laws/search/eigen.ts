// The lowest eigenpair of a small symmetric matrix.
type Rows = readonly Float64Array[]
type Entries = (i: number, j: number) => number

const lastDigit = 1e-17
/** Bisection on a scale that is logarithmic on both sides of 0 finds a tiny eigenvalue as surely as a large one. */
const shiftAt = (u: number): number => 1e-13 * Math.sinh(u)
/** On that scale, the ends are about −1600 and 4 times the largest entry, and so many halvings leave three digits. */
const [lowEnd, highEnd, halvings] = [-38, 32, 17]
/** The steps of inverse iteration from that close to the eigenvalue. */
const inverseSteps = 12

function lowerTriangle(size: number, entry: Entries): Rows {
  return Array.from({ length: size }, (_, i) => new Float64Array(i + 1).map((_zero, j) => entry(i, j)))
}

/** Two sums side by side do not wait for each other. */
function dotUpTo(end: number, a: Float64Array, b: Float64Array): number {
  let even = end % 2 === 1 ? a[end - 1] * b[end - 1] : 0
  let odd = 0
  for (let k = 1; k < end; k += 2) {
    even += a[k - 1] * b[k - 1]
    odd += a[k] * b[k]
  }
  return even + odd
}

/** Whether S − shift · M is positive definite. If so, L is left as its Cholesky factor. M is the identity unless given. */
function factorise(L: Rows, S: Rows, shift: number, M?: Rows): boolean {
  for (let i = 0; i < S.length; i++) {
    const row = L[i]
    for (let j = 0; j <= i; j++) {
      const other = L[j]
      const sum = S[i][j] - (M ? shift * M[i][j] : j === i ? shift : 0) - dotUpTo(j, row, other)
      row[j] = j < i ? sum / other[j] : Math.sqrt(sum)
    }
    if (!(row[i] > 0)) return false
  }
  return true
}

/** The largest t in [0, most] for which S − tM is positive definite, to the last digit; 0 if there is none. */
export function definiteUpTo(size: number, S: Entries, M: Entries, most: number): number {
  const [L, left, right] = [() => 0, S, M].map((entry) => lowerTriangle(size, entry))
  let t = 0
  for (let step = most / 2; step > most * lastDigit; step /= 2) if (factorise(L, left, t + step, right)) t += step
  return t
}

/** Numbers with no pattern that a problem could share. */
export function generalPosition(size: number): Float64Array {
  return new Float64Array(size).map((_zero, i) => Math.sin(1 + i * i))
}

function solveInPlace(L: Rows, v: Float64Array): void {
  for (let i = 0; i < v.length; i++) {
    for (let k = 0; k < i; k++) v[i] -= L[i][k] * v[k]
    v[i] /= L[i][i]
  }
  for (let i = v.length - 1; i >= 0; i--) {
    v[i] /= L[i][i]
    for (let k = 0; k < i; k++) v[k] -= L[i][k] * v[i]
  }
}

function normalised(rows: Rows): { readonly rows: Rows; readonly top: number } {
  const top = rows.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0) || 1
  return { rows: rows.map((row) => row.map((value) => value / top)), top }
}

/**
 * The least vᵀSv/vᵀMv of small symmetric matrices to three digits, and a unit vector that attains it. M is the identity
 * unless `metric` gives it.
 */
export function lowestEigenpair(
  size: number,
  entry: Entries,
  metric?: Entries,
): { readonly value: number; readonly vector: Float64Array } {
  const { rows: S, top } = normalised(lowerTriangle(size, entry))
  const { rows: M, top: unit = 1 } = metric ? normalised(lowerTriangle(size, metric)) : {}
  const L = lowerTriangle(size, () => 0)
  let [low, high] = [lowEnd, highEnd]
  for (let halving = 0; halving < halvings; halving++) {
    const middle = (low + high) / 2
    if (factorise(L, S, shiftAt(middle), M)) low = middle
    else high = middle
  }
  const vector = generalPosition(size)
  const isFactorised = factorise(L, S, shiftAt(low), M)
  for (let step = 0; isFactorised && step < inverseSteps; step++) {
    if (M) vector.set(M.map((row, i) => vector.reduce((sum, v, j) => sum + v * (j > i ? M[j][i] : row[j]), 0)))
    solveInPlace(L, vector)
    const length = Math.hypot(...vector)
    for (let i = 0; i < size; i++) vector[i] /= length
  }
  return { value: (top / unit) * shiftAt(high), vector }
}
