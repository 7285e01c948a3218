// A set and some epigraphs as one set without kinks, which names and reports the constraints as they were stated.
import { startsOf } from '../../linalg/blocks.js'
import { assemble, forEachEntry } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { Curves } from '../../program/smooth-constraints.js'
import type { ConvexSet } from '../convex-set.js'
import { combineCurves, combineLinear, everywhere } from '../description/combine.js'
import { describe } from '../description/conditions.js'
import { type Description, type KinkedCurves, rowCount } from '../description/description.js'
import { type Epigraph, flatEpigraph, Places } from './epigraph.js'

interface Lifting {
  /** Its linear rows start with the set's own, and so do its curves, less those that had kinks. */
  readonly description: Description
  /** Of the given epigraphs, in order. */
  readonly places: readonly Places[]
  readonly lift: (x: Vector) => Vector
}

function someCurves(curves: Curves | undefined, kept: readonly number[]): Curves | undefined {
  if (!curves || kept.length === 0) return undefined
  if (kept.length === curves.count) return curves
  const rowOf = new Int32Array(curves.count).fill(-1)
  for (const [row, k] of kept.entries()) rowOf[k] = row
  return {
    count: kept.length,
    values: (x) => curves.values(x).filter((_, k) => rowOf[k] >= 0),
    jacobian: (x) => {
      const J = curves.jacobian(x)
      return assemble(kept.length, J.columns, (put) =>
        forEachEntry(J, (k, j, value) => rowOf[k] >= 0 && put(rowOf[k], j, value)),
      )
    },
    hessian: (x, weights) =>
      curves.hessian(
        x,
        Float64Array.from(rowOf, (row) => (row < 0 ? 0 : weights[row])),
      ),
  }
}

/** `kinked` are the set's own, and the other epigraphs are on all its coordinates. */
export function liftingOf(
  set: ConvexSet<Vector>,
  kinked: readonly KinkedCurves[],
  others: readonly Epigraph[],
): Lifting {
  const stated = describe(set)
  const { rows, columns: n } = stated.linear.A
  const replaced = new Set(kinked.flatMap(({ standsFor }) => [...standsFor]))
  const kept = Array.from({ length: stated.curves?.count ?? 0 }, (_, k) => k).filter((k) => !replaced.has(k))
  const own = flatEpigraph({ linear: stated.linear, curves: someCurves(stated.curves, kept) })
  const epigraphs = [own, ...others, ...kinked]
  const firsts = startsOf(epigraphs.map(({ count }) => count))
  const total = n + firsts[epigraphs.length]
  const kinkedAt = (p: number): KinkedCurves | undefined => kinked[p - 1 - others.length]
  const places = epigraphs.map((each, p) => new Places(each, kinkedAt(p)?.from ?? 0, n + firsts[p], total))
  const placed = places.map((each) => each.constraints())
  const [linears, curved] = [placed.map((each) => each.linear), placed.flatMap((each) => each.curves ?? [])]
  // For each coordinate and row, the one of the set that it is; −1 for those that only an epigraph has.
  const ofCurve = (k: number): number => (k < 0 ? -1 : n + rows + k)
  const rowOrigins = [
    [...Array.from({ length: rows }, (_, i) => n + i), ...kept.map(ofCurve)],
    ...others.map((each) => new Array<number>(rowCount(each)).fill(-1)),
    ...kinked.map(({ standsFor }) => Array.from(standsFor, ofCurve)),
  ]
  const origins = [
    ...Array.from({ length: total }, (_, j) => (j < n ? j : -1)),
    ...rowOrigins.flatMap((each, p) => each.slice(0, linears[p].A.rows)),
    ...rowOrigins.flatMap((each, p) => each.slice(linears[p].A.rows)),
  ]
  const description: Description = {
    linear: combineLinear(total, everywhere(total, linears)),
    curves: combineCurves(total, everywhere(total, curved)),
    nameOf: (k, side) => (origins[k] < 0 ? 'the epigraph of a kink' : stated.nameOf(origins[k], side)),
    report: (z, multipliers) => {
      const theirs = new Float64Array(n + rowCount(stated))
      for (const [k, origin] of origins.entries()) if (origin >= 0) theirs[origin] = multipliers[k]
      return stated.report(z.subarray(0, n), theirs)
    },
  }
  const lift = (x: Vector): Vector => {
    const z = new Float64Array(total)
    z.set(x)
    for (const each of places) each.lift(z)
    return z
  }
  return { description, places: places.slice(1, 1 + others.length), lift }
}
