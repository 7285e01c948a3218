// Which coordinates of the unknown a formula reads.
import { valuesOver } from './combinations.js'
import { type Expr, isMoving, type Load, type Node, reachable } from './graph.js'

export const isEntry = (node: Node): node is Load => node.kind === 'load' && node.args[0].kind === 'input'

/** The position in each load from an input. It is undefined where that may be any, as it is for a kernel. */
export function placesRead(roots: readonly Node[]): (Expr | undefined)[] {
  return reachable(roots, isMoving)
    .filter((node) => node.args[0]?.kind === 'input')
    .map((node) => (isEntry(node) && !isMoving(node.args[1]) ? node.args[1] : undefined))
}

/** Whether the formulas are sure to read only coordinates that pass the test. */
export function readsOnly(formulas: readonly Expr[], passes: (coordinate: number) => boolean): boolean {
  return placesRead(formulas).every((at) => at && valuesOver(at).every(passes))
}
