type Rows = readonly Float64Array[]

/** The Cholesky factor of S − shift · I, if that is positive definite. */
function factorise(S: Rows, shift: number): Rows | undefined {
  const L: Float64Array[] = []
  for (let i = 0; i < S.length; i++) {
    const row = S[i].slice(0, i + 1)
    L.push(row)
    row[i] -= shift
    for (let j = 0; j <= i; j++) {
      const other = L[j]
      let sum = row[j]
      for (let k = 0; k < j; k++) sum -= row[k] * other[k]
      row[j] = j < i ? sum / other[j] : Math.sqrt(sum)
    }
    if (!(row[i] > 0)) return undefined
  }
  return L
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

/** The least eigenvalue of a small symmetric matrix to three digits, and a unit vector that attains it. */
export function lowestEigenpair(
  size: number,
  entry: (i: number, j: number) => number,
): { readonly value: number; readonly vector: Float64Array } {
  const lower = Array.from({ length: size }, (_, i) => new Float64Array(i + 1).map((_zero, j) => entry(i, j)))
  const top = lower.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0) || 1
  const S = lower.map((row) => row.map((value) => value / top))
  // Bisection on a scale that is logarithmic on both sides of 0 finds a tiny eigenvalue as surely as a large one.
  const shiftAt = (u: number): number => 1e-13 * Math.sinh(u)
  let [low, high] = [-38, 32]
  let L: Rows | undefined
  for (let halving = 0; halving < 17; halving++) {
    const middle = (low + high) / 2
    const factor = factorise(S, shiftAt(middle))
    if (factor) [low, L] = [middle, factor]
    else high = middle
  }
  const vector = new Float64Array(size).map((_zero, i) => Math.sin(1 + i * i))
  for (let round = 0; L && round < 12; round++) {
    solveInPlace(L, vector)
    const length = Math.hypot(...vector)
    for (let i = 0; i < size; i++) vector[i] /= length
  }
  return { value: top * shiftAt(high), vector }
}
