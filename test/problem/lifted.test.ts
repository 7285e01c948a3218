import {
  ball,
  box,
  composedPenalty,
  equilibrium,
  euclidean,
  halfSpace,
  huberPenalty,
  intersection,
  L2,
  l1Ball,
  l1Penalty,
  matrixOperator,
  minimization,
  normPenalty,
  orthant,
  productSet,
  secondOrderCone,
  solve,
  translation,
  variationalInequality,
  withPenalty,
} from 'hilbert-ts'
import { orThrow, parseBifunction, parseGame, parseObjective, parseOperator, parseSet } from 'hilbert-ts/symbolic'
import { describe, expect, it } from 'vitest'
import { liftedOf } from '../../src/problem/lifted/lifted-problem.js'
import { conditionsOf, constraintReports } from '../../src/set/description/conditions.js'
import { covector } from '../../src/space/coordinate-space.js'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'

const objective = (H, formula, options?, set?) => minimization(H, orThrow(parseObjective(H, formula, options)), set)
const nearest = (H, target, set?) => objective(H, 'norm(x - c)^2 / 2', { where: { c: target } }, set)
const game = (H, players, set?) => equilibrium(H, orThrow(parseGame(H, players)), set)

/** The lifted problem gives the answer, and the lift of the answer is a fixed point of a projected step. */
function expectLifts(problem, expected, extra?) {
  const { problem: smooth, lift } = liftedOf(problem)
  const { space: K, set, bifunction } = smooth
  expect([smooth.penalty, bifunction.structure.kind]).toEqual([undefined, 'linear'])
  expect(conditionsOf(set)).toBeDefined()
  if (extra !== undefined) expect(K.dimension - expected.length).toBe(extra)
  const { status, solution } = solve(smooth, { start: lift(problem.space.vector(0.7)) })
  expect(status).toBe('solved')
  expectClose(solution.subarray(0, expected.length), expected, 1e-6)
  const z = lift(Float64Array.from(expected))
  expectClose(set.project(K.subtract(z, bifunction.structure.F(z))), z, 1e-8)
  return smooth
}

describe('kinks in an objective', () => {
  const t = Array.from({ length: 21 }, (_, k) => k / 10 - 1)
  const line = euclidean(2)

  it('least absolute deviations pass by an outlier', () => {
    const y = t.map((each, k) => 2 + 3 * each + (k === 5 ? 40 : 0))
    const where = { A: t.map((each) => [1, each]), y }
    const { bifunction } = expectLifts(objective(line, 'norm(A * x - y, 1)', { where }), [2, 3], 21)
    expect(bifunction.structure.F.affine).toBeDefined()
  })

  it("the best line through t² is Chebyshev's, with one more unknown", () =>
    void expectLifts(objective(line, 'norm(x[1] + x[2] * t - t^2, Infinity)', { where: { t } }), [0.5, 0], 1))

  it('total variation shrinks a step by its weight over its width', () => {
    const expected = Array.from({ length: 40 }, (_, k) => (k < 20 ? 0.1 : 0.9))
    const fit = 'sum((x - (i > 20))^2) / 2'
    expectLifts(objective(euclidean(40), `${fit} + 2 sum(abs(diff(x)))`), expected, 39)
    expectLifts(objective(euclidean(40), `${fit} + sum(i > 1 ? 2 abs(x[i] - x[i - 1]) : 0)`), expected, 39)
  })

  it('takes a kink for each pair of a double sum that counts', () => {
    const pairs = 'sum(sum((j < l) * abs(x[j] - x[l]), j), l)'
    const expected = Array.from({ length: 10 }, (_, k) => k + 1 - 0.1 * (2 * k - 9))
    expectLifts(objective(euclidean(10), `sum((x - i)^2) / 2 + 0.1 ${pairs}`), expected, 45)
  })

  it.each([
    ['max(a^2 + b^2, (a - 2)^2 + b^2)', [1, 0], 1],
    ['-min(a, b, 3 - a - b)', [1, 1], 1],
    ['-min(log(a), 2 - 2 a) + b^2', [1, 0], 1],
    ['max(0, 1 - a) + max(0, 1 - b) + a^2 / 4 + b^2', [1, 0.5], 2],
    ['(abs(a) + abs(b))^2 / 2 - 3 a - b', [3, 0], 2],
    ['max(abs(a - 1) + abs(b), 1) + (a - 2.2)^2 + b^2', [2, 0], 3],
    ['max(0, abs(a) - 1)^2 - 2 a + abs(b - a)', [2, 2], 2],
    ['exp(abs(a - 1)) + a / 2 + abs(b + a)', [1, -1], 2],
  ])('%s', (formula, expected, extra) => {
    expectLifts(objective(line, formula, { variables: ['a', 'b'] }), expected, extra)
  })

  it('works in a weighted space and in L²', () => {
    expectLifts(objective(euclidean(2, { weights: [5, 0.2] }), 'sum((x - [3, 0])^2) + 2 abs(x[1] - x[2])'), [2, 1])
    const H = L2({ interval: [0, 1], nodes: 16 })
    const expected = H.sample((t) => Math.max(t, 4 * t - 1))
    expectLifts(objective(H, 'integral((x - 4 t)^2 / 2 + abs(x - t))'), expected, 16)
  })

  it.each([
    'sum(x^2)',
    'sum(x^2) - abs(x[1])',
    'sum(x^2) + x[2] * abs(x[1])',
    'norm(x - 1) + abs(x[1])',
    'abs(x[1]^2 + 1) + x[2]^2',
    'sum(x > 0 ? x : x^2)',
  ])('leaves %s alone', (formula) => expect(liftedOf(objective(line, formula))).toBeUndefined())
})

