import * as h from 'hilbert-ts'
import { orThrow, parseObjective, parseSet } from 'hilbert-ts/symbolic'
import { Matrix, pseudoInverse } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { secondDifference } from '../generated/classics.mjs'
import { byQuadprog } from '../generated/peers.mjs'
import { attempt } from '../generated/problems.mjs'
import { dot, draws, times } from '../generated/random.mjs'
import { trials } from '../generated/trials.mjs'

test('generated problems are solved, and none wrongly', () => {
  const outcomes = Array.from({ length: 160 }, (_, seed) => attempt(seed))
  const faulty = outcomes.filter(({ isWrong, isSolved, isUnsolvable }) => isWrong || !(isSolved || isUnsolvable))
  expect(faulty.map(({ label }) => label)).toEqual([])
})

test.each(trials)('$name takes at most 1.5 times the evaluations of the best simple method', ({ run, rival }) => {
  const { status, residual, evaluations } = run()
  expect(status).toBe('solved')
  expect(residual).toBeLessThan(1e-8)
  expect(evaluations).toBeLessThanOrEqual(1.5 * rival)
})

describe('nearest', () => {
  test.each([1, 2, 3, 4, 5, 6])('a rank-deficient complementarity problem, seed %i, against quadprog', (seed) => {
    const r = draws(seed)
    const [n, B] = [20, r.rows(6, 20)]
    const H = h.euclidean(n)
    const M = new Matrix(B).transpose().mmul(new Matrix(B)).to2DArray()
    const known = r.list(n, () => r.uniform(0, 1))
    const start = r.list(n, () => 2 * r.normal())
    const rows = { Aeq: B, beq: times(B, known), A: Matrix.eye(n).mul(-1).to2DArray(), b: r.list(n, () => 0) }
    const wanted = H.vector(byQuadprog({ H: Matrix.eye(n).to2DArray(), c: start.map((value) => -value), ...rows }))
    const F = h.affineOperator(H, { matrix: M, offset: times(M, known).map((value) => -value) })
    for (const operator of [F, (x) => F(x)]) {
      const result = h.solve(h.variationalInequality(H, operator, h.orthant(H)), { start, nearest: true })
      expect(result.status).toBe('solved')
      expect(H.distance(result.solution, wanted)).toBeLessThan(1e-6)
      expect(result.evaluations).toBeLessThan(5000)
    }
  })

  test.each([1, 5])('the positive part in L², from %d·sin 2πt', (height) => {
    const H = h.L2({ interval: [0, 1], breakpoints: [0.5] })
    const wave = (t) => Math.sin(2 * Math.PI * t)
    const problem = h.variationalInequality(
      H,
      H.pointwise((v) => Math.max(0, v)),
      h.ball(H),
    )
    const result = h.solve(problem, { start: H.sample((t) => height * wave(t)), nearest: true })
    expect(result.status).toBe('solved')
    expect(
      H.distance(
        result.solution,
        H.sample((t) => Math.min(height, 2) * Math.min(0, wave(t))),
      ),
    ).toBeLessThan(1e-7)
    expect(result.evaluations).toBeLessThan(1000)
  })

  const H = h.euclidean(3)

  test.each([1e-14, 1, 1e14])('with fixed-point maps, F multiplied by %d', (factor) => {
    const line = h.variationalInequality(H, ([a, b]) => [factor * (a + b - 2), factor * (a + b - 2), 0])
    const maps = [
      h.demicontractive(([a, b, c]) => [a, Math.max(0, b), c]),
      h.demicontractive(([a, b, c]) => [a, b, 3 - 2 * c], 1 / 3),
    ]
    for (const [start, wanted] of [
      [
        [3, 0, 5],
        [2, 0, 1],
      ],
      [
        [1, 1, 5],
        [1, 1, 1],
      ],
      [
        [3, -1, 1],
        [2, 0, 1],
      ],
    ]) {
      const result = h.solve(h.withFixedPoints(line, maps), { start, nearest: true })
      expect(result.status).toBe('solved')
      expect(H.distance(result.solution, H.vector(wanted))).toBeLessThan(1e-7)
      expect(result.evaluations).toBeLessThan(2000)
    }
  })

  test('a pseudomonotone problem that is not monotone', () => {
    const M = [
      [1, 2, 0],
      [2, 5, 1],
      [0, 1, 1],
    ]
    const F = (x) => times(M, x).map((value, i) => (value - [1, 3, 1][i]) * Math.exp(-dot(x, x) / 4))
    const start = [2, -3, 1]
    const shift = pseudoInverse(M, 1e-10).mmul(
      Matrix.columnVector(times(M, start).map((value, i) => [1, 3, 1][i] - value)),
    )
    const result = h.solve(h.variationalInequality(H, F), { start, nearest: true })
    expect(result.status).toBe('solved')
    expect(H.distance(result.solution, H.add(H.vector(start), H.vector(shift.to1DArray())))).toBeLessThan(1e-6)
  })

  test('falls back to Halpern, and says so, where a regularised problem has no solution', () => {
    // The sign of F is that of a − 1 or 0, so it is pseudomonotone; but F + (a − 4)/4 jumps across 0.
    const line = h.variationalInequality(h.euclidean(1), ([a]) => [Math.max(0, a - 1) + (a < 1.5 ? 0 : 0.3)])
    const result = h.solve(line, { start: [4], nearest: true, tolerance: 1e-3 })
    expect(result.status).toBe('solved')
    expect(result.warnings[0]).toMatch(/fell back to halpern-subgradient/)
    expect(result.solution[0]).toBeCloseTo(1, 2)
  })

  test('a soft direction is waited for', () => {
    const result = h.solve(
      h.variationalInequality(H, ([a, b]) => [a - 1, 1e-9 * (b - 2), 0]),
      { start: [0, 0, 7], nearest: true },
    )
    expect(H.distance(result.solution, H.vector([1, 2, 7]))).toBeLessThan(1e-6)
  })

  test('an unbounded problem is still reported', () => {
    expect(
      h.solve(
        h.variationalInequality(H, () => [-1, 0, 0]),
        { nearest: true },
      ).status,
    ).toBe('diverged')
  })

  test('methods that do not find it are refused', () => {
    expect(() => h.solve(h.commonFixedPoint(H, []), { method: 'extragradient', nearest: true })).toThrow(/nearest/)
  })
})

