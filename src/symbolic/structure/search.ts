// What the seeded searches for a counterexample share: their points, their budget, and what counts as plain to see.
import { gaussian, seededRandom } from '../../linalg/random.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { type ConvexSet, openSet, ProjectionError } from '../../set/convex-set.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { plainWorkspace } from '../../space/workspace.js'
import { mostShown, shortList, shortNumber } from '../fault.js'
import type { Scope } from '../read/scope.js'

export interface Differentiable {
  readonly value: (x: Vector) => number
  readonly gradient: (x: Vector) => Vector
}

/** Two points between which a property fails. */
export type Witness = readonly [Vector, Vector]

export interface Search {
  readonly set: ConvexSet<Vector>
  readonly start: Vector
  /** Operations in one evaluation. */
  readonly work: number
  /** The function to test, which may depend on a point of the set. */
  readonly functionAt: (x: Vector) => Differentiable
  /** The second point of a pair, where only some coordinates may differ. */
  readonly partner?: (a: Vector, b: Vector) => Vector
}

export function pointName({ variables, mesh }: Scope, x: Vector): string {
  const isPlain = variables.size === x.length && [...variables.values()].every(({ axes }) => axes.length === 0)
  if (isPlain && variables.size === 1) return `${[...variables.keys()][0]} = ${shortNumber(x[0])}`
  return `${isPlain && variables.size <= mostShown ? `(${[...variables.keys()].join(', ')})` : 'x'} = ${shortList(x)}${mesh ? ' at the nodes' : ''}`
}

/** Steps are from a hundredth of the centre's size to a thousand times that size. */
const [leastDecade, decades] = [-2, 5]
/** Of the steps, this share moves each coordinate by itself. Up to the second they move all alike, and the rest move one. */
const [roughShare, wholeShare] = [0.6, 0.8]

/** Seeded points around the centre, at many scales. */
export function sampler(centre: Vector): (around?: Vector) => Vector {
  const random = seededRandom(7)
  const size = largest(centre) || 1
  return (around = centre) => {
    const scale = size * 10 ** (decades * random() + leastDecade)
    const [style, level, single] = [random(), gaussian(random), Math.floor(random() * centre.length)]
    const step = (k: number): number =>
      style < roughShare ? 4 * random() - 2 : style < wholeShare || k === single ? level : 0
    return around.map((value, k) => value + scale * step(k))
  }
}

/** The ends of a segment, and the points between that cut it into equal pieces. */
export function pointsAlong(H: CoordinateSpace, a: Vector, b: Vector, cuts: number): Vector[] {
  return Array.from({ length: cuts + 1 }, (_, k) => H.combine(1 - k / cuts, a, k / cuts, b))
}

/** A rise counts if it is this share of the values that show it, which is far above their rounding. */
export const clearShare = 1e-9

export function isAboveChord(first: number, middle: number, last: number): boolean {
  return middle - (first + last) / 2 > clearShare * (Math.abs(first) + Math.abs(last))
}

/** Each try evaluates the function a few times, and the tries of a search may add up to this much of its work. */
const budget = 1e6
const [fewestTries, mostTries] = [2, 120]
/** The operations that it takes to draw and move a point, for each coordinate. */
const workPerCoordinate = 10

/** How many tries a search can afford, if each takes `work` operations besides making its points in `dimension` coordinates. */
export function triesFor(work: number, dimension = 0): number {
  return Math.max(fewestTries, Math.min(mostTries, Math.floor(budget / (work + workPerCoordinate * dimension))))
}

/** Runs a search with a projection that may be called many times. An empty set is the solver's to report. */
export function searchWithin<A>(set: ConvexSet<Vector>, search: (project: (x: Vector) => Vector) => A): A | undefined {
  try {
    return search(openSet(set, plainWorkspace(set.space)))
  } catch (cause) {
    if (cause instanceof ProjectionError) return undefined
    throw cause
  }
}
