import {
  ball,
  fredholmOperator,
  halfSpace,
  intersection,
  L2,
  orthant,
  solve,
  variationalInequality,
  volterraOperator,
} from 'hilbert-ts'
import { checkAdjoint, checkProjection, checkSpace, elements } from 'hilbert-ts/laws'
import { describe, expect, it } from 'vitest'
import { L2OnPanels } from '../../src/space/function/lebesgue.js'
import { beyondPanels } from '../../src/space/function/panel/beyond.js'
import { reachingFurther } from '../../src/space/function/panel/unbounded.js'
import { cutOffWarning } from '../../src/space/function/resolution.js'

const { exp, PI, sqrt } = Math
const [half, line] = [
  [0, Infinity],
  [-Infinity, Infinity],
]
const [decay, bell] = [(t) => exp(-t), (t) => exp(-t * t)]
const integral = (H, f) => H.inner(H.sample(f), H.vector(1))
const pointwiseProblem = (H, F, set) => variationalInequality(H, (x) => x.map((v, i) => F(v, H.nodes[i])), set)

describe('L² on an unbounded interval', () => {
  it.each([
    [half, decay, 1, 2],
    [half, (t) => exp(-t / 1000), 1e3, 2e9],
    [half, (t) => exp(-1000 * t), 1e-3, 2e-9],
    [half, (t) => t ** 5 * exp(-t), 120, 5040],
    [half, (t) => (1 + t) ** -5, 1 / 4, 1 / 12],
    [[-Infinity, 2], exp, exp(2), 2 * exp(2)],
    [line, bell, sqrt(PI), sqrt(PI) / 2],
    [line, (t) => bell(t - 300), sqrt(PI), 90000.5 * sqrt(PI)],
    [line, (t) => exp(t) / (1 + exp(t)) ** 2, 1, PI ** 2 / 3],
  ])('finds the scale of a weight on %j: %s', (interval, weight, mass, secondMoment) => {
    const H = L2({ interval, weight })
    expect(integral(H, () => 1) / mass).toBeCloseTo(1, 13)
    expect(integral(H, (t) => t * t) / secondMoment).toBeCloseTo(1, 12)
  })

  it.each([
    [{ interval: half }, decay, 1],
    [{ interval: half }, (t) => exp(-t / 1000), 1000],
    [{ interval: half, scale: 1e-3 }, (t) => exp(-1000 * t), 1e-3],
    [{ interval: line }, (t) => 1 / (1 + t * t), PI],
    [{ interval: line, breakpoints: [3] }, (t) => exp(-Math.abs(t - 3)), 2],
    [{ interval: half, weight: exp }, (t) => exp(-2 * t), 1],
    [{ interval: line, weight: (t) => 1 + t * t }, bell, 1.5 * sqrt(PI)],
  ])('integrates what decays in %j: %s', (options, f, value) => {
    expect(integral(L2(options), f) / value).toBeCloseTo(1, 12)
  })

  it('converges at the order of the rule', () => {
    const error = (options, f) => Math.abs(integral(L2({ interval: half, ...options }), f) - 1)
    const [coarse, fine] = [1000, 2000].map((nodes) => error({ nodes, weight: decay, rule: 'trapezoid' }, (t) => t))
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1)
    // Exponential convergence: twice the nodes, nearly twice the digits.
    const digits = [64, 128, 256].map((nodes) => -Math.log10(error({ nodes }, (t) => (1 + t) ** -2)))
    expect(Math.min(digits[1] / digits[0], digits[2] / digits[1])).toBeGreaterThan(1.7)
    expect(error({ weight: decay, rule: 'clenshaw-curtis' }, (t) => t)).toBeLessThan(1e-14)
  })

  it('evaluates and integrates up to any point, in plain dt', () => {
    const H = L2({ interval: half, weight: decay })
    const V = volterraOperator(H)
    const running = V(H.sample(decay))
    for (const t of [0, 0.7, 30, 1e6, Infinity]) expect(H.evaluate(running, t)).toBeCloseTo(1 - exp(-t), 12)
    expect(H.evaluate(V.adjoint(H.sample((t) => t)), 2)).toBeCloseTo(3, 10)
    // The adjoint divides by the weight, so it is right far out only if no panel spans too much of its fall.
    expect(H.evaluate(V.adjoint(H.vector(1)), 50)).toBeCloseTo(1, 6)
    const K = fredholmOperator(H, { kernel: (t, s) => t * exp(-s) })
    expect(H.evaluate(K(H.sample((s) => s * s)), 3)).toBeCloseTo(6, 11)
    expect(() => H.evaluate(running, -1e-3)).toThrow(/t must be in/)
  })

  it.each([
    [{ interval: half, weight: decay }, 2],
    [{ interval: line, weight: bell, nodes: 256 }, sqrt(PI) / 2],
    [{ interval: [-40, 40], weight: bell, nodes: 512 }, sqrt(PI) / 2],
  ])('solves for a function that grows where the weight vanishes, in %j', (options, square) => {
    const H = L2(options)
    const { status, solution, warnings } = solve(pointwiseProblem(H, (x, t) => x ** 3 + x - t ** 3 - t))
    expect([status, warnings]).toEqual(['solved', []])
    expect([H.evaluate(solution, 2), H.norm(solution) ** 2]).toEqual([expect.closeTo(2, 7), expect.closeTo(square, 7)])
  })

  it('certifies a solution that underflows on its way to 0', () => {
    const H = L2({ interval: half })
    const { status, solution } = solve(pointwiseProblem(H, (x, t) => x - exp(-30 * t)))
    expect(H.sample((t) => exp(-30 * t)).some((value) => value > 0 && value < 1e-308)).toBe(true)
    expect([status, H.norm(solution) ** 2]).toEqual(['solved', expect.closeTo(1 / 60, 9)])
  })

  it('runs Algorithm 3.2, and obeys the laws', () => {
    const H = L2({ interval: half, weight: decay, nodes: 64 })
    const problem = pointwiseProblem(H, (x, t) => x - t, ball(H))
    const { status, solution } = solve(problem, { method: 'halpern-subgradient', tolerance: 1e-3 })
    expect([status, H.evaluate(solution, 2)]).toEqual(['solved', expect.closeTo(Math.SQRT2, 1)])
    for (const K of [H, L2({ interval: line, nodes: 64 }), L2({ interval: [-40, 40], weight: bell, nodes: 64 })]) {
      expect(checkSpace(K, elements(K), { runs: 20 }).ok).toBe(true)
      expect(checkProjection(orthant(K), elements(K), { runs: 20 }).ok).toBe(true)
    }
    expect(checkAdjoint(volterraOperator(H), elements(H), { runs: 20 }).ok).toBe(true)
  })

  it('projects on several constraints where the weight underflows', () => {
    const H = L2({ interval: [-40, 40], weight: bell, nodes: 400, breakpoints: [0, 1] })
    const ramp = H.sample((t) => t)
    const offset = (exp(-1) - sqrt(PI) * 0.157299207050285) / 2 // ∫ (t − 1)⁺ w dt, with erfc 1
    const set = intersection(
      orthant(H),
      halfSpace(H, { normal: H.vector(1), offset }),
      halfSpace(H, { normal: ramp, offset: 5 }),
    )
    const y = set.project(ramp)
    expect([0.5, 2, 30].map((t) => H.evaluate(y, t))).toEqual([0, 1, 29].map((value) => expect.closeTo(value, 9)))
  })

  it('notices what lies beyond its panels, and can reach further', () => {
    const H = L2({ interval: half })
    const warningOf = (K, f) => cutOffWarning(K, K.sample(f), 1e-8)
    expect(warningOf(H, (t) => 1 / (1 + t))).toBeUndefined()
    expect(warningOf(H, (t) => 1 / sqrt(1 + t))).toMatch(/not died away/)
    expect(warningOf(L2({ interval: half, weight: decay }), (t) => exp(t / 2))).toMatch(/not died away/)
    expect(warningOf(L2({ interval: [-40, 40], weight: bell }), (t) => exp(5 * t))).toMatch(/weight underflows/)
    const { edges } = H.quadrature
    const [left, right] = beyondPanels(H, (i) => H.nodes[i] ** -2)
    expect([left, Math.round(right * edges.at(-1))]).toEqual([0, expect.toSatisfy((ratio) => ratio >= 1 && ratio <= 2)])
    const further = L2OnPanels(reachingFurther(edges, { interval: half }), { interval: half })
    const missing = (K) => 2 - integral(K, (t) => (1 + t) ** -1.5)
    expect(missing(H) / missing(further)).toBeCloseTo(4, 0)
  })

  it.each([
    [{ interval: [Infinity, Infinity] }, /interval\[0\] must be a finite/],
    [{ interval: half, scale: 0 }, /scale must be a positive/],
    [{ interval: [0, 1], scale: 2 }, /scale is for an unbounded interval/],
    [{ interval: half, weight: (t) => 5 - t }, /weight\(5\.\d+\) must be a positive/],
    [{ interval: line, weight: (t) => bell(t - 1e7) }, /put a breakpoint where it is largest/],
    [{ interval: [0, 2], weight: (t) => Math.max(0, 1 - t) }, /must be a positive/],
    [{ interval: [0, 1], weight: (t) => t * t, rule: 'trapezoid' }, /weight\(0\) must be a positive/],
  ])('refuses %j', (options, message) => {
    expect(() => L2(options)).toThrow(message)
  })
})
