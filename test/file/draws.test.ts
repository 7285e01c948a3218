import { readProblem } from 'hilbert-ts/file'
import { expect, test } from 'vitest'
import { read } from '../support/reading.js'

const drawn = (where, start, options = {}) => [
  ...read(`space: {euclidean: 4}\noperator: x\nwhere: ${where}\nstart: ${start}`, options).start,
]
const spaced = (size, start, seed = '') =>
  read(`space: {euclidean: ${size}}\n${seed}operator: x\nstart: ${start}`).start

test('a use is one draw, however often its name is read, and two uses differ', () => {
  expect(drawn("{a: rand(n), 'f(s)': s * randn(n)}", 'a - a + f(1) - f(2) / 2')).toEqual([0, 0, 0, 0])
  expect(drawn('{}', 'rand(n) - rand(n)').every((value) => value !== 0)).toBe(true)
  expect(drawn('{a: rand(n), b: rand(n)}', 'a - b').every((value) => value !== 0)).toBe(true)
})

test('a draw depends on the seed, and not on the rest of the file', () => {
  const first = drawn('{a: rand(n)}', 'a')
  expect(drawn('{b: randn(9), a: rand(n)}', 'a + 0 * sum(b)')).toEqual(first)
  expect(drawn('{a: rand(n)}', 'a', { seed: 2 })).not.toEqual(first)
  expect(spaced(4, 'rand(n)', 'seed: 5\n')).toEqual(
    read('space: {euclidean: 4}\nseed: 9\noperator: x\nstart: rand(n)', { seed: 5 }).start,
  )
})

test('the draws have the moments of their distributions', () => {
  const moment = (values, power) => values.reduce((sum, value) => sum + value ** power, 0) / values.length
  const [uniform, normal] = ['rand(n)', 'randn(n, 2) * [0.6, 0.8]'].map((start) => spaced(40_000, start))
  expect([1, 2].map((power) => moment(uniform, power))).toEqual([expect.closeTo(1 / 2, 2), expect.closeTo(1 / 3, 2)])
  expect([1, 2].map((power) => moment(normal, power))).toEqual([expect.closeTo(0, 1.5), expect.closeTo(1, 1.5)])
})

test.each([
  ['rand(0)', /whole number from 1/],
  ['rand(1, 2, 3)', /rand\(m, n\)/],
  ['rand(1e5, 1e5) * x', /limit/],
  ['rand', /is a function/],
])('%s is refused', (formula, message) =>
  expect(readProblem(`variables: [a]\noperator: "${formula}"`).left.message).toMatch(message),
)
