import { euclidean, L2, sparseMatrix } from 'hilbert-ts'
import { orThrow, parseObjective, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { withDoubts } from '../../src/symbolic/fault.js'
import { parseFormula } from '../../src/symbolic/read/text/syntax.js'
import { differences, expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'
import { refusal } from '../support/reading.js'

const H = euclidean(3)
const [a, b, c] = [2, 3, 5]
const x = vector(a, b, c)
const where = {
  k: 4,
  t: 2,
  x1: 7,
  e1: 6,
  qᵈ: 11,
  'π₁': 13,
  pₘₐₓ: 17,
  été: 19,
  A: [
    [2, 1, 0],
    [0, 1, 0],
    [-4, 0, 1],
  ],
  'f(uᵉ)': '2 uᵉ',
}
const options = { variables: ['a', 'b', 'c'], where }

/** The entries of the value, and the warnings. */
function reading(formula, extra = {}) {
  const text = `concat(${formula}, zeros(3))[1:3]`
  const { value, doubts } = withDoubts(() =>
    orThrow(parseOperator(H, text, { ...options, where: { ...where, ...extra } })),
  )
  return { entries: value(x), said: doubts.map(({ message }) => message).join('\n') }
}
const padded = (expected) => [expected, 0, 0].flat().slice(0, 3)

describe('forms that mean what they seem to, with no warning', () => {
  test.each([
    ['1/2 a', 1],
    ['1 / 2 a + 1/2(a + b)', 3.5],
    ['k/2 a^2', 8],
    ['b^2/2 a c', 45],
    ['(a + k)/2 (b + 1)', 12],
    ['k/2/4 a', 1],
    ['k/-2 a', -4],
    ['k/2 a/4 b', 3],
    ['k / (2 a) + k/2e2 + k/2 mod 3', 3.02],
    ['10% a', 0.2],
    ['10% (a + b)', 0.5],
    ['3% + 2%', 0.05],
    ['3%-2% + a', 2.01],
    ['(1 + 5%)^2', 1.1025],
    ['5 % - a', -1.95],
    ['a + 10% * b + (2%) + k% * 100', 6.32],
    ['7 % 4 + (5%=0.05) + c%2 + c % -b', 4],
    ['2ⁱ', [2, 4, 8]],
    ['2ⁱ⁺¹ + 2⁽ⁱ⁻¹⁾', [5, 10, 20]],
    ['a²³ + aⁿ + aᵇ + 2⁻ᵗ', 2 ** 23 + 16.25],
    ['qᵈ + qᵈ² + π₁ + pₘₐₓ + f(1)', 164],
    ['x₍ᵢ₎ + xᵢ', [4, 6, 10]],
    ['i < n ? xᵢ₊₁ : log₂(8)', [3, 5, 3]],
    ['½ a + 1½ + k^½ + a¼ + ³⁄₄', 5.75],
    ['√x₁ + √1e-2 + √2 a', Math.sqrt(7) + 0.1 + 2 * Math.SQRT2],
    ['2π + x1π + 2πa + kπ + π²', 17 * Math.PI + Math.PI ** 2],
    ['e\u0301te\u0301', 19],
    ['2x1 + 0x1 + 0b', 14],
    ['2e3 + 2e-1 + 2 e + 2e + 1.e1', 2010.2 + 4 * Math.E],
    ['-2^2 + 2^3^2 + a^2 b + a^2b + a^-b c', 532.625],
    ['not a == b', 1],
    ['not a + 1 > 5', 1],
    ['not 3 < a < 9', 1],
    ['not(a > b) * 3 > 2', 1],
    ['a < b == 3', 1],
    ['x[1:n-1]', [2, 3]],
    ['x[1:2:end]', [2, 5]],
    ['a > 0 ? (1:3) : 0', [1, 2, 3]],
    ['[1, -2, a - b]', [1, -2, -1]],
    ['[100,200,300]', [100, 200, 300]],
    ['[1, 2; 3, 4] * [1, 1]', [3, 7]],
    ['sum(x[k], k, 1, 3) + sum(x[k], k) + sum(n^2, n, 1, 2)', 25],
    ['A .^ 2 * x + (6 ./ (A + 5))[2, 2]', [12, 4, 38]],
    ['sum(A[i, :]^2) + sum(abs(A[i, :]) + A[i, :])', [11, 3, 19]],
    ["A[i, :]' * x", [7, 3, -3]],
    ['rowsums(a * A)', [6, 2, -6]],
    ['colsums(A)', [-2, 2, 1]],
    ['inv(A) * [7, 3, -3]', [2, 3, 5]],
    ['solve(2 A, A * x) + inv(diag([1, 2, 4])) * x', [3, 3, 3.75]],
    ['solve(A, A * A) * x', [7, 3, -3]],
  ])('%s', (formula, expected) => {
    const { entries, said } = reading(formula)
    expectClose(entries, padded(expected))
    expect(said).toBe('')
  })
})

describe('traps keep their meaning, and warn', () => {
  test.each([
    ['1 / a b', 1 / 6, /1 \/ \(a b\).*1 \/ a \* b/],
    ['1/n sum(x)', 1 / 30, /whole product/],
    ['k/a (b + 1)^2', 1 / 8, /k \/ a \* \(b \+ 1\) \^ 2/],
    ['k/x[1] (b + 1)', 1 / 2, /k \/ x\[1\] \* \(b \+ 1\)/],
    ['k/2a', 4, /\/2 \* a.*\/\(2 a\)/],
    ['1/2π', Math.PI / 2, /\/\(2 π\)/],
    ['k^1/2', 2, /\^\(1\/2\)/],
    ['k^1-a', 2, /\^\(1-a\)/],
    ['e^-2t', 2 * Math.exp(-2), /e\^\(-2 t\)/],
    ['e^-a t', 2 * Math.exp(-2), /e\^\(-a t\)/],
    ['a²(t)', 8, /a\(t\)\^/],
    ['(a + b)2', 10, /\)\^2/],
    ['√2a', 2, /sqrt\(2\) a/],
    ['100 + 10%', 110, /\(1 \+ 10%\)/],
    ['a + b - 10%', 4.5, /- \(10%\)/],
    ['10 % b', 1, /mod/],
    ['a + 4 mod 3', 3, /mod\(a \+ 1, n\)/],
    ['2e1', 20, /2 \* e1/],
    ['0x10', 16, /base 16/],
    ['max(a, 1,500)', 500, /1500/],
    ['max(a,1,000)', 2, /1000/],
    ['sum([0,5, 1,5])', 11, /0\.5/],
    ['[1 -2]', -1, /two entries/],
    ['[a b]', 6, /\[a, b\]/],
    ['A [1, 2]', 1, /A \* \[1, 2\]/],
    ['1:10:2', 1, /from:step:to/],
    ['a > 0 ? 1:2:4', [1, 1, 1], /range in brackets/],
    ['a + (b > 9) ? 5 : 0', 5, /the test is all/],
    ['a == 1 or 3', 1, /repeat the comparison/],
    ['count(x > 2)', 3, /sum gives/],
    ["a'", 2, /derivative/],
    ['(1 + a)ᵀ', 3, /\^T/],
    ['sum(x, [1, 1, 1])', [3, 4, 6], /entry by entry/],
    ['A^2 * x', [11, 3, 37], /A \* A.*A \.\^ 2/],
    ['(A^-1)[1, 1]', 0.5, /inv\(A\)/],
    ['(1/A)[1, 1]', 0.5, /inv\(A\).*1 \.\/ A/],
    ['exp(A)[1, 3] + (e^A)[1, 3]', 2, /matrix exponential.*in an exponent/s],
  ])('%s', (formula, expected, warning) => {
    const { entries, said } = reading(formula)
    expectClose(entries, padded(expected))
    expect(said).toMatch(warning)
  })

  test('in L², what depends on the number of nodes', () => {
    const doubtsOf = (formula) => withDoubts(() => orThrow(parseObjective(L2({ interval: [0, 1] }), formula))).doubts
    expect(doubtsOf('sum(x^2)')[0].message).toMatch(/integral/)
    expect(doubtsOf('integral(sum(t^j * x, j, 0, 2)) + sum([1, 2])')).toEqual([])
  })
})

test.each([
  ['sum(A, 1)', /rowsums\(A\) and colsums\(A\)/],
  ['mean(A, 2)', /no dimension/],
  ['sum(x, 1)', /no dimension/],
  ['max(A)', /needs a vector/],
  ['a + 5% - b', /unclear what the percentage/],
  ['3!', /factorial/],
  ['a.5', /point cannot follow/],
  ['(a)₂', /character 4/],
  ['π₂', /unknown name "π2"/],
  ['sin²(a)', /is a function/],
  ['sin a', /is a function/],
  ['sum([1 2 3])', /commas/],
  ['.5.5', /cannot read/],
  ['x?.[1]', /not mathematics/],
  ['a ?? b', /not mathematics/],
  ['a to b', /not mathematics/],
  ['10% a + ≤ b', /character 9/],
  [`${'a%('.repeat(90)}b +${')'.repeat(90)}`, /cannot read/],
  ['sum(inv([1, 2, 3; 4, 5, 6; 7, 8, 9]))', /singular/],
  ['sum(solve([0.1, 0.2; 0.3, 0.6], [1, 3]))', /singular/],
  ['sum(inv([1, 2, 3; 4, 5, 6]))', /square/],
  ['sum(inv(0 A))', /no inverse/],
  ['sum(solve(A, [1, 2]))', /cannot pair/],
])('refusal %#', (formula, message) => expect(refusal(parseObjective(H, formula, options))).toMatch(message))

test('text in quotes stays as it is', () => {
  const { args } = parseFormula(`max(d["#2 plant", 'a = 5%!', “m² – ½”], 0) # "`).args[0]
  expect(args.slice(1).map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'label #2 plant',
    'label a = 5%!',
    'label m² – ½',
  ])
})

