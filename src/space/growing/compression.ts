// Spaces whose elements grow as they are added: series, kernel expansions, closures.
import type { HilbertSpace } from '../hilbert-space.js'

/** A compression may lose this share of the terms of a sum, which is what rounding may. It is asked for less. */
const [allowedLoss, askedLoss] = [256 * Number.EPSILON, 32 * Number.EPSILON]
/** A measurement that is not noise comes out the same, to this share, when it is repeated at another scale. */
const repeatable = 1e-3

/** Whether `short` is further from x than `allowed` gives, as far as the inner product can tell. */
function isLossy<V>(H: HilbertSpace<V>, x: V, short: V, allowed: () => number): boolean {
  const loss = H.subtract(x, short)
  const square = H.inner(loss, loss)
  if (square <= 0 || square <= allowed() ** 2) return false
  const larger = H.scale(Math.E, loss)
  return !(Math.abs(H.inner(larger, larger) / (Math.E ** 2 * square) - 1) > repeatable)
}

/** H with each sum compressed, unless that is found to lose more than rounding would. So it changes no verdict. */
export function compressing<V>(H: HilbertSpace<V>): HilbertSpace<V> {
  const { compress, ...plain } = H
  if (!compress) return H
  const compressed = (sum: V, coefficients: ArrayLike<number>, terms: readonly V[]): V => {
    const short = compress(sum, askedLoss)
    const allowed = (): number =>
      allowedLoss * terms.reduce((size, term, j) => size + Math.abs(coefficients[j]) * H.norm(term), 0)
    return short === sum || isLossy(H, sum, short, allowed) ? sum : short
  }
  const subtract = (x: V, y: V): V => compressed(H.subtract(x, y), [1, -1], [x, y])
  return {
    ...plain,
    add: (x, y) => compressed(H.add(x, y), [1, 1], [x, y]),
    subtract,
    combine: (a, x, b, y) => compressed(H.combine(a, x, b, y), [a, b], [x, y]),
    linearCombination: (coefficients, terms) =>
      compressed(H.linearCombination(coefficients, terms), coefficients, terms),
    // Terms that cancel leave the square root of rounding in an inner product, unless they are merged first.
    distance: (x, y) => H.norm(subtract(x, y)),
  }
}
