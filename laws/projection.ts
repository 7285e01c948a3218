// The laws of a projection.
import fc from 'fast-check'
import { type ConvexSet, type HilbertSpace, intersection } from '../src/index.js'
import { unlessInexact } from './runner/calls.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { demand, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { rescaling } from './runner/rounding.js'
import { between, unit } from './search/geometry.js'
import { decades, elementsFrom, shares, typicalOf } from './search/sampling.js'

/** Two points: x, and the one a share t of the way from x to z. */
export interface Neighbours<V> {
  readonly x: V
  readonly z: V
  readonly t: number
}

type Values<V> = Neighbours<V> & { readonly d: V }

/** A wrong projection shows most from about as far out as the set is wide: this many times the size of its points. */
const viewingDistance = 3
/** Each projection gains all the digits of a number, and the points are up to 10⁴¹ times too far out. */
const mostProjections = 4
/** A point counts as a member within this share of the tolerance, so that its own error cannot break a law. */
const memberShare = 1e-3
/** A ray is followed in so many strides, each this many times the last, which is about 10²² in all. */
const [strides, strideGrowth] = [16, 30]

/** ‖Tx − Ty‖² − ⟨Tx − Ty, x − y⟩, relative to what rounding in T can do to it. `typical` is the size of T's data. */
export function firmnessDefect<V>(
  H: HilbertSpace<V>,
  T: (x: V) => V,
  { x, z, t }: Neighbours<V>,
  typical: number,
): number {
  const y = between(H, x, z, t)
  const [p, q] = [T(x), T(y)]
  const [moved, apart] = [H.subtract(p, q), H.subtract(x, y)]
  const size = H.norm(x) + H.norm(y) + H.norm(p) + H.norm(q) + typical
  return relative(H.inner(moved, H.subtract(moved, apart)), (H.norm(moved) + H.norm(apart)) * size)
}

function projectionLaws<V>(set: ConvexSet<V>, typical: number, tolerance: number): Omit<Law<Values<V>>, 'cases'>[] {
  const { space: H, project: P } = set
  const size = (...points: V[]): number => points.reduce((sum, x) => sum + H.norm(x), typical)
  const nudge = rescaling(H, 'x', 'z')
  const showProjection = ({ x }: Neighbours<V>): object => ({ x, Px: P(x) })
  // A wrong projection is beaten by members close to it.
  const rivals = ({ x: far, z, t, d }: Values<V>): { x: V; Px: V; y: V } => {
    const foot = P(far)
    const x = between(H, foot, far, Math.min(1, (viewingDistance * size(foot)) / H.distance(far, foot) || 1))
    const Px = x === far ? foot : P(x)
    return { x, Px, y: P(t === 1 ? z : H.combine(1, Px, t * H.distance(x, Px), unit(H, d))) }
  }
  const member = ({ x, t }: Neighbours<V>): V => between(H, P(x), x, t)
  return [
    {
      name: 'membership',
      statement: 'Px is in C',
      nudge,
      show: showProjection,
      violation: ({ x }) => {
        const p = P(x)
        if (!Number.isFinite(H.norm(p))) return Number.NaN
        // From far away, a sound formula lands only within the rounding of x. Projecting again closes that gap.
        for (let round = 0, q = p; round < mostProjections; round++, q = P(q)) {
          if (set.contains(q, tolerance)) return relative(H.distance(p, q), size(x, p))
        }
        return 1
      },
    },
    {
      name: 'idempotence',
      statement: 'P(Px) = Px',
      nudge,
      show: ({ x }) => ({ x, Px: P(x), 'P(Px)': P(P(x)) }),
      violation: ({ x }) => {
        const p = P(x)
        return relative(H.distance(P(p), p), size(x, p))
      },
    },
    {
      name: 'members stay',
      statement: 'Py = y for y in C',
      unmet: 'the set contained none of the points',
      nudge,
      show: (values) => ({ y: member(values), Py: P(member(values)) }),
      violation: (values) => {
        const y = [member(values), P(values.x)].find((each) => set.contains(each, memberShare * tolerance))
        return y === undefined ? undefined : relative(H.distance(P(y), y), size(y))
      },
    },
    {
      name: 'variational characterisation',
      statement: '⟨x − Px, y − Px⟩ ≤ 0 for y in C',
      nudge,
      show: rivals,
      violation: (values) => {
        const { x, Px, y } = rivals(values)
        const [normal, chord] = [H.subtract(x, Px), H.subtract(y, Px)]
        return relative(H.inner(normal, chord), (H.norm(normal) + H.norm(chord)) * size(x, Px, y))
      },
    },
    {
      name: 'firm nonexpansiveness',
      statement: '‖Px − Py‖² ≤ ⟨Px − Py, x − y⟩',
      nudge,
      show: ({ x, z, t }) => ({ x, y: between(H, x, z, t) }),
      violation: (values) => firmnessDefect(H, P, values, typical),
    },
  ]
}

