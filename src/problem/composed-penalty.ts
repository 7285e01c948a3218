// A penalty of a linear map of the unknown.
import { matrixProduct } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'
import { noConstraints } from '../program/constraints.js'
import { chartOf } from '../space/chart.js'
import { type LinearOperator, requireLinear } from '../space/operator/linear-operator.js'
import { isSameSpace } from '../space/same-space.js'
import type { Workspace } from '../space/workspace.js'
import { definePenalty, type Penalty, requirePenalty } from './penalty.js'
import { openDualProx } from './prox/dual-prox.js'
import { openLiftedProx } from './prox/lifted-prox.js'
import { penaltyFromChart } from './restate/from-chart.js'
import { penaltyOnChart } from './restate/on-chart.js'

/**
 * x ↦ g(Ax), for a penalty g on the codomain of A. With an ℓ¹ or Huber penalty and a matrix, as in total variation, the
 * solver treats it exactly; otherwise its proximal map iterates.
 */
export function composedPenalty<V, W>(g: Penalty<W>, A: LinearOperator<V, W>): Penalty<V> {
  const outer = requirePenalty('composedPenalty: penalty', g)
  requireLinear('composedPenalty', [A])
  if (outer.space && !isSameSpace(outer.space, A.codomain))
    throw new RangeError('composedPenalty: the penalty must belong to the codomain of the operator')
  const value = (x: V): number => outer.value(A(x))
  const codomain = chartOf(A.codomain)
  const own = codomain && penaltyOnChart(codomain, outer).sum
  if (!own || !A.factors) {
    return definePenalty(A.domain, value, (work) => {
      const prox = openDualProx(outer, A)
      return (x, step) => work.adopt('a prox step', prox(work.detach(x), step))
    })
  }
  const factors = own.matrix ? [own.matrix, ...A.factors] : A.factors
  const sum = { ...own, matrix: factors.reduce((left, right) => matrixProduct(left, right)) }
  return penaltyFromChart('composedPenalty', A.domain, ({ space: H, restore }) => {
    const open = (work: Workspace<Vector>): ((x: Vector, step: number) => Vector) => {
      const prox = openLiftedProx(H, work, sum, noConstraints(H.dimension))
      return (x, step) => (step === 0 ? work.space.scale(1, x) : prox(x, step).y)
    }
    return { ...definePenalty(H, (x) => value(restore(x)), open), sum }
  })
}
