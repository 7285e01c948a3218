// Many formulas as one program, with one sparse Jacobian and one weighted Hessian.

import type { Matrix } from '../../linalg/matrix.js'
import type { Curves } from '../../program/smooth-constraints.js'
import { gradientOf } from '../calculus/derivative.js'
import { add, call, load } from '../graph/algebra.js'
import { constant, data, index } from '../graph/graph.js'
import { type Entries, mapTable, sumOver, tableOf } from '../graph/tables.js'
import { type SpaceScope, unknownOf } from '../read/scope.js'
import { compileJacobian, compileValues, onDemand } from './compile.js'

/** g ≤ 0. Undefined if its Jacobian is too large to store. */
export function compileCurves(scope: SpaceScope, g: Entries): Curves | undefined {
  const jacobian = compileJacobian(scope, g)
  // Whether it fits does not depend on the point.
  if (!jacobian(scope.H.zero)) return undefined
  const weights = new Float64Array(g.length)
  const hessian = onDemand(() => {
    // Data loaded at a place that depends on x are read anew at each call, and have no derivative. The place is k itself.
    const zero = load(mapTable({ rows: 1, apply: () => {} }, unknownOf(scope)), constant(0))
    const k = index(g.length)
    const sum = sumOver([k], call('chain', load(data(weights), add(zero, k)), load(tableOf(g), k)))
    return compileJacobian(scope, gradientOf(sum, unknownOf(scope)))
  })
  return {
    count: g.length,
    values: compileValues(g),
    jacobian: (x) => jacobian(x) as Matrix,
    hessian: (x, given) => {
      const compiled = hessian()
      weights.set(given)
      return compiled?.(x)
    },
  }
}
