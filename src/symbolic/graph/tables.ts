// Vectors of expressions, and the tables that hold them. A table that depends on no input is computed at once.
import { startsOf } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import { cached } from '../../space/memo.js'
import { refuse } from '../fault.js'
import { add, addAll, call, flatPosition, gridOf, load, mostWrittenOut, multiply, withArgs } from './algebra.js'
import { run } from './generate.js'
import {
  constant,
  type Derivative,
  data,
  type Expr,
  type Index,
  index,
  isConstant,
  isMoving,
  type Kernel,
  type Mapped,
  makeNode,
  movesWith,
  type Node,
  type Part,
  reachable,
  rounds,
  type Sum,
  sumNode,
  type Table,
} from './graph.js'

/** A vector: one expression in `index(length)` for all the entries, or a list of them. */
export type Entries =
  | { readonly length: number; readonly body: Expr; readonly items?: undefined }
  | { readonly length: number; readonly items: readonly Expr[]; readonly body?: undefined }

export const listOf = (items: readonly Expr[]): Entries => ({ length: items.length, items })
export const entriesOf = (table: Table): Entries => ({ length: table.length, body: load(table, index(table.length)) })
export const expressionsOf = (v: Entries): readonly Expr[] => v.items ?? [v.body]

export function degreeOf(v: Entries): number {
  return expressionsOf(v).reduce((most, e) => Math.max(most, e.degree), 0)
}

export function mapEntries(v: Entries, f: (e: Expr) => Expr): Entries {
  return v.items ? listOf(v.items.map((item) => f(item))) : { length: v.length, body: f(v.body) }
}

export function sumTable(length: number, parts: readonly Part[]): Table {
  const table = sumNode(length, parts)
  return table.inputs === 0 ? data(run(table), table) : table
}

/** A number that no other kernel has. */
const idOf = cached((_kernel: Kernel): number => data(new Float64Array(0)).id)

export function mapTable(kernel: Kernel, source: Table): Table {
  if (source.kind === 'data') {
    const out = new Float64Array(kernel.rows)
    kernel.apply(source.values, out)
    const result = data(out)
    const breakdown = result.isTotal ? undefined : kernel.equation?.breakdown(source.values)
    return breakdown ? refuse(breakdown.text, breakdown.path) : result
  }
  const own = { kind: 'mapped', kernel, length: kernel.rows, ...(!kernel.transposed && { degree: Infinity }) } as const
  return makeNode<Mapped>(`mapped ${idOf(kernel)}`, [source], own)
}

/** Undefined where the table has no slope, as the position of a largest entry has none. */
export function derivativeOf(table: Mapped): Derivative | undefined {
  const { kernel } = table
  const { transposed } = kernel
  if (!transposed) return kernel.derivative?.(table)
  return { apply: (direction) => mapTable(kernel, direction), transposed: (adjoint) => mapTable(transposed(), adjoint) }
}

/** The entries as a table that is not computed yet, to be the root of a program. */
export function sumOf(v: Entries): Sum {
  if (v.body) return gridOf(v.body, [index(v.length)])
  return sumNode(
    v.length,
    v.items.map((value, k) => ({ at: constant(k), value, over: [] })),
  )
}

/** Whether the entries change with an index besides their own, for which a table has no room. */
export function hasOtherIndices(v: Entries): boolean {
  return expressionsOf(v).some((e) => e.indices.some((each) => each !== index(v.length)))
}

/** The entries as an array. They may mention no index but their own. */
export function tableOf(v: Entries): Table {
  const { body, length } = v
  if (body?.kind === 'load' && body.args[1] === index(length) && body.args[0].length === length) return body.args[0]
  if (v.items?.every((item) => item.kind === 'constant')) return data(Float64Array.from(v.items, (item) => item.value))
  return sumTable(length, sumOf(v).parts)
}

export function valuesOf(v: Entries, x?: Vector): Vector {
  if (v.body?.kind === 'constant') return new Float64Array(v.length).fill(v.body.value)
  const table = expressionsOf(v).some(isMoving) ? undefined : tableOf(v)
  return table?.kind === 'data' ? table.values : run(sumOf(v), x)
}

export function entryAt(v: Entries, at: Expr): Expr {
  if (v.body) return substitute(v.body, index(v.length), at)
  if (at.kind === 'constant') return v.items[at.value]
  if (v.items.every((item) => item.indices.length === 0)) return load(tableOf(v), at)
  return addAll(v.items.map((item, k) => call('choose', call('equal', at, constant(k)), item, constant(0))))
}

