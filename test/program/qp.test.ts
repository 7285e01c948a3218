import loadHighs from 'highs'
import { euclidean, polyhedron } from 'hilbert-ts'
import { Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { matrix, sparseMatrix } from '../../src/linalg/matrix.js'
import { AffineInequality, finish } from '../../src/program/affine-inequality.js'
import { violation } from '../../src/program/constraints.js'
import { DenseQp } from '../../src/program/dense/qp.js'
import { Knapsack } from '../../src/program/knapsack.js'
import { byQuadprog, highsPoint, highsText } from '../generated/peers.mjs'
import { dot, draws, times } from '../generated/random.mjs'
import { gap } from '../support/closeness.js'
import { seeds } from '../support/lists.js'

const highs = await loadHighs()
const constraintsOf = ({ c, A, b, Aeq, beq }) => polyhedron(euclidean(c.length), { A, b, Aeq, beq }).constraints()
const objective = ({ H, c }, x) => dot(x, times(H, x)) / 2 + dot(c, x)

function randomProgram(r, { entry = r.normal, slack = () => r.uniform(0.1, 2), rank } = {}) {
  const n = r.integer(2, 14)
  const B = new Matrix(r.rows(n, rank ?? n + 2))
  const inside = r.list(n, () => entry())
  const [A, Aeq] = [r.rows(r.integer(1, 4 * n), n, entry), r.rows(r.integer(0, n >> 1), n, entry)]
  const b = times(A, inside).map((value) => value + slack())
  return {
    H: B.mmul(B.transpose()).to2DArray(),
    c: r.list(n, () => 10 * r.normal()),
    A,
    b,
    Aeq,
    beq: times(Aeq, inside),
  }
}

/** Small whole numbers give repeated, dependent and zero rows, and many constraints through one vertex. */
const degenerate = (r) => ({ entry: () => r.integer(-1, 1), slack: () => r.pick([0, 0, 1]) })

/** Undefined for an empty set; warm-started from call to call. */
function denseQp(hessian, constraints) {
  const qp = new DenseQp(constraints)
  expect(qp.factor(hessian)).toBe(true)
  return (linear) => {
    const x = new Float64Array(linear.length)
    return qp.solve(linear, x) === 'empty' ? undefined : x
  }
}

const solvers = {
  'dual active set': (program) => {
    const solve = denseQp(matrix(program.H), constraintsOf(program))
    return (c) => solve(Float64Array.from(c))
  },
  'interior path': (program) => {
    const inequality = new AffineInequality(matrix(program.H), constraintsOf(program))
    return (c) => finish(inequality.solve(Float64Array.from(c), { x: new Float64Array(c.length) })).point?.x
  },
}

describe.each(Object.entries(solvers))('%s', (_name, open) => {
  test('agrees with quadprog, cold and warm', () => {
    for (const seed of seeds(150)) {
      const r = draws(seed)
      const program = randomProgram(r)
      const solve = open(program)
      for (const shake of [0, 0.1, 10]) {
        const c = program.c.map((value) => value + shake * r.normal())
        expect(gap(solve(c), byQuadprog({ ...program, c })), `seed ${seed}`).toBeLessThan(1e-8)
      }
    }
  })

  test('is feasible and as good as highs on redundant and degenerate constraints', () => {
    for (const seed of seeds(150)) {
      const r = draws(seed)
      const program = randomProgram(r, degenerate(r))
      const x = open(program)(program.c)
      expect(violation(constraintsOf(program), x), `seed ${seed}`).toBeLessThan(1e-11)
      const peer = highs.solve(highsText(program), { time_limit: 1 })
      if (peer.Status !== 'Optimal') continue
      // highs sometimes calls a worse point optimal here, so a lower value at a feasible point is a pass.
      expect(objective(program, x), `seed ${seed}`).toBeLessThan(objective(program, highsPoint(peer, x.length)) + 1e-5)
    }
  })

  test('finds a set empty exactly when highs does', () => {
    let empty = 0
    for (const seed of seeds(150)) {
      const r = draws(seed)
      const program = randomProgram(r, { ...(seed % 2 ? degenerate(r) : {}), slack: () => r.pick([-1, 0, 1, 1]) })
      const zero = program.c.map(() => 0)
      const isEmpty = highs.solve(highsText({ ...program, H: [], c: zero })).Status === 'Infeasible'
      expect(open(program)(program.c) === undefined, `seed ${seed}`).toBe(isEmpty)
      empty += isEmpty
    }
    expect(empty).toBeGreaterThan(30)
  })
})

test('the interior path matches highs on linear and semidefinite programs', () => {
  let compared = 0
  for (const seed of seeds(200)) {
    const r = draws(seed)
    const drawn = randomProgram(r, { ...(seed % 2 ? degenerate(r) : {}), rank: 1 })
    const program = { ...drawn, H: drawn.H.map((row) => row.map((value) => (seed % 4 < 2 ? 0 : value))) }
    const peer = highs.solve(highsText(program), { time_limit: 1 })
    if (peer.Status !== 'Optimal' || Math.abs(peer.ObjectiveValue) > 1e6) continue
    const x = solvers['interior path'](program)(program.c)
    expect(objective(program, x), `seed ${seed}`).toBeCloseTo(peer.ObjectiveValue, 3)
    compared++
  }
  expect(compared).toBeGreaterThan(80)
})

test('a box with disjoint rows is projected as the general solver projects it', () => {
  for (const seed of seeds(300)) {
    const r = draws(seed)
    const n = r.integer(1, 12)
    const vector = (entry) => Float64Array.from(r.list(n, entry))
    const A = sparseMatrix(
      2,
      n,
      r.list(n, (j) => [j % 2, j, r.pick([1, 1, -1, r.normal()])]),
    )
    const rowUpper = Float64Array.of(r.normal(), r.normal())
    const [lower, upper] = [vector(() => r.pick([0, -1, -Infinity])), vector(() => r.pick([0, 1, Infinity]))]
    const constraints = { lower, upper, A, rowLower: Float64Array.of(rowUpper[0], -Infinity), rowUpper }
    const weights = vector(() => r.uniform(0.1, 3))
    const [knapsack, general] = [new Knapsack(constraints, A, weights), denseQp(weights, constraints)]
    for (const spread of [1, 100, 1]) {
      const z = vector(() => spread * r.normal())
      const wanted = general(z.map((value, j) => -value * weights[j]))
      expect(knapsack.isEmpty(), `seed ${seed}`).toBe(!wanted)
      if (wanted) expect(gap(knapsack.project(z, new Float64Array(n)), wanted), `seed ${seed}`).toBeLessThan(1e-9)
    }
  }
})

test('a large sparse polyhedron is projected as pooling adjacent violators does it, and can be found empty', () => {
  const n = 2000
  const z = draws(3).list(n, (i) => Math.sin(i / 40) + i / 500)
  const pools = []
  for (const value of z) {
    pools.push({ sum: value, count: 1 })
    while (pools.length > 1 && pools.at(-2).sum / pools.at(-2).count > pools.at(-1).sum / pools.at(-1).count) {
      const { sum, count } = pools.pop()
      pools.push({ sum: sum + pools.at(-1).sum, count: count + pools.pop().count })
    }
  }
  const rising = (rows) =>
    sparseMatrix(
      rows,
      n,
      z.slice(0, rows).flatMap((_, i) => [
        [i, i, 1],
        [i, (i + 1) % n, -1],
      ]),
    )
  const projected = polyhedron(euclidean(n), { A: rising(n - 1), b: 0 }).project(Float64Array.from(z))
  expect(
    gap(
      projected,
      pools.flatMap(({ sum, count }) => new Array(count).fill(sum / count)),
    ),
  ).toBeLessThan(1e-10)
  expect(() => polyhedron(euclidean(n), { A: rising(n), b: -1 }).project(Float64Array.from(z))).toThrow(/empty/)
})
