// Panels for a half-line or the whole line. They widen away from a centre, and end where what is left no longer counts.
import { requireFunction, requirePositive } from '../../../argument/checks.js'
import type { Vector } from '../../../linalg/vector.js'
import type { L2Options } from '../lebesgue.js'
import { evenEdges, gapOf } from './quadrature.js'
import { leastWeight, type Weight } from './weight.js'

/** The panels are even within about `scale` of `centre`. */
export interface Core {
  readonly centre: number
  readonly scale: number
}

/** A place where the weight was tried, and its integral over the stretch around that. */
interface Probe {
  readonly t: number
  readonly mass: number
}

/** A scale is looked for at distances from 2⁻¹⁰⁰ to 2¹⁰⁰. */
export const probedDoublings = 100
const probesPerDoubling = 8
/** Each search for the core starts from the last one's centre, and is about twenty times as sharp. */
const searches = 4
/** A weight has a finite integral, as far as can be told, if the farthest probe holds less than this share of it. */
const fadedShare = 1e-6
/** The tail with this share of the weight holds only the rounding of a bounded function's norm. */
const negligibleShare = Number.EPSILON ** 2
/** A growing weight is followed through this factor, which leaves room for the squares of what it multiplies. */
const mostGrowth = 2 ** 200
/** So many nodes double the reach, up to 2⁴⁸ scales. Further out, the rounding of F would add up to a norm that counts. */
const [nodesPerDoubling, mostDoublings] = [8, 48]

/** Outward from `centre` towards `end`, for as long as the weight stays in range. */
function probe(weight: Weight, centre: number, end: number): Probe[] {
  const [probes, side]: [Probe[], number] = [[], Math.sign(end - centre)]
  let ceiling: number | undefined
  for (let k = -probedDoublings * probesPerDoubling; k <= probedDoublings * probesPerDoubling; k++) {
    const distance = 2 ** (k / probesPerDoubling)
    const t = centre + side * distance
    if (t === centre) continue
    if (side * t >= side * end) break
    const value = weight(t)
    ceiling ??= mostGrowth * Math.max(1, value)
    // A formula such as eᵗ/(1 + eᵗ)² is NaN far beyond where it has underflowed.
    if (value > ceiling || (Number.isNaN(value) && probes.at(-1)?.mass === 0)) break
    if (!(value >= 0)) requirePositive(`L2: weight(${t})`, value)
    probes.push({ t, mass: value * distance })
  }
  return probes
}

const massOf = (probes: readonly Probe[]): number => probes.reduce((sum, { mass }) => sum + mass, 0)

/** The probe at which the masses so far pass `mass`. */
function passing(probes: readonly Probe[], mass: number): number {
  let sum = 0
  return probes.findIndex((each) => {
    sum += each.mass
    return sum > mass
  })
}

/** The median of the weight and half the distance between its quartiles, if it has a finite integral. */
function coreOfWeight(weight: Weight, knots: readonly number[], origin: number): Core | undefined {
  const ends = [knots[0], knots[knots.length - 1]]
  const around = (centre: number): Probe[][] => ends.map((end) => probe(weight, centre, end))
  const found = [origin, ...knots.filter(Number.isFinite)].find((t) => massOf(around(t).flat()) > 0)
  if (found === undefined)
    throw new RangeError('L2: the weight is 0 wherever it was tried; put a breakpoint where it is largest')
  let core = { centre: found, scale: 0 }
  for (let search = 0; search < searches; search++) {
    const sides = around(core.centre)
    const total = massOf(sides.flat())
    if (sides.some((side, k) => !Number.isFinite(ends[k]) && !(massOf(side.slice(-1)) < fadedShare * total))) return
    const probes = [...sides[0].reverse(), ...sides[1]]
    const [low, centre, high] = [0.25, 0.5, 0.75].map((share) => probes[passing(probes, share * total)].t)
    core = { centre, scale: (high - low) / 2 }
  }
  return core.scale > 0 ? core : undefined
}

/** It does not depend on the mesh. */
export function coreOf(knots: readonly number[], { weight, scale }: L2Options): Core {
  const origin = [knots[0], knots[knots.length - 1]].find(Number.isFinite) ?? 0
  const found = weight === undefined ? undefined : coreOfWeight(requireFunction('L2: weight', weight), knots, origin)
  return { centre: found?.centre ?? origin, scale: requirePositive('L2: scale', scale ?? found?.scale ?? 1) }
}

