// A problem in a composed space is solved on its coordinates, where vectors are reused and structure shows.
import type { Vector } from '../../linalg/vector.js'
import type { Method } from '../../method/method.js'
import { isPortable } from '../../method/traits.js'
import type { Problem } from '../../problem/problem.js'
import { onCoordinates } from '../../problem/restate/on-chart.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import type { Settings } from '../options.js'
import type { Result } from '../result.js'
import type { Working } from './challenged-run.js'
import { measuresThrough } from './measures.js'

/** The run that `open` makes: on coordinates, unless there are none or the method needs the elements themselves. */
export function chartedRun<V>(
  problem: Problem<V>,
  settings: Settings<V>,
  open: <W>(problem: Problem<W>, settings: Settings<W>) => Working<W>,
): Working<V> {
  const { method, start, previous, warmStart, measures } = settings
  const flat = !isCoordinateSpace(problem.space) && (!method || isPortable(method)) && onCoordinates(problem)
  if (!flat) return open(problem, settings)
  const { flatten, restore } = flat
  const run = open(flat.problem, {
    ...settings,
    method: method as Method<unknown> as Method<Vector> | undefined,
    start: flatten(start),
    previous: previous === undefined ? undefined : flatten(previous),
    warmStart: warmStart === undefined ? undefined : flatten(warmStart),
    measures: measuresThrough(measures, restore),
  })
  const restored = ({ solution, operator, undefinedAt, ...rest }: Result<Vector>): Result<V> => ({
    ...rest,
    solution: restore(solution),
    ...(operator && { operator: restore(operator) }),
    ...(undefinedAt && { undefinedAt: restore(undefinedAt) }),
  })
  return {
    work: (seconds) => {
      const result = run.work(seconds)
      return result && restored(result)
    },
    cutShort: (status) => restored(run.cutShort(status)),
  }
}
