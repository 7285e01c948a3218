// Each run of a sweep begins at the nearest solution so far.
import type { Outcome } from '../../command/solve.js'
import { carried } from '../../file/functions/carried.js'
import { amended, type Functions, type LoadedProblem } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { haveSameEntries } from '../../linalg/vector.js'
import { sidesOf } from '../../space/function/domain.js'
import { type Grid, type GridPoint, numbersOf } from '../flags/grid.js'

/** What a file would begin with: its start and the nodes of its first mesh. */
type Footing = readonly [start: Vector, ...nodes: Vector[]]

interface Solved {
  readonly point: GridPoint
  readonly footing: Footing
  readonly solution: Vector
  readonly functions?: Functions
}

const footingOf = ({ start, functions }: LoadedProblem): Footing => [
  start,
  ...(functions ? sidesOf(functions.base).map(({ nodes }) => nodes) : []),
]
const isSame = (a: Footing, b: Footing): boolean => a.every((x, k) => haveSameEntries(x, b[k]))

export class WarmStarts {
  /** The latest first. */
  private readonly solved: Solved[] = []
  /** The values of each parameter, in units of its range, or their positions if they are no numbers. */
  private readonly places: readonly (readonly number[])[]

  constructor({ parameters }: Grid) {
    this.places = parameters.map((parameter) => {
      const numbers = numbersOf(parameter) ?? [...parameter.values.keys()]
      const span = Math.max(...numbers) - Math.min(...numbers)
      return numbers.map((value) => value / (span || 1))
    })
  }

  add(point: GridPoint, loaded: LoadedProblem, { posed, result: { status, solution } }: Outcome): void {
    if (status === 'solved')
      this.solved.unshift({ point, footing: footingOf(loaded), solution, functions: posed.functions })
  }

  /** Only a run on the same footing counts. Another is in another space, or was meant to begin elsewhere. */
  startingNear(point: GridPoint, loaded: LoadedProblem): LoadedProblem | undefined {
    const footing = footingOf(loaded)
    let [nearest, least]: [Solved | undefined, number] = [undefined, Infinity]
    for (const each of this.solved) {
      const distance = this.places.reduce((sum, at, p) => sum + Math.abs(at[point[p]] - at[each.point[p]]), 0)
      if (distance < least && isSame(footing, each.footing)) [nearest, least] = [each, distance]
    }
    if (!nearest) return undefined
    const { functions, solution } = nearest
    return amended(loaded, (posed) => ({
      start: functions && posed.functions ? carried(functions, solution, posed.functions.base) : solution,
    }))
  }
}
