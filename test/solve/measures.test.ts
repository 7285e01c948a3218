import * as h from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { read } from '../support/reading.js'
import { inequality } from '../support/solving.js'

// For F(x) = x an extragradient step of length ½ multiplies the iterate by ¾.
const identity = inequality(2, (x) => x)
const run = { method: h.extragradient({ step: 0.5 }), start: [3, 4], exact: [0, 0] }
const errorAt = (k: number) => 5 * 0.75 ** k

describe('the known solution', () => {
  it('gives the trace and the result an error, and changes nothing else', () => {
    const rows: h.Progress[] = []
    const { exact: _, ...blind } = run
    const [plain, traced] = [h.solve(identity, blind), h.solve(identity, { ...run, trace: (row) => rows.push(row) })]
    for (const { iteration, error } of rows) expect(error / errorAt(iteration)).toBeCloseTo(1, 12)
    expect(traced.error).toBe(identity.space.norm(traced.solution))
    expect(traced).toEqual({ ...plain, error: traced.error, seconds: traced.seconds })
    expect(plain).not.toHaveProperty('error')
  })

  it('stops at the first iterate whose error meets the tolerance, and counts only the steps', () => {
    const result = h.solve(identity, { ...run, stop: 'error', tolerance: 1e-23 })
    const first = Math.ceil(Math.log(1e-23 / 5) / Math.log(0.75))
    expect(result).toMatchObject({ status: 'stopped', iterations: first, evaluations: 2 * first })
    expect(result.error / errorAt(first)).toBeCloseTo(1, 12)
  })

  it('stops at the start, and at the last iterate that the limit allows', () => {
    const atStart = h.solve(identity, { ...run, stop: 'error', tolerance: 5 })
    expect(atStart).toMatchObject({ status: 'stopped', iterations: 0, evaluations: 0, error: 5 })
    const within = (maxIterations: number) => h.solve(identity, { ...run, stop: 'error', tolerance: 3, maxIterations })
    expect(within(2)).toMatchObject({ status: 'stopped', iterations: 2 })
    expect(within(1)).toMatchObject({ status: 'iteration-limit', error: errorAt(1) })
    expect(within(1).message).toContain('The error is 3.8e+0, against a tolerance of 3.0e+0')
  })

  it.each([run.method, 'auto'] as const)('is doubted when the run solves the problem elsewhere', (method) => {
    const { status, message } = h.solve(identity, { ...run, method, exact: [1, 0], stop: 'error', maxIterations: 3000 })
    expect(['stalled', 'iteration-limit']).toContain(status)
    expect(message).toContain('check `exact`')
  })

  it('stops auto too, beyond the accuracy that its certificate asks for', () => {
    const problem = inequality(1, (x) => x.map((value) => value ** 3 - 8e9))
    const result = h.solve(problem, { start: [1], exact: [2000], stop: 'error', tolerance: 1e-9 })
    expect(result.status).toBe('stopped')
    expect(Math.abs(result.solution[0] - 2000)).toBeLessThanOrEqual(1e-9)
  })

  it("is of the choices alone in a game with players' own constraints", () => {
    const { problem } = read(`
variables: [a, b]
players:
  - { controls: [a], cost: (a - 2)^2, set: a <= b }
  - { controls: [b], cost: (b - 1)^2 }`)
    const result = h.solve(problem, { exact: [1, 1], measure: (x) => x.length, stop: 'error' })
    expect(result).toMatchObject({ status: 'stopped', measure: 2 })
    expect(Math.hypot(result.solution[0] - 1, result.solution[1] - 1)).toBeLessThanOrEqual(1e-8)
  })
})

describe("a measure of the caller's own", () => {
  it('stops the run, and may keep or spoil the vectors that it is given', () => {
    const kept: Float64Array[] = []
    const measure = (x: Float64Array) => {
      kept.push(x)
      x[1] = Number.NaN
      return x[0]
    }
    const result = h.solve(identity, { ...run, measure, stop: 'measure', tolerance: 1 })
    expect(result).toMatchObject({ status: 'stopped', iterations: 4, measure: 3 * 0.75 ** 4, error: errorAt(4) })
    expect([...result.solution]).toEqual([3 * 0.75 ** 4, 4 * 0.75 ** 4])
    expect(kept.slice(0, 5).map((x) => x[0])).toEqual([0, 1, 2, 3, 4].map((k) => 3 * 0.75 ** k))
  })

  it('does not stop on a value that is not a number', () => {
    const result = h.solve(identity, { ...run, measure: () => Number.NaN, stop: 'measure', maxIterations: 3 })
    expect(result.status).toBe('iteration-limit')
  })
})

describe('a fixed number of iterations', () => {
  it('runs past the certificate, and answers with the iterate itself', () => {
    const result = h.solve(identity, { ...run, iterations: 200 })
    expect(result).toMatchObject({ status: 'stopped', iterations: 200, evaluations: 400 })
    expect(result.error / errorAt(200)).toBeCloseTo(1, 12)
  })

  it('goes on after the iterate has come to rest', () => {
    expect(h.solve(identity, { ...run, start: [0, 0], iterations: 2000 })).toMatchObject({
      status: 'stopped',
      iterations: 2000,
    })
  })

  it('does not project an iterate that is outside the set', () => {
    const problem = inequality(
      1,
      (x) => x,
      (H) => h.box(H, { lower: 1 }),
    )
    const method = {
      name: 'away',
      initial: ({ start }) => ({ x: start }),
      step: (_, { x }) => ({ x: x.map((v) => v - 1) }),
    }
    expect([...h.solve(problem, { method, iterations: 3 }).solution]).toEqual([-3])
  })

  it('lets auto end at its first certified point', () => {
    const result = h.solve(
      inequality(1, (x) => x.map((value) => value - 2)),
      { iterations: 10_000 },
    )
    expect(result.status).toBe('solved')
    expect(result.iterations).toBeLessThan(5)
    expect(result.solution[0]).toBeCloseTo(2, 8)
  })
})

it.each([
  [{ stop: 'error' }, 'needs the known solution'],
  [{ stop: 'measure' }, 'measure must be a function'],
  [{ exact: [0] }, 'exact must be a list of 2 numbers'],
  [{ measure: () => '1' }, 'measure must return a number'],
  [{ iterations: 1.5 }, 'iterations must be a whole number'],
  [{ iterations: 5, stop: 'change' }, 'leave out stop and maxIterations'],
])('refuses %o', (options, words) => {
  expect(() => h.solve(identity, options as never)).toThrow(words)
})
