// Vectors of expressions, and the tables that hold them. A table that depends on no input is computed at once.

import { startsOf } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import { refuse } from '../fault.js'
import { add, addAll, call, flatPosition, gridOf, load, multiply } from './algebra.js'
import { run } from './generate.js'
import {
  constant,
  type Derivative,
  data,
  type Expr,
  type Index,
  index,
  isConstant,
  type Kernel,
  type Mapped,
  makeNode,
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

const kernelIds = new WeakMap<Kernel, number>()

export function mapTable(kernel: Kernel, source: Table): Table {
  if (source.kind === 'data') {
    const out = new Float64Array(kernel.rows)
    kernel.apply(source.values, out)
    const result = data(out)
    const breakdown = result.total ? undefined : kernel.equation?.breakdown(source.values)
    return breakdown ? refuse(breakdown.text, breakdown.path) : result
  }
  if (!kernelIds.has(kernel)) kernelIds.set(kernel, data(new Float64Array(0)).id)
  const own = { kind: 'mapped', kernel, length: kernel.rows, ...(!kernel.transposed && { degree: Infinity }) } as const
  return makeNode<Mapped>(`mapped ${kernelIds.get(kernel)}`, [source], own)
}

/** Undefined where the table has no slope, as the position of a largest entry has none. */
export function derivativeOf(table: Mapped): Derivative | undefined {
  const { kernel } = table
  const { transposed } = kernel
  if (!transposed) return kernel.derivative?.(table)
  return { apply: (direction) => mapTable(kernel, direction), transposed: (adjoint) => mapTable(transposed(), adjoint) }
}

export function sumOf(v: Entries): Sum {
  if (v.body) return gridOf(v.body, [index(v.length)])
  return sumNode(
    v.length,
    v.items.map((value, k) => ({ at: constant(k), value, over: [] })),
  )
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
  const table = expressionsOf(v).some((e) => e.inputs !== 0) ? undefined : tableOf(v)
  return table?.kind === 'data' ? table.values : run(sumOf(v), x)
}

export function entryAt(v: Entries, at: Expr): Expr {
  if (v.body) return substitute(v.body, index(v.length), at)
  if (at.kind === 'constant') return v.items[at.value]
  if (v.items.every((item) => item.indices.length === 0)) return load(tableOf(v), at)
  return addAll(v.items.map((item, k) => call('choose', call('equal', at, constant(k)), item, constant(0))))
}

export function itemsOf(v: Entries): readonly Expr[] {
  return v.items ?? Array.from({ length: v.length }, (_, k) => entryAt(v, constant(k)))
}

/** Whether the entries are better written out than looped over. */
export const isShort = (v: Entries): boolean => v.items !== undefined || v.length <= 8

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
  if (node.kind !== 'call') return node
  const made = call(node.name, ...node.args.map(expr))
  if (made.kind === 'call') made.origin ??= node.origin
  return made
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

/** The entries with another table in place of an input. */
export function withInput(v: Entries, bit: number, to: Table): Entries {
  const changed = replaceNodes(
    expressionsOf(v),
    (node) => (node.inputs & bit) !== 0,
    (node) => (node.kind === 'input' ? to : undefined),
  )
  return v.items ? listOf(changed) : { length: v.length, body: changed[0] }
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

/** e where the indices have the values of their `flat`-th combination. */
export function fixIndices(e: Expr, over: readonly Index[], flat: number): Expr {
  let fixed = e
  let rest = flat
  for (const each of over.toReversed()) {
    fixed = substitute(fixed, each, constant(rest % each.size))
    rest = Math.floor(rest / each.size)
  }
  return fixed
}
