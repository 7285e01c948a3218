import { Matrix, solve } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { watched } from '../../src/linalg/checkpoint.js'
import { factorise } from '../../src/linalg/factorise.js'
import { multiply, sparseMatrix } from '../../src/linalg/matrix.js'
import { toDense } from '../../src/linalg/matrix-algebra.js'
import { heaviestMatching } from '../../src/linalg/sparse/matching.js'
import { backwardError, banded, grid, saddle, scattered, withRowsShuffled } from '../generated/matrices.mjs'
import { draws } from '../generated/random.mjs'

const assembled = ({ n, entries }) => sparseMatrix(n, n, entries)
const mapped = ({ n, entries }, change) => ({ n, entries: entries.map(([i, j, value]) => [i, j, change(value, i, j)]) })

function solved(K, b) {
  const factors = factorise(K)
  const x = Float64Array.from(b)
  factors.solve(x)
  factors.release()
  return x
}

const square = (size) => [Math.ceil(Math.sqrt(size)), Math.ceil(Math.sqrt(size))]
const families = {
  'a grid': (_, size) => grid(square(size)),
  'a grid with drift': (_, size) => grid([3, ...square(size / 3)], 5),
  'an indefinite grid': (r, size) => {
    const shift = r.uniform(1, 7)
    return mapped(grid(square(size)), (value, i, j) => (i === j ? value - shift : value))
  },
  'random values on a grid': (r, size) => mapped(grid(square(size)), r.normal),
  'values of many sizes': (r, size) => mapped(grid(square(size)), () => r.normal() * 10 ** r.uniform(-9, 0)),
  'a grid with no diagonal': (r, size) =>
    mapped(grid(square(size / 4).map((side) => 2 * side)), (_, i, j) => (i === j ? 0 : r.uniform(0.5, 1))),
  'a grid with its rows shuffled': (r, size) => withRowsShuffled(r, grid(square(size), 0.3)),
  'a scattered pattern': (r, size) => scattered(r, size, r.integer(0, 3)),
  'a band': (r, size) => {
    const width = r.integer(1, 9)
    return banded(r, size, width, width)
  },
  'a lopsided band': (r, size) =>
    mapped(banded(r, size, r.integer(0, 4), r.integer(0, 4)), (value, i, j) => (i === j ? 5 : value)),
  'a saddle point': (r, size) => saddle(r, size, size >> 1),
  'a saddle point with its rows shuffled': (r, size) => withRowsShuffled(r, saddle(r, size, size >> 1)),
  'repeated constraints under a shift': (r, size) =>
    saddle(r, size, size >> 1, { shift: 10 ** r.uniform(-14, -10), repeats: size >> 3 }),
  'a linear program under a shift': (r, size) => {
    const shift = 10 ** r.uniform(-14, -10)
    return saddle(r, size, size >> 1, { curvature: () => r.pick([shift, shift, 1]), shift, repeats: size >> 4 })
  },
  'tiny pivots beside a full row': (r, size) => ({
    n: size + 1,
    entries: r
      .list(size, (j) => [
        [j, j, 1e-12],
        [size, j, r.uniform(0.5, 1)],
        [j, size, 1],
      ])
      .flat(),
  }),
}

describe.each(Object.entries(families))('%s', (_, make) => {
  test.each([2, 9, 45, 130, 700, 2000])('of about %i unknowns is solved with a small backward error', (size) => {
    for (let seed = 0; seed < (size > 500 ? 1 : 4); seed++) {
      const r = draws(size + seed)
      const system = make(r, size)
      const K = assembled(system)
      const unit = r.list(system.n, (i) => (i === 1 ? 1 : 0))
      for (const b of [r.list(system.n), multiply(K, Float64Array.from(r.list(system.n))), unit]) {
        expect(backwardError(system, solved(K, b), b)).toBeLessThan(1e-13)
      }
    }
  })
})

