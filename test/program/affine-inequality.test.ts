import { describe, expect, test } from 'vitest'
import { diagonalMatrix, sparseMatrix } from '../../src/linalg/matrix.js'
import { AffineInequality, finish } from '../../src/program/affine-inequality.js'
import { dot, draws, times } from '../generated/random.mjs'
import { seeds } from '../support/lists.js'
import { backwardError, constraintsOf, degenerateProblem, inOtherUnits, solve } from './support.js'

const filled = (n, value) => new Array(n).fill(value)
const kinds = {
  programs: {},
  'unsymmetric inequalities': { isSkew: true },
  'complementarity problems': { hasRows: false, isSkew: true },
}

describe.each(Object.entries(kinds))('%s', (_name, kind) => {
  test('degenerate ones end exact in any units, and with far bounds for missing ones', () => {
    for (const seed of seeds(120)) {
      const r = draws(seed)
      const drawn = degenerateProblem(r, kind)
      const far = { low: drawn.low.map((v) => Math.max(v, -1e20)), high: drawn.high.map((v) => Math.min(v, 1e20)) }
      for (const problem of [drawn, inOtherUnits(r, drawn).problem, { ...drawn, ...far }]) {
        const { outcome, point } = solve(problem)
        expect(outcome, `seed ${seed}`).toBe('exact')
        expect(backwardError(problem, point), `seed ${seed}`).toBeLessThan(1e-13)
      }
    }
  })

  test('the one solution does not depend on the units, and its sides restart without a path', () => {
    for (const seed of seeds(60)) {
      const r = draws(seed)
      const drawn = degenerateProblem(r, { ...kind, isDefinite: true })
      const { problem, size } = inOtherUnits(r, drawn)
      const [natural, scaled] = [solve(drawn).point, solve(problem).point]
      for (const [j, unit] of size.entries()) expect(scaled.x[j] / unit, `seed ${seed}`).toBeCloseTo(natural.x[j], 9)
      expect(solve(problem, scaled)).toMatchObject({ outcome: 'exact', factorisations: 0 })
    }
  })

  test('shaken ones are solved, or come with evidence that holds', () => {
    let refuted = 0
    for (const seed of seeds(150)) {
      const r = draws(seed)
      const drawn = degenerateProblem(r, kind)
      const n = drawn.q.length
      const shift = drawn.low.map((_, k) => (k >= n && r.uniform(0, n) < 1 ? r.integer(-3, 3) : 0))
      const [low, high] = [drawn.low, drawn.high].map((limits) => limits.map((value, k) => value + shift[k]))
      const problem = { ...drawn, q: drawn.q.map((value) => value + r.normal()), low, high }
      const { M, q, A } = problem
      const { outcome, point, weights, ray } = solve(problem)
      expect(['exact', 'empty', 'unbounded'], `seed ${seed}`).toContain(outcome)
      if (point) expect(backwardError(problem, point)).toBeLessThan(1e-13)
      else refuted++
      if (weights) {
        const size = Math.max(...weights.map(Math.abs))
        const left = q.map((_, j) => A.reduce((sum, row, i) => sum + row[j] * weights[n + i], weights[j]))
        expect(Math.hypot(...left)).toBeLessThan(1e-11 * size)
        expect(weights.reduce((sum, w, k) => sum + (w && w * (w > 0 ? high : low)[k]), 0)).toBeLessThan(-1e-6 * size)
      }
      if (ray) {
        const size = Math.hypot(...ray)
        for (const [k, rate] of [...ray, ...times(A, ray)].entries())
          if (Math.abs(rate) > 1e-11 * size) expect(rate > 0 ? high[k] : -low[k]).toBe(Infinity)
        // The force along the ray is negative even where a linear program makes it largest.
        const slope = q.map((_, j) => M.reduce((sum, row, i) => sum + row[j] * ray[i], 0) / size)
        const linear = slope.map((value) => (Math.abs(value) > 1e-11 ? -value : 0))
        const { x } = solve({ ...problem, M: M.map(() => filled(n, 0)), q: linear }).point
        expect(dot(q, ray) / size - dot(linear, x), `seed ${seed}`).toBeLessThan(0)
      }
    }
    expect(refuted).toBeGreaterThan(5)
  })
})

