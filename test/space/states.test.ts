import {
  box,
  halpernSubgradient,
  L2,
  minimization,
  powerSpace,
  solve,
  stateEquation,
  structSpace,
  tupleSpace,
} from 'hilbert-ts'
import { checkAdjoint, checkGradient, elements } from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { expectSound } from '../laws/support.js'
import { differences, expectClose } from '../support/closeness.js'

const rules = ['gauss-legendre', 'clenshaw-curtis', 'trapezoid'] as const

/** y′ = f(y) + u */
const scalar = (f, slope, initial) => ({
  initial: [initial],
  rate: (_t, [y], [u]) => [f(y) + u],
  jacobian: (_t, [y]) => [[slope(y), 1]],
})
const linear = (rate, initial = 1) =>
  scalar(
    (y) => rate * y,
    () => rate,
    initial,
  )
const logistic = (rate) =>
  scalar(
    (y) => rate * y * (1 - y),
    (y) => rate * (1 - 2 * y),
    0.1,
  )
const riccati = scalar(
  (y) => 1 + y * y,
  (y) => 2 * y,
  0,
)
const vanDerPol = (damping) => ({
  initial: [1, 0],
  rate: (t, [p, v], [u, w = 0]) => [v + t * w * p, damping * (1 - p * p) * v - p + u],
  jacobian: (t, [p, v], [_u, ...w]) => [
    [t * (w[0] ?? 0), 1, 0, ...w.map(() => t * p)],
    [-2 * damping * p * v - 1, damping * (1 - p * p), 1, ...w.map(() => 0)],
  ],
})
const squares = {
  running: {
    value: (_t, y, u) => [...y, ...u].reduce((sum, each) => sum + (each * each) / 2, 0),
    gradient: (_t, y, u) => [...y, ...u],
  },
}
const withEnd = { ...squares, final: { value: ([p, v]) => p * v, gradient: ([p, v]) => [v, p] } }

function atEnd(definition, end, options = {}) {
  const H = L2({ interval: [0, end], ...options })
  return stateEquation(H, definition).statesAt(H.zero, end)
}

