// The key `fixedPoints`.
import type { Vector } from '../../linalg/vector.js'
import type { DemicontractiveMap } from '../../problem/problem.js'
import { type Path, refuse } from '../../symbolic/fault.js'
import type { Entries } from '../../symbolic/graph/tables.js'
import { readNumber } from '../../symbolic/read/shapes.js'
import type { Context } from '../context.js'
import type { ProblemFile } from '../format/format.js'
import { readMap } from '../statement/force.js'
import { readSet } from './set.js'

export function readMaps(
  context: Context,
  sources: ProblemFile['fixedPoints'] = [],
): (DemicontractiveMap<Vector> & { formulas: readonly Entries[] })[] {
  return sources.map(({ map, projection, demicontractive = 0 }, k) => {
    const at = (key: string): Path => ['fixedPoints', k, key]
    const beta = readNumber(context.scope, demicontractive, at('demicontractive'))
    if (!(beta >= 0 && beta < 1)) refuse(`β must be at least 0 and less than 1, but is ${beta}`, at('demicontractive'))
    if (projection !== undefined && map === undefined)
      return { beta, map: readSet(context, projection, at('projection')).project, formulas: [] }
    if (map === undefined || projection !== undefined) refuse('give either map or projection', ['fixedPoints', k])
    const { F, formulas } = readMap(context, map, at('map'))
    return { beta, map: F, formulas }
  })
}
