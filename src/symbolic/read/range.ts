// Indices never depend on the unknown, so each is checked once, before solving, under the conditions that guard it.

import { run } from '../compile/generate.js'
import { excerpt, refuse, shortNumber } from '../fault.js'
import { call, choose, gridOf, joinAll, termsOf } from '../graph/algebra.js'
import { type Call, constant, type Expr, type Index, type Node, reachable } from '../graph/graph.js'
import { substitute } from '../graph/tables.js'

function isSurelyInside(at: Expr, size: number): boolean {
  let [least, most] = [0, 0]
  for (const { factor, node } of termsOf(at)) {
    if (!Number.isInteger(factor) || (node.kind !== 'index' && node.kind !== 'constant')) return false
    const ends = node.kind === 'index' ? [0, factor * (node.size - 1)] : [factor]
    least += Math.min(...ends)
    most += Math.max(...ends)
  }
  return least >= 0 && most < size
}

/** A position in a table that is safe to load. */
export function position(at: Expr, size: number): Expr {
  return isSurelyInside(at, size) ? at : call('position', at, constant(size))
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

/** The number, from 1, of a site whose index is out of range and is used; 0 where there is none. */
function faultySite(e: Expr, sites: Call[]): Expr {
  const faults = new Map<Node, Expr>()
  for (const node of reachable([e], (each) => each.unchecked)) {
    const inner = node.args.map((arg) => faults.get(arg) ?? constant(0))
    if (node.kind === 'call' && node.name === 'choose' && node.args[0].inputs === 0) {
      inner.splice(1, 2, choose(node.args[0], inner[1], inner[2]))
    } else if (node.kind === 'call' && node.name === 'position') {
      inner.push(choose(call('equal', node, node.args[0]), constant(0), constant(sites.push(node))))
    }
    const possible = [...new Set(inner)].filter((each) => each.kind !== 'constant' || each.value !== 0)
    if (possible.length > 0) faults.set(node, joinAll('max', possible))
  }
  return faults.get(e) ?? constant(0)
}

/** What a position stands at when the point of a function, not an index, is out of range. */
export const outsideInterval = -0.25

export function requireInRange(e: Expr): void {
  if (!e.unchecked) return
  const sites: Call[] = []
  const fault = faultySite(e, sites)
  const found = run(gridOf(fault))
  const flat = found.findIndex((site) => site !== 0)
  if (flat < 0) return
  const { args, origin } = sites[found[flat] - 1] ?? sites[0]
  const [at, size] = args.map((arg) => run(gridOf(fixIndices(arg, fault.indices, flat)))[0])
  const text = excerpt(origin?.text() ?? 'the formula')
  const remedy = args[0].indices.length > 0 ? '; guard it with a condition, as in' : undefined
  if (at === outsideInterval) {
    refuse(`${text} reaches outside the interval${remedy ? `${remedy} t > 1 ? x(t - 1) : 0` : ''}`, origin?.path)
  }
  refuse(
    `the index ${shortNumber(at + 1)} in ${text} is out of range: it must be a whole number from 1 to ${size}` +
      (remedy ? `${remedy} i > 1 ? x[i - 1] : 0` : ''),
    origin?.path,
  )
}
