// The mesh that multigrid needs, read from a space.
import { type Grid, Mesh } from '../../linalg/multigrid/mesh.js'
import type { CoordinateSpace } from '../coordinate-space.js'
import { functionBlocks } from '../meaning.js'
import { cached } from '../memo.js'
import { isSobolev, sidesOf } from './domain.js'
import { pinnedOf, type SobolevSpace } from './sobolev.js'

/** Other coordinates stay on every level, and the coarsest gets only a sweep. So there may be only a few. */
const mostNumbers = 16

function find(H: CoordinateSpace): Mesh | undefined {
  const grids: Grid[] = []
  let [end, numbers] = [0, 0]
  const fillUpTo = (k: number): void => {
    for (; end < k && numbers <= mostNumbers; end++, numbers++) grids.push([])
  }
  for (const { from, to, space } of functionBlocks(H)) {
    if (!isSobolev(space)) continue
    fillUpTo(from)
    grids.push(sidesOf<SobolevSpace>(space).map((side) => ({ edges: side.edges, pinned: pinnedOf(side) })))
    end = to
  }
  fillUpTo(H.dimension)
  return numbers <= mostNumbers && numbers < H.dimension ? new Mesh(grids) : undefined
}

const known = cached(find)

/** The mesh of a space that is made of functions in H¹ or H¹₀, and perhaps a few numbers. */
export function meshOf(H: CoordinateSpace): Mesh | undefined {
  return H.metric.kind === 'gram' ? known(H) : undefined
}
