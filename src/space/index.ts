// The public spaces and operators.
export type { ByPart } from './chart.js'
export { type CoordinateSpace, type Coordinates, euclidean, type SpaceWithCoordinates } from './coordinate-space.js'
export { scaledSpace, transportedSpace, withInnerProduct } from './derived-space.js'
export { frobenius, type MatrixSpace } from './frobenius.js'
export type { FunctionSpace } from './function/function-space.js'
export { type GradientOperator, gradientOperator } from './function/gradient.js'
export { H1, H10, L2 } from './function/index.js'
export type { L2Options, L2Space } from './function/lebesgue.js'
export type { QuadratureRule } from './function/panel/quadrature.js'
export type { L2RectangleOptions, RectangleOptions, RectangleSpace, SobolevRectangle } from './function/rectangle.js'
export type { SobolevOptions, SobolevSpace } from './function/sobolev.js'
export {
  type ControlCost,
  type StateDefinition,
  type StateEquation,
  stateEquation,
} from './function/state/state-equation.js'
export {
  type DerivedOperations,
  type ElementLike,
  type HilbertSpace,
  hilbertSpace,
  type SpacePrimitives,
} from './hilbert-space.js'
export { affineOperator } from './operator/affine-operator.js'
export { fredholmOperator, volterraOperator } from './operator/integral-operator.js'
export {
  identityOperator,
  type LinearOperator,
  linearOperator,
  matrixOperator,
  multiplicationOperator,
  operatorProduct,
  operatorSum,
  scaledOperator,
} from './operator/linear-operator.js'
export type { Operator, OperatorLike } from './operator/operator.js'
export { operatorNorm } from './operator/operator-norm.js'
export { weakOperator } from './operator/weak-operator.js'
export { withDerivative } from './operator/with-derivative.js'
export { type ProductSpace, powerSpace, structSpace, tupleSpace } from './product.js'
export { sequenceSpace } from './sequence-space.js'
export { withCoordinates } from './with-coordinates.js'
