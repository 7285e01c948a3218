import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { families } from '../generated/families.mjs'
import { judge } from '../generated/judge.mjs'
import { dot } from '../generated/random.mjs'
import { expectHonest, expectSolved, inequality, solveText } from '../support/solving.js'

describe('files in awkward units', () => {
  const curvedMarket = (U) => `
    variables: [q, p]
    operator: [0.02 + 0.03 * (q / ${U})^2 - p, q - ${U} * (p / 0.05)^(-0.5)]
    set: [q >= 0, p >= 0.001]
    start: [0, 1]`
  const regression = (Q) => `
    variables: [a, b, c]
    where:
      quantity: ${Q} * [1.2, 2.5, 1.9, 3.1, 2.2, 1.5]
      price: [0.0011, 0.0032, 0.0018, 0.0024, 0.0041, 0.0029]
      data: 5 + 2 / ${Q} * quantity + 1000 price
    minimize: sum(sqrt(1 + (a + b * quantity + c * price - data)^2) - 1)`

  test.each([
    [
      'a price beside an income',
      '{ variables: [p, m], operator: [1e11 - m / p, m - 2e11], set: p >= 0.001, start: [1, 2e11] }',
      [2, 2e11],
    ],
    [
      'a linear market',
      '{ variables: [q, p], operator: [0.02 + 1e-11 q - p, q - 1e9 * (2 - 20 p)], set: nonnegative }',
      [4e9 / 3, 0.1 / 3],
    ],
    ['a curved market in 1e9', curvedMarket(1e9), [1e9, 0.05]],
    ['a curved market in 1e5', curvedMarket(1e5), [1e5, 0.05]],
    [
      'a trace that fixes a bulk',
      '{ variables: [h, a], operator: [1e-14 - 0.1 h, 5e-14 - h * a], start: [1e-13, 0.3] }',
      [1e-13, 0.5],
    ],
    ['a robust regression on 1e9', regression(1e9), [5, 2e-9, 1000]],
    ['a robust regression on 1e4', regression(1e4), [5, 2e-4, 1000]],
    [
      'a big penalty',
      '{ variables: [a, b, s], minimize: a + 1.01 b + 1e12 s, set: [nonnegative, a + b + s >= 1e4] }',
      [1e4, 0, 0],
    ],
    [
      'costs that nearly tie',
      '{ variables: [a, b], minimize: a + 1.000000001 b, set: [nonnegative, a + b >= 1] }',
      [1, 0],
    ],
    ['a minimum far out', '{ variables: [a], minimize: 1e-15 a - log(a), set: a >= 1 }', [1e15]],
    ['a set that begins far out', '{ variables: [a, b], minimize: a, set: [b >= 1, b <= 1e-9 a] }', [1e9, 1]],
    [
      'a root beside a bound where F is undefined',
      '{ variables: [a], minimize: 1e6 a - sqrt(a), set: nonnegative }',
      [2.5e-13],
    ],
    ['a hyperbola', '{ variables: [a, b], minimize: 1e-9 a + 1e9 b, set: [nonnegative, a * b >= 1] }', [1e9, 1e-9]],
    ['a tiny exponential', '{ variables: [a], operator: [exp(a) - exp(-50)] }', [-50]],
    ['the tip of a cone', '{ variables: [a, b], minimize: "norm([1e6 a - 1, 1e-6 b - 1])" }', [1e-6, 1e6]],
  ])('%s', (_, text, wanted) => expectSolved(solveText(text), wanted))

  test('a fit of degree nine is right, or not claimed', () => {
    const text = `
      space: { euclidean: 10 }
      minimize: sum((sum(x[j] * (m / 30)^(j - 1), j) - 10 (m / 15 - 1)^9)^2, m, 0, 30)`
    expectHonest(solveText(text), [-10, 180, -1440, 6720, -20160, 40320, -53760, 46080, -23040, 5120])
  })
})

