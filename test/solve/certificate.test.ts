import * as h from 'hilbert-ts'
import { orThrow, parseObjective, parseOperator, parseSet } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { worstAgainst } from '../../src/solve/linearise/terms.js'

const [line, plane] = [h.euclidean(1), h.euclidean(2)]
const methods = ['auto', 'extragradient', 'golden-ratio', 'halpern-subgradient']

describe.each(methods)('%s', (method) => {
  const tolerance = method === 'halpern-subgradient' ? 1e-3 : 1e-10

  test.each([1e-30, 1e-14, 1, 1e14, 1e30])('is indifferent to multiplying F by %d', (factor) => {
    const F = ([a, b]) => [factor * (2 * a + b - 4 + 0.1 * (a - 2) ** 3), factor * (3 * b - a + 9)]
    const result = h.solve(h.variationalInequality(plane, F, h.orthant(plane)), { method, tolerance, start: [5, 5] })
    expect(result.status).toBe('solved')
    expect(plane.distance(result.solution, plane.vector([2, 0]))).toBeLessThan(3 * tolerance)
  })

  const hopeless = {
    'a constant': [line, () => [-1]],
    'an exponential tail': [line, ([a]) => [-Math.exp(-a)]],
    'a Gaussian tail': [line, ([a]) => [-Math.exp(-a * a)]],
    'a hyperbolic tail': [line, ([a]) => [-1 / (1 + Math.abs(a))]],
    'a ripple': [line, ([a]) => [Math.sin(a) - 1.1]],
    'a tail beside a settled coordinate': [plane, ([a, b]) => [a * a * a + a - 1, -Math.exp(-b)]],
    'a faint push beside a stiff coordinate': [plane, ([a]) => [1e6 * (a - 1), -1e-4]],
    'a force lost to cancellation': [line, ([a]) => [Math.tanh(a) - 1]],
    'a slower one': [line, ([a]) => [a / Math.hypot(1, a) - 1]],
    'a valley that falls for ever': [
      plane,
      ([a, b]) => [a - 0.3 * b - Math.exp(-a - b), 0.3 * (0.3 * b - a) - Math.exp(-a - b)],
    ],
    'a jump': [line, ([a]) => [a < 1 ? -1 : 2]],
  }

  test.each(Object.keys(hopeless))('never calls %s solved', (name) => {
    const [H, F] = hopeless[name]
    for (const tolerance of [1e-6, 1e-10]) {
      const result = h.solve(h.variationalInequality(H, F, h.orthant(H)), { method, tolerance, maxIterations: 5000 })
      expect(result.status, JSON.stringify(result)).not.toBe('solved')
      expect(result.solution.every(Number.isFinite)).toBe(true)
    }
  })
})

test.each(['1 / a', 'a^-0.5', 'exp(-a)'])('the least b above %s is never called found', (curve) => {
  const set = orThrow(parseSet(plane, ['a >= 0.1', `b >= ${curve}`], { variables: ['a', 'b'] }))
  expect(
    h.solve(
      h.variationalInequality(plane, () => [0, 1], set),
      { maxIterations: 500 },
    ).status,
  ).not.toBe('solved')
})

test.each([
  ['-a^0.3 * b^0.7', ['x >= 0', '2 a + 3 b <= 120'], [18, 28]],
  ['a + b - 8 * (a * b)^0.25', ['x >= 0'], [4, 4]],
  ['a + b - 8 * a^0.25 * b^0.25', ['x >= 0'], [4, 4]],
])(
  'the corner of %s, where the partial derivatives vanish, is not taken for the minimum',
  (formula, bounds, wanted) => {
    const names = { variables: ['a', 'b'] }
    const problem = h.minimization(
      plane,
      orThrow(parseObjective(plane, formula, names)),
      orThrow(parseSet(plane, bounds, names)),
    )
    expect(h.certify(problem, [0, 0]).ok).toBe(false)
    const { status, solution } = h.solve(problem)
    expect(status).toBe('solved')
    expect(plane.distance(solution, plane.vector(wanted))).toBeLessThan(1e-6)
  },
)

test('a step that its schedule shrinks to nothing does not make the residual small', () => {
  const problem = h.variationalInequality(line, ([a]) => [a - 1])
  const result = h.solve(problem, { method: h.extragradient({ step: (k) => 1 / (20 + k ** 5) }), maxIterations: 3000 })
  expect(result.status).toBe('iteration-limit')
  expect(result.residual).toBeCloseTo(1 - result.solution[0], 6)
})

