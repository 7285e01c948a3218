// From formulas to operators, with their exact derivatives, and their matrices where they are affine.
import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { Metric } from '../../space/coordinate-space.js'
import { coordinateOperator, type Operator } from '../../space/operator/operator.js'
import { affineForm } from '../calculus/affine.js'
import { solvesEquations } from '../calculus/by-products.js'
import { gradientOf } from '../calculus/derivative.js'
import { linearise } from '../calculus/jacobian.js'
import { tangentOf } from '../calculus/links.js'
import { divide } from '../graph/algebra.js'
import { generate } from '../graph/generate.js'
import { type Expr, type Kernel, workOf, X, Y } from '../graph/graph.js'
import { linearKernel } from '../graph/kernels.js'
import { type Entries, entriesOf, expressionsOf, mapTable, sumOf, tableOf, unrolled } from '../graph/tables.js'
import { type Scope, type SpaceScope, unknownOf } from '../read/scope.js'
import { dataValue, eachEntry, type VectorValue, vectorValue } from '../read/values.js'
import { onDemand } from './compile.js'

/** A formula is made a full matrix up to this many unknowns, or nodes, even if that is slower to apply. */
const [mostFullUnknowns, mostFullNodes] = [1024, 512]

/** How many entries a matrix may have beyond those that its formula holds. */
export const spareEntries = ({ mesh }: Scope): number => (mesh ? mostFullNodes : mostFullUnknowns) ** 2

/** A Jacobian may have this many times the entries of an affine form: it is made only for a solver that asks for it. */
const jacobianRoom = 4

const roomFor = (scope: Scope, v: Entries): number =>
  jacobianRoom * (spareEntries(scope) + 2 * workOf(expressionsOf(v)))

/** The derivatives of the entries in the coordinates of x, or undefined where they are too many to store. */
export function compileJacobian(scope: SpaceScope, v: Entries): (x: Vector) => Matrix | undefined {
  const linearisation = onDemand(() => linearise(sumOf(unrolled(v)), unknownOf(scope), roomFor(scope, v)))
  return (x) => linearisation()?.at(x)
}

/** The derivative of the entries at x along a direction. It is NaN if the formula is too deep to differentiate. */
function compileDerivative(scope: SpaceScope, v: Entries): (x: Vector, direction: Vector) => Vector {
  const program = onDemand(() => generate(tangentOf(sumOf(unrolled(v)), unknownOf(scope), unknownOf(scope, Y))))
  return (x, direction) => {
    const out = new Float64Array(v.length)
    const along = program()
    along?.(x, out, direction)
    return along ? out : out.fill(Number.NaN)
  }
}

/** The solves with a Gram matrix that `riesz` has made. */
const rieszKernels = new WeakSet<Kernel>()

/** The operator that represents these partial derivatives in an inner product with a Gram matrix. */
function withForm(scope: SpaceScope, slopes: Entries): Operator<Vector> {
  const { H } = scope
  const form = compileOperator(scope, slopes)
  return Object.assign(
    coordinateOperator(H, (x, out) => out.set(H.riesz(form(x)))),
    { form, derivative: (x: Vector, v: Vector): Vector => H.riesz(form.derivative?.(x, v) as Vector) },
  )
}

/** A caller that knows the entries not to be affine can spare the test. */
export function compileOperator(scope: SpaceScope, v: Entries, findsAffine = true): Operator<Vector> {
  const [table] = v.body?.kind === 'load' ? v.body.args : []
  if (table?.kind === 'mapped' && rieszKernels.has(table.kernel)) return withForm(scope, entriesOf(table.args[0]))
  const affine = findsAffine ? affineForm(v, unknownOf(scope), spareEntries(scope)) : undefined
  const into = generate(sumOf(unrolled(v)))
  if (affine?.offset.every(Number.isFinite)) return coordinateOperator(scope.H, into, affine)
  return Object.assign(coordinateOperator(scope.H, into), {
    jacobian: compileJacobian(scope, v),
    ...(solvesEquations(expressionsOf(v), unknownOf(scope)) && {
      jacobianCost: v.length ** 2 > roomFor(scope, v) ? Infinity : v.length,
    }),
    derivative: compileDerivative(scope, v),
  })
}

/** The element that represents these partial derivatives in the inner product. */
export function riesz(metric: Metric, slopes: Entries): Entries {
  if (metric.kind === 'identity') return slopes
  if (metric.kind !== 'gram')
    return (eachEntry([vectorValue(slopes), dataValue(metric.weights)], divide) as VectorValue).entries
  const inverse = { rows: slopes.length, apply: (x: Vector, out: Vector): void => out.set(metric.solve(x)) }
  const kernel = linearKernel(inverse, inverse)
  rieszKernels.add(kernel)
  return entriesOf(mapTable(kernel, tableOf(slopes)))
}

/** The space's own gradient. */
export function gradientIn(scope: SpaceScope, f: Expr, bit = X): Entries {
  return riesz(scope.H.metric, gradientOf(f, unknownOf(scope, bit)))
}
