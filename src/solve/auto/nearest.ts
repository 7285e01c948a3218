import { type HilbertSpace, sizeOf } from '../../space/hilbert-space.js'
import { errorAllowance } from '../certificate/verdict.js'
import { type Inclusion, regularised, type Trial, trialAt } from './inclusion.js'
import type { Report, Reports } from './report.js'
import { Search } from './search.js'

/** ε shrinks by this factor from one stage to the next. */
const shrink = 4
const highestOrder = 4
const mostStages = 60
/** Below this, relative to F's slope, rounding errors in F outweigh the pull of the anchor. */
const faintestPull = 1e-13
const mostEvaluationsInAStage = 200_000
/** Extrapolation magnifies the errors of the stages by about this much, so they are solved that much better. */
const magnification = 30
/** A stage is solved if the force left is this share of its pull, or the second share of F's slope, which is rounding. */
const [leftOfPull, leftOfSlope] = [0.01, 1e-12]
/** A path that still moves by this share of the point, after so many stages, has no end. */
const [restless, settlingStages] = [0.1, 8]
/** Below this error, an extrapolation that stops gaining has met rounding. */
const nearRounding = 1e-7
/** The limit is polished so many times, each to this much more accuracy, under a pull of this share of F's slope. */
const [mostPolishes, polishGain, holdingPull] = [3, 100, 1e-3]

/** Richardson's table for ε → 0: entry j of a row is free of the terms up to εʲ. */
function nextRow<V>(H: HilbertSpace<V>, row: readonly V[], x: V): V[] {
  const next = [x]
  row.slice(0, highestOrder).forEach((older, j) => {
    next.push(H.combine(1, next[j], 1 / (shrink ** (j + 1) - 1), H.subtract(next[j], older)))
  })
  return next
}

function searchFrom<V>(inclusion: Inclusion<V>, x: V, step: number, target: number, accuracy = target): Search<V> {
  return new Search(inclusion, x, () => trialAt(inclusion, x, step), { residual: target, error: accuracy })
}

/** Passes a search's reports on, up to its first candidate, which it returns. Undefined if the search gives up. */
function* untilCandidate<V>({ oracle }: Inclusion<V>, search: Search<V>): Reports<V, Report<V> | undefined> {
  const limit = oracle.f.count + mostEvaluationsInAStage
  for (const report of search.run()) {
    yield report && { ...report, isCandidate: false }
    if (report?.isCandidate) return { ...report, x: oracle.work.detach(report.x) }
    if (oracle.f.count > limit) break
  }
  return undefined
}

/**
 * Follows the solutions x(ε) for F + ε(x − anchor) and extrapolates them to ε = 0. If f is pseudomonotone, no x(ε) is
 * farther from the anchor than the nearest solution is, and they tend to it. Monotonicity is needed only to be sure that
 * each x(ε) is found; `lost` says that one was not.
 */
export function* tikhonovPath<V>(
  inclusion: Inclusion<V>,
  start: Trial<V>,
  anchor: V,
  tolerance: number,
): Reports<V, 'stalled' | 'ran away' | 'lost'> {
  const { oracle } = inclusion
  const { work, problem } = oracle
  const H = problem.space
  let [x, step, row, lastError] = [work.detach(start.x), start.step, [] as V[], Infinity]
  for (
    let stage = 0, epsilon = 1 / (shrink * step);
    stage < mostStages && epsilon * step > faintestPull;
    stage++, epsilon /= shrink
  ) {
    const pulled = regularised(inclusion, epsilon, anchor)
    const target = (tolerance / magnification) * Math.min(1, epsilon * step)
    const found = yield* untilCandidate(inclusion, searchFrom(pulled, x, step, target, tolerance / magnification))
    // At a jump in F the search settles only because its step collapses.
    const isSettled = found && found.force <= (leftOfPull * epsilon + leftOfSlope / start.step) * sizeOf(H, found.x)
    if (!isSettled) return lastError > restless && stage > settlingStages ? 'ran away' : 'lost'
    x = found.x
    step = found.step ?? step
    const size = sizeOf(H, x)

    const previous = row
    row = nextRow(H, previous, x)
    const errors = previous.map((older, j) => H.distance(older, row[j]) / size)
    const error = Math.min(...errors)
    // Each stage magnifies rounding errors more, so there comes a point past which the limit only gets worse.
    const isAtRounding = error < nearRounding && error > lastError / 2
    lastError = error
    if (!(error <= tolerance || isAtRounding)) continue
    let limit: V | undefined = work.detach(oracle.project(row[Math.min(errors.indexOf(error) + 1, row.length - 1)]))
    // Proximal steps polish the limit without sliding along the solutions. If it still fails, a soft part of F has yet
    // to tell, and the path goes on.
    for (let polish = 0; polish < mostPolishes && limit !== undefined; polish++) {
      yield {
        x: limit,
        best: limit,
        step,
        estimate: error,
        force: error / step,
        isProbe: false,
        isCandidate: true,
        live: undefined,
      }
      const held: Inclusion<V> = regularised(inclusion, holdingPull / step, limit)
      const search: Search<V> = searchFrom(held, limit, step, tolerance / polishGain ** (polish + 1))
      const polished: V | undefined = (yield* untilCandidate(inclusion, search))?.x
      limit =
        polished !== undefined && H.distance(polished, limit) <= errorAllowance * Math.max(error, tolerance) * size
          ? polished
          : undefined
    }
  }
  return lastError > restless ? 'ran away' : 'stalled'
}
