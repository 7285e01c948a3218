// The central path of a nonlinear inequality, linearised anew at each step.
import { chained } from '../linalg/blocks.js'
import { type Matrix, multiply, multiplyTransposed } from '../linalg/matrix.js'
import { combineMatrices, stackRows } from '../linalg/matrix-algebra.js'
import { clampInto, combineInto, type Vector } from '../linalg/vector.js'
import { CentralPath, type Linearisable } from './primal-dual/central-path.js'
import { limitsOf, measure, type PrimalDual, primalDual, saddleMatrix, vectors } from './primal-dual/kkt.js'
import { SaddleSystem } from './primal-dual/saddle-system.js'
import { unitsOf } from './primal-dual/units.js'
import type { SmoothInequality } from './smooth-constraints.js'

/** From this distance on, Newton's method on the sides is likely to converge. */
const nearEnd = 1e-6
/** At this distance, a limit that is still in doubt may be put on either side. */
const end = 1e-14

class SmoothConditions implements Linearisable {
  readonly isAffine = false
  readonly n: number
  readonly low: Vector
  readonly high: Vector
  /** The coordinates last evaluated, the gradients of all rows there, and the image. */
  private x!: Vector
  private gradients!: Matrix
  private image!: Vector

  constructor(private readonly problem: SmoothInequality) {
    const { n, low, high } = limitsOf(problem.linear)
    const count = problem.curves?.count ?? 0
    this.n = n
    this.low = chained([low, new Float64Array(count).fill(-Infinity)])
    this.high = chained([high, new Float64Array(count)])
  }

  evaluate(point: Vector, image: Vector): void {
    const { n, problem } = this
    const { linear, curves } = problem
    // Rounding alone can take a coordinate over its bound.
    const x = clampInto(new Float64Array(n), point, linear.lower, linear.upper)
    this.x = x
    this.image = image
    image.set(problem.F(x))
    this.gradients = curves ? stackRows(n, [linear.A, curves.jacobian(x)]) : linear.A
    if (point.length === n) return
    combineInto(image.subarray(0, n), 1, image, 1, multiplyTransposed(this.gradients, point.subarray(n)))
    multiply(linear.A, x, image.subarray(n))
    if (curves) image.set(curves.values(x), n + linear.A.rows)
  }

  derivative(point: Vector, terms: Vector): Matrix {
    const { n, low, high, x, problem } = this
    const J = problem.jacobian(x)
    const curvature = problem.curves?.hessian(x, point.slice(n + problem.linear.A.rows))
    const K = saddleMatrix(curvature ? combineMatrices(1, J, 1, curvature) : J, this.gradients)
    measure({ n, low, high, K, offset: this.image }, point, new Float64Array(point.length), terms)
    return K
  }
}

/**
 * Yields the point after each step, which costs one factorisation; `y` and `sides` cover the linear rows, then the
 * curves. Returns once the sides are clear, or when the steps make no more progress.
 */
export function* interiorPath(
  problem: SmoothInequality,
  start: Vector,
): Generator<PrimalDual & { readonly isNearEnd: boolean }, void> {
  const conditions = new SmoothConditions(problem)
  const { n, low, high } = conditions
  if (low.some((least, k) => least > high[k])) return
  const [point, image, terms] = vectors(3, low.length)
  clampInto(point.subarray(0, n), start, low, high)
  conditions.evaluate(point, image)
  const units = unitsOf({ n, low, high, K: conditions.derivative(point, terms), offset: image }, point)
  const system = new SaddleSystem(n, low.length)
  const path = new CentralPath(conditions, system, units, point)
  try {
    for (const _ of path.steps()) {
      const isNearEnd = path.distance <= nearEnd
      yield { ...primalDual(conditions, point, path.sides), isNearEnd }
      if (path.distance <= end || (isNearEnd && path.changes === 0)) return
    }
  } finally {
    system.release()
  }
}
