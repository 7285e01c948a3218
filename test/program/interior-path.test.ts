import { expect, test } from 'vitest'
import { diagonalMatrix, sparseMatrix } from '../../src/linalg/matrix.js'
import { interiorPath } from '../../src/program/interior-path.js'
import { draws } from '../generated/random.mjs'
import { seeds } from '../support/lists.js'
import { constraintsOf, sparse } from './support.js'

const box = (n, low, high) => constraintsOf(sparse([], n), new Array(n).fill(low), new Array(n).fill(high))

test('a linear cost on an ellipsoid reaches the closed form and its multiplier, in any units', () => {
  for (const seed of seeds(40)) {
    const r = draws(seed)
    const n = r.pick([2, 7, 60])
    const [axis, cost] = [r.list(n, () => 10 ** r.uniform(-6, 6)), r.list(n)]
    const [weight, energy] = r.list(2, () => 10 ** r.uniform(-6, 6))
    const curves = {
      count: 1,
      values: (x) => Float64Array.of(weight * x.reduce((sum, value, j) => sum + (value / axis[j]) ** 2, -1)),
      jacobian: (x) => sparse([axis.map((length, j) => (2 * weight * x[j]) / length ** 2)], n),
      hessian: (_x, y) =>
        diagonalMatrix(Float64Array.from(axis, (length: number) => (2 * weight * y[0]) / length ** 2)),
    }
    const F = (x) => x.map((_, j) => (energy * cost[j]) / axis[j])
    const problem = { linear: box(n, -Infinity, Infinity), curves, F, jacobian: () => sparseMatrix(n, n, []) }
    const start = Float64Array.from(axis, (length: number) => length * r.normal())
    const { x, y, sides, isNearEnd } = [...interiorPath(problem, start)].at(-1)
    const norm = Math.hypot(...cost)
    expect([isNearEnd, sides[n]], `seed ${seed}`).toEqual([true, 1])
    for (let j = 0; j < n; j++) expect(x[j] / axis[j], `seed ${seed}`).toBeCloseTo(-cost[j] / norm, 3)
    expect((2 * weight * y[0]) / energy / norm).toBeCloseTo(1, 3)
  }
})

test('the most entropy under a budget, from a start where F is infinite, without a call outside the bounds', () => {
  const n = 200
  const cost = draws(1).list(n)
  const A = sparse([new Array(n).fill(1)], n)
  const linear = constraintsOf(A, [...new Array(n).fill(0), 1], [...new Array(n).fill(Infinity), 1])
  const F = (x) => {
    expect(Math.min(...x)).toBeGreaterThanOrEqual(0)
    return x.map((value, j) => Math.log(value) + cost[j])
  }
  const jacobian = (x) => diagonalMatrix(x.map((value) => 1 / value))
  const steps = [...interiorPath({ linear, F, jacobian }, new Float64Array(n))]
  const total = cost.reduce((sum, value) => sum + Math.exp(-value), 0)
  expect(steps.length).toBeLessThan(30)
  for (let j = 0; j < n; j++) expect(steps.at(-1).x[j] * total * Math.exp(cost[j])).toBeCloseTo(1, 2)
})

test('a Jacobian may gain entries on the way', () => {
  const n = 100
  const next = (j) => (j + 1) % n
  const F = (x) => x.map((value, j) => 4 * value + x[next(j)] ** 2 - 5)
  const entries = (x) =>
    seeds(n).flatMap((j) => [
      [j, j, 4],
      [j, next(j), 2 * x[next(j)]],
    ])
  const problem = { linear: box(n, -Infinity, Infinity), F, jacobian: (x) => sparseMatrix(n, n, entries(x)) }
  const steps = [...interiorPath(problem, new Float64Array(n))]
  expect(steps.length).toBeLessThan(7)
  for (const value of steps.at(-1).x) expect(value).toBeCloseTo(1, 6)
})

test('a problem with no solution is given up, and never said to be near its end', () => {
  const F = (x) => x.map((value) => -1 - value * value)
  const problem = { linear: box(3, 0, Infinity), F, jacobian: (x) => diagonalMatrix(x.map((value) => -2 * value)) }
  const steps = [...interiorPath(problem, Float64Array.of(1, 2, 3))]
  expect(steps.length).toBeLessThan(60)
  expect(steps.some(({ isNearEnd }) => isNearEnd)).toBe(false)
})
