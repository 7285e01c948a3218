// All that the driver needs to know of a kind of problem. Some kinds are solved, and judged, by solving others.

import type { OpenProblem } from '../problem/open-problem.js'
import { isOffered } from '../set/description/conditions.js'
import type { ConstraintReport } from '../set/description/description.js'
import type { OwnSearch, Reports } from './auto/report.js'
import type { Certifier } from './certificate/certifier.js'
import type { Judged } from './certificate/finding.js'
import type { Standard } from './certificate/verdict.js'
import type { Shortfall } from './roots/shortfall.js'
import type { Candidate } from './run/course.js'

/** Its oracle is the one by which points are projected and reported. */
export interface Judge<V> extends Certifier<V> {
  /** The iterates of `auto`, in place of its usual ones. The run does not recycle them, and its candidates lie in C. */
  readonly route?: (from: V) => Reports<V>
  /** Unlike a route, it runs within `auto`, which follows the certificate's Newton steps from its candidates. */
  readonly search?: OwnSearch<V>
  /** The constraints at a point, where they bear no force. */
  readonly constraintsAt?: (x: V) => ConstraintReport[]
  /** The equations that a point fails to meet. */
  readonly shortfallAt?: (x: V) => Shortfall | undefined
  /** What the run's message should say of its point. After a stall, that is all that it says. */
  readonly explain?: (judged: Judged<V>) => string | undefined
}

/** The judge of one kind is given this, to have the rest of its problem judged. */
export type JudgeOf = <V>(stated: OpenProblem<V>, standard: Standard) => Judge<V>

/** The judge's finding on a point of a course, which is first put into the set unless it is known to be there. */
export function judgedAt<V>(
  { oracle, certify }: Judge<V>,
  { x: point, isFeasible, hint: known }: Candidate<V>,
): Judged<V> {
  // A hint spares the projection, which is what bears out the constraints that a caller's set offers.
  const hint = isOffered(oracle.problem.set) ? undefined : known
  const x = oracle.work.detach(isFeasible || hint ? point : oracle.project(point))
  return { ...certify(x, hint), x }
}
