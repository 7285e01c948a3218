// The few points at which a function is shown. They are the same on every mesh.
import { formatNumber } from '../../report/numbers.js'
import { type Domain, sidesOf } from '../../space/function/domain.js'
import type { FunctionSpace } from '../../space/function/function-space.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import type { Core } from '../../space/function/panel/unbounded.js'

/** Steps along an interval, and along each side of a rectangle. */
const [stepsOnInterval, stepsOnSide] = [10, 4]

/** Ten digits tell apart the points of a short interval far from 0, and hide their rounding. */
export const timeText = (t: number): string => formatNumber(t, 10)

/** On an unbounded interval, a round length on which the functions vary, or that soon leads to where they live. */
function roundStep(side: FunctionSpace, from: number): number {
  const { centre, scale } = (side as L2Space).core as Core
  return 10 ** Math.round(Math.log10(Math.max(scale, Math.abs(centre - from) / 2)))
}

function timesAlong(side: FunctionSpace, steps: number): number[] {
  const [a, b] = side.interval
  const each = (at: (i: number) => number): number[] => Array.from({ length: steps + 1 }, (_, i) => at(i))
  if (b - a < Infinity) return each((i) => Math.min(b, (a * (steps - i) + b * i) / steps))
  const [from, before] = Number.isFinite(a) ? [a, 0] : Number.isFinite(b) ? [b, steps] : [0, steps / 2]
  const step = roundStep(side, from)
  return each((i) => from + (i - before) * step)
}

export function sampleTimes(base: Domain): number[][] {
  const sides = sidesOf(base)
  return sides.map((side) => timesAlong(side, sides.length === 1 ? stepsOnInterval : stepsOnSide))
}

/** The last coordinate runs fastest. */
export function samplePoints(base: Domain): number[][] {
  return sampleTimes(base).reduce<number[][]>(
    (points, times) => points.flatMap((point) => times.map((t) => [...point, t])),
    [[]],
  )
}
