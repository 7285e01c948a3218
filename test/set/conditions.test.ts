import {
  affineSubspace,
  ball,
  box,
  convexSet,
  euclidean,
  H1,
  halfSpace,
  intersection,
  L2,
  l1Ball,
  orthant,
  polyhedron,
  productSet,
  secondOrderCone,
  simplex,
  slab,
  sublevelSet,
  translation,
} from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { orThrow, parseObjective, parseSet } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { toDense } from '../../src/linalg/matrix-algebra.js'
import { violation } from '../../src/program/constraints.js'
import { conditionsOf, constraintReports } from '../../src/set/description/conditions.js'
import { covector } from '../../src/space/coordinate-space.js'
import { vector } from '../support/lists.js'

const [plane, space] = [euclidean(2), euclidean(3)]
const typed = (constraints, H = space, where = {}) =>
  orThrow(parseSet(H, constraints, { variables: H === space ? ['a', 'b', 'c'] : undefined, where }))

/** The reports at the point nearest z, whose force is that of ½‖x − z‖². */
function reportsAt(set, z) {
  const x = set.project(z)
  return constraintReports(set, x, covector(set.space, set.space.subtract(x, z)))
}

/** A multiplier is the rate at which the least value falls as its constraint is eased. */
function priceOf(setWith, z, step = 1e-5) {
  const least = (set) => set.space.distance(set.project(z), z) ** 2 / 2
  return (least(setWith(-step)) - least(setWith(step))) / (2 * step)
}

describe('a multiplier is the price of the constraint as it was stated', () => {
  const z = vector(3, 2, -1)
  test.each([
    ['1000 a + 2000 b <= 500 + r'],
    ['2 + r >= 4 a'],
    ['2 a - c = 1 + r'],
    ['-3 a = 1 + r'],
    ['3 exp(a + b) <= 2 + r'],
    ['2 exp(a) = 5 + r'],
    ['5 log(a) + r >= 10'],
    ['sqrt(a) <= 1.5 + r'],
    ['sqrt(b) + r >= 1.5'],
    ['2 (a - c)^2 <= 3 + r'],
    ['(a + b)^3 <= 2 + r'],
    ['a^1.5 <= 2 + r', 'a >= 0'],
    ['a / (b + 1) <= 0.5 + r', 'b >= 0'],
    ['abs(a) + 2 abs(b) <= 1.5 + r'],
    ['max(a, 2 b) <= 1 + r'],
    ['exp(max(a, b)) <= 2 + r'],
    ['3 norm(x, 1) <= 6 + r'],
    ['3 norm(x - 1) <= 2 + r'],
    ['7 sum(x^2) <= 2 + r'],
    ['a^2 + 4 b^2 <= 5 + r'],
    ['2 a b + r >= 30', 'a >= 0', 'b >= 0'],
    ['a^2 + b^2 <= 4 + r', 'a + c >= 1.5'],
  ])('%s', (...constraints) => {
    const setWith = (r) => typed(constraints, space, { r })
    const [report] = reportsAt(setWith(0), z)
    expect(report.constraint).toBe(constraints[0])
    expect(Math.abs(report.slack)).toBeLessThan(1e-9)
    expect(report.multiplier / priceOf(setWith, z)).toBeCloseTo(1, 5)
  })

  test('of a cone written with squares', () => {
    const set = typed(['a^2 + b^2 <= 4 c^2', 'c >= 0'])
    const x = set.project(vector(3, 2, 1))
    expect(reportsAt(set, vector(3, 2, 1))[0].multiplier).toBeCloseTo((3 - x[0]) / (2 * x[0]), 7)
  })

  test.each(['x^2 + 3 x <= 4 + r', '2 exp(x) <= 4 + r', 'x^2 + (x[1] - x)^2 <= 2 + r', 'x + sum(x) <= 1 + r'])(
    'and those of the entries of %s add up to the price of all',
    (constraint) => {
      const H = euclidean(12)
      const far = H.zero.map((_, k) => 3 - k / 2)
      const setWith = (r) => typed(constraint, H, { r })
      const reports = reportsAt(setWith(0), far)
      expect(reports.map((each) => each.constraint)).toEqual(Array.from(far, (_, k) => `${constraint} [${k + 1}]`))
      expect(reports.reduce((sum, each) => sum + each.multiplier, 0) / priceOf(setWith, far)).toBeCloseTo(1, 5)
    },
  )

  const functions = H1({ interval: [0, 1], nodes: 3 })
  const weighted = euclidean(3, { weights: [1, 4, 9] })
  test.each([
    ['norm(x - center) <= 1', (r) => ball(functions, { center: [0, 1, 0], radius: 1 + r })],
    ['inner(normal, x) <= 5', (r) => halfSpace(weighted, { normal: [100, 7, 0], offset: 5 + r })],
    ['inner(normal, x) >= 500', (r) => slab(functions, { normal: [100, 7, 0], lower: 500 - r })],
    [
      'inner(normals[0], x) = 1',
      (r) =>
        affineSubspace(weighted, {
          normals: [
            [9, 1, 0],
            [0, 1, 1],
          ],
          offsets: [1 + r, 0],
        }),
    ],
    ['A[0] x <= 1', (r) => polyhedron(weighted, { A: [[2, 3, 0]], b: [1 + r] })],
    ['sum(x) = 2', (r) => simplex(weighted, { total: 2 + r })],
    ['norm(x, 1) <= 2', (r) => l1Ball(weighted, { radius: 2 + r })],
    [
      'value(x) <= 1',
      (r) => sublevelSet(weighted, { ...pick(orThrow(parseObjective(weighted, 'sum(x^4)'))), level: 1 + r }),
    ],
    ['norm(x) <= 1', (r) => translation(ball(weighted, { radius: 1 + r }), [1, 0, 1])],
    ['sets[1]: norm(x) <= 1', (r) => intersection(orthant(weighted), ball(weighted, { radius: 1 + r }))],
    ['sets[1]: sum(x) = 1', (r) => productSet(space, [orthant(euclidean(1)), simplex(plane, { total: 1 + r })])],
    [
      'sets[1]: A[0] x <= 1',
      (r) =>
        intersection(convexSet(space, ball(space, { radius: 2 })), polyhedron(space, { A: [[1, 1, 0]], b: [1 + r] })),
    ],
  ])('in the library: %s', (name, setWith) => {
    const [report] = reportsAt(setWith(0), z)
    expect(report.constraint).toBe(name)
    expect(report.multiplier / priceOf(setWith, z)).toBeCloseTo(1, 5)
  })
})

