import {
  box,
  euclidean,
  H1,
  H10,
  L2,
  powerSpace,
  solve,
  solveRefined,
  structSpace,
  tupleSpace,
  variationalInequality,
  volterraOperator,
} from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { read } from '../../support/reading.js'
import { nearestTo } from '../../support/solving.js'

const unit = { interval: [0, 1] }
const points = Array.from({ length: 50 }, (_, k) => (k + 0.37) / 50)
const worstMiss = (H, x, exact) => Math.max(...points.map((t) => Math.abs(H.evaluate(x, t) - exact(t))))
const nearest = (K, target, set?) => ({ problem: nearestTo(K, target, set) })
const wave = (t) => Math.cos(400 * t)

describe('several functions', () => {
  const mixed = (H) => nearest(powerSpace(H, 2), [H.sample((t) => 1e6 * t), H.sample((t) => 1e-6 * wave(t))])

  it('judges each against its own size', () => {
    const { status, space, solution } = solveRefined(unit, mixed)
    expect(status).toBe('solved')
    expect(worstMiss(space, solution[1], (t) => 1e-6 * wave(t))).toBeLessThan(1e-14)
  })

  it('resolves a lone function in small units', () => {
    const small = (t) => 1e-10 * wave(t)
    const { status, space, solution } = solveRefined(unit, (H) => nearest(H, H.sample(small)))
    expect(status).toBe('solved')
    expect(worstMiss(space, solution, small)).toBeLessThan(1e-16)
  })

  it('names the function that fixed nodes do not resolve', () => {
    expect(solve(mixed(L2(unit)).problem).warnings).toEqual([expect.stringContaining('under-resolved in x[1]:')])
  })

  it('refines for a number that only its integral ties to the mesh, and leaves another mesh alone', () => {
    const other = L2(unit)
    const { status, solution } = solveRefined(unit, (H) => {
      const level = [H.norm(H.sample(wave)) ** 2]
      const K = structSpace({ level: euclidean(1), u: H, other })
      return nearest(K, { level: Float64Array.from(level), u: H.sample(Math.exp), other: other.sample(wave) })
    })
    expect(status).toBe('solved')
    expect(solution.level[0]).toBeCloseTo(0.5 + Math.sin(800) / 1600, 10)
    expect(solution.other.length).toBe(128)
  })

  it('does not chase the rounding in a function that is 0', () => {
    const result = solveRefined(unit, (H) => {
      const p = H.sample(Math.exp)
      const F = ([u, v]) => [u.map((e, i) => 3 * e + v[i] - p[i]), u.map((e, i) => 0.3 * e + v[i] - 0.1 * p[i])]
      return { problem: variationalInequality(tupleSpace(H, H), F) }
    })
    expect([result.status, result.space.dimension < 400]).toEqual(['solved', true])
  })

  it('refuses a problem that has no function of the mesh', () => {
    expect(() => solveRefined(unit, () => nearest(euclidean(2), Float64Array.of(1, 2)))).toThrow(
      /space that it is given/,
    )
  })
})

describe('derived values', () => {
  it('resolves a state that oscillates under a constant control', () => {
    const stateOf = (H, x) => volterraOperator(H)(x.map((u, i) => 1e-7 * u * wave(H.nodes[i])))
    const { status, space, solution } = solveRefined(unit, (H) => ({
      ...nearest(H, H.vector(2)),
      derived: (x) => [
        stateOf(H, x),
        H.inner(
          x,
          H.sample((t) => Math.sin(2 * Math.PI * t)),
        ),
      ],
    }))
    expect(status).toBe('solved')
    expect(worstMiss(space, stateOf(space, solution), (t) => (2e-7 * Math.sin(400 * t)) / 400)).toBeLessThan(1e-17)
  })

  it('names a value of the wrong shape', () => {
    const pose = (H) => ({ ...nearest(H, H.vector(2)), derived: () => [[1, 2]] })
    expect(() => solveRefined(unit, pose)).toThrow(/derived\(x\)\[0\]/)
  })
})

describe('halving', () => {
  it('meets the default tolerance under an obstacle', () => {
    const { status, space, solution, message } = solveRefined(H10(unit), (H) =>
      nearest(
        H,
        H.load(() => 8),
        box(H, { upper: 0.64 }),
      ),
    )
    expect([status, message]).toEqual(['solved', expect.stringContaining('error of the values')])
    expect(worstMiss(space, solution, (t) => 0.64 - 4 * Math.max(0, Math.abs(t - 0.5) - 0.1) ** 2)).toBeLessThan(1e-8)
  })

  it('meets it with free ends', () => {
    const exact = (t) => Math.cos(Math.PI * t)
    const { status, space, solution } = solveRefined(H1(unit), (H) =>
      nearest(
        H,
        H.load((t) => (1 + Math.PI ** 2) * exact(t)),
      ),
    )
    expect(status).toBe('solved')
    expect(worstMiss(space, solution, exact)).toBeLessThan(2e-8)
  })

  it('moves the nodes to a kink', () => {
    const { status, space, solution } = solveRefined(H10(unit), (H) => {
      const hats = H.zero.map((_, i) =>
        H.evaluate(
          H.zero.map((_, j) => Number(i === j)),
          0.3,
        ),
      )
      return nearest(H, H.riesz(hats))
    })
    expect([status, space.dimension < 2000]).toEqual(['solved', true])
    expect(worstMiss(space, solution, (t) => Math.min(0.7 * t, 0.3 * (1 - t)))).toBeLessThan(1e-8)
    expect(space.evaluate(solution, 0.3)).toBeCloseTo(0.21, 5)
  })

  it('does not give up on the order that coarse meshes show', () => {
    // The perpetual American put. Ending the prices at 5000 adds 0.005 to its value.
    const file = read(`
      space: { H1: { interval: [1, 5000], nodes: auto } }
      where: { r: 0.05, s: 0.3, g: 2 r / s^2 }
      minimize: integral(t^g * (s^2 / 2 * derivative(x)^2 + r * x^2 / t^2) / 2)
      set: x >= max(100 - t, 0)`)
    const { base, on } = file.functions
    const { status, space, solution } = solveRefined(base, on, { tolerance: 7e-5, maxNodes: 2 ** 14 })
    const g = 0.1 / 0.09
    const exercise = (100 * g) / (1 + g)
    expect(status).toBe('solved')
    expect(space.evaluate(solution, 100) - (100 - exercise) * (100 / exercise) ** -g).toBeCloseTo(0.005, 2)
  })

  it('sees early that a rectangle cannot meet it, and names a tolerance that it can', () => {
    const exact = (s, t) => Math.sin(Math.PI * s) * Math.sin(Math.PI * t)
    const square = H10({
      rectangle: [
        [0, 1],
        [0, 1],
      ],
      nodes: [7, 7],
    })
    const pose = (H) =>
      nearest(
        H,
        H.load((s, t) => 2 * Math.PI ** 2 * exact(s, t)),
      )
    const first = solveRefined(square, pose, { maxNodes: 63 ** 2 })
    expect([first.status, first.space.dimension]).toEqual(['stalled', 31 ** 2])
    const tolerance = Number(/tolerance to (\S+),/.exec(first.message)[1])
    const { status, space, solution } = solveRefined(square, pose, { maxNodes: 63 ** 2, tolerance })
    expect(status).toBe('solved')
    expect(Math.abs(space.evaluate(solution, 0.3, 0.4) - exact(0.3, 0.4))).toBeLessThan(tolerance)
  })
})
