// Further starts, for a search that has settled where the residual is least but not 0. They are seeded.

import { gaussian, seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'
import { type HilbertSpace, sizeOf } from '../../space/hilbert-space.js'
import type { Bounds } from '../linearise/differences.js'

/** The standard deviation of a start's magnitude, in digits, rises from the first to the second. */
const [narrowest, widest] = [0.3, 4]

/**
 * Points within the bounds, at distances from `centre` that are each unknown's scale times a power of ten. The first
 * moves every unknown alike, as does each third after it, which keeps a discretised function smooth. `scales` gives
 * several guesses at the units, which take turns.
 */
export function* furtherStarts(
  centre: Vector,
  { lower, upper }: Bounds,
  scales: () => readonly Vector[],
  count: number,
): Generator<Vector, void> {
  const random = seededRandom(1)
  for (let k = 0; k < count; k++) {
    const digits = narrowest + ((widest - narrowest) * k) / count
    const guesses = scales()
    const units = guesses[k % guesses.length]
    const draw = (): number => (random() < 0.5 ? -1 : 1) * 10 ** (digits * gaussian(random))
    const common = k === 0 ? 1 : k % 3 === 0 ? draw() : undefined
    const level = random()
    yield centre.map((entry, j) => {
      const move = (common ?? draw()) * units[j]
      const aim = entry + move
      if (aim > lower[j] && aim < upper[j]) return aim
      const [near, far] = move < 0 ? [lower[j], upper[j]] : [upper[j], lower[j]]
      // Past a bound, the further the move, the nearer to it; from on it, the move is turned round.
      if (entry !== near)
        return near + (entry - near) * Math.min(1, (entry - near) / -move) * (common ? level : random())
      return Math.abs(move) < Math.abs(far - near) ? near - move : near + (far - near) * (common ? level : random())
    })
  }
}

/** Without coordinates, the only directions at hand are those of the start and of F. */
export function* alongKnown<V>(
  H: HilbertSpace<V>,
  centre: V,
  directions: () => V[],
  count: number,
): Generator<V, void> {
  const random = seededRandom(1)
  for (let k = 0; k < count; k++) {
    const digits = narrowest + ((widest - narrowest) * k) / count
    const known = directions().filter((v) => H.norm(v) > 0)
    const length = sizeOf(H, centre) * 10 ** (digits * gaussian(random))
    yield H.linearCombination([1, ...known.map((v) => (length * gaussian(random)) / H.norm(v))], [centre, ...known])
  }
}
