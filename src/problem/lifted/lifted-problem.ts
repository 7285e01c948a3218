// A problem with kinks as a smooth one in more unknowns. It is made from the parts that the problem has now, so a copy
// with another penalty, set or bifunction has a lifting of its own.
import { chained } from '../../linalg/blocks.js'
import type { Matrix } from '../../linalg/matrix.js'
import { scaleMatrix } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { noConstraints } from '../../program/constraints.js'
import { describe } from '../../set/description/conditions.js'
import { describedBy } from '../../set/description/shape.js'
import { flatEpigraph, type Places, sumOfSquares } from '../../set/lifted/epigraph.js'
import { kinkedCurvesOf } from '../../set/lifted/kinked-curves.js'
import { liftingOf } from '../../set/lifted/lifted-set.js'
import { setOfConstraints } from '../../set/restate/in-metric.js'
import { type CoordinateSpace, coordinateSpace, euclidean, isCoordinateSpace } from '../../space/coordinate-space.js'
import { coordinateName, functionBlocks } from '../../space/meaning.js'
import { cached } from '../../space/memo.js'
import { coordinateOperator, type Operator } from '../../space/operator/operator.js'
import { type Bifunction, linearBifunction, operatorOf } from '../bifunction.js'
import type { Problem } from '../problem.js'
import { operatorInMetric, representation } from '../restate/in-metric.js'
import { liftedSum } from './absolute-sum.js'
import { kinksOf, type LiftedTerm } from './term.js'
import { weigh } from './weights.js'

export interface Lifted {
  /**
   * It has no penalty and no maps, and its set has conditions, which report the constraints as they were stated. Its first
   * coordinates are x.
   */
  readonly problem: Problem<Vector>
  /** x followed by the other unknowns. If x solves the problem, that solves the lifted one. */
  readonly lift: (x: Vector) => Vector
}

/** A bifunction that shows no kinks, as it is. */
function plainTerm(H: CoordinateSpace, bifunction: Bifunction<Vector>): LiftedTerm {
  const force = operatorInMetric(representation(H, euclidean(H.dimension)), operatorOf(bifunction))
  return { ...flatEpigraph({ linear: noConstraints(H.dimension) }), force }
}

/** The sum of the terms' forces, as an operator of K. */
function totalForce(K: CoordinateSpace, places: readonly Places[]): Operator<Vector> {
  const terms = places.map((at) => ({ at, force: (at.epigraph as LiftedTerm).force }))
  const inverse = K.metric.kind === 'identity' ? undefined : K.riesz(K.vector(1))
  const sum = (own: (term: (typeof terms)[number]) => Vector | undefined): Vector => {
    const out = new Float64Array(K.dimension)
    for (const term of terms) term.at.addTo(out, own(term) as Vector)
    return inverse ? K.riesz(out) : out
  }
  const matrixSum = (own: (term: (typeof terms)[number]) => Matrix | undefined): Matrix | undefined => {
    const blocks = terms.map((term) => [term.at, own(term) as Matrix] as const)
    const J = blocks.every(([, block]) => block) ? sumOfSquares(K.dimension, blocks) : undefined
    return J && inverse ? scaleMatrix(inverse, J) : J
  }
  const into = (z: Vector, out: Vector): void => out.set(sum(({ at, force }) => force(at.gather(z))))
  const matrix = matrixSum(({ force }) => force.affine?.matrix)
  if (matrix) return coordinateOperator(K, into, { matrix, offset: sum(({ force }) => force.affine?.offset) })
  const allOffer = (key: 'jacobian' | 'derivative'): true | undefined =>
    terms.every(({ force }) => force[key]) || undefined
  return Object.assign(coordinateOperator(K, into), {
    jacobian: allOffer('jacobian') && ((z: Vector) => matrixSum(({ at, force }) => force.jacobian?.(at.gather(z)))),
    derivative:
      allOffer('derivative') &&
      ((z: Vector, v: Vector) => sum(({ at, force }) => force.derivative?.(at.gather(z), at.gather(v)))),
  })
}

/** The coordinates of H with their weights and names, and then others that weigh as much as those do on average. */
function widened(H: CoordinateSpace, total: number): CoordinateSpace {
  const n = H.dimension
  const weights = H.metric.kind === 'diagonal' ? H.metric.weights : undefined
  const others = new Float64Array(total - n).fill((weights?.reduce((a, b) => a + b) ?? n) / n)
  const K = weights
    ? coordinateSpace(total, { kind: 'diagonal', weights: chained([weights, others]) })
    : euclidean(total)
  const nameOf = (k: number): string => (k < n ? coordinateName(H, k) : `kink ${k - n + 1}`)
  return Object.assign(K, { nameOf, functions: functionBlocks(H) })
}

function lift({ space: H, set, bifunction, penalty }: Problem<Vector>): Lifted | undefined {
  if (!isCoordinateSpace(H) || bifunction.structure?.kind === 'multivalued' || (penalty && !penalty.sum))
    return undefined
  const [kinks, kinked] = [kinksOf(bifunction.subgradient), kinkedCurvesOf(set)]
  if (!kinked || !(kinks || penalty || kinked.length > 0)) return undefined
  const own = kinks ? kinks() : plainTerm(H, bifunction)
  if (!own) return undefined
  const terms = penalty?.sum ? [own, liftedSum(penalty.sum, describe(set).linear)] : [own]
  const { description, places, lift: onGraphs } = liftingOf(set, kinked, terms)
  const K = widened(H, places[0].total)
  const weights = own.weights?.map((j) => places[0].of(j))
  const F = totalForce(K, places)
  const partials = weights && totalForce(euclidean(K.dimension), places)
  const smooth = describedBy(setOfConstraints(K, description), () => description)
  return {
    problem: { space: K, set: smooth, bifunction: linearBifunction(K, F), maps: [] },
    lift: (x) => (weights && partials ? weigh(onGraphs(x), weights, partials, description) : onGraphs(x)),
  }
}

/** Undefined if the problem has no kinks, or has one that cannot be lifted. Its maps are left to the caller. */
export const liftedOf: (problem: Problem<Vector>) => Lifted | undefined = cached(lift)
