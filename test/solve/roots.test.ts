import * as h from 'hilbert-ts'
import { orThrow, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { seededRandom } from '../../src/linalg/random.js'
import { expectSolved, inequality } from '../support/solving.js'

const system = (n: number, F, setOf = h.wholeSpace) => {
  const H = h.euclidean(n)
  return h.equations(H, F, setOf(H))
}

const steadyState = ([a, b]) => [20 / (1 + b ** 4) - 7 * a, 5 + 2 * a - 5 * b]
const steadyRoot = [0.744598395805, 1.297839358322]
const acid = (Math.sqrt(1.8e-5 ** 2 + 4 * 1.8e-6) - 1.8e-5) / 2

// Each has one root within its bounds. The first four are from Moré, Garbow and Hillstrom (1981).
const classics = {
  Rosenbrock: { F: ([a, b]) => [10 * (b - a * a), 1 - a], start: [-1.2, 1], root: [1, 1] },
  'Freudenstein and Roth': {
    F: ([a, b]) => [a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b],
    start: [0.5, -2],
    root: [5, 4],
  },
  'the helical valley': {
    F: ([a, b, c]) => [10 * c - 100 * (Math.atan(b / a) / (2 * Math.PI) + (a < 0 ? 0.5 : 0)), Math.hypot(a, b) - 1, c],
    start: [-1, 0, 0],
    root: [1, 0, 0],
  },
  "Powell's singular function": {
    F: ([a, b, c, d]) => [a + 10 * b, c - d, (b - 2 * c) ** 2, (a - d) ** 2],
    start: [3, -1, 0, 1],
    root: [0, 0, 0, 0],
  },
  'a steady state': { F: steadyState, start: [0, 0], root: steadyRoot, lower: 0 },
  'a weak acid': {
    F: ([proton, hydroxide, base, whole]) => [
      Math.log10(proton * hydroxide) + 14,
      proton * base - 1.8e-5 * whole,
      base + whole - 0.1,
      proton - base,
    ],
    start: [0, 0, 0, 0],
    root: [acid, 1e-14 / acid, acid, 0.1 - acid],
    lower: 0,
  },
  'a root on its bound': {
    F: ([a, b]) => [Math.sqrt(a) + b - 1, b * b - 1],
    start: [2, 3],
    root: [0, 1],
    lower: 0,
  },
  'a root at 0 that a row hides': { F: ([a, b]) => [Math.exp(b) - 1, a ** 3 + a - 2], start: [3, 1], root: [1, 0] },
  "Newton's cycle": { F: ([a]) => [a ** 3 - 2 * a + 2], start: [0], root: [-1.7692923542386314] },
}

describe.each(Object.entries(classics))('%s', (_name, { F, start, root, lower = -Infinity }) => {
  test.each([0, 1, 2, 3])('is solved and certified in any order, signs and units: draw %i', (seed) => {
    const random = seededRandom(seed)
    const draw = () => (seed === 0 ? 1 : 10 ** (10 * random() - 5))
    const [units, factors] = [root.map(draw), root.map(() => (random() < 0.5 ? -draw() : draw()))]
    const restated = (x) => {
      if (x.some((entry) => entry < lower)) throw new Error('F was read outside the set')
      const rows = F(x.map((entry, j) => entry / units[j]))
      return factors.map((factor, i) => factor * rows[(i + seed) % rows.length])
    }
    const problem = system(root.length, restated, (H) => h.box(H, { lower }))
    const result = h.solve(problem, { start: start.map((entry, j) => entry * units[j]) })
    expectSolved({ ...result, solution: result.solution.map((entry, j) => entry / units[j]) }, root)
    if (root.some((entry) => entry !== 0)) expect(h.certify(problem, result.solution).ok).toBe(true)
  })
})

test('a point where only the inequality holds is no root', () => {
  expect(h.certify(inequality(2, steadyState, h.orthant), [0, 0]).ok).toBe(true)
  expect(h.certify(system(2, steadyState, h.orthant), [0, 0]).ok).toBe(false)
  expect(h.certify(system(2, steadyState, h.orthant), [0.7446, 1.2978]).ok).toBe(false)
})

test('a root outside the set is not certified, however small its unknowns are beside the others', () => {
  const F = ([a, b]) => [a * a - 4e-20, b - 1e10]
  const problem = system(2, F, (H) => h.halfSpace(H, { normal: [1, 0], offset: 0 }))
  expect(h.certify(problem, [2e-10, 1e10]).ok).toBe(false)
  expectSolved(h.solve(problem, { start: [1e-10, 1] }), [-2e-10, 1e10])
})

test.each([
  ['a ball', (H) => h.ball(H, { center: [-1, 2, -2.5], radius: 1 }), [-1, 2, -3]],
  ['a plane', (H) => h.hyperplane(H, { normal: [1, 1, 1], offset: 2 }), [1, -2, 3]],
  ['a projection', (H) => h.convexSet(H, { project: (x) => x.map((entry) => Math.min(entry, -0.5)) }), [-1, -2, -3]],
])('%s picks one of eight roots', (_name, setOf, root) => {
  expectSolved(h.solve(system(3, ([a, b, c]) => [c * c - 9, 1 - a * a, b * b - 4], setOf)), root)
})

test('the set may supply the equation that dependent ones lack, and its constraints have their slack', () => {
  const flows = ([a, b, c]) => [2 * b + c - 5 * a, 3 * a - 6 * b + 2 * c, 2 * a + 4 * b - 3 * c]
  const result = h.solve(
    system(3, flows, (H) => h.intersection(h.simplex(H), h.halfSpace(H, { normal: [1, 0, 0], offset: 1 }))),
  )
  expectSolved(result, [10 / 47, 13 / 47, 24 / 47])
  expect(result.constraints[1]).toMatchObject({ slack: expect.closeTo(37 / 47, 8), multiplier: 0 })
})

test('one of many roots may lie far from the start, where the equations put it', () => {
  const circle = ([a, b]) => [a * a + b * b - 1e20, 2e20 - 2 * a * a - 2 * b * b]
  const { status, solution } = h.solve(system(2, circle), { start: [1, 2] })
  expect([status, Math.hypot(...solution) / 1e10]).toEqual(['solved', expect.closeTo(1, 8)])
})

describe('where no root is found', () => {
  test('the message names the equations and the bounds', () => {
    const { status, message } = h.solve(system(2, ([a, b]) => [b - 1, a + 2], h.orthant))
    expect(status).toBe('stalled')
    expect(message).toMatch(
      /does not show that there is none.*point, equation 2 is off by 2, and x\[0\] is on its lower/,
    )
  })

  test.each([
    ['a parabola just above 0', ([a]) => [a * a + 1e-12]],
    ['a bell', ([a]) => [Math.exp(-a * a)]],
    ['a pole', ([a]) => [1 / (a - 3)]],
  ])('%s is neither solved nor unbounded', (_name, F) => {
    expect(h.solve(system(1, F), { start: [1] }).status).toBe('stalled')
  })

  // Each looks like a root far out or at a pole, where F is small against its slopes times the unknowns.
  test.each([
    [['1 / cos(x[1])']],
    [['sin(x[1]) + 2']],
    [['exp(x[1]) + x[2]^2', 'x[2]']],
    [['x[1]^2 - x[2]^2 - 1', 'x[1] - x[2]']],
    [['x[1] - x[2]', '1 / (1 + x[1]^2) + x[1] - x[2]']],
  ])('%s is not solved, as equations or as an inequality', (formulas) => {
    const H = h.euclidean(formulas.length)
    const F = orThrow(parseOperator(H, formulas))
    for (const pose of [h.equations, h.variationalInequality])
      expect(h.solve(pose(H, F), { start: H.vector(3) }).status).not.toBe('solved')
  })

  test('an empty set and an undefined F have their own statuses', () => {
    const empty = (H) => h.intersection(h.orthant(H), h.halfSpace(H, { normal: [1], offset: -1 }))
    expect(h.solve(system(1, (x) => x, empty)).status).toBe('empty-set')
    expect(h.solve(system(1, () => [Number.NaN]))).toMatchObject({
      status: 'undefined',
      undefinedAt: Float64Array.of(0),
    })
  })
})

test('equations need no coordinates', () => {
  const H = h.hilbertSpace({
    zero: { a: 0, b: 0 },
    add: (x, y) => ({ a: x.a + y.a, b: x.b + y.b }),
    scale: (c, x) => ({ a: c * x.a, b: c * x.b }),
    inner: (x, y) => x.a * y.a + x.b * y.b,
  })
  const quadrant = h.convexSet(H, { project: ({ a, b }) => ({ a: Math.max(0, a), b: Math.max(0, b) }) })
  const F = ({ a, b }) => ({ a: b ** 1.5 + b - 2, b: 12 - a - a ** 1.5 })
  const { status, solution } = h.solve(h.equations(H, F, quadrant))
  expectSolved({ status, solution: [solution.a, solution.b] }, [4, 1])
})

test('a large sparse system in reverse order takes a few evaluations', () => {
  const n = 20_000
  const H = h.euclidean(n)
  const broyden = '(3 - 2 x[i]) * x[i] - (i > 1 ? x[i - 1] : 0) - 2 (i < n ? x[i + 1] : 0) + 1'
  const F = orThrow(parseOperator(H, broyden.replace(/\bi\b/g, '(n + 1 - i)')))
  const { status, solution, evaluations } = h.solve(h.equations(H, F, h.box(H, { upper: 0 })))
  expect(status).toBe('solved')
  expect(solution[n / 2]).toBeCloseTo(-Math.SQRT1_2, 10)
  expect(evaluations).toBeLessThan(60)
})

test('a published method, and a further map, mean a root within the set too', () => {
  const rising = system(2, ([a, b]) => [a - 1, b - 2], h.orthant)
  expectSolved(h.solve(rising, { method: 'halpern-subgradient', tolerance: 1e-3 }), [1, 2], 1e-3)
  const line = system(2, ([a, b]) => [a + b - 2, a + b - 2], h.orthant)
  expectSolved(h.solve(h.withFixedPoints(line, [h.demicontractive(([, b]) => [0.5, b])])), [0.5, 1.5])
})

describe('an inequality with no set', () => {
  test.each([
    ['falls', ([u]) => [2 - Math.exp(u)], [-3], [Math.LN2]],
    ['falls steeply', ([u]) => [2 - Math.exp(u)], [-30], [Math.LN2]],
    ['is out of order', ([a, b]) => [3 - Math.exp(b), Math.atan(a - 2)], [40, -9], [2, Math.log(3)]],
  ])('is solved if it %s', (_name, F, start, root) => {
    expectSolved(h.solve(inequality(root.length, F), { start }), root)
  })

  test('still diverges along a ray if it has no root', () => {
    expect(h.solve(inequality(1, ([u]) => [2 + Math.exp(u)])).status).toBe('diverged')
  })

  test('is not what a minimisation is: that keeps off a maximum', () => {
    const hill = { value: ([u]) => 2 * u - Math.exp(u), gradient: ([u]) => [2 - Math.exp(u)] }
    expect(h.solve(h.minimization(h.euclidean(1), hill), { start: [-3] }).status).toBe('diverged')
  })
})

test('a right side that dies away over hundreds of decades does not set the units of the unknowns', () => {
  const F = ([a, b]) => [2 * a + b - 1, a + 3 * b - 1e-200]
  expectSolved(h.solve(h.equations(h.euclidean(2), F)), [0.6, -0.2])
})

test('without coordinates too, a search that settles where the residual is least starts again', () => {
  const result = h.solve(
    h.equations(h.sequenceSpace(), ([a = 0]) => [a ** 3 - 2 * a + 2]),
    { start: [0.5] },
  )
  expectSolved(result, [Math.cbrt(Math.sqrt(19 / 27) - 1) - Math.cbrt(Math.sqrt(19 / 27) + 1)])
})
