// The search for a root: from each start, Newton's steps, and those of least squares where they fail.

import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { covector } from '../../space/coordinate-space.js'
import { type Reports, reportOf } from '../auto/report.js'
import { dearJacobian } from '../linearise/field.js'
import { krylovLimit } from '../linearise/gmres.js'
import { lastResort, type Units, unitsOf } from '../linearise/sizes.js'
import type { RootCertifier } from './certifier.js'
import { descend, lengthIn, type Reached } from './descent.js'
import { krylovDescent, pointAt } from './krylov.js'
import { leastSquares } from './least-squares.js'
import { newtonSteps } from './newton.js'
import { alongKnown, furtherStarts } from './restarts.js'
import type { Point, RootSystem } from './system.js'

/** The search from one start. */
export type Attempt<V> = Reports<V, void>

/** Random starts tell less, and cost more, the more unknowns there are: their number times that is at most the third. */
const [mostRestarts, fewestRestarts, restartBudget] = [90, 2, 3000]
/** No further start is made after this many steps in all, as on a long way out along a residual that only fades. */
const stepBudget = 5000
/** Without coordinates the starts lie in the span of a few known directions, which fewer of them cover. */
const restartsInNorm = 20

function* attemptsInNorm<V>(oracle: OpenProblem<V>, from: V, tolerance: number): Generator<Attempt<V>, void> {
  const H = oracle.space
  const centre = oracle.project(from)
  let best: Point<V> | undefined
  function* attempt(start: Point<V>): Attempt<V> {
    best ??= start
    for (const reached of krylovDescent(oracle, start, krylovLimit(undefined), tolerance)) {
      if (H.norm(reached.value) < H.norm(best.value)) best = reached
      yield { ...reportOf(reached.x, reached.misfit, reached.isCandidate), best: best.x }
    }
  }
  const first = pointAt(oracle, centre)
  if (first) yield attempt(first)
  const directions = (): V[] => [centre, ...[first, best].flatMap((point) => (point ? [point.x, point.value] : []))]
  for (const x of alongKnown(H, centre, directions, restartsInNorm)) {
    const start = pointAt(oracle, x)
    if (start) yield attempt(start)
  }
}

function* attemptsOn<V>(system: RootSystem<V>, from: V, tolerance: number): Generator<Attempt<V>, void> {
  const { field, linear } = system
  const n = system.H.dimension
  let best: Point | undefined
  let steps = 0
  /** Those of the first start, so that all points are compared alike. */
  let units: Units | undefined
  const fitted = ({ x, value }: Point): Units | undefined => {
    const J = field.cost(x, value) <= dearJacobian ? field.jacobian(x, value)?.matrix : undefined
    return J && unitsOf(J, x, value)
  }
  function* descents(start: Point): Generator<Reached, void> {
    const cost = field.cost(start.x, start.value)
    if (cost > dearJacobian) {
      const [value, products] = [system.H.riesz(start.value), krylovLimit(n, cost)]
      for (const reached of krylovDescent(system.oracle, { ...start, value }, products, tolerance))
        yield { ...reached, value: covector(system.H, reached.value) }
    }
    if (cost < Infinity)
      for (const stepper of [newtonSteps, leastSquares]) yield* descend(system, start, stepper(system), tolerance)
  }
  function* attempt(start: Point): Attempt<V> {
    units ??= fitted(start)
    const terms = units?.terms ?? new Float64Array(n)
    best ??= start
    for (const reached of descents(start)) {
      steps++
      if (lengthIn(terms, reached.value) < lengthIn(terms, best.value)) best = reached
      yield { ...reportOf(system.from(reached.x), reached.misfit, reached.isCandidate), best: system.from(best.x) }
    }
  }
  const given = system.to(from).slice()
  const first = system.at(given)
  if (first) yield attempt(first)
  // The squared residual of affine equations is convex, so no start is better than another.
  if (first && field.kind === 'affine') return
  const centre = first?.x ?? system.oracle.project(given)
  const stated = centre.map(lastResort)
  const scales = (): Vector[] => [stated, (best && fitted(best)?.sizes) ?? stated]
  const count = Math.max(fewestRestarts, Math.min(mostRestarts, Math.floor(restartBudget / n)))
  let made = 0
  for (const x of furtherStarts(centre, linear, scales, mostRestarts)) {
    const start = system.at(x)
    if (start) yield attempt(start)
    if ((start && ++made >= count) || steps > stepBudget) return
  }
}

/** The attempts from `from` and then from further starts, less those at which F is undefined. */
export function attemptsFrom<V>(certifier: RootCertifier<V>, from: V, tolerance: number): Generator<Attempt<V>, void> {
  const system = certifier.system()
  return system ? attemptsOn(system, from, tolerance) : attemptsInNorm(certifier.oracle, from, tolerance)
}
