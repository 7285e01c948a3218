import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { dot } from '../generated/random.mjs'
import { take } from '../support/lists.js'
import { distance, F, gapTo, H, minus, P, previous, problem, start, sum } from './support.js'

describe('each step is the published one, written out', () => {
  const step = 0.11
  const forward = (from, at) => P(sum(1, from, -step, F(at)))

  test('forward-backward', () => {
    expect(gapTo(h.forwardBackward({ step }), (x) => forward(x, x))).toBeLessThan(1e-14)
  })

  test('fista, as Beck and Teboulle index it', () => {
    let [y, t] = [start, 1]
    const next = (last) => {
      const [x, nextT] = [forward(y, y), (1 + Math.sqrt(1 + 4 * t * t)) / 2]
      ;[y, t] = [sum(1, x, (t - 1) / nextT, minus(x, last)), nextT]
      return x
    }
    expect(gapTo(h.fista({ step }), next)).toBeLessThan(1e-14)
  })

  test('tseng', () => {
    const next = (x) => sum(1, forward(x, x), -step, minus(F(forward(x, x)), F(x)))
    expect(gapTo(h.tseng({ step }), next)).toBeLessThan(1e-14)
  })

  test('projection-contraction', () => {
    const next = (x) => {
      const y = forward(x, x)
      const d = sum(1, minus(x, y), -step, minus(F(x), F(y)))
      return sum(1, x, (-1.2 * dot(minus(x, y), d)) / dot(d, d), d)
    }
    expect(gapTo(h.projectionContraction({ step, gamma: 1.2 }), next)).toBeLessThan(1e-14)
  })

  test('popov', () => {
    let y = previous
    const next = (x) => {
      y = forward(x, y)
      return forward(x, y)
    }
    expect(gapTo(h.popov({ step }), next)).toBeLessThan(1e-14)
  })

  test('reflected-gradient', () => {
    expect(gapTo(h.reflectedGradient({ step }), (x, last) => forward(x, sum(2, x, -1, last)))).toBeLessThan(1e-14)
  })

  test('forward-reflected, with a constant step and with a changing one', () => {
    const constant = (x, last) => P(sum(1, x, -2 * step, F(x), step, F(last)))
    expect(gapTo(h.forwardReflected({ step }), constant)).toBeLessThan(1e-14)
    const at = (k) => step / Math.max(1, k)
    const changing = (x, last, n) => P(sum(1, x, -at(n - 1), F(x), -at(n - 2), minus(F(x), F(last))))
    expect(gapTo(h.forwardReflected({ step: at }), changing)).toBeLessThan(1e-14)
  })

  test('anchored-extragradient', () => {
    const next = (x, _last, n) => {
      const c = sum(1, x, 1 / (n + 1), minus(start, x))
      return forward(c, forward(c, x))
    }
    expect(gapTo(h.anchoredExtragradient({ step }), next)).toBeLessThan(1e-14)
  })

  const turn = ([a, b, c]) => [1 - b, a, c]
  const turning = h.commonFixedPoint(H, [h.demicontractive(turn)])

  test('mann', () => {
    const next = (x, _last, n) => sum(1 - 1 / (n + 1), x, 1 / (n + 1), turn(x))
    expect(gapTo(h.mann({ beta: (k) => 1 / (k + 2) }), next, turning)).toBeLessThan(1e-14)
    expect(gapTo(h.mann({ step, beta: 0.3 }), (x) => sum(0.7, x, 0.3, forward(x, x)))).toBeLessThan(1e-14)
  })

  test('halpern', () => {
    const next = (x, _last, n) => sum(1 / (n + 1), start, n / (n + 1), turn(x))
    expect(gapTo(h.halpern(), next, turning)).toBeLessThan(1e-14)
  })

  test.each(['mann', 'halpern'] as const)('%s relaxes a map that is only demicontractive', (method) => {
    const stretching = h.demicontractive(([a, b, c]) => [a, b, 4 - 3 * c], 0.5)
    const common = h.commonFixedPoint(H, [stretching, h.demicontractive(turn)])
    const { status, solution } = h.solve(common, { method, start, tolerance: 1e-2 })
    expect(status).toBe('solved')
    expect(distance(solution, [0.5, 0.5, 1])).toBeLessThan(0.05)
  })
})

