// Split feasibility is solved as least squares, whose solution counts only if it leaves no gap between Ax and Q.

import { largest, type Vector } from '../linalg/vector.js'
import type { OpenProblem } from '../problem/open-problem.js'
import { gapAt, type SplitOracle } from '../problem/split.js'
import type { PrimalDual } from '../program/affine-inequality.js'
import { chartOf } from '../space/chart.js'
import type { Certifier } from './certificate/certifier.js'
import { type Finding, type Judged, refused } from './certificate/finding.js'
import type { Judge } from './judge.js'
import { probeShare, scatteredLike } from './linearise/probes.js'
import { lastDigits, roundingLevel } from './linearise/rounding.js'
import { partSizes } from './linearise/sizes.js'
import { worstAgainst } from './linearise/terms.js'

/** One random move may happen to miss the terms of a row. */
const probes = 2

/** Least squares closes a gap that can be closed to rounding times the condition of A, which is at most 10⁴ where it is certified. */
const closedGap = 1e-10

/** The largest row of (I − P_Q)Ax, against its terms. */
function worstGap<V>({ problem: { space: H } }: OpenProblem<V>, split: SplitOracle<V>, x: V): number {
  const { codomain: K, apply } = split
  const [image, gap] = [apply(x), gapAt(split, x)]
  const terms = partSizes(K, image)
  for (let seed = 1; seed <= probes; seed++) {
    const way = scatteredLike(H, x, seed) ?? x
    for (const y of [probeShare, -probeShare].map((share) => H.combine(1, x, share, way))) {
      // A projection mixes the rows, so the gap in one may have terms that its image lacks.
      const changes: Vector[] = [K.subtract(apply(y), image), K.subtract(gapAt(split, y), gap)].map((change) =>
        partSizes(K, change),
      )
      for (let i = 0; i < terms.length; i++)
        terms[i] = Math.max(terms[i], ...changes.map((each) => each[i] / probeShare))
    }
  }
  return worstAgainst(partSizes(K, gap), terms)
}

/** x, with 0 for what is left of an unknown that has gone there. A row of such unknowns has no terms to be small against. */
function snapped<V>({ problem: { space: H }, start }: OpenProblem<V>, x: V): V {
  const chart = chartOf(H)
  if (!chart) return H.norm(x) <= lastDigits * H.norm(start) ? H.zero : x
  const values = chart.flatten(x)
  const noise = lastDigits * Math.max(largest(values), largest(chart.flatten(start)))
  return chart.restore(values.map((entry) => (Math.abs(entry) <= noise ? 0 : entry)))
}

/** `leastSquares` judges the problem as it is stated. */
export function splitJudge<V>(leastSquares: Certifier<V>, tolerance: number): Judge<V> {
  const { oracle } = leastSquares
  const { work, splits, project } = oracle
  const meets = (x: V, level = Math.min(tolerance, closedGap)): boolean =>
    splits.every((split) => worstGap(oracle, split, x) <= level)
  const certify = (point: V, hint?: PrimalDual): Finding<V> => {
    const x = work.detach(point)
    const found = leastSquares.certify(x, hint)
    const { ok, objection, residual, step } = found.certificate
    // On the edge of Q, least squares has a kink and cannot be weighed. Rows that hold to rounding need no weighing.
    if (objection === 'ill-conditioned' || objection === 'drift')
      return meets(x, roundingLevel) ? { certificate: { ok: true, residual, step, errorEstimate: null } } : found
    if (!ok) return found
    const witness = work.detach(found.witness ?? x)
    if (meets(x) || meets(witness) || meets(work.detach(project(snapped(oracle, witness))))) return found
    return { ...found, certificate: refused(found.certificate, 'split') }
  }
  const explain = ({ x, certificate }: Judged<V>): string | undefined => {
    if (certificate.objection !== 'split') return undefined
    const gaps = splits.map((split) => split.codomain.norm(gapAt(split, x)).toExponential(1))
    return `No point of the set was found with Ax in Q. This is the least-squares point, at which the distance from Ax to Q is ${gaps.join(', ')}. Unless that is rounding, there is none: widen Q or the set.`
  }
  return { ...leastSquares, certify, explain }
}
