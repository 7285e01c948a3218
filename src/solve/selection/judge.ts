// A point solves a problem with a selection if it is a solution, and lies within the radius of the selected one.

import { largest } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { Selection } from '../../problem/selection.js'
import { finish, type PrimalDual } from '../../program/affine-inequality.js'
import type { Reports } from '../auto/report.js'
import { type Finding, type Judged, refused } from '../certificate/finding.js'
import { radiusOf, type Standard } from '../certificate/verdict.js'
import type { Judge, JudgeOf } from '../judge.js'
import { formsOf } from '../linearise/coordinates.js'
import { innerOracle } from '../run/inner-problem.js'
import { type Doubt, isDecisive, SelectionSearch } from './search.js'

/** The stages of the path must be certified well clear of the kinks that they approach, however loose the run is. */
const loosestSearch = 1e-5

const doubts: Readonly<Record<Doubt, string>> = {
  unsettled:
    'the regularised problems F + εG did not settle on one. Check that G is strongly monotone (an objective strongly convex) and F monotone, or loosen the tolerance',
  beaten:
    'the regularised problems F + εG led to a solution that another one beats, so F is not pseudomonotone. State equations as a least-squares objective, or as constraints',
  falls: 'G is not monotone (or the objective not convex), so it does not single out one',
}

export function selectionJudge<V>(
  stated: OpenProblem<V>,
  selection: Selection<V>,
  standard: Standard,
  judgeOf: JudgeOf,
): Judge<V> {
  const { tolerance } = standard
  const { problem, work } = stated
  const H = problem.space
  const lowerProblem = { ...problem, selection: undefined, rootsIn: undefined }
  const oracle = innerOracle(stated, lowerProblem, work.detach(stated.start))
  const lower = judgeOf(oracle, standard)
  const precision = Math.min(tolerance, loosestSearch)
  const search = new SelectionSearch(
    precision === tolerance ? lower : judgeOf(oracle, { tolerance: precision }),
    selection,
    precision,
    judgeOf,
  )
  let hasBegun = false
  const route = (from: V): Reports<V> => {
    hasBegun = true
    return search.run(from)
  }

  const certify = (point: V, hint?: PrimalDual): Finding<V> => {
    const x = work.detach(point)
    const known = search.selected
    if (known && H.equals(x, known.x))
      return { multipliers: known.multipliers, certificate: { ...known.certificate, errorEstimate: known.error } }
    const found = lower.certify(x, hint)
    const { ok, objection, step } = found.certificate
    // On the edge of the solutions the rows may have no slopes to be weighed by. The distance is measured in any case.
    const residual = ok ? found.certificate.residual : lower.residual(x)
    if (!(residual <= tolerance) || isDecisive(objection)) return found
    if (!hasBegun) finish(route(x))

    if (!search.selected) return ok ? { ...found, certificate: refused(found.certificate, 'selection') } : found
    const { x: selected, error: own, yardstick } = search.selected
    const unsettled = yardstick.gaps(selected, x)
    const gap = largest(unsettled)
    // In these units the residual meets the tolerance just when the error is allowed.
    const excess = (tolerance * (own + gap)) / (radiusOf(tolerance) / 2)
    if (!(excess <= tolerance))
      return { witness: selected, unsettled, certificate: refused(found.certificate, 'selection', excess) }
    // No row can be further off, against its terms, than the unknowns are against their sizes.
    if (!(found.certificate.residual <= tolerance || gap <= tolerance)) return found
    return { ...found, witness: undefined, certificate: { ok: true, residual, step, errorEstimate: own + gap } }
  }

  const explain = (judged: Judged<V>): string | undefined => {
    const { ok, objection } = judged.certificate
    if (ok) return 'It is the selected solution, if f is pseudomonotone.'
    if (objection !== 'selection') return lower.explain?.(judged)
    const { selected, doubt, isOver } = search
    if (!selected)
      return `The point solves the problem, but the selected solution was not found${isOver ? `: ${doubts[doubt]}` : ' in time'}.`
    const gap = selected.yardstick.gap(selected.x, judged.x).toExponential(1)
    return `The point solves the problem, but is not the selected solution: its relative distance from that is ${gap}.`
  }

  const residual = (x: V): number => lower.residual(work.detach(x))
  return { ...formsOf(stated), certify, residual, route, explain }
}
