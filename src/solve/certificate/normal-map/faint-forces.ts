// A proximal map shows the penalty's force on an unknown only at a step that moves that unknown by more than its last digits.

import { seededRandom } from '../../../linalg/random.js'
import { combineInto, type Vector } from '../../../linalg/vector.js'
import type { OpenProblem } from '../../../problem/open-problem.js'
import { movesWithin, probeShare } from '../../linearise/probes.js'
import { stepLimit } from '../../linearise/step-limits.js'
import { radiusOf } from '../verdict.js'

/** One step serves the rows whose own steps lie within this factor of it. */
const stepRange = 1e4

/** Whether the rows that are too faint to be felt at the step `lambda` are in balance at steps of their own. */
export function balancesFaintRows(oracle: OpenProblem<Vector>, x: Vector, lambda: number, tolerance: number): boolean {
  const { space: H, operator, resolvent, project } = oracle

  const force = operator(x).slice()
  const beside = operator(project(combineInto(x.slice(), 1, x, probeShare, movesWithin(x, seededRandom(1)))))
  const terms = force.map((row, j) => Math.abs(row) + Math.abs(beside[j] - row) / probeShare)
  const levels = x.map((entry, j) => Math.floor(Math.log(Math.abs(entry) / (lambda * terms[j])) / Math.log(stepRange)))
  const isFaint = (level: number): boolean => level > 1 && lambda * stepRange ** level < stepLimit(oracle.problem)
  return [...new Set(levels.filter(isFaint))].every((level) => {
    const step = lambda * stepRange ** level
    const y = resolvent(H.combine(1, x, -step, force), step)
    return x.every((entry, j) => levels[j] !== level || Math.abs(entry - y[j]) <= radiusOf(tolerance) * step * terms[j])
  })
}
