// An inequality that is left to iteration: its function, and the tests of whether that is a ball's, and convex.
import { countNonzeros, diagonalOf } from '../../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../../linalg/positive-definite.js'
import type { Vector } from '../../../linalg/vector.js'
import { noConstraints } from '../../../program/constraints.js'
import { describe } from '../../../set/description/conditions.js'
import type { Ball } from '../../../set/description/shape.js'
import { mostSeparate } from '../../../set/restate/in-metric.js'
import { euclidean } from '../../../space/coordinate-space.js'
import type { Operator } from '../../../space/operator/operator.js'
import { type Expr, workOf } from '../../graph/graph.js'
import { largestOf } from '../../graph/largest.js'
import { type Entries, itemsOf } from '../../graph/tables.js'
import { Scope, type SpaceScope } from '../../read/scope.js'
import { curvesDown, findBend } from '../../structure/convexity.js'
import type { Search } from '../../structure/search.js'
import { isPlainlyConvex, localised } from '../../structure/small-formula.js'
import { formOf } from '../bifunctions.js'
import { compileScalar, later } from '../compile.js'
import { compileOperator, gradientIn } from '../operator.js'
import { linearSet } from './linear-part.js'

export type Region = Pick<Search, 'set' | 'start'>

/** Coefficients that differ by this share, a few dozen roundings, are taken for one number. */
const coefficientRounding = 1e-14

/** Whether the coefficients are all one positive number. */
export function isUniform(coefficients: Vector): boolean {
  const [c] = coefficients
  return c > 0 && coefficients.every((each) => Math.abs(each - c) <= coefficientRounding * c)
}

/** e ≤ 0. It is compiled only if it is searched or projected on. */
export class CurvedPart {
  private readonly scalar = later(() => compileScalar(this.scope, this.e))
  readonly operator: () => Operator<Vector> = later(() =>
    compileOperator(this.scope, gradientIn(this.scope, this.e), this.e.degree === 2),
  )
  readonly value = (x: Vector): number => this.scalar()(x)
  readonly gradient = (x: Vector): Vector => this.operator()(x)
  readonly work: number

  constructor(
    private readonly scope: SpaceScope,
    private readonly e: Expr,
    /** How many such parts the constraint has entries for. */
    entries = 1,
  ) {
    this.work = entries * workOf([e])
  }

  /** A function whose gradient is c(x − centre) has balls for its sublevel sets. The radius is −1 if there is none. */
  asBall(): Ball<Vector> | undefined {
    const affine = this.e.degree === 2 && this.work >= this.scope.H.dimension && this.operator().affine
    if (!affine) return undefined
    const diagonal = diagonalOf(affine.matrix)
    const [c] = diagonal
    if (!isUniform(diagonal) || countNonzeros(affine.matrix) !== diagonal.length) return undefined
    const center = affine.offset.map((entry) => 0 - entry / c)
    const square = (-2 * this.value(center)) / c
    return { center, radius: square < 0 ? -1 : Math.sqrt(square) }
  }

  /** Whether it is shown not to be convex in the region. */
  bends(region: Region): boolean {
    if (isPlainlyConvex(this.e) || !this.mayBend(region)) return false
    const { affine } = this.operator()
    const hessian = affine && formOf(this.scope.H, affine.matrix)
    if (hessian && isPositiveSemidefinite(hessian)) return false
    return (
      curvesDown(hessian, region.set) || findBend({ ...region, work: this.work, functionAt: () => this }) !== undefined
    )
  }

  /** False if it names only some coordinates, and does not bend within the bounds of those. */
  private mayBend({ set, start }: Region): boolean {
    const small = localised(this.e)
    if (!small || small.size === this.scope.H.dimension) return true
    const H = euclidean(small.size)
    const part = new CurvedPart(new Scope(H, {}) as SpaceScope, small.local)
    const { lower, upper } = describe(set).linear
    const bounds = { ...noConstraints(small.size), lower: small.pick(lower), upper: small.pick(upper) }
    return part.bends({ set: linearSet(H, bounds), start: small.pick(start) })
  }
}

export function curvedParts(scope: SpaceScope, g: Entries): CurvedPart[] {
  return (g.length <= mostSeparate ? itemsOf(g) : [largestOf(g)]).map((e) => new CurvedPart(scope, e, g.length))
}