describe('the states', () => {
  const grown = (t) => 1 / (1 + 9 * Math.exp(-t))

  test.each(rules.slice(0, 2))('are exact to rounding at the nodes and between them, with %s', (rule) => {
    const H = L2({ interval: [0, 6], nodes: 150, rule })
    const growth = stateEquation(H, logistic(1))
    expectClose(growth.states(H.zero)[0], H.sample(grown), 1e-13)
    for (const t of [0, 0.3, 3, 6]) expectClose(growth.statesAt(H.zero, t), [grown(t)], 1e-13)
    expectClose(atEnd(riccati, 1.4, { rule }), [Math.tan(1.4)], 1e-11)
  })

  // Breakpoints make panels of `size` nodes.
  test.each([
    ['gauss-legendre', 2, 3],
    ['gauss-legendre', 3, 5],
    ['clenshaw-curtis', 2, 4],
    ['trapezoid', 1, 2],
  ])('converge with %s and %i nodes a panel at order %i or more', (rule, size, order) => {
    for (const [definition, exact] of [
      [logistic(2), grown(2)],
      [riccati, Math.tan(1)],
    ]) {
      const [coarse, fine] = [16, 32].map((panels) => {
        const breakpoints = Array.from({ length: panels }, (_, k) => k / panels)
        const nodes = size * panels + Number(rule !== 'gauss-legendre')
        return Math.abs(atEnd(definition, 1, { rule, nodes, breakpoints })[0] - exact)
      })
      expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.2)
    }
  })

  test('forget a transient that is far too fast for the nodes', () => {
    const H = L2({ interval: [0, 1] })
    const [y] = stateEquation(H, linear(-1e7)).statesAt(H.vector(2e7), 1)
    expect(y).toBeCloseTo(2, 12)
  })

  test("solve Robertson's reaction", () => {
    const reaction = {
      initial: [1, 0, 0],
      rate: (_t, [a, b, c]) => [1e4 * b * c - 0.04 * a, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
      jacobian: (_t, [_a, b, c]) => [
        [-0.04, 1e4 * c, 1e4 * b, 0],
        [0.04, -1e4 * c - 6e7 * b, -1e4 * b, 0],
        [0, 6e7 * b, 0, 0],
      ],
    }
    const [a, b, c] = atEnd(reaction, 40)
    expectClose([a, 1e5 * b, a + b + c], [0.7158270687, 0.9185534765, 1], 1e-8)
  })

  test('solve the heat equation at twenty points', () => {
    const mode = Array.from({ length: 20 }, (_, a) => Math.sin((Math.PI * (a + 1)) / 21))
    const rows = mode.map((_, a) => [...mode.map((_, b) => 400 * (a === b ? -2 : Number(Math.abs(a - b) === 1))), 0])
    const rate = (_t, y) => y.map((own, a) => 400 * ((y[a - 1] ?? 0) - 2 * own + (y[a + 1] ?? 0)))
    const decay = Math.exp(-400 * Math.sin(Math.PI / 42) ** 2)
    const expected = mode.map((each) => decay * each)
    expectClose(atEnd({ initial: mode, rate, jacobian: () => rows }, 0.25, { nodes: 32 }), expected)
  })

  test('decay through the rounding of their rate', () => {
    const stairs = scalar(
      (y) => 1 - Math.exp(y),
      (y) => -Math.exp(y),
      1,
    )
    expectClose(atEnd(stairs, 60), [0])
  })

  test.each(rules)('are NaN past a blow-up, on every mesh of %s', (rule) => {
    const cube = scalar(
      (y) => y ** 3,
      (y) => 3 * y * y,
      1,
    )
    for (const [definition, time] of [
      [riccati, Math.PI / 2],
      [scalar(Math.exp, Math.exp, 0), 1],
      [cube, 0.5],
    ]) {
      for (const nodes of [3, 7, 16, 50])
        for (const past of [1.003, 1.25, 2.46, 12.7])
          expect(atEnd(definition, past * time, { rule, nodes })[0]).toBeNaN()
    }
  })

  test('are NaN, and not damped, where they grow too fast for the nodes', () => {
    expect(atEnd(linear(500), 1)[0]).toBeNaN()
    expect(atEnd(linear(1.9), 1, { rule: 'trapezoid', nodes: 2 })[0]).toBeNaN()
    expect(Math.log(atEnd(linear(500), 1, { nodes: 1024 })[0])).toBeCloseTo(500, 9)
    expect(atEnd(logistic(5000), 1)[0]).toBeCloseTo(1, 9)
  })

  test('say which blew up, and when', () => {
    const H = L2({ interval: [0, 2] })
    const pair = stateEquation(H, {
      initial: [1, 1],
      rate: (_t, [a, b], [u]) => [-a, b * b + u],
      jacobian: (_t, [_a, b]) => [
        [-1, 0, 0],
        [0, 2 * b, 1],
      ],
    })
    const { value, gradient } = pair.cost(squares)
    expect(pair.explain(H.zero)).toMatch(/^y\[1\] cannot be followed past t = (0\.99\d?|1):/)
    expect([value(H.zero), ...gradient(H.zero)].every(Number.isNaN)).toBe(true)
    expect(pair.explain(H.vector(-2))).toBeUndefined()
  })
})

