import { equilibrium, euclidean, L2, minimization, solve } from 'hilbert-ts'
import { orThrow, parseBifunction, parseGame, parseObjective, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { multiply } from '../../src/linalg/matrix.js'
import { add } from '../../src/symbolic/graph/algebra.js'
import { index } from '../../src/symbolic/graph/graph.js'
import { differences, expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'
import { refusal } from '../support/reading.js'

const wavy = (n) => Float64Array.from({ length: n }, (_, k) => Math.sin(3 * k + 1))
const A = Array.from({ length: 12 }, (_, i) => Array.from({ length: 12 }, (_, j) => Math.cos(i * i + 2 * j)))
const where = { A, left: 'i > 1 ? x[i - 1] : 0', p: [3, 1, 3] }

describe('gradients are those of the space', () => {
  const weighted = euclidean(12, { weights: wavy(12).map((value) => 2 + value) })
  test.each([
    'sum(exp(x)) * norm(x) + inner(x, sin(x))',
    'sum((x[i] - left)^4 + left * x[i])',
    "log(sum(exp(A * x))) + sum(sin(A' * x))",
    'sum(cumsum(x)^2) + sum(diff(x)^3) + prod(1 + x / 2)',
    'max(x^2) + min(A * x) + norm(x, 3) + norm(x - 1, 1)',
    'sum(sum(sin(x[i] * x[j]) * A[i, j], j))',
    'sum(sum(x[j]^2, j, 1, i) * x[i])',
    'sum(x[p]^3) + sum(concat(x, x[1:9]^2)^2)',
    'sum((x - mean(x) * x[1])^2 + erf(x))',
    'sum(x > 0 ? x .* log(x) : x^2)',
  ])('%s', (formula) => {
    const { value, gradient } = orThrow(parseObjective(weighted, formula, { where }))
    expectClose(gradient(wavy(12)), weighted.riesz(differences(value, wavy(12), 1e-4)), 1e-8)
  })

  const H = L2({ interval: [0, 2], nodes: 20, weight: (t) => 1 + t })
  test.each([
    'integral(state^2 + x^2) + state(2)^2 + x(0.7)^3',
    'integral(integral(sin(t * x(s)) * x(t), s))',
    'integral(integral(exp(t - s) * x(s)^2, s, 0, t)^2)',
    'integral(integral(min(t, s) * x(s), s) * sin(x))',
    'integral(integral(integral(x(r)^2 * cos(r * t * s), r, s, 2), s, 0, t))',
    'integral(x(2 - t)^2 * integral(x(s), s, t / 2, t)) + norm(x)^3',
  ])('%s', (formula) => {
    const { value, gradient } = orThrow(parseObjective(H, formula, { where: { state: '1 + integral(x(s), s, 0, t)' } }))
    const x = H.sample((t) => Math.cos(2 * t))
    expectClose(gradient(x), H.riesz(differences(value, x)), 1e-7)
  })
})

describe('at a kink', () => {
  const H = euclidean(2)
  const options = { variables: ['a', 'b'] }
  test.each([
    'abs(a) + abs(a - b)',
    'max(a, b, -a)',
    '-min(a, b)',
    'norm(x)',
    'sqrt(a^2 + b^2)',
    'norm(x, 3)',
    'a > b ? 2 (a - b) : b - a',
    'max(x) + abs(b)^1.5',
  ])('%s has a subgradient, and claims no smoothness', (formula) => {
    const { value, gradient, structure } = orThrow(parseObjective(H, formula, options))
    for (let angle = 0; angle < 6.3; angle += 0.1) {
      const y = vector(Math.cos(angle), Math.sin(angle))
      expect(value(y)).toBeGreaterThanOrEqual(H.inner(gradient(H.zero), y) - 1e-15)
    }
    expect(structure).toBeUndefined()
  })

  test.each(['max(0, a)^2 + abs(b)^3', 'hypot(a, 1)', 'sqrt(1 + a^2)', '-sqrt(a * b)', 'exp(norm(x)^2)'])(
    '%s is smooth',
    (formula) => expect(orThrow(parseObjective(H, formula, options)).structure.kind).toBe('smooth'),
  )

  test('a gradient is undefined where its logarithm is', () => {
    expect(orThrow(parseObjective(H, 'a - log(a)', options)).gradient(vector(-1, 0))[0]).toBeNaN()
  })
})

describe('structure', () => {
  const H = euclidean(12)
  test.each([
    "2 (A * x - 1) / 3 + A' * (A * x)",
    '4 x[i] - left - i',
    'x - mean(x) + x[3]',
    'cumsum(x) + concat(x[2:end], 1e20)',
    'sum(A[i, j] * x[j], j, 1, i)',
    '(x + 1)^2 - x^2',
  ])('%s is affine', (formula) => {
    const F = orThrow(parseOperator(H, formula, { where }))
    expectClose(H.add(multiply(F.affine.matrix, wavy(12)), F.affine.offset), F(wavy(12)))
  })

  test.each(['x + 1e-30 x^2', 'max(x, -1e9)', 'x * x[1]'])('%s is not', (formula) =>
    expect(orThrow(parseOperator(H, formula)).affine).toBeUndefined(),
  )

  test('a large offset does not round the matrix', () => {
    expect([...orThrow(parseOperator(euclidean(1), '0.1 x + 1e30')).affine.matrix.values]).toEqual([0.1])
  })

  test('sparse stays sparse, and a dense matrix is not formed for a cheap formula', () => {
    const large = euclidean(50_000)
    expect(orThrow(parseOperator(large, '2 x[i] - left', { where })).affine.matrix.values).toHaveLength(99_999)
    expect(orThrow(parseOperator(large, 'x + sum(x)')).affine).toBeUndefined()
  })

  test('a quadratic bifunction shows its Q', () => {
    const { structure } = orThrow(
      parseBifunction(euclidean(2), 'dot(P * x + Q * y + 1, y - x)', {
        where: {
          P: [
            [3, 1],
            [0, 3],
          ],
          Q: [
            [2, 1],
            [1, 2],
          ],
        },
      }),
    )
    expect(structure.kind).toBe('quadratic')
    expectClose(structure.Q.values, [2, 1, 1, 2])
    expectClose(structure.F.affine.matrix.values, [5, 2, 1, 5])
  })

  test('a bifunction that is linear in y is a variational inequality', () => {
    const { structure } = orThrow(parseBifunction(H, 'dot(exp(x) + abs(x), y - x)'))
    expect(structure.kind).toBe('linear')
    expectClose(
      structure.F(wavy(12)),
      wavy(12).map((value) => Math.exp(value) + Math.abs(value)),
    )
  })
})

describe('in place of callbacks', () => {
  test('an optimal control problem', () => {
    const H = L2({ interval: [0, 1] })
    const objective = orThrow(parseObjective(H, 'integral((1 + integral(x(s), s, 0, t))^2 + x^2) / 2'))
    const { solution } = solve(minimization(H, objective), { tolerance: 1e-10 })
    expectClose(
      solution,
      H.sample((t) => -Math.sinh(1 - t) / Math.cosh(1)),
      1e-8,
    )
  })

  const H = euclidean(2)
  const options = { variables: ['p', 'q'], where: { price: '100 - p - q' } }
  const first = { controls: ['p'], payoff: 'p (price - 10)' }

  test('a duopoly', () => {
    const f = orThrow(parseGame(H, [first, { controls: 2, cost: 'q (20 - price)' }], options))
    expectClose(solve(equilibrium(H, f)).solution, [100 / 3, 70 / 3], 1e-8)
    const [x, y] = [vector(1, 2), vector(7, 4)]
    expect(f.value(x, y)).toBeCloseTo(-(7 * 81 - 87) - (4 * 75 - 2 * 77), 10)
    expectClose(
      f.subgradient(x, y),
      differences((z) => f.value(x, z), y),
      1e-8,
    )
  })

  test('each variable has one player', () => {
    expect(refusal(parseGame(H, [first], options))).toMatch(/no player controls q/)
    expect(refusal(parseGame(H, [first, { controls: ['x'], cost: 0 }], options))).toMatch(/p is a control of player 1/)
    expect(refusal(parseGame(H, [{ controls: ['p + q'], cost: 0 }], options))).toMatch(/not a control/)
  })
})

test('the order of loops, and so of rounding, does not depend on which index the process met first', () => {
  const [second, first] = [index(977, 2), index(977, 1)]
  expect(add(second, first).indices.map(({ key }) => key)).toEqual([first.key, second.key])
})
