// The functions and numbers of a solution, each with the size against which its error counts.

import { requireLength } from '../../argument/checks.js'
import { seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'
import { type Domain, normOfValues } from '../../space/function/domain.js'
import { sizeOf, toElement } from '../../space/hilbert-space.js'
import { once } from '../../space/memo.js'
import { errorAllowance, radiusOf } from '../certificate/verdict.js'
import { certify } from '../certify.js'
import { lastDigits } from '../linearise/rounding.js'
import type { Stage } from './stage.js'

export interface Part {
  /** A function's values at the nodes, or one number. */
  readonly values: Vector
  /** What this error in it is measured against: its norm, unless that is only noise. */
  readonly sizeFor: (error: number) => number
}

export interface Parts {
  /** The unknown ones come first, in their order. */
  readonly functions: readonly Part[]
  readonly numbers: readonly Part[]
}

/** The share by which the unknowns are moved to see what follows: far above rounding, and still linear. */
const jog = 1e-6

function derivedAt<V>({ derived, chart, space }: Stage<V, Domain>, x: Vector): (Vector | number)[] {
  const found = derived?.(chart.restore(x)) ?? []
  if (!Array.isArray(found)) throw new TypeError('solveRefined: derived must return a list of functions and numbers')
  return found.map((each, k) =>
    typeof each === 'number'
      ? each
      : Float64Array.from(requireLength(`solveRefined: derived(x)[${k}]`, each, space.dimension)),
  )
}

function normOf(space: Domain, value: Vector | number): number {
  return typeof value === 'number' ? Math.abs(value) : normOfValues(space, value)
}

/** The size `ifNoise` is dear, so it is asked for only where an error is too large for the plain one. */
function partOf(value: Vector | number, size: number, tolerance: number, ifNoise: () => number): Part {
  const wider = once(ifNoise)
  return {
    values: typeof value === 'number' ? Float64Array.of(value) : value,
    sizeFor: (error) => (size > 0 && error <= (tolerance * size) / 2 ? size : wider()),
  }
}

/** An unknown that may as well be 0 has no size of its own, and takes that of its start. */
function unknownParts<V>(stage: Stage<V, Domain>, x: Vector, tolerance: number): Parts {
  const { space, problem, chart, offsets, numbers } = stage
  const start = chart.flatten(toElement<V>(problem.space, 'start', stage.start ?? problem.space.zero))
  const whole = sizeOf(chart.space, x)
  const unknown = (from: number, isNumber: boolean): Part => {
    const to = from + (isNumber ? 1 : space.dimension)
    const [value, first] = [x, start].map((all) => (isNumber ? all[from] : all.subarray(from, to)))
    const [norm, around] = [normOf(space, value), normOf(space, first) || whole]
    // A lone function counts as of size 1 as long as it stays within the error that the certificate allows.
    const size = to - from === x.length ? Math.max(norm, Math.min(1, errorAllowance * norm)) : norm
    const isZero = (): boolean =>
      norm <= radiusOf(tolerance) * around &&
      (norm === 0 || certify<V>(problem, chart.restore(x.slice().fill(0, from, to)), { tolerance }).ok)
    return partOf(value, size, tolerance, () => (isZero() ? around : size))
  }
  return { functions: offsets.map((from) => unknown(from, false)), numbers: numbers.map((j) => unknown(j, true)) }
}

/** x, with each unknown moved at random by the share `jog` of its size. */
function jogged<V>({ space, offsets }: Stage<V, Domain>, x: Vector, { functions }: Parts): Vector {
  const random = seededRandom(1)
  const y = x.map((value) => value * (1 - jog * random()))
  for (const [k, from] of offsets.entries()) {
    const { values, sizeFor } = functions[k]
    if (sizeFor(Infinity) <= errorAllowance * normOf(space, values)) continue
    const level = sizeFor(Infinity) / normOf(space, space.vector(1))
    for (let j = from; j < from + space.dimension; j++) y[j] = jog * level * random()
  }
  return y
}

export function partsOf<V>(stage: Stage<V, Domain>, x: Vector, tolerance: number): Parts {
  const { space } = stage
  const unknowns = unknownParts(stage, x, tolerance)
  const all = { functions: [...unknowns.functions], numbers: [...unknowns.numbers] }
  const nearby = once(() => derivedAt(stage, jogged(stage, x, unknowns)))
  for (const [k, value] of derivedAt(stage, x).entries()) {
    const norm = normOf(space, value)
    // It is known no better than the unknowns fix it. Where they have no say, what is left of a cancellation is 0.
    const size = (): number => {
      const moved = nearby()[k]
      const change = typeof value === 'number' ? (moved as number) - value : space.subtract(moved as Vector, value)
      const response = normOf(space, change) / jog
      return response > 0 ? Math.max(norm, response) : norm > lastDigits ? norm : 1
    }
    all[typeof value === 'number' ? 'numbers' : 'functions'].push(partOf(value, norm, tolerance, size))
  }
  return all
}

/** The largest relative change of a number from one solution to the other. */
export function changeOfNumbers(before: Parts, after: Parts): number {
  if (before.functions.length !== after.functions.length || before.numbers.length !== after.numbers.length)
    throw new RangeError('solveRefined: derived must return the same functions and numbers on every mesh')
  return after.numbers.reduce((most, { values, sizeFor }, k) => {
    const change = Math.abs(values[0] - before.numbers[k].values[0])
    return change > 0 ? Math.max(most, change / sizeFor(change)) : most
  }, 0)
}
