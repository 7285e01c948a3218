/**
 * Looks for points where the field touches zero, which are all that part a quasimonotone field from a pseudomonotone one.
 *
 * Let f(x,y) = 0 < f(y,x). If f(x,z) > 0 for any z in C, moving y towards z makes both strict, and the other searches
 * have a region to find. What they cannot find is an x with f(x,·) ≤ 0 on all of C: a zero of F along the set, or a point
 * of the boundary where F points straight out, with y on the face that F exposes.
 */
import { isList } from '../runner/inspect.js'
import { between, midpoint, type Pair, unit } from './geometry.js'
import type { Field } from './local-model.js'
import { farthest } from './places.js'
import type { Region } from './region.js'
import { best } from './sampling.js'
import type { Finds } from './suspects.js'

type Height<V> = (x: V) => number

/** Enough to go from the size of a segment to the last digit of its points. */
const halvings = 64
/** A descent goes on while it halves the height in this many rounds, and for this many in all. */
const [patience, mostRounds] = [6, 200]
/** The operations of a descent, at full effort. */
const descentWork = 4e6
/** Its first move is this share of the radius, and it takes differences over this share of its last move. */
const [firstMove, differenceShare] = [1 / 16, 1e-3]
/** It starts this share of the way to the centre, clear of the boundary. */
const startInset = 1e-3
/** F may fade away far out, and a descent would follow it for ever. So it keeps within this many radii, or the set's width. */
const rangeInRadii = 1e4
/** A segment is cut into so many steps, and so many of the valleys among them are followed down. */
const [valleySteps, mostValleys] = [64, 3]
/** At full effort, the edges that are searched for zeros of F, and for zeros of its part along them. */
const [edgesForZeros, edgesForTouches] = [8, 32]
/** Below this share of a typical one, a height or a point may be 0. Zeros within that share of the radius are one. */
const [nearZero, sameZero] = [1e-6, 1e-3]
/** Adding so many times its size, and taking that away again, leaves a number 4, 10 or all of its digits. */
const coarsenings = [1e12, 1e6, 1]
const mostPushes = 8
/** The partners y of a point are towards so many members and as many corners, at these shares of the way. */
const [partners, partnerShares] = [4, [1, 0.1, 0.01]]

/** The bottom of the valley that lies between two points, to the last digit. */
function bottom<V>({ H }: Region<V>, height: Height<V>, from: V, to: V): V {
  let [a, middle, b] = [from, midpoint(H, from, to), to]
  for (let round = 0, least = height(middle); round < halvings && least > 0 && !H.equals(a, b); round++) {
    const [left, right] = [midpoint(H, a, middle), midpoint(H, middle, b)]
    const [atLeft, atRight] = [height(left), height(right)]
    if (atLeft < least && atLeft <= atRight) [middle, b, least] = [left, middle, atLeft]
    else if (atRight < least) [a, middle, least] = [middle, right, atRight]
    else [a, b] = [left, right]
  }
  return best([middle, from, to], (x) => -height(x), 1)[0]
}

/** The bottoms of the lowest few valleys along a segment. */
function valleys<V>(region: Region<V>, height: Height<V>, { x, y }: Pair<V>): V[] {
  const points = Array.from({ length: valleySteps + 1 }, (_, i) => between(region.H, x, y, i / valleySteps))
  const heights = points.map(height)
  const dips = [...points.keys()].filter((i) => !(heights[i] >= heights[i - 1] || heights[i] > heights[i + 1]))
  return best(dips, (i) => -heights[i], mostValleys).map((i) =>
    bottom(region, height, points[i - 1] ?? x, points[i + 1] ?? y),
  )
}

/** Conjugate gradients on the height, with differences over the length of the last move, so that they refine with it. */
function descend<V>(region: Region<V>, height: Height<V>, basis: readonly V[], start: V, rounds: number): V {
  const { H, inside, radius } = region
  const trail = [height(start)]
  let [x, reach, way, before] = [start, firstMove * radius, H.zero, H.zero]
  const along = (d: V, t: number): V => inside(H.combine(1, x, t, d))
  const isGaining = (): boolean => trail[0] > 0 && !(2 * trail[0] > trail[patience])
  for (let round = 0; round < rounds && isGaining(); round++) {
    const h = Math.max(differenceShare * reach, 16 * Number.EPSILON * H.norm(x))
    const slopes = basis.map((q) => (height(along(q, -h)) - height(along(q, h))) / h)
    const fall = H.linearCombination(slopes, basis)
    if (!(H.norm(fall) > 0 && H.norm(fall) < Infinity)) break
    const memory = H.inner(fall, H.subtract(fall, before)) / H.inner(before, before)
    way = H.combine(1, fall, memory > 0 && memory < Infinity ? memory : 0, way)
    const d = unit(H, way)
    for (let k = 0; k < halvings && height(along(d, 2 * reach)) < height(along(d, reach)); k++) reach *= 2
    const next = bottom(region, height, x, along(d, 2 * reach))
    ;[reach, x, before] = [H.distance(x, next) || differenceShare * reach, next, fall]
    trail.unshift(height(x))
  }
  return x
}

