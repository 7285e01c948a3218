import * as h from 'hilbert-ts'
import { expect, test } from 'vitest'
import { read } from '../support/reading.js'

const H = h.euclidean(2)
const toward = ([a, b]) => [a - 1, b - 2]
const slow = { method: 'halpern-subgradient', tolerance: 1e-12, maxIterations: Infinity }

test.each(['auto', 'extragradient'])('%s reports an empty set', (method) => {
  const empty = h.polyhedron(H, {
    A: [
      [1, 1],
      [-1, 0],
      [0, -1],
    ],
    b: [1, -1, -1],
  })
  const result = h.solve(h.variationalInequality(H, toward, empty), { method })
  expect(result.status).toBe('empty-set')
  expect(result.message).toMatch(/empty/)
})

test.each(['auto', 'extragradient', 'golden-ratio'])('%s says where F is undefined', (method) => {
  const problem = h.variationalInequality(H, ([a, b]) => [Math.log(a - 5), b], h.box(H, { upper: 1 }))
  const result = h.solve(problem, { method, start: [0.5, 0.25] })
  expect(result.status).toBe('undefined')
  expect([...result.undefinedAt]).toEqual([0.5, 0.25])
})

test('auto backs away from where F is undefined, also at the start', () => {
  const problem = h.variationalInequality(H, ([a, b]) => [Math.log(a) + 12, 1 - 1e-3 / Math.sqrt(b)], h.orthant(H))
  for (const start of [
    [100, 100],
    [0, 0],
  ]) {
    const { status, solution } = h.solve(problem, { start, tolerance: 1e-12 })
    expect(status).toBe('solved')
    expect(solution[0] / Math.exp(-12)).toBeCloseTo(1, 5)
    expect(solution[1] / 1e-6).toBeCloseTo(1, 5)
  }
})

test('an unbounded problem, and a step that is too long, diverge', () => {
  expect(h.solve(h.variationalInequality(H, () => [-1, 0], h.orthant(H))).status).toBe('diverged')
  const result = h.solve(h.variationalInequality(H, toward), { method: h.extragradient({ step: 5 }) })
  expect(result.status).toBe('diverged')
  expect(H.norm(result.solution)).toBeLessThan(1e3)
})

test('maps that have no point in common with the solutions stall the run', () => {
  const result = h.solve(h.withFixedPoints(h.variationalInequality(H, toward), [h.demicontractive(h.ball(H).project)]))
  expect(result.status).toBe('stalled')
  expect(result.message).toMatch(/in common/)
})

test('a tolerance below rounding stalls at a good point', () => {
  const result = h.solve(
    h.variationalInequality(H, ([a, b]) => [a * a * a - 2, Math.exp(b) - 3 - a]),
    { tolerance: 1e-20 },
  )
  expect(result.status).toBe('stalled')
  expect(result.message).toMatch(/loosen/)
  expect(result.solution[0]).toBeCloseTo(Math.cbrt(2), 14)
})

test('limits and interruption give the best point so far', async () => {
  const problem = h.variationalInequality(H, toward)
  const signal = { aborted: false }
  const interrupt = ({ iteration }) => {
    signal.aborted = iteration >= 50
  }
  const endings = {
    'iteration-limit': h.solve(problem, { ...slow, maxIterations: 50 }),
    'time-limit': h.solve(problem, { ...slow, timeLimit: 0.2 }),
    interrupted: await h.solveAsync(problem, { ...slow, signal, trace: interrupt }),
  }
  for (const [status, result] of Object.entries(endings)) {
    expect(result.status).toBe(status)
    expect(H.distance(result.solution, H.vector([1, 2]))).toBeLessThan(1)
  }
  expect(endings['iteration-limit'].iterations).toBe(50)
})

test('evaluations are counted exactly, and tracing changes nothing', () => {
  let calls = 0
  const F = ([a, b]) => {
    calls++
    return [a ** 3 + b - 1, b - a]
  }
  const problem = h.variationalInequality(H, F)
  const { seconds: _, ...plain } = h.solve(problem)
  expect(plain.evaluations).toBe(calls)
  const rows = []
  expect(h.solve(problem, { trace: (row) => rows.push(row) })).toMatchObject(plain)
  expect(rows.map(({ iteration }) => iteration)).toEqual(rows.map((_, k) => k + 1))
  expect(rows.at(-1).residual).toBe(plain.residual)
})

test('a copy of a library set with a projection of its own is taken as stated', () => {
  const set = { ...h.orthant(H), project: h.box(H, { lower: 0, upper: 0.5 }).project }
  expect([...h.solve(h.variationalInequality(H, toward, set)).solution]).toEqual([0.5, 0.5])
})

test('a callback may reuse its output, spoil its argument, or keep it', () => {
  const out = new Float64Array(2)
  const reusing = (x) => {
    out.set(toward(x))
    x.fill(Number.NaN)
    return out
  }
  expect(H.distance(h.solve(h.variationalInequality(H, reusing)).solution, H.vector([1, 2]))).toBeLessThan(1e-8)
  const kept = []
  const keeping = (x) => kept.push([x, x.slice()]) && toward(x)
  h.solve(h.variationalInequality(H, keeping, h.ball(H)), { method: 'extragradient' })
  for (const [x, copy] of kept) expect(x).toEqual(copy)
  expect(() => h.solve(h.variationalInequality(H, () => [1]))).toThrow('the value of F must be a list of 2 numbers')
})

test('a stationary point is not solved if the search for a better one is cut short', async () => {
  const { problem } = read('{ variables: [a, b], maximize: a * b^2, set: [nonnegative, 2 a + 5 b <= 30] }')
  const { status, message } = await h.solveAsync(problem, { signal: { aborted: true } })
  expect([status, message]).toEqual(['interrupted', expect.stringContaining('stationary')])
})
