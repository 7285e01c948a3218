// Sparse test matrices, as { n, entries } with [row, column, value] entries.

/** The Laplacian on a grid with these sides. A `drift` makes it unsymmetric. */
export function grid(sides, drift = 0) {
  const n = sides.reduce((a, b) => a * b)
  const entries = []
  for (let i = 0; i < n; i++) {
    entries.push([i, i, 2 * sides.length])
    let step = 1
    for (const side of sides) {
      if (Math.floor(i / step) % side > 0) entries.push([i, i - step, -1 - drift], [i - step, i, -1 + drift])
      step *= side
    }
  }
  return { n, entries }
}

/** [H, Aᵀ; A, −shift] for H = `curvature` on the diagonal, and m random rows of which the last `repeats` are copies. */
export function saddle(r, n, m, { curvature = () => r.uniform(0.1, 1), shift = 0, repeats = 0 } = {}) {
  const entries = r.list(n, (j) => [j, j, curvature(j)])
  const near = (i) => (i + r.integer(0, 20) ** 2) % n
  const rows = r.list(m, (i) => [[i, r.pick([-2, 2])], ...r.list(3, () => [near(i), r.uniform(-1, 1)])])
  for (let i = 0; i < m; i++) {
    for (const [j, value] of rows[i < m - repeats ? i : m - 1 - i]) entries.push([n + i, j, value], [j, n + i, value])
    entries.push([n + i, n + i, -shift])
  }
  return { n: n + m, entries }
}

export function shuffled(r, n) {
  const order = r.list(n, (i) => i)
  for (let i = n - 1; i > 0; i--) {
    const j = r.integer(0, i)
    ;[order[i], order[j]] = [order[j], order[i]]
  }
  return order
}

export function withRowsShuffled(r, { n, entries }) {
  const order = shuffled(r, n)
  return { n, entries: entries.map(([i, j, value]) => [order[i], j, value]) }
}

/** A random permutation matrix with `more` random entries in each row. */
export function scattered(r, n, more) {
  const entries = shuffled(r, n).map((j, i) => [i, j, r.pick([-1, 1])])
  for (let k = 0; k < more * n; k++) entries.push([k % n, r.integer(0, n - 1), r.uniform(-1, 1)])
  return { n, entries }
}

export function banded(r, n, below, above) {
  const entries = []
  for (let i = 0; i < n; i++) {
    for (let j = Math.max(0, i - below); j <= Math.min(n - 1, i + above); j++) entries.push([i, j, r.uniform(-1, 1)])
  }
  return { n, entries }
}

/** The greatest residual of a row, against its entries times the largest unknown. */
export function backwardError({ entries }, x, b) {
  const size = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
  const [residual, terms] = [Float64Array.from(b), Float64Array.from(b, Math.abs)]
  for (const [i, j, value] of entries) {
    residual[i] -= value * x[j]
    terms[i] += Math.abs(value) * size
  }
  return residual.reduce((most, value, i) => Math.max(most, value === 0 ? 0 : Math.abs(value) / terms[i]), 0)
}
