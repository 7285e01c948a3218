// An expression over all the combinations of values of its indices. They are numbered with the last index fastest.
import type { Vector } from '../../linalg/vector.js'
import { flatPosition, gridOf, load } from './algebra.js'
import { run } from './generate.js'
import { constant, data, type Expr, type Index, index, rounds, type Table } from './graph.js'
import { replaceNodes, substitute, sumTable } from './tables.js'

/** The values of e, which reads no input unless x is given. */
export function valuesOver(e: Expr, over: readonly Index[] = e.indices, x?: Vector): Vector {
  return e.kind === 'constant' && over.length === 0 ? Float64Array.of(e.value) : run(gridOf(e, over), x)
}

/** The expression that has these values. */
export function tabled(values: Vector, over: readonly Index[]): Expr {
  return load(data(values), flatPosition(over))
}

/** The table of e along one index. */
export function tableAlong(e: Expr, along: Index): Table {
  return sumTable(along.size, gridOf(e, [along]).parts)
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

/** An index, or a bare size that stands for one which no expression has. */
type Counter = Index | { readonly size: number }

/** The value of the k-th index in each of the combinations, which by default are all. */
export function digitsOf(over: readonly Counter[], k: number, combinations?: readonly number[]): Vector {
  const [stride, { size }] = [rounds(over.slice(k + 1)), over[k]]
  const digits = new Float64Array(combinations?.length ?? rounds(over))
  return digits.map((_, entry) => Math.floor((combinations?.[entry] ?? entry) / stride) % size)
}

/** The roots as bodies of vectors that have an entry for each of the combinations. These rise, and by default are all. */
export function flattened(roots: readonly Expr[], over: readonly Counter[], combinations?: readonly number[]): Expr[] {
  const entry = index(combinations?.length ?? rounds(over))
  const placeOf = (k: number): Expr => {
    if (over[k].size > 1 && over[k].size === entry.size && entry.size === rounds(over)) return entry
    const digits = digitsOf(over, k, combinations)
    return digits.every((digit) => digit === digits[0]) ? constant(digits[0]) : load(data(digits), entry)
  }
  return replaceNodes(
    roots,
    (node) => node.indices.some((each) => over.includes(each)),
    (node) => (node.kind === 'index' ? placeOf(over.indexOf(node)) : undefined),
  )
}
