// Chooses how the prox step of a bifunction is taken.
import { risingRoot } from '../../linalg/root.js'
import type { Vector } from '../../linalg/vector.js'
import type { ConvexSet } from '../../set/convex-set.js'
import type { Resolvent } from '../../set/projection/cut.js'
import { isCoordinateSpace } from '../../space/coordinate-space.js'
import { type HilbertSpace, sizeOf } from '../../space/hilbert-space.js'
import type { Workspace } from '../../space/workspace.js'
import type { Evaluator } from '../evaluator.js'
import type { Problem } from '../problem.js'
import { cuttingPlaneProx } from './cutting-plane-prox.js'
import type { InexactStep, ProxStep, ProxTask } from './prox-step.js'
import { quadraticProx } from './quadratic-prox.js'
import { smoothProx } from './smooth-prox.js'

/** A step may be off by at most this share of its own length. */
const stepShare = 0.01
/** A relative error that cutting planes, which rest on values, cannot better. */
const fullPrecision = 1e-12
/** f is taken to have kinks once cutting planes leave less than this share of the smooth method's error. */
const kinkGain = 1e-3
/** The search for a half-space's boundary ends at this share of the first excess. */
const excessLeft = 1e-13
/** It moves the centre by at most this many times that excess, which covers a step of any stiffness. */
const longestMove = Number.EPSILON ** -2

export type Prox<V> = (a: V, c: V, lambda: number, epsilon?: number) => ProxStep<V> & Partial<InexactStep<V>>

/** The prox step of ⟨F(a), y − a⟩. */
export function linearProx<V>(H: HilbertSpace<V>, f: Evaluator<V>, resolvent: Resolvent<V>): Prox<V> {
  return (a, c, lambda) => {
    const Fa = f.operator(a)
    const { y, s } = resolvent(H.combine(1, c, -lambda, Fa), lambda)
    return { at: a, y, u: s ? H.add(Fa, s()) : Fa }
  }
}

function iterativeProx<V>(problem: Problem<V>, work: Workspace<V>, f: Evaluator<V>, resolvent: Resolvent<V>): Prox<V> {
  const H = work.space
  const { penalty, bifunction } = problem
  let hasKinks = false
  return (a, centre, lambda, epsilon = 0) => {
    const task: ProxTask<V> = {
      value: (y) => f.value(a, y),
      slope: (y) => f.subgradient(a, y),
      penalty: penalty && ((y) => penalty.value(work.detach(y))),
      resolvent,
      centre,
      lambda,
      allowance: (y) => Math.min(epsilon / (2 * sizeOf(H, y)), stepShare * H.distance(centre, y)),
    }
    const start = resolvent(centre, lambda).y
    if (hasKinks) return { at: a, ...cuttingPlaneProx(H, task, start) }
    const smooth = smoothProx(H, task, start)
    const enough = Math.max(task.allowance(smooth.y), fullPrecision * sizeOf(H, smooth.y))
    if (bifunction.structure || !(smooth.error > enough)) return { at: a, ...smooth }
    const rough = cuttingPlaneProx(H, task, smooth.y)
    hasKinks = rough.error < kinkGain * smooth.error
    return { at: a, ...(rough.error < smooth.error ? rough : smooth) }
  }
}

/** The quickest prox step over `set` that the problem's structure allows. */
export function proxOver<V>(
  set: ConvexSet<V>,
  problem: Problem<V>,
  work: Workspace<V>,
  f: Evaluator<V>,
  resolvent: Resolvent<V>,
): Prox<V> {
  const H = work.space
  const { structure } = problem.bifunction
  if (structure?.kind === 'linear' || structure?.kind === 'multivalued') return linearProx(H, f, resolvent)
  if (structure?.kind === 'quadratic' && set.constraints && !problem.penalty && isCoordinateSpace(H)) {
    const F = (x: Vector): Vector => f.operator(x as V) as Vector
    return quadraticProx(work as unknown as Workspace<Vector>, F, structure, set.constraints()) as unknown as Prox<V>
  }
  return iterativeProx(problem, work, f, resolvent)
}

/**
 * A prox step over a half-space is the free one from the centre c − μ·normal, for the μ ≥ 0 that puts it on the boundary.
 * The excess falls with μ, and linearly for linear and quadratic bifunctions, where a secant step ends the search.
 */
export function confineToHalfSpace<V>(H: HilbertSpace<V>, free: (c: V) => V, c: V, normal: V, point: V): V {
  let y = free(c)
  const length = H.norm(normal)
  const excessOf = (w: V): number => H.inner(normal, H.subtract(w, point)) / length
  const excess = length > 0 ? excessOf(y) : 0
  if (!(excess > 0)) return y
  const noise = 8 * Number.EPSILON * (H.norm(point) + H.norm(y)) + excessLeft * excess
  const roomAt = (mu: number): number => {
    y = free(H.combine(1, c, -mu / length, normal))
    const room = -excessOf(y)
    return Math.abs(room) <= noise ? 0 : room
  }
  if (excess > noise) risingRoot(roomAt, -excess, excess, longestMove * excess)
  return y
}
