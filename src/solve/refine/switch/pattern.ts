// A bang-bang function as a list of levels with switches between them: read from values at nodes, and written to them.
import { largest, type Vector } from '../../../linalg/vector.js'
import { gapOf, type Quadrature } from '../../../space/function/panel/quadrature.js'
import { errorAllowance } from '../../certificate/verdict.js'
import { lastDigits, roundingLevel } from '../../linearise/rounding.js'
import type { Binding, Forces } from './forces.js'

/** A bound, the limit that the rows at the node set, or a constant, such as the 0 of an ℓ¹ cost. */
type Level = 'lower' | 'upper' | 'row-lower' | 'row-upper' | number

/** In the order of `Limits.all`. */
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
/** The first guess for a rest at 0, as a share of the stretch that shows the jump. */
const restShare = 1 / 8
/** An edge within this share of its panel from a switch gives way to it. */
const nearShare = 1 / 4

/** Undefined at a node that is on no level. */
function levelsOf<V>(forces: Forces<V>, x: Vector, from: number): (Level | undefined)[] {
  const n = forces.stage.space.dimension
  const size = largest(x.subarray(from, from + n))
  const levels: (Level | undefined)[] = []
  for (let i = 0, j = from; i < n; i++, j++) {
    const isAt = (value: number): boolean => forces.limits.isAt(x, j, value, size)
    const before = levels[i - 1]
    const limit = forces.limits.holding(x, j, size)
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

/** Reads one function from left to right. Each switch is put where it keeps the function's integral. */
class ArcReader<V> {
  readonly levels: Level[] = []
  readonly seen: Sighting[] = []
  private readonly quadrature: Quadrature
  private readonly atNodes: readonly (Level | undefined)[]
  private isKinked: boolean | undefined

  constructor(
    private readonly forces: Forces<V>,
    private readonly x: Vector,
    private readonly from: number,
    private readonly binding: readonly Binding[],
  ) {
    this.quadrature = forces.stage.space.quadrature
    this.atNodes = levelsOf(forces, x, from)
  }

  /** False unless the function is bang-bang. */
  read(): boolean {
    const { atNodes, levels } = this
    // `last` and i are nodes on a level, or lie beyond the ends; those between them are on none.
    for (let i = 0, last = -1; i <= atNodes.length; i++) {
      const [before, level] = [atNodes[last], atNodes[i]]
      if (i < atNodes.length && level === undefined) continue
      if (i - last - 1 > mostBetween) return false
      if (before !== undefined && level !== undefined && before !== level) {
        if (!this.readJump(last, i, level)) return false
      } else if (i > last + 1 && !this.readPulse(last, i, level)) return false
      if (levels.length === 0 && level !== undefined) levels.push(level)
      last = i
    }
    return true
  }

  private readJump(last: number, next: number, level: Level): boolean {
    const { quadrature } = this
    const [a, b] = [this.valueAt(last), this.valueAt(next)]
    if (!(Math.abs(a - b) > leastJump * Math.max(Math.abs(a), Math.abs(b)))) return false
    const shortest = Math.min(quadrature.weights[last], quadrature.weights[next])
    const rest = this.restsBetween(this.from + next, a, b) ? restShare * shortest : 0
    this.add(startOf(quadrature, last + 1) + this.spanAt(last, next, a, b), next, rest, level)
    return true
  }

  /** One that is shorter than the stretch of a node. */
  private readPulse(last: number, next: number, level: Level | undefined): boolean {
    const { quadrature, x } = this
    const { limits } = this.forces
    const [j, base] = [this.from + last + 1, this.valueAt(last < 0 ? next : last)]
    const bound = x[j] > base ? 'upper' : 'lower'
    const rests = this.restsBetween(j, base, limits[bound][j])
    const peak = rests && x[j] * base > 0 ? 0 : bound
    const span = this.spanAt(last, next, peak === 0 ? 0 : limits[peak][j], base)
    if (!(span > 0)) return false
    const noise =
      errorAllowance * lastDigits * Math.max(quadrature.weights[last + 1], Math.abs(quadrature.nodes[last + 1]))
    if (span <= noise) return true
    const [left, right] = [startOf(quadrature, last + 1), startOf(quadrature, next)]
    const begins = last < 0 ? quadrature.edges[0] : level === undefined ? right - span : (left + right - span) / 2
    const rest = rests && peak !== 0 ? restShare * span : 0
    if (last < 0) this.levels.push(peak)
    else this.add(begins, last + 1, rest, peak)
    if (level !== undefined) this.add(begins + span, next, rest, level)
    return true
  }

  /** `rest` is for how long the function is at 0 on either side of that time. */
  private add(time: number, after: number, rest: number, level: Level): void {
    if (rest > 0) {
      this.seen.push({ time: time - rest, after })
      this.levels.push(0)
    }
    this.seen.push({ time: time + rest, after })
    this.levels.push(level)
  }

  private valueAt(i: number): number {
    return this.atNodes[i] === 0 ? 0 : this.x[this.from + i]
  }

  /** A function with a kink at 0 rests there on its way from a to b, if only for a moment. */
  private restsBetween(j: number, a: number, b: number): boolean {
    if (!(a * b < 0)) return false
    this.isKinked ??= this.forces.hasKink(this.x, j, Math.abs(a - b), this.binding)
    return this.isKinked
  }

  /** For how long the nodes between two others would have to be at `value`, and else at `other`, to have the same integral. */
  private spanAt(last: number, next: number, value: number, other: number): number {
    let span = 0
    for (let k = last + 1; k < next; k++)
      span += this.quadrature.weights[k] * Math.max(0, Math.min(1, (this.x[this.from + k] - other) / (value - other)))
    return span
  }
}

/** The bang-bang functions of x that have a switch. */
export function patternOf<V>(forces: Forces<V>, x: Vector, binding: readonly Binding[]): Pattern {
  const { offsets, space } = forces.stage
  const { edges } = space.quadrature
  const switches: (Sighting & { readonly from: number })[] = []
  const controls = offsets.flatMap((from, f) => {
    const found = new ArcReader(forces, x, from, binding)
    if (!found.read() || found.seen.length === 0) return []
    // Between constants that no limit holds, a jump is one of the data.
    if (!forces.hasHiddenLimits && found.levels.every((level) => typeof level === 'number')) return []
    const placeOf = (sighting: Sighting): number => {
      const node = Math.min(sighting.after, space.dimension - 1)
      const rows = forces.limits.pointRows.get(from + node) ?? []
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
      else if (level === 'lower' || level === 'upper') x[j] = forces.limits[level][j]
      else onRows.push([j, level === 'row-upper' ? 1 : -1])
    }
  }
  for (const [j, side] of onRows) x[j] = forces.limits.rowLimit(x, j, side)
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
      const isNear = Math.abs(edges[end] - time) < nearShare * (edges[k + 1] - edges[k])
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
