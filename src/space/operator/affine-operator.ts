import { type MatrixLike, multiply, toSquareMatrix } from '../../linalg/matrix.js'
import { combineInto, type Vector } from '../../linalg/vector.js'
import type { CoordinateSpace } from '../coordinate-space.js'
import { coordinateOperator, type Operator } from './operator.js'

/** x ↦ matrix · x + offset. Unlike a callback, it shows its matrix to the solver, which can then finish exactly. */
export function affineOperator(
  H: CoordinateSpace,
  options: { readonly matrix: MatrixLike; readonly offset?: ArrayLike<number> | number },
): Operator<Vector> {
  const matrix = toSquareMatrix('affineOperator: matrix', options.matrix, H.dimension)
  const offset = H.element('affineOperator: offset', options.offset ?? 0)
  return coordinateOperator(H, (x, out) => combineInto(out, 1, multiply(matrix, x, out), 1, offset), { matrix, offset })
}
