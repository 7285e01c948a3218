import {
  euclidean,
  L2,
  linearOperator,
  minimization,
  orthant,
  solve,
  sparseMatrix,
  tupleSpace,
  variationalInequality,
  volterraOperator,
  withDerivative,
} from 'hilbert-ts'
import { orThrow, parseBifunction, parseGame, parseObjective } from 'hilbert-ts/symbolic'
import { describe, expect, it } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'

const H = euclidean(2)
const cubic = ([a, b]) => [a ** 3 + b - 9, b - a + 1]
const slopes = ([a]) => [
  [3 * a * a, 1],
  [-1, 1],
]

describe('withDerivative', () => {
  it('gives an operator that solves, and offers the matrix', () => {
    const F = withDerivative(cubic, { matrix: slopes })
    expect(F(vector(2, 1))).toEqual(vector(0, 0))
    expect([...F.jacobian(vector(2, 1)).values]).toEqual([12, 1, -1, 1])
    expectClose(solve(variationalInequality(H, F, orthant(H))).solution, [2, 1], 1e-7)
  })

  it('takes a product in a space without coordinates', () => {
    const K = tupleSpace(H, H)
    const F = withDerivative((x) => K.scale(2, x), { product: (_x, v) => K.scale(2, v) })
    expect(F.derivative(K.zero, [vector(1, 2), vector(3, 4)])).toEqual([vector(2, 4), vector(6, 8)])
  })

  it('shares no vector or matrix with the callbacks', () => {
    const kept = sparseMatrix(2, 2, [[0, 0, 1]])
    const F = withDerivative(cubic, { matrix: (x) => x.fill(7) && kept, product: (x, v) => x.fill(7) && v.fill(8) })
    const [x, v] = [vector(1, 2), vector(3, 4)]
    F.jacobian(x).values.fill(9)
    expect(F.derivative(x, v)).toEqual(vector(8, 8))
    expect([x, v, [...F.jacobian(x).values]]).toEqual([vector(1, 2), vector(3, 4), [1]])
  })

  it('lets a slope be infinite, in its own callback only', () => {
    const steep = () => sparseMatrix(1, 1, [[0, 0, Infinity]])
    for (const matrix of [steep, () => [[Infinity]]])
      expect([...withDerivative((x) => x, { matrix }).jacobian(vector(0)).values]).toEqual([Infinity])
    expect(steep).toThrow(/finite/)
  })

  it('names itself in its errors', () => {
    const x = vector(1, 2)
    expect(() => withDerivative(cubic, slopes)).toThrow(/withDerivative needs \{ matrix/)
    expect(() => withDerivative(cubic, { jacobian: slopes })).toThrow(/withDerivative: unknown option "jacobian"/)
    expect(() => withDerivative(cubic, { matrix: slopes(x) })).toThrow(/withDerivative: matrix must be a function/)
    const wrong = withDerivative(cubic, { matrix: () => [[1, 2]], product: () => [1] })
    expect(() => wrong.jacobian(x)).toThrow('withDerivative: matrix(x) must be 2×2, but is 1×2')
    expect(() => wrong.derivative(x, x)).toThrow(/withDerivative: product\(x, v\) must be a list of 2 numbers/)
    expect(() => withDerivative(cubic, { matrix: () => [[1, '2'], x] }).jacobian(x)).toThrow(/matrix\(x\)\[0\]\[1\]/)
  })
})

describe('what a problem offers', () => {
  it('linear operators are their own derivatives', () => {
    const K = L2({ interval: [0, 1] })
    expectClose(volterraOperator(K).derivative(K.zero, K.vector(1)), K.nodes)
    const A = linearOperator(H, { apply: ([a, b]) => vector(b, 0 * a), adjoint: ([a]) => vector(0, a) })
    expect([A, A.adjoint].map((B) => B.derivative(H.zero, vector(1, 2)))).toEqual([vector(2, 0), vector(0, 1)])
  })

  it('objectives, bifunctions and games show their derivatives despite kinks', () => {
    const x = vector(2, 1)
    const objective = minimization(H, orThrow(parseObjective(H, 'sum(x^4) + abs(x[1] - x[2])'))).bifunction
    expect([...objective.operator.jacobian(x).values]).toEqual([48, 0, 0, 12])
    expect(objective.convexIn).toBe('all')
    const f = orThrow(parseBifunction(H, 'dot(x^2, y - x) + max(y) - max(x)'))
    expect([...f.operator.jacobian(x).values]).toEqual([4, 0, 0, 2])
    const players = [
      { controls: 2, cost: 'x[2]^2 * x[1] + abs(x[2])' },
      { controls: 1, cost: 'x[1]^2' },
    ]
    const game = orThrow(parseGame(H, players))
    expect([...game.operator.jacobian(x).values]).toEqual([2, 0, 2, 4])
    expect(game.convexIn).toEqual([[1], [0]])
  })
})
