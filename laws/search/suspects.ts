/**
 * Finds pairs of points that random ones would miss: in a small region, or along one direction out of many. It only
 * proposes them. The laws decide, so a poor guess here can never be a false alarm.
 */
import { between, midpoint, type Pair } from './geometry.js'
import { baseNear, probeAll } from './probes.js'
import { best } from './sampling.js'
import { skirt, surround, sweep } from './scans.js'
import { deepest, type Search } from './search.js'

/** At full effort, the most places of each kind in a space too large for a complete model. */
const mostPlaces = 50
/** The derivative is taken at so many of the pairs along which the field falls most. */
const mostDips = 3
/** A pair shorter than this share of its size falls only by rounding. */
const shortestShare = 1e-8
/** At full effort, the derivative is also taken at so many members, which are fewer as they hold more numbers. */
const innerBases = (cost: number): number => 400 / (cost + 8)
/** And at so many points far out. */
const outerBases = 10
/** Those points are so many times as far out as a member, in turn. */
const outerFactors = [1e4, 1e2]
/** Both are moved this share of the way to the centre, since on the boundary a difference would be cut short. */
const baseInset = 1e-2

export interface Finds<V> {
  readonly search: Search<V>
  readonly foci: readonly V[]
  readonly suspects: readonly Pair<V>[]
  /** Segments between extreme points of the set: across it, and within a face or an edge. */
  readonly edges: readonly Pair<V>[]
}

function fallAlong<V>({ region: { H, size }, field }: Search<V>, { x, y }: Pair<V>): number {
  const [Fx, Fy, d] = [field.at(x), field.at(y), H.subtract(y, x)]
  if (Fx === undefined || Fy === undefined || H.norm(d) < shortestShare * size(x)) return Number.NaN
  return H.inner(H.subtract(Fx, Fy), d) / H.inner(d, d)
}

/** Points all over the set, and far out, where the terms of highest order take over. */
function spreadBases<V>({ region, effort }: Search<V>): V[] {
  const { H, members, centre, cost, inside, isRemote } = region
  const inwards = (x: V): V => between(H, x, centre, baseInset)
  const inner = members.map(inwards)
  // Seen from a corner of the set, a point keeps its distance from the faces as it moves out.
  const outwards = (x: V, factor: number): V => inside(H.combine(1 - factor, members[0], factor, x))
  const outer = inner.slice(-Math.ceil(effort * outerBases)).map((x, j) => outwards(x, outerFactors[j % 2]))
  return [...inner.slice(0, Math.ceil(effort * innerBases(cost))), ...outer.filter(isRemote).map(inwards)]
}

/** `foci` are points near which to look closely, such as solutions. */
export function findSuspects<V>(search: Search<V>, foci: readonly V[]): Finds<V> {
  const { region, effort } = search
  const { H, centre, radius, cost } = region
  if (radius === 0) return { search, foci, suspects: [], edges: [] }
  const affordable = (places: readonly V[]): readonly V[] =>
    cost > deepest ? places.slice(0, Math.ceil(effort * mostPlaces)) : places
  const { suspects: across, oddPlaces } = sweep(search)
  const scanned = [...across, ...affordable(foci).flatMap((focus) => surround(search, focus))]
  const dips = best(scanned, (pair) => fallAlong(search, pair), mostDips).map(({ x, y }) => midpoint(H, x, y))
  const places = [...foci, ...dips, ...oddPlaces].map((x) => baseNear(region, x))
  const probed = probeAll(search, affordable([centre, ...places, ...spreadBases(search)]))
  const { suspects: outermost, edges } = skirt(search)
  return { search, foci, suspects: [...scanned, ...probed, ...outermost], edges }
}
