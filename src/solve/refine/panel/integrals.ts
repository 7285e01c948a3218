// An integral says nothing of where its mesh is too coarse. Halving the panels of one stretch at a time does.
import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { changeOfNumbers, partsOf } from '../parts.js'
import type { Found } from '../refinement.js'
import { carried, type Stage } from '../stage.js'
import { withCuts } from './edges.js'

/** Each split of a stretch states the problem twice. These follow two or three rough points down to their panels. */
const mostSplits = 12
/** An error that is in this many stretches at once is everywhere. */
const mostStretches = 4
/** A stretch with less than this share of the largest change is left alone. */
const negligibleShare = 0.01

interface Stretch {
  readonly from: number
  readonly to: number
  readonly change: number
}

/** For each panel, its share of the squared change that a finer mesh makes in the derived numbers. */
export function sharesOfChange<V>(
  found: Found<V, L2Space>,
  stageOn: (edges: Vector) => Stage<V, L2Space>,
  tolerance: number,
): Vector {
  const { edges, panels } = found.stage.space.quadrature
  const halved = (from: number, to: number): Stretch => {
    const middles = Array.from({ length: to - from }, (_, k) => (edges[from + k] + edges[from + k + 1]) / 2)
    const stage = stageOn(withCuts(edges, middles))
    return {
      from,
      to,
      change: changeOfNumbers(found.parts(), partsOf(stage, carried(found.stage, found.x, stage), tolerance)),
    }
  }
  let stretches: Stretch[] = [{ from: 0, to: panels, change: 1 }]
  for (let k = 0; k < mostSplits && stretches.length < mostStretches; k++) {
    const wide = stretches.find(({ from, to }) => to - from > 1)
    if (!wide) break
    const middle = (wide.from + wide.to) >> 1
    const all = [...stretches.filter((each) => each !== wide), halved(wide.from, middle), halved(middle, wide.to)]
    const most = Math.max(...all.map(({ change }) => change))
    stretches = all.filter(({ change }) => change > Math.max(negligibleShare * most, negligibleShare * tolerance))
  }
  const total = stretches.reduce((sum, { change }) => sum + change ** 2, 0)
  const shares = new Float64Array(panels).fill(total > 0 ? 0 : 1 / panels)
  for (const { from, to, change } of stretches) shares.fill(change ** 2 / total / (to - from), from, to)
  return shares
}
