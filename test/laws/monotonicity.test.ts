import {
  affineOperator,
  ball,
  box,
  type CoordinateSpace,
  equilibrium,
  euclidean,
  L2,
  minimization,
  multivaluedInequality,
  orthant,
  type Problem,
  quadraticBifunction,
  sequenceSpace,
  simplex,
  variationalInequality as vi,
  volterraOperator,
} from 'hilbert-ts'
import { checkBifunction, elements, formatReport } from 'hilbert-ts/laws'
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { dot } from '../generated/random.mjs'
import { table } from '../support/lists.js'
import { normals } from '../support/noise.js'
import { expectBroken, expectSound, lawOf } from './support.js'

type Vector = Float64Array
const [R1, R2] = [euclidean(1), euclidean(2)]
const check = <V>(problem: Problem<V>, options = {}) => checkBifunction(problem, elements(problem.space), options)

function expectClass<V>(problem: Problem<V>, expected: string, options = {}) {
  const report = check(problem, options)
  expect(report.monotonicity, formatReport(report)).toBe(expected)
  if (expected !== 'neither') expectSound(report)
  else {
    const { x, y } = expectBroken<{ x: V; y: V }>(report, 'pseudomonotonicity')
    expect(problem.set.contains(x, 1e-9) && problem.set.contains(y, 1e-9)).toBe(true)
    expect(problem.bifunction.value(x, y)).toBeGreaterThanOrEqual(0)
    expect(problem.bifunction.value(y, x)).toBeGreaterThan(0)
  }
  return report
}

describe.each<[string, number, CoordinateSpace]>([
  ['ℝ³', 1e-20, euclidean(3)],
  ['L²', 1e20, L2({ interval: [0, 1], nodes: 16 })],
])('in %s, in units of %d, the kit tells the classes apart', (_name, unit, H) => {
  const a = H.zero.map((_, i) => 0.3 + 0.2 * Math.sin(i))
  const shifted = (x: Vector) => H.subtract(x, a)
  test.each<[string, string, (x: Vector) => Vector]>([
    ['strongly-monotone', 'x − a', shifted],
    ['monotone', 'max(0, x)', H.pointwise((v) => Math.max(0, v))],
    ['monotone', 'a constant', () => a],
    ['pseudomonotone', 'exp(−‖x‖²)(x − a)', (x) => H.scale(Math.exp(-(H.norm(x) ** 2)), shifted(x))],
    ['pseudomonotone', '(2.1 − ‖x‖)x', (x) => H.scale(2.1 - H.norm(x), x)],
    ['neither', 'a − x', (x) => H.subtract(a, x)],
    ['neither', 'sin 3x', H.pointwise((v) => Math.sin(3 * v))],
  ])('%s: %s', (expected, _formula, F) => {
    expectClass(
      vi(H, (x) => H.scale(unit, F(x)), ball(H, { radius: 2 })),
      expected,
      { runs: 25 },
    )
  })
})