test('of two contradictions only one is named, without the limits that play no part', () => {
  const A = [
    [1, 1, 0, 0],
    [0, 0, 1, 1],
    [1, 0, 1, 0],
  ]
  const limits = { low: [0, 0, 0, 0, 3, 3, -5], high: [1, 1, 1, 1, Infinity, Infinity, 5] }
  const { weights } = solve({ M: filled(4, filled(4, 0)), q: [1, 1, 1, 1], A, ...limits })
  expect(['1,1,0,0,-1,0,0', '0,0,1,1,0,-1,0']).toContain(weights.map(Math.sign).join())
})

test('a penalty of 1e12 does not hide a difference of a hundredth', () => {
  const limits = { low: [0, 0, 0, 1e4], high: filled(4, Infinity) }
  const { point } = solve({ M: filled(3, filled(3, 0)), q: [1, 1.01, 1e12], A: [[1, 1, 1]], ...limits })
  expect([...point.x, ...point.y]).toEqual([expect.closeTo(1e4, 9), 0, 0, expect.closeTo(-1, 12)])
})

test('of many solutions, one near the guess is returned', () => {
  const limits = { low: [0, 0, 0, 1], high: [1, 1, 1, 1] }
  const problem = { M: filled(3, filled(3, 0)), q: [1, 1, 2], A: [[1, 1, 1]], ...limits }
  const { point } = solve(problem, { x: Float64Array.of(0.9, 0.1001, 0) })
  expect([...point.x]).toEqual([expect.closeTo(0.9, 3), expect.closeTo(0.1, 3), 0])
})

test('an equation with a zero diagonal may have either sign', () => {
  for (const sign of [1, -1]) {
    const M = [
      [1, 0, -1],
      [0, 2, -1],
      [sign, sign, 0],
    ]
    const { point } = solve({ M, q: [1, 9, -3 * sign], A: [], low: [0, 0, -Infinity], high: filled(3, Infinity) })
    expect([...point.x]).toEqual([expect.closeTo(3, 12), 0, expect.closeTo(4, 12)])
  }
})

function projectOnStencil(target, stencil, least) {
  const [n, m] = [target.length, target.length - stencil.length + 1]
  const entries = seeds(m).flatMap((i) => stencil.map((value, k) => [i, i + k, value] as const))
  const low = [...filled(n, -Infinity), ...filled(m, least)]
  const constraints = constraintsOf(sparseMatrix(m, n, entries), low, filled(n + m, Infinity))
  const inequality = new AffineInequality(diagonalMatrix(new Float64Array(n).fill(1)), constraints)
  const q = Float64Array.from(target, (value: number) => -value)
  return finish(inequality.solve(q, { x: new Float64Array(n) }))
}

test.each([3, 40, 41, 301, 5000])('the least vector that rises by 1, in %i unknowns', (n) => {
  const { outcome, point } = projectOnStencil(filled(n, 0), [-1, 1], 1)
  expect(outcome).toBe('exact')
  expect(Math.max(...point.x.map((value, j) => Math.abs(value - j + (n - 1) / 2)))).toBeLessThan(1e-10 * n)
})

test('the convex sequence nearest a concave one is a line, though the multipliers are a million times the data', () => {
  const target = seeds(5001).map((j) => 1 - (j / 2500 - 1) ** 2)
  const mean = target.reduce((sum, value) => sum + value) / target.length
  const { outcome, point } = projectOnStencil(target, [1, -2, 1], 0)
  expect(outcome).toBe('exact')
  expect(Math.max(...point.x.map((value) => Math.abs(value - mean)))).toBeLessThan(1e-7)
})
