// What the resolvents show of the units of their operators, which have no values to tell them.

import type { OperatorResolvent } from '../../problem/inclusion.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { scatteredLike } from '../linearise/probes.js'
import { lastDigits } from '../linearise/rounding.js'
import { Interruption } from '../run/course.js'

/** Steps range over the powers of 2 up to this one, both ways: 30 digits. */
const widestPower = 100
export const widestStep: number = 2 ** widestPower
/** A resolvent moves a point clearly if it moves it by this share. */
const clearMove = 1e-3

/** The longest step that passes a test, which all shorter ones pass too. */
function longestWhere(passes: (lambda: number) => boolean): number {
  if (passes(widestStep)) return widestStep
  let [low, high] = [-widestPower, widestPower]
  while (high - low > 1) {
    const middle = Math.round((low + high) / 2)
    if (passes(2 ** middle)) low = middle
    else high = middle
  }
  return 2 ** low
}

/** A point at about this distance from the start, at which nothing is special. */
function probeAt<V>({ space: H, start }: OpenProblem<V>, distance: number): V {
  const chart = chartOf(H)
  const way = (chart && scatteredLike(H, chart.restore(chart.space.vector(1)))) ?? start
  return H.combine(1, start, distance / (H.norm(way) || 1), way)
}

/**
 * The longest step at which the resolvent keeps its digits near z. One that solves with I + λM loses the I at some length.
 * A true resolvent moves less, in proportion, than its step changes, so what it does for a change in the last digit is noise.
 */
function longestSoundStep<V>(H: HilbertSpace<V>, resolvent: OperatorResolvent<V>, z: V): number {
  return longestWhere((lambda) => {
    try {
      const [y, ...others] = [0, 3, 7].map((ulps) => resolvent(z, lambda * (1 + ulps * Number.EPSILON)))
      const size = Math.max(H.norm(z), H.norm(y))
      return H.distance(y, z) < clearMove * size || others.every((other) => H.distance(y, other) <= lastDigits * size)
    } catch (error) {
      if (error instanceof Interruption) throw error
      return false
    }
  })
}

export function longestSteps<V>(oracle: OpenProblem<V>): number[] {
  const z = probeAt(oracle, oracle.space.norm(oracle.start) || 1)
  return oracle.resolvents.map((J) => longestSoundStep(oracle.space, J, z))
}

/** The size of the start, or of the zero of a term if that is larger. 1 if all are 0. */
export function scaleOf<V>(oracle: OpenProblem<V>, longest: readonly number[]): number {
  const { space: H, start, operator, resolvents } = oracle
  const zeros = resolvents.map((J, i) => {
    const [near, far] = [longest[i] / 2, longest[i]].map((lambda) => H.norm(J(start, lambda)))
    // Without a zero, the point moves on with the step.
    return far - near < far / 4 ? far : 0
  })
  const z = probeAt(oracle, H.norm(start) || 1)
  const ofF = (H.norm(operator(start)) * H.distance(z, start)) / H.distance(operator(z), operator(start))
  return Math.max(H.norm(start), ...zeros, ofF < Infinity ? ofF : 0) || 1
}

/** 1/L for the stiffest term. For a resolvent that is the step that takes a point half of the way; a projection has none. */
export function naturalStep<V>(oracle: OpenProblem<V>, longest: readonly number[]): number {
  const { space: H, start, operator, resolvents } = oracle
  const size = scaleOf(oracle, longest)
  const z = probeAt(oracle, size)
  const halfway = resolvents.map((J, i) => {
    const nearest = J(z, 1 / widestStep)
    const moveAt = (lambda: number): number => H.distance(J(z, Math.min(lambda, longest[i])), nearest)
    const farthest = Math.min(size, moveAt(widestStep))
    return farthest > clearMove * size ? longestWhere((lambda) => moveAt(lambda) <= farthest / 2) : Infinity
  })
  const ofF = [H.distance(z, start) / H.distance(operator(z), operator(start)), size / H.norm(operator(z))]
  const steps = [...ofF, ...halfway].filter((step) => step > 0 && step < Infinity)
  return steps.length > 0 ? Math.min(...steps) : 1
}

/** The longest step at which a lone resolvent's noise, which grows with the step, is plain rounding. */
export function quietStep<V>(oracle: OpenProblem<V>, longest: number): number {
  if (longest === widestStep) return longest
  return Math.min(longest, Math.max((longest * Number.EPSILON) / lastDigits, naturalStep(oracle, [longest])))
}

/** How far x is from the furthest of the operators' domains, onto which the shortest step projects. */
export function outsideDomains<V>({ space: H, resolvents }: OpenProblem<V>, x: V): number {
  return Math.max(...resolvents.map((J) => H.distance(x, J(x, 1 / widestStep))))
}
