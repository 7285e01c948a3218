import * as lib from 'hilbert-ts'
import { type ConvexSet, type CoordinateSpace, type HilbertSpace, intersection, type LinearOperator } from 'hilbert-ts'
import {
  checkAdjoint,
  checkBifunction,
  checkDemicontractive,
  checkProjection,
  checkProx,
  checkSpace,
  elements,
} from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { covector } from '../../src/space/coordinate-space.js'
import { table } from '../support/lists.js'
import { normals } from '../support/noise.js'
import {
  abstractSpaces,
  allSpaces,
  coordinateSpaces,
  diagonalSpaces,
  gramSpaces,
  lebesgueSpaces,
  someOf,
} from './spaces.js'
import { expectSound } from './support.js'

// LAW_RUNS and LAW_SEED make a longer run of the same tests.
const options = { runs: Number(process.env.LAW_RUNS ?? 10), seed: Number(process.env.LAW_SEED ?? 1) }
const expectProjection = <V>(set: ConvexSet<V>) => expectSound(checkProjection(set, elements(set.space), options))
const expectAdjoint = <V, W>(A: LinearOperator<V, W>) => expectSound(checkAdjoint(A, elements(A.domain), options))
const rowsOf = (rows: number, columns: number) => table(rows, (i, j) => normals(columns, i)[j], columns)

test.each([...allSpaces, ...(lebesgueSpaces as never[])])('the space %s', (_name, H) => {
  expectSound(checkSpace(H, elements(H), options))
})

function setsOfAnySpace<V>(H: HilbertSpace<V>): Record<string, () => ConvexSet<V>> {
  const [a, b, c] = someOf(H, 3)
  const [r, s] = [H.norm(a), H.inner(b, b)]
  const ball = lib.ball(H, { center: a, radius: 1.5 * r })
  const halfSpace = lib.halfSpace(H, { normal: b, offset: 0.1 * s })
  const cone = lib.secondOrderCone(H, { axis: a, slope: 0.7 })
  return {
    wholeSpace: () => lib.wholeSpace(H),
    ball: () => ball,
    halfSpace: () => halfSpace,
    hyperplane: () => lib.hyperplane(H, { normal: b, offset: s }),
    slab: () => lib.slab(H, { normal: b, lower: -s, upper: 0.5 * s }),
    'affineSubspace by normals': () =>
      lib.affineSubspace(H, { normals: [b, H.scale(2, b), c], offsets: [s, 2 * s, 0] }),
    'affineSubspace by directions': () => lib.affineSubspace(H, { point: a, directions: [b] }),
    secondOrderCone: () => cone,
    translation: () => lib.translation(cone, c),
    sublevelSet: () =>
      lib.sublevelSet(H, {
        value: (x) => H.inner(x, x) + H.inner(b, x) ** 2 / s,
        gradient: (x) => H.combine(2, x, (2 * H.inner(b, x)) / s, b),
        level: r * r,
      }),
    'a ball cut by a half-space': () => intersection(ball, halfSpace),
    'two cones': () => intersection(cone, lib.translation(lib.secondOrderCone(H, { axis: H.scale(-1, a) }), a)),
  }
}

function setsOfCoordinates(H: CoordinateSpace): Record<string, () => ConvexSet<Float64Array>> {
  const n = H.dimension
  const box = lib.box(H, { lower: H.zero.map((_, i) => (i ? -1 : -Infinity)), upper: 0.5 })
  const ones = H.vector(1)
  return {
    box: () => box,
    orthant: () => lib.orthant(H),
    simplex: () => lib.simplex(H, { total: 2 }),
    polyhedron: () => lib.polyhedron(H, { A: rowsOf(6, n), b: 1, Aeq: [ones], beq: [0.1] }),

    'a box cut by a hyperplane': () => intersection(box, lib.hyperplane(H, { normal: ones })),
    'an orthant cut by a ball': () => intersection(lib.orthant(H), lib.ball(H, { radius: H.norm(ones) })),
  }
}

describe.each(allSpaces)('in %s', (_name, H) => {
  test.each(Object.entries(setsOfAnySpace(H)))('the set %s', (_set, make) => expectProjection(make()))

  test('the norm penalty, the identity and a composition of operators of our own', () => {
    const [a, b] = someOf(H, 2)
    expectSound(checkProx(H, lib.normPenalty(H, { weight: 0.7 }), elements(H), options))
    const dyad = (u: unknown, v: unknown) => (x: unknown) => H.scale(H.inner(u, x) / H.inner(a, a), v)
    const A = lib.linearOperator(H, { apply: dyad(a, b), adjoint: dyad(b, a) })
    expectAdjoint(lib.operatorProduct(lib.operatorSum(lib.identityOperator(H), lib.scaledOperator(A, -2)), A.adjoint))
  })

  test('a variational inequality, a minimisation, and a projection as a fixed-point map', () => {
    const [a] = someOf(H, 1)
    const set = lib.ball(H, { radius: H.norm(a) })
    const F = (x: unknown) => H.subtract(x, a)
    const inequality = checkBifunction(lib.variationalInequality(H, F, set), elements(H), options)
    expectSound(inequality)
    expect(inequality.monotonicity).toBe('strongly-monotone')
    expect(inequality.lipschitz).toBeCloseTo(1, 3)
    const objective = { value: (x: unknown) => H.distance(x, a) ** 2 / 2, gradient: F }
    expectSound(checkBifunction(lib.minimization(H, objective, set), elements(H), options))
    expectSound(checkDemicontractive(H, lib.demicontractive(set.project), elements(H), options))
  })
})

