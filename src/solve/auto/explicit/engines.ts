// The engines that work on the explicit conditions, with multipliers and a Jacobian. Units mean nothing to them.

import type { Matrix } from '../../../linalg/matrix.js'
import { scaleMatrix } from '../../../linalg/matrix-algebra.js'
import type { Vector } from '../../../linalg/vector.js'
import type { Guess, PrimalDual } from '../../../program/affine-inequality.js'
import { interiorPath } from '../../../program/interior-path.js'
import type { Explicit } from '../../linearise/coordinates.js'
import { balanceOf, type Station } from '../../linearise/optimality.js'
import { rayFrom } from '../../negative/ray.js'
import type { Refutation } from '../../run/course.js'
import type { Report, Reports } from '../report.js'
import type { Task } from '../task.js'
import { Newton } from './newton.js'
import { newtonOnMesh } from './on-mesh.js'
import { freeRows, orientation } from './orientation.js'

/** A linearised problem may be unbounded again and again where the true one is not, so few of its rays are followed. */
const mostRays = 2

export class ExplicitEngines<V> {
  /** Newton's steps have run out along a fading force. */
  wasMisled = false
  private rays = 0
  /** F is no gradient, so the rows of free unknowns are equations that may be turned round. */
  private readonly isEquations: boolean

  /** `context` adds to each report what other engines hold. */
  constructor(
    private readonly task: Task<V>,
    private readonly explicit: Explicit<V>,
    private readonly tolerance: number,
    private readonly context: () => Pick<Report<V>, 'best' | 'live'>,
  ) {
    this.isEquations = explicit.oracle.problem.bifunction.structure?.kind === 'linear'
  }

  /** Returns the evidence, if it finds that there is no solution. */
  *newton(guess: Guess, mayChase = false): Reports<V, Refutation<V> | undefined> {
    const { task, explicit, isEquations } = this
    const { problem, f } = explicit.oracle
    const isGradient = problem.bifunction.convexIn === 'all' && !task.extra
    const rise = isGradient ? (x: Vector, y: Vector): number => f.value(x, y) : undefined
    for (const step of new Newton(explicit.optimality, this.tolerance, { isEquations, mayChase, rise }).run(guess)) {
      if (!step) yield
      else if (step === 'fading') this.wasMisled = true
      else if ('weights' in step) return { weights: step.weights }
      else if (!('ray' in step)) yield this.report(step.point, step.misfit, step.isCandidate)
      else if (!task.extra && this.rays++ < mostRays) {
        const ray = rayFrom(task.oracle, task.oracle.project(explicit.from(guess.x)), explicit.from(step.ray))
        if (ray !== undefined) return { ray }
      }
    }
    return undefined
  }

  /** Does nothing unless the problem is on a mesh. `start` is at `from`, cut off at the bounds. */
  *onMesh(start: Station, from: Vector): Reports<V, void> {
    const { H, optimality } = this.explicit
    const { mesh, local, kind } = optimality.field
    // An affine problem under rows takes a single solve, which `newton` makes.
    if (!mesh || !local || optimality.conditions.curves || (kind === 'affine' && optimality.low.length > 0)) return
    for (const { point, length, isCandidate } of newtonOnMesh(H, mesh, optimality, { start, from }, this.tolerance))
      yield this.report(point, length, isCandidate)
  }

  /** Follows the interior path until it is clear which constraints bind, and leaves the rest to Newton's method. */
  *path(station: Station): Reports<V, Refutation<V> | undefined> {
    const { field, conditions } = this.explicit.optimality
    const signs = this.signsAt(station)
    let [at, rows] = [station.x, station.force]
    const F = (x: Vector): Vector => {
      ;[at, rows] = [x, field.rows(x)]
      return signs ? rows.map((row, j) => signs[j] * row) : rows
    }
    const first = field.jacobian(at, rows)?.matrix
    if (!first) return undefined
    let known = first
    const jacobian = (x: Vector): Matrix => {
      known = field.jacobian(x, x === at ? rows : field.rows(x))?.matrix ?? known
      return signs ? scaleMatrix(signs, known) : known
    }
    let last: PrimalDual | undefined
    for (const point of interiorPath({ ...conditions, F, jacobian }, station.x)) {
      last = point
      yield this.report(point, 1, false)
    }
    return last && (yield* this.newton(last))
  }

  private signsAt(station: Station): Vector | undefined {
    const { optimality } = this.explicit
    const { field, conditions } = optimality
    const isFree = this.isEquations ? freeRows(conditions, station) : undefined
    const J = isFree && field.jacobian(station.x, station.force)?.matrix
    return J && orientation(J, isFree, balanceOf(station, new Float64Array(station.levels.length), J, optimality))
  }

  private report(point: PrimalDual, misfit: number, isCandidate: boolean): Report<V> {
    const force = misfit <= this.tolerance ? 0 : Infinity
    const x = this.explicit.from(point.x)
    return { x, point, estimate: misfit, force, isProbe: false, isCandidate, ...this.context() }
  }
}