/** The vector with this body. One entry needs no loop. */
export function vectorOf(length: number, body: Expr): Entries {
  return length === 1 ? listOf([entryAt({ length, body }, constant(0))]) : { length, body }
}

export function itemsOf(v: Entries): readonly Expr[] {
  return v.items ?? Array.from({ length: v.length }, (_, k) => entryAt(v, constant(k)))
}

/** Whether the entries are better written out than looped over. */
export const isShort = (v: Entries): boolean => v.items !== undefined || v.length <= mostWrittenOut

export const unrolled = (v: Entries): Entries => (isShort(v) ? listOf(itemsOf(v)) : v)

export const bodyOf = (v: Entries): Expr => v.body ?? entryAt(v, index(v.length))

/** The sum of e over some indices. Its other indices stay free. */
export function sumOver(over: readonly Index[], e: Expr): Expr {
  const used = over.filter((each) => e.indices.includes(each))
  const repeats = constant(rounds(over) / rounds(used))
  if (used.length === 0 || isConstant(e, 0)) return multiply(repeats, e)
  const kept = e.indices.filter((each) => !used.includes(each))
  const at = flatPosition(kept)
  return multiply(repeats, load(sumTable(rounds(kept), [{ at, value: e, over: e.indices }]), at))
}

/** Σ weightAt(k) · v[k], in which a weight of 0 wins over ∞ and NaN. */
export function weightedSum(v: Entries, weightAt: (k: Expr) => Expr): Expr {
  const term = (e: Expr, k: Expr): Expr => call('chain', weightAt(k), e)
  if (v.items) return addAll(v.items.map((item, k) => term(item, constant(k))))
  return sumOver([index(v.length)], term(v.body, index(v.length)))
}

function rebuild(node: Node, changed: (node: Node) => Node): Node {
  const expr = (e: Expr): Expr => changed(e) as Expr
  if (node.kind === 'load') return load(changed(node.args[0]) as Table, expr(node.args[1]))
  if (node.kind === 'mapped') return mapTable(node.kernel, changed(node.args[0]) as Table)
  if (node.kind === 'sum') {
    return sumTable(
      node.length,
      node.parts.map(({ at, value, over }) => ({ at: expr(at), value: expr(value), over })),
    )
  }
  return node.kind === 'call' ? withArgs(node, node.args.map(expr)) : node
}

/** Rebuilds the nodes that are `affected`, but for those for which `replace` has a substitute. */
export function replaceNodes(
  roots: readonly Expr[],
  affected: (node: Node) => boolean,
  replace: (node: Node) => Node | undefined,
): Expr[] {
  const done = new Map<Node, Node>()
  const changed = (node: Node): Node => done.get(node) ?? node
  for (const node of reachable(roots, affected)) done.set(node, replace(node) ?? rebuild(node, changed))
  return roots.map((root) => changed(root) as Expr)
}

export function substitute(e: Expr, from: Index, to: Expr): Expr {
  if (from === to) return e
  return replaceNodes(
    [e],
    (node) => node.indices.includes(from),
    (node) => (node === from ? to : undefined),
  )[0]
}

/** `substitute` for several indices at once. */
export function substituteAll(roots: readonly Expr[], values: ReadonlyMap<Node, Expr>): Expr[] {
  return replaceNodes(
    roots,
    (node) => node.indices.some((each) => values.has(each)),
    (node) => values.get(node),
  )
}

/** v with other expressions, as many as `expressionsOf` gives. */
export function withExpressions(v: Entries, all: readonly Expr[]): Entries {
  return v.items ? listOf(all) : { length: v.length, body: all[0] }
}

/** The entries with another table in place of an input. */
export function withInput(v: Entries, bit: number, to: Table): Entries {
  const replace = (node: Node): Table | undefined => (node.kind === 'input' ? to : undefined)
  return withExpressions(v, replaceNodes(expressionsOf(v), movesWith(bit), replace))
}

/** The vectors end to end. A loop stays a loop. */
export function endToEnd(all: readonly Entries[]): Entries {
  if (all.length === 1) return all[0]
  if (all.every(({ items }) => items)) return listOf(all.flatMap(({ items = [] }) => items))
  const starts = startsOf(all.map(({ length }) => length))
  const parts = all.flatMap((v, k) =>
    sumOf(v).parts.map((part) => ({ ...part, at: add(constant(starts[k]), part.at) })),
  )
  return entriesOf(sumTable(starts[all.length], parts))
}