function pick({ value, gradient }) {
  return { value, gradient }
}

test('in L² the forces are covectors', () => {
  const H = L2({ interval: [0, 1] })
  expect(reportsAt(typed('integral(t * x) >= 1', H), H.zero)[0].multiplier).toBeCloseTo(3, 10)
  expect(reportsAt(typed('x^2 <= t', H), H.zero)[0].constraint).toMatch(/^x\^2 <= t \[t = 0\.0\d+\]$/)
})

test('constraints keep their text and order; bounds on whole vectors are left out', () => {
  const long = `${'a + '.repeat(30)}b ≤ 1e3`
  const set = typed(['x >= -9', 'a^2+b^2<=50', '0 <= a <= 1e1 and (b ≥ -1)', `[${long}, c=0]`, 'a <= 10 # again'])
  expect(reportsAt(set, vector(1, 1, 0)).map(({ constraint, slack }) => [constraint, slack])).toEqual([
    ['a^2+b^2<=50', 48],
    ['0 <= a <= 1e1 (0 <= a)', 1],
    ['0 <= a <= 1e1 (a <= 1e1)', 9],
    ['b ≥ -1', 2],
    [long, 969],
    ['c=0', 0],
    ['a <= 10', 9],
  ])
})

test('the force of a repeated bound is counted once, and repeated rows cannot be told apart', () => {
  const multipliers = (constraints) => reportsAt(typed(constraints), vector(3, 3, 0)).map((each) => each.multiplier)
  expect(multipliers(['a <= 1', '2 a <= 2', 'a <= 2'])).toEqual([2, 0, 0])
  expect(multipliers(['a + b <= 1', 'a + b <= 1', 'a - b <= 1'])).toEqual([Number.NaN, Number.NaN, 0])
})

