// How much of a Newton step to take.

import type { Matrix } from '../../../linalg/matrix.js'
import { clampInto, combineInto, dot, minus, type Vector } from '../../../linalg/vector.js'
import type { PrimalDual } from '../../../program/affine-inequality.js'
import { creeping, longestStretch } from '../../linearise/newton-steps.js'
import { type Balance, balanceOf, type Optimality } from '../../linearise/optimality.js'
import { termsOf, worstAgainst } from '../../linearise/terms.js'
import { type Iterate, Misfit } from './misfit.js'

/** The shares of a step that are tried when all of it is too much. The first keeps off a bound where F is undefined. */
const shares = [0.9, 0.5, 0.25, 0.1, 0.02, 1e-3]
/** An objective's values lead back even from a step that is too long by this factor. */
const leastShare = 1e-30
/** Armijo's rule: a step must bring this share of the fall that its slope promises. */
const sufficientFall = 0.1
/** Past the valley floor, the slope may be this share of the slope down to it. */
const slightClimb = 0.01
/** A proximal step counts if it leaves this share of the misfit in its own subproblem. */
const proximalGain = 0.3
/** Only a step that is at most this many times the last may lose ground. */
const widening = 4

/** The solution of the linearised problem, and how that problem was made. */
export interface Proposal {
  readonly here: Iterate
  readonly aim: PrimalDual
  readonly matrix: Matrix
  /** The matrix is the Jacobian at `here`. Steps by an old one are taken whole, or not at all. */
  readonly isFresh: boolean
  /** The force of the proximal term at the aim, if there was one. */
  readonly pull?: Vector
  /** The points before `here`. A step need only beat the worst of them, which lets it cross a curved valley. */
  readonly history: readonly Iterate[]
}

export interface Taken {
  readonly next: Iterate
  /** The misfit after the step, as a share of that before. */
  readonly gain: number
  readonly balance: Balance
  /** Of the whole step. */
  readonly share: number
}

/** How much an objective rises from x to y. */
export type Rise = (x: Vector, y: Vector) => number

type Descent = (taken: Taken, isCloser: boolean) => boolean

/**
 * Where F is a gradient and the step keeps to the constraints, a point is better if the objective has fallen. Where
 * rounding hides that, it must lower the misfit and not have climbed far up the other side.
 */
function descentAlong(
  optimality: Optimality,
  { here, aim }: Proposal,
  move: Vector,
  rise: Rise,
  tolerance: number,
): Descent | undefined {
  const { low, high, conditions } = optimality
  const { x, force, levels, normals } = here.station
  const slope = dot(force, move)
  if (conditions.curves || !(slope < 0)) return undefined
  const terms = termsOf(normals, x, levels)
  if (!levels.every((level, i) => Math.max(low[i] - level, level - high[i]) <= tolerance * terms[i])) return undefined
  return ({ next: { station }, share }, isCloser) =>
    rise(x, station.x) < sufficientFall * share * slope ||
    (isCloser && dot(optimality.unbalanced(station, aim.y), move) < -slightClimb * slope)
}

/** The share of the way to the aim that lowers the misfit, if there is one. */
export function lineSearch(
  optimality: Optimality,
  proposal: Proposal,
  tolerance: number,
  rise?: Rise,
): Taken | undefined {
  const { here, aim, matrix, isFresh, pull, history } = proposal
  const { lower, upper } = optimality.conditions.linear
  const { x } = here.station
  const move = minus(aim.x, x)
  const balance = balanceOf(here.station, aim.y, matrix, optimality, move)
  const misfit = new Misfit(optimality, balance, here.station)
  const now = misfit.total(here)
  const at = (share: number): Taken | undefined => {
    const point = share === 1 ? aim.x : combineInto(x.slice(), 1, x, share, move)
    const station = optimality.at(clampInto(point, point, lower, upper))
    const y = share >= 1 ? aim.y : combineInto(aim.y.slice(), 1 - share, here.y, share, aim.y)
    const next = station && { station, y, sides: aim.sides }
    return next && { next, gain: now > 0 ? misfit.total(next) / now : 0, balance, share }
  }
  const descent = rise && descentAlong(optimality, proposal, move, rise, tolerance)
  const isGood = (taken: Taken, bar: number): boolean =>
    descent && taken.gain > creeping ? descent(taken, taken.gain < bar) : taken.gain < bar
  const worstBefore = (): number => {
    const [previous] = history.slice(-1)
    const stride = previous ? worstAgainst(minus(x, previous.station.x), balance.sizes) : 0
    const mayLose = isFresh && worstAgainst(move, balance.sizes) <= widening * stride
    return mayLose ? history.reduce((worst, past) => Math.max(worst, misfit.total(past) / now), 1) : 1
  }
  const full = at(1)
  if (full && isGood(full, full.gain < 1 ? 1 : worstBefore())) {
    let best = full
    while (isFresh && full.gain > creeping && best.share < longestStretch) {
      const further = at(2 * best.share)
      if (!further || !(further.gain < best.gain) || !isGood(further, 1)) break
      best = further
    }
    return best
  }
  if (!isFresh) return undefined
  if (full && pull && misfit.total(full.next, pull) < proximalGain * now) return full
  let k = full ? 1 : 0
  for (let share = shares[k]; share > leastShare && (descent || k < shares.length); share = shares[++k] ?? share / 10) {
    const part = at(share)
    if (part && isGood(part, 1 - sufficientFall * share)) return part
  }
  return undefined
}
