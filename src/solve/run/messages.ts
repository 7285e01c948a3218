// The words for how a run ended. They blame the problem only where there is evidence against it.

import type { Problem } from '../../problem/problem.js'
import type { Ruling } from '../certificate/finding.js'
import type { Ground } from '../certificate/verdict.js'
import type { StopRule } from '../options.js'
import type { Status } from '../result.js'
import type { Shortfall } from '../roots/shortfall.js'
import type { Readings } from './measures.js'

export function kindOf<V>({ rootsIn, repriced }: Problem<V>): Circumstances['kind'] {
  return rootsIn ? 'equations' : repriced ? 'game' : 'inequality'
}

export interface Circumstances {
  /** A game is one whose players have constraints of their own. */
  readonly kind: 'inequality' | 'equations' | 'game'
  readonly shortfall: Shortfall | undefined
  readonly certificate: Ruling
  readonly tolerance: number
  readonly stop: StopRule
  readonly readings: Readings
  /** The residual is small at a point that is far from the caller's known solution. */
  readonly solvesElsewhere: boolean
  readonly isAuto: boolean
  readonly hasMaps: boolean
  /** What the set or the course had to say. */
  readonly detail: string
  readonly hasRunAway: boolean
  /** The unknowns that miss the tolerance, worst first. */
  readonly unsettled: readonly string[]
  /** Those that move along the ray, if one was found. */
  readonly escaping: readonly string[] | undefined
  readonly contradicting: readonly string[]
}

export const caveats = {
  kinkAccuracy: 1e-6,
  kink: 'the solution is on a kink, where only values of f can confirm it: along smooth directions they resolve about 1e-6',
  bend: "the objective, or a player's own cost, is not convex: it curves down near the point, which may be only stationary and no minimum",
} as const

/** A message lists this many, and counts the rest. */
const mostNames = 6
/** A residual below this is near what rounding leaves. */
const nearRounding = 1e-11

function short(value: number): string {
  return Number.isFinite(value) ? value.toExponential(1) : 'not finite'
}

function listed(names: readonly string[], separator = ', '): string {
  const rest = names.length - mostNames
  return names.slice(0, mostNames).join(separator) + (rest > 0 ? `${separator}and ${rest} more` : '')
}

const objections: Readonly<Partial<Record<Ground, string>>> = {
  'fixed-point': ' The point is not fixed by every map.',
  outside: ' The projected point fails the membership test of its own set: check the set with checkProjection.',
  'ill-conditioned': ' The residual is small, but F is so flat in some direction that the error could not be bounded.',
  'not-convex': ' The gradient at the point contradicts those beside it: f(x,·) is not convex there, or has a cusp.',
  drift: ' The residual is small only because F fades until rounding hides it.',
}

function standing(at: Circumstances): string {
  const { certificate, tolerance, stop, readings, unsettled, shortfall } = at
  const { residual, objection } = certificate
  if (stop === 'error' || stop === 'measure')
    return `The ${stop} is ${short(readings[stop] ?? Number.NaN)}, against a tolerance of ${short(tolerance)}.`
  if (shortfall && objection === 'outside') return 'The best point meets the equations, but not the constraints.'
  if (shortfall && shortfall.unmet.length > 0 && objection !== 'drift') {
    const { unmet, blocked } = shortfall
    return `At the best point, ${listed(unmet)}${blocked.length > 0 ? `, and ${listed(blocked)}` : ''}.`
  }
  const reason = (objection && objections[objection]) ?? ''
  const names = unsettled.length > 0 ? ` Unsettled: ${listed(unsettled)}.` : ''
  return `The residual is ${short(residual)}, against a tolerance of ${short(tolerance)}.${reason}${names}`
}

