// Which coordinates of the unknown a formula is, or reads.
import type { Vector } from '../../linalg/vector.js'
import { run } from '../compile/generate.js'
import { gridOf } from '../graph/algebra.js'
import { type Expr, type Load, type Node, reachable } from '../graph/graph.js'
import { listOf, mapEntries, valuesOf } from '../graph/tables.js'
import { expressionsIn, settled, type Value } from './values.js'

const isEntry = (node: Node): node is Load => node.kind === 'load' && node.args[0].kind === 'input'

/** From 0. Undefined unless the value is an entry of the unknown, or a vector of them. */
export function coordinatesIn(value: Value): Vector | undefined {
  if (value.kind === 'matrix' || !expressionsIn(value).every(isEntry)) return undefined
  const entries = settled(value.kind === 'number' ? listOf([value.expr]) : value.entries)
  return valuesOf(mapEntries(entries, (e) => e.args[1] as Expr))
}

/** Whether the formulas are sure to read only coordinates that pass the test. */
export function readsOnly(formulas: readonly Expr[], passes: (coordinate: number) => boolean): boolean {
  return reachable(formulas, (node) => node.inputs !== 0)
    .filter((node) => node.args[0]?.kind === 'input')
    .every((node) => {
      const at = isEntry(node) ? node.args[1] : undefined
      return at?.kind === 'constant' ? passes(at.value) : at?.inputs === 0 && run(gridOf(at)).every(passes)
    })
}