describe.each(coordinateSpaces)('in %s', (_name, H) => {
  const n = H.dimension
  test.each(Object.entries(setsOfCoordinates(H)))('the set %s', (_set, make) => expectProjection(make()))

  test('matrix and multiplication operators', () => {
    const A = lib.matrixOperator(H, { matrix: rowsOf(n, n) })
    const M = lib.multiplicationOperator(H, { factor: normals(n, 9) })
    const across = lib.matrixOperator(H, { matrix: rowsOf(7, n), codomain: gramSpaces[2][1] })
    for (const operator of [A, M, lib.operatorSum(A, M), lib.operatorProduct(across, M)]) expectAdjoint(operator)
  })

  test('the quadratic, mixed and multivalued bifunctions', () => {
    // Q = ⟨q, ·⟩q/‖q‖² is self-adjoint in any inner product.
    const [q] = someOf(H, 1)
    const Q = table(n, (i, j) => (q[i] * covector(H, q)[j]) / H.inner(q, q))
    const P = table(n, (i, j) => Q[i][j] + Number(i === j))
    const F = lib.affineOperator(H, { matrix: P, offset: q })
    const r = H.norm(q)
    const around = (x: Float64Array) => lib.ball(H, { center: x, radius: r })
    for (const problem of [
      lib.equilibrium(H, lib.quadraticBifunction(H, { P, Q, q }), lib.orthant(H)),
      lib.withPenalty(lib.variationalInequality(H, F), lib.normPenalty(H, { weight: r })),
      lib.multivaluedInequality(H, { select: F, nearest: (x, u) => around(F(x)).project(u) }),
    ]) {
      expectSound(checkBifunction(problem, elements(H), { ...options, require: 'strongly-monotone' }))
    }
  })
})

describe('l1Ball', () => {
  test.each(diagonalSpaces)('in %s', (_name, H) => {
    expectProjection(lib.l1Ball(H, { radius: 1.5 }))
    expectProjection(intersection(lib.l1Ball(H), lib.box(H, { lower: -0.1, upper: 0.6 })))
  })
  test.each(gramSpaces)('is refused in %s', (_name, H) => expect(() => lib.l1Ball(H)).toThrow(/inner product/))
})

const separable = {
  l1Penalty: (H: CoordinateSpace) => lib.l1Penalty(H, { weight: H.zero.map((_, i) => i / 2) }),
  huberPenalty: (H: CoordinateSpace) => lib.huberPenalty(H, { weight: 2, threshold: 0.5 }),
  separablePenalty: (H: CoordinateSpace) =>
    lib.separablePenalty(H, {
      value: (v, i) => Math.max(0, v) * i,
      prox: (v, step, i) => Math.min(v, Math.max(0, v - step * i)),
    }),
}

describe.each(Object.entries(separable))('%s', (_penalty, make) => {
  test.each(diagonalSpaces)('in %s', (_name, H) => expectSound(checkProx(H, make(H), elements(H), options)))
  test.each(gramSpaces)('is refused in %s', (_name, H) => expect(() => make(H)).toThrow(/inner product/))
})

test.each(lebesgueSpaces)('integral operators in %s', (_name, H) => {
  const kernel = (t: number, s: number) => Math.exp(t - 2 * s)
  expectAdjoint(lib.fredholmOperator(H, { kernel }))
  expectAdjoint(lib.volterraOperator(H))
  expectAdjoint(lib.volterraOperator(H, { kernel }))
})

test('the semidefinite cone, alone and with a unit diagonal', () => {
  const H = lib.frobenius(3)
  const bounds = (off: number) => H.fromRows(table(3, () => 1)).map((_, k) => (k % 4 ? off : 1))
  expectProjection(lib.semidefiniteCone(H))
  expectProjection(
    intersection(lib.semidefiniteCone(H), lib.box(H, { lower: bounds(-Infinity), upper: bounds(Infinity) })),
  )
})

test('products of sets', () => {
  const [R2, R3, sequences] = [lib.euclidean(2), lib.euclidean(3), abstractSpaces[0][1]]
  expectProjection(lib.productSet(lib.euclidean(5), [lib.simplex(R2), lib.ball(R3)]))
  expectProjection(lib.productSet(lib.tupleSpace(R2, sequences), [lib.orthant(R2), lib.ball(sequences)]))
  expectProjection(lib.productSet(lib.structSpace({ p: R2, q: R3 }), { p: lib.l1Ball(R2), q: lib.secondOrderCone(R3) }))
})
