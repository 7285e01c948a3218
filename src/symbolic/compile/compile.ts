// When formulas are compiled, and the plain functions that they become.
import type { Either } from 'fp-ts/lib/Either.js'
import type { Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, euclidean } from '../../space/coordinate-space.js'
import { once } from '../../space/memo.js'
import { catchFault, type FormulaError, type Path } from '../fault.js'
import { generate } from '../graph/generate.js'
import { type Expr, forgetNodes, withOwnNodes, X } from '../graph/graph.js'
import { type Entries, listOf, sumOf, unrolled } from '../graph/tables.js'
import { type Formula, type FormulaOptions, Scope, type SpaceScope } from '../read/scope.js'
import { readNumber, readScalar } from '../read/shapes.js'

/** Runs one compilation from start to end. */
export function attempt<A>(action: () => A): Either<FormulaError, A> {
  try {
    return catchFault(action)
  } finally {
    forgetNodes()
  }
}

/** Compiles when the result is first asked for, which may be long after the formulas were read. */
export function later<A>(compile: () => A): () => A {
  return once(() => withOwnNodes(compile))
}

/** What `compile` gives when it is first asked for, which may be within a run; undefined if that passes a limit. */
export function onDemand<A>(compile: () => A | undefined): () => A | undefined {
  return later(() => {
    const made = catchFault(compile)
    return made._tag === 'Right' ? made.right : undefined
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
  // Of a thousand costs or constraints, most are never evaluated one by one.
  const program = later(() => generate(root))
  return (x, y = x) => {
    program()(sized(H, x), out, e.inputs > X ? sized(H, y) : x)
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
