// The entry points: each gives what a callback would have been, or says why it cannot.
import type { Either } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import type { Sequence } from '../method/sequence.js'
import type { Bifunction, Structure } from '../problem/bifunction.js'
import { bifunctionFromChart, structureFromChart } from '../problem/restate/from-chart.js'
import type { ConvexSet } from '../set/convex-set.js'
import { setFromChart } from '../set/restate/from-chart.js'
import { type Chart, requireChart } from '../space/chart.js'
import type { SpaceWithCoordinates } from '../space/coordinate-space.js'
import type { SobolevSpace } from '../space/function/sobolev.js'
import { operatorFromChart } from '../space/operator/on-chart.js'
import type { Operator } from '../space/operator/operator.js'
import { compileBifunction, compileGame, compileObjective } from './compile/bifunctions.js'
import { attempt, compileUnivariate } from './compile/compile.js'
import { compileOperator } from './compile/operator.js'
import { SetBuilder } from './compile/set/builder.js'
import type { FormulaError } from './fault.js'
import { type PlayerFormulas, readPlayers } from './read/model/players.js'
import { type FormulasByName, readByName, scopeOfParts } from './read/parts.js'
import { type Definition, type Formula, type FormulaOptions, isMatrix, Scope, type SpaceScope } from './read/scope.js'
import { constantsOf, readForce, readNumbers, readScalar } from './read/shapes.js'

/** A function with its exact gradient, as `minimization` and `sublevelSet` take it. */
export interface Objective<V = Vector> {
  /** The value at x. */
  readonly value: (x: V) => number
  /** The space's own gradient; at a kink, a subgradient. */
  readonly gradient: Operator<V>
  /** @internal */
  readonly structure?: Structure<V>
}

/** In H¹ and H¹₀ on an interval, formulas without these see a list of values, with `i`, `n` and `x[1]`. */
const wordsOfFunctions = /\b(t|integral|derivative)\b|\bx\s*\(/

function inSpace<V, A>(
  name: string,
  H: SpaceWithCoordinates<V>,
  source: unknown,
  options: FormulaOptions,
  compile: (scope: SpaceScope, chart: Chart<V>) => A,
  unknowns?: readonly string[],
): Either<FormulaError, A> {
  const chart = requireChart(name, H)
  const { space } = chart
  requireKnownKeys(name, options, ['variables', 'where'])
  const reading = (scope: () => Scope): Either<FormulaError, A> => attempt(() => compile(scope() as SpaceScope, chart))
  if (!chart.isTrivial) return reading(() => scopeOfParts(chart, options, unknowns))
  const plain = reading(() => new Scope(space, options, unknowns))
  const texts = [source, ...Object.values(options.where ?? {}).filter((each) => typeof each === 'string')]
  return plain._tag === 'Left' && 'edges' in space && wordsOfFunctions.test(JSON.stringify(texts))
    ? reading(() => new Scope(space, { ...options, base: space as SobolevSpace }, unknowns))
    : plain
}

function isByName(formula: Formula | readonly Formula[] | FormulasByName): formula is FormulasByName {
  return (
    typeof formula === 'object' &&
    formula !== null &&
    Object.getPrototypeOf(formula) === Object.prototype &&
    !isMatrix(formula as Definition)
  )
}

/** An operator or a fixed-point map, from one formula, from one for each coordinate, or from one for each variable. */
export function parseOperator<V = Vector>(
  H: SpaceWithCoordinates<V>,
  formula: Formula | readonly Formula[] | FormulasByName,
  options: FormulaOptions = {},
): Either<FormulaError, Operator<V>> {
  return inSpace('parseOperator', H, formula, options, (scope, chart) => {
    const entries = isByName(formula) ? readByName(scope, formula) : readForce(scope, formula, [])
    return operatorFromChart(chart, compileOperator(scope, entries))
  })
}

/** An element, such as a start: a formula in `i` or in `t`, a list, one for each variable, or one number for all. */
export function parseElement<V = Vector>(
  H: SpaceWithCoordinates<V>,
  formula: Formula | readonly Formula[] | FormulasByName,
  options: FormulaOptions = {},
): Either<FormulaError, V> {
  return inSpace('parseElement', H, formula, options, (scope, { restore }) =>
    restore(
      isByName(formula)
        ? constantsOf(scope, readByName(scope, formula))
        : readNumbers(scope, formula, [], scope.H.dimension),
    ),
  )
}

/** A function to minimise, with its gradient. */
export function parseObjective<V = Vector>(
  H: SpaceWithCoordinates<V>,
  formula: Formula,
  options: FormulaOptions = {},
): Either<FormulaError, Objective<V>> {
  return inSpace('parseObjective', H, formula, options, (scope, chart) => {
    const { value, gradient, bifunction } = compileObjective(scope, readScalar(scope, formula, []))
    return {
      value: chart.isTrivial ? (value as (x: unknown) => number) : (x: V) => value(chart.flatten(x)),
      gradient: operatorFromChart(chart, gradient),
      structure: structureFromChart(chart, bifunction.structure),
    }
  })
}

/** A bifunction for `equilibrium`, from a formula in `x` and `y`. */
export function parseBifunction<V = Vector>(
  H: SpaceWithCoordinates<V>,
  formula: Formula,
  options: FormulaOptions = {},
): Either<FormulaError, Bifunction<V>> {
  const compile = (scope: SpaceScope, chart: Chart<V>): Bifunction<V> =>
    bifunctionFromChart(chart, compileBifunction(scope, readScalar(scope, formula, [])).bifunction)
  return inSpace('parseBifunction', H, formula, options, compile, ['x', 'y'])
}

/** The bifunction of a game, for `equilibrium`. With shared constraints it gives the variational equilibrium. */
export function parseGame<V = Vector>(
  H: SpaceWithCoordinates<V>,
  players: readonly PlayerFormulas[],
  options: FormulaOptions = {},
): Either<FormulaError, Bifunction<V>> {
  return inSpace('parseGame', H, players, options, (scope, chart) =>
    bifunctionFromChart(chart, compileGame(scope, readPlayers(scope, players, [])).bifunction),
  )
}

/** The set where all the constraints hold. One that is shown not to be convex is refused. */
export function parseSet<V = Vector>(
  H: SpaceWithCoordinates<V>,
  constraints: string | readonly string[],
  options: FormulaOptions = {},
): Either<FormulaError, ConvexSet<V>> {
  return inSpace('parseSet', H, constraints, options, (scope) => {
    const builder = new SetBuilder(scope)
    if (typeof constraints === 'string') builder.addFormula(constraints, [])
    else for (const [k, constraint] of constraints.entries()) builder.addFormula(constraint, [k])
    return setFromChart('parseSet', H, () => builder.build())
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
