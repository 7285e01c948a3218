// The key that states the problem: operator, bifunction, minimize or players.
import { assemble, type Matrix, multiply } from '../linalg/matrix.js'
import { combineMatrices, scaleMatrix, transpose } from '../linalg/matrix-algebra.js'
import { dot, type Vector } from '../linalg/vector.js'
import { type Bifunction, linearBifunction, quadraticBifunction } from '../problem/bifunction.js'
import type { ConvexSet } from '../set/convex-set.js'
import { affineOperator } from '../space/operator/affine-operator.js'
import type { Operator } from '../space/operator/operator.js'
import { compileBifunction, compileGame, compileObjective, structureOf } from '../symbolic/compile/bifunctions.js'
import {
  compileOperator,
  compileScalar,
  readNumber,
  readScalar,
  readVector,
  unknownOf,
} from '../symbolic/compile/compile.js'
import { type Path, within } from '../symbolic/fault.js'
import { call, load } from '../symbolic/graph/algebra.js'
import { constant, type Expr, Y } from '../symbolic/graph/graph.js'
import { type Entries, listOf } from '../symbolic/graph/tables.js'
import { readPlayers } from '../symbolic/read/players.js'
import type { Formula } from '../symbolic/read/scope.js'
import { splitAbsolute } from '../symbolic/structure/kinks.js'
import { requireConvexCosts, requireConvexInY, requireZeroDiagonal } from './assumptions.js'
import type { OperatorSource, ProblemFile } from './format.js'
import type { LoadedPlayer } from './loaded.js'
import type { Context } from './sets.js'

export interface Statement {
  readonly bifunction: Bifunction<Vector>
  /** What to search when a value is not finite. */
  readonly formulas: readonly Entries[]
  /** Σ absolute[k] · |xₖ| was taken out of the bifunction, to become a penalty. */
  readonly absolute?: Vector
  /** Without that sum. */
  readonly objective?: (x: Vector) => number
  readonly players?: readonly LoadedPlayer[]
  /** Refuses what is shown to be no equilibrium problem on the set. */
  readonly check?: (set: ConvexSet<Vector>) => void
}

export function readOperator(
  { scope, sources }: Context,
  source: OperatorSource,
  path: Path,
): { F: Operator<Vector>; formulas: Entries[] } {
  if (typeof source !== 'object' || !('matrix' in source)) {
    const entries = readVector(scope, source, path)
    return { F: within(path, () => compileOperator(scope, entries)), formulas: [entries] }
  }
  const matrix = sources.square(scope, source.matrix, [...path, 'matrix'])
  const offset = sources.vector(scope, source.offset ?? 0, [...path, 'offset'])
  return { F: affineOperator(scope.H, { matrix, offset }), formulas: [] }
}

function fromQuadratic(context: Context, source: Exclude<ProblemFile['minimize'], Formula | undefined>): Statement {
  const { scope, sources } = context
  const { H } = scope
  const given: Matrix =
    source.hessian === undefined
      ? assemble(H.dimension, H.dimension, () => {})
      : sources.square(scope, source.hessian, ['minimize', 'hessian'])
  const hessian = combineMatrices(0.5, given, 0.5, transpose(given))
  const linear = sources.vector(scope, source.linear ?? 0, ['minimize', 'linear'])
  const offset = readNumber(scope, source.constant ?? 0, ['minimize', 'constant'])
  const matrix = H.metric.kind === 'identity' ? hessian : scaleMatrix(H.riesz(H.vector(1)), hessian)
  const F = affineOperator(H, { matrix, offset: H.riesz(linear) })
  const { structure, indefinite } = structureOf(H, F, matrix)
  const bifunction: Bifunction<Vector> = {
    value: (x, y) => H.inner(F(H.combine(0.5, x, 0.5, y)), H.subtract(y, x)),
    subgradient: (_x, y) => F(y),
    structure,
    operator: F,
    convexIn: 'all',
  }
  return {
    bifunction,
    formulas: [],
    objective: (x) => dot(x, multiply(hessian, x)) / 2 + dot(linear, x) + offset,
    check: (set) => requireConvexInY(context, set, { bifunction, indefinite, slopes: listOf([]) }, 'the objective'),
  }
}

