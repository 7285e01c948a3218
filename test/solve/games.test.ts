import * as h from 'hilbert-ts'
import { checkBifunction, elements } from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { read } from '../support/reading.js'
import { expectSolved, solveText } from '../support/solving.js'

const H = h.euclidean(2)
const cap = { value: ([a, b]) => a + b - 1, gradient: () => [1] }
const first = { controls: [0], gradient: ([a]) => [2 * (a - 1)], inequalities: [cap] }
const second = { controls: [1], gradient: ([, b]) => [2 * (b - 0.75)] }

describe('from callbacks', () => {
  const game = h.generalizedGame(H, [first, second])

  test.each([H, h.euclidean(2, { weights: [100, 0.01] })])('a constraint binds its own player alone', (space) => {
    const result = h.solve(h.generalizedGame(space, [first, second]))
    expectSolved(result, [0.25, 0.75])
    expect(space.distance(result.operator, space.riesz([-1.5, 0]))).toBeLessThan(1e-6)
    expect(result.constraints).toEqual([
      { constraint: 'players[0].inequalities[0]', slack: expect.closeTo(0, 8), multiplier: expect.closeTo(1.5, 6) },
    ])
  })

  test('a penalty that is known only by its proximal map falls on each player', () => {
    const { value, prox } = h.l1Penalty(H, { weight: 0.5 })
    expectSolved(h.solve(h.withPenalty(game, { value, prox })), [0.5, 0.5])
  })

  test('certify finds the multipliers itself', () => {
    expect(h.certify(game, [0.25, 0.75]).ok).toBe(true)
    for (const point of [
      [1, 0.75],
      [0.2499, 0.75],
      [0.625, 0.375],
    ])
      expect(h.certify(game, point).ok).toBe(false)
  })

  test('a constraint that both have leaves a segment of equilibria, and a start on it stays', () => {
    const both = h.generalizedGame(H, [first, { ...second, inequalities: [cap] }])
    const { status, solution } = h.solve(both)
    expect([status, solution[0] + solution[1]]).toEqual(['solved', expect.closeTo(1, 8)])
    expect(solution[0]).toBeGreaterThanOrEqual(0.25)
    expectSolved(h.solve(both, { start: [0.9, 0.1] }), [0.9, 0.1])
    expect(h.certify(both, [0.1, 0.9]).ok).toBe(false)
  })

  test('an equation may push either way', () => {
    const { inequalities: _, ...free } = first
    const above = { value: ([a, b]) => a - b - 2, gradient: () => [1] }
    const result = h.solve(h.generalizedGame(H, [{ ...free, equations: [above] }, second]))
    expectSolved(result, [2.75, 0.75])
    expect(result.constraints[0].multiplier).toBeCloseTo(-3.5, 6)
  })

  test.each([
    ['a half-space', h.halfSpace(H, { normal: [0, 1], offset: 0.5 })],
    ['a projection', h.convexSet(H, { project: ([a, b]) => H.vector([a, Math.min(b, 0.5)]) })],
  ])('the shared set may be %s', (_name, set) => {
    const shared = h.generalizedGame(H, [first, second], set)
    expectSolved(h.solve(shared), [0.5, 0.5])
    expect(h.certify(shared, [0.5, 0.5]).ok).toBe(true)
  })

  test('a penalty joins the costs', () => {
    expectSolved(h.solve(h.withPenalty(game, h.l1Penalty(H, { weight: 0.5 }))), [0.5, 0.5])
  })

  test('limits, traces and solveAsync answer for the choices alone', async () => {
    const rows = []
    const result = await h.solveAsync(game, { trace: (row) => rows.push(row) })
    expectSolved(result, [0.25, 0.75])
    expect(rows).toHaveLength(result.iterations)
    const stopped = await h.solveAsync(game, { signal: { aborted: true } })
    expect([stopped.status, stopped.solution.length]).toEqual(['interrupted', 2])
  })

  test('a game with no equilibrium is not called unbounded, since no ray shows that', () => {
    const { status, message } = h.solve(h.generalizedGame(H, [{ ...first, gradient: () => [1] }, second]))
    expect([status, message]).toEqual(['stalled', expect.stringMatching(/No equilibrium was found/)])
  })

  test.each([
    () => h.solve(game, { method: 'extragradient' }),
    () => h.solve(game, { nearest: true }),
    () => h.iterate(game, h.extragradient()),
    () => h.withFixedPoints(game, [h.demicontractive((x) => x)]),
    () => checkBifunction(game, elements(H)),
  ])('what cannot honour own constraints refuses them: %#', (call) => {
    expect(call).toThrow(/own constraints/)
  })

  test.each([
    [[first], /no player controls coordinate 1/],
    [[first, first], /players\[1\].controls has 0, which is controlled already/],
    [[first, { ...second, controls: [2] }], /from 0 to 1, but has 2/],
    [[first, { ...second, constraints: [cap] }], /unknown option "constraints"/],
    [[first, { ...second, equations: cap }], /players\[1\].equations must be a list/],
    [[{ ...first, gradient: () => [1, 1] }, second], /players\[0\].gradient\(x\) must be a list of 1/],
    [[{ ...first, inequalities: [{ ...cap, value: () => [1, 2] }] }, second], /must be one number/],
  ])('a mistake is named: %#', (players, message) => {
    expect(() => h.solve(h.generalizedGame(H, players))).toThrow(message)
  })
})