/** x with the fewest digits that leave it no higher. Halving alone never arrives at a zero at 0. */
function rounded<V>({ H, inside, size }: Region<V>, height: Height<V>, x: V): V {
  const shifts = coarsenings.map((factor) => 2 ** Math.ceil(Math.log2(factor * size(x))))
  const coarser = isList(x) ? shifts.map((shift) => x.map((value) => value + shift - shift) as V) : []
  const origin = H.norm(x) < nearZero * size(x) ? [H.scale(0, x)] : []
  return best([...origin, ...coarser, x].map(inside), (each) => -height(each), 1)[0]
}

/** Points where F has no part along the set, as far as any can be found. */
function zeros<V>({ search, edges, foci }: Finds<V>): V[] {
  const { region, field, effort } = search
  const { H, centre, members, radius, cost, inside } = region
  const { basis } = search.modelAt(centre)
  const isFlat = basis.length < Math.min(cost, search.depth)
  const range = Math.max(rangeInRadii * radius, ...edges.map(({ x, y }) => H.distance(x, y)))
  const height = (x: V): number => {
    const F = H.distance(x, centre) <= range ? field.at(x) : undefined
    if (F === undefined) return Infinity
    return isFlat ? Math.hypot(...basis.map((q) => H.inner(q, F))) : H.norm(F)
  }
  const lines = edges.slice(0, Math.ceil(edgesForZeros * effort))
  const found = lines.flatMap((line) => valleys(region, height, line))
  // A solution is a zero that does no harm, so descents start from other places too.
  const starts = [...foci.slice(0, 2), ...best(found, (x) => -height(x), 1), centre, ...members.slice(-2)]
  const rounds = Math.min(mostRounds, (effort * descentWork) / (cost * basis.length))
  const ends = starts.map((x) => descend(region, height, basis, inside(between(H, x, centre, startInset)), rounds))
  const typical = height(midpoint(H, centre, members[members.length - 1])) + height(centre)
  const low = [...ends, ...found].filter((x) => height(x) < nearZero * typical)
  const apart = low.filter((x, j) =>
    low.slice(0, j).every((z) => height(z) > height(x) || H.distance(x, z) > sameZero * radius),
  )
  return apart.map((x) => rounded(region, height, x))
}

/** Where following F as far as the set allows comes to rest. */
function outlet<V>(region: Region<V>, field: Field<V>, start: V): V {
  let x = start
  for (let round = 0; round < mostPushes; round++) {
    const F = field.at(x)
    const next = F === undefined ? x : farthest(region, x, F)
    if (region.H.equals(next, x)) break
    x = next
  }
  return x
}

/** Pairs at whose x the field may touch zero, in whole or along the way to y. */
export function touches<V>(finds: Finds<V>): Pair<V>[] {
  const [{ edges }, { region, field, effort }] = [finds, finds.search]
  const { H, centre, members, radius, inside } = region
  const some = [centre, ...members.slice(-partners), ...edges.slice(0, partners).map(({ x }) => x)]
  const towards = (x: V, ends: readonly V[]): Pair<V>[] =>
    ends.flatMap((z) => partnerShares.map((t) => ({ x, y: between(H, x, z, t) })))
  const against = (x: V, z: V): V => inside(H.combine(1, x, -radius, unit(H, field.at(z) ?? H.zero)))
  const atZeros = zeros(finds).flatMap((x) =>
    towards(x, [...some, ...some.map((z) => against(x, between(H, x, z, 0.1)))]),
  )
  const atOutlets = some.slice(0, 2 + partners * effort).flatMap((start) => {
    const x = outlet(region, field, start)
    const F = field.at(x)
    const face = F === undefined ? [] : some.map((z) => farthest(region, z, F))
    return towards(x, face)
  })
  const onEdges = edges.slice(0, Math.ceil(edgesForTouches * effort)).flatMap((edge) => {
    const d = H.subtract(edge.y, edge.x)
    const height = (x: V): number => Math.abs(H.inner(field.at(x) ?? d, d))
    return valleys(region, height, edge).flatMap((x) => [edge.x, edge.y].map((y) => ({ x, y })))
  })
  return [...atZeros, ...atOutlets, ...onEdges]
}
