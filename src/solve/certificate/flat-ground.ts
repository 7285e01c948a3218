// A force that fades, as tanh x − 1 does, ends as exactly 0 once rounding hides it, and then looks like a stretch of
// solutions. The two differ at the edge of the stretch: a true force grows from there at once.

/** The edge is placed to this share of its distance, and the force is compared there and 300 times further back. */
const nearEdge = 1e-6
const pastEdge = 3e-4
/** Over that range a force that starts at the edge grows at least 300-fold, and an exponential one hardly at all. */
const leastGrowth = 16
/** A force that starts with a jump of this share of its full strength did not fade. */
const fullJump = 1e-3

/**
 * Whether the force died out on the way to a point. `excess(s)` is the residual at the share s of that way where it is
 * more than rounding, and otherwise 0.
 */
export function diedOut(excess: (share: number) => number): boolean {
  const full = excess(0)
  if (!(full > 0 && full < Infinity)) return false
  let [edge, quiet] = [excess(1 - nearEdge) > 0 ? 1 - nearEdge : Number.MIN_VALUE, 1]
  while (quiet > edge * (1 + 2 * nearEdge)) {
    // A run may overshoot the edge by any number of orders of magnitude.
    const middle = Math.sqrt(edge) * Math.sqrt(quiet)
    if (middle === edge || middle === quiet) break
    if (excess(middle) > 0) edge = middle
    else quiet = middle
  }
  const first = excess(edge)
  return first / full < fullJump && excess(edge * (1 - pastEdge)) / first < leastGrowth
}
