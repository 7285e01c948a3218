// Searches for proof that a function which is not convex is not pseudoconvex either, or that a point is not its least.
import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, covector } from '../../space/coordinate-space.js'
import { curvesDown } from './convexity.js'
import {
  clearShare,
  type Differentiable,
  pointsAlong,
  type Search,
  sampler,
  searchWithin,
  triesFor,
  type Witness,
} from './search.js'

/** The pieces that a segment is cut into. */
const cuts = 16
/** A segment starts at a sample or further in, and ends near its start or anywhere. Each kind gets all the tries. */
const kindsOfSegment = 4

/** Whether some value lies above an earlier and a later one. */
function hasHump(values: readonly number[]): boolean {
  return values.some((value, k) => {
    const rim = Math.max(Math.min(...values.slice(0, k)), Math.min(...values.slice(k + 1)))
    return value - rim > clearShare * (Math.abs(value) + Math.abs(rim))
  })
}

/** Two points of the set, which `allows` passes too, between which the function rises and falls again. */
export function findHump(
  { set, start, work, functionAt, partner }: Search,
  allows: (x: Vector) => boolean = () => true,
): Witness | undefined {
  const H = set.space as CoordinateSpace
  return searchWithin(set, (project) => {
    const sample = sampler(project(start))
    // Far samples land on the rim of a bounded set, so every other point is drawn in toward the last.
    let last = project(start)
    for (let k = kindsOfSegment * triesFor(work, H.dimension); k > 0; k--) {
      const a = k % 2 === 0 ? project(sample()) : H.combine(0.5, last, 0.5, project(sample()))
      const other = project(k % kindsOfSegment < 2 ? sample(a) : sample())
      const b = partner?.(a, other) ?? other
      const { value } = functionAt(a)
      const values = pointsAlong(H, a, b, cuts).map((x) => value(x))
      const isSegment = H.distance(a, b) > Math.sqrt(clearShare) * H.norm(a)
      if (isSegment && hasHump(values) && (!partner || set.contains(b)) && allows(a) && allows(b))
        return [a, b] as const
      last = a
    }
    return undefined
  })
}

/** The points at which the Hessian is looked at. */
const curvatureSamples = 4

/** A point of the set where the function curves down along its own level set, which no pseudoconvex one does. */
export function findSaddle(
  { set, start, functionAt }: Search,
  hessianAt: (x: Vector) => Matrix | undefined,
): Vector | undefined {
  const H = set.space as CoordinateSpace
  return searchWithin(set, (project) => {
    const sample = sampler(project(start))
    const points = Array.from({ length: curvatureSamples }, () =>
      H.combine(0.5, project(sample()), 0.5, project(sample().map(Math.abs))),
    )
    return points.find((x) => {
      const [slope, hessian] = [covector(H, functionAt(x).gradient(x)), hessianAt(x)]
      const isSound = slope.some((entry) => entry !== 0) && slope.every(Number.isFinite)
      return isSound && hessian?.values.every(Number.isFinite) && curvesDown(hessian, set, slope)
    })
  })
}

/** The steps of one descent, and how many of them one try of `triesFor` pays for. */
const [descentSteps, stepsInATry] = [40, 8]

/**
 * A point of the set at which the function is clearly less than at x, from descents that start all around it. `allowed`
 * makes a move of a projected point, or refuses it. `error` is the share of itself by which x may be off.
 */
export function findLower(
  { value, gradient }: Differentiable,
  { set, start: x, work }: Pick<Search, 'set' | 'start' | 'work'>,
  error: number,
  allowed: (y: Vector) => Vector | undefined,
): Vector | undefined {
  const H = set.space as CoordinateSpace
  const descend = (from: Vector, project: (y: Vector) => Vector): Vector => {
    let [y, level, slope, length] = [from, value(from), gradient(from), H.distance(from, x) / 2]
    for (let k = 0; k < descentSteps && H.norm(slope) > 0 && H.norm(slope) < Infinity; k++) {
      const next = allowed(project(H.combine(1, y, -length / H.norm(slope), slope)))
      const lower = next ? value(next) : Number.NaN
      if (next && lower < level) [y, level, slope, length] = [next, lower, gradient(next), 2 * length]
      else length /= 4
    }
    return y
  }
  return searchWithin(set, (project) => {
    const [sample, here] = [sampler(x), value(x)]
    const tries = Math.ceil((triesFor(work, H.dimension) * stepsInATry) / descentSteps)
    const starts = Array.from({ length: tries + 1 }, () => allowed(project(sample()))).filter((y) => y !== undefined)
    const rises = starts.map((y) => Math.abs(value(y) - here)).filter((rise) => rise > 0 && rise < Infinity)
    const terms = covector(H, gradient(x)).reduce((sum, slope, j) => sum + (Math.abs(slope * x[j]) || 0), 0)
    // Where the least value is 0, only the values around it give a scale.
    const margin = error * (terms + Math.min(...rises)) + clearShare * Math.abs(here)
    const ends = starts.map((y) => descend(y, project)).filter((y) => value(y) < here - margin)
    return ends.sort((a, b) => value(a) - value(b))[0]
  })
}
