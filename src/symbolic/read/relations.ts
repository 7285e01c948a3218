// A comparison is 0 or 1 inside a formula. Where a whole formula is one, it is a condition, and means its difference.
import { constant } from '../graph/graph.js'
import { opposite, sumOfValues } from './builtin/arithmetic.js'
import { spread } from './model/free-indices.js'
import type { Scope } from './scope.js'
import { comparisons } from './text/grouping.js'
import { eachEntry, expressionsIn, numberValue, type Value } from './values.js'

/** What a value means as a condition. */
export interface Condition {
  /** The larger side less the smaller, or left less right. A plain formula is its own. */
  readonly difference: Value
  /** How each entry was written, by `relationSigns`. */
  readonly sign: Value
}

/** A chain, or relations joined by `and` or `or`, is compound. It has no difference, and stays 0 or 1. */
export const relationSigns = { none: 0, equation: 1, inequality: 2, compound: 3 } as const

const conditions = new WeakMap<Value, () => Condition>()

export const isRelation = (value: Value): boolean => conditions.has(value)

function filled(difference: Value, written: number): Condition {
  const flag = constant(written)
  return {
    difference,
    sign: difference.kind === 'vector' ? eachEntry([difference], () => flag) : numberValue(flag),
  }
}

export function conditionOf(value: Value): Condition {
  return conditions.get(value)?.() ?? filled(value, relationSigns.none)
}

function marked(value: Value, condition: () => Condition): Value {
  // The same value may stand elsewhere as a plain number.
  const own = { ...value }
  conditions.set(own, condition)
  return own
}

/** `spread(value)`, which is still a condition if the value is one. */
export function spreadCondition(scope: Scope, value: Value): Value {
  const whole = spread(scope, value)
  if (whole === value || !isRelation(value)) return whole
  return marked(whole, () => {
    const { difference, sign } = conditionOf(value)
    // A sign that is the same everywhere has no index to show how many rows there are.
    return {
      difference: spread(scope, difference),
      sign: spread(scope, sign, scope.indices.freeIn(expressionsIn(difference))),
    }
  })
}

/** `apply(args)`, which remembers what it means as a condition if the operator or an argument makes it one. */
export function withCondition(operator: string, args: readonly Value[], apply: (args: Value[]) => Value): Value {
  const value = apply([...args])
  if (['and', 'or', 'not', '!='].includes(operator)) return marked(value, () => filled(value, relationSigns.compound))
  if (comparisons.includes(operator)) {
    const [large, small] = operator.startsWith('<') ? args.toReversed() : args
    return marked(value, () =>
      filled(sumOfValues([large, opposite(small)]), relationSigns[operator === '==' ? 'equation' : 'inequality']),
    )
  }
  const tests = operator === '?' ? args.slice(0, 1) : []
  const parts = args.slice(tests.length)
  if (!['?', 'list', 'concat'].includes(operator) || !parts.some(isRelation)) return value
  return marked(value, () => {
    const each = parts.map(conditionOf)
    return {
      difference: apply([...tests, ...each.map(({ difference }) => difference)]),
      sign: apply([...tests, ...each.map(({ sign }) => sign)]),
    }
  })
}
