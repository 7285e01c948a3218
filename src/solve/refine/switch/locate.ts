// Newton's method on the switches, with the mesh made anew around them after each step.

import { seededRandom } from '../../../linalg/random.js'
import { largest, type Vector } from '../../../linalg/vector.js'
import { euclidean } from '../../../space/coordinate-space.js'
import { gmres, krylovLimit } from '../../linearise/gmres.js'
import { roundingLevel } from '../../linearise/rounding.js'
import { lengthAt } from '../panel/edges.js'
import { margin } from '../refinement.js'
import { carried } from '../stage.js'
import { SwitchEquations } from './equations.js'
import type { Binding, Forces, SwitchSetting } from './forces.js'
import { edgesFor, type Pattern, writePattern } from './pattern.js'

export interface Located<V> {
  readonly equations: SwitchEquations<V>
  readonly multipliers: Vector
  /** How far a switch may be from where the equations put it, as a share of `lengthAt`. */
  readonly error: number
}

const [mostSteps, mostKrylovSteps] = [20, 300]
/** Each linear solve gains this factor, which is about the accuracy of the differences. */
const forcing = 1e-6
/** No step takes more than this share from the length of an arc. */
const mostShrinking = 0.9
/** Newton's method is given up after so many steps that are cut short or no shorter than the one before. */
const mostSetbacks = 4
/** The switching function is a sum of a few forces, each with its rounding. */
const roundedForces = 4

/** `left` is what the step fails to remove from the rows, in units in which the unknowns are of size 1. */
function newtonStep<V>(equations: SwitchEquations<V>, y: Vector): { step: Vector; left: number; gaps: number[] } {
  const { switches, binding, free, pattern, forces } = equations
  const { rows, gaps, apply } = equations.at(y)
  const lengths = switches.map(({ index }) => lengthAt(forces.stage.space, pattern.times[index]))
  const sizes = Float64Array.from([...lengths, ...y.map(Math.abs), ...free.map(({ size }) => size)])
  const random = seededRandom(1)
  const probes = [sizes, sizes.map((size) => size * (2 * random() - 1))].map(apply)
  const units = rows.map((row, i) => Math.max(Math.abs(probes[0][i]), Math.abs(probes[1][i]), Math.abs(row)) || 1)
  for (let k = switches.length; k < switches.length + binding.length; k++) {
    const pull = apply(rows.map((_, i) => Number(i === k)))
    sizes[k] = 1 / (largest(pull.map((value, i) => value / units[i])) || 1)
  }
  const R = euclidean(rows.length)
  const scaled = (v: Vector): Vector => apply(v.map((value, i) => value * sizes[i])).map((value, i) => value / units[i])
  const b = rows.map((row, i) => -row / units[i])
  const { basis, coefficients } = gmres(R, scaled, b, {
    target: Math.max(forcing * R.norm(b), Number.EPSILON),
    mostSteps: krylovLimit(rows.length, mostKrylovSteps),
    longestMove: 1 / forcing,
  })
  const v = basis.length > 0 ? R.linearCombination(coefficients, basis) : R.zero
  return {
    step: v.map((value, i) => value * sizes[i]),
    left: largest(R.subtract(b, scaled(v))),
    gaps: gaps.map((gap, k) => gap / lengths[k]),
  }
}

/** The share of the moves that leaves every arc some of its length. */
function dampingOf({ controls, times }: Pattern, moves: Vector, edges: Vector): number {
  let damping = 1
  for (const { switches } of controls) {
    const ends = [edges[0], ...switches.map((index) => times[index]), edges[edges.length - 1]]
    for (let k = 0; k + 1 < ends.length; k++) {
      const shrinking = (moves[switches[k - 1]] ?? 0) - (moves[switches[k]] ?? 0)
      if (shrinking > 0) damping = Math.min(damping, (mostShrinking * (ends[k + 1] - ends[k])) / shrinking)
    }
  }
  return damping
}

/**
 * Moves the switches to the zeros of their switching functions. It stays on the mesh of `first` if they are there already,
 * and gives undefined if they are no such zeros.
 */
export function locate<V>(
  first: Forces<V>,
  solution: Vector,
  guess: Pattern,
  binding: readonly Binding[],
  setting: SwitchSetting<V>,
): Located<V> | undefined {
  const { knots, tolerance, forcesOn } = setting
  const { space } = first.stage
  const { edges } = space.quadrature
  let [forces, x, pattern] = [first, solution, guess]
  let multipliers: Vector | undefined
  for (let k = 0, setbacks = 0, before = Infinity; k < mostSteps && setbacks < mostSetbacks; k++) {
    const mesh = edgesFor(pattern, edges, knots)
    const isInPlace = k === 0 && mesh.length === edges.length && mesh.every((edge, i) => edge === edges[i])
    const next = isInPlace ? first : forcesOn(mesh)
    if (!next || (binding.length > 0 && next.wideRows.length !== first.wideRows.length)) return undefined
    x = writePattern(next, pattern, next.limits.clamped(isInPlace ? x : carried(forces.stage, x, next.stage)))
    forces = next
    if (pattern.times.some((time) => !(time >= mesh[1] && time < mesh[mesh.length - 1]))) return undefined
    const equations = new SwitchEquations(forces, pattern, x, binding, knots)
    const { switches, free } = equations
    multipliers ??= equations.fittedMultipliers()
    const { step, left, gaps } = newtonStep(equations, multipliers)
    const moves = new Float64Array(pattern.times.length)
    for (const [i, { index }] of switches.entries()) moves[index] = step[i]
    const { times } = pattern
    const length = Math.max(left, largest(moves.map((move, i) => move / lengthAt(space, times[i]))))
    const gap = largest(gaps)
    if (!(length < Infinity && gap < 1)) return undefined
    const damping = dampingOf(pattern, moves, edges)
    multipliers = multipliers.map((value, i) => value + damping * step[switches.length + i])
    const rounding =
      roundedForces * roundingLevel + Number.EPSILON * largest(times.map((time) => time / lengthAt(space, time)))
    const isStuck = length > before / 2
    if (length <= rounding || (length <= tolerance / margin && (isInPlace || isStuck))) {
      // A limit that pulls the wrong way does not bind.
      const y = multipliers
      const held = binding.filter(({ side }, i) => side * y[i] >= 0)
      if (held.length < binding.length) return locate(first, solution, guess, held, setting)
      return gap <= tolerance / 2 + rounding
        ? { equations, multipliers, error: Math.max(rounding, length + gap) }
        : undefined
    }
    if (damping < 1 || length >= before) setbacks++
    before = length
    pattern = { ...pattern, times: times.map((time, i) => time + damping * moves[i]) }
    x = x.slice()
    for (const [i, { j }] of free.entries()) x[j] += damping * step[switches.length + binding.length + i]
  }
  return undefined
}
