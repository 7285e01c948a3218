// Problems that ask for one solution among many.
import { requireFunction } from '../argument/checks.js'
import { identityMatrix } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import { isCoordinateSpace } from '../space/coordinate-space.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { affineOperator } from '../space/operator/affine-operator.js'
import type { Operator, OperatorLike } from '../space/operator/operator.js'
import type { Problem } from './problem.js'

/** The upper level: of the problem's solutions, the x with ⟨G(x), y − x⟩ ≥ 0 for every solution y. */
export interface Selection<V> {
  /** G */
  readonly operator: Operator<V>
}

/**
 * Asks for the one solution x with ⟨G(x), y − x⟩ ≥ 0 for every solution y. G must be strongly monotone. To minimise a
 * strongly convex function over the solutions, give its gradient.
 */
export function withSelection<V>(problem: Problem<V>, G: NoInfer<OperatorLike<V>>): Problem<V> {
  const operator = requireFunction('withSelection: G', G) as Operator<V>
  if (problem.selection) throw new RangeError('withSelection: the problem has a selection already')
  if (problem.own)
    throw new RangeError(
      "withSelection needs a convex set of solutions, which a game with players' own constraints lacks",
    )
  return { ...problem, selection: { operator } }
}

/** x ↦ x − anchor, which selects the solution nearest the anchor. */
export function towards<V>(H: HilbertSpace<V>, anchor: V): Operator<V> {
  if (!isCoordinateSpace(H)) return Object.assign((x: V) => H.subtract(x, anchor), { derivative: (_x: V, v: V) => v })
  const offset = H.scale(-1, anchor as V & Vector) as Vector
  return affineOperator(H, { matrix: identityMatrix(H.dimension), offset }) as unknown as Operator<V>
}