describe('kinks in games and bifunctions', () => {
  const H = euclidean(2)

  it("a player's own kink is an epigraph, and another's is no kink", () => {
    const players = [
      { controls: 1, cost: 'x[1]^2 - x[1] * x[2] + 3 abs(x[1] - 1) - abs(x[2])' },
      { controls: 2, cost: '(x[2] - 2 x[1])^2' },
    ]
    expectLifts(game(H, players), [1, 2], 1)
  })

  it('a kink between two players pushes only the one who pays for it', () => {
    const follower = (weight) => [
      { controls: 1, cost: `x[1]^2 / 2 + ${weight} abs(x[1] - x[2])` },
      { controls: 2, cost: '(x[2] - 2)^2' },
    ]
    expectLifts(game(H, follower(3)), [2, 2])
    expectLifts(game(H, follower(1)), [1, 2])
    expectLifts(game(H, follower(3), box(H, { upper: [5, 1.5] })), [1.5, 1.5])
    expectLifts(game(H, follower(3), ball(H, { radius: Math.SQRT2 })), [1, 1])
  })

  it('a long maximum may span the players', () => {
    const players = Array.from({ length: 10 }, (_, k) => ({
      controls: k + 1,
      cost: `(x[${k + 1}] - ${k + 1})^2 / 2${k === 9 ? ' + 4 max(x)' : ''}`,
    }))
    expectLifts(game(euclidean(10), players), [1, 2, 3, 4, 5, 6, 7, 8, 9, 9])
  })

  it('a bifunction may have kinks in y, and in y − x', () => {
    const of = (formula) => equilibrium(H, orThrow(parseBifunction(H, formula)))
    expectLifts(of('dot(x - [3, 0], y - x) + abs(y[1] - y[2]) - abs(x[1] - x[2])'), [2, 1], 1)
    expectLifts(of('dot(x - [1, 2], y - x) + 3 abs(y[1] - x[2]) - 3 abs(x[1] - x[2])'), [2, 2])
  })
})