/** Two closed convex sets are the same exactly if their projections are. */
function constraintsLaw<V>(set: ConvexSet<V>, stated: ConvexSet<V>, typical: number): Omit<Law<Values<V>>, 'cases'> {
  const { space: H, project: P } = set
  return {
    name: 'constraints',
    statement: 'Px = Qx, where Q projects onto the intersection of the constraints',
    nudge: rescaling(H, 'x'),
    show: ({ x }) => ({ x, Px: P(x), Qx: stated.project(x) }),
    violation: ({ x }) => relative(H.distance(P(x), stated.project(x)), H.norm(x) + H.norm(P(x)) + typical),
  }
}

/** The first point outside the set on a ray from a member, in ever longer strides; or the first, if it never leaves. */
function leaving<V>(set: ConvexSet<V>, member: V, direction: V): V {
  const along = (k: number): V => set.space.combine(1, member, strideGrowth ** k, direction)
  for (let k = 0; k < strides; k++) if (!unlessInexact(() => set.contains(along(k)))) return along(k)
  return along(0)
}

/**
 * Tests that `set.project` is the projection onto a convex set in the norm of its space, and agrees with `contains`. The
 * option `constraints` takes the sets that you give to `withConstraints`, whose intersection must be the same set.
 */
export function checkProjection<V>(
  set: ConvexSet<V>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions & { readonly constraints?: NoInfer<readonly ConvexSet<V>[]> } = {},
): LawReport {
  demand(isFunction(set?.project, set?.contains), 'checkProjection: set', 'a set, such as convexSet(H, { project })')
  const H = set.space
  const settings = settingsOf('checkProjection', H, arbitrary, options, ['constraints'])
  const { constraints } = options
  const isList = Array.isArray(constraints) && constraints.length > 0
  demand(constraints === undefined || isList, 'checkProjection: constraints', 'a list of sets')
  const stated = constraints && intersection(...constraints)
  const elements = elementsFrom(H, arbitrary)
  const project = (x: V): V | undefined => unlessInexact(() => set.project(x))
  return afterPurity(purity(H, elements, { project, contains: (x) => set.contains(x) }), settings, () => {
    const typical = typicalOf(elements, settings, (x) => H.norm(project(x) ?? H.zero))
    // The set may be far larger or smaller than the elements, or far from them.
    const anchor = project(H.scale(1, H.zero)) ?? H.zero
    const scaled = fc.tuple(elements, fc.oneof(decades(-2, 3), decades(-20, 24)))
    const points = fc.oneof(
      { withCrossShrink: true },
      elements,
      scaled.map(([x, factor]) => H.combine(1, anchor, factor, x)),
      elements.map((d) => leaving(set, anchor, d)),
    )
    const cases = fc.record({ x: points, z: points, t: shares, d: elements })
    const own = projectionLaws(set, typical, settings.tolerance)
    return [...own, ...(stated ? [constraintsLaw(set, stated, typical)] : [])].map((law) =>
      runLaw({ ...law, cases, violation: (values) => unlessInexact(() => law.violation(values)) }, settings),
    )
  })
}
