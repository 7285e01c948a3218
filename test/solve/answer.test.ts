import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { worstError } from '../generated/judge.mjs'
import { cli } from '../support/command.js'
import { expectSolved, inequality, solveText } from '../support/solving.js'

const close = (value: number) => expect.closeTo(value, 6)
const report = (constraint: string, slack: number, multiplier: number) => ({
  constraint,
  slack: close(slack),
  multiplier: close(multiplier),
})

const cap = `
variables: [q1, q2]
where: { price: 100 - q1 - q2 }
players:
  - { controls: [q1], cost: 10 q1 - price * q1 }
  - { controls: [q2], cost: 20 q2 - price * q2 }
set: [nonnegative, q1 + q2 <= 50]`

describe('slacks and multipliers', () => {
  test.each([
    ['a shared cap', cap, [report('q1 + q2 <= 50', 0, 10)]],
    [
      'an ellipse, and a line that does not bind',
      '{ variables: [a, b], minimize: -a - b, set: [a^2 + 4 b^2 <= 5, a - b <= 7] }',
      [report('a^2 + 4 b^2 <= 5', 0, 0.25), report('a - b <= 7', 5.5, 0)],
    ],
    [
      'a moment of a function',
      '{ space: { L2: { interval: [0, 1] } }, minimize: integral(x^2) / 2, set: integral(t * x) >= 1 }',
      [report('integral(t * x) >= 1', 0, 3)],
    ],
    ['an equation', '{ variables: [a, b], minimize: a^2 + b^2, set: a + b == 2 }', [report('a + b == 2', 0, -2)]],
    [
      'that equation turned round',
      '{ variables: [a, b], minimize: a^2 + b^2, set: 2 == a + b }',
      [report('2 == a + b', 0, 2)],
    ],
  ])('of %s', (_, text, constraints) => {
    expect(solveText(text)).toMatchObject({ status: 'solved', constraints })
  })

  test.each([1e-9, 1, 1e9])('are in the units of a constraint multiplied by %d', (k) => {
    const setOf = (H) =>
      h.polyhedron(H, {
        A: [
          [k, k],
          [k, -k],
        ],
        b: [2 * k, 5 * k],
      })
    const result = h.solve(inequality(2, ([a, b]) => [a - 4, b - 3], setOf))
    expectSolved(result, [1.5, 0.5])
    expect(result.constraints.map(({ slack, multiplier }) => [slack / k, multiplier * k])).toEqual([
      [close(0), close(2.5)],
      [close(4), close(0)],
    ])
  })

  test.each(['auto', 'extragradient', 'golden-ratio'])('of a ball, with F at the solution, from %s', (method) => {
    const result = h.solve(
      inequality(2, ([a, b]) => [a - 3, b - 4], h.ball),
      { method },
    )
    expectSolved(result, [0.6, 0.8])
    expect([...result.operator]).toEqual([close(-2.4), close(-3.2)])
    expect(result.constraints).toMatchObject([{ slack: close(0), multiplier: close(4) }])
  })
})

test('`operator` is an element of the space, not a list of partial derivatives', () => {
  const text =
    '{ space: { euclidean: { dimension: 2, weights: [2, 10] } }, minimize: "4 x[1] + 5 x[2]", set: nonnegative }'
  expect([...solveText(text).operator]).toEqual([close(2), close(0.5)])
})

describe('errorEstimate', () => {
  const soft = inequality(2, ([a, b]) => [a - 1, 0.02 * (b - 3)])

  test.each(['extragradient', 'golden-ratio', 'halpern-subgradient'])(
    'is of the order of the error that %s leaves',
    (method) => {
      const { status, solution, errorEstimate } = h.solve(soft, { method, tolerance: 1e-3 })
      expect(status).toBe('solved')
      expect(Math.abs(Math.log10(errorEstimate / worstError(solution, [1, 3])))).toBeLessThan(1)
    },
  )

  test('measures a small unknown by its own size', () => {
    const problem = inequality(2, ([a, b]) => [a - 1e9, b - 1e-9])
    const { ok, errorEstimate } = h.certify(problem, [1e9, 1.000001e-9], { tolerance: 1e-5 })
    expect(ok).toBe(true)
    expect(errorEstimate / 1e-6).toBeCloseTo(1, 1)
  })

  test('is null on a line of solutions, which is still solved', () => {
    const { status, solution, errorEstimate } = h.solve(inequality(2, ([a, b]) => [a + b - 2, a + b - 2]))
    expect([status, solution[0] + solution[1], errorEstimate]).toEqual(['solved', close(2), null])
  })
})