describe('certify', () => {
  test('measures the distance to the solution where F is a multiple of the identity', () => {
    const problem = h.variationalInequality(plane, ([a, b]) => [7 * (a - 3), 7 * (b + 4)])
    expect(h.certify(problem, [3, -4])).toMatchObject({ ok: true, residual: 0 })
    const { ok, residual, step } = h.certify(problem, [0, 0.5])
    expect(ok).toBe(false)
    expect(residual).toBeCloseTo(Math.hypot(3, 4.5), 6)
    expect(step).toBeCloseTo(1 / 7, 6)
  })

  test('is not blinded by a stiff coordinate, or by a large force on a bound', () => {
    const stiff = h.variationalInequality(plane, ([a, b]) => [1e6 * (a - 1), 1e-4 * (b - 1)])
    expect(h.certify(stiff, [1 + 1e-9, 0])).toMatchObject({ ok: false, objection: 'residual', residual: 1 })
    const pressed = h.variationalInequality(plane, ([_a, b]) => [1e15, b - 1], h.orthant(plane))
    expect(h.certify(pressed, [0, 0.5]).ok).toBe(false)
    expect(h.solve(pressed).solution[1]).toBeCloseTo(1, 9)
  })

  test('refuses a point outside the set, and one that a map moves', () => {
    const anywhere = h.commonFixedPoint(line, [], h.orthant(line))
    expect(h.certify(anywhere, [-1])).toMatchObject({ ok: false, objection: 'outside' })
    const halved = h.withFixedPoints(anywhere, [h.demicontractive(([a]) => [a / 2])])
    expect(h.certify(halved, [1])).toMatchObject({ ok: false, objection: 'fixed-point', residual: 0.5 })
  })

  test('is not fooled where many kinks meet, by a bifunction or by an operator that jumps', () => {
    const R = h.euclidean(12)
    const value = (x) => x.reduce((sum, entry, i) => sum + (i > 0 ? 10 * Math.abs(entry) : (entry - 1) ** 2 / 2), 0)
    const gradient = (x) => x.map((entry, i) => (i > 0 ? 10 * Math.sign(entry) : entry - 1))
    const onKinks = (first) => R.vector(0).map((_, i) => (i > 0 ? (i % 3) * 1e-12 * i : first))
    for (const problem of [h.minimization(R, { value, gradient }), h.variationalInequality(R, gradient)]) {
      expect(h.certify(problem, onKinks(0.9)).ok).toBe(false)
    }
    expect(h.certify(h.minimization(R, { value, gradient }), onKinks(1)).ok).toBe(true)
  })

  test('tells the kink that is the minimum from one that is not', () => {
    const value = ([a, b]) => Math.abs(a - b) + 0.1 * Math.abs(a - 1)
    const gradient = ([a, b]) => [(a >= b ? 1 : -1) + (a >= 1 ? 0.1 : -0.1), a >= b ? -1 : 1]
    const problem = h.minimization(plane, { value, gradient })
    expect(h.certify(problem, [1, 1]).ok).toBe(true)
    expect(h.certify(problem, [0.5, 0.5]).ok).toBe(false)
  })
})

test('a row that is infinitely far off is not forgotten beside one that has no terms', () => {
  expect(worstAgainst(Float64Array.of(1, 0), Float64Array.of(0, 0))).toBe(Infinity)
})

test.each(['1 / (x - 1)', 'cbrt(1 / (x - 1))'])('the pole of %s is no solution, however steep it is', (formula) => {
  const H = h.euclidean(1)
  const problem = h.variationalInequality(H, orThrow(parseOperator(H, formula)), h.box(H, { lower: 0, upper: 2 }))
  for (const start of [0.5, 1.4]) expect(h.solve(problem, { start }).status).not.toBe('solved')
})

test('a map that moves every point has no fixed point far out, where the last digit swallows the move', () => {
  const problem = h.commonFixedPoint(plane, [h.demicontractive(([a, b]) => [a + 1, b / 2 + 1])])
  expect(h.certify(problem, [1e17, 2]).objection).toBe('drift')
  expect(h.solve(problem).status).toBe('stalled')
})

test('the origin passes where every row is exactly 0, whatever the slopes are there', () => {
  const F = ([a, b]) => [Math.cbrt(a + b), Math.cbrt(a + b)]
  expect(h.certify(h.variationalInequality(plane, F), [0, 0]).ok).toBe(true)
})

test('without coordinates, a point is 0 if terms that cancel inside F hide it', () => {
  const problem = h.variationalInequality(h.sequenceSpace(), ([a = 0, b = 0]) => [a + 0.1 + 0.2 - 0.3, b])
  expect(h.certify(problem, [1e-18, 0]).ok).toBe(true)
})

test('a point just outside the set passes only if each unknown is near its own bound', () => {
  const problem = h.variationalInequality(
    plane,
    ([a, b]) => [a - 1, b - 1e6],
    h.box(plane, { upper: [1e-3, Infinity] }),
  )
  expect(h.certify(problem, [2e-3, 1e6]).objection).toBe('outside')
  expect(h.certify(problem, [1e-3 + 1e-12, 1e6]).ok).toBe(true)
})
