// A game with own constraints is solved in its choices and multipliers together, and answers for the choices alone.
import type { Vector } from '../../linalg/vector.js'
import type { OwnRows } from '../../problem/game/own-rows.js'
import { pricedOf } from '../../problem/game/priced.js'
import { openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { chained } from '../../set/description/combine.js'
import { plainWorkspace } from '../../space/workspace.js'
import type { Interruption } from '../course.js'
import type { Settings } from '../options.js'
import type { Result } from '../result.js'
import { Run } from '../run.js'

export class GameRun {
  private readonly run: Run<Vector>

  constructor(
    private readonly game: Problem<Vector>,
    private readonly own: OwnRows,
    settings: Settings<Vector>,
    signal?: { readonly aborted: boolean },
  ) {
    const { problem, lift } = pricedOf(game, own)
    const priced = (x: Vector): Vector => chained([lift(x), new Float64Array(own.count)])
    const { start, warmStart } = settings
    this.run = new Run(
      problem,
      { ...settings, start: priced(start), warmStart: warmStart && priced(warmStart) },
      signal,
    )
  }

  work(seconds: number): Result<Vector> | undefined {
    const result = this.run.work(seconds)
    return result && this.answer(result)
  }

  cutShort(status: Interruption['status']): Result<Vector> {
    return this.answer(this.run.cutShort(status))
  }

  private answer(result: Result<Vector>): Result<Vector> {
    const { game, own } = this
    const { solution, undefinedAt, operator, constraints = [] } = result
    const choices = (z: Vector): Vector => z.slice(0, game.space.zero.length)
    const [x, multipliers] = [choices(solution), solution.slice(-own.count)]
    const answer = { ...result, solution: x, ...(undefinedAt && { undefinedAt: choices(undefinedAt) }) }
    if (!operator) return answer
    const reports = Array.from(operator.slice(-own.count), (slack, k) => ({
      constraint: own.nameOf(k),
      slack: slack + 0,
      multiplier: multipliers[k] + 0,
    }))
    const F = openProblem(game, plainWorkspace(game.space), x).operator(x)
    return { ...answer, operator: F, constraints: [...constraints, ...reports] }
  }
}
