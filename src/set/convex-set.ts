/**
 * A closed convex set C is given by its projection P, in the norm of its space. For all x, and all y in C:
 *
 * - P(x) is in C, and P(y) = y
 * - ⟨x − P(x), y − P(x)⟩ ≤ 0
 *
 * `checkProjection` from `hilbert-ts/laws` tests them.
 */
import { requireFunction } from '../argument/checks.js'
import type { LinearConstraints } from '../program/constraints.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { requireSpace } from '../space/same-space.js'
import { plainWorkspace, type Workspace } from '../space/workspace.js'

/** A closed convex subset of a Hilbert space. */
export interface ConvexSet<V> {
  readonly space: HilbertSpace<V>
  /** The member nearest x. Throws a `ProjectionError` if the set turns out to be empty. */
  readonly project: (x: V) => V
  /** Whether x is a member, up to a tolerance relative to the sizes of x and the set; by default, up to rounding. */
  readonly contains: (x: V, tolerance?: number) => boolean
  /** @internal The projection for one run: it may keep a warm start, and makes its vectors in the workspace. */
  readonly open?: (work: Workspace<V>) => (x: V) => V
  /** @internal The set as constraints on the coordinates, if it is a polyhedron in a space that has them. */
  readonly constraints?: () => LinearConstraints
  /** @internal True of the whole space alone. */
  readonly isWholeSpace?: boolean
}

/** A projection does not exist (`empty`), or an iterative one did not reach its accuracy (`inexact`). */
export class ProjectionError extends Error {
  override readonly name: string = 'ProjectionError'

  constructor(
    readonly reason: 'empty' | 'inexact',
    message: string,
  ) {
    super(message)
  }
}

/** A few thousand roundings, which an iterative projection may leave. */
const membershipTolerance = 1e-12

/** A set of the caller's own. Without `contains`, a member is a point that the projection leaves in place. */
export function convexSet<V>(
  H: HilbertSpace<V>,
  definition: { readonly project: (x: V) => V; readonly contains?: (x: V, tolerance: number) => boolean },
): ConvexSet<V> {
  requireSpace('convexSet: H', H)
  const project = requireFunction('convexSet: project', definition?.project)
  const { contains = (x: V, tolerance: number): boolean => H.distance(x, project(x)) <= tolerance * H.norm(x) } =
    definition
  requireFunction('convexSet: contains', contains)
  return { space: H, project, contains: (x, tolerance = membershipTolerance) => contains(x, tolerance) }
}

const sourceOfProjection = new WeakMap<object, unknown>()

/** A caller's copy of a library set with a `project` of its own must lose the structure that no longer describes it. */
export function asStated<V>(set: ConvexSet<V>): ConvexSet<V> {
  return set.open && sourceOfProjection.get(set.project) !== set.open ? convexSet(set.space, set) : set
}

/** A library set, whose projection is written once, for a run. Calls from outside a run share no warm start. */
export function defineSet<V>(
  H: HilbertSpace<V>,
  definition: Pick<ConvexSet<V>, 'constraints' | 'isWholeSpace'> & {
    readonly open: (work: Workspace<V>) => (x: V) => V
    readonly contains: (x: V, tolerance: number) => boolean
  },
): ConvexSet<V> {
  const checked = (name: string, x: V): V =>
    H.element && !(x instanceof Float64Array && x.length === (H.zero as Float64Array).length) ? H.element(name, x) : x
  const project = (x: V): V => definition.open(plainWorkspace(H))(checked('project: x', x))
  sourceOfProjection.set(project, definition.open)
  return {
    ...definition,
    space: H,
    project,
    contains: (x, tolerance = membershipTolerance) => definition.contains(checked('contains: x', x), tolerance),
  }
}

/** The projection as one run calls it. A caller's own projection sees only copies of the run's vectors. */
export function openSet<V>(set: ConvexSet<V>, work: Workspace<V>): (x: V) => V {
  return set.open?.(work) ?? ((x) => work.adopt('the value of project', set.project(work.detach(x))))
}

/** A caller's argument, as it is stated. */
export function requireSet<V>(name: string, set: ConvexSet<V>): ConvexSet<V> {
  if (typeof set?.project === 'function' && set.space) return asStated(set)
  throw new TypeError(`${name} must be a set, such as ball(H) or the result of convexSet(H, …)`)
}

/** `contains`, for a point that was cut or moved from an element of this size, and so has that one's rounding. */
export function containsAtSize<V>(set: ConvexSet<V>, x: V, tolerance: number, size: number): boolean {
  return set.contains(x, tolerance) || set.space.distance(x, set.project(x)) <= tolerance * size
}
