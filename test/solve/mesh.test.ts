import fc from 'fast-check'
import {
  affineOperator,
  box,
  certify,
  extragradient,
  gradientOperator,
  H1,
  H10,
  halpernSubgradient,
  intersection,
  minimization,
  polyhedron,
  productSet,
  simplex,
  solve,
  sparseMatrix,
  tupleSpace,
  variationalInequality,
  weakOperator,
  wholeSpace,
  withDerivative,
} from 'hilbert-ts'
import { checkProjection } from 'hilbert-ts/laws'
import { describe, expect, it } from 'vitest'
import { multiply } from '../../src/linalg/matrix.js'
import { Multigrid } from '../../src/linalg/multigrid/multigrid.js'
import { seededRandom } from '../../src/linalg/random.js'
import { largest } from '../../src/linalg/vector.js'
import { covector, gramMatrix } from '../../src/space/coordinate-space.js'
import { meshOf } from '../../src/space/function/multigrid-mesh.js'
import { nearestTo, solveText } from '../support/solving.js'

const { abs, cos, cosh, exp, hypot, log, log2, max, min, PI, sin, sqrt } = Math
const interval = [0, 1]
const rectangle = [interval, interval]
const errorOf = (H, x, exact) => largest(H.subtract(x, H.sample(exact)))

function solved(problem, options) {
  const result = solve(problem, options)
  expect(result.status).toBe('solved')
  return result
}

/** The box, with the values of f on the edge of the rectangle. */
function withEdge(H, f, below = () => -1e3) {
  const isEdge = (s, t) => H.rectangle[0].includes(s) || H.rectangle[1].includes(t)
  const bound = (inner) => H.sample((s, t) => (isEdge(s, t) ? f : inner)(s, t))
  return box(H, { lower: bound(below), upper: bound(() => 1e3) })
}

/** −u″ = 8 under a lid at 0.64, which it touches on [0.4, 0.6]. */
function string(nodes) {
  const H = H10({ interval, nodes })
  const problem = nearestTo(
    H,
    H.load(() => 8),
    box(H, { upper: 0.64 }),
  )
  return { H, problem, exact: (t) => 0.64 - 4 * min(0, min(t, 1 - t) - 0.4) ** 2 }
}

describe('multigrid', () => {
  it.each([
    ['an even count of nodes', H10({ rectangle, nodes: [34, 34] })],
    ['long cells', H10({ rectangle, nodes: [200, 7] })],
    ['free edges', H1({ rectangle, nodes: [34, 22] })],
    ['an uneven mesh', H1({ interval }).onEdges(new Float64Array(300).map((_, k) => (k / 299) ** 3))],
  ])('solves around held unknowns, with %s', (_, H) => {
    const random = seededRandom(2)
    const multigrid = Multigrid.of(gramMatrix(H), meshOf(H))
    for (const share of [0.4, 0.1, 0]) {
      const held = new Uint8Array(H.dimension).map((_, k) => (k < share * H.dimension && k % 7 > 0 ? 1 : 0))
      const x = H.zero.map((_, k) => (held[k] ? 0 : random()))
      const found = H.vector(0)
      multigrid.hold(held)
      expect(multigrid.solve(multiply(gramMatrix(H), x), found, { residual: 1e-22 })).toBeGreaterThan(0)
      expect(H.distance(found, x)).toBeLessThan(1e-8 * H.norm(x))
    }
  })
})

