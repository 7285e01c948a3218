// Which coordinates of the unknown a formula reads.

import { gridOf } from './algebra.js'
import { run } from './generate.js'
import { type Expr, type Load, type Node, reachable } from './graph.js'

export const isEntry = (node: Node): node is Load => node.kind === 'load' && node.args[0].kind === 'input'

/** Whether the formulas are sure to read only coordinates that pass the test. */
export function readsOnly(formulas: readonly Expr[], passes: (coordinate: number) => boolean): boolean {
  return reachable(formulas, (node) => node.inputs !== 0)
    .filter((node) => node.args[0]?.kind === 'input')
    .every((node) => {
      const at = isEntry(node) ? node.args[1] : undefined
      return at?.kind === 'constant' ? passes(at.value) : at?.inputs === 0 && run(gridOf(at)).every(passes)
    })
}
