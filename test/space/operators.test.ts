import {
  euclidean,
  fredholmOperator,
  H1,
  identityOperator,
  L2,
  linearOperator,
  matrixOperator,
  multiplicationOperator,
  operatorNorm,
  operatorProduct,
  operatorSum,
  powerSpace,
  scaledOperator,
  sequenceSpace,
  solve,
  variationalInequality,
  volterraOperator,
} from 'hilbert-ts'
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { seededNoise } from '../support/noise.js'

const { noise } = seededNoise(5)
const L = L2({ interval: [0, 1] })
const expectFunction = (x, f, H = L) => expect(H.distance(x, H.sample(f))).toBeLessThan(1e-13)

describe('linear operators', () => {
  it.each(['gauss-legendre', 'clenshaw-curtis', 'trapezoid'])('have the adjoint of a weighted L², by %s', (rule) => {
    const H = L2({ interval: [0, 1], nodes: 70, rule, weight: (t) => 1 + 5 * t })
    const V = volterraOperator(H)
    const K = fredholmOperator(H, { kernel: (t, s) => t * s * s })
    const M = multiplicationOperator(H, { factor: Math.cos })
    const W = volterraOperator(H, { kernel: (t, s) => t - 2 * s })
    for (const A of [V, K, M, W, operatorSum(V, K), operatorSum(K, M), operatorProduct(V, M), scaledOperator(V, -3)]) {
      const [x, y] = [noise(H), noise(H)]
      expect(H.inner(A(x), y)).toBeCloseTo(H.inner(x, A.adjoint(y)), 13)
      expect(A.adjoint.adjoint).toBe(A)
    }
  })

  it('have the adjoint between two spaces', () => {
    const [H, K] = [H1({ interval: [0, 1], nodes: 3 }), euclidean(2, { weights: [2, 7] })]
    const A = matrixOperator(H, {
      matrix: [
        [1, 2, 3],
        [4, 5, 6],
      ],
      codomain: K,
    })
    const [x, y] = [noise(H), noise(K)]
    expect(K.inner(A(x), y)).toBeCloseTo(H.inner(x, A.adjoint(y)), 12)
    expect(() => operatorProduct(A, A)).toThrow(/B must map into the domain of A/)
    expect(() => operatorSum(A, identityOperator(H))).toThrow(/same domain and the same codomain/)
    expect(() => matrixOperator(H, { matrix: [[1, 2, 3]] })).toThrow(/must be 3×3, but is 1×3/)
  })

  it('integrate at the full order of the rule', () => {
    expectFunction(volterraOperator(L)(L.sample(Math.cos)), Math.sin)
    expectFunction(volterraOperator(L).adjoint(L.sample(Math.cos)), (t) => Math.sin(1) - Math.sin(t))
    expectFunction(fredholmOperator(L, { kernel: (t, s) => t * s })(L.sample(Math.exp)), (t) => t)
    for (const H of [L, L2({ interval: [0, 1], rule: 'clenshaw-curtis' })]) {
      const A = volterraOperator(H, { kernel: (t, s) => (s <= t ? t - s : Number.NaN) })
      expectFunction(A(H.sample(Math.exp)), (t) => Math.exp(t) - 1 - t, H)
    }
  })

  it('serve as the operator of a problem', () => {
    const A = operatorSum(identityOperator(L), volterraOperator(L))
    const shifted = solve(
      variationalInequality(L, (x) => L.subtract(A(x), L.vector(1))),
      { tolerance: 1e-11 },
    )
    expect(
      L.distance(
        shifted.solution,
        L.sample((t) => Math.exp(-t)),
      ),
    ).toBeLessThan(1e-10)
    const plain = solve(variationalInequality(L, A), { start: L.vector(1) })
    expect([plain.status, L.norm(plain.solution)]).toEqual(['solved', expect.closeTo(0, 7)])
  })
})

describe('operatorNorm', () => {
  it('finds 2/π for the Volterra operator, at any scale', () => {
    for (const factor of [1, 1e-170, 1e170]) {
      expect(operatorNorm(scaledOperator(volterraOperator(L), factor)) / factor).toBeCloseTo(2 / Math.PI, 12)
    }
    expect(operatorNorm(scaledOperator(identityOperator(L), 0))).toBe(0)
  })

  it('agrees with a singular value decomposition', () => {
    const H = euclidean(60)
    const matrix = Array.from({ length: 60 }, () => [...noise(H)])
    const { norm2 } = new SingularValueDecomposition(new Matrix(matrix))
    expect(operatorNorm(matrixOperator(H, { matrix }))).toBeCloseTo(norm2, 9)
  })

  it('needs a start only without coordinates', () => {
    expect(operatorNorm(identityOperator(powerSpace(L, 2)))).toBeCloseTo(1, 13)
    const shift = linearOperator(sequenceSpace(), { apply: (x) => [0, ...x], adjoint: (y) => y.slice(1) })
    expect(operatorNorm(shift, { start: [1, 2] })).toBeCloseTo(1, 13)
    expect(() => operatorNorm(shift)).toThrow(/give a start/)
  })
})
