// Each run of a sweep begins at the nearest solution so far.
import type { LoadedProblem } from '../../file/index.js'
import type { Vector } from '../../linalg/vector.js'
import type { L2Space } from '../../space/index.js'
import type { Outcome } from '../solve-file.js'
import { startingAt } from '../start.js'
import type { Grid, GridPoint } from './grid.js'

/** What a file would begin with: its start and, in L², the nodes of its first mesh. */
type Footing = readonly [start: Vector, nodes: Vector]

interface Solved {
  readonly point: GridPoint
  readonly footing: Footing
  readonly solution: Vector
  readonly mesh?: L2Space
}

const meshOf = ({ L2, space }: LoadedProblem): L2Space | undefined => L2 && (space as L2Space)
const footingOf = (loaded: LoadedProblem): Footing => [loaded.start, meshOf(loaded)?.nodes ?? new Float64Array(0)]
const isSame = (a: Footing, b: Footing): boolean =>
  a.every((x, k) => x.length === b[k].length && x.every((value, i) => value === b[k][i]))

export class WarmStarts {
  /** The latest first. */
  private readonly solved: Solved[] = []

  constructor(private readonly grid: Grid) {}

  add(point: GridPoint, loaded: LoadedProblem, { posed, result: { status, solution } }: Outcome): void {
    if (status === 'solved') this.solved.unshift({ point, footing: footingOf(loaded), solution, mesh: meshOf(posed) })
  }

  /** Only a run on the same footing counts. Another is in another space, or was meant to begin elsewhere. */
  startingNear(point: GridPoint, loaded: LoadedProblem): LoadedProblem | undefined {
    const footing = footingOf(loaded)
    let [nearest, least]: [Solved | undefined, number] = [undefined, Infinity]
    for (const each of this.solved) {
      const distance = this.grid.distance(point, each.point)
      if (distance < least && isSame(footing, each.footing)) [nearest, least] = [each, distance]
    }
    if (!nearest) return undefined
    const { mesh, solution } = nearest
    return startingAt(loaded, (posed) => (mesh && meshOf(posed)?.sample((t) => mesh.evaluate(solution, t))) ?? solution)
  }
}
