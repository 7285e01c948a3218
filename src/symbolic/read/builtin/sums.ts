// sum(e, j, from, to), and what it shares with a sum over an index and with an integral.
import { refuse } from '../../fault.js'
import { add, addAll, call, choose, multiply } from '../../graph/algebra.js'
import { valuesOver } from '../../graph/combinations.js'
import { constant, type Expr, type Index, index, isConstant, type Origin } from '../../graph/graph.js'
import { checksOf, demand } from '../../graph/in-range.js'
import { separatedSum } from '../../graph/separate.js'
import { limits } from '../../limits.js'
import { eachEntry, expressionsIn, exprOf, isFixed, numberValue, type Value } from '../values.js'

/** The value of the summand, given that of the bound variable. */
type Body = (variable: Value) => Value

export function requireLimits(ends: readonly Value[]): void {
  if (!ends.every(isFixed)) refuse('a limit may not depend on the unknown')
}

export const liesBetween = (from: Expr, at: Expr, to: Expr): Expr =>
  multiply(call('atMost', from, at), call('atMost', at, to))

/** The sum of the term over an index. Its other indices stay free, and a condition on them still guards its positions. */
export function summed(term: Expr, along: Index): Expr {
  return add(separatedSum(term, along), checksOf(term, [along]))
}

const notWhole = (): string => 'the limits of a sum must be whole numbers'

export function boundSum(body: Body, ends: readonly Value[], level: number, origin?: Origin): Value {
  requireLimits(ends)
  const [lows, highs] = ends.map((end) => valuesOver(exprOf(end)).filter(Number.isInteger))
  const first = lows.reduce((a, b) => Math.min(a, b), Infinity)
  const last = highs.reduce((a, b) => Math.max(a, b), -Infinity)
  const checksOfLimits = (...both: Expr[]): Expr =>
    addAll(both.flatMap((end) => [checksOf(end), demand(end, Number.isInteger, notWhole, origin)]))
  if (last < first) {
    const nothing = eachEntry(ends, checksOfLimits)
    return expressionsIn(nothing).some((e) => e.isUnchecked) ? nothing : numberValue(constant(0))
  }
  if (last - first >= limits.dimension) refuse(`a sum may have at most ${limits.dimension} terms`)
  const along = index(last - first + 1, level)
  const j = add(along, constant(first))
  return eachEntry([body(numberValue(j)), ...ends], (term, from, to) => {
    if (isConstant(from, first) && isConstant(to, last)) return summed(term, along)
    const counts = liesBetween(from, j, to)
    const sum = separatedSum(term, along, counts)
    return addAll([
      // A factor that was taken out of an empty sum is not used.
      sum.isUnchecked ? choose(call('atMost', from, to), sum, constant(0)) : sum,
      checksOf(choose(counts, term, constant(0)), [along]),
      checksOfLimits(from, to),
    ])
  })
}
