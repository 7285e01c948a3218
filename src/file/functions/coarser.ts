// The same file on fewer nodes, for questions whose answer does not depend on the mesh.
import { isPinned, isSobolev, sidesOf, unlessRefused } from '../../space/function/domain.js'
import { H1, H10 } from '../../space/function/index.js'
import type { LoadedProblem } from '../loaded.js'

/** Odd counts keep a node in the middle. */
const [mostOnInterval, mostOnSide] = [129, 11]

/** A file in H¹ or H¹₀ on a small mesh. Any other file, or one whose data are tied to its nodes, stays as it is. */
export function onSmallMesh(loaded: LoadedProblem): LoadedProblem {
  const { functions } = loaded
  if (!functions || !isSobolev(functions.base)) return loaded
  const [first, second] = sidesOf(functions.base)
  const sobolev = isPinned(functions.base) ? H10 : H1
  const base = second
    ? sobolev({
        rectangle: [first.interval, second.interval],
        nodes: [Math.min(first.dimension, mostOnSide), Math.min(second.dimension, mostOnSide)],
      })
    : sobolev({ interval: first.interval, nodes: mostOnInterval })
  return (base.dimension < functions.base.dimension && unlessRefused(() => functions.on(base))) || loaded
}
