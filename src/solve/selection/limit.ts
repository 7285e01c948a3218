// Whether the limit of the path solves the problem. It often lies on the edge of the solutions, where F or a map has a
// kink and no slopes to weigh it by. The path comes to it along one smooth piece, whose slopes serve.

import type { Vector } from '../../linalg/vector.js'
import { linearBifunction } from '../../problem/bifunction.js'
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import { isOffered } from '../../set/description/conditions.js'
import { hintAt } from '../certificate/certifier.js'
import type { Judged } from '../certificate/finding.js'
import type { Judge } from '../judge.js'
import { undefinedOutside } from '../run/inner-problem.js'

/** The problem with the values that F and the maps have at x, and the slopes that they have at `beside`. */
function onPiece<V>({ space: H, problem, operator, maps }: OpenProblem<V>, x: V, beside: V): Problem<V> {
  const way = H.subtract(beside, x)
  const carried = (map: (y: V) => V): ((y: V) => V) => {
    const [rest, guarded] = [H.subtract(map(x), map(beside)), undefinedOutside(problem, map)]
    return (y) => H.add(guarded(H.add(y, way)), rest)
  }
  return {
    ...problem,
    bifunction: linearBifunction(H, carried(operator)),
    maps: maps.map(({ map, beta }) => ({ map: carried(map), beta })),
  }
}

/** The point, or its witness if that is near, whichever passes. */
function certifiedNear<V>(
  judge: Judge<V>,
  point: V,
  isNear: (x: V) => boolean,
  hint?: PrimalDual,
): Judged<V> | undefined {
  const first = judge.certify(point, hint)
  if (first.certificate.ok) return { ...first, x: point }
  if (first.witness === undefined) return undefined
  const next = hintAt(judge, first, hint)
  const x = next ? first.witness : judge.oracle.project(first.witness)
  const second = isNear(x) ? judge.certify(x, next) : undefined
  return second?.certificate.ok ? { ...second, x } : undefined
}

export interface PathEnd<V> {
  readonly limit: V
  /** Whether a point may stand for the limit. */
  readonly isNear: (x: V) => boolean
  /** The last stage's point and multipliers. */
  readonly last: V
  readonly multipliers: Vector | undefined
}

/** A certified solution at the limit or beside it: as the problem stands, or as the last stage sees it. */
export function solutionAt<V>(
  lower: Judge<V>,
  { limit, isNear, last, multipliers }: PathEnd<V>,
  judgeOf: (problem: OpenProblem<V>) => Judge<V>,
): Judged<V> | undefined {
  const { work, start, problem } = lower.oracle
  const direct = certifiedNear(lower, limit, isNear)
  if (direct) return direct
  const explicit = lower.explicit()
  if (explicit?.optimality.field.kind !== 'affine' || problem.maps.length > 0)
    return certifiedNear(judgeOf(openProblem(onPiece(lower.oracle, limit, last), work, start)), limit, isNear)
  // An affine F has one piece. The stage's multipliers spare the certificate a projection, which mixed units spoil.
  const x = explicit.to(limit)
  if (multipliers?.length !== x.length + explicit.optimality.low.length || isOffered(problem.set)) return undefined
  const sides = Int8Array.from(multipliers, Math.sign)
  return certifiedNear(lower, limit, isNear, { x, y: multipliers.slice(x.length), sides })
}
