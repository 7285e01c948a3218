import * as h from 'hilbert-ts'
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { namedMethods } from '../../src/method/catalogue.js'
import { nashCournot } from '../generated/classics.mjs'
import { byQuadprog } from '../generated/peers.mjs'
import { dot, times } from '../generated/random.mjs'
import { take } from '../support/lists.js'

const { P, Q, q, A, b } = nashCournot(6, 15)
const H = h.euclidean(6)
const C = h.polyhedron(H, { A, b })
const quadratic = h.quadraticBifunction(H, { P, Q, q })
const solution = H.vector(byQuadprog({ H: Matrix.add(P, Q).to2DArray(), c: q, A, b }))
const L = new SingularValueDecomposition(Matrix.sub(P, Q)).norm2
const problems = {
  quadratic: h.equilibrium(H, quadratic, C),
  'general bifunction': h.equilibrium(H, { value: quadratic.value, subgradient: quadratic.subgradient }, C),
  'variational inequality': h.variationalInequality(H, (x) => quadratic.subgradient(x, x), C),
}

test('the Nash–Cournot problem has active constraints', () => {
  expect(times(A, solution).filter((value, i) => value > b[i] - 1e-9).length).toBeGreaterThan(2)
})

describe.each(Object.keys(namedMethods).filter((name) => name !== 'cq'))('%s', (method) => {
  const isAnchored = namedMethods[method].nearest
  const tolerance = isAnchored ? 1e-3 : 1e-9

  test.each(Object.keys(problems))('finds its own step and solves the %s', (kind) => {
    const result = h.solve(problems[kind], { method, tolerance, start: H.vector(1) })
    expect(result.status).toBe('solved')
    expect(H.distance(result.solution, solution)).toBeLessThan(30 * tolerance)
    expect(C.contains(result.solution)).toBe(true)
  })

  test('solves a mixed inequality, whose solution is a soft threshold clipped to a box', () => {
    const R = h.euclidean(4)
    const smooth = h.variationalInequality(
      R,
      h.affineOperator(R, { matrix: Matrix.eye(4).to2DArray(), offset: [-3, 0.5, 2, -1.5] }),
      h.box(R, { lower: -5, upper: 1.5 }),
    )
    const result = h.solve(h.withPenalty(smooth, h.l1Penalty(R, { weight: 1 })), { method, tolerance })
    expect(result.status).toBe('solved')
    expect(R.distance(result.solution, R.vector([1.5, 0, -1, 0.5]))).toBeLessThan(10 * tolerance)
  })

  // This F is only pseudomonotone, so it has no resolvent on all of H.
  test.runIf(method !== 'douglas-rachford')('solves a multivalued inequality', () => {
    // F(x) = [1, 2] · (x − p): every selection points the same way, so the solution is the projection of p.
    const R = h.euclidean(2)
    const away = (x) => R.subtract(x, R.vector([3, 4]))
    const nearest = (x, u) =>
      R.scale(Math.min(2, Math.max(1, R.inner(u, away(x)) / R.inner(away(x), away(x)))), away(x))
    const problem = h.multivaluedInequality(
      R,
      { select: (x) => R.scale(x[0] > 0.6 ? 1 : 2, away(x)), nearest },
      h.ball(R),
    )
    const result = h.solve(problem, { method, tolerance, start: [-1, 0] })
    expect(result.status).toBe('solved')
    expect(R.distance(result.solution, R.vector([0.6, 0.8]))).toBeLessThan(10 * tolerance)
  })

  test('gives the same bits in solve, in iterate, and in two interleaved runs', () => {
    const problem = h.variationalInequality(H, h.affineOperator(H, { matrix: P, offset: q }), C)
    const made = namedMethods[method].create({ step: 0.01 })
    const [first, other, second] = [1, -3, 1].map((start) => h.iterate(problem, made, H.vector(start)))
    const alone = take(first, 21)
    const copies = alone.map(({ x }) => x.slice())
    const interleaved = alone.map(() => [other.next(), second.next()][1].value)
    expect(interleaved).toEqual(alone)
    expect(alone.map(({ x }) => x)).toEqual(copies)
    const tolerance = H.distance(alone[3].x, alone[2].x)
    const { solution: x, iterations } = h.solve(problem, {
      method: made,
      start: H.vector(1),
      stop: 'change',
      tolerance,
    })
    expect(x).toEqual(alone[iterations].x)
  })
})

