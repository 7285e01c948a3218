import { euclidean } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { orThrow, parseGame, parseOperator } from 'hilbert-ts/symbolic'
import { describe, expect, it } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { refusal } from '../support/reading.js'

const n = 60
const H = euclidean(n)
const playersWith = (cost) => Array.from({ length: n }, (_, k) => ({ controls: k + 1, cost: cost(k + 1) }))
const fileOf = (cost, set) => JSON.stringify({ space: { euclidean: n }, set, start: 1, players: playersWith(cost) })

describe('a game of many players', () => {
  const dense = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Math.cos(i * j + i)))
  const where = { A: dense, d: '(diag(1:n) * x)', pairs: 'x[floor((1:n) / 2) + 1]', full: 'A * x' }

  it.each([
    [(k) => `x[${k}] * sum(x[2:n]^2)`, 'sum(x[2:n]^2) + (i > 1 ? 2 x[i]^2 : 0)'],
    [(k) => `full[${k}]^2 + d[${k}]^3`, '2 A[i, i] * full[i] + 3 i * d[i]^2'],
    [() => 'sum(pairs^2)', 'i == 1 or i == 31 ? 2 x[i] : i < 31 ? 4 x[i] : 0'],
  ])("has each player's own slope (%#)", (cost, slopes) => {
    const x = H.zero.map((_, k) => 1.5 + Math.sin(k))
    const game = orThrow(parseGame(H, playersWith(cost), { where }))
    expectClose(game.subgradient(x, x), orThrow(parseOperator(H, slopes, { where }))(x), 1e-11)
  })

  it('is refused for one cost that is not convex, smooth or not', () => {
    for (const odd of ['-(x[41] - 1)^4', '-abs(x[41] - 1)']) {
      const cost = (k) => (k === 41 ? odd : `exp(x[${k}]) + x[${k}] * sum(x)`)
      expect(refusal(readProblem(fileOf(cost, 'nonnegative')))).toMatch(/players\[41\]\.cost: the cost is not convex/)
    }
  })

  it('may have costs that are convex on the set alone', () => {
    const cost = (k) => `x[${k}]^3 - x[${k}] * mean(x)^2 / 9`
    expect(readProblem(fileOf(cost, 'x >= 1'))._tag).toBe('Right')
    expect(refusal(readProblem(fileOf(cost, 'x <= 1')))).toMatch(/not convex/)
  })
})
