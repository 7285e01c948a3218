// A scalar formula that names a few coordinates is examined on those alone, so that thousands of them cost no more than
// their text.
import { gathered, type Vector } from '../../linalg/vector.js'
import type { AffineForm } from '../../space/operator/operator.js'
import { load, termsOf } from '../graph/algebra.js'
import { isEntry, placesRead } from '../graph/coordinates.js'
import { constant, type Expr, input, isCall, isMoving, type Node, X } from '../graph/graph.js'
import { replaceNodes } from '../graph/tables.js'

/** j, if the node is x[j]. */
function coordinateOf(node: Node): number | undefined {
  return isEntry(node) && node.args[1].kind === 'constant' ? node.args[1].value : undefined
}

/** The form of a number plus multiples of coordinates, out of n. */
export function plainRow(e: Expr, n: number): AffineForm | undefined {
  const slopes = new Map<number, number>()
  let offset = 0
  for (const { factor, node } of termsOf(e)) {
    const j = coordinateOf(node)
    if (node.kind === 'constant') offset = factor
    else if (j === undefined || !Number.isFinite(factor)) return undefined
    else slopes.set(j, (slopes.get(j) ?? 0) + factor)
  }
  const columnOf = Int32Array.from([...slopes.keys()].filter((j) => slopes.get(j) !== 0)).sort()
  const values = Float64Array.from(columnOf, (j) => slopes.get(j) as number)
  const rowStart = Int32Array.of(0, values.length)
  return {
    matrix: { kind: 'sparse', rows: 1, columns: n, rowStart, columnOf, values },
    offset: Float64Array.of(offset),
  }
}

/** The formula in the coordinates that it names, counted anew from 0; undefined if it reads the unknown in another way. */
export function localised(
  e: Expr,
): { readonly local: Expr; readonly pick: (x: Vector) => Vector; readonly size: number } | undefined {
  const coordinates = [...new Set(placesRead([e]).map((at) => (at?.kind === 'constant' ? at.value : undefined)))]
  if (!coordinates.every((j) => j !== undefined)) return undefined
  const unknown = input(X, coordinates.length)
  const places = new Map<number | undefined, Expr>(coordinates.map((j, k) => [j, load(unknown, constant(k))]))
  const [local] = replaceNodes([e], isMoving, (node) => places.get(coordinateOf(node)))
  return { local, size: coordinates.length, pick: (x) => gathered(x, coordinates) }
}

/** Whether the rules for sums and compositions show that sign · e is convex wherever it is defined. */
export function isPlainlyConvex(e: Expr, sign = 1, known = new Map<number, boolean>()): boolean {
  const holds = (node: Expr, way: number): boolean => {
    if (node.degree <= 1) return true
    const follows = (arg: Expr): boolean => isPlainlyConvex(arg, way, known)
    if (isCall(node, 'square', 'abs')) return way > 0 && node.args[0].degree <= 1
    if (isCall(node, 'exp', 'max')) return way > 0 && node.args.every(follows)
    if (isCall(node, 'log', 'sqrt', 'min')) return way < 0 && node.args.every(follows)
    const [table, at] = node.kind === 'load' ? node.args : []
    return (
      table?.kind === 'sum' &&
      at?.inputs === 0 &&
      table.parts.every((part) => !isMoving(part.at) && follows(part.value))
    )
  }
  // Formulas share their parts, and a part is judged once.
  const key = sign * (e.id + 1)
  const answer = known.get(key) ?? termsOf(e).every(({ factor, node }) => holds(node, sign * Math.sign(factor)))
  known.set(key, answer)
  return answer
}