describe('each step is the published one, recomputed with quadprog', () => {
  const [lambda, alpha] = [1 / (2 * L), (k) => 1 / (3 * k + 2)]
  const x0 = H.vector([2, -1, 3, 0, 1, -2])
  const slope = (x, y) => H.vector(q.map((value, i) => value + dot(P[i], x) + dot(Q[i], H.combine(2, y, -1, x))))
  const hessian = Matrix.eye(6)
    .add(Matrix.mul(Q, 2 * lambda))
    .to2DArray()
  const prox = (a, c, rows = { A, b }) =>
    H.vector(byQuadprog({ H: hessian, c: [...H.combine(lambda, slope(a, H.zero), -1, c)], ...rows }))
  const project = (z) => H.vector(byQuadprog({ H: Matrix.eye(6).to2DArray(), c: [...H.scale(-1, z)], A, b }))
  const anchored = (z, k) => H.combine(alpha(k), x0, 1 - alpha(k), z)
  const contracted = (x, y, gap, gamma) => {
    const d = H.linearCombination([1, -1, -lambda], [x, y, gap])
    return H.combine(1, x, (-gamma * H.inner(H.subtract(x, y), d)) / H.inner(d, d), d)
  }
  const onHalfSpace = (x) => {
    const y = prox(x, x)
    const normal = H.linearCombination([1, -lambda, -1], [x, slope(x, y), y])
    return prox(y, x, { A: [[...normal]], b: [H.inner(normal, y)] })
  }
  const F = (x) => slope(x, x)
  const steps = {
    'halpern-subgradient': (x, k, y = prox(x, x)) => anchored(contracted(x, y, H.subtract(slope(x, y), F(y)), 1), k),
    extragradient: (x) => prox(prox(x, x), x),
    'subgradient-extragradient': onHalfSpace,
    'halpern-extragradient': (x, k) => anchored(onHalfSpace(x), k),
    'extragradient-viscosity': (x, k) => anchored(prox(prox(x, x), x), k),
    'halpern-projection': (x, k, y = project(H.combine(1, x, -lambda, F(x)))) =>
      anchored(contracted(x, y, H.subtract(F(x), F(y)), 1.5), k),
  }

  test.each(Object.keys(steps))('%s', (name) => {
    const { create, nearest } = namedMethods[name]
    const states = take(
      h.iterate(problems.quadratic, create(nearest ? { step: lambda, alpha } : { step: lambda }), x0),
      8,
    )
    for (let k = 0; k < 7; k++) expect(H.distance(states[k + 1].x, steps[name](states[k].x, k))).toBeLessThan(1e-9)
  })

  test('golden-ratio', () => {
    const phi = 1.4
    const states = take(h.iterate(problems.quadratic, h.goldenRatio({ step: 0.5, firstStep: lambda, phi }), x0), 12)
    let [before, x, last, theta] = [x0, project(H.combine(1, x0, -lambda, F(x0))), lambda, 1]
    for (let k = 1, average = x; k < 12; k++) {
      expect(H.distance(states[k].x, x)).toBeLessThan(1e-9)
      const local = (phi * theta * H.distance(x, before) ** 2) / (4 * last * H.distance(F(x), F(before)) ** 2)
      const step = Math.min((1 / phi + 1 / phi ** 2) * last, local, 0.5)
      average = H.combine((phi - 1) / phi, x, 1 / phi, average)
      ;[before, x, theta, last] = [x, project(H.combine(1, average, -step, F(x))), (phi * step) / last, step]
    }
  })
})

