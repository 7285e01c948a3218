import { euclidean, H1, L2 } from 'hilbert-ts'
import { orThrow, parseObjective, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { differences, expectClose } from '../support/closeness.js'
import { refusal } from '../support/reading.js'

const total = (from, to, term) =>
  Array.from({ length: to - from + 1 }, (_, k) => term(from + k)).reduce((a, b) => a + b, 0)

// Short vectors are written out, and long ones are looped over.
describe.each([4, 12])('a condition around a sum, in %i unknowns', (n) => {
  const H = euclidean(n)
  const point = Float64Array.from({ length: n }, (_, k) => Math.sin(k + 1) + 2)
  const x = (i) => point[i - 1]
  const all = total(1, n, x)
  const where = { c: '1:n', 'lags(k)': 'k > 2 ? sum(x[k - l], l, 1, 2) : 0' }

  test.each([
    ['i > 2 ? x[i] - sum(x[i - l], l, 1, 2) : 1', (i) => (i > 2 ? x(i) - x(i - 1) - x(i - 2) : 1)],
    ['i < n - 1 ? sum(x[j]^2, j, i, i + 2) : 0', (i) => (i < n - 1 ? total(i, i + 2, (j) => x(j) ** 2) : 0)],
    ['i > 3 ? sum(sum(x[i - l - m], m, 0, 1), l, 1, 2) : 0', (i) => (i > 3 ? x(i - 1) + 2 * x(i - 2) + x(i - 3) : 0)],
    ['sum(i > l ? sum(x[i - l] * x[m], m) : 0, l, 1, 2)', (i) => all * total(1, 2, (l) => (i > l ? x(i - l) : 0))],
    ['i > 1 ? sum(x[j], j, c[i - 1], c[i]) : 0', (i) => (i > 1 ? x(i - 1) + x(i) : 0)],
    ['mod(i, 2) = 0 ? sum(x[j], j, 1, i / 2) : 0', (i) => (i % 2 === 0 ? total(1, i / 2, x) : 0)],
    ['sum(x[i - 1] * x[j], j, 1, i - 1)', (i) => total(1, i - 1, (j) => x(i - 1) * x(j))],
    ['lags(i) + lags(1) + lags(3)', (i) => (i > 2 ? x(i - 1) + x(i - 2) : 0) + x(1) + x(2)],
    ['x * sum(j > 1 ? sum(x[j - 1] * x) : 0, j)', (i) => x(i) * all * (all - x(n))],
    ['x * sum(j > 1 ? mean(x[j - 1] * x) : 0, j)', (i) => (x(i) * all * (all - x(n))) / n],
    ['x * sum(j < n ? dot(x[j + 1] * x, ones(n)) : 0, j)', (i) => x(i) * all * (all - x(1))],
    ['x * sum(j > 1 ? max(x[j - 1] * c) : 0, j)', (i) => x(i) * n * (all - x(n))],
  ])('%s', (formula, expected) => {
    const F = orThrow(parseOperator(H, formula, { where }))
    expectClose(
      F(point),
      point.map((_, k) => expected(k + 1)),
    )
    const { value, gradient } = orThrow(parseObjective(H, `sum((${formula})^2) / 1000`, { where }))
    expectClose(gradient(point), differences(value, point), 1e-6)
  })

  test.each([
    ['sum(x[i - l], l, 1, 2)', /^the index 0 in x\[i - l\] is out of range.*guard it with a condition/],
    ['i > 1 ? sum(x[i - l], l, 1, 2) : 0', /index 0 in x\[i - l\]/],
    ['i > 2 ? sum(x[i - l] + c[i + l], l, 1, 2) : 0', /in c\[i \+ l\]/],
    ['i > 2 ? sum(sum(x[i - l - m], m, 0, 1), l, 1, 2) : 0', /index 0/],
    ['x[1] > 0 ? sum(x[i - l], l, 1, 2) : 0', /index 0/],
    ['i > 1 ? sum(x[i - 1]) : 0', /index 0 in x\[i - 1\].*guard it/],
    ['i > 2 ? sum(x[i - l / 2], l, 1, 2) : 0', /index 2.5/],
    ['cumsum(sum(x[i - l], l, 1, 2))', /index 0/],
    ['x[sum(c[i - l], l, 1, 1)]', /index 0/],
    ['sum(x[j], j, c[i - 1], n)', /index 0 in c/],
    ['sum(x[j], j, 1, i / 2)', /whole numbers/],
    ['sum(x[j], j, 1, 2.5)', /whole numbers/],
  ])('%s is refused', (formula, message) => expect(refusal(parseOperator(H, formula, { where }))).toMatch(message))

  test('a guarded sum is still affine', () => {
    const { affine } = orThrow(parseOperator(H, 'i > 2 ? x[i] - sum(x[i - l], l, 1, 2) : x[i] - 1'))
    expect(affine.matrix.values.filter((value) => value !== 0)).toHaveLength(3 * n - 4)
  })
})

test('the limits of a sum hold for each entry of a list', () => {
  const F = orThrow(parseOperator(euclidean(3), 'sum([a, b, c] * j, j, 1, i)', { variables: ['a', 'b', 'c'] }))
  expectClose(F(Float64Array.of(1, 1, 1)), [1, 3, 6])
})

describe('a condition around an integral', () => {
  const H = L2({ interval: [0, 2] })
  const ramp = Float64Array.from(H.nodes)

  test.each([
    ['t > 1 ? integral(x(s), s, t - 1, t) : 0', (t) => (t > 1 ? t - 0.5 : 0)],
    ['t > 1 ? integral(x(t - s), s, 0, 1) : 0', (t) => (t > 1 ? t - 0.5 : 0)],
    ['t > 1 ? integral(x(t - s / 2), s) : 0', (t) => (t > 1 ? 2 * t - 1 : 0)],
    ['t > 1 ? sum(x(t - l / 2), l, 1, 2) : 0', (t) => (t > 1 ? 2 * t - 1.5 : 0)],
  ])('%s', (formula, expected) => expectClose(orThrow(parseOperator(H, formula))(ramp), ramp.map(expected), 1e-10))

  test.each([
    ['t > 0.5 ? integral(x(s), s, t - 1, t) : 0', /the limit -0.\d+ lies outside the interval/],
    ['integral(1, s, 0, 3)', /the limit 3 lies outside/],
    ['t > 0.5 ? integral(x(t - s / 2), s) : 0', /t = -0.\d+ lies outside the interval \[0, 2\]; guard/],
  ])('%s is refused', (formula, message) => expect(refusal(parseOperator(H, formula))).toMatch(message))
})

test.each([
  ['L2', L2({ interval: [0, 1], nodes: 32 })],
  ['H1', H1({ interval: [0, 1], nodes: 12 })],
])('in %s, a guarded delay keeps its guard between the nodes', (_, H) => {
  const where = { delayed: 't > 0.3 ? x(t - 0.3) : 0' }
  const atRamp = (formula) => orThrow(parseObjective(H, formula, { where })).value(Float64Array.from(H.nodes))
  expectClose(['delayed(0.31)', 'delayed(0.29)'].map(atRamp), [0.01, 0])
  expect(refusal(parseObjective(H, 'early(0.29)', { where: { early: 't > 0.2 ? x(t - 0.3) : 0' } }))).toMatch(
    /t = -0.01 lies/,
  )
})