describe('auto on a mesh', () => {
  it('finds the string under a lid in as many steps on any mesh', () => {
    for (const nodes of [49, 1999, 9999]) {
      const { H, problem, exact } = string(nodes)
      const { solution, iterations, evaluations } = solved(problem)
      expect(errorOf(H, solution, exact)).toBeLessThan(1e-11)
      expect(iterations).toBeLessThanOrEqual(4)
      expect(evaluations).toBeLessThan(30)
    }
  })

  it('converges to the membrane over a ball at second order', () => {
    // It leaves the unit ball at the root of r²(1 − log(r/2)) = 1, and is harmonic beyond.
    let contact = 0.7
    for (let k = 0; k < 50; k++) contact = 1 / sqrt(1 - log(contact / 2))
    const ball = (s, t) => sqrt(max(0, 1 - s * s - t * t)) - max(0, hypot(s, t) - 1) - Number(hypot(s, t) > 1)
    const exact = (s, t) =>
      hypot(s, t) <= contact ? ball(s, t) : (-(contact ** 2) * log(hypot(s, t) / 2)) / sqrt(1 - contact ** 2)
    const [coarse, fine] = [15, 57].map((n) => {
      const H = H1({
        rectangle: [
          [-2, 2],
          [-2, 2],
        ],
        nodes: [n, n],
      })
      const D = gradientOperator(H)
      const { solution, iterations } = solved(
        variationalInequality(H, (u) => D.adjoint(D(u)), withEdge(H, exact, ball)),
      )
      expect(iterations).toBeLessThanOrEqual(4)
      const misses = H.subtract(solution, H.sample(exact))
      return hypot(...misses) / n
    })
    expect(log2(coarse / fine) / 2).toBeGreaterThan(1.75)
    expect(fine).toBeLessThan(1e-3)
  })

  it("converges to Scherk's minimal surface at second order, from a start that jumps at the edge", () => {
    const exact = (s, t) => log(cos(2 * s - 1) / cos(2 * t - 1)) / 2
    const [coarse, fine] = [13, 25].map((n) => {
      const H = H1({ rectangle, nodes: [n, n] })
      const D = gradientOperator(H)
      const F = (u) => {
        const [p, q] = D(u)
        return D.adjoint([p, q].map((slopes) => slopes.map((slope, k) => slope / hypot(1, p[k], q[k]))))
      }
      const { solution, iterations } = solved(variationalInequality(H, F, withEdge(H, exact)))
      expect(iterations).toBeLessThanOrEqual(7)
      return errorOf(H, solution, exact)
    })
    expect(log2(coarse / fine)).toBeCloseTo(2, 0)
  })

  it("converges to Bratu's solution at second order", () => {
    const lambda = 2 / cosh(1 / 2) ** 2
    const [coarse, fine] = [99, 199].map((nodes) => {
      const H = H10({ interval, nodes })
      const { solution } = solved(variationalInequality(H, (u) => H.subtract(u, H.load(u.map((v) => lambda * exp(v))))))
      return errorOf(H, solution, (t) => -2 * log(cosh(t - 1 / 2) / cosh(1 / 2)))
    })
    expect(log2(coarse / fine)).toBeCloseTo(2, 2)
  })

  it('starts where the Jacobian vanishes', () => {
    const H = H10({ interval, nodes: 999 })
    const [D, f] = [gradientOperator(H), H.load(() => 1)]
    const product = (u, v) => {
      const slopes = D(u)
      return D.adjoint(D(v).map((s, k) => 3 * slopes[k] ** 2 * s))
    }
    const F = withDerivative((u) => H.subtract(D.adjoint(D(u).map((s) => s ** 3)), f), { product })
    const { solution, iterations } = solved(variationalInequality(H, F))
    expect(errorOf(H, solution, (t) => 0.75 * (0.5 ** (4 / 3) - abs(t - 0.5) ** (4 / 3)))).toBeLessThan(1e-5)
    expect(iterations).toBeLessThan(20)
  })

  it('solves an operator that is not local', () => {
    // −u″ + 24∫u = 6, so u = t(1 − t) up to the error of the rule.
    const H = H10({ interval, nodes: 199 })
    const one = H.load(() => 1)
    const { solution } = solved(variationalInequality(H, (u) => H.combine(1, u, 24 * H.inner(one, u) - 6, one)))
    expect(errorOf(H, solution, (t) => t * (1 - t))).toBeLessThan(1e-5)
  })

  it('meets the conditions of two functions that are coupled without symmetry', () => {
    const H = H10({ rectangle, nodes: [20, 17] })
    const [pair, f] = [tupleSpace(H, H), H.load(() => 8)]
    const F = ([u, v]) => [H.linearCombination([1, -1, 9], [u, f, H.load(v)]), H.combine(1, v, -9, H.load(u))]
    const set = productSet(pair, [box(H, { upper: 0.3 }), wholeSpace(H)])
    const { solution, iterations } = solved(variationalInequality(pair, F, set))
    const [force, balance] = F(solution).map((part) => covector(H, part))
    expect(largest(solution[0].map((u, k) => max(u - 0.3, force[k])))).toBeLessThan(1e-11)
    expect(largest(balance)).toBeLessThan(1e-11)
    expect(solution[0]).toContain(0.3)
    expect(iterations).toBeLessThanOrEqual(5)
  })

  it('bounds a derivative, and works on the form alone', () => {
    const H = H10({ interval, nodes: 399 })
    const form = affineOperator(H, { matrix: gramMatrix(H), offset: -8 / 400 })
    const entries = [...H.nodes.keys()].flatMap((j) => [
      [j, j, 400],
      [j + 1, j, -400],
    ])
    const A = sparseMatrix(800, 399, [...entries, ...entries.map(([i, j, value]) => [400 + i, j, -value])])
    const { solution, evaluations } = solved(
      variationalInequality(H, weakOperator(H, form), polyhedron(H, { A, b: 1 })),
    )
    expect(
      errorOf(H, solution, (t) => (abs(t - 0.5) > 1 / 8 ? min(t, 1 - t) : 7 / 16 - 4 * (t - 0.5) ** 2)),
    ).toBeLessThan(1e-11)
    expect(evaluations).toBeLessThan(20)
  })

  it('reports bounds or rows that contradict each other', () => {
    const H = H10({ interval, nodes: 60 })
    const F = (u) => H.add(u, H.load(u.map(exp)))
    for (const other of [box(H, { lower: 2 }), simplex(H, { total: 2 })])
      expect(solve(variationalInequality(H, F, intersection(box(H, { upper: 1 }), other))).status).toBe('empty-set')
  })

  it('does not call a load that nothing balances solved', () => {
    for (const nodes of [20, 100]) {
      const H = H1({ interval, nodes })
      const [D, f] = [gradientOperator(H), H.load(() => 1)]
      const value = (u) => D.codomain.norm(D(u)) ** 2 / 2 - H.inner(f, u)
      const problem = minimization(H, { value, gradient: (u) => H.subtract(D.adjoint(D(u)), f) })
      expect(solve(problem, { maxIterations: 30 }).status).not.toBe('solved')
    }
  })
})

