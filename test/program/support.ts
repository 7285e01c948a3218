// Affine inequalities as plain lists: drawn, solved and judged.
import { type Matrix, sparseMatrix } from '../../src/linalg/matrix.js'
import { AffineInequality, finish, type Guess } from '../../src/program/affine-inequality.js'
import { dot, times } from '../generated/random.mjs'

/** An affine inequality as plain lists. `low` and `high` limit the coordinates, then the rows. */
export interface Plain {
  M: number[][]
  q: number[]
  A: number[][]
  low: number[]
  high: number[]
}

export const sparse = (rows: number[][], columns: number): Matrix =>
  sparseMatrix(
    rows.length,
    columns,
    rows.flatMap((row, i) => row.map((value, j) => [i, j, value] as const)),
  )

export function constraintsOf(A: Matrix, low: number[], high: number[]) {
  const [lows, highs, n] = [Float64Array.from(low), Float64Array.from(high), A.columns]
  return { A, lower: lows.slice(0, n), upper: highs.slice(0, n), rowLower: lows.slice(n), rowUpper: highs.slice(n) }
}

export function solve({ M, q, A, low, high }: Plain, guess: Guess = { x: new Float64Array(q.length) }) {
  const inequality = new AffineInequality(sparse(M, q.length), constraintsOf(sparse(A, q.length), low, high))
  return { ...finish(inequality.solve(Float64Array.from(q), guess)), factorisations: inequality.factorisations }
}

/** The largest share of its own terms by which a condition fails. A bound may not fail at all. */
export function backwardError({ M, q, A, low, high }: Plain, { x, y }): number {
  const n = q.length
  const share = (lack, terms) => (lack > 0 ? lack / terms.reduce((sum, term) => sum + Math.abs(term), 0) : 0)
  const total = (terms) => terms.reduce((sum, term) => sum + term, 0)
  const ofForces = q.map((offset, j) => {
    const terms = [offset, ...M[j].map((value, k) => value * x[k]), ...A.map((row, i) => row[j] * y[i])]
    if (!(x[j] >= low[j] && x[j] <= high[j])) return Infinity
    return share(Math.max(x[j] > low[j] ? total(terms) : 0, x[j] < high[j] ? -total(terms) : 0), terms)
  })
  const ofRows = A.map((row, i) => {
    const terms = row.map((value, j) => value * x[j])
    const [below, above] = [low[n + i] - total(terms), total(terms) - high[n + i]]
    const lack = Math.max(below, above, y[i] < 0 ? -below : y[i] > 0 ? -above : 0)
    return lack === Infinity ? lack : share(lack, [...terms, total(terms)])
  })
  return Math.max(...ofForces, ...ofRows)
}

/** A monotone problem built around a solution, with dependent rows, flat directions and limits that bind idly. */
export function degenerateProblem(r, { hasRows = true, isSkew = false, isDefinite = false } = {}): Plain {
  const n = r.pick([1, 2, 3, 5, 8, 14, 25, 50])
  const [isWhole, density] = [r.pick([true, false]), r.pick([1, 0.5, 3 / n])]
  const entry = () => (r.uniform(0, 1) > density ? 0 : isWhole ? r.integer(-2, 2) : r.normal())
  const [B, S] = [r.rows(n, r.pick([0, 1, n >> 1, n + 1]), entry), r.rows(n, n, entry)]
  const M = r.list(n, (i) =>
    r.list(n, (j) => dot(B[i], B[j]) + +(isDefinite && i === j) + +isSkew * (S[i][j] - S[j][i])),
  )
  const A = r.rows(hasRows ? r.integer(1, 2 * n) : 0, n, entry)
  const x = r.list(n, () => r.pick([0, 0, 1, entry()]))
  const limits = [...x, ...times(A, x)].map((value) => {
    const price = r.pick([0, 1, r.uniform(0, 3)])
    return r.pick([
      [value, Infinity, -price],
      [value, value + 3, -price],
      [-Infinity, value, price],
      [value, value, entry()],
      [value - 1, Infinity, 0],
      [value - 2, value + 1, 0],
      [-Infinity, Infinity, 0],
    ])
  })
  const pull = (j) => A.reduce((sum, row, i) => sum + row[j] * limits[n + i][2], limits[j][2])
  const q = times(M, x).map((value, j) => -value - pull(j))
  return { M, q, A, low: limits.map(([low]) => low), high: limits.map(([, high]) => high) }
}

/** The problem in the unknowns size·x. Without rows, each force has a unit of its own. */
export function inOtherUnits(r, { M, q, A, low, high }: Plain): { problem: Plain; size: number[] } {
  const power = (least, most) => 10 ** r.uniform(least, most)
  const [size, row, energy] = [q.map(() => power(-6, 9)), A.map(() => power(-6, 6)), power(-6, 6)]
  const force = size.map((unit) => (A.length > 0 ? energy / unit : power(-6, 6)))
  const scaled = (rows, left) => rows.map((entries, i) => entries.map((value, j) => (left[i] * value) / size[j]))
  const along = (values, units) => values.map((value, k) => value * units[k])
  const limits = { low: along(low, [...size, ...row]), high: along(high, [...size, ...row]) }
  return { problem: { M: scaled(M, force), q: along(q, force), A: scaled(A, row), ...limits }, size }
}
