import * as h from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { describe, expect, test } from 'vitest'
import { selection } from '../generated/selections.mjs'
import { expectHonest, expectSolved, inequality, solveText } from '../support/solving.js'

const [R2, R3] = [h.euclidean(2), h.euclidean(3)]
const triangle = inequality(3, ([a, b, c]) => R3.vector(a + b + c - 3), h.orthant)
/** On the edge c = 0, the first two rows are equal at a = 1, b = 2, and the third is larger. */
const G = ([a, b, c]) => [2 * a + b - 1, 3 * b - a - 2, c + 5]
const selected = [1, 2, 0]
const line = inequality(2, ([a, b]) => R2.vector(a + b - 2))

describe('auto finds the selected solution', () => {
  test.each([1e-20, 1, 1e20])('of an inequality, with G multiplied by %d', (factor) => {
    const result = h.solve(h.withSelection(triangle, (x) => G(x).map((row) => factor * row)))
    expectSolved(result, selected)
    expect(result.errorEstimate).toBeLessThan(1e-7)
    expect(result.message).toMatch(/It is the selected solution/)
  })

  test.each([1e-20, 1e20])('from inside the solutions, where an F of strength %d is 0', (strength) => {
    const halfPlane = inequality(2, ([a, b]) => R2.vector(strength * Math.max(0, a + b - 2)))
    expectSolved(h.solve(h.withSelection(halfPlane, ([a, b]) => [a - 5, b - 2])), [2.5, -0.5])
  })

  test('of a matrix game with a repeated strategy', () => {
    const H = h.euclidean(5)
    const set = h.productSet(H, [h.simplex(R3), h.simplex(R2)])
    const game = h.variationalInequality(H, ([a, b, c, p, q]) => [p - q, p - q, q - p, c - a - b, a + b - c], set)
    const result = h.solve(h.withSelection(game, ([a, b, ...rest]) => [a, 4 * b, ...rest]))
    expectSolved(result, [0.4, 0.1, 0.5, 0.5, 0.5])
  })

  test('among the fixed points of maps', () => {
    const maps = [h.ball(R2), h.halfSpace(R2, { normal: [1, 0], offset: 0.6 })].map(({ project }) =>
      h.demicontractive(project),
    )
    expectSolved(h.solve(h.withSelection(h.commonFixedPoint(R2, maps), ([a, b]) => [a - 4, b - 3])), [0.6, 0.8])
  })

  test('under an ℓ¹ penalty that leaves a segment', () => {
    const result = h.solve(h.withSelection(h.withPenalty(line, h.l1Penalty(R2)), ([a, b]) => [a, 3 * b]))
    expectSolved(result, [0.75, 0.25])
  })

  test.each([32, 160])('in L², on %i nodes', (nodes) => {
    // Of the functions with mean 1, the least ∫(1 + t)x² has x ∝ 1/(1 + t).
    const H = h.L2({ interval: [0, 1], nodes })
    const one = H.vector(1)
    const mean = h.variationalInequality(H, (x) => H.scale(H.inner(x, one) - 1, one), h.orthant(H))
    const result = h.solve(h.withSelection(mean, h.multiplicationOperator(H, { factor: (t) => 1 + t })))
    expect(result.status).toBe('solved')
    const wanted = H.sample((t) => 1 / (1 + t) / Math.LN2)
    expect(H.distance(result.solution, wanted)).toBeLessThan(1e-7)
  })

  test('in H¹', () => {
    const H = h.H1({ interval: [0, 1], nodes: 40 })
    const one = H.vector(1)
    const mean = h.variationalInequality(H, (x) => H.scale(H.inner(x, one) - 2, one))
    expectSolved(h.solve(h.withSelection(mean, (x) => x)), [...H.vector(2)])
  })

  test('in a space without coordinates', () => {
    const H = h.sequenceSpace()
    const normal = [1, 2, 2]
    const plane = h.variationalInequality(H, (x) => H.scale(H.inner(x, normal) - 9, normal))
    const result = h.solve(h.withSelection(plane, (x) => H.subtract(x, [0, 0, 0, 7])))
    expect(result.status).toBe('solved')
    expect(H.distance(result.solution, [1, 2, 2, 7])).toBeLessThan(1e-7)
  })

  test('in a record of spaces', () => {
    const R = h.euclidean(1)
    const H = h.structSpace({ a: R, b: R })
    const lower = h.variationalInequality(H, ({ a, b }) => ({
      a: R.vector(a[0] + b[0] - 2),
      b: R.vector(a[0] + b[0] - 2),
    }))
    const { status, solution } = h.solve(h.withSelection(lower, ({ a, b }) => ({ a, b: R.scale(3, b) })))
    expectSolved({ status, solution: [...solution.a, ...solution.b] }, [1.5, 0.5])
  })

  test('when it is 0, and when it is the only solution', () => {
    const through = inequality(2, ([a, b]) => R2.vector(a + b))
    expectSolved(
      h.solve(
        h.withSelection(through, (x) => x),
        { start: [3, 1] },
      ),
      [0, 0],
    )
    const single = inequality(2, ([a, b]) => [a - 1, b ** 3 - 8])
    expectSolved(h.solve(h.withSelection(single, (x) => x)), [1, 2])
  })

  test('from far away, in a set that is known only by its projection', () => {
    const lower = h.variationalInequality(R2, ([a, b]) => R2.vector(a + b - 2), h.convexSet(R2, { project: (x) => x }))
    const problem = h.withSelection(lower, ([a, b]) => [a, 3 * b])
    expectSolved(h.solve(problem, { start: [1e10, -1e10] }), [1.5, 0.5])
  })

  test('by a G whose units are not those of the unknowns', () => {
    const lower = inequality(3, ([a, b]) => [1e-12 * (a - 1e6), 1e12 * (b - 1e-6), 0])
    expectSolved(h.solve(h.withSelection(lower, ([a, b, c]) => [a, b, c - 1e-9])), [1e6, 1e-6, 1e-9])
  })

  test('and it is the nearest one for G = x − start', () => {
    const start = [4, 1, -2]
    const nearest = h.solve(triangle, { start, nearest: true })
    expectSolved(nearest, [3, 0, 0])
    expectSolved(h.solve(h.withSelection(triangle, (x) => R3.subtract(x, R3.vector(start)))), [3, 0, 0])
  })
})

