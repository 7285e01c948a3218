// The root of a rising function of one number.

/** Without a lower end a bracket shrinks by the first factor. Without an upper one it grows by the second, and then ever faster. */
const [firstCut, firstGrowth] = [16, 8]
/** Enough to cross every exponent and then find every digit. */
const mostRounds = 400
/** So many secant steps are taken before there are earlier moves to hold them against. */
const freeSecants = 3

interface Sample {
  readonly at: number
  readonly value: number
}

function secant(p: Sample, q: Sample): number {
  return p.at - p.value * ((p.at - q.at) / (p.value - q.value))
}

/** Halves a bracket; by its logarithm while the ends differ in magnitude. */
function middle(low: number, high: number): number {
  if (low === 0) return high / firstCut
  return high > 4 * low ? Math.sqrt(low) * Math.sqrt(high) : (low + high) / 2
}

/**
 * Where a nondecreasing f, negative at 0, reaches 0 in (0, limit]; undefined if it does not. The root may be of any
 * magnitude. f ends the search by returning exactly 0, and NaN counts as past the root. Where f jumps over 0 the answer
 * is the last point before the jump. The last call of f is always at the answer.
 */
export function risingRoot(f: (t: number) => number, atZero: number, guess: number, limit: number): number | undefined {
  let low: Sample = { at: 0, value: atZero }
  let high = Infinity
  let last = low
  let [t, growth, moves] = [Math.min(guess, limit), firstGrowth, [Infinity, Infinity]]
  for (let round = 0; round < mostRounds; round++) {
    const here = { at: t, value: f(t) }
    if (here.value === 0) return t
    if (here.value < 0) low = here
    else high = t
    if (low.at >= limit) return undefined
    if (low.at >= high * (1 - 2 * Number.EPSILON)) break
    let next = secant(here, last)
    // A secant step must halve the move before last, or it may creep.
    const isTrusted = next > low.at && next < high && (round < freeSecants || Math.abs(next - t) < moves[0] / 2)
    if (high === Infinity) {
      if (!isTrusted || next > growth * t) {
        next = growth * t
        growth *= 4
      }
    } else if (next === t) next = t * (1 + (here === low ? 2 : -2) * Number.EPSILON)
    else if (!isTrusted) next = middle(low.at, high)
    moves = [moves[1], Math.abs(next - t)]
    last = here
    t = Math.min(next, limit)
  }
  f(low.at)
  return low.at
}
