// Blocks laid end to end.
import type { Vector } from './vector.js'

/** Where each of the counts starts when they are laid end to end, and then their sum. */
export function startsOf(counts: readonly number[]): number[] {
  const starts = [0]
  for (const count of counts) starts.push(starts[starts.length - 1] + count)
  return starts
}

/** The last of the rising starts, from `from` up to `to`, that is not past k; or else the first. */
export function blockAt(starts: ArrayLike<number>, k: number, from = 0, to: number = starts.length): number {
  let low = from
  for (let high = to; high - low > 1; ) {
    const middle = (low + high) >> 1
    if (starts[middle] <= k) low = middle
    else high = middle
  }
  return low
}

export function chained(vectors: readonly Vector[]): Vector {
  const starts = startsOf(vectors.map(({ length }) => length))
  const all = new Float64Array(starts[vectors.length])
  for (const [k, vector] of vectors.entries()) all.set(vector, starts[k])
  return all
}