describe('the lemmas hold along real runs', () => {
  const square = (x, y) => H.distance(x, y) ** 2

  test.each(['quadratic', 'general bifunction'])('Algorithm 3.2 on the %s', (kind) => {
    const lambda = 1 / (2 * L)
    const states = take(h.iterate(problems[kind], h.halpernSubgradient({ step: lambda }), H.vector(3)), 200)
    states.slice(1).forEach(({ z, rho, epsilon }, k) => {
      const { x } = states[k]
      const inexactness = kind === 'quadratic' ? 0 : 2 * rho * epsilon
      expect(square(z, solution)).toBeLessThanOrEqual(square(x, solution) - square(z, x) + inexactness + 1e-12)
      expect(rho).toBeGreaterThanOrEqual((1 - lambda * L) / (1 + lambda * L) ** 2)
      expect(rho * epsilon).toBeLessThanOrEqual((1 / (k + 2)) ** 3)
    })
  })

  const R = h.euclidean(3)
  const line = h.variationalInequality(R, ([a, b]) => [a + b - 2, a + b - 2, 0])
  const common = h.withFixedPoints(line, [
    h.demicontractive(h.box(R, { lower: [-Infinity, 0, -Infinity] }).project),
    h.demicontractive(([a, b, c]) => [a, b, 3 - 2 * c], 1 / 3),
  ])

  test('Algorithm 4.1 never moves away from a common solution in its last step', () => {
    for (const { x, p } of take(h.iterate(common, h.halpernSubgradient({ step: 0.25 }), [3, -4, 5]), 300)) {
      for (const known of [R.vector([2, 0, 1]), R.vector([-1, 3, 1])])
        expect(R.distance(x, known)).toBeLessThanOrEqual(R.distance(p, known) + 1e-14)
    }
  })

  test.each(['halpern-subgradient', 'extragradient-viscosity'])(
    '%s goes on from a start that solves the EP but is not fixed',
    (method) => {
      const result = h.solve(common, { method, start: [1, 1, 5], tolerance: 1e-3 })
      expect(result.status).toBe('solved')
      expect(R.distance(result.solution, R.vector(1))).toBeLessThan(1e-3)
    },
  )

  test('from such a start, the step that it finds does not depend on the units of F', () => {
    const [plain, ...scaled] = [1, 2 ** -100, 2 ** 100].map((factor) => {
      const F = ([a, b]) => [factor * (a + b - 2), factor * (a + b - 2), 0]
      const problem = h.withFixedPoints(h.variationalInequality(R, F), [
        h.demicontractive(h.box(R, { upper: [0, 9, 9] }).project),
      ])
      return h.solve(problem, { method: 'halpern-subgradient', start: [1, 1, 0], tolerance: 1e-3 })
    })
    expect(R.distance(plain.solution, R.vector([0, 2, 0]))).toBeLessThan(1e-2)
    for (const { status, solution } of scaled) expect([status, solution]).toEqual(['solved', plain.solution])
  })

  test('a method that ignores maps is refused', () => {
    expect(() => h.solve(common, { method: 'extragradient' })).toThrow(
      /fixed-point maps; use one of auto, halpern-subgradient/,
    )
    expect(() => h.solve(common, { method: h.halpernSubgradient({ omega: 0.4 }) })).toThrow(
      /omega must be in \(0, 0.33/,
    )
  })
})

test.each(Object.keys(namedMethods).filter((name) => namedMethods[name].nearest))(
  '%s finds the solution nearest the start',
  (method) => {
    const space = h.L2({ interval: [0, 1], breakpoints: [0.5], nodes: 32 })
    const problem = h.variationalInequality(
      space,
      space.pointwise((v) => Math.max(0, v)),
      h.ball(space),
    )
    const result = h.solve(problem, {
      method,
      nearest: true,
      tolerance: 1e-3,
      start: space.sample((t) => 5 * Math.sin(2 * Math.PI * t)),
    })
    expect(result.status).toBe('solved')
    expect(
      space.distance(
        result.solution,
        space.sample((t) => 2 * Math.min(0, Math.sin(2 * Math.PI * t))),
      ),
    ).toBeLessThan(5e-3)
  },
)

test('α₀ = 1 does not pass for convergence', () => {
  const method = h.halpernSubgradient({ step: 1 / (2 * L), alpha: (k) => 1 / (25 * k + 1) })
  const result = h.solve(problems.quadratic, { method, stop: 'change', tolerance: 1e-3, start: H.vector(1) })
  expect(result.status).toBe('stopped')
  expect(result.iterations).toBeGreaterThan(5)
  expect(result.warnings[0]).toMatch(/alpha is 1 at k = 0/)
})

test("a caller's method runs on the same driver, and the vectors it saw are never overwritten", () => {
  const seen = []
  const projectedGradient = {
    name: 'projected-gradient',
    initial: ({ start }) => ({ x: start }),
    step: (oracle, { x }) => {
      seen.push([x, x.slice()])
      return { x: oracle.prox(x, x, 0.02).y }
    },
  }
  const result = h.solve(problems['variational inequality'], { method: projectedGradient })
  expect(result).toMatchObject({ status: 'solved', method: 'projected-gradient' })
  expect(H.distance(result.solution, solution)).toBeLessThan(1e-6)
  for (const [x, copy] of seen) expect(x).toEqual(copy)
})

test('bad parameters are named', () => {
  expect(() => h.extragradient({ step: -1 })).toThrow('extragradient: step must be a positive number')
  expect(() => h.extragradient({ alpha: 1 })).toThrow('unknown option "alpha"')
  expect(() => h.solve(problems.quadratic, { method: h.extragradient({ step: (k) => 1 / k }) })).toThrow(
    'step at k = 0',
  )
  expect(() => h.solve(problems.quadratic, { method: 'newton' })).toThrow('unknown method "newton"')
  expect(() => h.solve(problems.quadratic, { start: [1] })).toThrow('start must be a list of 6 numbers')
  expect(() => h.quadraticBifunction(H, { P, Q: Matrix.mul(Q, -1).to2DArray() })).toThrow('positive semidefinite')
})
