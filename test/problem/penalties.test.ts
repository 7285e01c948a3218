import {
  ball,
  box,
  euclidean,
  H1,
  halfSpace,
  huberPenalty,
  intersection,
  L2,
  l1Ball,
  l1Penalty,
  normPenalty,
  orthant,
  polyhedron,
  separablePenalty,
  sequenceSpace,
  simplex,
  solve,
  variationalInequality,
  wholeSpace,
  withPenalty,
} from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { openPenaltyProx } from '../../src/problem/prox/penalty-prox.js'
import { openWorkspace, plainWorkspace } from '../../src/space/workspace.js'
import { separableSet } from '../set/support.js'
import { expectNear } from '../support/closeness.js'
import { seededNoise } from '../support/noise.js'

const { noise } = seededNoise()

const R3 = euclidean(3)

describe('proximal maps', () => {
  it('have their closed forms', () => {
    const x = R3.vector([3, -0.5, -2])
    expectNear(R3, l1Penalty(R3).prox(x, 1), [2, 0, -1], 0)
    expectNear(
      R3,
      l1Penalty(euclidean(3, { weights: [2, 4, 1] }), { weight: [1, 1, 0] }).prox(x, 1),
      [2.5, -0.25, -2],
      0,
    )
    expectNear(R3, huberPenalty(R3).prox(x, 1), [2, -0.25, -1], 0)
    expect(normPenalty(sequenceSpace(), { weight: 2 }).prox([6, 8], 2.5)).toEqual([3, 4])
    expect([l1Penalty(R3).value(x), huberPenalty(R3).value(x)]).toEqual([5.5, 4.125])
  })

  it('are integrals in L², whatever the mesh', () => {
    const H = L2({ interval: [0, 1], breakpoints: [0.5] })
    const x = H.sample((t) => t)
    expect(l1Penalty(H).value(x)).toBeCloseTo(0.5, 14)
    expectNear(
      H,
      l1Penalty(H).prox(x, 0.5),
      H.sample((t) => Math.max(0, t - 0.5)),
    )
  })

  it('of a copy are those that it states, and not those of the original', () => {
    const g = l1Penalty(R3)
    const doubled = { ...g, value: (x) => 2 * g.value(x), prox: (x, step) => g.prox(x, 2 * step) }
    const problem = variationalInequality(R3, (x) => R3.subtract(x, R3.vector([5, 1, -3])))
    expectNear(R3, solve(withPenalty(problem, doubled)).solution, [3, 0, -1], 1e-7)
  })

  it('are refused where their formula does not hold', () => {
    expect(() => l1Penalty(H1({ interval: [0, 1] }))).toThrow(/does not couple coordinates/)
    expect(() => l1Penalty(R3, { weight: [1, -1, 1] })).toThrow(/weight\[1\]/)
    expect(() => huberPenalty(R3, { threshold: 0 })).toThrow(/threshold/)
  })
})

describe('the prox step on a set', () => {
  const H = euclidean(6, { weights: [1, 2, 3, 1, 2, 3] })
  const rows = (count) => Array.from({ length: count }, () => noise(H))
  const bounds = box(H, { lower: [-1, -1, 0, 0.1, -1, -2], upper: [1, 1, 1, 1, 0, -0.1] })
  const sets = {
    wholeSpace: wholeSpace(H),
    box: bounds,
    simplex: simplex(H),
    halfSpace: halfSpace(H, { normal: noise(H), offset: -1 }),
    polyhedron: polyhedron(H, { A: rows(9), b: 0.5, Aeq: rows(1), beq: 0.1 }),
    cone: polyhedron(H, { A: rows(8), b: 0 }),
    cutBox: intersection(bounds, polyhedron(H, { A: rows(3), b: 0.5 })),
    ball: ball(H, { center: noise(H) }),
    ballAndOrthant: intersection(ball(H), orthant(H)),
    l1Ball: l1Ball(H),
    ellipsoid: separableSet(
      H,
      (v) => (v - 0.3) ** 2,
      (v) => 2 * (v - 0.3),
      1,
    ),
  }
  const penalties = {
    l1: l1Penalty(H, { weight: [1, 2, 1, 0, 1, 0.5] }),
    huber: huberPenalty(H, { threshold: 0.2 }),
    norm: normPenalty(H),
    hinge: separablePenalty(H, { value: (v) => Math.max(0, v), prox: (v, step) => v - Math.max(0, Math.min(step, v)) }),
  }

  describe.each(Object.entries(penalties))('of %s', (_name, penalty) => {
    it.each(Object.entries(sets))('meets its optimality conditions on %s', (_kind, set) => {
      const work = openWorkspace(H)
      const prox = openPenaltyProx(penalty, set, work)
      for (const step of [1, 1, 1, 1e-3, 1e3, 1e3, 1]) {
        const z = noise(H, 1 + step)
        const { y, s } = prox(z, step)
        const normal = H.linearCombination([1, -1, -step], [z, y, s()])
        expect(set.contains(y.slice())).toBe(true)
        expect(H.distance(penalty.prox(H.combine(1, y, step, s()), step), y)).toBeLessThan(1e-12 * (1 + step))
        expect(H.distance(set.project(H.add(y, normal)), y)).toBeLessThan(1e-12 * (1 + step))
        work.recycle(undefined)
      }
    })
  })

  it.each([1e9, 1e30])('of ℓ¹ finds the corner of a degenerate set from a distance of %d', (far) => {
    const rows = { Aeq: [R3.vector(1), R3.vector(2)], beq: [1, 2] }
    const set = intersection(box(R3, { lower: -1, upper: 2 }), polyhedron(R3, rows))
    const { y, s } = openPenaltyProx(
      l1Penalty(R3),
      set,
      plainWorkspace(R3),
    )(R3.vector([5 * far, far / 2, -4 * far]), far)
    expectNear(R3, y, [2, 0, -1])
    expect([s()[0], s()[2]]).toEqual([1, -1])
  })

  it('has the subgradient that balances the step at an apex', () => {
    // The step is 0 if the positive part of z is shorter than 1. Then ‖s‖ ≤ 1 and z ≤ s.
    const z = R3.vector([0.3, 0.7, -2])
    const { y, s } = openPenaltyProx(normPenalty(R3), orthant(R3), plainWorkspace(R3))(z, 1)
    expect(R3.norm(y)).toBe(0)
    expect(R3.norm(s())).toBeLessThan(1 + 1e-12)
    expect(Math.max(...R3.subtract(z, s()))).toBeLessThan(1e-12)
  })

  it('solves a mixed inequality on a polyhedron with exact zeros', () => {
    const set = polyhedron(R3, { Aeq: [[1, 1, 1]], beq: 2 })
    const problem = variationalInequality(R3, (x) => R3.subtract(x, R3.vector([5, 1, -1])), set)
    const { status, solution } = solve(withPenalty(problem, l1Penalty(R3)), { tolerance: 1e-11 })
    expect([status, solution[1]]).toEqual(['solved', 0])
    expectNear(R3, solution, [3, 0, -1], 1e-10)
  })
})
