// From formulas to what the library takes: operators and functions.
import type { Either } from 'fp-ts/lib/Either.js'
import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, euclidean, type Metric } from '../../space/coordinate-space.js'
import { once } from '../../space/memo.js'
import { coordinateOperator, type Operator } from '../../space/operator/operator.js'
import { affineForm } from '../calculus/affine.js'
import { solvesEquations } from '../calculus/by-products.js'
import { gradientOf } from '../calculus/derivative.js'
import { linearise } from '../calculus/jacobian.js'
import { tangentOf } from '../calculus/links.js'
import { catchFault, type FormulaError, type Path } from '../fault.js'
import { divide } from '../graph/algebra.js'
import { generate, type Program } from '../graph/generate.js'
import { type Expr, forgetNodes, type Kernel, withOwnNodes, workOf, X, Y } from '../graph/graph.js'
import { linearKernel } from '../graph/kernels.js'
import {
  type Entries,
  entriesOf,
  expressionsOf,
  isShort,
  itemsOf,
  listOf,
  mapTable,
  sumOf,
  tableOf,
} from '../graph/tables.js'
import { type Formula, type FormulaOptions, Scope, type SpaceScope, unknownOf } from '../read/scope.js'
import { readNumber, readScalar } from '../read/shapes.js'
import { dataValue, eachEntry, type VectorValue, vectorValue } from '../read/values.js'

/** Runs one compilation from start to end. */
export function attempt<A>(action: () => A): Either<FormulaError, A> {
  try {
    return catchFault(action)
  } finally {
    forgetNodes()
  }
}

/** A formula is made a full matrix up to this many unknowns, or nodes, even if that is slower to apply. */
const [mostFullUnknowns, mostFullNodes] = [1024, 512]

/** How many entries a matrix may have beyond those that its formula holds. */
export const spareEntries = ({ mesh }: Scope): number => (mesh ? mostFullNodes : mostFullUnknowns) ** 2

const unrolled = (v: Entries): Entries => (isShort(v) ? listOf(itemsOf(v)) : v)

/** Compiles when the result is first asked for, which may be long after the formulas were read. */
export function later<A>(compile: () => A): () => A {
  return once(() => withOwnNodes(compile))
}

/** What `compile` gives when it is first asked for, which may be within a run; undefined if that passes a limit. */
export function onDemand<A>(compile: () => A | undefined): () => A | undefined {
  let made: Either<FormulaError, A | undefined> | undefined
  return () => {
    made ??= withOwnNodes(() => catchFault(compile))
    return made._tag === 'Right' ? made.right : undefined
  }
}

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

/** x, or the space's own error if it has the wrong length. */
function sized(H: CoordinateSpace, x: Vector): Vector {
  return x?.length === H.dimension ? x : H.vector(x)
}

/** e as a function of x, or of x and y. */
export function compileScalar({ H }: SpaceScope, e: Expr): (x: Vector, y?: Vector) => number {
  const root = sumOf(listOf([e]))
  const out = new Float64Array(1)
  let program: Program | undefined
  return (x, y = x) => {
    // Of a thousand costs or constraints, most are never evaluated one by one.
    program ??= withOwnNodes(() => generate(root))
    program(sized(H, x), out, e.inputs > X ? sized(H, y) : x)
    return out[0]
  }
}

export function compileValues(v: Entries): (x: Vector, y?: Vector) => Vector {
  const program = generate(sumOf(v))
  return (x, y) => {
    const out = new Float64Array(v.length)
    program(x, out, y)
    return out
  }
}

/** The entries as a function of x and y, whose lengths are checked. */
export function compilePair({ H }: SpaceScope, v: Entries): (x: Vector, y: Vector) => Vector {
  const values = compileValues(unrolled(v))
  return (x, y) => values(sized(H, x), sized(H, y))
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

/** A formula in the scope's one scalar unknown: a number if it does not use it, and otherwise a function. */
export function compileUnivariate(scope: Scope, source: Formula, path: Path): number | ((value: number) => number) {
  const e = readScalar(scope, source, path)
  if (e.inputs === 0) return readNumber(scope, source, path)
  const program = generate(sumOf(listOf([e])))
  const [argument, out] = [new Float64Array(1), new Float64Array(1)]
  return (value) => {
    argument[0] = value
    program(argument, out)
    return out[0]
  }
}

/** A formula in several numbers, as a function of them. */
export function compileValuesAt(
  variables: readonly string[],
  names: FormulaOptions,
  source: Formula,
  path: Path,
): (...point: number[]) => number {
  const scope = new Scope(euclidean(variables.length), { ...names, variables }, []) as SpaceScope
  const value = compileScalar(scope, readScalar(scope, source, path))
  return (...point) => value(Float64Array.from(point))
}
