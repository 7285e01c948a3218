// The planes and the curvature that stand for one constraint in a sequence of quadratic programs.
import { dot, minus, type Vector } from '../../../linalg/vector.js'
import { type CoordinateSpace, covector } from '../../../space/coordinate-space.js'
import type { Curve } from '../curve.js'

/** row · y ≤ bound, which the whole set meets. It is the tangent of a constraint at `origin`, divided by `slope`. */
interface Plane {
  readonly row: Vector
  readonly bound: number
  readonly slope: number
  readonly origin: Vector
  /** What rounding may have taken from the bound. */
  readonly doubt: number
  multiplier: number
}

/** A coordinate's unit is its size plus this share of y's. Second derivatives are kept while y moves by less than that of it. */
const [leastUnit, staleMove] = [1e-4, 1e-4]
/** In those units: how far from y the differences are taken, and their step, which is about √ε. */
const [offKink, differenceStep] = [1e-6, 1e-8]
/** Its multiples, less their whole parts, have no pattern. */
const goldenShare = 0.618034
/** Normals this far apart differ by rounding. Below the second they may well lie on one smooth piece. */
const [noTurn, smoothTurn] = [1e-15, 1e-3]
/** A plane passes through y if it misses by this share of y: on one smooth piece, and across a kink. */
const [smoothGap, kinkGap] = [1e-10, 1e-13]
/** A plane is taken again at most this share of y away if its kink is in doubt, and otherwise at least the second. */
const [suspectReach, leastReach] = [1e-12, 1e-14]
/** Across a kink the slope turns at once, so all but this share of the turn shows within that reach. */
const turnLeft = 1 / 8
/** Of the planes that bear no force, the latest so many are kept, and two more for each coordinate. */
const sparePlanes = 8

export function length(x: Vector): number {
  return Math.hypot(...x)
}

function apart(x: Vector, y: Vector): number {
  return length(minus(x, y))
}

/** What the search knows of one constraint: its tangent planes so far, and its curvature. */
export class TangentPlanes {
  /** The newest comes first. */
  planes: Plane[] = []
  private curvature: { readonly at: Vector; readonly entries: Vector } | undefined

  constructor(
    private readonly H: CoordinateSpace,
    private readonly curve: Curve<Vector>,
  ) {}

  /** The multiplier of the constraint itself. */
  get multiplier(): number {
    return this.planes.reduce((sum, { multiplier, slope }) => sum + multiplier / slope, 0)
  }

  /** Adds the tangent at y. The older planes stay, since at a kink no single one will do. */
  touch(y: Vector): void {
    const fresh = this.tangentAt(y)
    if (!fresh) return
    const room = sparePlanes + 2 * y.length
    const older = this.planes.filter((plane, age) => age < room || plane.multiplier > 0)
    this.planes = [fresh, ...older.flatMap((plane) => this.renewed(plane, fresh))]
  }

  /** The second derivatives near y, row by row, by differences of the gradient. `inward` has the sign to step in. */
  hessian(y: Vector, inward: (j: number) => number): Vector {
    const n = y.length
    const floor = leastUnit * (length(y) || 1)
    const unit = y.map((value, j) => inward(j) * (Math.abs(value) + floor))
    if (this.curvature?.at.every((value, j) => Math.abs(value - y[j]) <= staleMove * Math.abs(unit[j]))) {
      return this.curvature.entries
    }
    // y may well lie on a kink, so the differences are taken a little way off, in a direction with no pattern.
    const base = y.map((value, j) => value + offKink * unit[j] * (1 + ((goldenShare * (j + 1)) % 1)))
    const partials = (x: Vector): Vector => covector(this.H, this.curve.gradient(x))
    const atBase = partials(base)
    const moved = Array.from(base, (value, j) => partials(base.with(j, value + differenceStep * unit[j])))
    const entries = new Float64Array(n * n).map((_, k) => {
      const [i, j] = [Math.floor(k / n), k % n]
      const sum = (moved[j][i] - atBase[i]) * unit[j] + (moved[i][j] - atBase[j]) * unit[i]
      return sum / (differenceStep * (unit[i] ** 2 + unit[j] ** 2))
    })
    this.curvature = { at: y, entries: entries.every(Number.isFinite) ? entries : entries.fill(0) }
    return entries
  }

  private tangentAt(origin: Vector): Plane | undefined {
    const excess = this.curve.excess(origin)
    const partials = covector(this.H, this.curve.gradient(origin))
    const slope = length(partials) || 1
    if (!Number.isFinite(slope + excess) || partials.some(Number.isNaN)) return undefined
    const row = partials.map((value) => value / slope)
    const doubt = 4 * Number.EPSILON * (length(origin) + Math.abs(excess) / slope)
    return { row, bound: dot(row, origin) - excess / slope, slope, origin, doubt, multiplier: 0 }
  }

  /**
   * A plane that touches the far side of a kink is taken again, just across from y, so that Newton's method sees both
   * sides afresh. On a smooth boundary, a plane taken √ε away passes through y up to rounding. It would make a corner
   * that the set does not have, and is dropped.
   */
  private renewed(plane: Plane, fresh: Plane): Plane[] {
    const y = fresh.origin
    const [size, turn] = [length(y), apart(plane.row, fresh.row)]
    if (turn <= noTurn) return []
    const excessOf = ({ row, bound, slope }: Plane): number => slope * (dot(row, y) - bound)
    const gap = Math.abs(excessOf(fresh) - excessOf(plane))
    const isTight = gap <= (turn < smoothTurn ? smoothGap : kinkGap) * size * fresh.slope
    // A convex set may come from a function that is not convex, such as 1 − ab. A plane that shows this cuts the set.
    if (!isTight && excessOf(plane) > excessOf(fresh) + plane.slope * plane.doubt) return []
    if (!isTight && !(plane.multiplier > 0)) return [plane]
    const isSuspect = isTight && turn < smoothTurn
    const way = isSuspect
      ? this.H.subtract(plane.origin, y)
      : this.H.combine(plane.slope, plane.row, -fresh.slope, fresh.row)
    const reach = isSuspect
      ? Math.min(length(way) / 4, suspectReach * size)
      : (4 * gap) / length(way) + leastReach * size
    const near = this.tangentAt(this.H.combine(1, y, reach / length(way), way))
    if (near && apart(near.row, plane.row) < turnLeft * turn) {
      return [{ ...near, origin: isSuspect ? plane.origin : near.origin, multiplier: plane.multiplier }]
    }
    const rise = near ? near.slope * dot(near.row, way) - fresh.slope * dot(fresh.row, way) : Infinity
    return isSuspect || rise < turnLeft * dot(way, way) ? [] : [plane]
  }
}
