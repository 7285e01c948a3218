import fc from 'fast-check'
import { euclidean, sparseMatrix } from 'hilbert-ts'
import { orThrow, parseElement, parseFunction, parseObjective, parseOperator, parseSequence } from 'hilbert-ts/symbolic'
import { evaluate } from 'mathjs/number'
import { describe, expect, test } from 'vitest'
import { differences, expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'
import { refusal } from '../support/reading.js'

const H = euclidean(3)
const x = vector(2, -3, 5)
const where = {
  A: [
    [1, 2, 0],
    [0, 1, 0],
    [4, 0, 1],
  ],
  c: [1, 10, 100],
  α: 0.5,
  'f(u, v)': 'u * v + α',
}
const options = { variables: ['a', 'b', 'x3'], where }
const number = (formula) => orThrow(parseObjective(H, formula, options)).value(x)
const image = (formula) => orThrow(parseOperator(H, formula, options))(x)

describe('values', () => {
  test.each([
    ['2 a b', -12],
    ['erf(a / 2) + erf(b) + erf(7)', 0.8427007929497149 - 0.9999779095030014 + 1],
    ['a (b + 1)^2', 8],
    ['x[1] (1 - x[2])', 8],
    ['−a·b × 2 ÷ 4', 3],
    ['a**3 + b² + x₃⁻¹', 17.2],
    ['2π + ln(e) + √4', 2 * Math.PI + 3],
    ['(a ≤ 2) + (b ≥ 0) + (a ≠ b) + (a = 2)', 3],
    ['-4 < b < a ? 1 : 0', 1],
    ['a > 0 and not (b > 0) or false', 1],
    ['a * 1e-300 * 1e300 + max(0, 1e-16) * 1e16', 3],
    ['f(a, b) + α', -5],
    ['sum(x[1:2]) + x[end] + sum(x[[1, 3]]) + sum(x[1:2:3])', 18],
    ['sum((x - i)^2)', 30],
    ['sum(x[j + 1] - x[j], j, 1, n - 1)', 3],
    ['sum(c[i] * a, i, 1, 2)', 22],
    ['sum(a, b, 1)', 0],
    ["x' * A * x", 66],
    ['dot(c, x) + A[3, 1] + sum(A[:, 1]) + sum(A)', 490],
    ['norm(x)^2 + norm(x, 1) + norm(x, Infinity)', 53],
    ['max(x) + min(x) + prod(x) + mean(c)', 9],
    ['mod(b, 2) + log(8, 2) + round(-2.5) + hypot(3, 4)', 6],
    ['a + 1 # a comment\n + 1', 4],
  ])('%s', (formula, expected) => expect(number(formula)).toBeCloseTo(expected, 12))

  test.each([
    ['A * x', [-4, -3, 13]],
    ["A' * x", [22, 1, 5]],
    ['(a * A) * x / 2', [-4, -3, 13]],
    ['(A + identity(3)) * x - diag(c) * ones(3)', [-3, -16, -82]],
    ['A^2 * x', [-10, -3, 37]],
    ['A[i, :] * x', [-4, -3, 13]],
    ['sum(A[i, j] * x[j], j)', [-4, -3, 13]],
    ['sum(x[j], j, 1, i)', [2, -1, 4]],
    ['cumsum(x)', [2, -1, 4]],
    ['c .* x + (x > 0)', [3, -30, 501]],
    ['i > 1 ? x[i - 1] * x[i] : 7', [7, -6, -15]],
    ['concat(diff(x), 1)', [-5, 8, 1]],
    [
      ['x[2:3]', 'a'],
      [-3, 5, 2],
    ],
    [
      ['i', 'i * x[i]', 0],
      [1, -6, 0],
    ],
    [4, [4, 4, 4]],
  ])('%s', (formula, expected) => expectClose(image(formula), expected))

  test('a sparse matrix under a name', () => {
    const S = sparseMatrix(3, 3, [[0, 2, 2]])
    expectClose(orThrow(parseOperator(H, 'S * x', { where: { S } }))(x), [10, 0, 0])
  })

  test('elements, sequences and functions of t', () => {
    expectClose(orThrow(parseElement(H, 'i^2')), [1, 4, 9])
    expect(orThrow(parseSequence('1 / (4 L + 1)', { where: { L: 2 } }))).toBe(1 / 9)
    expect(orThrow(parseSequence('φ/(k^(1/2) + 3)', { where: { k: 7 } }))(4)).toBe((1 + Math.sqrt(5)) / 10)
    expect(orThrow(parseFunction('1 + t^2'))(3)).toBe(10)
  })

  test('a sum of five thousand terms', () => {
    expect(number(Array.from({ length: 5000 }, (_, k) => `${k} a`).join(' + '))).toBe(4999 * 5000)
  })

  test('an undefined test is not hidden by a conditional', () => {
    expect(number('log(b) > 0 ? 1 : 2')).toBeNaN()
  })
})

describe('refusals', () => {
  test.each([
    ['a - alpha', /unknown name "alpha".*\n.*\n {8}\^{5}$/],
    ['ab', /did you mean a \* b/],
    ['sqr(a)', /did you mean "sqrt"/],
    ['a ≤≤ 2', /character 4/],
    ['x * x', /dot\(a, b\).*\.\*/],
    ['x[4]', /index 4 .* from 1 to 3/],
    ['x[0]', /index 0/],
    ['x[1.5]', /whole number/],
    ['sum(x[i + 1])', /index 4 in x\[i \+ 1\]/],
    ['sum(ones(3)[i + 1])', /index 4/],
    ['sum(a > 0 ? x[i - 1] : 0)', /index 0/],
    ['A[1, 4]', /index 4/],
    ['x[a]', /may not depend on the unknown/],
    ['x(1)', /x\[…\]/],
    ['x^a (1 - b)', /unclear/],
    ['sum(x + [1, 2])', /lengths 3 and 2/],
    ['x', /one number/],
    ['f(a)', /f\(u, v\)/],
    ['sin(a, b)', /takes 1 argument,/],
    ['integral(a)', /L2/],
    ['|a|', /abs/],
    ['1,5', /decimals with a point/],
    ['', /empty/],
    ['evaluate("1")', /not mathematics/],
    ['a.constructor', /not mathematics/],
    ['toString(a)', /unknown function/],
    ['__proto__', /unknown name/],
    ['a; b', /not mathematics/],
    ['{a: 1}', /not mathematics/],
    [`${'('.repeat(101)}a${')'.repeat(101)}`, /nested at most 100/],
    [`${'-'.repeat(50_000)}a`, /nested too deeply/],
    ['sum(1:1e9)', /at most 10000000/],
    ['sum(sum(sin(j * k * a), j, 1, 1e5), k, 1, 1e5)', /too large/],
  ])('%#', (formula, message) => expect(refusal(parseObjective(H, formula, options))).toMatch(message))

  test('a fault in a named formula is given its name', () => {
    const result = parseOperator(H, 'u', { where: { u: 'v + 1', v: '2 u' } })
    expect(result.left).toMatchObject({ path: ['where', 'v'], message: expect.stringContaining('u → v → u') })
  })

  test('names that double at each step cost no more than their number', () => {
    const doubling = Object.fromEntries(Array.from({ length: 60 }, (_, k) => [`u${k + 1}`, `u${k} + u${k}`]))
    const F = orThrow(parseOperator(H, 'u60', { where: { u0: 'x', ...doubling } }))
    expect(F(x)[0]).toBe(2 ** 61)
  })

  test("a programmer's mistake throws", () => {
    expect(() => parseOperator(undefined, 'x')).toThrow(/parseOperator needs a space/)
    expect(() => parseOperator(H, 'x', { were: {} })).toThrow(/unknown option "were"/)
    expect(() => orThrow(parseOperator(H, 'x'))(vector(1))).toThrow(/3 numbers/)
  })
})

describe('random formulas', () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: 'xlarge' },
      fc.constantFrom('a', 'b', 'x3', '0.5', '2'),
      fc.tuple(tie('formula'), fc.constantFrom('+', '-', '*'), tie('formula')).map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(fc.constantFrom('sin', 'cos', 'atan', 'tanh', 'asinh', '-'), tie('formula'))
        .map(([f, u]) => `${f}(${u})`),
      fc
        .tuple(fc.constantFrom('log', 'log2', 'log10', 'log1p', 'sqrt', 'cbrt', 'acosh', '1 / '), tie('formula'))
        .map(([f, u]) => `(${f}(2 + (${u})^2))`),
      fc
        .tuple(fc.constantFrom('exp', 'expm1', 'tan', 'asin', 'acos', 'atanh', 'sinh', 'cosh', 'cube'), tie('formula'))
        .map(([f, u]) => `${f}(sin(${u}) / 2)`),
      fc
        .tuple(tie('formula'), tie('formula'))
        .map(([u, v]) => `((2 + sin(${u}))^cos(${v}) + atan2(${u}, 2 + cos(${v})))`),
    ),
  }))

  test('agree with mathjs in value, and with differences in gradient', () => {
    const point = vector(0.3, -0.7, 0.45)
    const agrees = (text) => {
      const { value, gradient } = orThrow(parseObjective(H, text, options))
      expectClose([value(point)], [evaluate(text, { a: point[0], b: point[1], x3: point[2] })], 1e-11)
      expectClose(gradient(point), differences(value, point, 1e-4), 1e-7)
    }
    fc.assert(fc.property(formula, agrees), { seed: 1, numRuns: 300 })
  })

  test('any string of tokens gives a function or a message', () => {
    const words =
      'a b x x x i n A c f j 0 1 2 1e400 + - * / ^ .* ( ( ) ) [ ] , : ? < == \' sum( max( norm( dot( diag( x[ A[ end ² π " . !'
    const soup = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 9 }).map((tokens) => tokens.join(' '))
    const isHandled = (text) => {
      for (const result of [parseOperator(H, text, options), parseObjective(H, text, options)]) {
        if (result._tag === 'Left') expect(result.left.message).not.toMatch(/undefined|\[object/)
        else expect((result.right.gradient ?? result.right)(x)).toHaveLength(3)
      }
    }
    fc.assert(fc.property(soup, isHandled), { seed: 2, numRuns: 4000 })
  })
})