describe('objectives with kinks, from values and subgradients alone', () => {
  const sign = (value) => (value >= 0 ? 1 : -1)

  test.each([3, 10, 25])('least absolute deviations in %i unknowns ignores its outliers', (n) => {
    const r = draws(n)
    const H = h.euclidean(n)
    const [A, wanted] = [r.rows(6 * n, n), r.list(n)]
    const b = times(A, wanted).map((value, i) => value + (i % 9 === 0 ? 10 * r.normal() : 0))
    const errors = (x) => times(A, x).map((value, i) => value - b[i])
    const value = (x) => errors(x).reduce((sum, error) => sum + Math.abs(error), 0)
    const gradient = (x) => H.linearCombination(errors(x).map(sign), A.map(H.vector))
    const result = h.solve(h.minimization(H, { value, gradient }))
    expect(result.status).toBe('solved')
    expect(H.distance(result.solution, H.vector(wanted))).toBeLessThan(1e-8)
  })

  test.each([1e-14, 1, 1e14])('the smallest circle around three points, on a half-plane, times %d', (factor) => {
    const H = h.euclidean(2)
    const points = [
      [0, 0],
      [4, 0],
      [1, 3],
    ].map(H.vector)
    const farthest = (x) => points.reduce((a, b) => (H.distance(x, a) >= H.distance(x, b) ? a : b))
    const objective = {
      value: (x) => factor * H.distance(x, farthest(x)) ** 2,
      gradient: (x) => H.combine(2 * factor, x, -2 * factor, farthest(x)),
    }
    for (const [set, wanted] of [
      [undefined, [2, 1]],
      [h.halfSpace(H, { normal: [0, -1], offset: -2 }), [2, 2]],
    ]) {
      const result = h.solve(h.minimization(H, objective, set))
      expect(result.status).toBe('solved')
      expect(H.distance(result.solution, H.vector(wanted))).toBeLessThan(1e-7)
    }
  })

  test('a kink in one coordinate, a parabola in the other, and a skew coupling', () => {
    const H = h.euclidean(2)
    const g = ([a, b]) => 3 * Math.abs(a - 1) + (b - 2) ** 2
    const value = (x, y) => x[1] * (y[0] - x[0]) - x[0] * (y[1] - x[1]) + g(y) - g(x)
    const subgradient = (x, [a, b]) => [x[1] + 3 * sign(a - 1), 2 * (b - 2) - x[0]]
    const result = h.solve(h.equilibrium(H, { value, subgradient }))
    expect(result.status).toBe('solved')
    expect(H.distance(result.solution, H.vector([1, 2.5]))).toBeLessThan(1e-6)
  })
})

test('unknowns in very different units are each found to full precision', () => {
  const r = draws(5)
  const H = h.euclidean(12)
  const units = r.list(12, (i) => 10 ** (4 - (8 * i) / 11))
  const B = new Matrix(r.rows(12, 24))
  const M = B.mmul(B.transpose()).to2DArray()
  const F = (x) =>
    times(
      M,
      x.map((value, i) => value * units[i] - 1),
    ).map((value, i) => value * units[i])
  const { status, solution } = h.solve(h.variationalInequality(H, F))
  expect(status).toBe('solved')
  for (let i = 0; i < 12; i++) expect(solution[i] * units[i]).toBeCloseTo(1, 6)
})

