// Tells a violation from rounding: how large that may be, and the nudges that change it.
import type { HilbertSpace } from '../../src/index.js'
import { between, type Pair } from '../search/geometry.js'
import { fewSamples, median } from '../search/sampling.js'

/** The share of a size that rounding may take, in units of the default tolerance: about 50 roundings. */
export const rounding = 1e-5
/** The error of a value, as a share of its terms: of a short formula, and of a whole operator. */
export const [formulaError, operatorError] = [1e-15, 1e-14]

/** A nudge changes the size of an element by up to this share, and moves the end of a segment by up to this share of it. */
export const [sizeNudge, segmentNudge] = [1e-4, 1e-3]

type Amounts = readonly [number, number]

/** Multiplies the named elements of a case by one number near 1, which keeps zeros and equalities. */
export function rescaling<V, K extends string>(
  H: HilbertSpace<V>,
  ...letters: readonly K[]
): <C extends Readonly<Record<K, V>>>(values: C, amounts: Amounts) => C {
  return (values, [amount]) => ({
    ...values,
    ...Object.fromEntries(letters.map((letter) => [letter, H.scale(1 + sizeNudge * amount, values[letter])])),
  })
}

/** Moves both ends a little along their own segment, which stays in the set and keeps the direction. */
export function nudgePair<V>(H: HilbertSpace<V>, { x, y }: Pair<V>, [a, b]: Amounts): Pair<V> {
  return { x: between(H, x, y, segmentNudge * a), y: between(H, y, x, segmentNudge * b) }
}

/** Over these spacings a smooth function is a parabola, and the first that moves it shows its rounding. */
const spacings = [1e-9, 3e-8, 9e-7, 2.7e-5, 8.1e-4]
/** A spacing moves a function if so many points have so many distinct values. */
const [stencil, leastValues] = [8, 6]
/** The worst error of a function is taken for this many times its usual one. */
const noiseMargin = 10

/** The rounding error in a function of t ∈ [0, 1], from its third differences near the middle. */
function resolution(f: (t: number) => number): number {
  for (const spacing of spacings) {
    let values = Array.from({ length: stencil }, (_, j) => f(0.4 + j * spacing))
    if (new Set(values).size < leastValues) continue
    for (let order = 0; order < 3; order++) values = values.slice(1).map((value, j) => value - values[j])
    return Math.max(...values.map(Math.abs))
  }
  return 0
}

/** A bound on the rounding error of a function, from its values along a segment for each of the first few points. */
export function noiseOf<V>(points: readonly V[], along: (x: V) => (t: number) => number): number {
  return noiseMargin * median(points.slice(0, fewSamples).map((x) => resolution(along(x))))
}
