// How much of a function lies beyond the last panels of an unbounded interval.
import { largest, type Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../lebesgue.js'
import { leastWeight } from './weight.js'

/** So many of the outermost nodes are looked at, lest a function that oscillates be caught at a zero. */
const outerNodes = 4

/**
 * An estimate of ∫|f| dt over what the panels leave out, on the left and on the right, from f at node i. It is right for
 * t⁻², too large for faster decay, and of the order of the whole integral where that does not converge.
 */
export function beyondPanels({ interval, nodes }: L2Space, f: (i: number) => number): [number, number] {
  const last = nodes.length - 1
  const beyond = (end: number, outermost: number, inward: number): number => {
    if (Number.isFinite(end)) return 0
    let most = 0
    for (let k = 0, i = outermost; k < Math.min(outerNodes, last); k++, i += inward)
      most = Math.max(most, Math.abs(f(i) * (nodes[i] - nodes[last >> 1])))
    return most
  }
  return [beyond(interval[0], 0, 1), beyond(interval[1], last, -1)]
}

/** The same for the squared norm of x. */
export function squaresBeyondPanels(H: L2Space, x: Vector): [number, number] {
  return beyondPanels(H, (i) => (H.weights[i] / H.quadratureWeights[i]) * x[i] * x[i])
}

/** The norm of x may be off by this share before a warning is due, however fine the tolerance. */
const quietShare = 1e-6

/** A warning if x has a part that counts where the space has no panels, or where its weight has underflowed. */
export function tailWarning(H: L2Space, x: Vector, tolerance: number): string | undefined {
  const { weights, quadrature } = H
  const allowed = (Math.max(100 * tolerance, quietShare) * Math.max(1, H.norm(x))) ** 2
  const side = squaresBeyondPanels(H, x).findIndex((square) => square > allowed)
  if (side >= 0) {
    const end = Number(quadrature.edges[side * quadrature.panels].toPrecision(3))
    return (
      `The solution has not died away at t = ${end}, where the nodes end, so it may not be square-integrable. If it is, ` +
      'give a breakpoint further out, or refine automatically.'
    )
  }
  const least = leastWeight(largest(weights))
  return weights.reduce((sum, weight, i) => (weight > least ? sum : sum + weight * x[i] * x[i]), 0) > allowed
    ? 'The solution is so large where the weight underflows that its norm cannot be trusted. Shorten the interval.'
    : undefined
}
