import {
  affineOperator,
  ball,
  box,
  euclidean,
  L2,
  minimization,
  type Problem,
  variationalInequality as vi,
} from 'hilbert-ts'
import { checkBifunction, elements, formatReport } from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { table } from '../support/lists.js'
import { quasimonotoneExamples } from './quasimonotone-examples.js'
import { expectBroken, expectSound, lawOf } from './support.js'

type Vector = Float64Array
const [R1, R2, R12] = [1, 2, 12].map((n) => euclidean(n))
const check = <V>(problem: Problem<V>, options = {}) =>
  checkBifunction(problem, elements(problem.space), { runs: 12, ...options })

test.each(quasimonotoneExamples)('%s: %s', (kind, name, problem) => {
  const report = check(problem, { seed: name.length })
  expect([report.monotonicity, report.quasimonotone], formatReport(report)).toEqual([
    kind === 'pseudomonotone' ? kind : 'neither',
    kind !== 'neither',
  ])
  if (kind === 'pseudomonotone') return expectSound(report)
  const { x, y } = expectBroken<{ x: unknown; y: unknown }>(report, 'pseudomonotonicity')
  const { value: f } = problem.bifunction
  expect(problem.set.contains(x) && problem.set.contains(y)).toBe(true)
  expect(f(y, x)).toBeGreaterThan(0)
  const isInexact = lawOf(report, 'pseudomonotonicity').note?.includes('last digits')
  expect(f(x, y)).toBeGreaterThanOrEqual(isInexact ? -1e-15 * f(y, x) : 0)
})

test('quasimonotonicity can be all that is required', () => {
  const along = (F: (a: number) => number) => vi(R1, ([a]) => [F(a)], box(R1, { lower: -1, upper: 1 }))
  const options = { require: 'quasimonotone' }
  expectSound(
    check(
      along((a) => a * a),
      options,
    ),
  )
  expect(
    check(
      along((a) => -a),
      options,
    ).ok,
  ).toBe(false)
})

describe('cocoercivity', () => {
  const L = L2({ interval: [0, 1], nodes: 8 })
  const linear = (H: typeof R2, matrix: number[][]) => vi(H, affineOperator(H, { matrix, offset: 1 }))
  // A block [[a, b], [−b, a]] has β = a/(a² + b²).
  const oneTwist = table(12, (i, j) => (i === j ? (i < 2 ? 0.01 : i % 3) : i + j === 1 ? i - j : 0))

  test.each<[string, number, Problem<Vector>]>([
    [
      'a singular gradient',
      1 / 5e20,
      linear(
        R2,
        table(2, (i, j) => 1e20 * (i + 1) * (j + 1)),
      ),
    ],
    ['one twisted plane of six', 0.01 / 1.0001, linear(R12, oneTwist)],
    ['a projection', 1, vi(L, ball(L).project)],
    [
      'a rotation',
      0,
      linear(
        R2,
        table(2, (i, j) => i - j),
      ),
    ],
    ['a rotation with a cubic term', 0, vi(R2, ([a, b]) => [a ** 3 + b, b ** 3 - a], ball(R2))],
    ['a root', 0, vi(R1, ([a]) => [Math.sqrt(a)], box(R1, { lower: 0, upper: 1 }))],
    ['a constant', Infinity, vi(R2, () => [1, 2])],
  ])('of %s is %d', (_name, beta, problem) => {
    const report = check(problem, { require: 'cocoercive' })
    expect(report.ok, formatReport(report)).toBe(beta > 0)
    if (beta === 0 || beta === Infinity) expect(report.cocoercivity).toBe(beta)
    else expect((report.cocoercivity ?? 0) / beta).toBeCloseTo(1, 3)
  })

  test('a claim is held to, and only an operator can make one', () => {
    const problem = linear(
      R2,
      table(2, (i, j) => (i === j ? 1 : 2 * (i - j))),
    )
    expectSound(check(problem, { cocoercivity: 0.2 }))
    expectBroken(check(problem, { cocoercivity: 0.201 }), 'cocoercivity')
    const objective = minimization(R1, { value: ([a]) => a, gradient: () => [1] })
    expect(() => check(objective, { cocoercivity: 1 })).toThrow('a variational inequality')
  })
})

test('an affine operator costs one derivative, however many points are probed', () => {
  const H = euclidean(16)
  const calls = (bend: number) => {
    let count = 0
    const F = (x: Vector) => {
      count++
      return x.map((v, i) => (1 + i) * v + bend * Math.atan(v))
    }
    expect(check(vi(H, F)).monotonicity).toBe('strongly-monotone')
    return count
  }
  expect(calls(0)).toBeLessThan(calls(1) - 3 * H.dimension)
})
