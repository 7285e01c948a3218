// A game with own constraints is solved in its choices and multipliers together, and answers for the choices alone.

import { chained } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import type { OwnRows } from '../../problem/game/own-rows.js'
import { pricedOf } from '../../problem/game/priced.js'
import { openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { plainWorkspace } from '../../space/workspace.js'
import { radiusOf } from '../certificate/verdict.js'
import type { Settings } from '../options.js'
import type { Result } from '../result.js'
import { Run } from '../run/run.js'
import { restatedRun, type Working } from '../run/working.js'
import { withMultipliers } from './multipliers.js'

export function gameRun(game: Problem<Vector>, own: OwnRows, settings: Settings<Vector>): Working<Vector> {
  const priced = pricedOf(game, own)
  const to = (x: Vector): Vector => chained([priced.lift(x), new Float64Array(own.count)])
  const from = (z: Vector): Vector => z.slice(0, game.space.zero.length)
  const repriced = (z: Vector): Vector => withMultipliers(priced, own, from(z), radiusOf(settings.tolerance))
  const amend = ({ solution, operator, constraints = [] }: Result<Vector>): Partial<Result<Vector>> => {
    if (!operator) return {}
    const [x, multipliers] = [from(solution), solution.slice(-own.count)]
    const reports = Array.from(operator.slice(-own.count), (slack, k) => ({
      constraint: own.nameOf(k),
      slack: slack + 0,
      multiplier: multipliers[k] + 0,
    }))
    const F = openProblem(game, plainWorkspace(game.space), x).operator(x)
    return { operator: F, constraints: [...constraints, ...reports] }
  }
  return restatedRun(settings, { to, from, amend }, (each) => new Run({ ...priced.problem, repriced }, each))
}