test('solve --json has the estimate, F and the constraints', async () => {
  const answerTo = async (input: string) => JSON.parse((await cli(['solve', '-', '--json'], { input })).stdout)
  expect(await answerTo(cap)).toMatchObject({
    solution: [close(30), close(20)],
    operator: [close(-10), close(-10)],
    errorEstimate: close(0),
    constraints: [report('q1 + q2 <= 50', 0, 10)],
  })
  expect(await answerTo('{ variables: [a, b], minimize: (a + b - 2)^2 }')).toMatchObject({
    status: 'solved',
    errorEstimate: null,
  })
})

describe('the warning on negative curvature', () => {
  /** ½(y − 1)ᵀM(y − 1) with y = x / units. */
  function quadratic([[p, q], [, r]], [u, v] = [1, 1]) {
    const slopes = ([a, b]) => [p * (a / u - 1) + q * (b / v - 1), q * (a / u - 1) + r * (b / v - 1)]
    const value = (x) => (slopes(x)[0] * (x[0] / u - 1) + slopes(x)[1] * (x[1] / v - 1)) / 2
    return h.minimization(h.euclidean(2), { value, gradient: (x) => [slopes(x)[0] / u, slopes(x)[1] / v] })
  }
  /** The first player pays own·a²/2 + 3ab − a, and the second b²/2 + 3ab − b. */
  function game(own: number) {
    const costs = ([a, b], [c, d]) => (own * c * c) / 2 + 3 * c * b - c + (d * d) / 2 + 3 * a * d - d
    const subgradient = ([a, b], [c, d]) => [own * c + 3 * b - 1, d + 3 * a - 1]
    return h.equilibrium(h.euclidean(2), { value: (x, y) => costs(x, y) - costs(x, x), subgradient })
  }

  test.each([
    [
      'a saddle',
      quadratic([
        [1, 0],
        [0, -1],
      ]),
    ],
    [
      'a saddle across the axes',
      quadratic([
        [2, 3],
        [3, 2],
      ]),
    ],
    [
      'a saddle in mixed units',
      quadratic(
        [
          [1, 0],
          [0, -1],
        ],
        [1e-6, 1e6],
      ),
    ],
    [
      'a maximum',
      quadratic([
        [-1, 0],
        [0, -1],
      ]),
    ],
    ['a player whose cost is concave', game(-1)],
  ])('is given for %s', (_, problem) => {
    expect(h.solve(problem).warnings).toEqual([expect.stringMatching(/not convex/)])
  })

  test.each([
    [
      'a bowl',
      quadratic([
        [2, 1],
        [1, 2],
      ]),
    ],
    [
      'a bowl in mixed units',
      quadratic(
        [
          [2, 1],
          [1, 2],
        ],
        [1e-6, 1e6],
      ),
    ],
    [
      'a trough',
      quadratic([
        [0.1, 0.3],
        [0.3, 0.9],
      ]),
    ],
    ['convex players whose game is not monotone', game(1)],
    ['an operator that falls, which claims no minimum', inequality(1, ([a]) => [1 - a])],
  ])('is not given for %s', (_, problem) => {
    expect(h.solve(problem)).toMatchObject({ status: 'solved', warnings: [] })
  })
})

test('extragradientViscosity warns that the choice by G is not certified, and only with G', () => {
  const lower = inequality(3, ([a, b, c]) => Array(3).fill(a + b + c - 3), h.orthant)
  const G = ([a, b, c]) => Float64Array.of(2 * a + b - 1, 3 * b - a - 2, c + 5).map((v) => v / 10)
  const run = (options) => h.solve(lower, { method: h.extragradientViscosity(options), tolerance: 1e-3 })
  expect(run({ G })).toMatchObject({ status: 'solved', warnings: [expect.stringMatching(/\bG\b/)] })
  expect(run({})).toMatchObject({ status: 'solved', warnings: [] })
})
