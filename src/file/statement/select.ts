// The key `select`, which holds a second statement.
import type { Vector } from '../../linalg/vector.js'
import type { Problem } from '../../problem/problem.js'
import { withSelection } from '../../problem/selection.js'
import { refuse, within } from '../../symbolic/fault.js'
import { reworded } from '../complaints.js'
import type { Context } from '../context.js'
import type { ProblemFile } from '../format/format.js'
import { readStatement } from './statement.js'

export function readSelection(
  context: Context,
  source: ProblemFile['select'],
  problem: Problem<Vector>,
): Problem<Vector> {
  if (!source) return problem
  if (problem.own) refuse("a selection needs a convex set of solutions, which players' own constraints do not leave")
  const [key] = Object.keys(source)
  const read = (): Problem<Vector> => {
    const { bifunction, bent } = readStatement(context, source, false)
    const finding = bent?.(problem.set).find((stake) => stake.finding)?.finding
    if (finding) refuse(`${finding.claim}: ${finding.proof}, so it does not single out one solution`)
    return withSelection(problem, bifunction.operator ?? ((x) => bifunction.subgradient(x, x)))
  }
  // It is read as if its key stood at the top of the file.
  return reworded(
    () => within([key], read),
    ({ message, path }) => ({ message, path: path?.[0] === key ? ['select', ...path] : path }),
  )
}
