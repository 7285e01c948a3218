// One member's formulas, out of those of a family that an index runs through.
import { flatPosition } from '../../graph/algebra.js'
import { fixIndices } from '../../graph/combinations.js'
import { type Expr, type Index, isMoving, isTable, type Node } from '../../graph/graph.js'
import { replaceNodes, sumOver } from '../../graph/tables.js'

/** One entry of a table of sums, as a sum of its own; undefined for any other node. */
function ownSum(node: Node): Expr | undefined {
  const [table, at] = node.kind === 'load' ? node.args : []
  if (table?.kind !== 'sum' || at?.kind !== 'constant' || table.length === 1 || table.parts.length !== 1)
    return undefined
  const [{ at: place, value, over }] = table.parts
  if (place !== flatPosition(place.indices)) return undefined
  const along = over.filter((each) => !place.indices.includes(each))
  return sumOver(along, narrowed(fixIndices(value, place.indices, at.value)))
}

function narrowed(e: Expr): Expr {
  return replaceNodes([e], (node) => isMoving(node) && !isTable(node), ownSum)[0]
}

/**
 * e for one combination of the indices. A sum in which they were free is a table with an entry for every member, and
 * to keep that whole would cost each member as much as all of them.
 */
export function memberOf(e: Expr, family: readonly Index[], member: number): Expr {
  return family.length === 0 ? e : narrowed(fixIndices(e, family, member))
}
