// The key `penalty`.
import type { Vector } from '../../linalg/vector.js'
import { huberPenalty, l1Penalty, normPenalty, type Penalty } from '../../problem/index.js'
import { measureOf } from '../../space/meaning.js'
import { refuse, within } from '../../symbolic/fault.js'
import type { Context } from '../context.js'
import type { ProblemFile } from '../format/format.js'
import { readNonnegative } from './set.js'

/** `absolute` are the weights of the |xₖ| that were taken out of the statement. */
export function readPenalty(
  { scope, sources }: Context,
  { l1, norm, huber }: ProblemFile['penalty'] = {},
  absolute?: Vector,
): Penalty<Vector> | undefined {
  const { H } = scope
  if (norm !== undefined) return normPenalty(H, { weight: readNonnegative(scope, norm, ['penalty', 'norm']) })
  if (huber) {
    const [weight, threshold] = (['weight', 'threshold'] as const).map((key) =>
      readNonnegative(scope, huber[key] ?? 1, ['penalty', 'huber', key]),
    )
    return within(['penalty', 'huber'], () => huberPenalty(H, { weight, threshold }))
  }
  if (l1 === undefined && !absolute) return undefined
  const stated = sources.vector(scope, l1 ?? 0, ['penalty', 'l1'])
  if (stated.some((weight) => weight < 0))
    refuse('a weight must be 0 or more, or the penalty is not convex', ['penalty', 'l1'])
  const measure = measureOf(H)
  return l1Penalty(H, { weight: absolute ? stated.map((weight, k) => weight + absolute[k] / measure[k]) : stated })
}
