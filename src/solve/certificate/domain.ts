// A constraint such as √u ≤ r is solved as u ≤ r², which also admits points at which it means nothing.

import { seededRandom } from '../../linalg/random.js'
import { combineInto } from '../../linalg/vector.js'
import { describe } from '../../set/description/conditions.js'
import { type ConstraintReport, slacksOf } from '../../set/description/description.js'
import type { Forms } from '../linearise/coordinates.js'
import { movesOfAbout } from '../linearise/probes.js'
import { lastResort } from '../linearise/sizes.js'
import { radiusOf } from './verdict.js'

/** None in a space without coordinates. */
export function slacksAt<V>({ flat }: Forms<V>, x: V): ConstraintReport[] {
  const own = flat()
  return own ? slacksOf(describe(own.oracle.problem.set), own.to(x)) : []
}

/** A constraint that is undefined at x and on both sides of it, and so not merely by rounding on the edge of its domain. */
export function undefinedConstraint<V>(
  forms: Forms<V>,
  x: V,
  slacks: readonly ConstraintReport[],
  tolerance: number,
): string | undefined {
  const own = slacks.some(({ slack }) => Number.isNaN(slack)) ? forms.flat() : undefined
  if (!own) return undefined
  const point = own.to(x)
  const move = movesOfAbout(point.map(lastResort), seededRandom(1))
  const beside = [1, -1].map((sign) =>
    slacksAt(forms, own.from(combineInto(point.slice(), 1, point, sign * radiusOf(tolerance), move))),
  )
  return slacks.find((_, k) => [slacks, ...beside].every((each) => Number.isNaN(each[k]?.slack)))?.constraint
}
