// The same problem under another inner product, for a solver that wants other units.
import type { Matrix } from '../../linalg/matrix.js'
import { scaleMatrix } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { setInMetric } from '../../set/restate/in-metric.js'
import {
  type CoordinateSpace,
  covector,
  euclidean,
  formMatrix,
  isCoordinateSpace,
} from '../../space/coordinate-space.js'
import { standingFor } from '../../space/meaning.js'
import { bindOperator, coordinateOperator, type Operator } from '../../space/operator/operator.js'
import { plainWorkspace } from '../../space/workspace.js'
import type { Bifunction } from '../bifunction.js'
import type { Penalty } from '../penalty.js'
import type { Problem } from '../problem.js'

/** The elements of `to` that stand for the same linear forms as those of `from`, and the matrices that give them. */
interface Representation {
  readonly from: CoordinateSpace
  readonly to: CoordinateSpace
  readonly element: (x: Vector) => Vector
  readonly matrix: (A: Matrix) => Matrix
}

/** The inner product of `to` must be diagonal. */
export function representation(from: CoordinateSpace, to: CoordinateSpace): Representation {
  const forms = { from, to, element: (x: Vector) => covector(from, x), matrix: (A: Matrix) => formMatrix(from, A) }
  if (to.metric.kind === 'identity') return forms
  const inverse = to.riesz(to.vector(1))
  return { from, to, element: (x) => to.riesz(forms.element(x)), matrix: (A) => scaleMatrix(inverse, forms.matrix(A)) }
}

export function operatorInMetric({ from, to, element, matrix }: Representation, F: Operator<Vector>): Operator<Vector> {
  const { affine, jacobian, derivative } = F
  const apply = bindOperator(plainWorkspace(from), 'F', F)
  const into = (x: Vector, out: Vector): void => out.set(element(apply(x)))
  if (affine) return coordinateOperator(to, into, { matrix: matrix(affine.matrix), offset: element(affine.offset) })
  const jacobianIn = (x: Vector): Matrix | undefined => {
    const J = jacobian?.(x)
    return J && matrix(J)
  }
  return Object.assign(coordinateOperator(to, into), {
    jacobian: jacobian && jacobianIn,
    derivative: derivative && ((x: Vector, v: Vector) => element(derivative(x, v))),
  })
}

function bifunctionInMetric(change: Representation, bifunction: Bifunction<Vector>): Bifunction<Vector> {
  const { structure, operator, convexIn } = bifunction
  const { adopt } = plainWorkspace(change.from)
  const restated = structure && {
    ...structure,
    F: operatorInMetric(change, structure.F),
    ...(structure.kind === 'quadratic' && { Q: change.matrix(structure.Q) }),
  }
  return {
    value: (x, y) => bifunction.value(x, y),
    subgradient: (x, y) => change.element(adopt('the value of the subgradient', bifunction.subgradient(x, y))),
    structure: restated,
    operator: operator === structure?.F ? restated?.F : operator && operatorInMetric(change, operator),
    convexIn,
  }
}

/** A heavier coordinate takes a shorter step. Undefined unless the penalty treats the coordinates one at a time. */
function penaltyInMetric({ from, to }: Representation, penalty: Penalty<Vector>): Penalty<Vector> | undefined {
  const { proxAt: own, sum } = penalty
  if (!own || !from.metric.weights) return undefined
  const ratios = to.riesz(from.metric.weights)
  const proxAt = (value: number, step: number, i: number): number => own(value, step * ratios[i], i)
  return {
    value: (x) => penalty.value(x),
    prox: (x, step) => x.map((value, i) => proxAt(value, step, i)),
    proxAt,
    sum,
  }
}

/**
 * The problem with the same coordinates and the same solutions in `euclidean(n, { weights })`. Undefined if some part of
 * it is known only through the old inner product: a map, a projection, a proximal map or a nearest point.
 */
export function inMetric(problem: Problem<Vector>, weights: Vector): Problem<Vector> | undefined {
  const { space: from, bifunction, maps } = problem
  if (!isCoordinateSpace(from) || maps.length > 0 || bifunction.structure?.kind === 'multivalued') return undefined
  const to = standingFor(from, euclidean(from.dimension, { weights }))
  const change = representation(from, to)
  const penalty = problem.penalty && penaltyInMetric(change, problem.penalty)
  const set = problem.penalty && !penalty ? undefined : setInMetric(problem.set, to)
  return set && { space: to, set, bifunction: bifunctionInMetric(change, bifunction), penalty, maps }
}
