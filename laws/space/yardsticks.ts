/**
 * How the laws of a space measure, from its primitives alone. The measures stay real if the inner product is indefinite.
 *
 * Where the terms of ⟨d,d⟩ cancel, as in a sum of kernels, its rounding error is that of the terms, so that its root has
 * only half the digits. So squares are compared as squares, and a root counts only as far as some ⟨d,w⟩ bears it out,
 * which is linear in d and keeps every digit.
 */
import type { HilbertSpace } from '../../src/index.js'
import { isProportional, leaves, magnitude, sameLeaves } from '../runner/inspect.js'
import { relative } from '../runner/law.js'
import { median } from '../search/sampling.js'

export interface Yardsticks<V> {
  readonly length: (x: V) => number
  /** The sizes of an element and of a scalar, to which a violation is relative. */
  readonly size: (x: V) => number
  readonly weight: (a: number) => number
  /** How far x is from y, as a share of `whole`. */
  readonly apart: (x: V, y: V, whole: number) => number
  /** How far `claimed` is from ‖x‖, as a share of `whole`. */
  readonly misses: (claimed: number, x: V, whole: number) => number
}

/** An element is taken to have at least this cosine with one of the samples, as it has in a million dimensions. */
const leastCosine = 1e-3
/** The share of a typical element that counts towards every size, where even zero has rounding errors. */
const typicalShare = 0.01
/** The share of its largest term that counts towards the size of an element whose terms may cancel. */
const termShare = 0.1

export function yardsticks<V>(H: HilbertSpace<V>, samples: readonly V[], tolerance: number): Yardsticks<V> {
  const { add, scale, inner } = H
  const length = (x: V): number => Math.sqrt(Math.abs(inner(x, x)))
  const slack = isProportional(H, samples) ? 0 : typicalShare
  const floor = slack * median(samples.map(length))
  // Where x − x keeps its terms, any element may be far shorter than they are.
  const keepsTerms = slack === 0 && samples.some((x) => magnitude(H, add(x, scale(-1, x))))
  const gain = keepsTerms ? Math.max(...samples.map((x) => length(x) / (magnitude(H, x) || Infinity))) : 0
  const size = (x: V): number => length(x) + floor + (gain && termShare * gain * (magnitude(H, x) ?? 0))
  const witness = (w: V): { w: V; size: number } => ({ w, size: size(w) })
  const usual = samples.map(witness)
  const apart = (x: V, y: V, whole: number): number => {
    const found = leaves(x)
    if (found.some(Number.isFinite) && !found.includes(Number.NaN) && sameLeaves(found, leaves(y))) return 0
    // This is coarser, but a broken add or scale cannot hide its own fault from it.
    const expanded = relative(Math.abs(inner(x, x) - inner(x, y) - inner(y, x) + inner(y, y)), whole ** 2)
    const d = add(x, scale(-1, y))
    const root = relative(length(d), whole)
    if (!(root > tolerance)) return Math.max(expanded, root)
    const witnesses = [witness(x), witness(y), ...usual]
    const borneOut = Math.max(...witnesses.map((each) => Math.abs(inner(d, each.w)) / (whole * each.size) || 0))
    return Math.max(expanded, Math.min(root, Math.max(root ** 2, borneOut / leastCosine)))
  }
  const misses = (claimed: number, x: V, whole: number): number => {
    const square = inner(x, x)
    // A square that has cancelled may be negative, and then has no root.
    if (square < 0 || (square === 0 && Number.isNaN(claimed))) return 0
    return relative(Math.abs(claimed * Math.abs(claimed) - square), whole ** 2)
  }
  return { length, size, apart, misses, weight: (a) => Math.abs(a) + slack }
}