function stallAdvice({
  kind,
  shortfall,
  certificate: { objection, residual },
  isAuto,
  hasMaps,
  detail,
  hasRunAway,
}: Circumstances): string {
  if (detail) return `${detail[0].toUpperCase()}${detail.slice(1)}.`
  const isNear =
    residual < nearRounding && (objection === 'residual' || objection === 'ill-conditioned') && !shortfall?.unmet.length
  if (kind === 'game' && !isNear)
    return "Try another start. Check that each player's constraints can be met, and keep the cost from falling without end."
  if (kind === 'equations' && isAuto && !isNear && objection !== 'drift')
    return `Try another start${shortfall?.blocked.length ? ', or widen the set' : ''}, and check the equations.`
  if (objection === 'drift') return 'Bound the unknowns that grow, or check the signs in F.'
  if (hasRunAway)
    return 'The iterates ran off, but along no ray that rules out a solution. Try another start, or bound the set.'
  if (residual < nearRounding && objection === 'residual') return 'Rounding error allows no more: loosen the tolerance.'
  if (residual < nearRounding && objection === 'ill-conditioned')
    return 'Rounding error allows no more: loosen the tolerance, or choose unknowns that are less alike, as by centring data.'
  if (hasMaps) return 'To see whether the problem and its maps have a solution in common, try it with fewer of them.'
  return isAuto
    ? 'Try another start, and check that F is continuous and pseudomonotone.'
    : 'Try another step, or the method auto.'
}

function accuracy({ errorEstimate = null }: Ruling): string {
  return errorEstimate === null
    ? 'No error estimate can be had: the solution is not isolated, or F is not smooth there.'
    : `The relative error is about ${short(errorEstimate)}.`
}

function divergence({ escaping }: Circumstances): string {
  if (!escaping)
    return 'The iterates diverge. That alone says nothing of the problem: try a shorter step, or the method auto.'
  const moving = escaping.length > 0 ? `, moving ${listed(escaping)},` : ''
  return `The problem is unbounded: the set holds a ray${moving} along which F pushes outward without end. So it has no solution, unless it is not pseudomonotone. Check the signs in it, or bound the set.`
}

function ruleMet({ stop, readings, tolerance }: Circumstances): string {
  if (stop === 'iterations') return 'The given number of iterations was made, which proves nothing of the last iterate.'
  if (stop === 'error' || stop === 'measure')
    return `The ${stop} ${short(readings[stop] ?? Number.NaN)} meets the tolerance ${short(tolerance)}.`
  return `The iterate changed by at most ${short(tolerance)}, which proves nothing of its accuracy.`
}

const elsewhere =
  'Yet the residual is small: check `exact`, which may be wrong, or one solution of many, or badly determined.'

const failures: Readonly<Record<Circumstances['kind'], string>> = {
  inequality: 'The solver failed to make more progress.',
  equations: 'No root was found, which does not show that there is none.',
  game: 'No equilibrium was found, which does not show that there is none.',
}

/** What happened, and what to try. */
export function messageFor(status: Status, at: Circumstances): string {
  const { certificate, tolerance, isAuto, detail, contradicting } = at
  const orAuto = isAuto ? '' : ', or use the method auto'
  const doubtsExact = at.stop === 'error' && at.solvesElsewhere
  const limitAdvice = doubtsExact ? elsewhere : `Raise the limit or loosen the tolerance${orAuto}.`
  switch (status) {
    case 'solved':
      return `The residual ${short(certificate.residual)} meets the tolerance ${short(tolerance)}. ${accuracy(certificate)}${detail}`
    case 'stopped':
      return `${ruleMet(at)} The residual is ${short(certificate.residual)}.`
    case 'iteration-limit':
      return `The iteration limit was reached. ${standing(at)} ${limitAdvice}`
    case 'time-limit':
      return `The time limit was reached. ${standing(at)} ${limitAdvice}`
    case 'interrupted':
      return `The run was interrupted. ${standing(at)} To go on, start again from this point.`
    case 'stalled':
      return `${failures[at.kind]} ${standing(at)} ${doubtsExact ? elsewhere : stallAdvice(at)}`
    case 'diverged':
      return divergence(at)
    case 'empty-set':
      return contradicting.length > 0
        ? `There is no feasible point: the set is empty, because these constraints contradict each other: ${listed(contradicting, '; ')}.`
        : `There is no feasible point: ${detail}. Check the constraints.`
    case 'undefined':
      if (detail)
        return `The constraint ${detail} is undefined at the point that was found. Add a constraint that keeps its roots and logarithms defined.`
      return `F or a map is undefined (not finite) at a point that the run needed. Restrict the set to its domain, or start inside it${orAuto && `${orAuto}, which keeps to where F is defined`}.`
  }
}
