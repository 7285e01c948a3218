// The entry points: each gives what a callback would have been, or says why it cannot.
import type { Either } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import type { Sequence } from '../method/method.js'
import type { Bifunction, Structure } from '../problem/bifunction.js'
import type { ConvexSet } from '../set/convex-set.js'
import { type CoordinateSpace, requireCoordinates } from '../space/coordinate-space.js'
import type { Operator } from '../space/operator/operator.js'
import { compileBifunction, compileGame, compileObjective } from './compile/bifunctions.js'
import {
  attempt,
  compileOperator,
  compileUnivariate,
  readForce,
  readNumbers,
  readScalar,
  type SpaceScope,
} from './compile/compile.js'
import type { FormulaError } from './fault.js'
import { type PlayerFormulas, readPlayers } from './read/players.js'
import { type Formula, type FormulaOptions, Scope } from './read/scope.js'
import { SetBuilder } from './structure/constraints.js'

/** A function with its exact gradient, as `minimization` and `sublevelSet` take it. */
export interface Objective {
  /** The value at x. */
  readonly value: (x: Vector) => number
  /** The space's own gradient; at a kink, a subgradient. */
  readonly gradient: Operator<Vector>
  /** @internal */
  readonly structure?: Structure<Vector>
}

function inSpace<A>(
  name: string,
  H: CoordinateSpace,
  options: FormulaOptions,
  compile: (scope: SpaceScope) => A,
  unknowns?: readonly string[],
): Either<FormulaError, A> {
  requireCoordinates(name, H)
  requireKnownKeys(name, options, ['variables', 'where'])
  return attempt(() => compile(new Scope(H, options, unknowns) as SpaceScope))
}

/** An operator or a fixed-point map, from one formula or from one for each coordinate. */
export function parseOperator(
  H: CoordinateSpace,
  formula: Formula | readonly Formula[],
  options: FormulaOptions = {},
): Either<FormulaError, Operator<Vector>> {
  return inSpace('parseOperator', H, options, (scope) => compileOperator(scope, readForce(scope, formula, [])))
}

/** An element, such as a start: a formula in `i` or in `t`, a list, or one number for every coordinate. */
export function parseElement(
  H: CoordinateSpace,
  formula: Formula | readonly Formula[],
  options: FormulaOptions = {},
): Either<FormulaError, Vector> {
  return inSpace('parseElement', H, options, (scope) => readNumbers(scope, formula, [], H.dimension))
}

/** A function to minimise, with its gradient. */
export function parseObjective(
  H: CoordinateSpace,
  formula: Formula,
  options: FormulaOptions = {},
): Either<FormulaError, Objective> {
  return inSpace('parseObjective', H, options, (scope) => {
    const { value, gradient, bifunction } = compileObjective(scope, readScalar(scope, formula, []))
    return { value, gradient, structure: bifunction.structure }
  })
}

/** A bifunction for `equilibrium`, from a formula in `x` and `y`. */
export function parseBifunction(
  H: CoordinateSpace,
  formula: Formula,
  options: FormulaOptions = {},
): Either<FormulaError, Bifunction<Vector>> {
  const compile = (scope: SpaceScope): Bifunction<Vector> =>
    compileBifunction(scope, readScalar(scope, formula, [])).bifunction
  return inSpace('parseBifunction', H, options, compile, ['x', 'y'])
}

/** The bifunction of a game, for `equilibrium`. With shared constraints it gives the variational equilibrium. */
export function parseGame(
  H: CoordinateSpace,
  players: readonly PlayerFormulas[],
  options: FormulaOptions = {},
): Either<FormulaError, Bifunction<Vector>> {
  return inSpace('parseGame', H, options, (scope) => compileGame(scope, readPlayers(scope, players, [])).bifunction)
}

/** The set where all the constraints hold. One that is shown not to be convex is refused. */
export function parseSet(
  H: CoordinateSpace,
  constraints: string | readonly string[],
  options: FormulaOptions = {},
): Either<FormulaError, ConvexSet<Vector>> {
  return inSpace('parseSet', H, options, (scope) => {
    const builder = new SetBuilder(scope)
    if (typeof constraints === 'string') builder.addFormula(constraints, [])
    else for (const [k, constraint] of constraints.entries()) builder.addFormula(constraint, [k])
    return builder.build()
  })
}

/** A method's parameter, from a formula in `k`. Without `k` it is a plain number. */
export function parseSequence(
  formula: Formula,
  options: Pick<FormulaOptions, 'where'> = {},
): Either<FormulaError, Sequence> {
  requireKnownKeys('parseSequence', options, ['where'])
  // k is the iteration, even where a problem has a constant of that name.
  const { k: _hidden, ...where } = options.where ?? {}
  return attempt(() => compileUnivariate(new Scope(undefined, { where }, ['k']), formula, []))
}

/** A function of `t`, such as the weight of an L² space. */
export function parseFunction(
  formula: Formula,
  options: Pick<FormulaOptions, 'where'> = {},
): Either<FormulaError, (t: number) => number> {
  requireKnownKeys('parseFunction', options, ['where'])
  return attempt(() => {
    const f = compileUnivariate(new Scope(undefined, options, ['t']), formula, [])
    return typeof f === 'number' ? () => f : f
  })
}

/** The value of a `Right`. A `Left` becomes an Error with its message. */
export function orThrow<A>(result: Either<{ readonly message: string }, A>): A {
  if (result._tag === 'Left') throw new Error(result.left.message)
  return result.right
}
