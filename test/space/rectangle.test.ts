import fc from 'fast-check'
import { checkAdjoint, checkSpace } from 'hilbert-ts/laws'
import { describe, expect, it } from 'vitest'
import { covector } from '../../src/space/coordinate-space.js'
import { gradientOperator } from '../../src/space/function/gradient.js'
import { H1, H10, L2 } from '../../src/space/function/index.js'
import { seededNoise } from '../support/noise.js'

const { sin, cos, PI } = Math
const { noise } = seededNoise(3)
const elements = (H) =>
  fc.float64Array({ minLength: H.dimension, maxLength: H.dimension, min: -9, max: 9, noNaN: true })
const rectangle = [
  [0, 1],
  [-1, 2],
]

describe('spaces on a rectangle', () => {
  const small = { rectangle, nodes: [3, 4] }
  it.each([
    ['L2', L2({ ...small, weight: (s, t) => 2 + s + t })],
    ['H1', H1(small)],
    ['H10', H10(small)],
  ])('%s obeys the laws', (_, H) => {
    expect(checkSpace(H, elements(H), { runs: 20 }).ok).toBe(true)
  })

  it('L² integrates and interpolates polynomials exactly', () => {
    const H = L2({ rectangle, nodes: [20, 7], weight: (s) => 1 + s })
    const x = H.sample((s, t) => s * t * t)
    expect(H.inner(x, x)).toBeCloseTo((7 / 12) * (33 / 5), 12)
    expect(H.evaluate(x, 0.3, 1.7)).toBeCloseTo(0.3 * 1.7 ** 2, 12)
  })

  it('H¹ has the norm and the values of a bilinear function', () => {
    const H = H1({ rectangle, nodes: [5, 8] })
    const x = H.sample((s, t) => s * t)
    expect(H.inner(x, x)).toBeCloseTo(1 + 3 + 1, 12)
    expect(H.evaluate(x, 1, -0.3)).toBeCloseTo(-0.3, 14)
    expect(H10(small).evaluate(new Float64Array(12).fill(1), 0.125, 2 - 0.3)).toBeCloseTo(0.25, 14)
  })

  it('inverts the Gram matrix on any mesh', () => {
    const meshes = [
      [2, 2],
      [2, 9],
      [7, 2],
      [15, 31],
      [12, 17],
    ]
    for (const H of [
      H10({ rectangle, nodes: [1, 1] }),
      ...meshes.flatMap((nodes) => [H1, H10].map((make) => make({ rectangle, nodes }))),
    ]) {
      const x = noise(H)
      expect(H.distance(H.riesz(covector(H, x)), x)).toBeLessThan(1e-13 * H.norm(x))
    }
  })

  it.each([
    ['H10', H10, 7, (s, t) => sin(PI * s) * sin((PI * (t + 1)) / 3), (10 * PI * PI) / 9],
    ['H1', H1, 9, (s, t) => cos(PI * s) * cos((PI * (t + 1)) / 3), 1 + (10 * PI * PI) / 9],
  ])('a load in %s solves its equation to second order', (_, make, n, u, eigenvalue) => {
    const coarse = make({ rectangle, nodes: [n, n] })
    const [first, second] = [coarse, coarse.halved()].map((H) => {
      const x = H.load((s, t) => eigenvalue * u(s, t))
      return Math.max(...H.subtract(x, H.sample(u)).map(Math.abs))
    })
    expect(Math.log2(first / second)).toBeCloseTo(2, 1)
  })

  it('refuses bad options by name', () => {
    expect(() => H10({ rectangle, nodes: [3000, 3000] })).toThrow('H10: nodes must be at most 4194304 in all')
    expect(() => H1({ rectangle, nodes: 5 })).toThrow('H1: nodes must be a pair')
    expect(() => H1({ rectangle, nodes: [5, 1] })).toThrow('H1: nodes[1]')
    expect(() =>
      L2({
        rectangle: [
          [0, 1],
          [1, 0],
        ],
      }),
    ).toThrow('L2: rectangle[1]')
    expect(() => L2({ rectangle, interval: [0, 1] })).toThrow('unknown option "interval"')
    expect(() => L2({ rectangle, weight: (_s, t) => t })).toThrow('L2: weight(')
    expect(() => H1(small).evaluate(new Float64Array(12), 0, 3)).toThrow('evaluate: t2')
    expect(() => H1(small).load(() => Number.NaN)).toThrow('load: f(')
  })
})

describe('gradientOperator', () => {
  const onInterval = [H1, H10].map((make) => make({ interval: [1, 3], nodes: 6 }))
  const onRectangle = [H1, H10].map((make) => make({ rectangle, nodes: [3, 4] }))

  it('obeys the adjoint law', () => {
    for (const H of [...onInterval, ...onRectangle]) {
      const D = gradientOperator(H)
      const K = D.codomain
      const codomain = K.parts ? fc.tuple(...K.parts.map(elements)) : elements(K)
      expect(checkAdjoint(D, elements(H), { codomain, runs: 20 }).ok).toBe(true)
    }
  })

  it('is an isometry of H¹₀', () => {
    for (const H of [onInterval[1], onRectangle[1]]) {
      const [D, x] = [gradientOperator(H), noise(H)]
      expect(H.distance(D.adjoint(D(x)), x)).toBeLessThan(1e-13)
    }
  })

  it('gives the partial derivatives in order', () => {
    const D = gradientOperator(onRectangle[0])
    const slopes = D(onRectangle[0].sample((s, t) => s * t + 2 * s))
    expect(D.codomain.parts[0].evaluate(slopes[0], 0.2, 0.7)).toBeCloseTo(2.7, 13)
    expect(D.codomain.parts[1].evaluate(slopes[1], 0.2, 0.7)).toBeCloseTo(0.2, 13)
    expect(() => gradientOperator(L2({ rectangle }))).toThrow('H1(…) or H10(…)')
  })
})

describe('an uneven mesh', () => {
  const edges = Float64Array.of(0, 0.01, 0.1, 0.5, 0.6, 1)

  it('keeps the norm and the slopes of a line', () => {
    const H = H1({ interval: [0, 1] })
      .onEdges(edges)
      .halved()
    const x = H.sample((t) => 2 * t)
    expect(H.inner(x, x)).toBeCloseTo(4 + 4 / 3, 12)
    for (const slope of gradientOperator(H)(x)) expect(slope).toBeCloseTo(2, 12)
  })

  it('has loads that are exact at the nodes of H¹₀', () => {
    const H = H10({ interval: [0, 1] }).onEdges(edges)
    expect(
      H.distance(
        H.load((t) => 6 * t),
        H.sample((t) => t - t ** 3),
      ),
    ).toBeLessThan(1e-14)
  })
})
