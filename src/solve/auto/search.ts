// The rule by which `auto` chooses among its engines.
import { clampInto, type Vector } from '../../linalg/vector.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import { once } from '../../space/memo.js'
import type { Explicit } from '../linearise/coordinates.js'
import type { Field } from '../linearise/field.js'
import type { Optimality, Station } from '../linearise/optimality.js'
import { roundingLevel } from '../linearise/rounding.js'
import { rayFrom } from '../negative/ray.js'
import type { Refutation } from '../run/course.js'
import { ExplicitEngines } from './explicit/engines.js'
import { type AtRest, type Goal, ProjectingEngines } from './projecting/engines.js'
import { merit, type Trial } from './projecting/trial.js'
import type { Reports } from './report.js'
import type { Task } from './task.js'

/** A Jacobian that costs more evaluations than this is dear. */
const cheapJacobian = 16
/** From this many unknowns and constraints on, factorisations are the main cost of a run. */
const large = 500
/** The trials in a row that may fail to halve the residual: in Anderson's first try, in its later turns, and in Newton's. */
const [briefPatience, andersonPatience, newtonPatience] = [8, 30, 15]
/** Newton's patience grows by this share with each round. */
const patienceGrowth = 1 / 4
/** The rounds without progress, each twice as long as the last, after which the search gives up. */
const mostIdleRounds = 7
/** From this round on, Newton's steps may run against the force, to reach a solution that repels. */
const chasingRound = 2
/** Before this round Krylov steps stand in for a Jacobian that takes a product for each column: a whole run costs less. */
const dearRound = 3
/** The least work of the plain run in a round, in evaluations. */
const plainShare = 100
/** Cheap steps have harmed a row if they have made it this many times larger. */
const harm = 1e3

function isEachNear(x: Vector, y: Vector, share: number): boolean {
  for (let j = 0; j < x.length; j++) if (Math.abs(x[j] - y[j]) > share * Math.abs(x[j])) return false
  return true
}

/** What the order of the engines depends on. */
type Shape = Readonly<Record<'isBox' | 'hasLimits' | 'isCurved' | 'isLarge', boolean>>

function shapeOf({ field, conditions: { linear, curves }, low }: Optimality): Shape {
  const { lower, upper } = linear
  return {
    isBox: low.length === 0,
    hasLimits: low.length > 0 || lower.some((least, j) => least > -Infinity || upper[j] < Infinity),
    isCurved: field.kind !== 'affine' || curves !== undefined,
    isLarge: lower.length + low.length > large,
  }
}

/** Against a projection. On a mesh that costs as much as a Newton step, but a callback is likely to be well conditioned. */
function areFactorsDear({ kind, mesh }: Field, { isBox, isLarge, isCurved }: Shape, cost: () => number): boolean {
  if (mesh ? kind === 'callback' : isBox && isLarge && isCurved) return true
  return (isBox || kind === 'callback') && cost() > cheapJacobian
}

/** x, cut off at the bounds. */
function stationAt<V>({ optimality, to }: Explicit<V>, x: V | undefined): Station | undefined {
  const { lower, upper } = optimality.conditions.linear
  const point = x === undefined ? undefined : to(x).slice()
  return point && optimality.at(clampInto(point, point, lower, upper))
}

/** Cheap steps see only the largest rows. Their point is a better start only if they have harmed none of the others. */
function newtonStarts(cold: Station, warm: Station | undefined, { isCurved }: Shape): Station[] {
  if (!warm || !isCurved) return [warm ?? cold]
  const isHarmed = (row: number, j: number): boolean => Math.abs(row) > harm * (Math.abs(cold.force[j]) || Infinity)
  return warm.force.some(isHarmed) ? [cold] : [warm, cold]
}

/**
 * The engines take their turns in this order, until one finds a solution or evidence that there is none.
 *
 * 1. Newton in norm, for functions in H¹ or H¹₀: between bounds, by multigrid.
 * 2. Anderson, briefly, where factors are dear and a projection is not.
 * 3. Newton on the explicit conditions, and the interior path. In a large nonlinear problem the path goes first.
 * 4. Rounds of Anderson, Newton, and half as much work in plain extragradient steps. These never take over another
 *    engine's point, so they converge whenever the problem is pseudomonotone, and every other round starts from them.
 */
export class Search<V> {
  /** Undefined if F is undefined at the start. Making them costs a projection, so it waits until they are needed. */
  private readonly projecting: () => ProjectingEngines<V> | undefined
  private begun: ProjectingEngines<V> | undefined
  private readonly explicit: Explicit<V> | undefined
  private readonly engines: ExplicitEngines<V> | undefined

