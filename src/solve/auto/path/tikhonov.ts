// The solution x(ε) of F + εG has ⟨G(x(ε)), y − x(ε)⟩ ≥ 0 for every solution y of a pseudomonotone problem, whatever ε is.
// So if x(ε) tends to a solution as ε falls, that is the one which G selects.

import type { HilbertSpace } from '../../../space/hilbert-space.js'
import type { Reports } from '../report.js'
import type { Task } from '../task.js'
import { type Pull, regularised } from './pull.js'

/** ε shrinks by this factor from one stage to the next. */
export const shrink = 4
/** Each order of extrapolation magnifies the errors of the stages further. */
const highestOrder = 4
/** By then ε has fallen by more than twice the digits of a number. */
const mostStages = 60
/** A stage is strongly monotone, so one that takes more is not going to be solved. */
export const mostEvaluationsInAStage = 200_000

/** How the stages of a path are solved and measured, and what becomes of its limit. */
export interface Guide<V> {
  readonly pull: Pull<V>
  /** x(ε), for the task that has εG added. Undefined ends the path. */
  readonly stage: (pulled: Task<V>, epsilon: number) => Reports<V, V | undefined>
  /** The distance between two points, against the size of the first. */
  readonly gap: (x: V, y: V) => number
  /** The error at which a limit is worth trying. */
  readonly goal: () => number
  /** Below this error, an extrapolation that stops gaining has met rounding. */
  readonly nearRounding: number
  /** Whether the limit will do. If not, a soft part of F has yet to tell, and the path goes on. */
  readonly accepts: (limit: V, error: number) => Reports<V, boolean>
}

/** Richardson's table for ε → 0: entry j of a row is free of the terms up to εʲ. */
function nextRow<V>(H: HilbertSpace<V>, row: readonly V[], x: V): V[] {
  const next = [x]
  row.slice(0, highestOrder).forEach((older, j) => {
    next.push(H.combine(1, next[j], 1 / (shrink ** (j + 1) - 1), H.subtract(next[j], older)))
  })
  return next
}

/** Follows x(ε) from the `first` ε, and extrapolates it to ε = 0. Returns the stages solved, and the last error. */
export function* tikhonovPath<V>(
  task: Task<V>,
  first: number,
  guide: Guide<V>,
): Reports<V, { readonly stages: number; readonly error: number }> {
  const { work, problem, project } = task.oracle
  let [stages, row, lastError] = [0, [] as V[], Infinity]
  for (let epsilon = first; stages < mostStages; stages++, epsilon /= shrink) {
    const x = yield* guide.stage(regularised(task, epsilon, guide.pull), epsilon)
    if (x === undefined) break
    const previous = row
    row = nextRow(problem.space, previous, x)
    const errors = previous.map((older, j) => guide.gap(row[j], older))
    const error = Math.min(...errors)
    // Each stage magnifies rounding errors more, so there comes a point past which the limit only gets worse.
    const isAtRounding = error < guide.nearRounding && error > lastError / 2
    lastError = error
    if (!(error <= guide.goal() || isAtRounding)) continue
    const limit = work.detach(project(row[Math.min(errors.indexOf(error) + 1, row.length - 1)]))
    if (yield* guide.accepts(limit, error)) break
  }
  return { stages, error: lastError }
}
