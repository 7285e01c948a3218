// A convex constraint whose entries each concern one coordinate is a box. Its ends are found by bisection.
import type { Vector } from '../../linalg/vector.js'
import { loadSlopes } from '../calculus/derivative.js'
import { gridOf, load } from '../graph/algebra.js'
import { valuesOver } from '../graph/combinations.js'
import { generate } from '../graph/generate.js'
import { type Expr, type Index, index, input, isMoving, reachable, X } from '../graph/graph.js'
import { type Entries, replaceNodes } from '../graph/tables.js'

/** Entry k holds when x[coordinates[k]] lies between its ends on the lower (−1) and the upper (1) side. */
interface Intervals {
  readonly coordinates: Vector
  /** With the entry's slope at each end. */
  readonly sides: readonly { readonly side: number; readonly ends: Vector; readonly slopes: Vector }[]
}

/** Where the search for an end stops. One that is found beyond `endless` is taken for none. */
const [far, endless] = [1e300, 1e100]
/** A number has 11 bits of exponent and 53 of digits, and a few steps more cross 0. */
const bisections = 70

/** Halves the exponents first, and then the digits. */
function between(a: number, b: number): number {
  if (Math.sign(a) * Math.sign(b) < 0) return 0
  const small = Math.max(1 / far, Math.min(Math.abs(a), Math.abs(b)))
  const large = Math.max(Math.abs(a), Math.abs(b))
  return large > 2 * small ? Math.sign(a + b) * Math.sqrt(small) * Math.sqrt(large) : a + (b - a) / 2
}

/** Moves each entry of `from` toward `to`, as far as the test stays true. */
function advance(from: Vector, to: Vector, testAt: (u: Vector) => (k: number) => boolean): Vector {
  const [near, beyond, middle] = [from.slice(), to.slice(), from.slice()]
  for (let step = 0; step < bisections; step++) {
    for (let k = 0; k < near.length; k++) middle[k] = between(near[k], beyond[k])
    const holds = testAt(middle)
    for (let k = 0; k < near.length; k++) (holds(k) ? near : beyond)[k] = middle[k]
  }
  return near
}

function evaluator(e: Expr, each: Index): (u: Vector) => Vector {
  const program = generate(gridOf(e, [each]))
  const out = new Float64Array(each.size)
  return (u) => {
    program(u, out)
    return out
  }
}

/** The solutions of g ≤ 0, if each entry is a function of one coordinate that is finite at 0 or at 1. */
export function intervalsOf({ body, length }: Entries): Intervals | undefined {
  const [entry, second] = reachable(body ? [body] : [], isMoving).filter((node) => node.kind === 'load')
  if (!body || !entry || second || entry.args[0].kind !== 'input') return undefined
  const each = index(length)
  const unknown = input(X, length)
  const [own] = replaceNodes([body], isMoving, (node) => (node === entry ? load(unknown, each) : undefined))
  const value = evaluator(own, each)
  const slope = evaluator(loadSlopes(own, unknown)[0][1], each)
  const filled = (number: number): Vector => new Float64Array(length).fill(number)
  const start = value(filled(1)).map((atOne) => (Number.isFinite(atOne) ? 1 : 0))
  if (!value(start).every(Number.isFinite)) return undefined
  const downhill = slope(start).map((rise) => (rise > 0 ? -far : far))
  const lowest = advance(start, downhill, (u) => {
    const [values, slopes] = [value(u), slope(u)]
    return (k) => Math.sign(downhill[k]) * slopes[k] <= 0 && values[k] < Infinity
  })
  const isMet = value(lowest).map((least) => Number(least <= 0))
  const sides = [-1, 1].map((side) => {
    const reached = advance(lowest, filled(side * far), (u) => {
      const values = value(u)
      return (k) => values[k] <= 0
    })
    const ends = reached.map((end, k) => (!isMet[k] ? -side : side * end > endless ? side * Infinity : end))
    return { side, ends, slopes: slope(reached).slice() }
  })
  return { coordinates: valuesOver(entry.args[1], [each]), sides }
}
