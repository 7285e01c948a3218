// Refinement in H¹ and H¹₀, and on a rectangle, by halving every piece. On an interval, the nodes also move to
// where they are needed.
import { requireCount } from '../../argument/checks.js'
import { type Domain, isSobolev, normOfValues, sidesOf, unlessRefused } from '../../space/function/domain.js'
import { nodesWhenHalved } from '../../space/function/function-space.js'
import type { RectangleSpace } from '../../space/function/rectangle.js'
import type { SobolevSpace } from '../../space/function/sobolev.js'
import { gradedEdges } from './grading.js'
import { changeOfNumbers } from './parts.js'
import { type Found, figure, margin, type RefinedResult, type Refinement, type Runs } from './refinement.js'
import { resampled } from './stage.js'

export type Halvable = SobolevSpace | RectangleSpace

/** The values of piecewise linear elements are off by O(h²), so halving divides their error by at most this. */
const bestGain = 4
/** A mesh that gains less than this has not begun to converge, and shows no order. */
const leastGain = 1.2
/** The nodes move at most so many times, lest they wander for ever. */
const mostGradings = 20

/** The largest relative change of a function's values, or of a number. */
function changeBetween<V>(coarse: Found<V, Halvable>, fine: Found<V, Halvable>): number {
  const { space } = fine.stage
  const ofNumbers = changeOfNumbers(coarse.parts(), fine.parts())
  return fine.parts().functions.reduce((most, { values, sizeFor }, f) => {
    const before = resampled(coarse.stage.space, coarse.parts().functions[f].values, space)
    const change = normOfValues(space, space.subtract(values, before))
    return change > 0 ? Math.max(most, change / sizeFor(change)) : most
  }, ofNumbers)
}

function nodesAfter(space: Domain, halvings: number): number {
  return sidesOf(space).reduce((product, side) => product * nodesWhenHalved(side, halvings), 1)
}

function graded<V>(found: Found<V, Halvable>): Halvable | undefined {
  const { space } = found.stage
  if (!('onEdges' in space)) return undefined
  const edges = gradedEdges(space, found.parts())
  return edges && unlessRefused(() => space.onEdges(edges))
}

export function* byHalving<V, S extends Halvable>(first: S, runs: Refinement<V, S>): Runs<V, RefinedResult<V, S>> {
  const { tolerance, maxNodes } = runs
  requireCount('solveRefined: maxNodes', maxNodes, nodesAfter(first, 1))
  const isLinear = isSobolev(first)
  const meaning = isLinear ? 'That is the error of the values; the derivative has about half as many digits.' : ''
  let coarse: Found<V, S> | undefined
  for (let space = first, before = 0, gradings = 0; ; ) {
    const stage = runs.stageOn(space)
    const fine = yield* runs.solve(stage, runs.guessFor(stage))
    if (fine.result.status !== 'solved') return runs.cutShort(fine)
    const change = coarse ? changeBetween<V>(coarse, fine) : Infinity
    const gain = Math.min(bestGain, before / change)
    const hasOrder = gain >= leastGain
    // The changes still to come are a geometric series, and a slow one if no order shows. With linear elements the last
    // change may be small by chance, as where a kink lies near a node.
    runs.error = hasOrder ? (isLinear ? before / gain : change) / (gain - 1) : margin * change
    if (runs.error <= tolerance) return runs.solved(fine, meaning)
    let left = 0
    while (nodesAfter(space, left + 1) <= maxNodes) left++
    const uneven = coarse && left > 0 && gradings++ < mostGradings ? graded<V>(fine) : undefined
    const isHopeless = left === 0 || (isLinear && hasOrder && runs.error > tolerance * bestGain ** left)
    const next = uneven ?? (isHopeless ? undefined : unlessRefused<Halvable>(space.halved))
    if (!next) {
      const order = hasOrder ? `The error falls as h^${Math.log2(gain).toFixed(1)}, so the tolerance` : 'A finer mesh'
      const reason = isHopeless
        ? `${order} would take more than the limit of ${maxNodes} nodes`
        : 'The mesh can be refined no further'
      const reachable = 10 ** Math.ceil(Math.log10(runs.error / (hasOrder && isHopeless ? gain : 1) ** left))
      const advice = hasOrder
        ? `Loosen the tolerance to ${figure(reachable)}, which can be met, or give a number of nodes.`
        : 'The solutions show no order of convergence; check that the problem has one in this space.'
      return runs.stalled(fine, reason, `${advice} ${meaning}`.trimEnd())
    }
    before = coarse && !uneven ? change : 0
    coarse = uneven ? undefined : fine
    space = next as S
  }
}
