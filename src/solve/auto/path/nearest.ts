// The solution nearest an anchor is the one that G(x) = x − anchor selects. Nearness is a matter of the norm, and this G
// needs no checking, so the path is measured in norm and only its limit is certified.

import { towards } from '../../../problem/selection.js'
import { sizeOf } from '../../../space/hilbert-space.js'
import { errorAllowance } from '../../certificate/verdict.js'
import { type Trial, trialAt } from '../projecting/trial.js'
import type { Report, Reports } from '../report.js'
import { Search } from '../search.js'
import type { Task } from '../task.js'
import { pullOf, regularised } from './pull.js'
import { mostEvaluationsInAStage, shrink, tikhonovPath } from './tikhonov.js'

/** Below this, relative to F's slope, rounding errors in F outweigh the pull of the anchor. */
const faintestPull = 1e-13
/** Extrapolation magnifies the errors of the stages by about this much, so they are solved that much better. */
const magnification = 30
/** A stage is solved if the force left is this share of its pull, or the second share of F's slope, which is rounding. */
const [leftOfPull, leftOfSlope] = [0.01, 1e-12]
/** A path that still moves by this share of the point, after so many stages, has no end. */
const [restless, settlingStages] = [0.1, 8]
/** The last stages lose half of their digits, so extrapolations that stop gaining below this have met rounding. */
const nearRounding = 1e-7
/** The limit is polished so many times, each to this much more accuracy, under a pull of this share of F's slope. */
const [mostPolishes, polishGain, holdingPull] = [3, 100, 1e-3]

function searchFrom<V>(task: Task<V>, x: V, step: number, target: number, accuracy = target): Search<V> {
  return new Search(task, x, () => trialAt(task, x, step), { residual: target, error: accuracy })
}

/** Passes a search's reports on, up to its first candidate, which it returns. Undefined if the search gives up. */
function* untilCandidate<V>({ oracle }: Task<V>, search: Search<V>): Reports<V, Report<V> | undefined> {
  const limit = oracle.f.count + mostEvaluationsInAStage
  for (const report of search.run()) {
    yield report && { ...report, isCandidate: false }
    if (report?.isCandidate) return { ...report, x: oracle.work.detach(report.x) }
    if (oracle.f.count > limit) break
  }
  return undefined
}

/** Monotonicity is needed only to be sure that each x(ε) is found; `lost` says that one was not. */
export function* pathToNearest<V>(
  task: Task<V>,
  start: Trial<V>,
  anchor: V,
  tolerance: number,
): Reports<V, 'stalled' | 'ran away' | 'lost'> {
  const { oracle } = task
  const { work, problem } = oracle
  const H = problem.space
  let [x, step, isLost] = [work.detach(start.x), start.step, false]
  const gap = (y: V, z: V): number => H.distance(y, z) / sizeOf(H, x)

  function* stage(pulled: Task<V>, epsilon: number): Reports<V, V | undefined> {
    if (!(epsilon * step > faintestPull)) return undefined
    const target = (tolerance / magnification) * Math.min(1, epsilon * step)
    const found = yield* untilCandidate(task, searchFrom(pulled, x, step, target, tolerance / magnification))
    // At a jump in F the search settles only because its step collapses.
    isLost = !(found && found.force <= (leftOfPull * epsilon + leftOfSlope / start.step) * sizeOf(H, found.x))
    if (!found || isLost) return undefined
    x = found.x
    step = found.step ?? step
    return x
  }

  /** The driver ends the run at a candidate that passes. Proximal steps polish one without sliding along the solutions. */
  function* accepts(first: V, error: number): Reports<V, boolean> {
    for (let polish = 1, limit = first; polish <= mostPolishes; polish++) {
      const figures = { step, estimate: error, force: error / step }
      yield { x: limit, best: limit, ...figures, isProbe: false, isCandidate: true }
      const held = regularised(task, holdingPull / step, pullOf(oracle, towards(H, limit)))
      const search = searchFrom(held, limit, step, tolerance / polishGain ** polish)
      const polished: V | undefined = (yield* untilCandidate(task, search))?.x
      if (polished === undefined || !(gap(polished, limit) <= errorAllowance * Math.max(error, tolerance))) break
      limit = polished
    }
    return false
  }

  const guide = {
    pull: pullOf(oracle, towards(H, work.detach(anchor))),
    stage,
    gap,
    goal: () => tolerance,
    nearRounding,
    accepts,
  }
  const { stages, error } = yield* tikhonovPath(task, 1 / (shrink * step), guide)
  if (isLost) return error > restless && stages > settlingStages ? 'ran away' : 'lost'
  return error > restless ? 'ran away' : 'stalled'
}
