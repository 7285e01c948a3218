import { solve } from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { read } from '../support/reading.js'

const nearest = (space: string, f: string) => read(`space: ${space}\nminimize: integral((x - (${f}))^2 + x^2)`)

function least(file) {
  const { status, solution, warnings } = solve(file.problem, { start: file.start })
  expect([status, ...warnings, ...file.warnings]).toEqual(['solved'])
  return file.objective(solution)
}

describe('the mesh is fitted to the formulas', () => {
  // The least value is half of ∫f².
  test.each([
    ['[0, Infinity]', 'exp(-1e6 t)', 1 / 4e6],
    ['[0, Infinity]', 'exp(-1e-20 t)', 1e20 / 4],
    ['[-Infinity, 0]', 'exp(1e18 t)', 1 / 4e18],
    ['[0, Infinity]', 'exp(-(t - 1e6)^2)', Math.sqrt(Math.PI / 8)],
    ['[0, 1]', 'exp(-1e12 t)', 1 / 4e12],
    ['[0, 1]', '1 / (1 + (1e6 (t - 0.5))^2)', Math.PI / 4e6],
    ['[0, 1]', '(t > 0.3) - (t > 0.3001)', 1e-4 / 2],
    ['[0, 1]', 'mod(t, 0.25) < 1e-5', 4e-5 / 2],
  ])('on %s, to %s', (interval, f, value) => {
    expect(least(nearest(`{L2: {interval: ${interval}}}`, f)) / value).toBeCloseTo(1, 8)
  })

  test('to a state that settles in a microsecond', () => {
    const file = read(
      'space: {L2: {interval: [0, Infinity], nodes: 128}}\nstates: {y: {rate: -1e6 y, initial: 1}}\nminimize: integral((x - y)^2 + x^2)',
    )
    expect(file.objective(file.start) * 2e6).toBeCloseTo(1, 8)
  })

  test.each(['sin(40 t)', '1 / sqrt(t)', 't > 0.3', 'exp(-100 t)'])(
    'but stays as it is where the nodes see %s',
    (f) => {
      const file = nearest('{L2: {interval: [0, 1]}}', f)
      expect([file.start.length, file.warnings]).toEqual([128, []])
    },
  )

  test.each(['{L2: {interval: [0, 1], nodes: 64}}', '{H1: {interval: [0, 1]}}'])('and %s gets a warning', (space) => {
    expect(nearest(space, 'exp(-(1e6 (t - 0.3))^2)').warnings.join()).toMatch(
      /no node sees what exp.* near t = 0\.(3|29999)/,
    )
  })
})

test('the warning of a rough solution does not depend on the unit of time', () => {
  const [slow, fast] = [1, 1e-12].map((unit) => {
    const file = nearest(`{L2: {interval: [0, ${unit}], nodes: 32}}`, `4 abs(t / ${unit} - 0.3)`)
    return solve(file.problem).warnings
  })
  expect(slow.join()).toMatch(/under-resolved/)
  expect(fast).toEqual(slow)
})
