// Where a violation is likely, and averages of samples never come: the corners of a set, and the solutions of a problem.
import { type Problem, type SolveOptions, solve } from '../../src/index.js'
import { quietly } from '../runner/calls.js'
import { unit } from './geometry.js'
import type { Region } from './region.js'

/** A push of this many times the distance that it gains has met the boundary. */
const pinned = 100
/** The pushes that look for the end of a set, in radii. */
const pushes = [1e3, 1e5, 1e7, 1e9, 1e11, 1e13]
/** Where a set has no end, a point this many radii on stands for it. */
const onTheWay = 3

/** Where x ends if it is pushed along d as far as the set allows. */
export function farthest<V>({ H, inside, radius }: Region<V>, x: V, d: V): V {
  const way = unit(H, d)
  // A projection from afar lands only within the rounding of its argument. A second one closes that gap.
  const pushed = (radii: number): V => quietly(() => inside(inside(H.combine(1, x, radii * radius, way)))) ?? x
  for (const radii of pushes) {
    const end = pushed(radii)
    if (pinned * H.distance(end, x) < radii * radius) return end
  }
  return pushed(onTheWay)
}

/** The searches look no closer at a point than this share of its size, so points within it are one. */
const closest = 1e-7

/** The shares 1, 1/ratio, 1/ratio², … down to the closest. */
export function everShorter(ratio: number): number[] {
  const shares: number[] = []
  for (let t = 1; t > closest; t /= ratio) shares.push(t)
  return shares
}

export function distinct<V>({ H, size }: Region<V>, points: readonly V[]): V[] {
  return points.filter((x, j) => points.slice(0, j).every((other) => H.distance(x, other) > closest * size(x)))
}

/** The iterations of a run, and of one whose elements hold more than so many numbers. */
const [usualRun, shortRun, largeCost] = [300, 60, 1e4]

/** Where short runs of the solver end, from a few starts. They need not be solutions to be worth a close look. */
export function endsOfRuns<V>(
  problem: Problem<V>,
  region: Region<V>,
  starts: readonly V[],
  goal: Pick<SolveOptions<V>, 'tolerance' | 'stop' | 'measure'>,
): V[] {
  const maxIterations = region.cost > largeCost ? shortRun : usualRun
  // A method may step outside the set, where the caller's function is free to throw.
  const ends = starts
    .map((start) => quietly(() => region.inside(solve(problem, { ...goal, start, maxIterations }).solution)))
    .filter((end) => end !== undefined)
  return distinct(region, ends)
}
