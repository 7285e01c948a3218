// Where a function leaves a limit it has a kink, and an edge there spares a dozen rounds of splitting.
import type { Vector } from '../../../linalg/vector.js'
import type { Forces } from './forces.js'

/** The free side is continued by the polynomial through so many nodes. */
const support = 6
/** One for each bit of a number. */
const bisections = 52

/** Lagrange's formula. */
function polynomial(times: readonly number[], values: readonly number[]): (t: number) => number {
  return (t) =>
    values.reduce(
      (sum, value, i) =>
        sum + times.reduce((term, s, k) => (k === i ? term : (term * (t - s)) / (times[i] - s)), value),
      0,
    )
}

/** The times at which the free part of a function, if it went on, would meet the limit that holds the next node. */
export function kinkTimes<V>(forces: Forces<V>, x: Vector): number[] {
  const { space, offsets } = forces.stage
  const { nodes } = space
  const kinks: number[] = []
  for (const from of offsets) {
    const holding = forces.limits.along(x, from)
    for (const side of [-1, 1]) {
      for (const [i, limit] of holding.entries()) {
        if (limit < 0 || holding[i + side] === limit) continue
        const free = Array.from({ length: support }, (_, k) => i + side * (k + 1))
        if (!free.every((k) => holding[k] !== undefined && holding[k] !== limit)) continue
        const slacks = free.map((k) => x[from + k] - forces.limits.all(x, from + k)[limit])
        const slack = polynomial(
          free.map((k) => nodes[k]),
          slacks,
        )
        let [held, loose] = [nodes[i], nodes[i + side]]
        if (!(slack(held) * slacks[0] < 0)) continue
        for (let round = 0; round < bisections; round++) {
          const middle = (held + loose) / 2
          if (slack(middle) * slacks[0] < 0) held = middle
          else loose = middle
        }
        kinks.push(loose)
      }
    }
  }
  return kinks
}

/** For each place where a function goes from one limit to another, or to none, the two nodes around it. */
export function junctionsOf<V>(forces: Forces<V>, x: Vector): [from: number, to: number][] {
  const { space, offsets } = forces.stage
  const { nodes } = space
  const holding = offsets.map((from) => forces.limits.along(x, from))
  return Array.from(nodes.keys())
    .filter((i) => i > 0 && holding.some((limits) => limits[i - 1] !== limits[i]))
    .map((i) => [nodes[i - 1], nodes[i]])
}
