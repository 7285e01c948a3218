import { largest, type Vector } from '../linalg/vector.js'
import { applyKkt, type Kkt } from './kkt.js'

const rounding = 64 * Number.EPSILON

/** Which bound each coordinate and row is held to: −1 the lower, 1 the upper, 0 neither. */
export type Sides = Int8Array

/** The bounds that a projected Jacobi step from the point would reach. */
export function guessSides(kkt: Kkt, q: Vector, point: Vector): Sides {
  const { n, low, high, stiffness } = kkt
  const image = applyKkt(kkt, point, new Float64Array(point.length))
  const sides = new Int8Array(point.length)
  for (let k = 0; k < point.length; k++) {
    const reached = k < n ? point[k] - (image[k] + q[k]) / stiffness[k] : image[k] + point[k]
    sides[k] = reached <= low[k] || low[k] === high[k] ? -1 : reached >= high[k] ? 1 : 0
  }
  return sides
}

/** The sizes against which rounding in positions and in forces is judged. */
function noiseLevels({ n, stiffness }: Kkt, q: Vector, point: Vector): { position: number; force: number } {
  let position = 0
  let force = 0
  for (let k = 0; k < point.length; k++) {
    const size = Math.abs(point[k])
    if (k < n) position = Math.max(position, size)
    force = Math.max(force, k < n ? Math.abs(q[k]) + stiffness[k] * size : size)
  }
  return { position: rounding * position, force: rounding * force }
}

/** What the held bounds and the balance of forces lack at the point, and how many times rounding that is. */
function defect(kkt: Kkt, q: Vector, sides: Sides, point: Vector, image: Vector, out: Vector): number {
  const { n, low, high } = kkt
  const { position, force } = noiseLevels(kkt, q, point)
  let worst = 0
  for (let k = 0; k < point.length; k++) {
    if (k < n) out[k] = sides[k] ? 0 : -(image[k] + q[k])
    else out[k] = sides[k] ? (sides[k] < 0 ? low[k] : high[k]) - image[k] : 0
    if (out[k] !== 0) worst = Math.max(worst, Math.abs(out[k]) / (k < n ? force : position + 1e-3 * force))
  }
  return worst
}

/** Holds each bound that the point breaks, and lets go each that pulls the wrong way. Returns how many changed. */
function reviseSides(kkt: Kkt, q: Vector, sides: Sides, point: Vector, image: Vector): number {
  const { n, low, high } = kkt
  const { position, force } = noiseLevels(kkt, q, point)
  let changes = 0
  for (let k = 0; k < point.length; k++) {
    if (low[k] === high[k]) continue
    const value = k < n ? point[k] : image[k]
    const multiplier = k < n ? -(image[k] + q[k]) : point[k]
    const before = sides[k]
    if (before === 0) sides[k] = value < low[k] - position ? -1 : value > high[k] + position ? 1 : 0
    else if (before * multiplier < -force) sides[k] = 0
    if (sides[k] !== before) changes++
  }
  return changes
}

/**
 * The primal–dual active set method, which is Newton's method on the optimality conditions. It ends in a few rounds or
 * not at all, so it gives up after `patience` rounds without clear progress. Changes `point` and `sides`; true when the
 * point solves the problem up to rounding.
 */
export function* primalDualActiveSet(
  kkt: Kkt,
  q: Vector,
  point: Vector,
  sides: Sides,
  patience: number,
): Generator<void, boolean> {
  const { n, low, high, system, damping } = kkt
  const diagonal = new Float64Array(point.length)
  const image = new Float64Array(point.length)
  const move = new Float64Array(point.length)
  for (let fewest = Infinity, misses = 0; misses <= patience; yield) {
    for (let k = 0; k < point.length; k++) {
      const removed = k < n === (sides[k] !== 0)
      diagonal[k] = removed ? Infinity : damping[k]
      if (removed) point[k] = k >= n ? 0 : sides[k] < 0 ? low[k] : high[k]
    }
    if (!system.factor(diagonal)) return false
    let error = defect(kkt, q, sides, point, applyKkt(kkt, point, image), move)
    for (
      let pass = 0, previous = Infinity;
      pass < 12 && (pass === 0 || (error > 0.05 && error <= previous / 2));
      pass++
    ) {
      system.solve(move)
      for (let k = 0; k < point.length; k++) point[k] += move[k]
      previous = pass === 0 ? Infinity : error
      error = defect(kkt, q, sides, point, applyKkt(kkt, point, image), move)
    }
    if (!Number.isFinite(largest(point))) return false
    const changes = reviseSides(kkt, q, sides, point, image)
    if (changes === 0) return error <= 16
    if (changes <= 0.75 * fewest) fewest = changes
    else misses++
  }
  return false
}
