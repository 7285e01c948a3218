// The optimality conditions of all the players, end to end: an inequality in the choices x and the multipliers λ of the
// own constraints, with the operator (F + Bᵀλ, −g). It is made from the parts that the problem has now.
import { chained } from '../../linalg/blocks.js'
import { assemble, forEachEntry, type Matrix, multiplyTransposed } from '../../linalg/matrix.js'
import { scaleMatrix } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { box } from '../../set/box.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { combine, sideBySide } from '../../set/description/combine.js'
import { describe } from '../../set/description/conditions.js'
import type { Description } from '../../set/description/description.js'
import { describedBy } from '../../set/description/shape.js'
import { productSet } from '../../set/product-set.js'
import { type CoordinateSpace, coordinateSpace, euclidean } from '../../space/coordinate-space.js'
import { coordinateName } from '../../space/meaning.js'
import { bindOperator, coordinateOperator, type Operator } from '../../space/operator/operator.js'
import { plainWorkspace } from '../../space/workspace.js'
import { linearBifunction, operatorOf } from '../bifunction.js'
import { liftedOf } from '../lifted/lifted-problem.js'
import type { Penalty } from '../penalty.js'
import type { Problem } from '../problem.js'
import type { OwnRows } from './own-rows.js'

export interface Priced {
  /** The game without its own constraints. Kinks have become unknowns that follow x. */
  readonly shared: Problem<Vector>
  /** x as a point of `shared`. */
  readonly lift: (x: Vector) => Vector
  /** Its unknowns are those of `shared`, and then λ. */
  readonly problem: Problem<Vector>
}

function pricedSpace(H: CoordinateSpace, own: OwnRows): CoordinateSpace {
  const [n, { kind, weights }] = [H.dimension, H.metric]
  const K =
    kind === 'diagonal'
      ? coordinateSpace(n + own.count, { kind, weights: chained([weights, new Float64Array(own.count).fill(1)]) })
      : euclidean(n + own.count)
  const nameOf = (k: number): string => (k < n ? coordinateName(H, k) : `the multiplier of ${own.nameOf(k - n)}`)
  return Object.assign(K, { nameOf })
}

/** The shared set, whose constraints keep their names, with λ ≥ 0 for the inequalities. */
function pricedSet(K: CoordinateSpace, set: ConvexSet<Vector>, own: OwnRows): ConvexSet<Vector> {
  const [n, total] = [K.dimension - own.count, K.dimension]
  const lower = Float64Array.from({ length: own.count }, (_, k) => (own.isEquation(k) ? -Infinity : 0))
  const signs = box(euclidean(own.count), { lower })
  const stated = describe(set)
  const parts = sideBySide([stated, describe(signs)], [0, n, total])
  const description: Description = {
    ...combine(total, parts, String),
    nameOf: (k, side) => (k >= n && k < total ? undefined : stated.nameOf(k < n ? k : k - own.count, side)),
    report: (z, y) => stated.report(z.subarray(0, n), chained([y.subarray(0, n), y.subarray(total)])),
  }
  return describedBy(productSet(K, [set, signs]), () => description)
}

/** The constraints read the first `choices` coordinates. */
function pricedOperator(K: CoordinateSpace, shared: Problem<Vector>, own: OwnRows, choices: number): Operator<Vector> {
  const { space: H, bifunction } = shared
  const n = K.dimension - own.count
  const given = operatorOf(bifunction)
  const F = bindOperator(plainWorkspace(H), 'F', given)
  const inverse = K.riesz(K.vector(1))
  const into = (z: Vector, out: Vector): void => {
    const x = z.slice(0, choices)
    out.set(F(z.slice(0, n)))
    for (const [j, push] of multiplyTransposed(own.ownSlopes(x), z.slice(n)).entries()) out[j] += push * inverse[j]
    for (const [k, value] of own.values(x).entries()) out[n + k] = -value
  }
  const { derivatives } = own
  if (!derivatives || !given.jacobian) return coordinateOperator(K, into)
  const jacobian = (z: Vector): Matrix | undefined => {
    const x = z.slice(0, choices)
    const [J, bending] = [given.jacobian?.(z.slice(0, n)), derivatives.bending(x, z.slice(n))]
    if (!J || !bending) return undefined
    const [B, G] = [scaleMatrix(undefined, own.ownSlopes(x), inverse.slice(0, choices)), derivatives.slopes(x)]
    return assemble(K.dimension, K.dimension, (put) => {
      forEachEntry(J, put)
      forEachEntry(bending, (i, j, value) => put(i, j, value * inverse[i]))
      forEachEntry(B, (k, j, value) => put(j, n + k, value))
      forEachEntry(G, (k, j, value) => put(n + k, j, -value))
    })
  }
  const plain = coordinateOperator(K, into)
  const matrix = given.affine && derivatives.isAffine && jacobian(K.zero)
  return matrix ? coordinateOperator(K, into, { matrix, offset: plain(K.zero) }) : Object.assign(plain, { jacobian })
}

function pricedPenalty(H: CoordinateSpace, { value, prox }: Penalty<Vector>): Penalty<Vector> {
  const { adopt } = plainWorkspace(H)
  const n = H.dimension
  return {
    value: (z) => value(z.slice(0, n)),
    prox: (z, step) => chained([adopt('the value of prox', prox(z.slice(0, n), step)), z.subarray(n)]),
  }
}

export function pricedOf(game: Problem<Vector>, own: OwnRows): Priced {
  const { problem: shared = game, lift = (x: Vector): Vector => x } = liftedOf(game) ?? {}
  const H = shared.space as CoordinateSpace
  const K = pricedSpace(H, own)
  const problem = {
    space: K,
    set: pricedSet(K, shared.set, own),
    bifunction: linearBifunction(K, pricedOperator(K, shared, own, game.space.zero.length)),
    penalty: shared.penalty && pricedPenalty(H, shared.penalty),
    maps: [],
  }
  return { shared, lift, problem }
}

/** Only a game in ℝⁿ has own constraints. */
export const asGame = <V>(problem: Problem<V>): Problem<Vector> => problem as unknown as Problem<Vector>
