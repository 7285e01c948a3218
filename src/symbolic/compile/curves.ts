// Many formulas as one program, with one sparse Jacobian and one weighted Hessian.
import type { Matrix } from '../../linalg/matrix.js'
import type { Curves } from '../../program/smooth-constraints.js'
import { gradientOf } from '../calculus/derivative.js'
import { changingData } from '../graph/kernels.js'
import { type Entries, entriesOf, tableOf, weightedSum } from '../graph/tables.js'
import { type SpaceScope, unknownOf } from '../read/scope.js'
import { compileValues, onDemand } from './compile.js'
import { compileJacobian } from './operator.js'

/** g ≤ 0. Undefined if its Jacobian is too large to store. */
export function compileCurves(scope: SpaceScope, g: Entries): Curves | undefined {
  const jacobian = compileJacobian(scope, g)
  // Whether it fits does not depend on the point.
  if (!jacobian(scope.H.zero)) return undefined
  const weights = new Float64Array(g.length)
  const hessian = onDemand(() => {
    const sum = weightedSum(entriesOf(tableOf(g)), changingData(weights, unknownOf(scope)))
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
