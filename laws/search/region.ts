// The points of a set among which the searches move.
import fc from 'fast-check'
import type { ConvexSet, HilbertSpace } from '../../src/index.js'
import { cached, unlessInexact } from '../runner/calls.js'
import { leaves } from '../runner/inspect.js'
import type { Law } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import { nudgePair } from '../runner/rounding.js'
import { between, type Pair } from './geometry.js'
import { decades, draw, elementsFrom, fractions, median, shares } from './sampling.js'
import { tidy } from './simplify.js'

/** A set, explored once. Its other points are convex combinations, so they need no projection and never leave it. */
export interface Region<V> {
  readonly H: HilbertSpace<V>
  readonly set: ConvexSet<V>
  /** Elements of the space, not only of the set. */
  readonly elements: fc.Arbitrary<V>
  /** Points of the set that are not extremely far out. */
  readonly members: readonly V[]
  /** Their mean, which lies in the relative interior. */
  readonly centre: V
  /** A typical member's distance from the centre. */
  readonly radius: number
  /** How many numbers an element holds: a guide to the cost of an operation. */
  readonly cost: number
  readonly points: fc.Arbitrary<V>
  /** Points at every distance from each other. */
  readonly pairs: fc.Arbitrary<Pair<V>>
  /** Those of them that the seed gives. All laws get the same objects, so that a value there is computed once. */
  readonly drawnPairs: () => readonly Pair<V>[]
  /** x if it is in the set, and otherwise its projection. */
  readonly inside: (x: V) => V
  /** The size of the data to whose rounding a computation at these points is subject. */
  readonly size: (...points: V[]) => number
  /** Whether x is beyond the part of the set that is sampled closely. */
  readonly isRemote: (x: V) => boolean
}

/** The samples are scaled by these in turn: mostly not at all, and now and then far out. */
const spreads = [1, 1, 0.1, 1, 3, 1, 1, 100, 1, 0.3, 1, 1e4]
/** Each spread is used four times, however few the runs. */
const leastSamples = 4 * spreads.length
/** A sample is a member within this many times the typical distance, and a point is remote beyond this many radii. */
const [memberReach, remoteReach] = [10, 30]

export function explore<V>(set: ConvexSet<V>, arbitrary: fc.Arbitrary<V>, settings: Settings): Region<V> {
  const H = set.space
  const elements = elementsFrom(H, arbitrary)
  const anchor = set.project(H.scale(1, H.zero))
  const inside = (x: V): V => (set.contains(x, 0) ? x : (unlessInexact(() => set.project(x)) ?? anchor))
  // The set may lie far from the elements, which would then all project to one corner of it.
  const samples = draw(elements, Math.max(leastSamples, Math.ceil(settings.runs / 2)), settings)
  const all = [anchor, ...samples.map((x, j) => inside(H.combine(j % 2, anchor, spreads[j % spreads.length], x)))]
  const reach = memberReach * median(all.map((x) => H.distance(x, anchor)))
  const members = all.filter((x) => H.distance(x, anchor) <= reach)
  const centre = members.reduce((mean, x, j) => between(H, mean, x, 1 / (j + 1)), anchor)
  const radius = median(members.map((x) => H.distance(x, centre)))
  const typical = median(members.map((x) => H.norm(x)))
  const oneOf = (list: readonly V[]): fc.Arbitrary<V> => fc.noBias(fc.nat(list.length - 1)).map((j) => list[j])
  const mixed = fc.tuple(oneOf(members), oneOf(members), fractions).map(([x, y, t]) => between(H, x, y, t))
  const inner = fc.tuple(mixed, fc.oneof(fractions, decades(-3, 0))).map(([x, t]) => between(H, centre, x, t))
  const points = fc.oneof({ withCrossShrink: true }, oneOf(all), mixed, inner)
  const pairs = fc.tuple(points, points, shares).map(([x, z, t]) => ({ x, y: between(H, x, z, t) }))
  const drawn = cached((each: typeof pairs) => draw(each, settings.runs, settings))
  return {
    H,
    set,
    elements,
    members,
    centre,
    radius,
    cost: Math.max(1, leaves(centre).length),
    points,
    pairs,
    drawnPairs: () => drawn(pairs),
    inside,
    size: (...each) => each.reduce((sum, x) => sum + H.norm(x), typical),
    isRemote: (x) => H.distance(x, centre) > remoteReach * radius,
  }
}

/** The segment that reaches so far along d to both sides of `middle`, as far as the set allows. */
export function chord<V>({ H, inside }: Region<V>, middle: V, d: V, reach: number): Pair<V> {
  return { x: inside(H.combine(1, middle, -reach, d)), y: inside(H.combine(1, middle, reach, d)) }
}

/** What the laws on pairs of points have in common. */
export function onPairs<V>(region: Region<V>): Omit<Law<Pair<V>>, 'name' | 'statement' | 'violation'> {
  return {
    cases: region.pairs,
    drawn: region.drawnPairs(),
    unmet: 'no two distinct points of C with finite values were found',
    nudge: (pair, amounts) => nudgePair(region.H, pair, amounts),
    simplify: (pair, fails) => tidy(region, pair, fails),
  }
}