describe('the step that a method finds', () => {
  const R = h.euclidean(2)
  const settling = ['forward-backward', 'fista', 'popov', 'reflected-gradient', 'forward-reflected'] as const

  test.each(['tseng', 'projection-contraction', ...settling.slice(2)])('lets %s solve a rotation', (method) => {
    const rotation = h.variationalInequality(R, ([a, b]) => [50 * (b - 2), -50 * (a - 1)])
    const { status, solution } = h.solve(rotation, { method })
    expect(status).toBe('solved')
    expect(distance(solution, [1, 2])).toBeLessThan(1e-6)
  })

  test.each(settling)('lets %s solve in any units, and from far away', (method) => {
    for (const [force, length] of [
      [1e-12, 1],
      [1e12, 1],
      [1, 1e7],
      [1, 1e-9],
    ]) {
      const gradient = ([a, b]) => [force * (3 * a + b - 5 * length), force * (a + b - 3 * length)]
      const { status, solution } = h.solve(h.variationalInequality(R, gradient), { method, maxIterations: 3000 })
      expect(status, `${force}, ${length}`).toBe('solved')
      expect(distance(solution, [length, 2 * length])).toBeLessThan(1e-5 * length)
    }
  })

  test.each(settling)('grows again for %s once F is flatter', (method) => {
    const steep = h.variationalInequality(R, ([a, b]) => [Math.exp(a) - 1, b - 1])
    expect(h.solve(steep, { method, start: [25, 0], maxIterations: 3000 }).status).toBe('solved')
  })

  test('is not shortened by rounding where F is constant along the way', () => {
    const across = ([a, b]) => [0.1 * (0.1 * a + 0.7 * b) + 7e-3, 0.7 * (0.1 * a + 0.7 * b) - 1e-3]
    const sliding = h.variationalInequality(R, across, h.ball(R, { radius: 10 }))
    const states = take(h.iterate(sliding, h.forwardBackward(), [0.3, 0.2]), 300).slice(1)
    expect(Math.min(...states.map(({ lambda }) => lambda))).toBeGreaterThan(0.2)
  })

  test.each(['forward-backward', ...settling.slice(2)])('costs %s one evaluation a step', (method) => {
    const [short, long] = [20, 30].map((iterations) => h.solve(problem, { method, start, iterations }).evaluations)
    expect(long - short).toBe(10)
  })
})

test('the second start reaches a method through solve, and is the first if left out', () => {
  const method = h.reflectedGradient({ step: 0.1 })
  const after = (options) => h.solve(problem, { method, start, iterations: 1, ...options }).solution
  expect(distance(after({ previous }), P(sum(1, start, -0.1, F(sum(2, start, -1, previous)))))).toBeLessThan(1e-15)
  expect(after({})).toEqual(after({ previous: start }))
  expect(() => h.iterate(problem, method, start, [1])).toThrow('iterate: previous must be a list of 3')
})

test("a caller's method can ask for values of f, which count as evaluations", () => {
  const value = (x, y) => y[0] ** 4 - x[0] ** 4
  const quartic = h.equilibrium(H, { value, subgradient: (_x, y) => [4 * y[0] ** 3, 0, 0] })
  const seen = []
  const asking = (times) => ({
    name: 'asking',
    initial: ({ start }) => ({ x: start }),
    step: (oracle, state) => {
      for (let i = 0; i < times; i++) seen.push(oracle.value(oracle.start, oracle.previous))
      return state
    },
  })
  const [none, three] = [0, 3].map((n) => h.solve(quartic, { method: asking(n), start, previous, iterations: 1 }))
  expect(seen).toEqual([-15, -15, -15])
  expect(three.evaluations - none.evaluations).toBe(3)
})
