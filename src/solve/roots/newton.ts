// Newton's steps, damped by Deuflhard's test: a point is better if the same Jacobian gives a shorter step from it. So
// neither the order, the signs nor the units of the equations have any say.

import { combineInto, largest, scaleInto, type Vector } from '../../linalg/vector.js'
import { creeping, longestStretch } from '../linearise/newton-steps.js'
import { ScaledSystem } from '../linearise/scaled-system.js'
import { termsOf } from '../linearise/terms.js'
import { lengthIn, type Stepper, type Tangent } from './descent.js'
import type { Point, System } from './system.js'

/** An unknown that would cross a bound keeps this share of its room, since F is often singular or undefined there. */
const keptRoom = 0.01
/** A share of the step may be this many times the last, and falls by at most the second factor at a time. */
const [boldness, steepestCut] = [8, 10]
/** Less of a step is lost in the last digit. */
const leastShare = 1e-16
/** Steps that are cut below this share, and then further still, are closing in on a singular Jacobian and not on a root. */
const tinyShare = 1e-3

/** Below this, the next step is taken with the same factors. */
const brisk = 0.1

interface Tried extends Point {
  /** The step that would come next, and its length. */
  readonly step: Vector
  readonly length: number
}

function keptInside({ linear: { lower, upper } }: System, x: Vector, step: Vector, share: number): Vector {
  return x.map((entry, j) => {
    const aim = entry + share * step[j]
    const bound = aim < lower[j] ? lower[j] : aim > upper[j] ? upper[j] : aim
    const room = keptRoom * (entry - bound)
    // One that all but hits the bound is taken to belong there.
    return Math.abs(aim - bound) <= keptRoom * Math.abs(room) ? bound : bound + room
  })
}

function dampedNewton(system: System): Stepper {
  let share = 1

  function stepBy(factors: ScaledSystem, here: Tangent): Point | undefined {
    const weighed = (point: Point): Tried => {
      const step = factors.step(point.value)
      return { x: point.x, value: point.value, step, length: lengthIn(here.sizes, step) }
    }
    const along = ({ x, step }: Tried, times: number): Tried | undefined => {
      const point = system.at(keptInside(system, x, step, times))
      return point && weighed(point)
    }
    const first = weighed(here)
    if (!(first.length > 0 && first.length < Infinity)) return undefined
    const last = share
    share = last < tinyShare ? 1 : Math.min(1, boldness * share)
    let best = along(first, share)
    while (!best || !(best.length < (1 - share / 4) * first.length)) {
      // What the step failed to foretell grows with the square of its share, which shows where the two balance.
      const surprise = best && lengthIn(here.sizes, combineInto(best.step, 1, best.step, share - 1, first.step))
      const balanced = surprise ? (share * share * first.length) / (2 * surprise) : 0
      share = Math.min(share / 2, Math.max(share / steepestCut, balanced || 0))
      if (share < (last < tinyShare ? last : leastShare)) return undefined
      best = along(first, share)
    }
    if (share < 1) return best
    if (best.length > creeping * first.length) {
      for (let times = 2; times <= longestStretch; times *= 2) {
        const further = along(first, times)
        if (!further || !(further.length < best.length / 2)) break
        best = further
      }
      return best
    }
    for (let before = first; best.length < brisk * before.length && best.length > Number.EPSILON; ) {
      const further = along(best, 1)
      if (!further || !(further.length < best.length)) break
      ;[before, best] = [best, further]
    }
    return best
  }

  return (here) => {
    const count = here.x.length
    const factors = ScaledSystem.of(here.J, here, { count, free: Int32Array.from(here.x.keys()) }, 0)
    try {
      return factors && stepBy(factors, here)
    } finally {
      factors?.release()
    }
  }
}

/**
 * The point with one unit for all the unknowns, large enough to meet every row, if theirs fall short of that by twice the
 * digits that a number holds. That comes of a function that dies away, and hardly of units.
 */
function inOneUnit(here: Tangent): Tangent | undefined {
  const slopes = termsOf(
    here.J,
    here.x.map(() => 1),
  )
  const unit = Math.max(largest(here.sizes), largest(here.value.map((row, i) => slopes[i] && row / slopes[i])))
  if (!here.sizes.some((size) => size < Number.EPSILON ** 2 * unit)) return undefined
  return { ...here, sizes: here.x.map(() => unit), terms: scaleInto(slopes, unit, slopes) }
}

/**
 * Fitted units take the root to be graded as the point and its loads are, but one that dies away more slowly outgrows them
 * by more than the arithmetic can bear. So graded unknowns share one unit for as long as that gains.
 */
export function newtonSteps(system: System): Stepper {
  const [coarse, fitted] = [dampedNewton(system), dampedNewton(system)]
  return (here) => {
    const graded = inOneUnit(here)
    return (graded && coarse(graded)) ?? fitted(here)
  }
}