describe('the search finds what sampling misses', () => {
  const oneBadDirection = (n: number, depth: number, skew: number) => {
    const [u, K] = [normals(n, 5), normals(n * n, 6)]
    const uu = dot(u, u)
    return table(n, (i, j) => Number(i === j) - ((1 + depth) * u[i] * u[j]) / uu + skew * (K[i * n + j] - K[j * n + i]))
  }

  test.each([
    [50, 1e-4, 0, 'all of the space'],
    [50, 1e-2, 1, 'all of the space'],
    [60, 1e-2, 0, 'an orthant'],
    [150, 1e-3, 1, 'a ball'],
    [400, 1e-2, 0, 'a ball'],
  ])('one direction of %d, with eigenvalue −%d and skew part %d, on %s', (n, depth, skew, where) => {
    const H = euclidean(n)
    const F = affineOperator(H, { matrix: oneBadDirection(n, depth, skew), offset: H.scale(0.01, normals(n, 7)) })
    const set = where === 'a ball' ? ball(H, { radius: 3 }) : where === 'an orthant' ? orthant(H) : undefined
    expectClass(vi(H, F, set), 'neither', { runs: 25 })
  })

  test('one direction in a flat set, in L², in ℓ², and of a Nash–Cournot bifunction', () => {
    const H = euclidean(50)
    const d = H.zero.map((_, i) => (i % 2 ? 1 : -1) / Math.sqrt(50))
    expectClass(
      vi(H, (x) => H.combine(1, x, -1.01 * H.inner(d, x), d), simplex(H)),
      'neither',
      { runs: 25 },
    )
    const L = L2({ interval: [0, 1], nodes: 64 })
    const wave = L.sample((t) => Math.SQRT2 * Math.sin(9 * Math.PI * t))
    expectClass(
      vi(L, (x) => L.combine(1, x, -1.01 * L.inner(wave, x), wave), ball(L)),
      'neither',
      { runs: 25 },
    )
    const S = sequenceSpace()
    expectClass(
      vi(S, (x) => x.map((v, i) => (i === 17 ? -0.01 * v : v))),
      'neither',
      { runs: 25 },
    )
    const P = oneBadDirection(50, 0.01, 0).map((row, i) => row.map((v, j) => v + Number(i === j)))
    const f = quadraticBifunction(H, { P, Q: table(50, (i, j) => Number(i === j)), q: 0.1 })
    expectClass(equilibrium(H, f, box(H, { lower: -1, upper: 1 })), 'neither', { runs: 25 })
  })

  test.each([
    [1, 1e-5],
    [5, 1e-3],
    [50, 1e-4],
  ])('in ℝ^%d, a region of radius %d around the solution', (n, radius) => {
    const H = euclidean(n)
    const a = normals(n, 3)
    const F = (x: Vector) =>
      H.scale(H.distance(x, a) < radius ? H.distance(x, a) / radius - 0.5 : 0.5, H.subtract(x, a))
    expectClass(vi(H, F), 'neither', { runs: 25 })
  })

  test('a violation that only shows far out, where the quadratic terms take over', () => {
    const H = euclidean(50)
    const F = (x: Vector) =>
      x.map((v, i) => {
        const [left, right] = [x[i - 1] ?? 0, x[i + 1] ?? 0]
        return left * left + v * (v + left + right) + left + 4 * v - 2 * right - 1
      })
    expectClass(vi(H, F, orthant(H)), 'neither', { runs: 100 })
  })

  test('a small bump far from any solution', () => {
    const centre = R2.vector([0.62, 0.27])
    const F = (x: Vector) => [1 - 3 * Math.exp(-((R2.distance(x, centre) / 0.004) ** 2)), 0.5]
    expectClass(vi(R2, F, box(R2, { lower: 0, upper: 1 })), 'neither')
  })

  test('x², which is quasimonotone and fails only at its zero', () => {
    expectClass(
      vi(R1, (x) => [x[0] ** 2], box(R1, { lower: -1, upper: 1 })),
      'neither',
    )
  })

  test('a saddle along one direction of 50 in a function to minimise', () => {
    const H = euclidean(50)
    const gradient = affineOperator(H, { matrix: oneBadDirection(50, 1e-3, 0) })
    const report = check(minimization(H, { value: (x) => H.inner(x, gradient(x)) / 2, gradient }), { runs: 25 })
    expectBroken(report, 'convexity')
  })
})

describe('sound bifunctions raise no alarm', () => {
  const R6 = euclidean(6)
  const K = normals(36, 2)
  const skew = table(6, (i, j) => K[6 * i + j] - K[6 * j + i])
  const L = L2({ interval: [0, 1], nodes: 16 })
  const strict = (x: Vector) => {
    if (x.some((v) => v < 0)) throw new Error('outside the set')
    return x.map((v) => Math.sqrt(v) - 1)
  }
  test.each<[string, string, Problem<Vector>]>([
    ['a skew matrix with a huge offset', 'monotone', vi(R6, affineOperator(R6, { matrix: skew, offset: 1e9 }))],
    [
      'a rank-one matrix',
      'monotone',
      vi(R6, affineOperator(R6, { matrix: table(6, (i, j) => K[i] * K[j]), offset: 1 })),
    ],
    ['a game on a simplex', 'monotone', vi(R6, affineOperator(R6, { matrix: skew, offset: 1e6 }), simplex(R6))],
    ['a map that is monotone only along its set', 'strongly-monotone', vi(R2, (x) => [-x[1], -x[0]], simplex(R2))],
    ['the Volterra operator', 'monotone', vi(L, volterraOperator(L))],
    [
      'exp(x) − 1 − x/2, which cancels near 0',
      'strongly-monotone',
      vi(R1, (x) => [Math.exp(x[0]) - 1 - x[0] / 2], box(R1, { lower: 0, upper: 3 })),
    ],
    [
      'a factor that underflows',
      'pseudomonotone',
      vi(R2, (x) => R2.scale(Math.exp(-dot(x, x)), R2.subtract(x, R2.vector(1)))),
    ],
    ['a factor that cancels to 0', 'pseudomonotone', vi(R1, (x) => [(1 - Math.tanh(x[0]) ** 2) * (x[0] - 1)])],
    ['sinh, which overflows', 'strongly-monotone', vi(R2, R2.pointwise(Math.sinh))],
    ['a root that throws outside the set', 'strongly-monotone', vi(R2, strict, box(R2, { lower: 0, upper: 4 }))],
    ['a logarithm, singular on the boundary', 'strongly-monotone', vi(R6, R6.pointwise(Math.log), simplex(R6))],
    [
      'a set far from the elements',
      'strongly-monotone',
      vi(
        R2,
        R2.pointwise((v) => v - 1e6),
        box(R2, { lower: 1e6 - 1, upper: 1e6 + 1 }),
      ),
    ],
    [
      'the gradient of a ratio',
      'pseudomonotone',
      vi(R2, ([a, b]) => [1 / (1 + b), -(1 + a) / (1 + b) ** 2], orthant(R2)),
    ],
    [
      'an objective with a constant of 1e9',
      'monotone',
      minimization(R2, {
        value: (x) => 1e9 + x[0] ** 4 + Math.abs(x[1]),
        gradient: (x) => [4 * x[0] ** 3, Math.sign(x[1])],
      }),
    ],
  ])('%s', (_name, expected, problem) => {
    expectClass(problem, expected, { runs: 80 })
  })
})

