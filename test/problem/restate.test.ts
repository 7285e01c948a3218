import {
  affineOperator,
  ball,
  box,
  convexSet,
  demicontractive,
  equilibrium,
  euclidean,
  H1,
  halfSpace,
  huberPenalty,
  intersection,
  L2,
  l1Ball,
  l1Penalty,
  minimization,
  normPenalty,
  orthant,
  powerSpace,
  productSet,
  quadraticBifunction,
  scaledSpace,
  simplex,
  solve,
  structSpace,
  sublevelSet,
  translation,
  transportedSpace,
  tupleSpace,
  variationalInequality,
  wholeSpace,
  withDerivative,
  withFixedPoints,
  withInnerProduct,
  withPenalty,
} from 'hilbert-ts'
import { checkBifunction, checkProjection, checkProx, checkSpace, elements } from 'hilbert-ts/laws'
import { orThrow, parseObjective, parseOperator, parseSet } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { multiply } from '../../src/linalg/matrix.js'
import { inMetric } from '../../src/problem/restate/in-metric.js'
import { onCoordinates, unknownName } from '../../src/problem/restate/on-chart.js'
import { conditionsOf } from '../../src/set/description/conditions.js'
import { functionBlocks } from '../../src/space/meaning.js'
import { expectNear } from '../support/closeness.js'
import { seededNoise } from '../support/noise.js'
import { nearestTo } from '../support/solving.js'

const { noise } = seededNoise()

const R2 = euclidean(2, { weights: [1, 3] })
const smooth = H1({ interval: [0, 1], nodes: 3 })
const pair = tupleSpace(R2, R2)
const record = structSpace({ q: R2, u: smooth, rest: scaledSpace(pair, 5) })
const complex = transportedSpace(R2, { to: ({ re, im }) => R2.vector([re, im]), from: ([re, im]) => ({ re, im }) })
const few = { runs: 15 }

const pointOf = (H) => {
  const { problem, restore } = onCoordinates(nearestTo(H, H.zero))
  return restore(noise(problem.space, 3))
}

describe('on coordinates', () => {
  test.each([
    ['a record', record],
    ['a power of a transported space', powerSpace(complex, 2)],
    ['a scaled record', scaledSpace(record, 0.1)],
  ])('%s is charted by an isometry', (_, H) => {
    const { problem, flatten, restore } = onCoordinates(nearestTo(H, H.zero))
    const [u, v] = [noise(problem.space), noise(problem.space)]
    expect(flatten(restore(u))).toEqual(u)
    expect(problem.space.inner(u, v)).toBeCloseTo(H.inner(restore(u), restore(v)), 11)
    expect(problem.space.inner(problem.space.riesz(u), v)).toBeCloseTo(euclidean(u.length).inner(u, v), 11)
    expect(checkSpace(problem.space, elements(problem.space), few).ok).toBe(true)
  })

  const normal = pointOf(record)
  const round = { value: (x) => record.inner(x, x), gradient: (x) => record.scale(2, x), level: 2 }
  const parts = { q: simplex(R2), u: ball(smooth), rest: ball(pair, { radius: 0.5 }) }
  test.each([
    ['a product', record, productSet(record, parts), true],
    ['a ball cut by a plane', record, intersection(ball(record), halfSpace(record, { normal, offset: -0.1 })), true],
    ['a moved sublevel set', record, translation(sublevelSet(record, round), normal), true],
    ['a set of the space before scaling', scaledSpace(record, 7), ball(record, { radius: 2 }), true],
    ["a caller's own set", record, convexSet(record, { project: ball(record).project }), false],
    ['a product with an ℓ¹ ball', pair, productSet(pair, [l1Ball(R2), wholeSpace(R2)]), false],
  ])('%s keeps its points and its structure', (_, H, set, isExplicit) => {
    const z = pointOf(H)
    const { problem, flatten } = onCoordinates(nearestTo(H, z, set))
    expectNear(problem.space, problem.set.project(flatten(z)), flatten(set.project(z)), 1e-10)
    expect(conditionsOf(problem.set) !== undefined).toBe(isExplicit)
    expect(checkProjection(problem.set, elements(problem.space), few).ok).toBe(true)
    const { status, solution } = solve(problem)
    expect(status).toBe('solved')
    expectNear(problem.space, solution, flatten(set.project(z)), 1e-6)
  })

  test('a product of boxes is a box', () => {
    const set = productSet(pair, [orthant(R2), box(R2, { upper: [1, 2] })])
    const { lower, upper, A } = onCoordinates(nearestTo(pair, pair.zero, set)).problem.set.constraints()
    expect([[...lower], [...upper], A.rows]).toEqual([[0, 0, -Infinity, -Infinity], [Infinity, Infinity, 1, 2], 0])
  })

  test('penalties, maps and derivatives come along', () => {
    const z = pointOf(pair)
    const F = withDerivative((x) => pair.subtract(x, z), { product: (_x, v) => v })
    const mixed = onCoordinates(withPenalty(variationalInequality(pair, F), normPenalty(pair)))
    const { space, bifunction, penalty } = mixed.problem
    const v = noise(space)
    expect(bifunction.structure.F.derivative(space.zero, v)).toEqual(v)
    expect(checkProx(space, penalty, elements(space), few).ok).toBe(true)
    expect(checkBifunction(mixed.problem, elements(space), few).ok).toBe(true)
    expectNear(space, solve(mixed.problem).solution, mixed.flatten(pair.scale(1 - 1 / pair.norm(z), z)), 1e-6)
    const fixed = onCoordinates(withFixedPoints(nearestTo(pair, z), [demicontractive(([a, b]) => [b, a])]))
    expect([...fixed.problem.maps[0].map(Float64Array.of(1, 2, 3, 4))]).toEqual([3, 4, 1, 2])
  })

  test('a callback may spoil its argument, reuse its output and return NaN, but not change the shape', () => {
    const out = new Float64Array(2)
    const operatorOf = (F) =>
      onCoordinates(variationalInequality(structSpace({ q: R2 }), F)).problem.bifunction.structure.F
    const F = operatorOf(({ q }) => ({ q: out.fill(Math.sqrt(q[0] * q.fill(1)[0])) }))
    const x = Float64Array.of(4, 0)
    expect([F(x), F(Float64Array.of(-1, 0)), x].map((each) => [...each])).toEqual([
      [2, 2],
      [Number.NaN, Number.NaN],
      [4, 0],
    ])
    expect(() => operatorOf(() => ({ q: [1] }))(x)).toThrow('the value of F[q] must be a list of 2 numbers, but has 1')
    expect(() => operatorOf(() => [1, 2])(x)).toThrow('the value of F must be an object with the keys q')
  })

  test('coordinates are named by their paths, and functions are known as such', () => {
    const { problem } = onCoordinates(nearestTo(record, record.zero))
    expect([1, 3, 8].map((k) => unknownName(problem, k))).toEqual(['q[1]', 'u(0.5)', 'rest[1][1]'])
    expect(functionBlocks(problem.space)).toMatchObject([{ from: 2, to: 5 }])
    const doubled = withInnerProduct(scaledSpace(smooth, 2), { operator: (x) => smooth.scale(2, x) })
    expect([R2, doubled].map(functionBlocks)).toMatchObject([[], [{ from: 0, to: 3 }]])
  })

  test('an inner product of the caller has no chart', () => {
    for (const H of [
      withInnerProduct(pair, { operator: (x) => x }),
      tupleSpace(R2, { ...pair, inner: (x, y) => pair.inner(x, y) }),
    ])
      expect(onCoordinates(nearestTo(H, H.zero))).toBeUndefined()
  })
})