describe('callbacks in awkward units', () => {
  const market = (q, p) => [1e-3 + 1e-12 * q - p, q - 3e9 + 5e11 * p]
  const cleared = [5e9 / 3, 8e-3 / 3]

  test.each([
    [1, 1],
    [-1, 1],
    [1, -1e-20],
    [-1e15, -1],
  ])('a market whose rows are multiplied by %d and %d', (...factors) => {
    const F = ([q, p]) => market(q, p).map((v, i) => factors[i] * v)
    expectSolved(h.solve(inequality(2, F)), cleared)
  })

  test('a market in a record of spaces', () => {
    const R = h.euclidean(1)
    const F = ({ q: [q], p: [p] }) => ({ q: R.vector(market(q, p)[0]), p: R.vector(market(q, p)[1]) })
    const { status, solution } = h.solve(h.variationalInequality(h.structSpace({ q: R, p: R }), F))
    expectSolved({ status, solution: [...solution.q, ...solution.p] }, cleared)
  })

  test('three hundred markets', () => {
    const F = (x) => x.map((_, k) => market(x[k - (k % 2)], x[k - (k % 2) + 1])[k % 2])
    expectSolved(h.solve(inequality(600, F, h.orthant)), Array(300).fill(cleared).flat())
  })

  test('a small unknown beside a large one in a wide ball', () => {
    const F = ([a, b]) => [a / 1e9 - 1, 1e-9 * Math.sinh(1e6 * b - 1)]
    expectSolved(h.solve(inequality(2, F, (H) => h.ball(H, { radius: 1e10 }))), [1e9, 1e-6])
  })

  test('a map that moves one unknown very slowly', () => {
    const map = h.demicontractive(([a, b]) => [(a + 1) / 2, b + 1e-9 * (1 - b)])
    expectSolved(h.solve(h.commonFixedPoint(h.euclidean(2), [map])), [1, 1])
  })

  test('a delay measured from a timestamp', () => {
    const F = ([time, delay]) => [Math.tanh(time - 1.7e9 - 3), delay - 2 - (time - 1.7e9 - 3)]
    expectHonest(h.solve(inequality(2, F), { start: [1.7e9, 0] }), [1.7e9 + 3, 2])
  })

  test('a flat minimum', () => {
    const quartic = { value: ([a]) => (a - 1) ** 4, gradient: ([a]) => [4 * (a - 1) ** 3] }
    expectSolved(h.solve(h.minimization(h.euclidean(1), quartic)), [1])
  })

  test('a parabola through the years is right, or not claimed', () => {
    const powers = Array.from({ length: 31 }, (_, i) => [1, 1990 + i, (1990 + i) ** 2])
    const misfit = (x) => powers.map((row) => dot(row, x) - (row[1] - 2005) ** 2)
    const value = (x) => dot(misfit(x), misfit(x)) / 2
    const gradient = (x) =>
      [0, 1, 2].map((j) =>
        dot(
          misfit(x),
          powers.map((row) => row[j]),
        ),
      )
    expectHonest(h.solve(h.minimization(h.euclidean(3), { value, gradient })), [2005 ** 2, -4010, 1])
  })
})

describe('−u″ = 8 on a fine mesh, whose residual at 0 is small against its stiffest part', () => {
  function poisson(n: number, setOf = h.wholeSpace) {
    const H = h.scaledSpace(h.euclidean(n), 1 / (n + 1))
    const F = (u) => u.map((v, i) => (2 * v - (u[i - 1] ?? 0) - (u[i + 1] ?? 0)) * (n + 1) ** 2 - 8)
    const exact = Array.from({ length: n }, (_, i) => (4 * (i + 1) * (n - i)) / (n + 1) ** 2)
    return { problem: h.variationalInequality(H, F, setOf(H)), exact }
  }
  const inBall = (H) => h.ball(H, { radius: 10 })

  test('certify takes the solution, and neither 0 nor nine tenths of it', () => {
    const { problem, exact } = poisson(1000)
    const verdicts = [1, 0.9, 0].map(
      (share) =>
        h.certify(
          problem,
          exact.map((v) => share * v),
          { tolerance: 1e-4 },
        ).ok,
    )
    expect(verdicts).toEqual([true, false, false])
  })

  test('auto solves it', () => {
    const { problem, exact } = poisson(1000, inBall)
    expectSolved(h.solve(problem), exact)
  })

  test.each(['halpern-subgradient', 'extragradient', 'golden-ratio'])('%s is not credited with it early', (method) => {
    const { problem, exact } = poisson(300)
    expectHonest(h.solve(problem, { method, tolerance: 1e-4, maxIterations: 2000 }), exact, 1e-4)
  })

  test.each([
    { maxIterations: 0 },
    { maxIterations: 1 },
    { maxIterations: 5 },
    { timeLimit: 1e-3 },
    { timeLimit: 0.02 },
  ])('reaching %o proves nothing', (limit) => {
    const { problem, exact } = poisson(5000, inBall)
    expectHonest(h.solve(problem, { tolerance: 1e-4, ...limit }), exact, 1e-4)
  })
})