/** How far from the centre, towards an infinite end, the weight is neither negligible nor out of range. */
function reachOf(weight: Weight, centre: number, end: number): number {
  const inward = probe(weight, centre, end).reverse()
  const last = inward[Math.max(0, passing(inward, negligibleShare * massOf(inward)) - 1)]
  return last ? Math.abs(last.t - centre) : requirePositive(`L2: weight(${centre})`, Infinity)
}

/** The weight's logarithm is followed over this many cells. */
const gradingCells = 1024

/**
 * For each point of the grid, its share of the way plus the change of the weight's logarithm so far, against a whole decay.
 * Across a panel where the weight falls by e³⁰, an adjoint is off by a factor of 10¹⁰ at the light end.
 */
function graded(grid: Vector, weight: Weight): Vector {
  const levels = new Float64Array(grid.length)
  for (let k = 1; k < grid.length; k++) {
    const width = grid[k] - grid[k - 1]
    // Inside the cell, since the weight may vanish or be infinite at a knot.
    const change = 2 * Math.abs(Math.log(weight(grid[k] - width / 4) / weight(grid[k - 1] + width / 4)))
    const decays = Number.isFinite(change) ? change / -Math.log(negligibleShare) : 0
    levels[k] = levels[k - 1] + width / (grid[grid.length - 1] - grid[0]) + decays
  }
  return levels
}

/**
 * Finite edges for the interval between the first and the last of `knots`. They follow the weight, and τ, where the
 * distance from the centre is scale · sinh(sinh τ), which suits algebraic and exponential decay alike.
 */
export function wideningEdges(knots: readonly number[], panels: number, nodes: number, options: L2Options): Vector {
  const { weight } = options
  const { centre, scale } = coreOf(knots, options)
  const perEnd = nodes / knots.filter((knot) => !Number.isFinite(knot)).length
  const farthest = scale * 2 ** Math.min(mostDoublings, perEnd / nodesPerDoubling)
  const finite = knots.map((knot, k) => {
    if (Number.isFinite(knot)) return knot
    const side = Math.sign(knot)
    const toNeighbour = side * (knots[k - side] - centre)
    return (
      centre + side * Math.max(Math.min(farthest, weight ? reachOf(weight, centre, knot) : Infinity), 2 * toNeighbour)
    )
  })
  const places = finite.map((t) => Math.asinh(Math.asinh((t - centre) / scale)))
  const timeAt = (place: number): number => centre + scale * Math.sinh(Math.sinh(place))
  const grid = evenEdges(places, gradingCells)
  // The panels reach some way past the negligible share, and the last must be graded too.
  const negligible = Number.EPSILON * negligibleShare * (weight?.(centre) ?? 0)
  const levels = graded(grid, (place) => Math.max(negligible, weight?.(timeAt(place)) ?? 1))
  const knotAt = new Map(places.map((place, k) => [levels[grid.indexOf(place)], finite[k]]))
  return evenEdges([...knotAt.keys()], panels).map((level) => {
    const k = gapOf(levels, level)
    const share = (level - levels[k]) / (levels[k + 1] - levels[k])
    return knotAt.get(level) ?? timeAt(grid[k] + share * (grid[k + 1] - grid[k]))
  })
}

/** One extension doubles the span this many times, unless the weight changes by more than the factor on the way. */
const [addedPanels, mostChange] = [4, 2 ** 32]

/** The edges with more panels towards each infinite end, but for one where the weight is about to leave its range. */
export function reachingFurther(edges: Vector, { interval, weight = () => 1 }: L2Options): Vector {
  const middle = edges[(edges.length - 1) >> 1]
  const heaviest = edges.slice(1).reduce((most, t, k) => Math.max(most, weight((t + edges[k]) / 2)), 0)
  const added = (end: number, from: number): number[] => {
    const here = Number.isFinite(end) ? 0 : weight(from)
    if (!(here > mostChange * leastWeight(heaviest) && here < mostGrowth ** 2)) return []
    const at = (doublings: number): number => middle + (from - middle || Math.sign(end)) * 2 ** doublings
    let doublings = addedPanels
    while (doublings > Number.EPSILON && !(Math.abs(Math.log(weight(at(doublings)) / here)) <= Math.log(mostChange)))
      doublings /= 2
    const further = Array.from({ length: addedPanels }, (_, k) => at((doublings * (k + 1)) / addedPanels))
    return new Set([from, ...further]).size > addedPanels ? further : []
  }
  return Float64Array.from([
    ...added(interval[0], edges[0]).reverse(),
    ...edges,
    ...added(interval[1], edges[edges.length - 1]),
  ])
}
