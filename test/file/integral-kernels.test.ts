import { describe, expect, test } from 'vitest'
import { solvedFile } from '../support/solving.js'

function solved(space: string, rest: string) {
  const { file, solution } = solvedFile(`space: {L2: {${space}}}\n${rest}`)
  return { ...file.report?.(solution), doubts: () => file.functions.warnings(solution, 1e-8).join() }
}

describe('a kernel is read only between its limits', () => {
  test('a memory that fades within a panel', () => {
    // x = 2 − exp(−25 t). A panel beyond s = t, the kernel is e³¹.
    const { late } = solved(
      'interval: [0, 5]',
      'equations: x = 1 + 25 integral(exp(-50 (t - s)) * x(s), s, 0, t)\nreport: {late: x(4)}',
    )
    expect(late).toBeCloseTo(2, 7)
  })

  test.each([
    ['a lower limit', 'integral(exp(50 (t - s)) * x(s), s, t, 5)', 1 / 50],
    [
      'an integral within',
      'integral(exp(50 (s - t)) * integral(cos(s - r) * x(r), r, 0, s), s, 0, t)',
      (50 * Math.sin(2.2) - Math.cos(2.2)) / 2501,
    ],
    ['limits in reverse', 'integral(exp(50 (s - t)) * x(s), s, t, 0)', -1 / 50],
    ['both limits in one panel', 'integral(exp(50 (s - t)) * x(s), s, max(0, t - 0.01), t)', -Math.expm1(-0.5) / 50],
  ])('%s', (_, formula, wanted) => {
    const { value } = solved(
      'interval: [0, 5], nodes: 125',
      `operator: x - 1\nwhere:\n  f: ${formula}\nreport: {value: f(2.2)}`,
    )
    expect(value).toBeCloseTo(wanted, 9)
  })

  test('a convolution on a half-line', () => {
    const { total } = solved(
      'interval: [0, Infinity], nodes: 128',
      "operator: x - exp(-t)\nreport: {total: 'integral(integral(exp(s - t) * x(s), s, 0, t))'}",
    )
    expect(total).toBeCloseTo(1, 7)
  })
})

test("an equation whose root dies away more slowly than its load: Lalesco's", () => {
  const { near } = solved(
    'interval: [0, Infinity], nodes: 128',
    'equations: x = exp(-t) + integral(exp(-abs(t - s)) * x(s), s) / 4\nreport: {near: x(2)}',
  )
  expect(near).toBeCloseTo((4 - 2 * Math.SQRT2) * Math.exp(-Math.SQRT2), 7)
})

describe('an integral that the nodes do not resolve', () => {
  const love = (gap: number) =>
    solved(
      'interval: [-1, 1], nodes: 64',
      `equations: x = 1 + integral(${gap} / pi / (${gap}^2 + (t - s)^2) * x(s), s)\nreport: {capacity: integral(x) / 2}`,
    )

  test("is warned of in Love's equation for close plates, and not for distant ones", () => {
    expect(love(0.01).doubts()).toMatch(/do not resolve integral\(0\.01 .* with 128 in place of 64/)
    const distant = love(1)
    // Of two discs a radius apart, against that of one (Nomura; Cooke).
    expect(distant.capacity).toBeCloseTo(1.8208, 4)
    expect(distant.doubts()).toBe('')
  })

  test('is warned of in a report, unless it is 0 but for rounding', () => {
    const doubts = (formula: string): string =>
      solved('interval: [-1, 1], nodes: 32', `operator: x - cos(t)\nreport: {value: '${formula}'}`).doubts()
    expect(doubts('integral(x / (1e-4 + t^2))')).toMatch(/do not resolve/)
    expect(doubts('integral(t * x) + integral((x - cos(t))^2) + integral(sin(t))')).toBe('')
  })
})
