// The key that states the problem.
import { type Matrix, multiply, noEntries } from '../../linalg/matrix.js'
import { combineMatrices, scaleMatrix, transpose } from '../../linalg/matrix-algebra.js'
import { dot, type Vector } from '../../linalg/vector.js'
import { type Bifunction, linearBifunction, quadraticBifunction } from '../../problem/bifunction.js'
import { equations, type Problem } from '../../problem/problem.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { affineOperator } from '../../space/operator/affine-operator.js'
import { compileBifunction, compileObjective, structureOf } from '../../symbolic/compile/bifunctions.js'
import type { SetBuilder } from '../../symbolic/compile/set/builder.js'
import { refuse, within } from '../../symbolic/fault.js'
import { call, load, negate } from '../../symbolic/graph/algebra.js'
import { constant, type Expr, Y } from '../../symbolic/graph/graph.js'
import { type Entries, listOf } from '../../symbolic/graph/tables.js'
import { type Formula, unknownOf } from '../../symbolic/read/scope.js'
import { readNumber, readScalar } from '../../symbolic/read/shapes.js'
import { splitAbsolute } from '../../symbolic/structure/kinks.js'
import type { Context } from '../context.js'
import type { ProblemFile } from '../format/format.js'
import type { LoadedPlayer } from '../loaded.js'
import { bentInY, requireZeroDiagonal } from './assumptions.js'
import { type Force, readConditions, readEquations, readOperator } from './force.js'
import { fromPlayers } from './game.js'
import { unmetEquations } from './remarks.js'
import type { Stake } from './stakes.js'

export interface Statement {
  readonly bifunction: Bifunction<Vector>
  /** What to search when a value is not finite. */
  readonly formulas: readonly Entries[]
  /** Σ absolute[k] · |xₖ| was taken out of the bifunction, to become a penalty. */
  readonly absolute?: Vector
  /** The function to minimise, without that sum. */
  readonly objective?: (x: Vector) => number
  readonly players?: readonly LoadedPlayer[]
  /** Adds what the statement has to say of the set. */
  readonly addConstraints?: (builder: SetBuilder) => void
  /** The functions that are shown not to be convex on the set. It refuses what is no equilibrium problem at all. */
  readonly bent?: (set: ConvexSet<Vector>) => readonly Stake[]
  /** Turns the equilibrium problem on the set into the one that is meant. */
  readonly finish?: (problem: Problem<Vector>) => Problem<Vector>
  readonly remarks?: (set: ConvexSet<Vector>, x: Vector) => string[]
}

/** The keys that can state a problem, and the kind of problem that each states. */
export const kinds = {
  operator: 'operator',
  conditions: 'operator',
  equations: 'operator',
  bifunction: 'bifunction',
  minimize: 'minimize',
  maximize: 'minimize',
  players: 'players',
  fixedPoints: 'fixedPoints',
} as const

/** Beside another key, `fixedPoints` only adds to the problem. */
export function keyOf(file: ProblemFile): keyof typeof kinds {
  const all = (Object.keys(kinds) as (keyof typeof kinds)[]).filter((each) => each !== 'fixedPoints')
  const [key, second] = all.filter((each) => file[each] !== undefined)
  if (second) refuse(`a file states one problem, but this has both ${key} and ${second}`, [second])
  if (!key && !file.fixedPoints) refuse(`the file states no problem; give ${all.join(', ')} or fixedPoints`)
  return key ?? 'fixedPoints'
}

type Goal = 'minimize' | 'maximize'

function fromQuadratic(
  context: Context,
  source: Exclude<ProblemFile[Goal], Formula | undefined>,
  goal: Goal,
): Statement {
  const { scope, sources } = context
  const { H } = scope
  const given: Matrix =
    source.hessian === undefined
      ? noEntries(H.dimension, H.dimension)
      : sources.square(scope, source.hessian, [goal, 'hessian'])
  const sign = goal === 'minimize' ? 1 : -1
  const hessian = combineMatrices(sign / 2, given, sign / 2, transpose(given))
  const linear = sources.vector(scope, source.linear ?? 0, [goal, 'linear']).map((entry) => sign * entry)
  const offset = sign * readNumber(scope, source.constant ?? 0, [goal, 'constant'])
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
  const objective = (x: Vector): number => dot(x, multiply(hessian, x)) / 2 + dot(linear, x) + offset
  return {
    bifunction,
    formulas: [],
    objective,
    bent: (set) => bentInY(context, set, { bifunction, indefinite, slopes: listOf([]) }, goal, objective),
  }
}

function fromObjective(context: Context, source: Formula, goal: Goal, maySplit: boolean): Statement {
  const { scope } = context
  const stated = readScalar(scope, source, [goal])
  const g = goal === 'minimize' ? stated : negate(stated)
  const split = maySplit ? splitAbsolute(g, unknownOf(scope), () => constant(0)) : undefined
  const compiled = compileObjective(scope, split?.rest ?? g)
  return {
    bifunction: compiled.bifunction,
    formulas: [listOf([g]), compiled.slopes],
    absolute: split?.weights,
    objective: compiled.value,
    bent: (set) => bentInY(context, set, compiled, goal, compiled.value),
  }
}

function fromBifunction(
  context: Context,
  source: NonNullable<ProblemFile['bifunction']>,
  maySplit: boolean,
): Statement {
  const { scope, sources } = context
  if (typeof source === 'object') {
    const [P, Q] = (['P', 'Q'] as const).map((key) => sources.square(scope, source[key], ['bifunction', key]))
    const q = sources.vector(scope, source.q ?? 0, ['bifunction', 'q'])
    return { bifunction: within(['bifunction', 'Q'], () => quadraticBifunction(scope.H, { P, Q, q })), formulas: [] }
  }
  const f = readScalar(scope, source, ['bifunction'])
  const atX = (at: Expr): Expr => call('abs', load(unknownOf(scope), at))
  const split = maySplit ? splitAbsolute(f, unknownOf(scope, Y), atX) : undefined
  const compiled = compileBifunction(scope, split?.rest ?? f)
  const bent = (set: ConvexSet<Vector>): Stake[] => {
    requireZeroDiagonal(context, set, compiled.bifunction)
    return bentInY(context, set, compiled, 'bifunction')
  }
  return { bifunction: compiled.bifunction, formulas: [listOf([f]), compiled.slopes], absolute: split?.weights, bent }
}

function fromForce({ scope }: Context, force: Force): Statement {
  const { F, formulas } = force
  return {
    bifunction: linearBifunction(scope.H, F),
    formulas,
    remarks: (set, x) => unmetEquations(scope, force, set, x),
  }
}

/** `maySplit` says whether absolute values may be taken out, to become a penalty. */
export function readStatement(context: Context, file: ProblemFile, maySplit: boolean): Statement {
  const { operator = 0, bifunction, minimize, maximize, conditions, players, penalty } = file
  const [objective, goal] = maximize === undefined ? [minimize, 'minimize' as const] : [maximize, 'maximize' as const]
  if (players) return fromPlayers(context, players, maySplit)
  if (bifunction !== undefined) return fromBifunction(context, bifunction, maySplit)
  if (typeof objective === 'object') return fromQuadratic(context, objective, goal)
  if (objective !== undefined) return fromObjective(context, objective, goal, maySplit)
  if (file.equations === undefined)
    return fromForce(context, conditions ? readConditions(context, conditions) : readOperator(context, operator))
  if (penalty) refuse('equations take no penalty', ['penalty'])
  const force = readEquations(context, file.equations)
  return { ...fromForce(context, force), finish: ({ space, set }) => equations(space, force.F, set) }
}
