import { euclidean, L2 } from 'hilbert-ts'
import { orThrow, parseSet } from 'hilbert-ts/symbolic'
import { expect, test } from 'vitest'
import { shapeOf } from '../../src/set/description/shape.js'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'
import { refusal } from '../support/reading.js'

const H = euclidean(2)
const options = { variables: ['a', 'b'] }
const far = vector(3, 1)

test.each([
  ['0 <= a <= 1', [1, 1], 0],
  ['2 (1 - b) <= -2 and a < Infinity', [3, 2], 0],
  ['x >= [4, -Infinity]', [4, 1], 0],
  ['abs(a - 1) <= 1', [2, 1], 0],
  ['max(a, b) <= 0.5', [0.5, 0.5], 0],
  ['x^2 <= 4', [2, 1], 0],
  ['log(b) >= 1', [3, Math.E], 0],
  ['x^2 + x <= 2', [1, 1], 0],
  ['exp(x) + x <= 1', [0, 0], 0],
  ['x - log(x) <= 2 - log(2)', [2, 1], 0],
  ['exp(-x) - x <= exp(-4) - 4', [4, 4], 0],
  ['exp(a) = 1', [0, 1], 0],
  ['a + b = 2', [2, 0], 1],
  ['(a + 1) (b + 1) - a b <= 3', [2, 0], 1],
  [['x >= 0', 'a / (a + b) <= 1/2'], [2, 2], 1],
  ['abs(a) + abs(b) <= 1', [1, 0], 4],
])('%s is a polyhedron', (formula, nearest, rows) => {
  const set = orThrow(parseSet(H, formula, options))
  expect(set.constraints().A.rows).toBe(rows)
  expectClose(set.project(far), nearest)
})

test.each(['norm(x - [0, 1]) <= 2', 'a^2 + b^2 - 2 b <= 3', '6 >= 3 sqrt(a^2 + (b - 1)^2)'])(
  '%s is a ball',
  (formula) => {
    expect(shapeOf(orThrow(parseSet(H, formula, options)))).toEqual({ kind: 'ball', center: vector(0, 1), radius: 2 })
  },
)

test.each([
  ['a^2 + 4 b^2 <= 5', [2, 5], [1, 1]],
  [
    ['x >= 0', 'a b >= 1'],
    [0, 0],
    [1, 1],
  ],
  [
    ['x >= 0', 'a^2 b >= 1'],
    [0, 0.5],
    [1, 1],
  ],
  [
    ['b >= 0', 'a^2 <= b^2'],
    [3, 1],
    [2, 2],
  ],
  [
    ['a >= 0', 'b >= a^3'],
    [4, 0],
    [1, 1],
  ],
  ['max(a, 0)^2 <= 1', [3, 1], [1, 1]],
])('%s is projected on', (formula, point, nearest) => {
  expectClose(orThrow(parseSet(H, formula, options)).project(vector(...point)), nearest, 1e-7)
})

test('norms of long vectors get exact sets', () => {
  const long = euclidean(1000)
  const ramp = long.zero.map((_, k) => k)
  expectClose(
    orThrow(parseSet(long, 'norm(x, 1) <= 3')).project(ramp),
    ramp.map((k) => Math.max(0, k - 997)),
  )
  expect(orThrow(parseSet(long, 'norm(x, Infinity) <= 3')).constraints().upper).toEqual(long.vector(3))
})

test('in L², bounds are pointwise and a ball is that of the space', () => {
  const functions = L2({ interval: [0, 1] })
  expect(orThrow(parseSet(functions, 'x >= -t')).constraints().lower).toEqual(functions.sample((t) => -t))
  expectClose(orThrow(parseSet(functions, 'integral(x^2) <= 4')).project(functions.vector(5)), functions.vector(2))
})

test.each([
  'a^2 + b^2 >= 1',
  '(a - 5)^2 + (b - 5)^2 >= 1e-6',
  'abs(a) >= 1',
  'x^4 - x^2 <= -0.1',
  'a b >= 1',
  'b >= a^3',
  'min(a, b) <= 0',
  'a^2 == 1',
  'a <= 0 or b <= 0',
  'a != 0',
])('%s is not convex', (formula) => expect(refusal(parseSet(H, formula, options))).toMatch(/not .*convex/))

test('a convex set whose function is not convex is refused, not projected wrongly', () => {
  expect(refusal(parseSet(H, ['x >= 0', 'a b + a >= 9'], options))).toMatch(/as it is written/)
})

test.each(['1 <= 0', 'norm(x) <= -1', 'a^2 <= -1', 'x^2 + x <= -1', '1 <= a <= 0'])('%s is empty', (formula) => {
  expect(() => orThrow(parseSet(H, formula, options)).project(far)).toThrow(
    expect.objectContaining({ reason: 'empty' }),
  )
})

test('among many constraints on a few unknowns each, one that is not convex is found', () => {
  const long = euclidean(400)
  const ring = Array.from({ length: 30 }, (_, k) => `x[${k + 1}]^3 + x[${k + 2}]^3 <= 1`)
  expect(orThrow(parseSet(long, ['x >= 0', ...ring])).contains(long.vector(0.5))).toBe(true)
  expect(refusal(parseSet(long, ['x >= 0', ...ring, 'x[7]^2 - x[9]^2 + x[9] <= 1']))).toMatch(
    /x\[7\]\^2 - .*convex|convex.*x\[7\]\^2 - /,
  )
})

test('projects onto hundreds of curves at once', () => {
  // Each pair lies above a parabola, and a point off it along its normal comes back to the foot.
  const [m, H] = [300, euclidean(600)]
  const set = orThrow(parseSet(H, 'x[1:300]^2 <= x[301:600]'))
  const feet = Array.from({ length: m }, (_, k) => 2 * Math.sin(k + 1))
  const depth = (k) => (k % 3 === 0 ? 0 : k / 100)
  const z = [...feet.map((a, k) => a + 2 * a * depth(k)), ...feet.map((a, k) => a * a - depth(k) + Number(k % 3 === 0))]
  expectClose(set.project(z), [...feet, ...feet.map((a, k) => a * a + Number(k % 3 === 0))], 1e-11)
})
