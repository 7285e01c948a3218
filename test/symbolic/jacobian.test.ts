import { euclidean, L2 } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { orThrow, parseObjective, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, it } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'

/** The rows of one of the library's matrices. */
function rowsOf(J): number[][] {
  const rows = Array.from({ length: J.rows }, () => new Array(J.columns).fill(0))
  for (const [i, row] of rows.entries()) {
    if (J.kind === 'dense') rows[i] = [...J.values.subarray(i * J.columns, (i + 1) * J.columns)]
    else for (let k = J.rowStart[i]; k < J.rowStart[i + 1]; k++) row[J.columnOf[k]] = J.values[k]
  }
  return rows
}

const pointIn = (H, shift = 0) => H.zero.map((_, k) => 1.5 + Math.sin(2.3 * k + shift))

/** Checks the Jacobian and the directional derivative against central differences, at two points. */
function expectDerivatives(H, F) {
  for (const x of [pointIn(H), pointIn(H, 1)]) {
    const rows = rowsOf(F.jacobian(x))
    for (let j = 0; j < x.length; j++) {
      const [above, below] = [1e-6, -1e-6].map((step) => F(x.map((value, k) => (k === j ? value + step : value))))
      const slopes = above.map((value, i) => (value - below[i]) / 2e-6)
      expectClose(
        rows.map((row) => row[j]),
        slopes,
        2e-6,
      )
    }
    const v = pointIn(H, 5)
    expectClose(
      F.derivative(x, v),
      rows.map((row) => row.reduce((sum, value, j) => sum + value * v[j], 0)),
      1e-10,
    )
  }
}

const table = (n) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Math.cos(i * j + i) / n))

describe('the Jacobian of a formula', () => {
  describe.each([5, 40])('in %i unknowns', (n) => {
    const H = euclidean(n)
    const where = { A: table(n), left: 'i > 1 ? x[i - 1] : 0', 'u(h, j)': 'exp(-h * x[j] / 3)' }
    it.each([
      'left^2 + x[i] * left + exp(x[i])',
      'x / sum(x) + norm(x) * i',
      'max(x, 1.4)^2 + abs(x - 1.2) + min(x, left)',
      'x[i] > 1.6 ? log(x[i] - 1.6) : x[i]^2',
      'x * max(x^2) + min(sin(x))',
      'cumsum(x^2) .* x',
      'cumsum(sin(cumsum(x) / n))',
      "A' * tanh(A * x^2) + A * x",
      'sum(u(h, i) / (1 + sum(u(h, l), l, 1, n)), h, 1, 3)',
      'concat(diff(x)^2, [prod(x[1:3])])',
      'i < n ? x[i]^2 : sum(x^2)',
    ])('matches differences for %s', (formula) => expectDerivatives(H, orThrow(parseOperator(H, formula, { where }))))

    it.each([
      'log(sum(exp(A * x)))',
      'sum((x[i] - left)^4)',
      'max(x^2 + sin(x))^2',
      'norm(A * x - 1, Infinity)^2 + norm(x)^3',
      'sum(x > 1.6 ? (x - 1.6)^2.5 : 0)',
    ])('is the Hessian of %s', (formula) =>
      expectDerivatives(H, orThrow(parseObjective(H, formula, { where })).gradient),
    )
  })

  it('matches differences for integrals and kernels', () => {
    const H = L2({ interval: [0, 1], nodes: 32 })
    for (const formula of [
      'x + integral(sin(t * x(s)), s)',
      'x(1 - t)^2 + integral(x(s)^2, s, 0, t)',
      'integral(min(t, s) * exp(x(s)), s) * x(0.3)',
    ])
      expectDerivatives(H, orThrow(parseOperator(H, formula)))
    expectDerivatives(H, orThrow(parseObjective(H, 'integral(cosh(integral(x(s), s, 0, t)))')).gradient)
  })

  it('has the pattern of a stencil, shared between calls, and numbers of its own', () => {
    const n = 100_000
    const H = euclidean(n)
    const F = orThrow(parseOperator(H, '(i > 1 ? x[i - 1]^2 : 0) + exp(x[i]) - (i < n ? x[i + 1] : sum(x[1:3]))'))
    const [J, K] = [F.jacobian(H.vector(0)), F.jacobian(H.vector(2))]
    expect(J.values.length).toBe(3 * n - 2 + 3)
    expect(K.columnOf).toBe(J.columnOf)
    expect(K.rowStart).toBe(J.rowStart)
    expectClose(J.values.subarray(2, 5), [0, 1, -1])
    expectClose(K.values.subarray(2, 5), [4, Math.exp(2), -1])
  })

  it('is not stored where it is full and large, but can still be applied', () => {
    const n = 100_000
    const H = euclidean(n)
    const [total, running] = ['x * sum(x)', 'cumsum(x^2)'].map((formula) => orThrow(parseOperator(H, formula)))
    expect(total.jacobian(H.vector(1))).toBeUndefined()
    expect(running.jacobian(H.vector(1))).toBeUndefined()
    expectClose(total.derivative(H.vector(1), H.vector(3)), H.vector(6 * n))
    expectClose(
      running.derivative(H.vector(1), H.vector(3)),
      H.zero.map((_, k) => 6 * (k + 1)),
    )
  })

  it('lets an infinite slope spoil only its own entries', () => {
    const small = orThrow(
      parseOperator(euclidean(3), ['sqrt(x[1]) + x[2]', 'x[1] * x[3]', 'x[2] > 0 ? 1 : log(-x[2])']),
    )
    expect(rowsOf(small.jacobian(vector(0, 1, 2)))).toEqual([
      [Infinity, 1, 0],
      [2, 0, 0],
      [0, 0, 0],
    ])
    const H = euclidean(40)
    const A = table(40).map((row, i) => row.with(0, i % 2))
    const F = orThrow(parseOperator(H, 'A * (sqrt(x) + sum(x))', { where: { A } }))
    const rows = rowsOf(F.jacobian(H.vector(1).fill(0, 0, 1)))
    expect(rows.map((row) => row.filter((value) => !Number.isFinite(value)))).toEqual(
      A.map((_, i) => (i % 2 ? [Infinity] : [])),
    )
  })

  it('is the matrix of an affine formula', () => {
    const F = orThrow(parseOperator(euclidean(2), ['2 x[1] - x[2] + 1', '3 x[2]']))
    expect(rowsOf(F.jacobian(vector(4, 5)))).toEqual([
      [2, -1],
      [0, 3],
    ])
    expectClose(F.derivative(vector(4, 5), vector(1, 1)), [1, 3])
  })
})

it("tells the place of a largest entry from a model's index of the same size", () => {
  const model = {
    indices: { firm: 12 },
    variables: ['q[firm]'],
    conditions: { 'q[firm]': 'q[firm] * sum((q[firm] - max(q))^2, firm)' },
  }
  const { problem } = orThrow(readProblem(JSON.stringify(model)))
  expectDerivatives(problem.space, problem.bifunction.structure.F)
})
