// What each operator sign does to values.
import { warn } from '../../fault.js'
import { call, choose, multiply, subtract } from '../../graph/algebra.js'
import { constant, type Expr } from '../../graph/graph.js'
import { eachEntry, numberValue, type Value } from '../values.js'
import { opposite, product, quotient, transposed } from './arithmetic.js'
import { byEntries, isSquare, power } from './matrices.js'

const entrywise =
  (f: (...args: Expr[]) => Expr) =>
  (...args: Value[]): Value =>
    eachEntry(args, f)

const truth = (e: Expr): Expr => choose(e, constant(1), constant(0))

export const operators: Readonly<Record<string, (...args: Value[]) => Value>> = {
  same: (a) => a,
  negate: opposite,
  '*': product,
  '/': (a, b) => {
    if (isSquare(b)) warn(byEntries('dividing by a matrix', 'the inverse, write inv(A) or solve(A, b)', '1 ./ A'))
    return quotient(a, b)
  },
  './': quotient,
  '%': (a) => quotient(a, numberValue(constant(100))),
  "'": (a) => {
    if (a.kind === 'number')
      warn("' and ᵀ transpose, so they leave a number as it is: neither is a derivative, and a power is written ^T")
    return transposed(a)
  },
  '.*': entrywise(multiply),
  '^': power,
  '.^': entrywise((a, b) => call('power', a, b)),
  mod: entrywise((a, b) => call('mod', a, b)),
  '<': entrywise((a, b) => call('less', a, b)),
  '<=': entrywise((a, b) => call('atMost', a, b)),
  '>': entrywise((a, b) => call('less', b, a)),
  '>=': entrywise((a, b) => call('atMost', b, a)),
  '==': entrywise((a, b) => call('equal', a, b)),
  '!=': entrywise((a, b) => subtract(constant(1), call('equal', a, b))),
  and: entrywise((a, b) => choose(a, truth(b), constant(0))),
  or: entrywise((a, b) => choose(a, constant(1), truth(b))),
  not: entrywise((a) => choose(a, constant(0), constant(1))),
  '?': entrywise(choose),
}
