// How the entries of a table depend on the entries that it loads: one step of the chain rule.
import { add, addAll, call, choose, load } from '../graph/algebra.js'
import {
  constant,
  type Derivative,
  type Expr,
  type Index,
  type Input,
  index,
  isConstant,
  isMoving,
  isTable,
  type Node,
  type Part,
  reachable,
  type Sum,
  sumNode,
  type Table,
} from '../graph/graph.js'
import { derivativeOf, replaceNodes } from '../graph/tables.js'
import { loadSlopes } from './derivative.js'

/** The slope of a table's entry `row` in the entry `column` of `source`, for all values of `over`. */
export interface Link {
  readonly source: Table
  readonly row: Expr
  readonly column: Expr
  readonly slope: Expr
  readonly over: readonly Index[]
}

function linksOf(parts: readonly Part[], unknown: Input): Link[] {
  return parts.flatMap(({ at: row, value, over }) =>
    loadSlopes(value, unknown).flatMap(([{ args }, slope]) => {
      const source = args[0].kind === 'input' ? unknown : args[0]
      return isConstant(slope, 0) || !(args[0].inputs & unknown.inputs)
        ? []
        : [{ source, row, column: args[1], slope, over }]
    }),
  )
}

/** The tables through which the root depends on the input, each after its sources, with the links of the sums. */
export function chainOf(root: Sum, unknown: Input): Map<Table, Link[]> {
  const links = new Map<Table, Link[]>([[root, []]])
  for (const table of links.keys()) {
    if (table.kind === 'sum') links.set(table, linksOf(table.parts, unknown))
    const sources = table.kind === 'mapped' ? table.args : (links.get(table) as Link[]).map((link) => link.source)
    for (const source of sources) if (source.kind !== 'input' && !links.has(source)) links.set(source, [])
  }
  return new Map([...links].sort(([a], [b]) => a.id - b.id))
}

/** The link with places that do not move. The position of a largest entry becomes an index, of which one value counts. */
export function pinned(link: Link): Link {
  if ((link.row.inputs | link.column.inputs) === 0) return link
  const moves = (node: Node): boolean => isMoving(node) && !isTable(node)
  const places = new Map<Node, Index>()
  let { slope } = link
  for (const node of reachable([link.row, link.column], moves)) {
    if (node.kind !== 'load' || node.args[0].kind !== 'mapped') continue
    const place = index(node.args[0].args[0].length, `largest ${places.size}`)
    places.set(node, place)
    slope = choose(call('equal', place, node), slope, constant(0))
  }
  const [row, column] = replaceNodes([link.row, link.column], moves, (node) => places.get(node))
  return { ...link, row, column, slope, over: [...link.over, ...places.values()] }
}

/** A formula without inputs that is 0 where e is 0 whatever the inputs are, as it is beyond the edge of a grid. */
export function supportOf(e: Expr, known: Map<Expr, Expr>): Expr {
  if (e.inputs === 0) return call('abs', call('sign', e))
  if (e.kind !== 'call') return constant(1)
  const of = (k: number): Expr => supportOf(e.args[k], known)
  const find = (): Expr => {
    if (e.name === 'negate' || e.name === 'divide') return of(0)
    if (e.name === 'multiply' || e.name === 'chain') return call('chain', of(0), of(1))
    if (e.name === 'add' || e.name === 'subtract') return add(of(0), of(1))
    if (e.name !== 'choose') return constant(1)
    return e.args[0].inputs === 0 ? choose(e.args[0], of(1), of(2)) : add(of(1), of(2))
  }
  const support = known.get(e) ?? find()
  known.set(e, support)
  return support
}

/** The derivative of the root along the input `direction`. It costs a few evaluations, however full the Jacobian is. */
export function tangentOf(root: Sum, unknown: Input, direction: Input): Sum {
  const tangents = new Map<Table, Table>()
  const along = (source: Table): Table => tangents.get(source) ?? direction
  for (const table of chainOf(root, unknown).keys()) {
    if (table.kind === 'mapped') tangents.set(table, (derivativeOf(table) as Derivative).apply(along(table.args[0])))
    if (table.kind !== 'sum') continue
    const parts = table.parts.map((part) => {
      const links = linksOf([part], unknown)
      const terms = links.map(({ source, column, slope }) => call('chain', slope, load(along(source), column)))
      return { ...part, value: addAll(terms) }
    })
    tangents.set(table, sumNode(table.length, parts))
  }
  return tangents.get(root) as Sum
}
