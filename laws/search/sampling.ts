// Generators of numbers and of elements, and what is typical of their samples.
import fc from 'fast-check'
import type { HilbertSpace } from '../../src/index.js'
import { leaves, magnitude } from '../runner/inspect.js'
import type { Settings } from '../runner/options.js'

/** 10ᵏ for k from `low` to `high`, in steps of a half. It shrinks to 1. */
export function decades(low: number, high: number): fc.Arbitrary<number> {
  return fc.noBias(fc.integer({ min: 2 * low, max: 2 * high })).map((k) => 10 ** (k / 2))
}

/** Numbers in [0, 1]. */
export const fractions: fc.Arbitrary<number> = fc.noBias(fc.nat(1000)).map((k) => k / 1000)

/** Shares of a segment: all of it, any part, or a very small part. */
export const shares: fc.Arbitrary<number> = fc.oneof(
  { withCrossShrink: true },
  fc.constant(1),
  fractions,
  decades(-5, 0),
)

/** Numbers from −3 to 3, often whole. */
export const modestScalars: fc.Arbitrary<number> = fc.oneof(
  { withCrossShrink: true },
  fc.integer({ min: -3, max: 3 }),
  { arbitrary: fc.noBias(fc.integer({ min: -2000, max: 2000 })).map((k) => k / 1000), weight: 2 },
)

/** Those, and large and small numbers of either sign. */
export const scalars: fc.Arbitrary<number> = fc.oneof(
  { withCrossShrink: true },
  { arbitrary: modestScalars, weight: 2 },
  fc.tuple(fc.constantFrom(1, -1, Math.PI, -Math.E), decades(-12, 12)).map(([factor, size]) => factor * size),
)

/** Within this factor of 1, a size can be raised to the powers that the laws take. */
const tameSize = 1e30
/** An exact factor that cannot step over the tame sizes, and how many of them bring any number there. */
const [tamingFactor, tamingRounds] = [2 ** 150, 7]

/** A multiple of x whose squares neither overflow nor underflow; zero if x is no element at all. */
function tame<V>(H: HilbertSpace<V>, x: V): V {
  const length = Math.sqrt(H.inner(x, x))
  if (length > 1 / tameSize && length < tameSize) return x
  if (leaves(x).some((leaf) => typeof leaf === 'number' && !Number.isFinite(leaf))) return H.scale(1, H.zero)
  let tamed = x
  for (let round = 0; round <= tamingRounds; round++) {
    const size = magnitude(H, tamed) || Math.sqrt(H.inner(tamed, tamed))
    if (size > tameSize) tamed = H.scale(1 / tamingFactor, tamed)
    else if (size < 1 / tameSize) tamed = H.scale(tamingFactor, tamed)
    else return Number.isNaN(size) ? x : tamed
  }
  return x
}

/** Its multiples never come near repeating. */
const goldenAngle = 2.4

/** A sum in which each of the elements counts, however small it is. */
export function blend<V>(H: HilbertSpace<V>, parts: readonly V[]): V {
  const sizes = parts.map((x) => magnitude(H, x) || 1)
  const scale = median(sizes)
  return parts
    .map((x, j) => H.scale((Math.cos(goldenAngle * j) * scale) / sizes[j], x))
    .reduce((sum, x) => H.add(sum, x))
}

/** The caller's elements, and some sums of them: `fc.double` alone seldom gives two entries of the same order. */
export function elementsFrom<V>(H: HilbertSpace<V>, arbitrary: fc.Arbitrary<V>): fc.Arbitrary<V> {
  const single = arbitrary.map((x) => tame(H, x))
  const sum = fc.array(single, { minLength: 2, maxLength: 5 }).map((parts) => blend(H, parts))
  return fc.oneof({ withCrossShrink: true }, { arbitrary: single, weight: 4 }, sum)
}

export function draw<T>(arbitrary: fc.Arbitrary<T>, count: number, { seed }: Settings): T[] {
  return fc.sample(arbitrary, { seed, numRuns: count, unbiased: true })
}

/** Enough for a median. */
export const fewSamples = 15

/** Of those values that are positive and finite; 0 if there are none. */
export function median(values: readonly number[]): number {
  const sorted = values.filter((value) => value > 0 && value < Infinity).sort((a, b) => a - b)
  return sorted[sorted.length >> 1] ?? 0
}

export function typicalOf<T>(arbitrary: fc.Arbitrary<T>, settings: Settings, sizeOf: (sample: T) => number): number {
  return median(draw(arbitrary, fewSamples, settings).map(sizeOf))
}

/** The `count` items with the highest scores. */
export function best<T>(items: readonly T[], score: (item: T) => number, count: number): T[] {
  const scored = items.map((item) => ({ item, value: score(item) })).filter(({ value }) => !Number.isNaN(value))
  return scored
    .sort((a, b) => b.value - a.value)
    .slice(0, count)
    .map(({ item }) => item)
}
