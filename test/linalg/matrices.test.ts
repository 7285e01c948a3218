import { Matrix, solve } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { DenseLu } from '../../src/linalg/dense/lu.js'
import {
  columnPeaks,
  forEachEntry,
  matrix,
  multiply,
  multiplyAbsolute,
  multiplyTransposed,
  sparseMatrix,
} from '../../src/linalg/matrix.js'
import {
  combineMatrices,
  matrixProduct,
  stackRows,
  toDense,
  toSparse,
  transpose,
} from '../../src/linalg/matrix-algebra.js'
import { isPositiveSemidefinite, positiveDefiniteSolver } from '../../src/linalg/positive-definite.js'
import { SparseLdu } from '../../src/linalg/sparse/ldu.js'
import { draws, times } from '../generated/random.mjs'
import { gap } from '../support/closeness.js'

describe.each([3, 17, 70, 150])('size %i, against ml-matrix', (n) => {
  const r = draws(n)
  const [A, B, b] = [r.rows(n, n), r.rows(n, n + 2), r.list(n)]

  test('products', () => {
    const x = Float64Array.from(b)
    const product = new Matrix(A).mmul(new Matrix(B)).to1DArray()
    for (const form of [toDense, toSparse]) {
      expect(gap(multiply(form(matrix(A)), x), times(A, b))).toBeLessThan(1e-12)
      expect(
        gap(multiplyTransposed(form(matrix(B)), x), Matrix.rowVector(b).mmul(new Matrix(B)).to1DArray()),
      ).toBeLessThan(1e-12)
      expect(gap(toDense(matrixProduct(form(matrix(A)), form(matrix(B)))).values, product)).toBeLessThan(1e-12)
    }
  })

  const holed = (rows) => rows.map((row, i) => row.map((value) => (i === 1 || r.uniform(0, 1) < 0.6 ? 0 : value)))

  test('sizes of terms, and peaks of columns', () => {
    const C = holed(A)
    const sizes = new Matrix(C).abs()
    const units = Float64Array.from(b, (value, i) => (i === 0 ? 0 : Math.abs(value)))
    const shares = sizes.clone().mulColumnVector(Array.from(units, (unit) => (unit > 0 ? 1 / unit : 0)))
    for (const form of [toDense, toSparse]) {
      const terms = multiplyAbsolute(form(matrix(C)), Float64Array.from(b))
      expect(gap(terms, sizes.mmul(Matrix.columnVector(b).abs()).to1DArray())).toBeLessThan(1e-12)
      expect([...columnPeaks(form(matrix(C)), units)]).toEqual(shares.max('column'))
    }
  })

  test('sparse transposes, sums and stacks keep their columns in order, and no zeros', () => {
    const [C, D] = [holed(B), holed(B)]
    const [S, T] = [C, D].map((rows) => toSparse(matrix(rows)))
    const entries = (rows) => rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])))
    for (const [made, expected] of [
      [transpose(S), new Matrix(C).transpose().to2DArray()],
      [combineMatrices(2, S, -2, T), new Matrix(C).sub(D).mul(2).to2DArray()],
      [stackRows(n + 2, [S, matrix(D), T]), [...C, ...D, ...D]],
    ]) {
      const found = []
      forEachEntry(made, (...entry) => found.push(entry))
      expect(found).toEqual(entries(expected))
    }
  })

  test('LU', () => {
    const lu = new DenseLu()
    lu.reserve(n).data.set(A.flat())
    const x = Float64Array.from(b)
    expect(lu.factor()).toBe(true)
    lu.solve(x)
    expect(gap(x, solve(new Matrix(A), Matrix.columnVector(b)).to1DArray())).toBeLessThan(1e-9)
  })

  test('Cholesky, dense and sparse', () => {
    const G = new Matrix(B).mmul(new Matrix(B).transpose())
    const wanted = solve(G, Matrix.columnVector(b)).to1DArray()
    for (const form of [toDense, toSparse]) {
      expect(gap(positiveDefiniteSolver(form(matrix(G.to2DArray())))(Float64Array.from(b)), wanted)).toBeLessThan(1e-8)
      const singular = new Matrix(B).transpose().mmul(new Matrix(B))
      expect(isPositiveSemidefinite(form(matrix(singular.to2DArray())))).toBe(true)
      expect(isPositiveSemidefinite(form(matrix(singular.sub(Matrix.eye(n + 2).mul(1e-4)).to2DArray())))).toBe(false)
    }
  })
})

test('sparse factors of an unsymmetric grid operator stay sparse, and leave out removed unknowns', () => {
  const side = 40
  const n = side * side
  const entries = []
  for (let i = 0; i < n; i++) {
    entries.push([i, i, 4])
    if (i % side > 0) entries.push([i, i - 1, -1.5], [i - 1, i, -0.5])
    if (i >= side) entries.push([i, i - side, -1], [i - side, i, -1])
  }
  const K = sparseMatrix(n, n, entries)
  const factors = SparseLdu.of(K)
  expect(factors.work).toBeLessThan((n * side * side) / 3)
  const diagonal = Float64Array.from({ length: n }, (_, i) => (i % 7 === 0 ? Infinity : 0))
  expect(factors.factor(diagonal)).toBe(true)
  const x = factors.solve(new Float64Array(n).fill(1))
  const defects = multiply(K, x).map((value, i) => (i % 7 === 0 ? x[i] : value - 1))
  expect(gap(defects, new Float64Array(n))).toBeLessThan(1e-12)
})

test('matrices name the place of a mistake, and add up repeated entries', () => {
  expect(() => matrix([[1, 2], [3]])).toThrow('rows[1] must be a list of 2 numbers')
  expect(() => matrix([[1, Number.NaN]])).toThrow('rows[0][1]')
  expect(() => sparseMatrix(2, 2, [[0, 2, 1]])).toThrow('entries[0] is at (0, 2)')
  const A = sparseMatrix(1, 3, [
    [0, 2, 1],
    [0, 0, 5],
    [0, 2, 2],
  ])
  expect([...toDense(A).values]).toEqual([5, 0, 3])
})
