// A bang-bang function as a list of levels with switches between them: read from values at nodes, and written to them.
import { largest, type Vector } from '../../../linalg/vector.js'
import { gapOf, type Quadrature } from '../../../space/function/panel/quadrature.js'
import { errorAllowance } from '../../certificate/verdict.js'
import { lastDigits, roundingLevel } from '../../linearise/rounding.js'
import type { Binding, Forces } from './forces.js'

/** A bound, the limit that the rows at the node set, or a constant, such as the 0 of an ℓ¹ cost. */
type Level = 'lower' | 'upper' | 'row-lower' | 'row-upper' | number

/** In the order of `Forces.limitsOf`. */
const limitLevels: readonly Level[] = ['lower', 'upper', 'row-upper', 'row-lower', 0]

/** Function `f` is at levels[k] up to switch switches[k], and at the last level after the last. */
export interface Arcs {
  readonly f: number
  readonly levels: readonly Level[]
  readonly switches: readonly number[]
}

export interface Pattern {
  readonly controls: readonly Arcs[]
  /** Functions that a constraint ties together share a switch. One at a breakpoint stays there. */
  readonly times: Vector
}

/** On a mesh that misses a switch, at most so many nodes beside it lie between the two levels. */
const mostBetween = 2
/** Levels that differ by less than this share meet in a kink, and not in a jump. */
export const leastJump = 1e-6

/** Undefined at a node that is on no level. */
function levelsOf<V>(forces: Forces<V>, x: Vector, from: number): (Level | undefined)[] {
  const n = forces.stage.space.dimension
  const size = largest(x.subarray(from, from + n))
  const levels: (Level | undefined)[] = []
  for (let i = 0, j = from; i < n; i++, j++) {
    const isAt = (value: number): boolean => forces.isAt(x, j, value, size)
    const before = levels[i - 1]
    const limit = forces.limitAt(x, j, size)
    if (limit >= 0) levels.push(limitLevels[limit])
    else if (typeof before === 'number' && isAt(before)) levels.push(before)
    else levels.push(i + 1 < n && isAt(x[j + 1]) ? x[j] : undefined)
  }
  return levels
}

/** A switch as the nodes show it: `after` is the first node that is wholly past it. */
interface Sighting {
  readonly time: number
  readonly after: number
}

/** Where the stretch that node i stands for begins. */
function startOf({ nodes, weights, edges }: Quadrature, i: number): number {
  if (i === nodes.length) return edges[edges.length - 1]
  const edge = edges[gapOf(edges, nodes[i])]
  let time = edge
  for (let k = i - 1; nodes[k] > edge; k--) time += weights[k]
  return time
}

/** Each switch is put where it keeps the function's integral. Undefined unless the function is bang-bang. */
function sightingsOf<V>(
  forces: Forces<V>,
  x: Vector,
  from: number,
  binding: readonly Binding[],
): { levels: Level[]; seen: Sighting[] } | undefined {
  const { quadrature, dimension: n } = forces.stage.space
  const { nodes, weights, edges } = quadrature
  const atNodes = levelsOf(forces, x, from)
  const [levels, seen]: [Level[], Sighting[]] = [[], []]
  const valueAt = (i: number): number => (atNodes[i] === 0 ? 0 : x[from + i])
  let isKinked: boolean | undefined
  const restsBetween = (j: number, a: number, b: number): boolean => {
    if (a * b < 0) isKinked ??= forces.hasKink(x, j, Math.abs(a - b), binding)
    return a * b < 0 && isKinked === true
  }
  /** A function with a kink at 0 rests there on its way through, if only for a moment. */
  const add = (time: number, after: number, moment: number, level: Level): void => {
    if (moment > 0) {
      seen.push({ time: time - moment, after })
      levels.push(0)
    }
    seen.push({ time: time + moment, after })
    levels.push(level)
  }
  for (let i = 0, last = -1; i <= n; i++) {
    const [before, level] = [atNodes[last], atNodes[i]]
    if (i < n && level === undefined) continue
    if (i - last - 1 > mostBetween) return undefined
    const between = Array.from({ length: i - last - 1 }, (_, k) => last + 1 + k)
    /** For how long the nodes between would have to be at `value`, and else at `other`, to have the same integral. */
    const spanAt = (value: number, other: number): number =>
      between.reduce(
        (sum, k) => sum + weights[k] * Math.max(0, Math.min(1, (x[from + k] - other) / (value - other))),
        0,
      )
    if (before !== undefined && level !== undefined && before !== level) {
      const [a, b] = [valueAt(last), valueAt(i)]
      if (!(Math.abs(a - b) > leastJump * Math.max(Math.abs(a), Math.abs(b)))) return undefined
      const moment = restsBetween(from + i, a, b) ? Math.min(weights[last], weights[i]) / 8 : 0
      add(startOf(quadrature, last + 1) + spanAt(a, b), i, moment, level)
    } else if (between.length > 0) {
      // A pulse that is shorter than the stretch of a node.
      const [j, base] = [from + between[0], valueAt(last < 0 ? i : last)]
      const bound = x[j] > base ? 'upper' : 'lower'
      const rests = restsBetween(j, base, forces[bound][j])
      const peak = rests && x[j] * base > 0 ? 0 : bound
      const span = spanAt(peak === 0 ? 0 : forces[peak][j], base)
      if (!(span > 0)) return undefined
      const isNoise = span <= errorAllowance * lastDigits * Math.max(weights[last + 1], Math.abs(nodes[last + 1]))
      const [left, right] = [startOf(quadrature, last + 1), startOf(quadrature, i)]
      const begins = last < 0 ? edges[0] : i === n ? right - span : (left + right - span) / 2
      const moment = rests && peak !== 0 ? span / 8 : 0
      if (!isNoise && last < 0) levels.push(peak)
      if (!isNoise && last >= 0) add(begins, last + 1, moment, peak)
      if (!isNoise && level !== undefined) add(begins + span, i, moment, level)
    }
    if (levels.length === 0 && level !== undefined) levels.push(level)
    last = i
  }
  return { levels, seen }
}

