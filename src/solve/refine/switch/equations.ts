// The conditions of a solution with given levels, on a mesh that has an edge at each switch. The unknowns are the
// switches, the multipliers of the binding constraints, and the values that no limit holds. The rows, in the same order,
// are the switching function at each switch, the misses of those constraints, and the force on those values.
import { type Matrix, multiply, zeros } from '../../../linalg/matrix.js'
import { matrixProduct, transpose } from '../../../linalg/matrix-algebra.js'
import { positiveDefiniteSolver } from '../../../linalg/positive-definite.js'
import { combineInto, largest, type Vector, weightedDot } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { functionIn, type Stage } from '../stage.js'
import { type Binding, type Forces, nudge } from './forces.js'
import { type Pattern, writePattern } from './pattern.js'

/** The share of a jump, and of a free value, by which each is moved for a difference. F is linear in the first, node by node. */
const [levelStep, freeStep] = [2 ** -14, 2 ** -24]
/** The share of a panel over which the slope of the switching function is taken. */
const slopeStep = 2 ** -10
/** Keeps a fit of multipliers definite where constraints repeat each other. */
const ridge = 1e-12

interface Switch {
  /** Its place in the pattern. */
  readonly index: number
  /** The panel that ends there. */
  readonly panel: number
  /** For each function that it changes, the first coordinate and the value after less the value before. */
  readonly jumps: { readonly from: number; readonly size: number }[]
  /** How far the nearest of those functions' arcs goes on. */
  room: number
}

/** Each switch with its jumps, and for each coordinate the way from its level towards that beyond the nearest switch. */
function jumpsOf<V>(
  { space, offsets }: Stage<V, L2Space>,
  { controls, times }: Pattern,
  x: Vector,
): { all: Switch[]; inward: Vector } {
  const { quadrature } = space
  const { edges } = quadrature
  const all = Array.from(
    times,
    (time, index): Switch => ({ index, panel: gapOf(edges, time) - 1, jumps: [], room: Infinity }),
  )
  const inward = new Float64Array(x.length)
  for (const { f, switches } of controls) {
    const from = offsets[f]
    const values = functionIn(x, from, space)
    const sizes = switches.map((index, k) => {
      const { panel, jumps, room } = all[index]
      const size = quadrature.endValue(values, panel + 1, -1) - quadrature.endValue(values, panel, 1)
      jumps.push({ from, size })
      all[index].room = Math.min(room, (times[switches[k + 1]] ?? edges[edges.length - 1]) - times[index])
      return size
    })
    for (let panel = 0, k = 0; panel < quadrature.panels; panel++) {
      const centre = (edges[panel] + edges[panel + 1]) / 2
      while (2 * centre > times[switches[k]] + times[switches[k + 1]]) k++
      quadrature
        .onPanel(functionIn(inward, from, space), panel)
        .fill(centre < times[switches[k]] ? sizes[k] : -sizes[k])
    }
  }
  return { all, inward }
}

/** A coordinate that no limit holds. */
interface Free {
  readonly j: number
  /** Of the function or the number that it belongs to. */
  readonly size: number
  /** If it is a number that sets a level, as a capacity does: how the functions move with it. */
  readonly followers?: Vector
}

function freeOf<V>(forces: Forces<V>, pattern: Pattern, x: Vector): Free[] {
  const { limits, stage } = forces
  const { space, offsets, numbers } = stage
  const controls = pattern.controls.map(({ f }) => offsets[f])
  const isControl = (j: number): boolean => controls.some((from) => j >= from && j < from + space.dimension)
  const unlessHeld = (j: number, size: number): Free[] => (limits.holding(x, j, size) < 0 ? [{ j, size }] : [])
  const ofFunction = (from: number): Free[] => {
    const values = functionIn(x, from, space)
    const size = largest(values)
    return Array.from(values.keys()).flatMap((i) => unlessHeld(from + i, size))
  }
  const ofNumber = (j: number): Free[] => {
    const size = Math.abs(x[j])
    const setsLevels = limits.pointRows.get(j)?.every(({ columns }) => columns.some(isControl))
    if (!setsLevels) return unlessHeld(j, size)
    if ([limits.lower[j], limits.upper[j], 0].some((limit) => limits.isAt(x, j, limit, size))) return []
    const doubled = writePattern(forces, pattern, x.slice().fill(2 * x[j], j, j + 1))
    return [{ j, size, followers: doubled.map((value, k) => (k === j ? 0 : (value - x[k]) / x[j])) }]
  }
  return [...offsets.filter((from) => !controls.includes(from)).flatMap(ofFunction), ...numbers.flatMap(ofNumber)]
}

export class SwitchEquations<V> {
  readonly switches: readonly Switch[]
  readonly free: readonly Free[]
  private readonly inward: Vector
  private readonly slopes: Matrix

  constructor(
    readonly forces: Forces<V>,
    readonly pattern: Pattern,
    readonly x: Vector,
    readonly binding: readonly Binding[],
    knots: ReadonlySet<number>,
  ) {
    const { all, inward } = jumpsOf(forces.stage, pattern, x)
    this.switches = all.filter(({ index }) => !knots.has(pattern.times[index]))
    this.inward = inward
    this.free = freeOf(forces, pattern, x)
    this.slopes = forces.slopes(this.nudged(nudge))
  }

