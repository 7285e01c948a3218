// The description of a set that was read from formulas.
import type { Vector } from '../../../linalg/vector.js'
import type { LinearConstraints } from '../../../program/constraints.js'
import type { Curves } from '../../../program/smooth-constraints.js'
import type { ConvexSet } from '../../../set/convex-set.js'
import { combineCurves, everywhere } from '../../../set/description/combine.js'
import { describe } from '../../../set/description/conditions.js'
import type { Description } from '../../../set/description/description.js'
import { after, kinkedCurvesOf } from '../../../set/lifted/kinked-curves.js'
import { type Entries, endToEnd } from '../../graph/tables.js'
import type { SpaceScope } from '../../read/scope.js'
import { onDemand } from '../compile.js'
import { compileCurves } from '../curves.js'
import { liftConstraints } from '../lifted.js'
import type { Ledger } from './ledger.js'
import type { LinearPart } from './linear-part.js'

/** What the statements were turned into. `slot` is the first of each in the ledger. */
export interface Gathered {
  readonly ledger: Ledger
  readonly linear: LinearPart
  readonly formulas: readonly { readonly g: Entries; readonly slot: number }[]
  /** Sets of the library that are one curve. */
  readonly shapes: readonly { readonly set: ConvexSet<Vector>; readonly slot: number }[]
}

export function describeStated(
  scope: SpaceScope,
  { ledger, linear, formulas, shapes }: Gathered,
  constraints: LinearConstraints,
): Description {
  const n = scope.H.dimension
  const compiled = formulas.length > 0 ? compileCurves(scope, endToEnd(formulas.map(({ g }) => g))) : undefined
  const described = shapes.map(({ set }) => describe(set))
  const curves = [compiled, ...described.map((each) => each.curves)].filter((each): each is Curves => !!each)
  const formulaSlots = formulas.flatMap(({ g, slot }) => Array.from({ length: g.length }, (_, k) => slot + k))
  const rowSlots = [...linear.rowSlots, ...(compiled ? formulaSlots : []), ...shapes.map(({ slot }) => slot)]
  const lacksFormulas = formulas.length > 0 && !compiled
  const kinked = onDemand(() => {
    const own = liftConstraints(
      scope,
      formulas.map(({ g }) => g),
    )
    const ofShapes = shapes.flatMap(
      ({ set }, k) => kinkedCurvesOf(set)?.map((each) => after(each, formulaSlots.length + k)) ?? [],
    )
    return lacksFormulas ? undefined : [...own, ...ofShapes]
  })
  return {
    kinked,
    linear: constraints,
    curves: combineCurves(n, everywhere(n, curves)),
    nameOf: (k, side) => {
      const slot = k < n ? linear.ownerOf(k, side)?.slot : rowSlots[k - n]
      return slot === undefined ? undefined : ledger.nameOf(slot)
    },
    report: (x, multipliers) => {
      const bySlot = new Float64Array(ledger.slots)
      for (const [j, force] of multipliers.subarray(0, n).entries()) {
        // A force that is not known may be that of either bound, if x is on it.
        const side = Number.isNaN(force) ? Math.sign(2 * x[j] - constraints.lower[j] - constraints.upper[j]) : force
        const owner = force === 0 ? undefined : linear.ownerOf(j, side)
        if (owner) bySlot[owner.slot] += force / owner.slope
      }
      for (const [i, slot] of rowSlots.entries()) bySlot[slot] += multipliers[n + i]
      if (lacksFormulas) for (const slot of formulaSlots) bySlot[slot] = Number.NaN
      return ledger.report(x, bySlot)
    },
    hidden: lacksFormulas || described.some(({ hidden }) => hidden) ? () => [] : undefined,
  }
}
