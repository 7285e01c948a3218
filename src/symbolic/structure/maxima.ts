// The kinks of a function that are maxima of smooth pieces, and in which it rises: abs, max, min and the norms of them.
import { adjointsOf } from '../calculus/derivative.js'
import { supportOf } from '../calculus/links.js'
import { gridOf, load, negate } from '../graph/algebra.js'
import { run } from '../graph/generate.js'
import { type Expr, type Index, type Input, index, isCall, type Node, type Table } from '../graph/graph.js'
import { argmax } from '../graph/kernels.js'
import { isKink, roundsOff } from './kinks.js'
import { type Range, rangeOf } from './range-of.js'

/** One candidate for a maximum, or one for each value of `along`. */
export interface Candidate {
  readonly value: Expr
  readonly along?: Index
}

/** node = sign · the largest of the candidates, for each value of its indices. */
export interface Maximum {
  readonly node: Expr
  readonly sign: number
  readonly candidates: readonly Candidate[]
  /** The derivative of the function in the node. */
  readonly slope: Expr
  /** The values of its indices, as flat positions, at which the function depends on it. */
  readonly live: readonly number[]
}

/** The table whose largest entry this is. */
function searched(node: Node): Table | undefined {
  const picker = node.kind === 'load' && node.args[1].kind === 'load' ? node.args[1].args[0] : undefined
  const isLargest = picker?.kind === 'mapped' && picker.kernel === argmax && picker.args[0] === node.args[0]
  return isLargest ? picker.args[0] : undefined
}

function entriesIn(table: Table): Candidate[] {
  const along = index(table.length)
  const [part, second] = table.kind === 'sum' ? table.parts : []
  if (part?.at === along && part.over.length === 1 && !second) return [{ value: part.value, along }]
  return [{ value: load(table, along), along }]
}

/** The smooth-looking pieces whose largest is sign · e. Maxima within maxima are opened up. */
function candidatesOf(e: Expr, sign: number, bit: number, isSingle: boolean, along?: Index): Candidate[] {
  const inner = (arg: Expr, side: number): Candidate[] => candidatesOf(arg, side, bit, isSingle, along)
  const table = searched(e)
  if (e.inputs & bit) {
    if (isCall(e, 'negate')) return inner(e.args[0], -sign)
    if (isCall(e, sign > 0 ? 'max' : 'min')) return e.args.flatMap((arg) => inner(arg, sign))
    if (sign > 0 && isCall(e, 'abs') && e.args[0].degree <= 1) return [1, -1].flatMap((side) => inner(e.args[0], side))
    if (sign > 0 && table && isSingle)
      return entriesIn(table).flatMap((entry) => candidatesOf(entry.value, sign, bit, true, entry.along))
  }
  return [{ value: sign > 0 ? e : negate(e), along: along && e.indices.includes(along) ? along : undefined }]
}

/**
 * The kinks of f in the input, among the nodes that `matter`. Undefined if one is of another kind, or if f is not shown to
 * rise with it.
 */
export function maximaOf(f: Expr, unknown: Input, matters: (node: Node) => boolean): Maximum[] | undefined {
  const bit = unknown.inputs
  const slopeIn = adjointsOf(f, unknown)
  const [ranges, supports] = [new Map<Node, Range>(), new Map<Expr, Expr>()]
  const maxima: Maximum[] = []
  const [smooth, kinks] = [new Set<Node>(), new Set<Expr>()]
  const meet = (node: Node, parent?: Node): void => {
    if ((node.inputs & bit) === 0) return
    if (searched(node) || (isKink(node, bit) && !(parent && roundsOff(parent, node)))) {
      if (matters(node)) kinks.add(node as Expr)
    } else if (!smooth.has(node)) {
      smooth.add(node)
      pending.push(node)
    }
  }
  const pending: Node[] = []
  const spread = (): void => {
    for (let node = pending.pop(); node; node = pending.pop()) for (const arg of node.args) meet(arg, node)
  }
  meet(f)
  spread()
  for (const node of kinks) {
    const sign = isCall(node, 'min') ? -1 : 1
    const candidates = candidatesOf(node, sign, bit, node.indices.length === 0)
    if (candidates[0].value === node) return undefined
    const slope = slopeIn(node)
    const [least, most] = rangeOf(slope, ranges)
    if (!(sign > 0 ? least >= 0 : most <= 0)) return undefined
    const support = supportOf(slope, supports)
    const used =
      node.indices.length === 0 && support.kind === 'constant' ? [support.value] : run(gridOf(support, node.indices))
    const live = [...used.keys()].filter((k) => used[k] !== 0)
    if (live.length > 0) maxima.push({ node, sign, candidates, slope, live })
    for (const { value } of candidates) meet(value)
    spread()
  }
  return maxima
}
