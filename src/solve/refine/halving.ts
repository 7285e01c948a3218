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

/** What the last two changes from mesh to mesh say. `gain` is undefined unless they show an order of convergence. */
function convergence(before: number, change: number, isLinear: boolean): { error: number; gain?: number } {
  const gain = Math.min(bestGain, before / change)
  // The changes still to come are a geometric series, and a slow one if no order shows.
  if (!(gain >= leastGain)) return { error: margin * change }
  // With linear elements the last change may be small by chance, as where a kink lies near a node.
  return { error: (isLinear ? before / gain : change) / (gain - 1), gain }
}

function halvingsLeft(space: Domain, maxNodes: number): number {
  let left = 0
  while (nodesAfter(space, left + 1) <= maxNodes) left++
  return left
}

function adviceFor(reachable: number | undefined): string {
  return reachable === undefined
    ? 'The solutions show no order of convergence; check that the problem has one in this space.'
    : `Loosen the tolerance to ${figure(10 ** Math.ceil(Math.log10(reachable)))}, which can be met, or give a number of nodes.`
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
    const { error, gain } = convergence(before, change, isLinear)
    runs.error = error
    if (error <= tolerance) return runs.solved(fine, meaning)
    const stalled = (reason: string, reachable: number | undefined): RefinedResult<V, S> =>
      runs.stalled(fine, reason, `${adviceFor(reachable)} ${meaning}`.trimEnd())
    const left = halvingsLeft(space, maxNodes)
    const uneven = coarse && left > 0 && gradings++ < mostGradings ? graded<V>(fine) : undefined
    // Coarse meshes may show any order. So a forecast spares only the last mesh, which costs as much as all the others.
    const isHopeless = left === 0 || (left === 1 && isLinear && gain !== undefined && error > tolerance * bestGain)
    if (!uneven && isHopeless) {
      const what = gain ? `The error falls as h^${Math.log2(gain).toFixed(1)}, so the tolerance` : 'A finer mesh'
      return stalled(`${what} would take more than the limit of ${maxNodes} nodes`, gain && error / gain ** left)
    }
    const next = uneven ?? unlessRefused<Halvable>(space.halved)
    if (!next) return stalled('The mesh can be refined no further', gain && error)
    before = coarse && !uneven ? change : 0
    coarse = uneven ? undefined : fine
    space = next as S
  }
}