  /** The multipliers that come nearest to balancing the forces. */
  fittedMultipliers(): Vector {
    const { forces, binding } = this
    const m = binding.length
    if (m === 0) return new Float64Array(0)
    const own = this.rowsOf(forces.own(this.nudged(nudge)))
    const pulls = binding.map((row) => this.rowsOf(forces.pull(this.slopes, [row], [1])))
    const units = pulls.map((pull) => largest(pull) || 1)
    const N = zeros(m, own.length)
    for (const [k, pull] of pulls.entries())
      N.values.set(
        pull.map((value) => value / units[k]),
        k * own.length,
      )
    const gram = matrixProduct(N, transpose(N))
    for (let k = 0; k < m; k++) gram.values[k * (m + 1)] += ridge
    const y = own.length > 0 ? positiveDefiniteSolver(gram)?.(multiply(N, own)) : undefined
    return y?.map((value, k) => -value / units[k]) ?? new Float64Array(m)
  }

  /** `gaps` are the widths of the ramps that would explain how the switching function itself jumps at each switch. */
  at(y: Vector): { rows: Vector; gaps: number[]; apply: (step: Vector) => Vector } {
    const { forces, binding, switches, x } = this
    const { space } = forces.stage
    const { edges } = space.quadrature
    const force = forces.total(this.nudged(nudge), binding, y)
    const rates = switches.map((each) => {
      const { panel, room } = each
      const time = edges[panel + 1]
      const step = slopeStep * Math.min(room, edges[Math.min(panel + 3, edges.length - 1)] - time)
      const [here, near, far] = [0, 1, 2].map((k) =>
        this.switching(each, force, (values) => space.evaluate(values, time + k * step)),
      )
      // One-sided, and of second order.
      return (4 * near - 3 * here - far) / (2 * step)
    })
    const atSwitches = this.rowsOf(force)
    const gaps = switches.map((each, k) => {
      const before = this.switching(each, force, (values) => space.quadrature.endValue(values, each.panel, 1))
      return Math.abs((atSwitches[k] - before) / rates[k])
    })
    return { rows: this.rowsOf(force, forces.misses(x, binding)), gaps, apply: this.derivative(y, rates) }
  }

  /** A switch that moves leaves an impulse behind, and meets the switching function at another place. */
  private derivative(y: Vector, rates: readonly number[]): (step: Vector) => Vector {
    const { forces, binding, switches, free, inward, slopes } = this
    const { quadrature } = forces.stage.space
    const base = this.nudged(2 * levelStep)
    const force = forces.total(base, binding, y)
    return (step) => {
      const [impulses, moves] = [new Float64Array(base.length), new Float64Array(base.length)]
      for (const [k, { panel, jumps }] of switches.entries()) {
        const first = quadrature.firstNodeOf(panel)
        for (const [i, share] of quadrature.ruleOf(panel).valuesAt(1).entries())
          for (const { from, size } of jumps)
            impulses[from + first + i] -= (step[k] * size * share) / quadrature.weights[first + i]
      }
      const values = step.subarray(switches.length + binding.length)
      for (const [k, { j, followers }] of free.entries()) {
        moves[j] = values[k]
        if (followers) combineInto(moves, 1, moves, values[k], followers)
      }
      const change = forces.pull(slopes, binding, step.subarray(switches.length))
      const addDifference = (move: Vector, length: number): void => {
        if (length === Infinity) return
        const moved = forces.total(
          base.map((value, j) => value + length * move[j]),
          binding,
          y,
        )
        for (let j = 0; j < change.length; j++) change[j] += (moved[j] - force[j]) / length
      }
      addDifference(impulses, levelStep / largest(impulses.map((value, j) => value && value / inward[j])))
      addDifference(moves, freeStep / largest(values.map((value, k) => value / free[k].size)))
      const levels = multiply(
        slopes,
        impulses.map((value, j) => value + moves[j]),
      )
      const rows = this.rowsOf(
        change,
        binding.map(({ rank }) => levels[forces.wideRows[rank]]),
      )
      for (const [k, rate] of rates.entries()) rows[k] += rate * step[k]
      return rows
    }
  }

  private nudged(share: number): Vector {
    return this.forces.limits.clamped(this.x.map((value, j) => value + share * this.inward[j]))
  }

  /** What it costs to take the level after the switch in place of that before, at the point where `read` reads. */
  private switching({ jumps }: Switch, force: Vector, read: (values: Vector) => number): number {
    return jumps.reduce((sum, { from, size }) => sum + size * read(functionIn(force, from, this.forces.stage.space)), 0)
  }

  private rowsOf(force: Vector, misses: readonly number[] = []): Vector {
    const { space } = this.forces.stage
    const atSwitches = this.switches.map((each) =>
      this.switching(each, force, (values) => space.quadrature.endValue(values, each.panel + 1, -1)),
    )
    const onFree = this.free.map(
      ({ j, followers }) => force[j] + (followers ? weightedDot(this.forces.masses, followers, force) : 0),
    )
    return Float64Array.from([...atSwitches, ...misses, ...onFree])
  }
}
