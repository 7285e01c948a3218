// Objectives, bifunctions and games, with the structure that their formulas show.
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { combineMatrices, matrixProduct, scaleMatrix, toDense, transpose } from '../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import type { Vector } from '../../linalg/vector.js'
import type { Bifunction, Structure } from '../../problem/bifunction.js'
import { withKinks } from '../../problem/lifted/term.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { Operator } from '../../space/operator/operator.js'
import { jacobianAtZero } from '../calculus/affine.js'
import { OwnSlopes, type Player } from '../calculus/own-slopes.js'
import { addAll, load, multiply } from '../graph/algebra.js'
import { type Expr, X, Y } from '../graph/graph.js'
import { degreeOf, type Entries, expressionsOf, listOf, sumOver, withInput } from '../graph/tables.js'
import { type SpaceScope, unknownOf } from '../read/scope.js'
import { hasKinks } from '../structure/kinks.js'
import { compilePair, compileScalar, onDemand } from './compile.js'
import { liftFunction, liftGame } from './lifted.js'
import { compileOperator, gradientIn, riesz, spareEntries } from './operator.js'

/** A bifunction made from formulas. */
export interface Compiled {
  readonly bifunction: Bifunction<Vector>
  /** x ↦ ∇₂f(x,x), as a formula. */
  readonly slopes: Entries
  /** The constant Hessian of f(x,·), if it has one that is not positive semidefinite. */
  readonly indefinite?: Matrix
}

const halved = (A: Matrix): Matrix => scaleMatrix(new Float64Array(A.rows).fill(0.5), A)

/** The Hessian on coordinates of a function whose gradient in H has the Jacobian J. */
export function formOf({ metric }: CoordinateSpace, J: Matrix): Matrix {
  const form = metric.kind === 'gram' ? matrixProduct(metric.matrix, J) : scaleMatrix(metric.weights, J)
  return combineMatrices(0.5, form, 0.5, transpose(form))
}

/** The structure of a smooth bifunction whose subgradient has the constant Jacobian J in y, if J is given. */
export function structureOf(
  H: CoordinateSpace,
  F: Operator<Vector>,
  J: Matrix | undefined,
): { readonly structure: Structure<Vector>; readonly indefinite?: Matrix } {
  if (!J || !F.affine) return { structure: { kind: 'smooth', F } }
  if (J.values.every((value) => value === 0)) return { structure: { kind: 'linear', F } }
  const hessian = formOf(H, J)
  if (!isPositiveSemidefinite(hessian)) return { structure: { kind: 'smooth', F }, indefinite: hessian }
  return { structure: { kind: 'quadratic', F, Q: halved(J), hessian } }
}

/** f(x,y) = g(y) − g(x) */
export function compileObjective(
  scope: SpaceScope,
  g: Expr,
): Compiled & { value: (x: Vector) => number; gradient: Operator<Vector> } {
  const scalar = compileScalar(scope, g)
  const value = (x: Vector): number => scalar(x)
  const slopes = gradientIn(scope, g)
  const gradient = compileOperator(scope, slopes)
  const lifted = hasKinks(g, X) ? onDemand(() => liftFunction(scope, g, X)) : undefined
  const { structure, indefinite } = lifted
    ? { structure: undefined, indefinite: undefined }
    : structureOf(scope.H, gradient, gradient.affine?.matrix)
  const bifunction: Bifunction<Vector> = {
    value: (x, y) => value(y) - value(x),
    subgradient: withKinks((_x: Vector, y: Vector) => gradient(y), lifted),
    structure,
    operator: gradient,
    convexIn: 'all',
  }
  return { bifunction, slopes, indefinite, value, gradient: withKinks(gradient, lifted) }
}

export function compileBifunction(scope: SpaceScope, f: Expr): Compiled {
  const subgradient = gradientIn(scope, f, Y)
  const slopes = withInput(subgradient, Y, unknownOf(scope))
  const F = compileOperator(scope, slopes)
  const lifted = hasKinks(f, Y) ? onDemand(() => liftFunction(scope, f, Y)) : undefined
  const plain = {
    value: compileScalar(scope, f),
    subgradient: withKinks(compilePair(scope, subgradient), lifted),
    operator: F,
  }
  if (lifted) return { bifunction: plain, slopes }
  if (expressionsOf(subgradient).every((e) => (e.inputs & Y) === 0)) {
    return { bifunction: { ...plain, structure: { kind: 'linear', F } }, slopes }
  }
  const J =
    degreeOf(subgradient) <= 1 ? jacobianAtZero(subgradient, unknownOf(scope, Y), spareEntries(scope)) : undefined
  const { structure, indefinite } = structureOf(scope.H, F, J)
  return { bifunction: { ...plain, structure }, slopes, indefinite }
}

/** x, with one player's controls taken from y. */
export function deviation(x: Vector, y: Vector, controls: readonly number[]): Vector {
  const mixed = x.slice()
  for (const k of controls) mixed[k] = y[k]
  return mixed
}

/** The entries of J that join two controls of one player. */
function ownBlocks(J: Matrix, owners: Vector): Matrix {
  const blocks = assemble(J.rows, J.columns, (put) =>
    forEachEntry(J, (i, j, value) => owners[i] === owners[j] && put(i, j, value)),
  )
  return J.kind === 'dense' ? toDense(blocks) : blocks
}

/** The second derivative of each cost at x, along its own player's part of the direction y. */
export function compileOwnCurvatures(scope: SpaceScope, players: readonly Player[]): (x: Vector, y: Vector) => Vector {
  const own = new OwnSlopes(unknownOf(scope), players)
  const along = (e: Expr, p: number): Expr =>
    addAll(
      own.partsOf(e, p).map(({ at, value, over }) => sumOver(over, multiply(value, load(unknownOf(scope, Y), at)))),
    )
  return compilePair(scope, listOf(players.map(({ cost }, p) => along(along(cost, p), p))))
}

export interface CompiledGame extends Compiled {
  readonly formulas: readonly Player[]
  readonly costs: readonly ((x: Vector) => number)[]
}

/** The Nikaido–Isoda bifunction Σ θₚ(yₚ, x₋ₚ) − θₚ(x). The metric is diagonal. */
export function compileGame(scope: SpaceScope, players: readonly Player[]): CompiledGame {
  const { H } = scope
  const own = new OwnSlopes(unknownOf(scope), players)
  const slopes = riesz(H.metric, own.all())
  const F = compileOperator(scope, slopes)
  const costs = players.map(({ cost }) => compileScalar(scope, cost))
  const lifted = players.some(({ cost }) => hasKinks(cost, X)) ? onDemand(() => liftGame(scope, players)) : undefined
  const plain: Bifunction<Vector> = {
    value: (x, y) =>
      players.reduce((sum, { controls }, p) => sum + (costs[p](deviation(x, y, controls)) - costs[p](x)), 0),
    subgradient: withKinks((x: Vector, y: Vector) => {
      const out = new Float64Array(H.dimension)
      for (const { controls } of players) {
        const force = F(deviation(x, y, controls))
        for (const k of controls) out[k] = force[k]
      }
      return out
    }, lifted),
    operator: F,
    convexIn: players.map(({ controls }) => controls),
  }
  if (lifted) return { bifunction: plain, slopes, costs, formulas: players }
  const { structure, indefinite } = structureOf(H, F, F.affine && ownBlocks(F.affine.matrix, own.owners))
  return { bifunction: { ...plain, structure }, slopes, indefinite, costs, formulas: players }
}
