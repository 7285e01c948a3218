// A decoded file on its space. In a space of functions it can then be posed on other meshes too.
import type { Domain } from '../space/function/domain.js'
import { requireL2 } from '../space/function/lebesgue.js'
import { attempt } from '../symbolic/compile/compile.js'
import type { FormulaError } from '../symbolic/fault.js'
import type { FormulaOptions } from '../symbolic/read/scope.js'
import { readDomain, type StatedDomain, spaceOver } from './functions/domain.js'
import { roughIntegrals } from './functions/doubts.js'
import { posedToFit } from './functions/fit/fit.js'
import { derivedAt } from './functions/graphs.js'
import { readEuclidean } from './keys/space.js'
import type { LoadedProblem } from './loaded.js'
import type { StatedFile } from './overrides.js'
import { pose } from './pose.js'
import type { Sources } from './sources.js'
import type { Shape } from './statement/stakes.js'

/** The finest mesh on which an O(n²) kernel is still stored. */
const mostNodesForKernel = 4096

/** `explain` words a fault that shows only on another mesh. */
export function load(
  file: StatedFile,
  options: FormulaOptions,
  sources: Sources,
  explain: (error: FormulaError) => string,
): LoadedProblem {
  const { variables: _functions, numbers: _numbers, ...names } = options
  const domain = readDomain(file, names, sources)
  if (!domain) return pose(file, readEuclidean(file, options, sources), options, sources).loaded
  const poseOn = (stated: StatedDomain, known?: Shape): LoadedProblem => {
    const { base, isAuto, options: mesh } = stated
    const H = spaceOver(base, options)
    const { loaded, graphs, shape, hasKernel } = pose(file, H, { ...options, base }, sources, known)
    const on = (other: Domain): LoadedProblem => {
      const again = attempt(() => poseOn({ ...stated, base: other }, shape))
      if (again._tag === 'Left') throw new RangeError(explain(again.left))
      return again.right
    }
    const maxNodes = hasKernel ? mostNodesForKernel : undefined
    const posed: LoadedProblem = {
      ...loaded,
      functions: graphs && {
        ...graphs,
        derived: (x) => derivedAt(loaded, graphs, x),
        warnings: (x, tolerance) => [
          ...graphs.warnings(x, tolerance),
          ...(isAuto ? [] : roughIntegrals(posed, x, tolerance)),
        ],
        isAuto,
        maxNodes,
        on,
      },
      ...(mesh && { L2: { options: mesh, on: (other) => on(requireL2('on', other)), maxNodes } }),
    }
    return posed
  }
  return posedToFit(domain, poseOn)
}
