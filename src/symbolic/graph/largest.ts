// The largest entry of a long vector: one load from its table, at a position that a kernel finds.
import { joinAll, load, negate } from './algebra.js'
import { constant, type Expr, index, type Kernel, type Node } from './graph.js'
import { requireInRange } from './in-range.js'
import {
  bodyOf,
  type Entries,
  entriesOf,
  hasOtherIndices,
  isShort,
  itemsOf,
  mapEntries,
  mapTable,
  tableOf,
} from './tables.js'

/** The position of the first largest entry, or of a NaN. */
const argmax: Kernel = {
  rows: 1,
  apply: (x, out) => {
    let best = 0
    for (let k = 1; k < x.length; k++) if (x[k] > x[best] || Number.isNaN(x[k])) best = k
    out[0] = best
  },
}

export function largestOf(entries: Entries): Expr {
  if (isShort(entries) || hasOtherIndices(entries)) return joinAll('max', itemsOf(entries))
  requireInRange(bodyOf(entries))
  const table = tableOf(entries)
  return load(table, load(mapTable(argmax, table), constant(0)))
}

export function extremeOf(name: 'max' | 'min', entries: Entries): Expr {
  return name === 'max' ? largestOf(entries) : negate(largestOf(mapEntries(entries, negate)))
}

/** The vector whose largest entry the node is, if that was too long to be written out. */
export function searchedBy(node: Node): Entries | undefined {
  const [table, at] = node.kind === 'load' ? node.args : []
  const picker = at?.kind === 'load' ? at.args[0] : undefined
  if (picker?.kind !== 'mapped' || picker.kernel !== argmax || picker.args[0] !== table) return undefined
  const [part, second] = table.kind === 'sum' ? table.parts : []
  const isOneLoop = part?.at === index(table.length) && part.over.length === 1 && !second
  return isOneLoop ? { length: table.length, body: part.value } : entriesOf(table)
}
