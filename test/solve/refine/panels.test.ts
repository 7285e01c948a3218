import { ball, L2, orthant, solve, solveRefined, solveRefinedAsync, variationalInequality } from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { seededRandom } from '../../../src/linalg/random.js'
import { nearestTo } from '../../support/solving.js'

const unit = { interval: [0, 1] }

/** The problem whose solution is the projection of f. */
const projecting = (f, setOf) => (H) => ({ problem: nearestTo(H, H.sample(f), setOf?.(H)) })

/** Measured between the nodes too, on a mesh that knows where the kinks are. */
function trueError({ space, solution }, exact, kinks = []) {
  const H = L2({ ...unit, breakpoints: [...space.quadrature.edges, ...kinks] })
  return H.distance(
    H.sample(exact),
    H.sample((t) => space.evaluate(solution, t)),
  )
}

describe('solveRefined', () => {
  it('resolves an oscillation', () => {
    const wave = (t) => Math.cos(400 * t)
    const result = solveRefined(unit, projecting(wave), { tolerance: 1e-10 })
    expect([result.status, result.warnings]).toEqual(['solved', []])
    expect(result.discretizationError).toBeLessThan(1e-10)
    expect(trueError(result, wave)).toBeLessThan(1e-10)
  })

  it('reaches a kink cheaply, also one that hides beside an edge', () => {
    for (const kink of [1e-4, 0.5001, 1 - 1e-5, ...Array.from({ length: 10 }, seededRandom(2))]) {
      const result = solveRefined(
        unit,
        projecting((t) => t - kink, orthant),
        { tolerance: 1e-10 },
      )
      expect(result.status).toBe('solved')
      expect(result.space.dimension).toBeLessThan(4000)
      expect(trueError(result, (t) => Math.max(0, t - kink), [kink])).toBeLessThan(1e-10)
    }
  })

  it.each(['clenshaw-curtis', 'trapezoid'])('refines the rule %s', (rule) => {
    const result = solveRefined({ ...unit, rule }, projecting(Math.sqrt), { tolerance: 1e-6 })
    expect(result.status).toBe('solved')
    expect(trueError(result, Math.sqrt)).toBeLessThan(1e-6)
  })

  it('keeps the start as the anchor of nearest, and settles on one of many solutions without it', () => {
    const pose = (H) => ({
      problem: variationalInequality(
        H,
        H.pointwise((v) => Math.max(0, v)),
        ball(H),
      ),
      start: H.sample((t) => Math.sin(5 * t)),
    })
    const result = solveRefined(unit, pose, { nearest: true })
    expect(trueError(result, (t) => Math.min(0, Math.sin(5 * t)), [Math.PI / 5])).toBeLessThan(1e-6)
    expect([result.status, solveRefined(unit, pose).status]).toEqual(['solved', 'solved'])
  })

  it('is not solved where the nodes or the digits run out', () => {
    const full = solveRefined(
      unit,
      projecting((t) => Math.cos(400 * t)),
      { maxNodes: 500 },
    )
    expect([full.status, full.message]).toEqual(['stalled', expect.stringContaining('limit of 500 nodes')])
    expect(full.space.dimension).toBeLessThanOrEqual(500)
    const jump = projecting((t) => (t > 0.3 ? 1 : 0))
    expect(solveRefined(unit, jump, { tolerance: 1e-10 }).status).toBe('stalled')
    expect(solveRefined({ ...unit, breakpoints: [0.3] }, jump, { tolerance: 1e-10 }).status).toBe('solved')
  })

  it('shares its limits and its trace among the meshes', async () => {
    const pose = projecting((t) => t - 0.3, orthant)
    const seen = []
    const whole = solveRefined(unit, pose, { trace: ({ iteration }) => seen.push(iteration) })
    expect(seen).toEqual(Array.from({ length: whole.iterations }, (_, k) => k + 1))
    const maxIterations = 2
    expect(solveRefined(unit, pose, { maxIterations })).toMatchObject({
      status: 'iteration-limit',
      iterations: maxIterations,
    })
    expect(solveRefined(unit, pose, { timeLimit: 1e-9 }).status).toBe('time-limit')
    expect((await solveRefinedAsync(unit, pose)).solution).toEqual(whole.solution)
    expect((await solveRefinedAsync(unit, pose, { signal: { aborted: true } })).status).toBe('interrupted')
  })

  it('names a mistake in the call', () => {
    const pose = projecting(Math.exp)
    expect(() => solveRefined(unit, pose, { start: [1] })).toThrow(/return it from pose/)
    expect(() => solveRefined(unit, (H) => pose(H).problem)).toThrow(/pose must return/)
    expect(() => solveRefined(unit, pose, { maxNodes: 10 })).toThrow(/maxNodes/)
    expect(() => solveRefined(unit, pose, { tolerence: 1 })).toThrow(/unknown option/)
  })
})

describe('fixed nodes', () => {
  const warningsOf = (f, options) => solve(projecting(f)(L2({ ...unit, ...options })).problem).warnings

  it.each(['gauss-legendre', 'clenshaw-curtis', 'trapezoid'])('warn only when under-resolved, by %s', (rule) => {
    expect(warningsOf((t) => Math.cos(400 * t), { rule })).toEqual([expect.stringContaining('under-resolved')])
    expect(warningsOf(Math.exp, { rule })).toEqual([])
    expect(warningsOf((t) => Math.abs(t - 0.3), { rule, breakpoints: [0.3] })).toEqual([])
  })
})
