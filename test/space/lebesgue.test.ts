import { L2 } from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { dot } from '../../src/linalg/vector.js'

const rules = ['gauss-legendre', 'clenshaw-curtis', 'trapezoid']
const integral = (H, f) => H.inner(H.sample(f), H.vector(1))

describe('quadrature', () => {
  it('gives the textbook rules', () => {
    const expectRule = (options, nodes, weights) => {
      const H = L2({ interval: [-1, 1], nodes: nodes.length, ...options })
      expect([...H.nodes]).toEqual(nodes.map((t) => expect.closeTo(t, 15)))
      expect([...H.weights]).toEqual(weights.map((w) => expect.closeTo(w, 14)))
    }
    expectRule({}, [0], [2])
    expectRule({}, [-Math.sqrt(0.6), 0, Math.sqrt(0.6)], [5 / 9, 8 / 9, 5 / 9])
    expectRule(
      { rule: 'clenshaw-curtis' },
      [-1, -Math.SQRT1_2, 0, Math.SQRT1_2, 1],
      [1, 8, 12, 8, 1].map((w) => w / 15),
    )
    expectRule({ rule: 'trapezoid' }, [-1, 0, 1], [0.5, 1, 0.5])
  })

  it('integrates degree 2n − 1 exactly on a Gauss panel', () => {
    for (let n = 1; n <= 16; n++) {
      expect(integral(L2({ interval: [0, 1], nodes: n }), (t) => t ** (2 * n - 1))).toBeCloseTo(1 / (2 * n), 14)
    }
  })

  it.each(rules)('%s has exactly the nodes asked for, in order', (rule) => {
    for (const nodes of [4, 5, 17, 33, 34, 100, 1001]) {
      const H = L2({ interval: [-2, 3], nodes, rule, breakpoints: [2.9, -1.99] })
      expect(H.nodes).toHaveLength(nodes)
      expect(H.nodes.every((t, i) => t >= -2 && t <= 3 && (i === 0 || t > H.nodes[i - 1]))).toBe(true)
      expect(integral(H, (t) => t + Math.abs(t - 2.9))).toBeCloseTo(2.5 + (4.9 ** 2 + 0.01) / 2, 11)
    }
  })

  it.each(rules)('%s holds its accuracy at a million nodes', (rule) => {
    expect(integral(L2({ interval: [0, 1], nodes: 1e6, rule }), Math.exp)).toBeCloseTo(Math.E - 1, 11)
  })

  it.each(rules)('%s interpolates and integrates to any point at its order', (rule) => {
    const H = L2({ interval: [0, 2], nodes: 201, rule, breakpoints: [0.3] })
    const digits = rule === 'trapezoid' ? 3 : 13
    const x = H.sample(Math.exp)
    for (const t of [0, 0.3, H.nodes[7], 1.2345, 2]) {
      expect(H.evaluate(x, t)).toBeCloseTo(Math.exp(t), digits)
      expect(dot(H.quadrature.partialWeights(t, H.vector(7)), x)).toBeCloseTo(Math.expm1(t), digits)
    }
    expect(H.distance(H.quadrature.cumulative(x, H.vector(7)), H.sample(Math.expm1))).toBeCloseTo(0, digits)
  })

  it('keeps a jump at a breakpoint sharp', () => {
    const H = L2({ interval: [0, 1], breakpoints: [1 / 3] })
    const step = (t) => (t > 1 / 3 ? 1 : 0)
    expect(integral(H, step)).toBeCloseTo(2 / 3, 14)
    expect([0.333, 0.334].map((t) => H.evaluate(H.sample(step), t))).toEqual([0, expect.closeTo(1, 14)])
  })

  it('weighs the inner product', () => {
    const H = L2({ interval: [0, 1], weight: (t) => t })
    expect(H.norm(H.sample((t) => t))).toBeCloseTo(0.5, 14)
  })

  it.each([
    [undefined, /needs its options/],
    [{ interval: [1, 0] }, /interval must be \[a, b\] with a < b/],
    [{ interval: [0, -Infinity] }, /interval\[1\] must be a finite/],
    [{ interval: [0, 1], nodes: 2.5 }, /nodes must be a whole number/],
    [{ interval: [0, 1], nodes: 1e12 }, /nodes must be in/],
    [{ interval: [0, 1], nodes: 1, rule: 'trapezoid' }, /2 or more/],
    [{ interval: [0, 1], breakpoints: [2] }, /breakpoints\[0\]/],
    [{ interval: [0, 1], rule: 'simpson' }, /rule must be one of/],
    [{ interval: [0, 1], weight: (t) => t - 0.5 }, /weight\(0\.0\d+\) must be a positive/],
    [{ interval: [0, 1], node: 3 }, /unknown option "node"/],
  ])('refuses %j', (options, message) => {
    expect(() => L2(options)).toThrow(message)
  })

  it('refuses a point outside the interval, and a sample that is not finite', () => {
    const H = L2({ interval: [0, 1], rule: 'trapezoid' })
    expect(() => H.evaluate(H.zero, 1.1)).toThrow(/t must be in \[0, 1\]/)
    expect(() => H.sample(Math.log)).toThrow(/f\(0\) must be a finite/)
  })
})