test.each(['auto', 'halpern-subgradient'])('a weight that vanishes hides no error from %s', (method) => {
  const H = h.L2({ interval: [0, 100], weight: (t) => Math.exp(-t) })
  const F = H.pointwise((v, i) => v ** 3 + v - H.nodes[i] ** 3 - H.nodes[i])
  const { status, solution } = h.solve(h.variationalInequality(H, F), { method, maxIterations: 2000 })
  const isRight = H.distance(solution, H.nodes) <= 1e-6 * H.norm(H.nodes)
  expect({ isSolved: status === 'solved', isRight }).toEqual({
    isSolved: method === 'auto',
    isRight: method === 'auto',
  })
})

test('rows whose weight is lost in the norm are still settled, where there is no Jacobian', () => {
  const { status, solution } = solveText(`
    space: { L2: { interval: [0, Infinity], weight: exp(-t), nodes: 2048 } }
    where: { y: '1 + integral(x(s), s, 0, t)' }
    minimize: integral(exp(-t) (y^2 + x^2))`)
  // The best control is −py, where p² + p = 1.
  expect([status, solution[0]]).toEqual(['solved', expect.closeTo((1 - Math.sqrt(5)) / 2, 3)])
})

describe('a value that rounding could hide', () => {
  test.each([1e-9, 1e-13, 1e-20])('a root at %d is not taken for 0 from a start at 5', (root) => {
    const problem = inequality(1, ([a]) => [Math.expm1(a - root)], h.orthant)
    expectSolved(h.solve(problem, { start: [5] }), [root])
  })

  test.each([[[1, 1]], [[0, 0]]])('the ions in an acid, from %j', (start) => {
    const problem = inequality(2, ([a, b]) => [a * b - 1e-14, b - a - 1e-3], h.orthant)
    expectSolved(h.solve(problem, { start }), [1e-11, 1e-3])
  })

  test.each([1e-9, 1, 1e3])('a constant cost dwarfs the congestion that decides, in flows of %d', (unit) => {
    const F = (flows) => flows.map((flow, k) => 10 + 1.5 * (flow / (100 * (k + 1) * unit)) ** 4)
    expectSolved(h.solve(inequality(2, F, (H) => h.simplex(H, { total: 3 * unit }))), [unit, 2 * unit])
  })

  test.each([1e-5, 1e-9, 1e5])('a penalty known by its proximal map, in units of %d', (unit) => {
    const smooth = inequality(2, ([a, b]) => [(a / unit - 3) / unit, (b * unit - 0.5) * unit])
    const value = ([a, b]) => Math.abs(a / unit) + (b * unit) ** 2 / 2
    const prox = ([a, b], step) =>
      Float64Array.of(Math.sign(a) * Math.max(0, Math.abs(a) - step / unit), b / (1 + step * unit ** 2))
    expectHonest(h.solve(h.withPenalty(smooth, { value, prox })), [2 * unit, 0.25 / unit])
  })

  test.each([1, 1e8])('F has six digits, and an unknown the unit %d', (unit) => {
    const F = ([a, b]) => [Math.exp(a / unit), b ** 3 + b + a / unit].map((v, i) => +v.toPrecision(6) - [Math.E, 3][i])
    expectSolved(h.solve(inequality(2, F), { tolerance: 1e-3 }), [unit, 1], 1e-3)
  })

  test('a force that flickers as it fades has no root', () => {
    const fading = (z) => z / Math.sqrt(1 + z * z) - 1
    const statuses = [0.6, 1.1].map((c) => h.solve(inequality(2, ([a, b]) => [c * fading(c * a - 1), b - 1])).status)
    expect(statuses).toEqual(['stalled', 'stalled'])
  })

  test('certify sees a small unknown outside its bound', () => {
    const problem = inequality(
      2,
      ([, b]) => [1, b - 1e9],
      (H) => h.box(H, { lower: [1e-4, 0] }),
    )
    expect([1e-4, 0.99e-4, -1e-4].map((a) => h.certify(problem, [a, 1e9]).ok)).toEqual([true, false, false])
  })

  test('the only solution is the nearest one, in any units', () => {
    const problem = inequality(2, ([a, b]) => [(2e-6 * a + 1e6 * b - 3) / 1e6, (1e-6 * a + 2e6 * b - 3) * 1e6])
    expectSolved(h.solve(problem, { nearest: true }), [1e6, 1e-6])
  })

  test('a line of solutions is no ray', () => {
    const normal = [0.31, -0.14]
    const F = (x) => normal.map((c) => c * Math.sinh(dot(normal, x) - 0.2))
    const { status, solution } = h.solve(inequality(2, F, h.orthant))
    expect([status, dot(normal, solution)]).toEqual(['solved', expect.closeTo(0.2, 8)])
  })

  test('a level trough is not said to curve down', () => {
    const warnings = Array.from({ length: 20 }, (_, k) => {
      const normal = [Math.cos(k), Math.sin(k)]
      const gradient = ([a, b]) => normal.map((c) => c * normal[0] * (a - 1.3) + c * normal[1] * (b - 0.7))
      const value = (x) => dot(gradient(x), gradient(x)) / 2
      return h.solve(h.minimization(h.euclidean(2), { value, gradient })).warnings
    })
    expect(warnings.flat()).toEqual([])
  })
})