test('a logit equilibrium with probabilities down to 1e-10', () => {
  const H = h.euclidean(24)
  const result = h.solve(h.variationalInequality(H, (x) => x.map((share, i) => Math.log(share) + i), h.simplex(H)))
  const weights = H.vector(0).map((_, i) => Math.exp(-i))
  expect(result.status).toBe('solved')
  expect(H.distance(result.solution, H.scale(1 / weights.reduce((a, b) => a + b), weights))).toBeLessThan(1e-8)
})

test('a large banded nonlinear problem takes a few dozen evaluations', () => {
  const n = 3000
  const H = h.euclidean(n)
  const wanted = H.vector(0).map((_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1)))
  const K = h.affineOperator(H, { matrix: h.sparseMatrix(n, n, secondDifference(n)) })
  const load = K(wanted)
  const result = h.solve(
    h.variationalInequality(H, (x) => K(x).map((value, i) => value - load[i] + x[i] ** 3 - wanted[i] ** 3)),
  )
  expect(result.status).toBe('solved')
  expect(H.distance(result.solution, wanted) / H.norm(wanted)).toBeLessThan(1e-8)
  expect(result.evaluations).toBeLessThan(200)
})

test('flat ground past a high power is a solution, and no drift', () => {
  const F = ([a, b]) => [-4 * Math.max(0, 5 - a) ** 3, 6 * Math.max(0, b + 3) ** 5]
  const { status, solution } = h.solve(h.variationalInequality(h.euclidean(2), F))
  expect(status).toBe('solved')
  expect(Math.max(5 - solution[0], solution[1] + 3)).toBeLessThan(1e-6)
})

test('a start far out on the tail of a fading operator still leads to the solution', () => {
  const H = h.euclidean(3)
  const F = (x) => H.scale(Math.exp(-H.inner(x, x)), H.subtract(x, H.vector([1, 0, -1])))
  const result = h.solve(h.variationalInequality(H, F), { start: [6, -7, 3] })
  expect(result.status).toBe('solved')
  expect(H.distance(result.solution, H.vector([1, 0, -1]))).toBeLessThan(1e-8)
})

test.each([
  ['a triple root', ([a]) => [(a - 1) ** 3], 1],
  ['a solution far from the start', ([a]) => [a - 1e15], 1e15],
  ['a steep wall', ([a]) => [Math.exp(40 * a) - Math.exp(120)], 3],
  ['the foot of a long slope', ([a]) => [1 - Math.exp(60 - a)], 60],
  ['a vertical tangent', ([a]) => [Math.cbrt(a - 0.7)], 0.7],
  ['a solution that repels', ([a]) => [1 - a], 1],
])('%s is found to the tolerance', (_name, F, wanted) => {
  const result = h.solve(h.variationalInequality(h.euclidean(1), F))
  expect(result.status).toBe('solved')
  expect(Math.abs(result.solution[0] / wanted - 1)).toBeLessThan(3e-8)
})

test("lets Newton's steps run against the force on their way back into the set", () => {
  // Brock and Mirman's planner saves the share αβ of output.
  const [T, H] = [60, h.euclidean(120)]
  const where = { c: 'x[1:60]', k: 'x[61:120]' }
  const welfare = orThrow(parseObjective(H, '-sum(0.96^(1:60) .* log(c))', { where }))
  const budgets = orThrow(parseSet(H, ['c + k <= concat(0.5, k[1:59])^0.3', 'x >= 1e-6'], { where }))
  const { status, solution, iterations } = h.solve(h.minimization(H, welfare, budgets), { start: 0.1 })
  expect([status, iterations < 20]).toEqual(['solved', true])
  expect(solution[T + 1] / solution[T] ** 0.3).toBeCloseTo(0.96 * 0.3, 8)
})

test('no pattern is sought in an integral up to t, however fine the mesh', () => {
  const H = h.L2({ interval: [0, 1], nodes: 4096 })
  const [K, one] = [h.volterraOperator(H), H.vector(1)]
  const result = h.solve(h.variationalInequality(H, (x) => H.linearCombination([1, 1, -1], [x, K(x), one])))
  expect(H.evaluate(result.solution, 1)).toBeCloseTo(Math.exp(-1), 7)
  expect(result.evaluations).toBeLessThan(100)
})

test("Newton's steps close in on a degenerate solution where F is not monotone", () => {
  const { status, evaluations } = trials.find(({ name }) => name === 'Kojima–Shindo').run()
  expect([status, evaluations < 60]).toEqual(['solved', true])
})
