// Bounds on a formula that hold for all inputs, by interval arithmetic. They are meant to show signs, and are not tight.
import { valuesOver } from '../graph/combinations.js'
import { type Call, type Expr, isTable, type Node, reachable } from '../graph/graph.js'

/** The least and the greatest value. NaN is in no order with 0, so it shows no sign. */
export type Range = readonly [least: number, most: number]

const anything: Range = [-Infinity, Infinity]
const nonnegative: Range = [0, Infinity]

function hull(values: Iterable<number>): Range {
  let [least, most] = [Infinity, -Infinity]
  for (const value of values) {
    least = Math.min(least, value)
    most = Math.max(most, value)
  }
  return [least, most]
}

const product = (a: Range, b: Range): Range => hull(a.flatMap((p) => b.map((q) => (p === 0 || q === 0 ? 0 : p * q))))

/** All that has the same sign. */
const widened = ([least, most]: Range): Range => [least >= 0 ? 0 : -Infinity, most <= 0 ? 0 : Infinity]

function ofCall({ name }: Call, [a, b, c]: readonly Range[]): Range {
  switch (name) {
    case 'add':
      return [a[0] + b[0], a[1] + b[1]]
    case 'subtract':
      return [a[0] - b[1], a[1] - b[0]]
    case 'negate':
      return [-a[1], -a[0]]
    case 'multiply':
    case 'chain':
      return product(a, b)
    case 'divide':
      return product(a, widened(b))
    case 'max':
      return [Math.max(a[0], b[0]), Infinity]
    case 'min':
      return [-Infinity, Math.min(a[1], b[1])]
    case 'choose':
      return hull([...b, ...c])
    case 'less':
    case 'atMost':
    case 'equal':
      return [0, 1]
    case 'cube':
    case 'sign':
      return widened(a)
    case 'power':
      return a[0] >= 0 ? nonnegative : anything
    default:
      return ['abs', 'square', 'sqrt', 'root', 'exp', 'cosh', 'logSlope'].includes(name) ? nonnegative : anything
  }
}

/** A maximum has no upper bound here, nor a minimum a lower one, so the range also holds with their epigraphs in place. */
export function rangeOf(e: Expr, known: Map<Node, Range>): Range {
  const of = (node: Node): Range => {
    if (!known.has(node)) known.set(node, node.kind === 'constant' ? [node.value, node.value] : find(node))
    return known.get(node) as Range
  }
  const find = (node: Node): Range => {
    if (node.kind === 'data') return hull(node.values)
    if (node.kind === 'sum') return widened(hull(node.parts.flatMap(({ value }) => of(value))))
    if (isTable(node)) return anything
    if (node.inputs === 0) return hull(valuesOver(node))
    return node.kind === 'call' ? ofCall(node, node.args.map(of)) : of(node.args[0])
  }
  // From the bottom up, which keeps the calls shallow.
  for (const node of reachable([e], (each) => each.inputs !== 0 && !known.has(each))) if (node.kind === 'call') of(node)
  return of(e)
}
