// Puts a point that the caller brings to the test behind `solved`.

import { requireKnownKeys, requirePositive } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import { asGame, pricedOf } from '../problem/game/priced.js'
import { openProblem } from '../problem/open-problem.js'
import type { Problem } from '../problem/problem.js'
import { withExplicitSplits } from '../problem/split.js'
import { ProjectionError } from '../set/convex-set.js'
import { type ElementLike, sizeOf, toElement } from '../space/hilbert-space.js'
import { functionBlocks } from '../space/meaning.js'
import { plainWorkspace } from '../space/workspace.js'
import { weighByConditions } from './certificate/by-conditions.js'
import { gapsBetween } from './certificate/certifier.js'
import { slacksAt, undefinedConstraint } from './certificate/domain.js'
import { type Certificate, type Ruling, refused, unjudged } from './certificate/finding.js'
import { noVerdict, radiusOf } from './certificate/verdict.js'
import { withMultipliers } from './game/multipliers.js'
import { judgeOf } from './judge-of.js'
import type { Forms } from './linearise/coordinates.js'
import { lastDigits } from './linearise/rounding.js'
import { defaultTolerance } from './options.js'

/** Conditions that contradict each other are no fault in the call. */
function ruleInSet<V>(problem: Problem<V>, x: V, tolerance: number): Ruling {
  try {
    return rule(problem, x, tolerance)
  } catch (error) {
    if (!(error instanceof ProjectionError)) throw error
    return refused(unjudged.certificate, 'split')
  }
}

/** Whether x is as good as `inside`, its projection, which has passed: in each unknown, or else by the conditions themselves. */
function standsFor<V>(forms: Forms<V>, x: V, inside: V, tolerance: number): boolean {
  const [flat, explicit, gaps] = [forms.flat(), forms.explicit(), gapsBetween(forms, x, inside)]
  if (!flat || !gaps || functionBlocks(flat.H).length > 0) return true
  const isNear = (gap: number): boolean => gap <= radiusOf(tolerance) / 2
  if (gaps.every(isNear)) return true
  const verdict = explicit ? weighByConditions(explicit, explicit.to(x), { tolerance }) : noVerdict
  // Where x itself cannot be weighed, nothing measures an unknown that belongs at 0.
  return verdict === noVerdict
    ? flat.to(inside).every((entry, j) => entry === 0 || isNear(gaps[j]))
    : !verdict.objection
}

function rule<V>(problem: Problem<V>, x: V, tolerance: number): Ruling {
  const H = problem.space
  if (problem.own) {
    const priced = pricedOf(asGame(problem), problem.own)
    return rule(priced.problem, withMultipliers(priced, problem.own, x as Vector, radiusOf(tolerance)), tolerance)
  }
  const explicit = withExplicitSplits(problem)
  if (explicit !== problem) return ruleInSet(explicit, x, tolerance)
  const judge = judgeOf(openProblem(problem, plainWorkspace(H), H.zero), { tolerance })
  const { oracle } = judge
  const inside = oracle.problem.set.contains(x, lastDigits) ? x : oracle.project(x)
  const distance = H.distance(x, inside) / sizeOf(H, x)
  const judged = distance > lastDigits ? inside : x
  const { certificate } = judge.certify(judged)
  const residual = Math.max(certificate.residual, distance)
  if (certificate.ok && undefinedConstraint(judge, judged, slacksAt(judge, judged), tolerance))
    return refused(certificate, 'undefined', residual)
  if (certificate.ok && problem.betterThan?.(judged, radiusOf(tolerance)) !== undefined)
    return refused(certificate, 'not-convex', residual)
  return distance > tolerance || (certificate.ok && judged !== x && !standsFor(judge, x, judged, tolerance))
    ? refused(certificate, 'outside', residual)
    : { ...certificate, residual }
}

/** Puts any point to the test behind `solved`. A point outside the set has its distance from it as a residual too. */
export function certify<V>(
  problem: Problem<V>,
  point: NoInfer<V | ElementLike<V>>,
  options: { readonly tolerance?: number } = {},
): Certificate {
  requireKnownKeys('certify', options, ['tolerance'])
  const tolerance = requirePositive('certify: tolerance', options.tolerance ?? defaultTolerance)
  const { objection, ...rest } = rule(problem, toElement(problem.space, 'certify: point', point), tolerance)
  if (objection === 'selection') return { ...rest, objection: 'residual', unmet: objection }
  return objection === 'split'
    ? { ...rest, objection: 'outside', unmet: objection }
    : { ...rest, ...(objection && { objection }) }
}
