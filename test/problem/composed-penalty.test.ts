import {
  affineOperator,
  ball,
  box,
  composedPenalty,
  euclidean,
  extragradient,
  huberPenalty,
  l1Penalty,
  linearOperator,
  matrixOperator,
  normPenalty,
  operatorProduct,
  scaledOperator,
  solve,
  sparseMatrix,
  variationalInequality,
  withPenalty,
} from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'

const differences = (n) =>
  sparseMatrix(n - 1, n, Array.from({ length: n - 1 }, (_, k) => [[k, k, -1] as const, [k, k + 1, 1] as const]).flat())
const byCallbacks = (A) => linearOperator(A.domain, { apply: A, adjoint: A.adjoint, codomain: A.codomain })

describe('composedPenalty', () => {
  const [H, K] = [euclidean(20), euclidean(19)]
  const D = matrixOperator(H, { matrix: differences(20), codomain: K })
  const step = H.zero.map((_, k) => +(k >= 10))

  it.each([
    ['a matrix', D],
    [
      'a product of matrices',
      operatorProduct(scaledOperator(matrixOperator(K, { matrix: eye(19) }), 0.5), scaledOperator(D, 2)),
    ],
    ['callbacks', byCallbacks(D)],
  ])('shrinks a step, through %s', (_, A) => {
    const variation = composedPenalty(l1Penalty(K, { weight: 2 }), A)
    expect(variation.value(step)).toBe(2)
    expectClose(
      variation.prox(step, 0.5),
      step.map((value) => 0.1 + 0.8 * value),
      1e-11,
    )
    expectClose(variation.prox(step, 9), H.vector(0.5), 1e-11)
    expectClose(variation.prox(step, 0), step)
  })

  it('gives the same step by its program and by its dual, in weighted spaces', () => {
    const [from, to] = [12, 11].map((n) => euclidean(n, { weights: Array.from({ length: n }, (_, k) => 1 + (k % 3)) }))
    const A = matrixOperator(from, { matrix: differences(12), codomain: to })
    const x = from.zero.map((_, k) => 3 * Math.sin(k * k))
    for (const g of [l1Penalty(to), huberPenalty(to, { weight: 2, threshold: 0.5 })])
      expectClose(composedPenalty(g, A).prox(x, 0.7), composedPenalty(g, byCallbacks(A)).prox(x, 0.7), 1e-10)
  })

  it('takes any penalty', () => {
    const [space, plane] = [euclidean(3), euclidean(2)]
    const A = matrixOperator(space, { matrix: [vector(2, 0, 0), vector(0, 2, 0)], codomain: plane })
    expectClose(composedPenalty(normPenalty(plane), A).prox(vector(3, 4, 7), 1), [1.8, 2.4, 7], 1e-11)
  })

  it.each([
    ['a box', box(H, { lower: 0, upper: 0.8 }), [0.1, 0.8]],
    ['a ball', ball(H, { radius: Math.sqrt(8.2) / 2 }), [0.05, 0.45]],
  ])('solves on %s, by default and by a published method', (_, set, [low, high]) => {
    const fit = variationalInequality(H, affineOperator(H, { matrix: eye(20), offset: H.scale(-1, step) }), set)
    for (const options of [{}, { method: extragradient({ step: 0.5 }) }]) {
      const { status, solution } = solve(withPenalty(fit, composedPenalty(l1Penalty(K), D)), options)
      expect(status).toBe('solved')
      expectClose(
        solution,
        step.map((value) => (value ? high : low)),
        1e-6,
      )
    }
  })

  it('refuses parts that do not fit', () => {
    expect(() => composedPenalty(l1Penalty(H), D)).toThrow(/composedPenalty: the penalty must belong to the codomain/)
    expect(() => composedPenalty(l1Penalty(K), differences(20))).toThrow(/composedPenalty needs linear operators/)
    expect(() => composedPenalty(D, l1Penalty(K))).toThrow(/composedPenalty: penalty.value must be a function/)
    const elsewhere = variationalInequality(K, (x) => x)
    expect(() => withPenalty(elsewhere, composedPenalty(l1Penalty(K), D))).toThrow(/another space/)
  })
})

function eye(n) {
  return sparseMatrix(
    n,
    n,
    Array.from({ length: n }, (_, k) => [k, k, 1] as const),
  )
}
