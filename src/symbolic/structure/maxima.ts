// The kinks of a function that are maxima of smooth pieces, and in which it rises: abs, max, min and the norms of them.
import { adjointsOf } from '../calculus/derivative.js'
import { supportOf } from '../calculus/links.js'
import { negate } from '../graph/algebra.js'
import { valuesOver } from '../graph/combinations.js'
import { type Expr, type Index, type Input, index, isCall, type Node } from '../graph/graph.js'
import { searchedBy } from '../graph/largest.js'
import { bodyOf } from '../graph/tables.js'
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

/** The smooth-looking pieces whose largest is sign · e. Maxima within maxima are opened up. */
function candidatesOf(e: Expr, sign: number, bit: number, isSingle: boolean, along?: Index): Candidate[] {
  const inner = (arg: Expr, side: number): Candidate[] => candidatesOf(arg, side, bit, isSingle, along)
  const searched = searchedBy(e)
  if (e.inputs & bit) {
    if (isCall(e, 'negate')) return inner(e.args[0], -sign)
    if (isCall(e, sign > 0 ? 'max' : 'min')) return e.args.flatMap((arg) => inner(arg, sign))
    if (sign > 0 && isCall(e, 'abs') && e.args[0].degree <= 1) return [1, -1].flatMap((side) => inner(e.args[0], side))
    if (sign > 0 && searched && isSingle) return candidatesOf(bodyOf(searched), sign, bit, true, index(searched.length))
  }
  return [{ value: sign > 0 ? e : negate(e), along: along && e.indices.includes(along) ? along : undefined }]
}

/**
 * The kinks of f in the input, among the nodes that `matter`. Undefined if one is of another kind, or if f is not shown to
 * rise with it.
 */
export function maximaOf(
  f: Expr,
  unknown: Input,
  matters: (node: Node) => boolean = () => true,
): Maximum[] | undefined {
  const bit = unknown.inputs
  const slopeIn = adjointsOf(f, unknown)
  const [ranges, supports] = [new Map<Node, Range>(), new Map<Expr, Expr>()]
  const maxima: Maximum[] = []
  const [smooth, kinks] = [new Set<Node>(), new Set<Expr>()]
  const findKinks = (root: Expr): void => {
    const pending: Node[] = []
    const meet = (node: Node, parent?: Node): void => {
      if ((node.inputs & bit) === 0) return
      if (searchedBy(node) || (isKink(node, bit) && !(parent && roundsOff(parent, node)))) {
        if (matters(node)) kinks.add(node as Expr)
      } else if (!smooth.has(node)) {
        smooth.add(node)
        pending.push(node)
      }
    }
    meet(root)
    for (let node = pending.pop(); node; node = pending.pop()) for (const arg of node.args) meet(arg, node)
  }
  findKinks(f)
  // The set grows as the kinks within the candidates are found.
  for (const node of kinks) {
    const sign = isCall(node, 'min') ? -1 : 1
    const candidates = candidatesOf(node, sign, bit, node.indices.length === 0)
    if (candidates[0].value === node) return undefined
    const slope = slopeIn(node)
    const [least, most] = rangeOf(slope, ranges)
    if (!(sign > 0 ? least >= 0 : most <= 0)) return undefined
    const used = valuesOver(supportOf(slope, supports), node.indices)
    const live = [...used.keys()].filter((k) => used[k] !== 0)
    if (live.length > 0) maxima.push({ node, sign, candidates, slope, live })
    for (const { value } of candidates) findKinks(value)
  }
  return maxima
}