describe('penalties', () => {
  const H = euclidean(4)
  const c = [3, -0.5, -2, 1.5]

  it('ℓ¹ and Huber lift, on a callback too', () => {
    const F = (x) => x.map((value, k) => value - c[k])
    expectLifts(withPenalty(variationalInequality(H, F), l1Penalty(H, { weight: [1, 1, 1, 0] })), [2, 0, -1, 1.5], 3)
    expectLifts(withPenalty(nearest(H, c), huberPenalty(H)), [2, -0.25, -1, 0.75])
  })

  it('need no unknown where the bounds fix the sign', () =>
    void expectLifts(withPenalty(nearest(H, c, orthant(H)), l1Penalty(H)), [2, 0, 0, 0.5], 0))

  it('add to the kinks of a curved formula, with its exact Jacobian', () => {
    const K = euclidean(2, { weights: [2, 3] })
    const problem = withPenalty(objective(K, 'sum(x^4) / 4 - 2 sum(x) + abs(x[1] - x[2])'), l1Penalty(K))
    const { space, bifunction } = expectLifts(problem, [1, 1], 3)
    const J = bifunction.structure.F.jacobian(space.vector(2))
    expect([...J.values].filter(Boolean)).toEqual([6, 4])
  })

  it('compose with a matrix', () => {
    const [K, plane] = [euclidean(1, { weights: [7] }), euclidean(2)]
    const A = matrixOperator(plane, { matrix: [[1, -1]], codomain: K })
    expectLifts(withPenalty(nearest(plane, [3, 0]), composedPenalty(l1Penalty(K), A)), [2, 1], 1)
  })

  it('a copy of a problem or of an objective keeps no stale lifting', () => {
    const kinked = orThrow(parseObjective(H, 'norm(x - c)^2 / 2 + sum(abs(x))', { where: { c } }))
    const problem = minimization(H, kinked)
    expectLifts(problem, [2, 0, -1, 0.5])
    expectLifts(withPenalty(problem, l1Penalty(H)), [1, 0, 0, 0])
    expectLifts({ ...problem, set: orthant(H) }, [2, 0, 0, 0.5])
    expect(liftedOf(withPenalty(problem, normPenalty(H)))).toBeUndefined()
    expect(liftedOf({ ...problem, set: secondOrderCone(H) })).toBeUndefined()
    expect(liftedOf(minimization(H, { ...kinked, gradient: orThrow(parseOperator(H, 'x')) }))).toBeUndefined()
  })
})

describe('kinks in constraints', () => {
  const H = euclidean(3)
  const c = [3, -2, 0.5]

  /** The multipliers of the lifted problem at the answer, as the stated constraints get them. */
  function reports(problem, x) {
    const { problem: smooth, lift } = liftedOf(problem)
    const z = lift(vector(...x))
    const force = covector(smooth.space, smooth.bifunction.structure.F(z))
    return constraintReports(smooth.set, z, force).map((each) => [each.constraint, +each.multiplier.toFixed(6)])
  }

  it('an ℓ¹ ball lifts alone, cut, moved and as a block', () => {
    const diamond = l1Ball(H, { radius: 3 })
    expectLifts(nearest(H, c, diamond), [2, -1, 0], 3)
    const cut = intersection(ball(H, { radius: 9 }), diamond, halfSpace(H, { normal: [1, 0, 0], offset: 1.5 }))
    expectLifts(nearest(H, [3, -2.5, 0.5], cut), [1.5, -1.5, 0])
    expect(reports(nearest(H, [3, -2.5, 0.5], cut), [1.5, -1.5, 0])).toEqual([
      ['sets[0]: norm(x) <= 9', 0],
      ['sets[1]: norm(x, 1) <= 3', 1],
      ['sets[2]: inner(normal, x) <= 1.5', 0.5],
    ])
    const K = euclidean(4)
    const blocks = productSet(K, [ball(euclidean(1), { radius: 1 }), translation(diamond, [1, 1, 1])])
    expectLifts(nearest(K, [5, 4, -1, 1.5], blocks), [1, 3, 0, 1])
  })

  it('a bound on total variation has the multiplier of the penalty that it equals', () => {
    const K = euclidean(40)
    const step = Array.from({ length: 40 }, (_, k) => +(k >= 20))
    const expected = step.map((value) => 0.1 + 0.8 * value)
    const set = orThrow(parseSet(K, ['sum(x^4) <= 99', 'sum(abs(diff(x))) <= 0.8', 'norm(x, 1) <= 50']))
    expectLifts(nearest(K, step, set), expected, 79)
    const { nameOf, linear, curves } = conditionsOf(liftedOf(nearest(K, step, set)).problem.set)
    expect([nameOf(119, 1), nameOf(119 + linear.A.rows, 1), curves.count]).toEqual([
      'sum(abs(diff(x))) <= 0.8',
      'sum(x^4) <= 99',
      1,
    ])
  })

  it('a constraint may stay curved', () => {
    const K = euclidean(12)
    const set = orThrow(parseSet(K, 'sum(x^2) + sum(abs(x)) <= 2'))
    const first = (value, rest) => K.vector(rest).fill(value, 0, 1)
    expectLifts(nearest(K, first(4, 0.5), set), first(1, 0), 12)
  })
})