describe('the certificate on a mesh', () => {
  it('keeps its digits where the matrix has lost them', () => {
    const H = H1({ interval, nodes: 10_000 })
    const problem = nearestTo(
      H,
      H.load(() => 1),
    )
    expect(largest(solved(problem, { tolerance: 1e-11 }).solution.map((u) => u - 1))).toBeLessThan(1e-12)
    expect(certify(problem, H.vector(1 + 1e-8), { tolerance: 1e-11 }).ok).toBe(false)
  })

  it('measures the way to the solution where the contact set is too wide', () => {
    const { H, problem, exact } = string(1999)
    const wide = H.sample((t) => {
      const s = min(t, 1 - t, 0.39)
      return s === 0.39 ? 0.64 : s * (0.64 / 0.39 + 4 * (0.39 - s))
    })
    const error = H.distance(wide, H.sample(exact)) / H.norm(wide)
    const { ok, errorEstimate } = certify(problem, wide, { tolerance: 2 * error })
    expect(ok).toBe(true)
    expect(errorEstimate / error).toBeCloseTo(1, 1)
  })

  it('refuses a smooth error that no row shows, by cycles', () => {
    const H = H10({ rectangle, nodes: [72, 72] })
    const f = H.load(() => 1)
    const off = H.combine(
      1,
      f,
      3e-7,
      H.sample((s, t) => sin(PI * s) * sin(PI * t)),
    )
    const problem = nearestTo(H, f)
    expect([f, off].map((x) => certify(problem, x).ok)).toEqual([true, false])
  })
})

describe('a box on a rectangle', () => {
  const bump = (s, t) => 0.3 - 3 * ((s - 0.5) ** 2 + (t - 0.5) ** 2)

  it.each([H1, H10])('is projected by the laws', (make) => {
    const H = make({ rectangle, nodes: [8, 7] })
    const elements = fc.float64Array({ minLength: 56, maxLength: 56, min: -2, max: 2, noNaN: true })
    expect(checkProjection(box(H, { lower: H.sample(bump), upper: 1 }), elements, { runs: 10 }).ok).toBe(true)
  })

  it('lets published methods run unchanged, at a pace that the mesh does not set', () => {
    const [coarse, fine] = [11, 23].map((n) => {
      const H = H10({ rectangle, nodes: [n, n] })
      const problem = nearestTo(
        H,
        H.load(() => -2),
        box(H, { lower: H.sample(bump) }),
      )
      const { solution } = solved(problem)
      return [halpernSubgradient({ step: 0.5 }), extragradient({ step: 0.5 })].map((method) => {
        const result = solved(problem, { method, tolerance: 5e-3 })
        expect(H.distance(result.solution, solution)).toBeLessThan(2e-2)
        return result.iterations
      })
    })
    for (const k of [0, 1]) expect(abs(fine[k] - coarse[k])).toBeLessThanOrEqual(0.2 * coarse[k])
  })
})

it('the shortest curve over a given area is an arc of a circle', () => {
  const { status, solution } = solveText(`
    space: { H10: { interval: [0, 1], nodes: 199 } }
    minimize: integral(sqrt(1 + derivative(x)^2))
    set: integral(x) >= pi / 6 - sqrt(3) / 4`)
  expect([status, solution[99]]).toEqual(['solved', expect.closeTo(1 - Math.sqrt(3) / 2, 4)])
})