test('every limit has a name, also where it contradicts itself', () => {
  const file = 'variables: [p, q]\noperator: x\nset: [nonnegative, q <= -1, p^2 + q^2 <= -1, {simplex: {}}, 1 <= 0]'
  const { linear, nameOf } = conditionsOf(orThrow(readProblem(file)).problem.set)
  expect([nameOf(1, -1), nameOf(1, 1)]).toEqual(['q >= 0', 'q <= -1'])
  expect(Array.from(linear.rowUpper, (_, i) => nameOf(2 + i, 1))).toEqual([
    'simplex: sum(x) = 1',
    '1 <= 0',
    'p^2 + q^2 <= -1',
  ])
  expect(conditionsOf(intersection(box(plane, { upper: [5, 1] }), ball(plane))).nameOf(1, 1)).toBe('x[1] <= 1')
})

test.each([
  ['formulas', () => typed(['a^2 + 2 b^2 <= 1', 'exp(a - c) + b^2 <= 3', 'norm(x - 1) <= 2', 'a + b <= 1'])],
  [
    'a long vector beside a number',
    () => typed(['x[1:299]^2 + exp(x[2:300]) <= 3', 'x[1]^4 + x[7]^2 <= 1'], euclidean(300)),
  ],
  ['a ball under a Gram matrix', () => ball(H1({ interval: [0, 1], nodes: 5 }), { center: [1, 0, 0, 0, 1] })],
  [
    'a product of moved sets',
    () =>
      productSet(euclidean(5), [
        translation(ball(plane), [0.5, 0]),
        intersection(ball(space), typed('a^4 + b^2 <= 0.3')),
      ]),
  ],
])('the conditions of %s have the members of the set, and exact derivatives', (_, make) => {
  const set = make()
  const { linear, curves } = conditionsOf(set)
  expect(conditionsOf(set)).toBe(conditionsOf(set))
  const n = set.space.dimension
  const inside = set.project(set.space.zero.map((_, j) => Math.sin(j) / 2))
  const points = [0.9, 0.99, 1.01, 1.5, 4].map((scale) => inside.map((value) => scale * value))
  const meets = (x) => violation(linear, x) <= 0 && curves.values(x).every((value) => value <= 0)
  expect(points.map(meets)).toEqual(points.map((x) => set.contains(x)))
  const [x, h] = [points[0], 1e-6]
  const weights = Float64Array.from({ length: curves.count }, (_, k) => 1 + (k % 3))
  curves.hessian(x, weights.toReversed())
  const [J, hessian] = [curves.jacobian(x), curves.hessian(x, weights)].map((A) => toDense(A).values)
  const slope = (y, i) =>
    toDense(curves.jacobian(y)).values.reduce((sum, v, k) => (k % n === i ? sum + weights[(k - i) / n] * v : sum), 0)
  for (const j of [0, 1, n - 1]) {
    const [ahead, behind] = [h, -h].map((step) => x.with(j, x[j] + step))
    const [high, low] = [ahead, behind].map(curves.values)
    for (let k = 0; k < curves.count; k++) expect(J[k * n + j]).toBeCloseTo((high[k] - low[k]) / (2 * h), 6)
    for (const i of [0, 1, n - 1])
      expect(hessian[i * n + j]).toBeCloseTo((slope(ahead, i) - slope(behind, i)) / (2 * h), 5)
  }
})

test('a set known by its projection has no conditions, and a callback has no Hessian', () => {
  const own = convexSet(plane, { project: (x) => x })
  const overridden = { ...ball(plane), project: (x) => x }
  for (const set of [own, overridden, l1Ball(plane), intersection(ball(plane), secondOrderCone(plane))])
    expect(conditionsOf(set)).toBeUndefined()
  const { curves } = conditionsOf(sublevelSet(plane, { value: (x) => x[0] ** 2, gradient: (x) => [2 * x[0], 0] }))
  expect(curves.hessian(plane.zero, vector(1))).toBeUndefined()
  expect(curves.hessian(plane.zero, vector(0)).values).toHaveLength(0)
})
