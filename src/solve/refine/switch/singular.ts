// On a singular arc a control is within its bounds, though its force does not depend on its value there. An arc
// along a bound on a state is as hard, since the constraint's multiplier takes the place of that force.
import { largest, type Vector } from '../../../linalg/vector.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { lengthAt, withCuts } from '../panel/edges.js'
import { carried, functionIn } from '../stage.js'
import type { Forces, SwitchSetting } from './forces.js'

/** A change on this share of the interval is felt only where it is made, and there only by a force of the value itself. */
const sliver = 1e-10
/** The force of the value itself counts as none below this share of what a change everywhere brings about. */
const leastStiffness = 1e-8

/** A time on such an arc: that nearest to `near`, in a function that a limit holds elsewhere. */
export function singularTime<V>(
  forces: Forces<V>,
  x: Vector,
  near: number,
  { forcesOn }: SwitchSetting<V>,
): number | undefined {
  const { space, offsets } = forces.stage
  const { nodes, edges } = space.quadrature
  const isOnState = forces.wideRows.length >= nodes.length && forces.bindingAt(x).some(({ side }) => side !== 0)
  if (isOnState) return near
  for (const [f, from] of offsets.entries()) {
    const size = largest(functionIn(x, from, space))
    const isFree = (i: number): boolean => i >= 0 && i < nodes.length && forces.limits.holding(x, from + i, size) < 0
    const free = nodes.filter((_, i) => isFree(i - 1) && isFree(i) && isFree(i + 1))
    if (free.length === 0 || nodes.every((_, i) => isFree(i))) continue
    const time = free.reduce((best, t) => (Math.abs(t - near) < Math.abs(best - near) ? t : best))
    const ends = [time, time + sliver * lengthAt(space, time)]
    const probe = forcesOn(withCuts(edges, ends))
    if (!probe) continue
    const { stage } = probe
    const [first, last] = ends.map((t) => stage.offsets[f] + gapOf(stage.space.nodes, t) + 1)
    const z = probe.limits.clamped(carried(forces.stage, x, stage))
    const force = probe.own(z)
    const responseTo = (begins: number, ends: number): number => {
      const moved = z.map((value, j) =>
        j < begins || j >= ends
          ? value
          : value + size * (probe.limits.upper[j] - value > value - probe.limits.lower[j] ? 1 : -1),
      )
      return largest(
        probe
          .own(probe.limits.clamped(moved))
          .map((value, j) => value - force[j])
          .subarray(begins, ends),
      )
    }
    const everywhere = responseTo(stage.offsets[f], stage.offsets[f] + stage.space.dimension)
    if (last > first && responseTo(first, last) <= leastStiffness * everywhere) return time
  }
  return undefined
}