test.each(['a grid with drift', 'a saddle point', 'a grid with its rows shuffled', 'a lopsided band'])(
  '%s agrees with ml-matrix, stored either way',
  (name) => {
    const r = draws(5)
    const K = assembled(families[name](r, 120))
    const b = r.list(K.rows)
    const wanted = solve(Matrix.from1DArray(K.rows, K.rows, toDense(K).values), Matrix.columnVector(b)).to1DArray()
    for (const form of [K, toDense(K)])
      solved(form, b).forEach((value, i) => void expect(value).toBeCloseTo(wanted[i], 9))
  },
)

test('a matrix that is singular or not finite has no factors', () => {
  const r = draws(2)
  for (const system of [grid([3, 3]), grid([200]), grid([30, 30]), withRowsShuffled(r, grid([30, 30]))]) {
    expect(factorise(assembled(mapped(system, (value, i) => (i === 4 ? 0 : value))))).toBeUndefined()
    expect(factorise(assembled(mapped(system, (value, _, j) => (j === 4 ? 0 : value))))).toBeUndefined()
    for (const bad of [Number.NaN, Infinity]) {
      for (const position of [0, 1, 7, system.entries.length - 2]) {
        const K = assembled(system)
        K.values[position] = bad
        expect(factorise(K)).toBeUndefined()
      }
    }
  }
})

test('factors give the same bits whatever came before, and outlive changes to the values', () => {
  const r = draws(3)
  const K = assembled(families['random values on a grid'](r, 900))
  const b = r.list(K.rows)
  const first = solved(K, b)
  const held = factorise(K)
  const original = K.values.slice()
  K.values.reverse()
  expect(solved(K, b)).not.toEqual(first)
  const x = Float64Array.from(b)
  held.solve(x)
  expect(x).toEqual(first)
  K.values.set(original)
  expect(solved(K, b)).toEqual(first)
  for (const side of [20, 25, 35]) solved(assembled(grid([side, side])), r.list(side * side))
  expect(solved(K, b)).toEqual(first)
})

test.each([
  ['sparse', () => grid([17, 17, 17], 0.1)],
  ['dense', () => banded(draws(1), 400, 400, 400)],
])('a checkpoint can end a %s factorisation, and the next is unharmed', (_, make) => {
  const system = make()
  const K = assembled(system)
  for (const allowed of [0, 1, 3]) {
    let calls = 0
    const watch = () => {
      if (calls++ === allowed) throw new Error('time is up')
    }
    expect(() => watched(watch, () => factorise(K))).toThrow('time is up')
  }
  const b = new Float64Array(system.n).fill(1)
  expect(backwardError(system, solved(K, b), b)).toBeLessThan(1e-14)
})

test('the matching has the greatest product of all permutations', () => {
  const r = draws(4)
  const n = 6
  for (let trial = 0; trial < 200; trial++) {
    const A = r.rows(n, n, () => r.pick([0, 1]) * 2 ** r.integer(-6, 0))
    const best = (i, left) =>
      i === n
        ? 1
        : Math.max(
            ...left.map(
              (j) =>
                A[i][j] &&
                A[i][j] *
                  best(
                    i + 1,
                    left.filter((k) => k !== j),
                  ),
            ),
          )
    const rowOf = heaviestMatching(
      sparseMatrix(
        n,
        n,
        A.flatMap((row, i) => row.map((value, j) => [i, j, value])),
      ),
    )
    expect(rowOf ? rowOf.reduce((product, i, j) => product * A[i][j], 1) : 0).toBe(best(0, [0, 1, 2, 3, 4, 5]))
  }
})

test('a saddle point whose constraints are a mesh is solved, though its first factors are unstable', () => {
  const { n, entries } = grid([60, 60])
  const rows = entries.flatMap(([i, j, value]) => [
    [n + i, j, value],
    [j, n + i, value],
  ])
  const r = draws(1)
  const diagonal = r.list(2 * n, (i) => [i, i, i < n ? 1e-4 : -1e-30])
  const system = { n: 2 * n, entries: [...rows, ...diagonal] }
  const b = r.list(system.n)
  expect(backwardError(system, solved(assembled(system), b), b)).toBeLessThan(1e-13)
})