  /** `begin` gives the first trial, at the point of C that stands for `from`. */
  constructor(
    private readonly task: Task<V>,
    private readonly from: V,
    begin: () => Trial<V> | undefined,
    private readonly goal: Goal,
  ) {
    this.projecting = once(() => {
      const start = begin()
      this.begun = start && new ProjectingEngines(task, start, goal)
      return this.begun
    })
    this.explicit = task.explicit()
    const context = (): { best?: V; live: unknown } => ({ best: this.begun?.best.x, live: this.begun?.live })
    this.engines = this.explicit ? new ExplicitEngines(task, this.explicit, goal.error, context) : undefined
  }

  *run(): Reports<V> {
    const refutation = this.explicit && this.engines && (yield* this.opening(this.explicit, this.engines))
    if (refutation) return refutation
    const projecting = this.projecting()
    return projecting ? yield* this.rounds(projecting) : 'undefined'
  }

  private *opening(explicit: Explicit<V>, engines: ExplicitEngines<V>): Reports<V, Refutation<V> | undefined> {
    const { field } = explicit.optimality
    const shape = shapeOf(explicit.optimality)
    // A callback need be defined only in C, so it starts there.
    const stated = field.kind !== 'callback' || shape.isBox ? stationAt(explicit, this.from) : undefined
    const station = stated ?? stationAt(explicit, this.projecting()?.start.x)
    if (!station) return undefined
    yield* engines.onMesh(station, explicit.to(this.from))
    const cost = (): number => field.cost(station.x, station.force)
    const projecting = areFactorsDear(field, shape, cost) ? this.projecting() : undefined
    if (projecting) yield* projecting.anderson(0, briefPatience, this.restTest(explicit))
    if (cost() === Infinity || (shape.isBox && field.isDear)) return undefined
    const starts = newtonStarts(station, stationAt(explicit, projecting?.lead.x), shape)
    const turns = starts.map(({ x }) => engines.newton({ x }))
    const isCallback = field.kind === 'callback'
    if (shape.isCurved && shape.hasLimits && (!isCallback || cost() <= cheapJacobian))
      turns.splice(shape.isLarge && !isCallback ? 0 : turns.length, 0, engines.path(station))
    for (const turn of turns) {
      const refutation = yield* turn
      if (refutation || engines.wasMisled) return refutation
    }
    return undefined
  }

  /** The certificate judges each unknown by its own size. Where it costs many cheap steps, they wait until each is at rest. */
  private restTest({ optimality: { field }, to }: Explicit<V>): AtRest<V> | undefined {
    if (field.kind === 'callback' || field.isDear) return undefined
    const view = (x: V): Vector => (isCoordinateSpace(this.task.oracle.space) ? (x as Vector) : to(x))
    return (x, before) => isEachNear(view(x), view(before), this.goal.error)
  }

  private *rounds(projecting: ProjectingEngines<V>): Reports<V> {
    const { oracle } = this.task
    const { start, plainRun } = projecting
    yield* projecting.offerBest()
    for (let round = 0, idle = 0; idle < mostIdleRounds && !projecting.hasRunAway; round++) {
      const [bestBefore, plainBefore, countBefore] = [merit(projecting.best), merit(plainRun.trial), oracle.f.count]
      const effort = 2 ** idle
      projecting.lead = round % 2 === 1 ? plainRun.trial : projecting.best
      yield* projecting.anderson(round, andersonPatience * effort)
      const refutation = yield* this.newton(projecting, round)
      if (refutation) return refutation
      yield* projecting.offerBest()
      yield* projecting.plain(Math.max(plainShare * effort, (oracle.f.count - countBefore) / 2))
      const { best } = projecting
      const isAtRounding = best.length <= roundingLevel * best.size
      const hasGained = merit(best) < bestBefore / 2 || (!isAtRounding && merit(plainRun.trial) < plainBefore / 2)
      idle += hasGained ? 0 : isAtRounding ? 2 : 1
    }
    const { hasRunAway, farthest } = projecting
    const ray = this.task.extra ? undefined : rayFrom(oracle, start.x, oracle.space.subtract(farthest.x, start.x))
    if (ray !== undefined) return { ray }
    if (!hasRunAway) return 'stalled'
    // What drives the iterates off may be a solution that repels them.
    projecting.recall()
    yield* projecting.newtonKrylov(0, newtonPatience, true)
    return 'ran away'
  }

  /** The two forms of Newton's method fail in different places, so Krylov steps get every third turn. */
  private *newton(projecting: ProjectingEngines<V>, round: number): Reports<V, Refutation<V> | undefined> {
    const { explicit, engines } = this
    const mayChase = round >= chasingRound
    const x = round % 3 === 2 || projecting.hasRunAway ? undefined : explicit?.to(projecting.lead.x)
    const station = x && explicit?.optimality.at(x)
    const isEarly = round < dearRound && explicit?.optimality.field.isDear
    if (station && engines && explicit && !isEarly && explicit.optimality.field.cost(x, station.force) < Infinity)
      return yield* engines.newton({ x }, mayChase)
    yield* projecting.newtonKrylov(round, newtonPatience * (1 + patienceGrowth * round), mayChase)
    return undefined
  }
}