describe('in another metric', () => {
  const weights = Float64Array.of(4, 0.25, 9)
  const [R3, lebesgue] = [euclidean(3, { weights: [1, 2, 3] }), L2({ interval: [0, 1], nodes: 3 })]
  const z = Float64Array.of(3, -2, 1)
  const turning = affineOperator(R3, {
    matrix: [
      [2, 1, 0],
      [-0.5, 2, 0],
      [0, 0, 1],
    ],
    offset: [-5, 3, 1],
  })
  const diagonal = [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 1],
  ]
  test.each([
    ['a callback on a ball of H¹', nearestTo(smooth, z, ball(smooth))],
    ['an affine operator on a simplex', variationalInequality(R3, turning, simplex(R3))],
    [
      'formulas',
      minimization(
        R3,
        orThrow(parseObjective(R3, 'sum(exp(x) - 3 i x)')),
        orThrow(parseSet(R3, 'x[1]^2 + 2 x[3]^2 <= 1')),
      ),
    ],
    [
      'a quadratic bifunction',
      equilibrium(R3, quadraticBifunction(R3, { P: diagonal, Q: diagonal, q: z }), orthant(R3)),
    ],
    [
      'an ℓ¹ penalty on a simplex',
      withPenalty(nearestTo(R3, z, simplex(R3, { total: 5 })), l1Penalty(R3, { weight: [1, 0, 2] })),
    ],
    ['a Huber penalty in L²', withPenalty(nearestTo(lebesgue, z), huberPenalty(lebesgue))],
  ])('%s has the same solution, and keeps the laws', (_, problem) => {
    const restated = inMetric(problem, weights)
    const { space: H, set, penalty } = restated
    const [before, after] = [problem, restated].map((each) => solve(each))
    expect([before.status, after.status]).toEqual(['solved', 'solved'])
    expectNear(H, after.solution, before.solution, 1e-6)
    expect(restated.bifunction.structure.kind).toBe(problem.bifunction.structure.kind)
    expect(checkProjection(set, elements(H), few).ok).toBe(true)
    expect(checkBifunction(restated, elements(H), few).ok).toBe(true)
    if (penalty) expect(checkProx(H, penalty, elements(H), few).ok).toBe(true)
  })

  test('derivatives are those of the new operator', () => {
    const { F } = inMetric(variationalInequality(smooth, orThrow(parseOperator(smooth, 'x^3'))), weights).bifunction
      .structure
    const v = Float64Array.of(1, 2, -1)
    const slope = R3.combine(5e5, F(R3.combine(1, z, 1e-6, v)), -5e5, F(R3.combine(1, z, -1e-6, v)))
    expectNear(R3, multiply(F.jacobian(z), v), slope, 1e-8)
    expectNear(R3, F.derivative(z, v), slope, 1e-8)
  })

  test('what rests on the old inner product is refused', () => {
    const plain = nearestTo(R3, z)
    const own = convexSet(R3, { project: (x) => x })
    for (const problem of [
      withFixedPoints(plain, [(x) => x]),
      withPenalty(plain, normPenalty(R3)),
      nearestTo(R3, z, own),
    ])
      expect(inMetric(problem, weights)).toBeUndefined()
  })
})