describe('from formulas', () => {
  const twoPlayers = (set: string, cost = '(a - 2)^2') =>
    `variables: [a, b]\nplayers: [{ controls: a, cost: '${cost}', set: '${set}' }, { controls: b, cost: (b - a / 2)^2 }]`

  test.each([
    ['a curve', twoPlayers('a^2 + b^2 <= 1'), [2 / Math.sqrt(5), 1 / Math.sqrt(5)]],
    ['a product', twoPlayers('a * b <= 1'), [Math.SQRT2, Math.SQRT1_2]],
    ['a kink in the cost', twoPlayers('a + b <= 6', 'abs(a - 2) + a / 2'), [2, 1]],
    ["a kink in the other's choice", twoPlayers('a + max(b, 0) <= 1.5'), [1, 0.5]],
  ])('%s', (_name, text, wanted) => {
    expectSolved(solveText(text, { start: [1, 1] }), wanted)
    expect(h.certify(read(text).problem, wanted).ok).toBe(true)
  })

  test.each([
    ['a^2 + b >= 1', /not convex in the player's own controls/],
    ['a^2 + b == 1', /is an equation, but is not linear/],
    ['abs(a) <= b', /no kink in the player's own controls/],
    ['b <= 1', /none of the player's own controls/],
  ])('%s is refused', (set, message) => {
    expect(() => read(twoPlayers(set))).toThrow(message)
  })

  test.each([1, 1e6])('an exchange economy clears, with a good counted in units of 1/%d', (unit) => {
    const result = solveText(`
      variables: [a1, b1, a2, b2, pa, pb]
      where: { u: ${unit} }
      players:
        - { controls: [a1, b1], payoff: 0.3 log(a1) + 0.7 log(b1), set: pa * a1 / u + pb * b1 <= pa }
        - { controls: [a2, b2], payoff: 0.6 log(a2) + 0.4 log(b2), set: pa * a2 / u + pb * b2 <= pb }
        - { controls: [pa, pb], payoff: pa * ((a1 + a2) / u - 1) + pb * (b1 + b2 - 1), set: pa + pb == 1 }
      set: nonnegative`)
    expectSolved(result, [0.3 * unit, 0.6, 0.7 * unit, 0.4, 6 / 13, 7 / 13])
  })

  test("Harker's game has an inner equilibrium and a segment of them", () => {
    const { problem } = read(`
      variables: [a, b]
      players:
        - { controls: a, cost: a^2 + 8 * a * b / 3 - 34 a, set: a + b <= 15 }
        - { controls: b, cost: b^2 + 5 * a * b / 4 - 24.25 b, set: a + b <= 15 }
      set: 0 <= x <= 10`)
    expect([5, 8, 9.5].map((a) => h.certify(problem, [a, a === 5 ? 9 : 15 - a]).ok)).toEqual([true, false, true])
    expect(h.certify(problem, h.solve(problem).solution).ok).toBe(true)
  })

  test('each of many players on a ring gives a best reply', () => {
    const n = 300
    const players = Array.from({ length: n }, (_, k) => ({
      controls: k + 1,
      cost: `(x[${k + 1}] - ${1 + (k % 3)})^2`,
      set: `x[${k + 1}]^2 + x[${((k + 1) % n) + 1}] <= 5`,
    }))
    const result = solveText(JSON.stringify({ space: { euclidean: n }, players }))
    const replies = players.map((_, k) => Math.min(1 + (k % 3), Math.sqrt(5 - result.solution[(k + 1) % n])))
    expectSolved(result, replies)
    expect(result.constraints).toHaveLength(n)
  })
})
