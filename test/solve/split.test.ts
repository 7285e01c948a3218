import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { expectSolved } from '../support/solving.js'

const [R1, R2, R3] = [1, 2, 3].map((n) => h.euclidean(n))
const fromRows = (matrix) => h.matrixOperator(R2, { matrix, codomain: h.euclidean(matrix.length) })
/** The same operator, which shows no matrix. */
const hidden = (A) =>
  h.linearOperator(A.domain, { apply: (x) => A(x), adjoint: (y) => A.adjoint(y), codomain: A.codomain })
const A = fromRows([
  [1, 1],
  [1, -1],
  [2, 0],
])
/** a + b ≥ 4, a − b ≥ 2 and a ≤ 3 leave only (3, 1). */
const Q = h.box(R3, { lower: [4, 2, -Infinity], upper: [Infinity, Infinity, 6] })

describe.each([
  ['a matrix', (same) => same],
  ['a callback', hidden],
])('with %s', (_, given) => {
  test.each(['auto', 'cq', h.cq({ step: 0.25 }), 'fista'])('method %# finds the one point', (method) => {
    const problem = h.splitFeasibility(R2, [{ A: given(A), Q }], h.orthant(R2))
    expectSolved(h.solve(problem, { method }), [3, 1])
    expect(
      [
        [3, 1],
        [3, 1.0001],
      ].map((x) => h.certify(problem, x).ok),
    ).toEqual([true, false])
  })

  test.each([1, 1e-5, 1e-12])('a contradiction in a row of size %d is never solved', (unit) => {
    const rows = fromRows([
      [1, 0],
      [0, unit],
      [0, unit],
    ])
    const apart = h.box(R3, { lower: [5, 2 * unit, -Infinity], upper: [5, Infinity, unit] })
    const problem = h.splitFeasibility(R2, [{ A: given(rows), Q: apart }])
    for (const method of ['auto', 'cq'])
      expect(h.solve(problem, { method, maxIterations: 300 }).status).not.toBe('solved')
    expect(h.certify(problem, [5, 1.5]).ok).toBe(false)
  })

  test('nor is a narrow miss, at a loose tolerance or far from 0', () => {
    const twice = fromRows([
      [1, -1],
      [1, -1],
    ])
    const problem = h.splitFeasibility(R2, [{ A: given(twice), Q: h.box(R2, { lower: [1.001, -9], upper: [9, 1] }) }])
    expect(h.solve(problem, { tolerance: 1e-2, maxIterations: 50 }).status).not.toBe('solved')
    expect(h.solve(problem, { start: [1e5, 1e5], maxIterations: 50 }).status).not.toBe('solved')
  })

  test('several conditions, with the nearest point and with a selection', () => {
    const conditions = [
      { A: given(fromRows([[1, 1]])), Q: h.box(R1, { lower: 4 }) },
      { A: given(h.identityOperator(R2)), Q: h.box(R2, { upper: [9, 1] }) },
    ]
    const problem = h.splitFeasibility(R2, conditions)
    expectSolved(h.solve(problem, { nearest: true }), [3, 1])
    expectSolved(h.solve(h.withSelection(problem, ([a, b]) => [a, 7 * b])), [3.5, 0.5])
  })
})

test('where there is no point, the message says what was found', () => {
  const far = h.ball(R2, { center: [6, 8] })
  const doubled = h.scaledOperator(h.identityOperator(R2), 2)
  const result = h.solve(h.splitFeasibility(R2, [{ A: doubled, Q: far }], h.ball(R2)))
  expect(result.status).toBe('stalled')
  expect(result.message).toMatch(/least-squares point, at which the distance from Ax to Q is 7.0e\+0/)
  expect(R2.distance(result.solution, R2.vector([0.6, 0.8]))).toBeLessThan(1e-7)
  const linear = h.solve(h.splitFeasibility(R2, [{ A, Q }], h.box(R2, { upper: [9, 0] })))
  expect(linear.status).toBe('empty-set')
  expect(linear.message).toMatch(/\(A x\)\[0\] >= 4/)
})

test('from L² to the numbers: the least function with two given moments', () => {
  const H = h.L2({ interval: [0, 1], nodes: 32 })
  const powers = [H.vector(1), H.sample((t) => t)]
  const moments = h.linearOperator(H, {
    codomain: R2,
    apply: (x) => R2.vector(powers.map((power) => H.inner(power, x))),
    adjoint: (y) => H.linearCombination(y, powers),
  })
  const problem = h.splitFeasibility(H, [{ A: moments, Q: h.box(R2, { lower: [2, 7 / 6], upper: [2, 7 / 6] }) }])
  for (const result of [h.solve(h.withSelection(problem, (x) => x)), h.solve(problem, { method: 'cq' })]) {
    expect(result.status).toBe('solved')
    expect(
      H.distance(
        result.solution,
        H.sample((t) => 1 + 2 * t),
      ),
    ).toBeLessThan(2e-6)
  }
})

test("cq makes the steps of Byrne and of López, as does a caller's own method", () => {
  const problem = h.splitFeasibility(R2, [{ A, Q }], h.orthant(R2))
  const first = (method) => {
    const states = h.iterate(problem, method, [0, 0])
    states.next()
    return [...states.next().value.x]
  }
  // The gap is (−4, −2, 0), and the gradient (−6, −2).
  expect(first(h.cq({ step: 0.25 }))).toEqual([1.5, 0.5])
  expect(R2.distance(R2.vector(first(h.cq({ rho: 3 }))), R2.vector([4.5, 1.5]))).toBeLessThan(1e-14)
  const step = ({ space: H, project, splits: [{ codomain: K, apply, adjoint, project: ontoQ }] }, { x }) => ({
    x: project(H.combine(1, x, -0.25, adjoint(K.subtract(apply(x), ontoQ(apply(x)))))),
  })
  expect(first({ name: 'own', initial: ({ start: x }) => ({ x }), step })).toEqual([1.5, 0.5])
})

test.each([
  [() => h.splitFeasibility(R2, []), /one or more/],
  [() => h.splitFeasibility(R2, [{ A: (x) => x, Q }]), /conditions\[0\]\.A needs linear operators/],
  [() => h.splitFeasibility(R3, [{ A, Q }]), /domain/],
  [() => h.splitFeasibility(R2, [{ A, Q: h.ball(R2) }]), /codomain/],
  [() => h.withPenalty(h.splitFeasibility(R2, [{ A, Q }]), h.l1Penalty(R2)), /no penalty/],
  [() => h.solve(h.commonFixedPoint(R2, []), { method: 'cq' }), /needs a split feasibility problem/],
  [() => h.cq({ rho: 4 }), /rho must be in \(0, 4\)/],
])('a mistake in the call is named: %#', (call, message) => expect(call).toThrow(message))
