// The key `select`, which holds a second statement.
import type { Vector } from '../../linalg/vector.js'
import type { Problem } from '../../problem/problem.js'
import { withSelection } from '../../problem/selection.js'
import { Fault, type Path, refuse, warn, withDoubts, within } from '../../symbolic/fault.js'
import type { ProblemFile } from '../format/format.js'
import type { Context } from '../keys/set.js'
import { readStatement } from './statement.js'

/** Reads as if `key` stood at the top of the file, and moves what is blamed on it to its true place. */
function underSelect<A>(key: string, read: () => A): A {
  const moved = (path?: Path): Path | undefined => (path?.[0] === key ? ['select', ...path] : path)
  try {
    const { value, doubts } = withDoubts(() => within([key], read))
    for (const { message, path } of doubts) warn(message, moved(path))
    return value
  } catch (cause) {
    if (cause instanceof Fault) cause.path = moved(cause.path)
    throw cause
  }
}

export function readSelection(
  context: Context,
  source: ProblemFile['select'],
  problem: Problem<Vector>,
): Problem<Vector> {
  if (!source) return problem
  if (problem.own) refuse("a selection needs a convex set of solutions, which players' own constraints do not leave")
  const [key] = Object.keys(source)
  return underSelect(key, () => {
    // The empty penalty keeps absolute values in the objective.
    const { bifunction, bent } = readStatement(context, { ...source, penalty: {} })
    const finding = bent?.(problem.set).find((stake) => stake.finding)?.finding
    if (finding) refuse(`${finding}, so it does not single out one solution`)
    return withSelection(problem, bifunction.operator ?? ((x) => bifunction.subgradient(x, x)))
  })
}
