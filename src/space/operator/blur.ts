// How much of an operator's value the error of its argument explains.
import { seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'

/** A solution is right to about this share of each unknown, by default. */
const trusted = 1e-6
/** The terms of an entry may cancel along one move, but hardly along so many. */
const moves = 3

/** How much each entry of F changes when x moves within its own error. A value below that is no force. */
export function blurOf(F: (x: Vector) => Vector, x: Vector, Fx: Vector): Vector {
  const random = seededRandom(1)
  const blur = new Float64Array(x.length)
  for (let move = 0; move < moves; move++) {
    const near = x.map((value) => value * (1 + trusted * (2 * random() - 1)))
    for (const [i, value] of F(near).entries()) blur[i] = Math.max(blur[i], Math.abs(value - Fx[i]) || 0)
  }
  return blur
}
