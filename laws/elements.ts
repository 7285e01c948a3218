// Generators of the elements of a space.
import fc from 'fast-check'
import type { FunctionSpace, HilbertSpace, ProductSpace } from '../src/index.js'
import { demand, demandKeys, demandPositive, isFunction } from './runner/options.js'
import { decades, modestScalars } from './search/sampling.js'

/** Which elements to generate. */
export interface ElementOptions {
  /** The size of an ordinary entry. By default 1. */
  readonly scale?: number
  /** All four by default. Extreme elements have entries from 1e-17 to 1e17 times the scale, or one lone spike. */
  readonly kinds?: readonly ('constant' | 'smooth' | 'rough' | 'extreme')[]
}

type Kind = NonNullable<ElementOptions['kinds']>[number]

/** Gives the entry at an index of a list of some length, which lies at t ∈ [0, 1]. */
type Profile = (index: number, length: number, t: number) => number

/** A number in [−1, 1) that depends on the seed and the index alone, so that a long list costs one draw. */
function noise(seed: number, index: number): number {
  let bits = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(index + 1, 0x7feb352d)
  for (const factor of [0x846ca68b, 0x2c1b3c6d]) bits = Math.imul(bits ^ (bits >>> 15), factor)
  return (bits ^ (bits >>> 16)) / 2 ** 31
}

const seeds = fc.noBias(fc.nat(2 ** 30))

const profiles: Readonly<Record<Kind, fc.Arbitrary<Profile>>> = {
  constant: modestScalars.map((value) => () => value),
  smooth: fc
    .array(modestScalars, { minLength: 2, maxLength: 6 })
    .map((modes) => (_i, _n, t) => modes.reduce((sum, c, k) => sum + (c * Math.cos(k * Math.PI * t)) / (1 + k / 2), 0)),
  rough: fc.tuple(seeds, fc.constantFrom(1, 1000, 2 ** 40)).map(
    ([seed, grain]) =>
      (i) =>
        Math.round(2 * grain * noise(seed, i)) / grain,
  ),
  extreme: fc.oneof(
    fc.tuple(seeds, modestScalars).map<Profile>(
      ([seed, value]) =>
        (i, n) =>
          i === seed % n ? value : 0,
    ),
    fc.tuple(seeds, decades(-17, 17)).map<Profile>(
      ([seed, size]) =>
        (i) =>
          size * noise(seed, i),
    ),
    seeds.map<Profile>((seed) => (i) => noise(seed, i) * 10 ** Math.round(17 * noise(seed + 1, i))),
  ),
}

const weights: Readonly<Record<Kind, number>> = { constant: 1, smooth: 2, rough: 4, extreme: 2 }

function evenly(length: number): number[] {
  return Array.from({ length }, (_, i) => (i + 0.5) / length)
}

/** Elements with the shape of `zero`. H is their space, where it is known. */
function shaped(zero: unknown, H: object | undefined, profile: fc.Arbitrary<Profile>): fc.Arbitrary<unknown> {
  const { parts, nodes, interval } = (H ?? {}) as Partial<ProductSpace<Record<string, unknown>> & FunctionSpace>
  const fill = (f: Profile, times: readonly number[]): number[] => times.map((t, i) => f(i, times.length, t))
  const isArray = zero instanceof Float64Array || Array.isArray(zero)
  if (zero === 0) return profile.map((f) => f(0, 1, 0))
  if (isArray && zero.length === 0) {
    const lengths = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.noBias(fc.nat(40)))
    return fc.tuple(profile, lengths).map(([f, length]) => fill(f, evenly(length)))
  }
  if (isArray && !parts && (zero as number[]).every((entry) => entry === 0)) {
    const [a, b] = interval ?? [0, 1]
    const times = nodes?.length === zero.length ? Array.from(nodes, (t) => (t - a) / (b - a)) : evenly(zero.length)
    return profile.map((f) => (Array.isArray(zero) ? fill(f, times) : new Float64Array(fill(f, times))))
  }
  if (Array.isArray(zero)) return fc.tuple(...zero.map((part, j) => shaped(part, parts?.[j], profile)))
  const wanted = 'a space whose zero is made of zeros in arrays and plain objects; for any other, write a generator'
  demand(typeof zero === 'object' && zero?.constructor === Object, 'elements: H', wanted)
  const model = Object.entries(zero as object).map(([key, part]) => [key, shaped(part, parts?.[key], profile)])
  return fc.record(Object.fromEntries(model), { noNullPrototype: true })
}

/**
 * A generator of constant, smooth, rough and extreme elements. It serves the built-in spaces, and any other whose
 * elements are free numbers in arrays and plain objects. An empty array for zero means lists of any length.
 */
export function elements<V>(H: Pick<HilbertSpace<V>, 'zero'>, options: ElementOptions = {}): fc.Arbitrary<V> {
  demand(isFunction((H as Partial<HilbertSpace<V>> | undefined)?.inner), 'elements: H', 'a Hilbert space')
  demandKeys('elements', options, ['scale', 'kinds'])
  const all = Object.keys(profiles) as Kind[]
  const { scale = 1, kinds = all } = options
  demandPositive('elements: scale', scale)
  demand(kinds.length > 0 && kinds.every((kind) => all.includes(kind)), 'elements: kinds', `some of ${all.join(', ')}`)
  const choices = kinds.map((kind) => ({ arbitrary: profiles[kind], weight: weights[kind] }))
  const profile = fc
    .oneof({ withCrossShrink: true }, ...choices)
    .map<Profile>((f) => (i, n, t) => scale * f(i, n, t) + 0)
  return shaped(H.zero, H, profile) as fc.Arbitrary<V>
}