test("a problem's own names hide the newer functions", () => {
  const own = { inv: 3, 'solve(u, v)': 'u - v', 'g(rowsums)': 'rowsums (a + 1)' }
  expectClose(reading('inv(2) + solve(c, a) + g(2)', own).entries, [15, 0, 0])
})

describe('solve', () => {
  test('has an exact gradient where its right side depends on the unknown', () => {
    const { value, gradient } = orThrow(parseObjective(H, 'sum(solve(a * A, sin(x))^2)', options))
    expectClose(gradient(x), differences(value, x), 1e-8)
  })

  test('does not take small units for singularity', () => {
    expectClose(reading('solve([1e-20, 2; 3e-40, 4e-20], [3, 7e-20]) ./ [1e20, 1]').entries, [1, 1, 0])
  })

  const n = 20_000
  const chain = (end) =>
    sparseMatrix(
      n,
      n,
      Array.from({ length: n }, (_, k) => [
        [k, k, k === 0 || k === n - 1 ? end : 0.6],
        ...(k > 0
          ? [
              [k, k - 1, -0.3],
              [k - 1, k, -0.3],
            ]
          : []),
      ]).flat(),
    )

  test('keeps a sparse matrix sparse', () => {
    const F = orThrow(parseOperator(euclidean(n), 'solve(K, x)', { where: { K: chain(0.6) } }))
    const ones = new Float64Array(n).fill(1)
    expectClose(
      F(ones),
      ones.map((_, k) => ((k + 1) * (n - k)) / 0.6),
      1e-7,
    )
    expect(refusal(parseOperator(euclidean(n), 'inv(K) * x', { where: { K: chain(0.6) } }))).toMatch(/write solve/)
    expect(refusal(parseOperator(euclidean(n), 'solve(K, x)', { where: { K: chain(0.3) } }))).toMatch(/singular/)
  })
})