function fromObjective(context: Context, source: Formula, splits: boolean): Statement {
  const { scope } = context
  const g = readScalar(scope, source, ['minimize'])
  const split = splits ? splitAbsolute(g, unknownOf(scope), () => constant(0)) : undefined
  const compiled = compileObjective(scope, split?.rest ?? g)
  return {
    bifunction: compiled.bifunction,
    formulas: [listOf([g]), compiled.slopes],
    absolute: split?.weights,
    objective: compiled.value,
    check: (set) => requireConvexInY(context, set, compiled, 'the objective'),
  }
}

function fromBifunction(context: Context, source: NonNullable<ProblemFile['bifunction']>, splits: boolean): Statement {
  const { scope, sources } = context
  if (typeof source === 'object') {
    const [P, Q] = (['P', 'Q'] as const).map((key) => sources.square(scope, source[key], ['bifunction', key]))
    const q = sources.vector(scope, source.q ?? 0, ['bifunction', 'q'])
    return { bifunction: within(['bifunction', 'Q'], () => quadraticBifunction(scope.H, { P, Q, q })), formulas: [] }
  }
  const f = readScalar(scope, source, ['bifunction'])
  const atX = (at: Expr): Expr => call('abs', load(unknownOf(scope), at))
  const split = splits ? splitAbsolute(f, unknownOf(scope, Y), atX) : undefined
  const compiled = compileBifunction(scope, split?.rest ?? f)
  const check = (set: ConvexSet<Vector>): void => {
    requireZeroDiagonal(context, set, compiled.bifunction)
    requireConvexInY(context, set, compiled, 'f(x, ·)')
  }
  return { bifunction: compiled.bifunction, formulas: [listOf([f]), compiled.slopes], absolute: split?.weights, check }
}

function fromPlayers(context: Context, sources: NonNullable<ProblemFile['players']>, splits: boolean): Statement {
  const { scope } = context
  const stated = readPlayers(scope, sources, ['players'])
  const absolute = new Float64Array(scope.H.dimension)
  const smooth = stated.map(({ controls, cost }) => {
    const split = splits ? splitAbsolute(cost, unknownOf(scope), () => constant(0)) : undefined
    for (const k of controls) absolute[k] = split?.weights[k] ?? 0
    return { controls, cost: split?.rest ?? cost }
  })
  const game = compileGame(scope, smooth)
  const players = stated.map(({ controls, cost }, p): LoadedPlayer => {
    const { name = `player ${p + 1}`, payoff } = sources[p]
    const value = cost === smooth[p].cost ? game.costs[p] : compileScalar(scope, cost)
    return payoff === undefined
      ? { name, controls, kind: 'cost', value: (x) => value(x) }
      : { name, controls, kind: 'payoff', value: (x) => 0 - value(x) }
  })
  return {
    bifunction: game.bifunction,
    formulas: [listOf(stated.map(({ cost }) => cost)), game.slopes],
    absolute: absolute.some((weight) => weight > 0) ? absolute : undefined,
    players,
    check: (set) => requireConvexCosts(context, set, game, players),
  }
}

export function readStatement(context: Context, file: ProblemFile): Statement {
  const { operator = 0, bifunction, minimize, players, penalty } = file
  // A problem has one penalty, and only ℓ¹ terms add up to one.
  const splits = penalty === undefined || penalty.l1 !== undefined
  if (players) return fromPlayers(context, players, splits)
  if (bifunction !== undefined) return fromBifunction(context, bifunction, splits)
  if (typeof minimize === 'object') return fromQuadratic(context, minimize)
  if (minimize !== undefined) return fromObjective(context, minimize, splits)
  const { F, formulas } = readOperator(context, operator, ['operator'])
  return { bifunction: linearBifunction(context.scope.H, F), formulas }
}
