// One space of each kind, for the tests that go through them all.

import fc from 'fast-check'
import {
  type CoordinateSpace,
  euclidean,
  frobenius,
  H1,
  H10,
  type HilbertSpace,
  hilbertSpace,
  L2,
  powerSpace,
  scaledSpace,
  sequenceSpace,
  structSpace,
  transportedSpace,
  tupleSpace,
  withInnerProduct,
} from 'hilbert-ts'
import { elements } from 'hilbert-ts/laws'
import { table } from '../support/lists.js'

const interval = [0, 2] as const
const plain = L2({ interval, nodes: 8 })

export const lebesgueSpaces = Object.entries({
  'L²': plain,
  'weighted L² with a breakpoint': L2({ interval, nodes: 10, breakpoints: [0.5], weight: (t) => 1 + t * t }),
  'L² by trapezoids': L2({ interval, nodes: 7, rule: 'trapezoid' }),
  'L² by Clenshaw–Curtis': L2({ interval, nodes: 9, rule: 'clenshaw-curtis' }),
})

export const diagonalSpaces: [string, CoordinateSpace][] = Object.entries({
  ℝⁿ: euclidean(4),
  'weighted ℝⁿ': euclidean(4, { weights: [1e-3, 1, 2, 500] }),
  'ℝⁿ scaled by 1e-20': scaledSpace(euclidean(3), 1e-20),
  'L² scaled by 1e20': scaledSpace(plain, 1e20),
  'weighted L²': lebesgueSpaces[1][1],
  matrices: frobenius(2, 3),
})

export const gramSpaces: [string, CoordinateSpace][] = Object.entries({
  'ℝⁿ with a Gram matrix': withInnerProduct(euclidean(4), { gram: table(4, (i, j) => 1 / (1 + i + j)) }),
  'H¹': H1({ interval, nodes: 6 }),
  'H¹₀': H10({ interval, nodes: 7 }),
})

export interface Complex {
  readonly re: number
  readonly im: number
}

/** The plane under a slanted inner product, from the four primitives alone. */
export const ownSpace = hilbertSpace<Complex>({
  zero: { re: 0, im: 0 },
  add: (x, y) => ({ re: x.re + y.re, im: x.im + y.im }),
  scale: (c, x) => ({ re: c * x.re, im: c * x.im }),
  inner: (x, y) => 2 * x.re * y.re + x.re * y.im + x.im * y.re + 3 * x.im * y.im,
})

export const abstractSpaces = Object.entries({
  'ℓ²': sequenceSpace(),
  'ℓ² under an operator': withInnerProduct(sequenceSpace(), {
    operator: (x) => x.map((v, i) => v * (1 + 1 / (i + 1))),
  }),
  'a tuple': tupleSpace(euclidean(2), gramSpaces[2][1]),
  'a rescaled struct': scaledSpace(structSpace({ state: plain, tail: sequenceSpace() }), 1e-20),
  'a power': powerSpace(plain, 2),
  'a transported space': transportedSpace(euclidean(2), {
    to: ({ re, im }: Complex) => Float64Array.of(re + im, 2 * im),
    from: ([a, b]) => ({ re: a - b / 2, im: b / 2 }),
  }),
  'a space of our own': ownSpace,
}) as [string, HilbertSpace<unknown>][]

export const coordinateSpaces = [...diagonalSpaces, ...gramSpaces]
export const allSpaces = [...coordinateSpaces, ...abstractSpaces] as [string, HilbertSpace<unknown>][]

/** A few ordinary elements, none of them zero. */
export function someOf<V>(H: HilbertSpace<V>, count: number) {
  const rough = elements(H, { kinds: ['rough'] }).filter((x) => H.norm(x) > 0)
  return fc.sample(rough, { seed: 11, numRuns: count, unbiased: true })
}
