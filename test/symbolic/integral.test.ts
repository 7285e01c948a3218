import { L2 } from 'hilbert-ts'
import { orThrow, parseOperator } from 'hilbert-ts/symbolic'
import { expect, test } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { refusal } from '../support/reading.js'

const { exp, E } = Math
const H = L2({ interval: [0, 1], nodes: 64 })
const where = { K: 'exp(t * s)', 'G(u, v)': 'u - v', state: 'integral(x(s), s, 0, t)', level: 2, 'g(t)': 't^2' }

test.each([
  ['x * x(t) * t (1 - t)', (t) => exp(2 * t) * t * (1 - t)],
  ['integral(x) + integral(t) + integral(3)', () => E + 2.5],
  ['integral(x, s)', exp],
  ['integral(t * s * x(s) + 1, s)', (t) => t + 1],
  ['integral(K * x(s), s)', (t) => (exp(t + 1) - 1) / (t + 1)],
  ['integral(K(t, s), s)', (t) => Math.expm1(t) / t],
  ['integral(x(s)^t, s)', (t) => Math.expm1(t) / t],
  ['state', (t) => exp(t) - 1],
  ['integral(x, t, 0, t)', (t) => exp(t) - 1],
  ['integral(x(s), s, t, 1)', (t) => E - exp(t)],
  ['integral(x(s), s, 0.25, 0.6)', () => exp(0.6) - exp(0.25)],
  ['integral(x(s), s, t / 2, 1 - t)', (t) => exp(1 - t) - exp(t / 2)],
  ['integral(G(t, s) * x(s), s, 0, t)', (t) => exp(t) - 1 - t],
  ['integral(state(s), s, 0, t)', (t) => exp(t) - 1 - t],
  ['integral(integral(x(r), r, s, t), s, 0, t)', (t) => t * exp(t) - exp(t) + 1],
  ['integral(exp(t - s) * x(s), s, 0, t)', (t) => t * exp(t)],
  ['integral(x(t - s) * x(s), s, 0, t)', (t) => t * exp(t)],
  ['integral(abs(t - s) * x(s), s)', (t) => 2 * exp(t) - 1 - t - E * t],
  ['integral(s < t ? x(s) : 0, s)', (t) => exp(t) - 1],
  ['integral(min(t, s) * x(s), s)', (t) => 1 - exp(t) + E * t],
  ['x(1 - t) + x(0) + state(1) + level(t) + g(0.5)', (t) => exp(1 - t) + E + 2.25],
  ['t > 0.5 ? x(t - 0.5) : 0', (t) => (t > 0.5 ? exp(t - 0.5) : 0)],
  ['norm(x)^2 + inner(x, 1) + norm(x, 1) + mean(x)', () => (E * E - 1) / 2 + 3 * (E - 1)],
])('%s at x = exp', (formula, expected) => {
  expectClose(orThrow(parseOperator(H, formula, { where }))(H.sample(exp)), H.sample(expected), 1e-11)
})

test('a kernel that is undefined past the diagonal is never read there', () => {
  const F = orThrow(parseOperator(H, 'integral(sqrt(t - s) * x(s), s, 0, t)'))
  expectClose(
    F(H.vector(1)),
    H.sample((t) => (2 / 3) * t ** 1.5),
    1e-4,
  )
})

test('norm and inner carry the weight, and integral does not', () => {
  const weighted = L2({ interval: [0, 1], weight: (t) => 2 * t })
  expectClose(
    orThrow(parseOperator(weighted, 'inner(x, t) - integral(x * t)'))(weighted.vector(1)),
    weighted.vector(1 / 6),
  )
})

test('separable and running integrals need no n×n work', () => {
  const fine = L2({ interval: [0, 1], nodes: 100_000 })
  const F = orThrow(
    parseOperator(fine, 'integral((t - s) * x(s), s, 0, t) + integral(t * x(s), s) + integral(x(s), s, 0, t / 2)'),
  )
  expectClose(
    F(fine.sample(exp)),
    fine.sample((t) => exp(t) - 1 - t + t * (E - 1) + exp(t / 2) - 1),
    1e-10,
  )
  expect(refusal(parseOperator(fine, 'integral(sin(t * s * x(s)), s)'))).toMatch(/too large/)
})

test.each([
  ['x(t + 0.1)', /outside the interval/],
  ['x(2)', /outside the interval/],
  ['integral(x(s), s, 0, 2 t)', /limit .* outside/],
  ['integral(x(s), s, 0, x)', /may not depend on the unknown/],
  ['x(1 - x)', /for a product write \*/],
  ["x' + x", /derivative/],
  ['x(s)', /unknown name "s"/],
  ['x[1]', /values, not entries/],
  ['integral(x, 0, 1)', /integral\(e, s, from, to\)/],
])('%s is refused', (formula, message) => expect(refusal(parseOperator(H, formula))).toMatch(message))