describe('solved is never said of another solution', () => {
  test.each([1e-4, 1e-12])('a direction of F as soft as %d is waited for', (softness) => {
    const lower = inequality(3, ([a, b, c]) => [a + c - 1, softness * (b - 2), a + c - 1])
    expectHonest(
      h.solve(
        h.withSelection(lower, ([a, b, c]) => [a, b - a, 3 * c]),
        { maxIterations: 100 },
      ),
      [0.75, 2, 0.25],
    )
  })

  test.each([
    ['falls', ([a, b]) => [-a, -b], /G is not monotone/],
    ['falls in one direction', ([a, b]) => [a, -2 * b], /G is not monotone/],
    ['has two wells', ([, b]) => [0, 40 * b * (b * b - 1) - 5], /G is not monotone/],
    ['is 0', () => [0, 0], /did not settle/],
    ['has no least point', () => [1, 0], /did not settle/],
  ])('a G that %s selects nothing', (_, upper, reason) => {
    const result = h.solve(h.withSelection(line, upper), { start: [3, -1] })
    expect(result.status).toBe('stalled')
    expect(result.message).toMatch(reason)
    expect(result.solution[0] + result.solution[1]).toBeCloseTo(2, 6)
  })

  test('an F that is not monotone leads the path astray, and that is seen', () => {
    const result = h.solve(
      h.withSelection(
        inequality(2, ([a, b]) => [a + b - 2, 0]),
        (x) => x,
      ),
    )
    expect(result.status).toBe('stalled')
    expect(result.message).toMatch(/another one beats/)
  })

  test('a lower level without solutions is reported as such', () => {
    expect(
      h.solve(
        h.withSelection(
          inequality(2, () => [-1, 0]),
          (x) => x,
        ),
      ).status,
    ).toBe('diverged')
    const apart = [0, 3].map((a) => h.demicontractive(h.ball(R2, { center: [a, 0] }).project))
    expect(h.solve(h.withSelection(h.commonFixedPoint(R2, apart), (x) => x)).status).toBe('stalled')
  })

  test.each([0, 1, 3, 6])('a run that is cut short after %i iterations', (maxIterations) => {
    const result = h.solve(h.withSelection(triangle, G), { start: [1, 1, 1], maxIterations })
    expect(result.status).toBe('iteration-limit')
  })

  test.each([0, 1, 2, 4, 5, 6])('certify tells the selected solution from others, in any units: seed %i', (seed) => {
    const { problem, lower, solution, errorOf } = selection(seed)
    expect(h.certify(problem, solution).ok).toBe(true)
    const other = h.solve(lower, { start: solution.map((entry, j) => entry * (1 + 1e-4 * (j % 3))) }).solution
    expect(h.certify(problem, other).ok).toBe(errorOf(other) < 1e-6)
  })

  test('certify names the objection', () => {
    const verdict = h.certify(h.withSelection(triangle, G), [1.0001, 1.9999, 0])
    expect(verdict).toMatchObject({ ok: false, objection: 'residual', unmet: 'selection' })
  })
})