describe('the derivatives', () => {
  test.each(rules.flatMap((rule) => [1, 300].map((damping) => [rule, damping] as const)))(
    'match differences with %s and damping %i',
    (rule, damping) => {
      const H = L2({ interval: [0, 1], nodes: 37, rule, weight: (t) => 1 + t })
      const { value, gradient } = stateEquation(H, { ...vanDerPol(damping), initial: [2, 0] }).cost(withEnd)
      const u = H.sample((t) => Math.sin(40 * t))
      const slopes = gradient(u).map((entry, i) => entry * H.weights[i])
      expectClose(slopes, differences(value, u), 1e-9)
    },
  )

  const H = L2({ interval: [0, 1], nodes: 21 })
  const K = L2({ interval: [0, 1], nodes: 21, weight: Math.exp })
  test.each([H, powerSpace(H, 2), tupleSpace(H, K), structSpace({ push: K, spin: H })].map((U, k) => [k, U]))(
    'obey the laws in space %i',
    (_, U) => {
      const oscillator = stateEquation(U, vanDerPol(1))
      expectSound(checkGradient(U, oscillator.cost(withEnd), elements(U), { runs: 5 }))
      expectSound(checkAdjoint(oscillator.derivative(U.zero), elements(U), { runs: 5 }))
    },
  )

  test.each(rules)('of a linear equation give the change of its states, with %s', (rule) => {
    const L = L2({ interval: [0, 1], nodes: 50, rule })
    const decay = stateEquation(L, linear(-90))
    const [u, A] = [L.sample(Math.cos), decay.derivative(L.zero)]
    expectClose(L.add(decay.states(L.zero)[0], A(u)[0]), decay.states(u)[0])
    expectSound(checkAdjoint(A, elements(L), { runs: 5 }))
  })
})

describe('optimal control', () => {
  // For y′ = u the Riccati equation gives u = −tanh(1 − t) y.
  const best = (t) => -Math.sinh(1 - t) / Math.cosh(1)

  test('finds the linear-quadratic regulator', () => {
    const H = L2({ interval: [0, 1] })
    const result = solve(minimization(H, stateEquation(H, linear(0)).cost(squares)))
    expect(result.status).toBe('solved')
    expectClose(result.solution, H.sample(best), 1e-6)
  })

  test('runs Algorithm 3.2', () => {
    const H = L2({ interval: [0, 1], nodes: 16 })
    const problem = minimization(H, stateEquation(H, linear(0)).cost(squares), box(H, { lower: -1, upper: 1 }))
    const { solution } = solve(problem, { method: halpernSubgradient({ step: 0.3 }), maxIterations: 300 })
    expect(H.distance(solution, H.sample(best))).toBeLessThan(0.02)
  })

  test('backs off from controls under which the state blows up', () => {
    const H = L2({ interval: [0, 1.5], nodes: 48 })
    const tangent = stateEquation(H, { ...riccati, initial: [-1] })
    const toward = { value: ([y]) => 20 * (y - 5) ** 2, gradient: ([y]) => [40 * (y - 5)] }
    const { value, gradient } = tangent.cost({ ...squares, final: toward })
    const values: number[] = []
    const watched = (u) => values.push(value(u)) && gradient(u)
    expect(solve(minimization(H, { value, gradient: watched })).status).toBe('solved')
    expect(values.some(Number.isNaN)).toBe(true)
  })
})

test('mistakes in a call are named', () => {
  const H = L2({ interval: [0, 1], nodes: 8 })
  const states = (change) =>
    stateEquation(H, { ...riccati, ...change })
      .cost(squares)
      .gradient(H.zero)
  expect(() => stateEquation({} as never, riccati)).toThrow('needs a space made by L2')
  expect(() => stateEquation(tupleSpace(H, L2({ interval: [0, 2], nodes: 8 })), riccati)).toThrow('the same nodes')
  expect(() => stateEquation(L2({ interval: [-Infinity, 0] }), riccati)).toThrow('must have a start')
  expect(() => states({ initial: 0 })).toThrow('initial must be a list')
  expect(() => states({ jacobian: undefined })).toThrow('jacobian must be a function')
  expect(() => states({ rate: () => 1 })).toThrow('rate(t, y, u) must be a list of 1 numbers')
  expect(() => states({ jacobian: () => [[1]] })).toThrow('each row of jacobian(t, y, u) must be a list of 2')
  expect(() => stateEquation(H, riccati).cost({})).toThrow('cost needs')
  expect(() => stateEquation(H, riccati).statesAt(H.zero, 2)).toThrow('t must be in [0, 1]')
})
