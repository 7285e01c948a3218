// The weight of an L² space at its nodes.
import { requireFunction, requirePositive } from '../../../argument/checks.js'
import { largest, type Vector } from '../../../linalg/vector.js'

export type Weight = (t: number) => number

/**
 * A weight below this counts as this, or as this share of the largest if that is less. So a node where it underflows keeps
 * its value and its equation, though no norm feels it, and the squares of all weights and of their reciprocals are in range.
 */
const faintest = 2 ** -460

/** The least weight that counts, where the largest is `heaviest`. */
export function leastWeight(heaviest: number): number {
  return Math.max(faintest * Math.min(1, heaviest), Number.MIN_VALUE)
}

/** Enough to find the last digits of an underflow, and too few for a plain zero, as of t², to pass for one. */
const bisections = 40

/** Whether the weight, which is positive at `from`, comes down to its 0 at `to` through numbers too small to count. */
function underflows(weight: Weight, from: number, to: number, heaviest: number): boolean {
  let [positive, zero] = [from, to]
  for (let k = 0; k < bisections; k++) {
    const middle = (positive + zero) / 2
    if (weight(middle) > 0) positive = middle
    else zero = middle
  }
  return weight(positive) <= leastWeight(heaviest)
}

/** The weights of the inner product, from those of ∫dt. */
export function innerWeights(nodes: Vector, plain: Vector, weight: Weight | undefined): Vector {
  if (weight === undefined) return plain
  requireFunction('L2: weight', weight)
  const refuse = (t: number, value: number): number => requirePositive(`L2: weight(${t})`, value)
  const values = nodes.map((t) => {
    const value = weight(t)
    return value >= 0 && value < Infinity ? value : refuse(t, value)
  })
  const heaviest = largest(values) || refuse(nodes[0], 0)
  for (let i = 1; i < nodes.length; i++) {
    if (values[i - 1] > 0 === values[i] > 0) continue
    const [from, to] = values[i] > 0 ? [nodes[i], nodes[i - 1]] : [nodes[i - 1], nodes[i]]
    if (!underflows(weight, from, to, heaviest)) refuse(to, 0)
  }
  const weights = values.map((value, i) => value * plain[i])
  const least = leastWeight(largest(weights))
  return weights.map((each) => Math.max(each, least))
}