describe('beside a steep hinge', () => {
  test.each([
    [2, 5, 1e-6, 1e-4],
    [2, 5, 1e-8, 1e-2],
    [2, 6, 1e-8, 1e-4],
    [3, 6, 1e-8, 1e-2],
    [4, 6, 1e-6, 1e-4],
  ])('its edge does not pass for a root on the faint side (%d unknowns, phase %d, pull %d)', (n, phase, pull, gap) => {
    const normal = Array.from({ length: n }, (_, j) => Math.cos(phase + 2 * j))
    const root = normal.map((_, j) => 3 + Math.sin(phase * j + 1))
    const edge = dot(normal, root) + gap
    const F = (x) => normal.map((entry, j) => Math.max(0, dot(normal, x) - edge) * entry + pull * (x[j] - root[j]))
    const start = root.map((entry, j) => entry + 3 * normal[j])
    const { status, solution } = h.solve(h.variationalInequality(h.euclidean(n), F), { start, maxIterations: 60 })
    const error = Math.max(...root.map((entry, j) => Math.abs(solution[j] / entry - 1)))
    expect(status === 'solved' ? error : 0).toBeLessThan(1e-6)
  })
})

describe('in ℓ², where one direction is 10¹¹ times softer than another', () => {
  const H = h.sequenceSpace()

  test.each([5, 70])('an error in it is not taken for a choice among many solutions (seed %i)', (seed) => {
    expect(judge(families.spectra(seed)).fault).toBeUndefined()
  })

  test.each([1, 1e-9])('a large force on the edge of the set hides no error in a point of size %d', (size) => {
    const F = ([a = 0, b = 0]) => [a - 2 * size, 1e-11 * (b - size)]
    const problem = h.variationalInequality(H, F, h.halfSpace(H, { normal: [1], offset: size }))
    expect(h.certify(problem, [size, 1.00001 * size]).ok).toBe(false)
  })
})

test('noise that is a thousand times steeper than F does not pass for its slope', () => {
  expect(judge(families.noisy(198), { maxIterations: 400 }).fault).not.toBe('wrong')
})

test.each([113, 126])('the vanishing slopes of a multiple root do not lend an unknown their size (seed %i)', (seed) => {
  expect(judge(families.multipleRoots(seed), { maxIterations: 60 }).fault).toBeUndefined()
})
