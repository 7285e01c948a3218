// Looks inside an element. The laws never depend on how one is stored, but are sharper where they can see that.
import type { HilbertSpace } from '../../src/index.js'

/** Numbers that halve to within this share are stored in proportion, if only in single precision. */
const strayShare = 1e-6

/** Everything that a value holds, flattened in a fixed order. */
export function leaves(value: unknown, found: unknown[] = [], above: readonly unknown[] = []): unknown[] {
  if (typeof value !== 'object' || value === null) found.push(value)
  else if (ArrayBuffer.isView(value)) for (const entry of value as Float64Array) found.push(entry)
  else if (!above.includes(value)) {
    const path = [...above, value]
    for (const part of value instanceof Map || value instanceof Set ? value : Object.values(value)) {
      leaves(part, found, path)
    }
  }
  return found
}

export function isList(x: unknown): x is number[] {
  return x instanceof Float64Array || (Array.isArray(x) && x.every(Number.isFinite))
}

export function sameLeaves(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((leaf, i) => leaf === b[i] || Object.is(leaf, b[i]))
}

/**
 * The largest number in x that scales with x, so no index or length. Undefined if x hides its numbers, or stores them
 * in some other way than in proportion, as by their exponentials.
 */
export function magnitude<V>(H: HilbertSpace<V>, x: V): number | undefined {
  const [whole, half] = [x, H.scale(0.5, x)].map((each) =>
    each instanceof Float64Array ? (each as unknown as unknown[]) : leaves(each),
  )
  if (whole.length !== half.length || whole.some((leaf) => typeof leaf === 'function')) return undefined
  let [most, stray] = [0, 0]
  whole.forEach((leaf, i) => {
    if (typeof leaf !== 'number' || leaf === half[i]) return
    most = Math.max(most, Math.abs(leaf))
    stray = Math.max(stray, Math.abs(leaf / 2 - (half[i] as number)))
  })
  return stray <= strayShare * most ? most : undefined
}

/** Whether the samples all store their numbers in proportion, so that rounding is relative to their size. */
export function isProportional<V>(H: HilbertSpace<V>, samples: readonly V[]): boolean {
  const magnitudes = samples.map((x) => magnitude(H, x))
  return magnitudes.some(Boolean) && !magnitudes.includes(undefined)
}

/** Whether x holds fractions that do not scale with it, such as the centres of kernels. */
export function hasFreeLabels<V>(H: HilbertSpace<V>, x: V): boolean {
  const half = leaves(H.scale(0.5, x))
  return leaves(x).some((leaf, i) => typeof leaf === 'number' && !Number.isInteger(leaf) && leaf === half[i])
}