/** The bang-bang functions of x that have a switch. */
export function patternOf<V>(forces: Forces<V>, x: Vector, binding: readonly Binding[]): Pattern {
  const { offsets, space } = forces.stage
  const { edges } = space.quadrature
  const switches: (Sighting & { readonly from: number })[] = []
  const controls = offsets.flatMap((from, f) => {
    const found = sightingsOf(forces, x, from, binding)
    if (!found?.seen.length) return []
    // Between constants that no limit holds, a jump is one of the data.
    if (!forces.hasHiddenLimits && found.levels.every((level) => typeof level === 'number')) return []
    const placeOf = (sighting: Sighting): number => {
      const node = Math.min(sighting.after, space.dimension - 1)
      const rows = forces.pointRows.get(from + node) ?? []
      const tied = switches.findIndex(
        (other) =>
          other.from !== from &&
          other.after === sighting.after &&
          rows.some(({ columns }) => columns.includes(other.from + node)),
      )
      return tied >= 0 ? tied : switches.push({ ...sighting, from }) - 1
    }
    return [{ f, levels: found.levels, switches: found.seen.map(placeOf) }]
  })
  const times = Float64Array.from(switches, ({ time }) => {
    const k = gapOf(edges, time)
    const rounding = lastDigits * Math.max(Math.abs(time), edges[k + 1] - edges[k])
    return [edges[k], edges[k + 1]].find((edge) => Math.abs(edge - time) <= rounding) ?? time
  })
  return { controls, times }
}

/** Sets the bang-bang functions of x to their levels. */
export function writePattern<V>(forces: Forces<V>, { controls, times }: Pattern, x: Vector): Vector {
  const { offsets, space } = forces.stage
  const onRows: [j: number, side: number][] = []
  for (const { f, levels, switches } of controls) {
    for (let i = 0, arc = 0; i < space.dimension; i++) {
      while (space.nodes[i] > times[switches[arc]]) arc++
      const [level, j] = [levels[arc], offsets[f] + i]
      if (typeof level === 'number') x[j] = level
      else if (level === 'lower' || level === 'upper') x[j] = forces[level][j]
      else onRows.push([j, level === 'row-upper' ? 1 : -1])
    }
  }
  for (const [j, side] of onRows) x[j] = forces.rowLimit(x, j, side)
  return x
}

/**
 * The mesh with an edge at each switch, in place of one that is near. Between two switches of a function there is an edge
 * near the middle, so that each has panels of its own.
 */
export function edgesFor({ controls, times }: Pattern, edges: Vector, knots: ReadonlySet<number>): Vector {
  const kept = new Set(edges)
  for (const time of times) {
    const k = gapOf(edges, time)
    for (const end of [k, k + 1]) {
      const isNear = Math.abs(edges[end] - time) < (edges[k + 1] - edges[k]) / 4
      if (isNear && end > 0 && end < edges.length - 1 && !knots.has(edges[end])) kept.delete(edges[end])
    }
  }
  const sorted = Float64Array.from(new Set([...kept, ...times])).sort()
  const middles = controls.flatMap(({ switches }) =>
    switches.slice(1).flatMap((next, k) => {
      const [begins, quarter] = [times[switches[k]], (times[next] - times[switches[k]]) / 4]
      return sorted[gapOf(sorted, begins + quarter) + 1] > begins + 3 * quarter ? [begins + 2 * quarter] : []
    }),
  )
  const all = Float64Array.from([...sorted, ...middles]).sort()
  return all.filter((edge, k) => !(edge - all[k - 1] <= roundingLevel * Math.abs(edge)))
}