describe('the constants', () => {
  test('L is ‖P − Q‖₂ for Nash–Cournot, and β the least eigenvalue of the symmetric part', () => {
    const n = 30
    const [H, K] = [euclidean(n), normals(n * n, 4)]
    const difference = table(n, (i, j) => (i === j ? 0.5 + i : K[n * i + j] - K[n * j + i]))
    const Q = table(n, (i, j) => 1 / (1 + i + j) + Number(i === j))
    const P = table(n, (i, j) => Q[i][j] + difference[i][j])
    const problem = equilibrium(H, quadraticBifunction(H, { P, Q, q: 1 }), orthant(H))
    const L = new SingularValueDecomposition(new Matrix(difference)).norm2
    const report = expectClass(problem, 'strongly-monotone', { runs: 50, lipschitz: L, modulus: 0.5 })
    expect(report.lipschitz / L).toBeCloseTo(1, 4)
    expect(report.modulus).toBeCloseTo(0.5, 4)
    const overclaimed = check(problem, { runs: 50, lipschitz: 0.999 * L, modulus: 0.501 })
    expectBroken(overclaimed, 'Lipschitz condition')
    expectBroken(overclaimed, 'strong monotonicity')
    expect(overclaimed.monotonicity).toBe('strongly-monotone')
  })

  test.each<[string, number, Problem<Vector>]>([
    ['tanh 1000x', 1000, vi(R1, (x) => [Math.tanh(1000 * (x[0] - 0.3))])],
    ['x³ on [−2, 2]', 12, vi(R1, (x) => [x[0] ** 3], box(R1, { lower: -2, upper: 2 }))],
    ['x³', Infinity, vi(R1, (x) => [x[0] ** 3])],
    ['exp', Infinity, vi(R1, (x) => [Math.exp(x[0])])],
    ['√x', Infinity, vi(R1, (x) => [Math.sqrt(x[0])], box(R1, { lower: 0, upper: 1 }))],
    ['a jump', Infinity, vi(R1, (x) => [x[0] + Math.sign(x[0] - 0.3)])],
    [
      'an interval, by its nearest point',
      1,
      multivaluedInequality(R1, {
        select: (x) => R1.vector(x[0] + Math.sign(x[0])),
        nearest: (x, u) => R1.vector(Math.min(x[0] + 1, Math.max(x[0] - 1, u[0]))),
      }),
    ],
  ])('L of %s is %d', (_name, L, problem) => {
    const report = check(problem, { runs: 80 })
    expectSound(report)
    expect(lawOf(report, 'Lipschitz condition').status).toBe(L === Infinity ? 'failed' : 'passed')
    expect(L === Infinity ? Number(report.lipschitz === L) : report.lipschitz / L).toBeCloseTo(1, 3)
  })
})

describe('every law fails on a broken bifunction', () => {
  const square = (x: Vector) => dot(x, x)
  const f = (value: (x: Vector, y: Vector) => number, slope: number) =>
    equilibrium(R2, { value, subgradient: (_x, y) => R2.scale(slope, y) }, ball(R2, { radius: 3 }))
  test.each<[string, Problem<Vector>, object?]>([
    ['purity', vi(R2, (x) => x.fill(1))],
    ['finite values', vi(R2, (x) => [Math.sqrt(x[0] + 1), x[1]])],
    ['finite values', vi(R2, (x) => R2.scale(1 / R2.norm(x), x), ball(R2))],
    ['finite values', vi(R2, () => [Number.NaN, 0])],
    ['finite values', vi(R2, () => [1, 2, 3])],
    ['zero diagonal', f((x, y) => square(y) - square(x) + 1e-5, 2)],
    ['convexity', f((x, y) => square(x) - square(y), -2)],
    ['subgradient inequality', f((x, y) => square(y) - square(x), 2.001)],
    ['monotonicity', vi(R2, (x) => R2.scale(1 / (1 + square(x)), x)), { require: 'monotone' }],
    ['strong monotonicity', vi(R2, (x) => [x[1], -x[0]]), { require: 'strongly-monotone' }],
  ])('%s', (name, problem, options = {}) => {
    const report = check(problem, { runs: 50, ...options })
    expectBroken(report, name)
    expect(report.ok).toBe(false)
  })

  test('on a single point nothing can be tested, and the report says so', () => {
    const report = check(
      vi(R2, (x) => x, box(R2, { lower: 1, upper: 1 })),
      { runs: 20 },
    )
    expect(report).toMatchObject({ ok: false, monotonicity: 'unknown' })
    expect(lawOf(report, 'pseudomonotonicity').status).toBe('untested')
  })

  test('a counterexample has few digits', () => {
    const { x, y } = expectBroken(
      check(
        vi(R2, (v) => [v[0] - 1, -v[1]]),
        { runs: 25 },
      ),
      'pseudomonotonicity',
    )
    expect([...x, ...y].join('').length).toBeLessThan(16)
  })
})
