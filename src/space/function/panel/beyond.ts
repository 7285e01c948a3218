// How much of a function lies beyond the last panels of an unbounded interval.
import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../lebesgue.js'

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