describe('a published method', () => {
  const problem = h.withSelection(triangle, (x) => G(x).map((row) => row / 4))

  test('is solved only within the promised error of the selected solution', () => {
    expectSolved(h.solve(problem, { method: 'extragradient-viscosity', tolerance: 1e-4 }), selected, 1e-4)
  })

  test('is refused if it takes no account of the selection', () => {
    expect(() => h.solve(problem, { method: 'extragradient' })).toThrow(/selected solution/)
    expect(() => h.solve(problem, { nearest: true })).toThrow(/nearest is a selection too/)
    expect(() => h.withSelection(problem, G)).toThrow(/already/)
  })

  test("of the caller's own is taken at its word, and then judged", () => {
    const step = ({ space: H, project, operator }, { x }) => ({ x: project(H.combine(1, x, -1 / 3, operator(x))) })
    const result = h.solve(problem, { method: { name: 'plain', initial: ({ start: x }) => ({ x }), step } })
    expect(result.status).toBe('stalled')
    expect(result.message).toMatch(/is not the selected solution/)
  })
})

describe('the key select', () => {
  const program = 'variables: [a, b]\nmaximize: a + b\nset: [nonnegative, a + b <= 4]\n'

  test.each([
    ['{ minimize: a^2 + 3 b^2 }', [3, 1]],
    ['{ maximize: log(1 + a) + 2 log(1 + b) }', [1, 3]],
    ['{ minimize: { hessian: [[2, 0], [0, 6]] } }', [3, 1]],
    ['{ operator: [a - b, a + b - 9] }', [0, 4]],
    ['{ minimize: a + 2 b }', [4, 0]],
  ])('%s', (select, wanted) => expectSolved(solveText(`${program}select: ${select}`), wanted))

  test('a kink in the objective of either level', () => {
    const lower = 'variables: [a, b]\nminimize: max(a + b - 2, 0, -a - b)\n'
    expectSolved(solveText(`${lower}select: { minimize: (a - 3)^2 + (b - 2)^2 }`), [1.5, 0.5])
    expectSolved(solveText(`${program}select: { minimize: 9 abs(a - 1) + a^2 + b^2 }`), [1, 3])
    const fit = 'variables: [a, b, c]\nminimize: (a + 2 b + c - 4)^2\n'
    expectSolved(solveText(`${fit}select: { minimize: abs(a) + abs(b) + abs(c) }`), [0, 2, 0])
  })

  test.each([
    ['{ maximize: a^2 + b^2 }', /select\.maximize.*not concave/s],
    ['{ minimize: a^2 + z }', /select\.minimize.*z/s],
    ['{ operator: [a, b, a] }', /select\.operator/],
  ])('%s is refused', (select, message) => {
    expect(JSON.stringify(readProblem(`${program}select: ${select}`).left)).toMatch(message)
  })
})
