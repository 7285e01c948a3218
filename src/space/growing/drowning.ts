// A run whose elements grow exponentially must say so, and not hang. Only time tells the size of a closure.
import type { HilbertSpace } from '../hilbert-space.js'
import type { Workspace } from '../workspace.js'

/** The elements of a run have outgrown what can be computed with. */
export class Drowning extends RangeError {}

/** A call is a rung if it takes this many times as long as any before it, and at least these seconds. */
const [rungFactor, lowestRung] = [1.5, 1e-3]
/** A run drowns on a ladder of so many rungs, each within so many calls of the last, that ends above these seconds. */
const [leastRungs, widestGap, highestRung] = [4, 1000, 0.3]

/** Takes the seconds of each call of one function, and says whether they have climbed such a ladder. */
function ladder(): (seconds: number) => boolean {
  let [longest, rungs, sinceRung] = [lowestRung / rungFactor, 0, 0]
  return (seconds) => {
    if (++sinceRung > widestGap) rungs = 0
    if (seconds < rungFactor * longest) return false
    const isTop = ++rungs >= leastRungs && seconds > highestRung
    longest = seconds
    sinceRung = 0
    return isTop
  }
}

/** The length of a list, or of those in a record. */
function bulkOf(x: unknown): number {
  const lengthOf = (list: unknown): number => (list as ArrayLike<unknown>)?.length ?? (list as Set<unknown>)?.size ?? 0
  return Object.values(lengthOf(x) > 0 ? [] : (x ?? [])).reduce(
    (sum: number, part) => sum + lengthOf(part),
    lengthOf(x),
  )
}

/** The workspace of a run in H, which throws `Drowning` once the elements grow out of hand. Coordinates cannot. */
export function afloat<V>(work: Workspace<V>, H: HilbertSpace<V>): Workspace<V> {
  if ('coordinates' in H) return work
  const remedy = H.compress
    ? 'The space must compress them further, but within the tolerance that it is given, or it is overruled.'
    : 'Give hilbertSpace a compress that shortens them, or use a space of fixed size, such as L2.'
  const drowning = (sign: string): Drowning => new Drowning(`The elements grow with every step, and ${sign}. ${remedy}`)
  /** A slow call may be a pause of the machine, so it counts only where `isLarge` has other evidence. */
  const timed = <A extends unknown[], R>(
    f: (...given: A) => R,
    isLarge: (result: R, given: A) => boolean,
  ): typeof f => {
    const isTop = ladder()
    return (...given) => {
      const began = performance.now()
      const result = f(...given)
      const seconds = (performance.now() - began) / 1000
      if (isTop(seconds) && isLarge(result, given))
        throw drowning(`one operation on them now takes ${seconds.toFixed(1)} s`)
      return result
    }
  }
  const guarded = <A extends unknown[], R>(f: (...given: A) => R): typeof f => {
    const apply: typeof f = (...given) => {
      try {
        return f(...given)
      } catch (error) {
        const isOverflow = error instanceof Error && /call stack|too much recursion/.test(error.message)
        throw isOverflow ? drowning('one of them has overflowed the stack') : error
      }
    }
    const isSlowAgain = (_result: R, given: A): boolean => {
      const began = performance.now()
      apply(...given)
      return (performance.now() - began) / 1000 > highestRung / 2
    }
    return timed(apply, isSlowAgain)
  }
  const { add, subtract, combine, inner, norm, distance } = work.space
  return {
    ...work,
    space: {
      ...work.space,
      add: guarded(add),
      subtract: guarded(subtract),
      combine: guarded(combine),
      inner: guarded(inner),
      norm: guarded(norm),
      distance: guarded(distance),
    },
    // A caller's map may slow down for reasons of its own, and is not to be called more often than is counted.
    timed: (F) => timed(F, (value, [x]) => bulkOf(value) > rungFactor * bulkOf(x)),
  }
}
