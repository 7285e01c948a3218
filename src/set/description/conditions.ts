// A set as explicit constraints, which Newton's method and the certificate use in place of its projection.
import { startsOf } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import type { SmoothConstraints } from '../../program/smooth-constraints.js'
import { type CoordinateSpace, isCoordinateSpace } from '../../space/coordinate-space.js'
import { coordinateName } from '../../space/meaning.js'
import { cached } from '../../space/memo.js'
import { asStated, type ConvexSet } from '../convex-set.js'
import { bandConstraints } from '../projection/bands.js'
import { combine, everywhere, sideBySide, translate } from './combine.js'
import { describeBall, describeHidden, describeL1Ball, describeSublevel } from './curved.js'
import { type ConstraintReport, type Description, limitText, slacksOf } from './description.js'
import { estimateMultipliers } from './multipliers.js'
import { describeRows } from './rows.js'
import { describedBy, originOf, shapeOf } from './shape.js'

export type { ConstraintReport }

export interface Conditions extends SmoothConstraints, Pick<Description, 'report'> {
  /** What to call the lower (−1) or upper (1) limit of entry k, of the coordinates followed by the rows. */
  readonly nameOf: (k: number, side: number) => string
}

function fromOrigin(set: ConvexSet<Vector>, n: number): Description | undefined {
  const origin = originOf(set)
  if (origin?.kind === 'stated') return origin.describe()
  if (origin?.kind === 'translation') return translate(describe(origin.set), origin.shift)
  if (!origin) return undefined
  const parts = (origin.sets as readonly ConvexSet<Vector>[]).map(describe)
  const starts = startsOf(parts.map(({ linear }) => linear.lower.length))
  const placed = origin.kind === 'product' ? sideBySide(parts, starts) : everywhere(n, parts)
  return combine(n, placed, (p) => `sets[${p}]`)
}

function fromShape(set: ConvexSet<Vector>, H: CoordinateSpace): Description {
  const shape = shapeOf(set)
  if (shape?.kind === 'ball') return describeBall(H, shape)
  if (shape?.kind === 'sublevel') return describeSublevel(H, shape)
  if (shape?.kind === 'l1-ball') return describeL1Ball(H, shape.radius)
  const bands = shape?.kind === 'bands' ? shape.bands : []
  const constraints = bands.length > 0 ? bandConstraints(H, bands) : set.constraints
  if (!constraints) return describeHidden(set)
  return describeRows(
    constraints(),
    (i) => bands[i]?.form ?? 'inner(normal, x)',
    (i) => bands[i]?.unit ?? 1,
  )
}

/** As much as is explicit of a set in a space of coordinates. */
export const describe: (set: ConvexSet<Vector>) => Description = cached((given) => {
  const [set, H] = [asStated(given), given.space as CoordinateSpace]
  return fromOrigin(set, H.dimension) ?? fromShape(set, H)
})

/** Whether some of the set's constraints are a caller's word for a set with a projection of its own. */
export function isOffered<V>(set: ConvexSet<V>): boolean {
  return isCoordinateSpace(set.space) && describe(set as unknown as ConvexSet<Vector>).isOffered === true
}

/** Undefined if the space has no coordinates, or some part of the set is known by its projection alone. */
export const conditionsOf: (set: ConvexSet<Vector>) => Conditions | undefined = cached((set) => {
  const H = set.space
  if (!isCoordinateSpace(H)) return undefined
  const { linear, curves, nameOf, report, hidden } = describe(set)
  const boundName = (j: number, side: number): string =>
    `${coordinateName(H, j)} ${side < 0 ? '>=' : '<='} ${limitText((side < 0 ? linear.lower : linear.upper)[j])}`
  return hidden ? undefined : { linear, curves, report, nameOf: (k, side) => nameOf(k, side) ?? boundName(k, side) }
})

/**
 * The explicit constraints of any set at a solution x, where the set balances the covector `force`. A multiplier is NaN
 * if many constraints bind, or if the force does not fix it.
 */
export function constraintReports(set: ConvexSet<Vector>, x: Vector, force: Vector): ConstraintReport[] {
  const H = set.space
  if (!isCoordinateSpace(H)) return []
  const description = describe(set)
  const slacks = slacksOf(description, x)
  return slacks.length === 0 ? slacks : description.report(x, estimateMultipliers(H, description, x, force))
}

/** A copy of the set whose constraints are named and reported as those of `stated` are. */
export function describedAs(stated: ConvexSet<Vector>, set: ConvexSet<Vector>): ConvexSet<Vector> {
  return describedBy(set, () => describe(stated))
}
