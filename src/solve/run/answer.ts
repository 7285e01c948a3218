// What a run tells its caller: the point, what is known at it, and the words for how it ended.

import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { unknownName } from '../../problem/restate/on-chart.js'
import { ProjectionError } from '../../set/convex-set.js'
import { type ConstraintReport, conditionsOf, constraintReports } from '../../set/description/conditions.js'
import { covector } from '../../space/coordinate-space.js'
import { resolutionWarning } from '../../space/function/resolution.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { undefinedConstraint } from '../certificate/domain.js'
import type { Judged } from '../certificate/finding.js'
import { radiusOf } from '../certificate/verdict.js'
import type { Judge } from '../judge.js'
import type { Forms } from '../linearise/coordinates.js'
import { contradictionIn, namesIn } from '../negative/contradiction.js'
import { bendsDown } from '../negative/curvature.js'
import type { Settings } from '../options.js'
import type { Result, Status } from '../result.js'
import { readingsAt } from './measures.js'
import { caveats, kindOf, messageFor } from './messages.js'

export interface Ending<V> {
  readonly status: Status
  readonly judged: Judged<V>
  /** What the set or the course had to say. */
  readonly detail?: string
  readonly hasRunAway?: boolean
  /** The evidence that there is no solution, or no feasible point. */
  readonly ray?: V
  readonly weights?: Vector
  readonly undefinedAt?: V
  /** There is no time left for anything but the point. */
  readonly isHurried?: boolean
}

/** The positions of the entries above `floor`, largest first. */
function ranked(values: Vector, floor: number): number[] {
  return [...values.keys()]
    .filter((k) => Math.abs(values[k]) > floor)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]) || a - b)
}

/** The constraints that contradict each other, by name. A projection may have found that out, and left no weights. */
function contradicting<V>(forms: Forms<V>, given: Vector | undefined): string[] {
  const flat = forms.flat()
  const conditions = given ? forms.explicit()?.optimality.conditions : flat && conditionsOf(flat.oracle.problem.set)
  const weights = conditions && (given ?? contradictionIn(conditions))
  return conditions && weights ? namesIn(conditions, weights) : []
}

function constraintsAt<V>(forms: Forms<V>, { x, multipliers }: Judged<V>, Fx: V): ConstraintReport[] {
  const flat = forms.flat()
  const explicit = multipliers && forms.explicit()
  if (explicit && multipliers) return explicit.optimality.conditions.report(explicit.to(x), multipliers)
  return flat ? constraintReports(flat.oracle.problem.set, flat.to(x), covector(flat.H, flat.to(Fx))) : []
}

/** Formulas are searched for this when they are read. A projection that fails here is no news. */
function isSeenToBend<V>(oracle: OpenProblem<V>, x: V): boolean {
  try {
    return !oracle.problem.bifunction.structure && bendsDown(oracle, x)
  } catch (error) {
    if (error instanceof ProjectionError) return false
    throw error
  }
}

export function answerOf<V>(
  ending: Ending<V>,
  judge: Judge<V>,
  { tolerance, method, stop, measures }: Settings<V>,
): Omit<Result<V>, 'method' | 'iterations' | 'evaluations' | 'seconds'> {
  const { judged, ray, isHurried } = ending
  const { x, certificate, unsettled, isOnKink } = judged
  const { oracle } = judge
  const { problem, work, f } = oracle
  const flat = judge.flat()
  const named = (values: Vector | undefined, floor: number): string[] =>
    values && flat ? ranked(values.subarray(0, flat.H.dimension), floor).map((k) => unknownName(problem, k)) : []
  const hasPoint = ending.status !== 'empty-set' && !isHurried
  const Fx = hasPoint ? work.detach(f.nearest(x, problem.space.zero)) : undefined
  const constraints = Fx === undefined ? [] : (judge.constraintsAt?.(x) ?? constraintsAt(judge, judged, Fx))
  const meaningless = ending.status === 'solved' ? undefinedConstraint(judge, x, constraints, tolerance) : undefined
  const [status, undefinedAt] = meaningless ? (['undefined', x] as const) : [ending.status, ending.undefinedAt]
  const readings = readingsAt(measures, work.detach(x))
  const message = messageFor(status, {
    stop,
    readings,
    solvesElsewhere:
      certificate.residual <= tolerance && (readings.error ?? 0) > radiusOf(tolerance) * sizeOf(problem.space, x),
    kind: kindOf(problem),
    shortfall: hasPoint && status !== 'solved' ? judge.shortfallAt?.(x) : undefined,
    certificate,
    tolerance,
    isAuto: !method,
    hasMaps: oracle.maps.length > 0,
    detail: meaningless ?? ending.detail ?? '',
    hasRunAway: ending.hasRunAway ?? false,
    unsettled: status === 'solved' ? [] : named(unsettled, tolerance),
    escaping: ray === undefined ? undefined : named(flat?.to(ray), 0),
    contradicting: status === 'empty-set' ? contradicting(judge, ending.weights) : [],
  })
  const warnings = [
    status === 'solved' && isOnKink && tolerance < caveats.kinkAccuracy && caveats.kink,
    status === 'solved' && resolutionWarning(problem.space, x, tolerance),
    hasPoint && !judge.explicit()?.isLifted && isSeenToBend(oracle, x) && caveats.bend,
  ]
  return {
    status,
    message,
    solution: x,
    residual: certificate.residual,
    errorEstimate: meaningless ? null : (certificate.errorEstimate ?? null),
    ...readings,
    ...(Fx !== undefined && { operator: Fx }),
    constraints,
    warnings: warnings.filter((warning) => typeof warning === 'string'),
    ...(undefinedAt !== undefined && { undefinedAt }),
  }
}
