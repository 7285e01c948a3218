// Seeded normal draws. Test files share their modules and run in any order, so each makes a stream of its own.
import { gaussian, seededRandom } from '../../src/linalg/random.js'

export function seededNoise(seed = 11) {
  const random = seededRandom(seed)
  return { random, noise: (H, scale = 1) => H.zero.map(() => scale * gaussian(random)) }
}

export function normals(length: number, seed: number) {
  const random = seededRandom(seed)
  return Float64Array.from({ length }, () => gaussian(random))
}
